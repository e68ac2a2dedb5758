//! The worker that reads files. Its parsers and code pages weigh as much as the rest of the site, so it stands apart
//! and is fetched only when it is first needed.

mod serve;

fn main() {
    serve::requests(|request, _| wattfront::internal::job::read_file(request));
}

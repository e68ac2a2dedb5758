//! The worker that computes.

mod serve;

use wattfront::internal::job::Engine;

fn main() {
    let mut engine = Engine::default();
    serve::requests(move |request, host| engine.execute(request, host));
}

//! Economic-environmental power dispatch with uncertain wind, solar and hydro.
//!
//! ```
//! let scenario = wattfront::Scenario::preset("six-unit-lossless")?.with_algorithm("refined")?;
//! let run = scenario.run()?;
//! let cheapest = &run.front[0];
//! assert!(cheapest.feasible && (cheapest.cost.unwrap() - 600.1114).abs() < 1e-3);
//! # Ok::<(), wattfront::Error>(())
//! ```
//!
//! What these pages document keeps working in every later release. The library reads no file, clock or browser API.

mod analysis;
mod api;
mod choice;
mod dispatch;
mod error;
mod formats;
mod grid;
mod job;
mod limits;
mod order;
mod plant;
mod published;
mod random;
mod refine;
mod run;
mod scenario;
mod search;
mod special;
mod study;

pub use api::{Run, Scenario};
pub use dispatch::point::Point;
pub use error::{Error, Fault};

/// What this package's own page, command line, tests and benchmarks are built from. It is not a public interface, and
/// changes without notice.
#[doc(hidden)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident),+) => { $(pub mod $module { pub use crate::$module::*; })+ };
    }
    expose!(
        analysis, dispatch, error, formats, grid, job, limits, order, plant, published, random, refine, run, scenario,
        search, study
    );
}

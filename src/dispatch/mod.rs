//! A checked scenario as a problem: decisions, repair, limits, evaluation and reports.

pub mod chance;
pub mod explain;
mod hypercube;
pub mod limits;
pub mod model;
pub mod operation;
pub mod plants;
pub mod point;
pub mod power_flow;
pub mod problem;
mod repair;
pub mod reserve;
pub mod system;
pub mod unit;

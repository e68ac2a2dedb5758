//! The electrical network, in per unit: topology, admittance, sparse factorisation, power flow and Kron's losses.

pub mod ac;
pub mod flow;
pub mod kron;
pub mod lanes;
pub mod layout;
mod sparse;
pub mod topology;

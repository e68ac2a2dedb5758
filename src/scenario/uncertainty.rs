//! How renewable plants are priced, and whether outputs, loads and coefficients are uncertain too.

use super::is_default;
use crate::choice::choice;
use serde::{Deserialize, Serialize};

choice! {
    pub enum Renewables {
        /// The search chooses each schedule, and pays its expected reserve and penalty.
        #[default]
        ExpectedCost = "expected-cost", "Scheduled, at expected cost";
        /// Each plant counts at its mean, and thermal reserve covers the difference.
        ReserveDistribution = "reserve-distribution", "At their mean, with reserve";
    }
}

choice! {
    pub enum Pricing {
        #[default]
        Exact = "exact", "Exact";
        MonteCarlo = "monte-carlo", "Monte Carlo";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Uncertainty {
    pub renewables: Renewables,
    pub pricing: Pricing,
    pub samples: u32,
    pub bins: u32,
    /// Apart from the search's seed, so that every run of a study solves the same problem.
    pub sample_seed: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub chance: Option<Chance>,
}

impl Default for Uncertainty {
    fn default() -> Self {
        Self {
            renewables: Renewables::default(),
            pricing: Pricing::default(),
            samples: 8_000,
            bins: 30,
            sample_seed: 1,
            chance: None,
        }
    }
}

/// Chance-constrained dispatch: each chosen quantity is normal, truncated at `k` deviations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Chance {
    pub outputs: bool,
    pub loads: bool,
    pub coefficients: bool,
    /// Deviation as a share of the mean.
    pub cv: f64,
    pub k: f64,
    pub correlation: f64,
    pub samples: u32,
}

impl Default for Chance {
    fn default() -> Self {
        Self { outputs: true, loads: false, coefficients: false, cv: 0.1, k: 1.0, correlation: 0.0, samples: 100 }
    }
}

impl Chance {
    /// The normal probability within `k` deviations, rounded up to 0.1 % as the source does: 68.3 % and 95.5 %.
    pub fn required_reliability(&self) -> f64 {
        (libm::erf(self.k / std::f64::consts::SQRT_2) * 1000.0).ceil() / 1000.0
    }
}

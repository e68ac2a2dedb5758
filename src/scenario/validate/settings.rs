use super::{Checker, has_repeats};
use crate::limits;
use crate::scenario::Scenario;
use crate::search::{Algorithm, SMALLEST_POPULATION};

pub(super) fn check(check: &mut Checker, scenario: &Scenario) {
    let search = &scenario.search;
    check.at("search.").within("population", search.population, SMALLEST_POPULATION, limits::POPULATION);
    check.within("evaluations", search.evaluations, 1, limits::EVALUATIONS);
    for (table, budgets) in [("budgets", &search.budgets), ("paper_budgets", &search.paper_budgets)] {
        for (algorithm, &evaluations) in budgets {
            check.within(&format!("{table}.{}", algorithm.name()), evaluations, 1, limits::EVALUATIONS);
        }
    }
    check.require(
        "algorithm",
        !(search.algorithm == Algorithm::Refined && scenario.uncertainty.chance.is_some()),
        "refined needs gradients, and a reliability counted over samples has none; choose an evolutionary algorithm",
    );
    check.at("search.tuning.");
    for setting in search.tuning.settings() {
        if let Some(value) = setting.value {
            check.within(setting.path, value, setting.range.0, setting.range.1);
        }
    }

    let uncertainty = &scenario.uncertainty;
    check.at("uncertainty.").within("samples", uncertainty.samples, 1, limits::SAMPLES);
    check.within("bins", uncertainty.bins, 1, limits::BINS);
    if let Some(chance) = &uncertainty.chance {
        check.at("uncertainty.chance.").within("k", chance.k, 0.01, 6);
        check.not_negative("cv", chance.cv);
        check.require("cv", chance.cv * chance.k <= 1.0, "CV times k is above 1, so outputs could turn negative");
        check.within("correlation", chance.correlation, -1, 1);
        check.within("samples", chance.samples, 2, limits::SAMPLES);
        let anything = chance.outputs || chance.loads || chance.coefficients;
        check.require("outputs", anything, "make at least one of outputs, loads and coefficients uncertain");
    }

    let study = &scenario.study;
    check.at("study.").within("runs", study.runs, 1, limits::STUDY_RUNS);
    check.require("first_seed", study.first_seed.checked_add(study.runs.max(1) - 1).is_some(), "is too large");
    check.require("algorithms", !study.algorithms.is_empty(), "choose at least one algorithm");
    check.require("algorithms", !has_repeats(&study.algorithms), "an algorithm is listed twice");
    if let Some(sweep) = &scenario.sweep {
        check.at("sweep.").all_finite(&[("from", sweep.from), ("to", sweep.to)]);
        check.within("steps", sweep.steps, 2, limits::SWEEP_STEPS);
    }
}

//! The dispatch problem as the search sees it.

use super::chance::Sampler;
use super::limits::{Family, violations};
use super::model::Model;
use super::operation::{Method, Operation};
use super::repair::Repair;
use crate::grid::lanes::{Lanes, Real};
use crate::search::{Population, Problem, Score, Space};

pub struct DispatchProblem<'a> {
    model: &'a Model,
    space: Space,
    repair: Repair<'a>,
    operation: Operation<Lanes>,
    sampler: Option<Sampler>,
}

impl<'a> DispatchProblem<'a> {
    /// With a `centre`, the search starts around those decisions.
    pub fn new(model: &'a Model, centre: Option<Vec<f64>>) -> Self {
        let feasible_mw = centre.as_ref().map(|x| model.operate(x).p_mw);
        Self {
            model,
            repair: Repair::new(model, feasible_mw.as_deref()),
            space: Space { centre, ..model.space.clone() },
            operation: Operation::new(&model.system),
            sampler: Sampler::for_search(model),
        }
    }

    fn score(&mut self, x: &[f64], lane: usize, mut score: Score) -> Score {
        if self.operation.solved.lane(lane) == 0.0 {
            return Score::UNUSABLE;
        }
        let totals = match &mut self.sampler {
            Some(sampler) => {
                let Some(outcome) = sampler.outcome(self.model, x) else { return Score::UNUSABLE };
                score.violations[Family::Reliability as usize] = outcome.violation();
                outcome.objective_totals()
            }
            None => self.model.totals(&self.operation, lane),
        };
        score.objectives = self.model.objectives(totals);
        if score.objectives.iter().chain(&score.violations).all(|value| value.is_finite()) { score } else { Score::UNUSABLE }
    }
}

impl Problem for DispatchProblem<'_> {
    fn space(&self) -> &Space {
        &self.space
    }

    fn evaluate(&mut self, batch: &mut Population) {
        let (model, count) = (self.model, batch.len());
        (0..count).for_each(|member| self.repair.apply(batch.x_mut(member)));
        for first in (0..count).step_by(Lanes::WIDTH) {
            model.load(&mut self.operation, |lane, decision| batch.x((first + lane).min(count - 1))[decision]);
            self.operation.settle(&model.system, Method::AsGiven);
            let sums = violations(&model.limits.dependent, &model.system, &self.operation);
            for (lane, member) in (first..count).take(Lanes::WIDTH).enumerate() {
                let score = Score { violations: sums.map(|sum| sum.lane(lane)), ..Score::default() };
                batch.scores[member] = self.score(batch.x(member), lane, score);
            }
        }
    }
}

impl Model {
    /// The system settled at these decisions, exactly as the search saw it.
    pub fn operate(&self, x: &[f64]) -> Operation<f64> {
        let mut operation = Operation::<f64>::new(&self.system);
        self.load(&mut operation, |_, decision| x[decision]);
        operation.settle(&self.system, Method::AsGiven);
        operation
    }
}

//! MODE-RDC's search (Mishra et al., 2020). Its distributed repair belongs to the problem, so every algorithm has it.

use super::operators::Differential;
use super::population::ViolationScale;
use super::ranking::survivors;
use super::tuning::ModeSettings;
use super::{Context, Optimiser, Population};

pub struct Mode {
    operator: Differential,
    parents: Population,
    scale: ViolationScale,
}

impl Mode {
    pub fn new(settings: ModeSettings, empty: &Population) -> Self {
        let operator = Differential { scale: settings.scale, crossover: settings.crossover };
        Self { operator, parents: empty.clone(), scale: ViolationScale::default() }
    }
}

impl Optimiser for Mode {
    fn ask(&mut self, context: &mut Context, batch: &mut Population) {
        if self.parents.is_empty() {
            return context.sample_population(batch);
        }
        self.operator.generation(&self.parents, &context.space, &mut context.random, batch);
    }

    fn tell(&mut self, context: &mut Context, batch: &Population) {
        self.scale.observe(&batch.scores);
        if self.parents.is_empty() {
            return self.parents.extend(batch);
        }
        for (target, trial) in batch.scores.iter().enumerate() {
            if self.scale.prefers(trial, &self.parents.scores[target]) {
                self.parents.replace(target, batch, target);
            } else if !self.scale.prefers(&self.parents.scores[target], trial) {
                // Neither is better, so non-dominated sorting decides.
                self.parents.push_from(batch, target);
            }
        }
        let (members, _) = survivors(&self.parents.scores, context.space.objectives, context.size, &self.scale);
        self.parents = self.parents.subset(&members);
    }

    fn result(&self) -> &Population {
        &self.parents
    }
}

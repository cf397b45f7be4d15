//! What follows from states that are present or absent. `docs/state-diagnosis.md` gives the rules.
//!
//! 1. [`theory`] turns the relationships and the [`evidence`] into clauses of propositional logic.
//! 2. [`solver`] finds the states that have the same value in every solution: they are confirmed
//!    or ruled out. That is as hard as satisfiability, so it has a budget of steps.
//! 3. [`explain`] turns the clause that settled each state back into a step in the model's terms.
//! 4. [`suspects`] follows the relationships from there to states that are suspect or expected.
//!
//! The tests compare the verdicts with an enumeration of all situations on random models, and check
//! that each step follows from just what it cites.

mod conclusion;
mod evidence;
mod explain;
mod solver;
mod suspects;
mod theory;

pub use conclusion::{Conclusion, Contradiction, Diagnosis, Reason, Verdict};
pub use evidence::Evidence;
use theory::Theory;

use super::arm::StateDefinition;
use super::model::Model;
use crate::diagnostic::{Error, Result};

impl Model<'_> {
    /// Which states the evidence confirms, makes suspect, or rules out, and why.
    ///
    /// ```
    /// use part21::bind::Ref;
    /// use part21::state::{Evidence, Model, Verdict};
    ///
    /// let model = Model::read(
    ///     "#1=STATE_DEFINITION('Dark',$); #2=STATE_DEFINITION('No power',$);
    ///      #3=STATE_DEFINITION('Bulb blown',$);
    ///      #4=OR_STATE_CAUSE_EFFECT_DEFINITION('',$,(#1),(#2,#3));"
    ///         .parse::<part21::Document>()?,
    /// )?;
    /// let diagnosis = model.diagnose(&Evidence::new().present(Ref::new(1)).absent(Ref::new(2)))?;
    /// assert_eq!(diagnosis.conclusion(Ref::new(3)).unwrap().verdict(), Verdict::Confirmed);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn diagnose(&self, evidence: &Evidence) -> Result<Diagnosis> {
        // An instance of unknown type passes, since it may be a subtype of the definition.
        let unfit = |it: &&Conclusion| !self.arm.may_be::<StateDefinition>(it.state.id());
        if let Some(fact) = evidence.facts.iter().find(unfit) {
            return Err(Error::usage(format!("{} is no state definition", fact.state)));
        }
        let mut theory = Theory::new(self, evidence);
        let outcome = theory.solver.settle(theory.states.len(), solver::BASE_STEPS);
        let mut diagnosis = explain::conclude(&theory, evidence, outcome);
        if diagnosis.contradiction.is_none() {
            suspects::add(&theory.links, evidence, &mut diagnosis);
        }
        Ok(diagnosis)
    }
}

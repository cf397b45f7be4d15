//! From the clauses that settled each variable to steps in terms of the model.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::conclusion::{Basis, Conclusion, Contradiction, Diagnosis, Reason, Verdict};
use super::evidence::Evidence;
use super::solver::{Literal, Outcome};
use super::theory::{Origin, Theory};

struct Explainer<'a> {
    theory: &'a Theory,
    evidence: &'a Evidence,
    /// Each variable settled so far: its value, what that rests on, and whether it took cases.
    settled: HashMap<usize, (Literal, Arc<Basis>, bool)>,
}

/// The confirmed and ruled-out states, or else the contradiction and the steps that lead to it.
pub(super) fn conclude(theory: &Theory, evidence: &Evidence, outcome: Outcome) -> Diagnosis {
    let mut explainer = Explainer { theory, evidence, settled: HashMap::default() };
    let exhaustive = outcome != Outcome::OutOfSteps;
    let mut diagnosis = Diagnosis { exhaustive, ..Diagnosis::default() };
    for (literal, clause) in theory.solver.settled() {
        let (reason, basis) = explainer.step(clause);
        if let Some(&state) = theory.states.get(literal.variable()) {
            let verdict =
                if literal.is_positive() { Verdict::Confirmed } else { Verdict::RuledOut };
            diagnosis.push(Conclusion { state, verdict, reason, basis: basis.clone() });
        }
        explainer.settled.insert(literal.variable(), (literal, basis, reason == Reason::Cases));
    }
    let Outcome::Impossible(clause) = outcome else { return diagnosis };

    let basis = explainer.step(clause).1;
    let mut needed: HashSet<_> = basis.premises.iter().copied().collect();
    for conclusion in diagnosis.conclusions.iter().rev() {
        if needed.contains(&conclusion.state) {
            needed.extend(conclusion.premises());
        }
    }
    let contradiction = Some(Contradiction(basis));
    let mut leading = Diagnosis { contradiction, exhaustive, ..Diagnosis::default() };
    for conclusion in diagnosis.conclusions.into_iter().filter(|it| needed.contains(&it.state)) {
        leading.push(conclusion);
    }
    leading
}

impl Explainer<'_> {
    /// The rule of a clause, and what makes its other literals false. An auxiliary variable, which
    /// is no state, is replaced by what it rests on.
    fn step(&self, clause: usize) -> (Reason, Arc<Basis>) {
        let (mut basis, mut auxiliaries) = (Basis::default(), Vec::new());
        let mut reason = Reason::Cases;
        let mut by_cases = clause >= self.theory.origins.len();
        let (mut waiting, mut seen) = (vec![clause], HashSet::default());
        while let Some(number) = waiting.pop() {
            match self.theory.origins.get(number) {
                Some(&Origin::Fact(fact)) => {
                    reason = self.evidence.facts[fact].reason;
                    basis.via.extend(self.evidence.facts[fact].via());
                }
                Some(&Origin::Rule(rule, id)) => {
                    reason = rule;
                    basis.via.extend(id);
                }
                None => {}
            }
            let clause = &self.theory.solver.clauses[number];
            waiting.extend(clause.parents.iter().filter(|&&parent| seen.insert(parent)));
            for &literal in &clause.literals {
                let settled = self.settled.get(&literal.variable());
                let Some((_, rests_on, cases)) = settled.filter(|it| it.0 == !literal) else {
                    continue;
                };
                match self.theory.states.get(literal.variable()) {
                    Some(&state) => basis.premises.push(state),
                    None => {
                        by_cases |= cases;
                        auxiliaries.push(rests_on);
                    }
                }
            }
        }
        let reason = if by_cases { Reason::Cases } else { reason };

        // Sharing keeps a relationship with many states on both sides linear.
        if let [only] = auxiliaries[..]
            && basis.premises.is_empty()
            && basis.via.iter().all(|id| only.via.binary_search(id).is_ok())
        {
            return (reason, only.clone());
        }
        for auxiliary in auxiliaries {
            basis.via.extend(&auxiliary.via);
            basis.premises.extend(&auxiliary.premises);
        }
        basis.via.sort_unstable();
        basis.via.dedup();
        basis.premises.sort_unstable();
        basis.premises.dedup();
        (reason, Arc::new(basis))
    }
}

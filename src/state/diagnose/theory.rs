//! The relationships of a model as clauses of propositional logic. Auxiliary variables keep the
//! size of the clauses linear in that of the model.

use foldhash::HashMap;

use super::conclusion::{Reason, Verdict};
use super::evidence::Evidence;
use super::solver::{Literal, Solver};
use crate::bind::{Ref, Set};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;

pub(super) type States = Set<Ref<StateDefinition>>;

/// A relationship that diagnosis follows.
pub(super) struct Link {
    pub(super) id: Id,
    pub(super) reason: Reason,
    /// The effects, signs, supersets or universe.
    pub(super) upper: States,
    /// The causes or subsets; for a complement, both sides.
    pub(super) lower: States,
}

/// Where a clause comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// The fact with this number in the evidence.
    Fact(usize),
    Rule(Reason, Option<Id>),
}

pub(super) struct Theory {
    pub(super) solver: Solver,
    /// The state of each of the first variables. The rest are auxiliary: "this gate holds", say.
    pub(super) states: Vec<Ref<StateDefinition>>,
    variables: HashMap<Ref<StateDefinition>, Literal>,
    /// For each clause that was not learned.
    pub(super) origins: Vec<Origin>,
    pub(super) links: Vec<Link>,
}

fn links(model: &Model<'_>) -> Vec<Link> {
    let mut links = Vec::new();
    for (id, it) in model.all::<StateDefinitionRelationship>() {
        let (and, or, xor) = (
            model.is::<AndStateCauseEffectDefinition>(id),
            model.is::<OrStateCauseEffectDefinition>(id),
            model.is::<XorStateCauseEffectDefinition>(id),
        );
        let subset =
            model.is::<StateSubsetDefinition>(id) || model.is::<StateProperSubsetDefinition>(id);
        let complement = model.get(id.cast::<StateComplementDefinition>());
        let kinds = [
            (and, Reason::And),
            (or, Reason::Or),
            (xor, Reason::Xor),
            (!(and || or || xor) && model.is::<StateCauseEffectDefinition>(id), Reason::Cause),
            (model.is::<StateSymptomDefinition>(id), Reason::Symptom),
            (subset, Reason::Subset),
            (complement.is_some(), Reason::Complement),
        ];
        for (_, reason) in kinds.into_iter().filter(|kind| kind.0) {
            let set_2 = complement.iter().filter(|_| reason == Reason::Complement);
            let lower = it.related.iter().chain(set_2.flat_map(|it| &it.set_2)).copied().collect();
            links.push(Link { id: id.id(), reason, upper: it.relating.clone(), lower });
        }
    }
    links
}

impl Theory {
    pub(super) fn new(model: &Model<'_>, evidence: &Evidence) -> Theory {
        let links = links(model);
        let sides = links.iter().flat_map(|link| link.upper.iter().chain(&link.lower));
        let states: States =
            sides.copied().chain(evidence.facts.iter().map(|it| it.state)).collect();
        let mut solver = Solver::default();
        let variables = states.iter().map(|&state| (state, solver.variable())).collect();
        let states = states.into_iter().collect();
        let mut theory =
            Theory { solver, states, variables, origins: Vec::new(), links: Vec::new() };

        for (number, fact) in evidence.facts.iter().enumerate() {
            let state = theory.variables[&fact.state];
            match fact.verdict {
                Verdict::Confirmed => theory.clause(Origin::Fact(number), vec![state]),
                Verdict::RuledOut => theory.clause(Origin::Fact(number), vec![!state]),
                Verdict::Suspect | Verdict::Expected => {}
            }
        }
        // For each state, its explanations; `None` if one of them demands nothing.
        let mut explanations = vec![Some(Vec::new()); theory.states.len()];
        for link in &links {
            let origin = Origin::Rule(link.reason, Some(link.id));
            let (upper, lower) = (theory.literals(&link.upper), theory.literals(&link.lower));
            match link.reason {
                Reason::And | Reason::Or | Reason::Xor => {
                    let holds = theory.explanation(origin, link.reason, &lower);
                    for effect in upper {
                        explanations[effect.variable()].iter_mut().for_each(|all| all.push(holds));
                    }
                }
                Reason::Cause => upper.iter().for_each(|it| explanations[it.variable()] = None),
                Reason::Subset => theory.implies(origin, &lower, &upper),
                Reason::Complement => {
                    theory.implies(origin, &lower, &upper);
                    theory.implies(origin, &upper, &lower);
                    if let Some(it) = model.get(Ref::<StateComplementDefinition>::new(link.id)) {
                        let one = theory.any(origin, &theory.literals(&it.set_1));
                        let other = theory.any(origin, &theory.literals(&it.set_2));
                        theory.clause(origin, vec![!one, !other]);
                    }
                }
                _ => {}
            }
        }
        for (at, explanations) in explanations.into_iter().enumerate() {
            if let Some(mut clause) = explanations.filter(|all| !all.is_empty()) {
                clause.push(!theory.variables[&theory.states[at]]);
                theory.clause(Origin::Rule(Reason::Unexplained, None), clause);
            }
        }
        Theory { links, ..theory }
    }

    fn literals(&self, states: &States) -> Vec<Literal> {
        states.iter().map(|state| self.variables[state]).collect()
    }

    fn clause(&mut self, origin: Origin, literals: Vec<Literal>) {
        self.origins.push(origin);
        self.solver.require(literals);
    }

    /// A new variable that is true if any of these is.
    fn any(&mut self, origin: Origin, literals: &[Literal]) -> Literal {
        let any = self.solver.variable();
        literals.iter().for_each(|&literal| self.clause(origin, vec![any, !literal]));
        any
    }

    /// If any of `from` holds, one of `to` does.
    fn implies(&mut self, origin: Origin, from: &[Literal], to: &[Literal]) {
        let any = self.any(origin, from);
        self.clause(origin, [to, &[!any]].concat());
    }

    /// A new variable that is true only if the causes combine as they must.
    fn explanation(&mut self, origin: Origin, gate: Reason, causes: &[Literal]) -> Literal {
        let holds = self.solver.variable();
        if gate == Reason::And {
            causes.iter().for_each(|&cause| self.clause(origin, vec![cause, !holds]));
            return holds;
        }
        self.clause(origin, [causes, &[!holds]].concat());
        if gate == Reason::Xor {
            // No cause may hold along with one before it.
            let mut earlier = causes[0];
            for &cause in &causes[1..] {
                self.clause(origin, vec![!earlier, !cause, !holds]);
                earlier = self.any(origin, &[earlier, cause]);
            }
        }
        holds
    }
}

//! What is well formed, and yet makes no sense.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::schema::ABSTRACT;
use super::*;
use crate::bind::{Entity, EntityType, Ref, Set};
use crate::diagnostic::{Finding, Findings, quote};
use crate::{Code, Id};

struct Rules<'a> {
    model: &'a Model<'a>,
    findings: Findings,
}

pub(super) fn check(model: &Model<'_>) -> Findings {
    let mut rules = Rules { model, findings: model.source().findings() };
    rules.instantiation();
    rules.definitions();
    rules.occurrences();
    for repeat in &model.index().repeats {
        let (id, first, what) = (repeat.id, repeat.first, quote::text(&repeat.what));
        let finding =
            rules.warning(Code::NotUnique, id, &format!("{what}, like {first} before it"));
        rules.findings.push(finding.related("the first", model.span(first)));
    }
    rules.findings
}

/// Relationships as steps from one side to the other. Each is a node too, which keeps the graph
/// linear where both sides are large.
#[derive(Default)]
struct Steps {
    graph: DiGraph<Option<Id>, ()>,
    states: HashMap<Id, NodeIndex>,
}

impl Steps {
    /// A cycle is reported only through a relationship that is given as `Some`.
    fn add<T>(&mut self, relationship: Option<Id>, from: &[Ref<T>], to: &[Ref<T>]) {
        let step = self.graph.add_node(relationship);
        for (side, outward) in [(from, false), (to, true)] {
            for state in side {
                let state =
                    *self.states.entry(state.id()).or_insert_with(|| self.graph.add_node(None));
                let (from, to) = if outward { (step, state) } else { (state, step) };
                self.graph.add_edge(from, to, ());
            }
        }
    }

    /// The relationships in each knot of cycles, in ascending order.
    fn cycles(&self) -> Vec<Vec<Id>> {
        let knots = kosaraju_scc(&self.graph).into_iter().filter(|knot| knot.len() > 1);
        let ids = |knot: Vec<_>| knot.into_iter().filter_map(|node| self.graph[node]).collect();
        let mut cycles: Vec<Vec<Id>> = knots.map(ids).collect();
        cycles.retain(|cycle| !cycle.is_empty());
        cycles.iter_mut().for_each(|cycle| cycle.sort());
        cycles.sort();
        cycles
    }
}

fn shared<T>(one: &Set<Ref<T>>, other: &Set<Ref<T>>) -> Option<Ref<T>> {
    one.iter().copied().find(|member| other.contains(member))
}

fn root(entity: &'static EntityType) -> &'static EntityType {
    entity.supertypes().next().map_or(entity, root)
}

impl Rules<'_> {
    fn warning(&self, code: Code, id: Id, what: &str) -> Finding {
        let origin = self.model.origin(id);
        Finding::warning(code, self.model.span(id), format!("{origin} {what}")).instance(origin)
    }

    fn warn(&mut self, code: Code, id: impl Into<Id>, what: &str) {
        self.findings.push(self.warning(code, id.into(), what));
    }

    fn report_cycles(&mut self, steps: &Steps, what: &str) {
        for cycle in steps.cycles() {
            let others: Vec<_> = cycle[1..].iter().take(5).map(Id::to_string).collect();
            let with = match cycle.len() - 1 {
                0 => String::new(),
                1..=5 => format!(", with {}", others.join(", ")),
                all => format!(", with {} and {} more", others.join(", "), all - 5),
            };
            self.warn(Code::StateCycle, cycle[0], &format!("{what}{with}"));
        }
    }

    /// Entities that must not stand alone, or together.
    fn instantiation(&mut self) {
        let model = self.model;
        let file = model.mim.as_ref().map_or(&model.arm, |mim| &mim.binding);
        let suspect = |found: &crate::document::table::Type| {
            found.complex || ABSTRACT.iter().any(|name| found.has(name))
        };
        let suspect: Vec<bool> = file.document().types.list.iter().map(suspect).collect();
        let rows = file.document().rows.iter();
        for row in rows.filter(|row| suspect.get(row.type_id() as usize) == Some(&true)) {
            let id = Id(row.id);
            let (leaves, open) = (file.entity_types(id), file.is_open(id));
            let names = || leaves.iter().map(|it| it.name()).collect::<Vec<_>>().join(" and ");
            let has = |entity: &EntityType| leaves.iter().any(|leaf| leaf.is_a(entity));
            let unrelated = model.mim.is_none()
                && !open
                && leaves.iter().any(|leaf| root(leaf) != root(leaves[0]));
            let (code, what) = match leaves {
                [only] if !open && ABSTRACT.contains(&only.name()) => {
                    (Code::AbstractEntity, format!("is a bare {}, which is abstract", names()))
                }
                _ if unrelated
                    || (has(StateObserved::entity_type())
                        && has(StatePredicted::entity_type())) =>
                {
                    (Code::BadComplex, format!("cannot be {} at once", names()))
                }
                [_, _, ..]
                    if has(StateDefinitionRelationship::entity_type())
                        || has(StateRelationship::entity_type()) =>
                {
                    self.warn(Code::CombinedRelationship, id, &format!("is {} at once", names()));
                    continue;
                }
                _ => continue,
            };
            let message = format!("{id} {what}");
            self.findings.push(Finding::error(code, model.span(id), message).instance(id));
        }
    }

    fn definitions(&mut self) {
        let model = self.model;
        let (mut parts, mut subsets) = (Steps::default(), Steps::default());
        for (id, it) in model.all::<StateDefinitionRelationship>() {
            let gate = model.is::<AndStateCauseEffectDefinition>(id)
                || model.is::<OrStateCauseEffectDefinition>(id)
                || model.is::<XorStateCauseEffectDefinition>(id);
            if gate && it.relating.len() > 1 {
                let what = format!("has {} effects; an and, or or xor has one", it.relating.len());
                self.warn(Code::EffectCount, id, &what);
            }
            if model.is::<CompositionOfStateDefinition>(id) {
                parts.add(Some(id.id()), &it.related, &it.relating);
            }
            let proper = model.is::<StateProperSubsetDefinition>(id);
            if proper && it.relating == it.related {
                self.warn(Code::StateOverlap, id, "makes a set a proper subset of itself");
            } else if proper || model.is::<StateSubsetDefinition>(id) {
                subsets.add(proper.then_some(id.id()), &it.related, &it.relating);
            }
        }
        for (id, it) in model.all::<StateComplementDefinition>() {
            if let Some(state) = shared(&it.set_1, &it.set_2) {
                self.warn(Code::StateOverlap, id, &format!("has {state} in both set_1 and set_2"));
            }
        }
        self.report_cycles(&parts, "makes a state a part of itself");
        self.report_cycles(&subsets, "is a proper subset in a cycle of subsets");
    }

    fn occurrences(&mut self) {
        let model = self.model;
        let (mut parts, mut sequences) = (Steps::default(), Steps::default());
        for (id, it) in model.all::<CompositionOfState>() {
            parts.add(Some(id.id()), &it.part, &it.whole);
        }
        for (id, it) in model.all::<SequenceOfState>() {
            sequences.add(Some(id.id()), &it.predecessor, &it.successor);
        }
        self.report_cycles(&parts, "makes a state a part of itself");
        self.report_cycles(&sequences, "puts a state before itself");
        for (id, it) in model.all::<DefinedStateRelationship>() {
            let asserted = model.get(it.definitive_state).map(|it| it.asserted_state);
            let assessed = model.get(it.defined_state).map(|it| it.assessed_state);
            if let Some((asserted, assessed)) = asserted.zip(assessed).filter(|it| it.0 != it.1) {
                let what = format!("settles an assessment of {assessed} by asserting {asserted}");
                self.warn(Code::StateMismatch, id, &what);
            }
        }
    }
}

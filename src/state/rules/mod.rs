//! Checks of meaning: faults and doubts in a model whose instances are each well formed.

mod observed;

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::arm::*;
use super::model::{Model, identify};
use super::schema::ABSTRACT;
use crate::bind::{Entity, EntityType, Ref};
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, quote};
use crate::document::Document;
use crate::document::table::Type;
use crate::id::Id;

/// What [`Model::check`] finds, or nothing if the document has no state model.
pub fn check(document: &Document) -> Diagnostics {
    let bound =
        identify(document).map(|(schema, level)| Model::bind(document.into(), schema, level));
    bound.map(|model| model.check()).unwrap_or_default()
}

impl Model<'_> {
    /// The [diagnostics](Self::diagnostics) of binding, and what makes no sense though every
    /// instance is well formed: cycles of composition, an "and" with two effects, a class that
    /// a template would have reused, an end before its start.
    pub fn check(&self) -> Diagnostics {
        let mut all = self.diagnostics().clone();
        all.merge(self.source().locate(findings(self)));
        all
    }
}

struct Rules<'a> {
    model: &'a Model<'a>,
    findings: Findings,
}

fn findings(model: &Model<'_>) -> Findings {
    let mut rules = Rules { model, findings: model.source().findings() };
    rules.instantiation();
    rules.definitions();
    rules.occurrences();
    observed::dates(model, |(code, id, what)| rules.warn(code, id, &what));
    observed::transitions(model, |(code, id, what)| rules.warn(code, id, &what));
    for duplicate in &model.index().duplicates {
        let (id, first, what) = (duplicate.id, duplicate.first, quote::text(&duplicate.what));
        let finding =
            rules.warning(Code::NotUnique, id, &format!("{what}, like {first} before it"));
        rules.findings.push(finding.related("the first", model.span(first)));
    }
    rules.findings
}

/// States and the relationships between them, for finding cycles. A relationship is a node too,
/// which keeps the graph linear in size where both of its sides are large.
#[derive(Default)]
struct RelationGraph {
    graph: DiGraph<Option<Id>, ()>,
    states: HashMap<Id, NodeIndex>,
}

impl RelationGraph {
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

    /// The relationships in each strongly connected component, in ascending order.
    fn cycles(&self) -> Vec<Vec<Id>> {
        let components =
            kosaraju_scc(&self.graph).into_iter().filter(|component| component.len() > 1);
        let ids =
            |component: Vec<_>| component.into_iter().filter_map(|node| self.graph[node]).collect();
        let mut cycles: Vec<Vec<Id>> = components.map(ids).collect();
        cycles.retain(|cycle| !cycle.is_empty());
        cycles.iter_mut().for_each(|cycle| cycle.sort_unstable());
        cycles.sort_unstable();
        cycles
    }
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

    fn report_cycles(&mut self, graph: &RelationGraph, what: &str) {
        for cycle in graph.cycles() {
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
        let needs_check =
            |found: &Type| found.complex || ABSTRACT.iter().any(|name| found.has(name));
        let needs_check: Vec<bool> = file.document().types.list.iter().map(needs_check).collect();
        let rows = file.document().rows.iter();
        for row in rows.filter(|row| needs_check.get(row.type_id() as usize) == Some(&true)) {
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
        let (mut parts, mut subsets) = (RelationGraph::default(), RelationGraph::default());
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
            if let Some(state) = it.set_1.iter().find(|state| it.set_2.contains(state)) {
                self.warn(Code::StateOverlap, id, &format!("has {state} in both set_1 and set_2"));
            }
        }
        self.report_cycles(&parts, "makes a state a part of itself");
        self.report_cycles(&subsets, "is a proper subset in a cycle of subsets");
    }

    fn occurrences(&mut self) {
        let model = self.model;
        let (mut parts, mut sequences) = (RelationGraph::default(), RelationGraph::default());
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

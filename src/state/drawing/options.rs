//! Choosing the part of a model to draw.

use foldhash::{HashMap, HashSet};

use crate::bind::Ref;
use crate::diagnostic::{Error, Result};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;

type Definition = Ref<StateDefinition>;

/// What [`Model::graph_with`] draws. Each option narrows the others.
#[derive(Clone, Debug, Default)]
pub struct GraphOptions {
    machine: Option<Ref<StateBasedBehaviourModel>>,
    around: Vec<Definition>,
    depth: Option<usize>,
    only: Option<Aspect>,
}

/// A part of a state model that can be drawn by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// Transitions, sequences and compositions, with their states.
    Modes,
    /// Causes, symptoms, subsets and complements, with their states: what a diagnosis follows.
    Faults,
}

impl GraphOptions {
    /// The whole model.
    pub fn new() -> Self {
        GraphOptions::default()
    }

    /// Only the items of one behaviour model.
    #[must_use]
    pub fn machine(self, machine: Ref<StateBasedBehaviourModel>) -> Self {
        GraphOptions { machine: Some(machine), ..self }
    }

    /// Only what is near this state, or near another that was given so.
    #[must_use]
    pub fn around(mut self, state: Ref<StateDefinition>) -> Self {
        self.around.push(state);
        self
    }

    /// How many relationships away from those a state may be. The default is 1.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        GraphOptions { depth: Some(depth), ..self }
    }

    /// Only the modes, or only the faults.
    #[must_use]
    pub fn only(self, aspect: Aspect) -> Self {
        GraphOptions { only: Some(aspect), ..self }
    }
}

/// What to draw.
pub(super) struct Selection {
    /// Definitions and relationships. A relationship brings its states with it.
    pub(super) elements: Vec<Id>,
    /// Where not all states of those relationships are to be shown: those that are, each with
    /// whether it has relationships that lead out of the picture.
    pub(super) shown: Option<HashMap<Definition, bool>>,
}

/// A relationship, with its two sides.
struct Relation {
    id: Id,
    sides: [Vec<Definition>; 2],
    /// Whether it would mislead without all of its states.
    is_gate: bool,
}

impl Model<'_> {
    pub(super) fn select(&self, options: &GraphOptions) -> Result<Selection> {
        let mut elements: Vec<Id> = match options.machine {
            None => self
                .ids()
                .filter(|&id| {
                    self.is::<StateDefinition>(id) || self.is::<StateDefinitionRelationship>(id)
                })
                .collect(),
            Some(id) => {
                let machine = self
                    .get(id)
                    .ok_or_else(|| Error::usage(format!("{id} is no behaviour model")))?;
                machine
                    .items
                    .into_iter()
                    .filter_map(|item| self.get(item))
                    .map(|it| it.item.id())
                    .collect()
            }
        };
        elements.retain(|&id| options.only.is_none_or(|aspect| self.belongs(id, aspect)));
        if let Some(state) = options.around.iter().find(|&&it| !self.is::<StateDefinition>(it)) {
            return Err(Error::usage(format!("{state} is no state definition")));
        }
        Ok(match options.around.is_empty() {
            true => Selection { elements, shown: None },
            false => self.neighbourhood(&elements, &options.around, options.depth.unwrap_or(1)),
        })
    }

    fn belongs(&self, id: Id, aspect: Aspect) -> bool {
        match aspect {
            Aspect::Modes => {
                self.is::<StateTransitionDefinition>(id)
                    || self.is::<SequenceOfStateDefinition>(id)
                    || self.is::<CompositionOfStateDefinition>(id)
            }
            Aspect::Faults => {
                self.is::<StateCauseEffectDefinition>(id)
                    || self.is::<StateSymptomDefinition>(id)
                    || self.is::<StateSubsetDefinition>(id)
                    || self.is::<StateProperSubsetDefinition>(id)
                    || self.is::<StateComplementDefinition>(id)
            }
        }
    }

    fn relation(&self, id: Id) -> Option<Relation> {
        let it = self.get(Ref::<StateDefinitionRelationship>::new(id))?;
        let set_2 = self.get(Ref::<StateComplementDefinition>::new(id)).map(|it| it.set_2);
        let is_gate = set_2.is_some()
            || self.is::<AndStateCauseEffectDefinition>(id)
            || self.is::<OrStateCauseEffectDefinition>(id)
            || self.is::<XorStateCauseEffectDefinition>(id);
        let related = it.related.into_iter().chain(set_2.into_iter().flatten()).collect();
        Some(Relation { id, sides: [it.relating.to_vec(), related], is_gate })
    }

    fn neighbourhood(&self, elements: &[Id], centres: &[Definition], depth: usize) -> Selection {
        let relations: Vec<Relation> =
            elements.iter().filter_map(|&id| self.relation(id)).collect();
        let mut by_state: HashMap<Definition, Vec<(usize, usize)>> = HashMap::default();
        for (number, relation) in relations.iter().enumerate() {
            for (side, states) in relation.sides.iter().enumerate() {
                states
                    .iter()
                    .for_each(|&state| by_state.entry(state).or_default().push((number, side)));
            }
        }
        let mut shown: HashMap<Definition, bool> = centres.iter().map(|&it| (it, false)).collect();
        let (mut ring, mut crossed) = (centres.to_vec(), HashSet::default());
        for _ in (0..depth).take(by_state.len()) {
            let ways = ring.iter().filter_map(|state| by_state.get(state)).flatten();
            let beyond = ways.filter(|&&way| crossed.insert(way)).flat_map(|&(number, side)| {
                let Relation { sides, is_gate, .. } = &relations[number];
                sides[1 - side].iter().chain(sides[side].iter().take_while(move |_| *is_gate))
            });
            ring = beyond.copied().filter(|&state| shown.insert(state, false).is_none()).collect();
        }

        let mut elements: Vec<Id> = shown.keys().map(|state| state.id()).collect();
        for Relation { id, sides, is_gate } in &relations {
            let counts = sides
                .each_ref()
                .map(|side| side.iter().filter(|it| shown.contains_key(it)).count());
            let is_whole = [0, 1].map(|side| counts[side] == sides[side].len());
            let is_drawn = if *is_gate { is_whole == [true; 2] } else { !counts.contains(&0) };
            elements.extend(is_drawn.then_some(*id));
            for side in [0, 1].into_iter().filter(|side| !is_drawn || !is_whole[1 - side]) {
                sides[side]
                    .iter()
                    .for_each(|state| _ = shown.get_mut(state).map(|has_more| *has_more = true));
            }
        }
        Selection { elements, shown: Some(shown) }
    }
}

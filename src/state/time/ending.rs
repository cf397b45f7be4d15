//! What transitions and sequences add to the dates: that a state is over, and often since when.

use foldhash::HashMap;

use super::dates::Dates;
use super::moment::Moment;
use super::observations::Sources;
use super::period::{Certainty, Order, Period};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;

/// An observed transition or sequence. Its states are places in [`Changes::states`].
struct Change {
    id: Id,
    /// The states that it leaves, and those that it enters.
    sides: [Vec<usize>; 2],
    is_transition: bool,
    date: Option<Moment>,
}

/// A state that some change leaves or enters.
#[derive(Default)]
struct Changed {
    start: Option<Moment>,
    end: Option<Moment>,
    ended_by: Option<Id>,
    order: Order,
    /// The changes that leave it, and those that enter it.
    changes: [Vec<usize>; 2],
}

const LEFT: usize = 0;
const ENTERED: usize = 1;

#[derive(Default)]
struct Changes {
    list: Vec<Change>,
    states: Vec<Changed>,
    places: HashMap<Ref<State>, usize>,
}

fn earliest(moments: impl IntoIterator<Item = Option<Moment>>) -> Option<Moment> {
    moments.into_iter().flatten().min_by_key(|it| it.instant())
}

impl Changes {
    fn new(model: &Model<'_>, dates: &HashMap<Id, Dates>) -> Changes {
        let mut changes = Changes::default();
        for (id, it) in model.all::<StateRelationship>() {
            let is_transition = model.is::<StateTransition>(id);
            // A change that is only foreseen has ended nothing.
            let has_happened = it.relating.iter().any(|&end| !model.is::<StatePredicted>(end));
            if !has_happened || !(is_transition || model.is::<SequenceOfState>(id)) {
                continue;
            }
            let left = it.related.iter().filter(|state| !it.relating.contains(state));
            let entered = it.relating.iter().filter(|state| !it.related.contains(state));
            let sides = [changes.side(left, LEFT, dates), changes.side(entered, ENTERED, dates)];
            let date = dates.get(&id.id()).and_then(|it| it.start.or(it.other).or(it.end));
            changes.list.push(Change {
                id: id.id(),
                sides,
                is_transition,
                date: date.map(|it| it.0),
            });
        }
        changes
    }

    /// The places of the states on one side of the next change.
    fn side<'a>(
        &mut self,
        states: impl Iterator<Item = &'a Ref<State>>,
        side: usize,
        dates: &HashMap<Id, Dates>,
    ) -> Vec<usize> {
        let place = |&state: &Ref<State>| {
            let place = *self.places.entry(state).or_insert_with(|| {
                let own = dates.get(&state.id()).copied().unwrap_or_default();
                let [start, end] = [own.start.or(own.other), own.end].map(|it| it.map(|it| it.0));
                self.states.push(Changed { start, end, ..Changed::default() });
                self.states.len() - 1
            });
            self.states[place].changes[side].push(self.list.len());
            place
        };
        states.map(place).collect()
    }

    /// A state ends when the next begins, and after a transition begins when the last ended.
    fn pass_dates(&mut self) {
        let date = |change: &Change| {
            let [left, entered] =
                change.sides.each_ref().map(|it| it.iter().map(|&at| &self.states[at]));
            let last_end = left.filter_map(|it| it.end).max_by_key(|it| it.instant());
            let next_start = earliest(entered.map(|it| it.start));
            change.date.or(next_start).or(last_end.filter(|_| change.is_transition))
        };
        let dates: Vec<Option<Moment>> = self.list.iter().map(date).collect();
        for state in &mut self.states {
            let [leaving, entering] = &state.changes;
            let first =
                leaving.iter().min_by_key(|&&at| dates[at].map_or(i128::MAX, Moment::instant));
            state.ended_by = first.map(|&at| self.list[at].id);
            state.end = first.and_then(|&at| dates[at]).or(state.end);
            // Another state that follows the same one says nothing of when this one began.
            let own = |&at: &usize| {
                dates[at].filter(|_| self.list[at].is_transition).or(self.list[at].date)
            };
            state.start = state.start.or(earliest(entering.iter().map(own)));
        }
    }

    /// Gives each state the tightest bound that the dates of those before it set on its start, or
    /// that those after it set on its end.
    fn pass_bounds(&mut self, from: usize) {
        let to = 1 - from;
        let date =
            |it: &Changed| if from == LEFT { it.end.or(it.start) } else { it.start.or(it.end) };
        let mut seeds: Vec<_> =
            self.states.iter().zip(0..).filter_map(|(it, at)| Some((date(it)?, at))).collect();
        seeds.sort_by_cached_key(|it| if from == LEFT { -it.0.instant() } else { it.0.instant() });
        let mut is_passed = vec![false; self.list.len()];
        for (moment, seed) in seeds {
            let mut waiting: Vec<usize> = vec![seed];
            while let Some(state) = waiting.pop() {
                let changes = self.states[state].changes[from].clone();
                for change in
                    changes.into_iter().filter(|&at| !std::mem::replace(&mut is_passed[at], true))
                {
                    for &next in &self.list[change].sides[to] {
                        let order = &mut self.states[next].order;
                        let bound =
                            if from == LEFT { &mut order.not_before } else { &mut order.over_by };
                        if bound.is_none() {
                            *bound = Some(moment);
                            waiting.push(next);
                        }
                    }
                }
            }
        }
    }

    /// Numbers the states so that each comes after those that it follows, but for cycles.
    fn rank(&mut self) {
        let mut unranked: Vec<usize> = self.list.iter().map(|it| it.sides[LEFT].len()).collect();
        let follows =
            |it: &Changed| it.changes[ENTERED].iter().filter(|&&at| unranked[at] > 0).count();
        let mut awaited: Vec<usize> = self.states.iter().map(follows).collect();
        self.states.iter_mut().zip(&awaited).for_each(|(it, &count)| it.order.rank = count.min(1));
        let mut ready: Vec<usize> = (0..awaited.len()).filter(|&at| awaited[at] == 0).collect();
        let mut done = 0;
        while let Some(&state) = ready.get(done) {
            done += 1;
            let rank = self.states[state].order.rank + 1;
            for change in self.states[state].changes[LEFT].clone() {
                unranked[change] -= 1;
                for &next in
                    self.list[change].sides[ENTERED].iter().take_while(|_| unranked[change] == 0)
                {
                    self.states[next].order.rank = rank;
                    awaited[next] -= 1;
                    ready.extend((awaited[next] == 0).then_some(next));
                }
            }
        }
    }
}

impl Model<'_> {
    /// Every period of the file, with what its observed transitions and sequences say.
    pub(in crate::state) fn periods(&self) -> Vec<(Period, Sources)> {
        let dates = self.dates();
        let (mut periods, mut changes) = (self.observations(&dates), Changes::new(self, &dates));
        for (period, _) in &periods {
            if let Some(&place) = changes.places.get(&period.state) {
                let state = &mut changes.states[place];
                (state.start, state.end) =
                    (earliest([state.start, period.start]), state.end.or(period.end));
            }
        }
        changes.pass_dates();
        changes.pass_bounds(LEFT);
        changes.pass_bounds(ENTERED);
        changes.rank();
        for (period, _) in &mut periods {
            let Some(state) = changes.places.get(&period.state).map(|&at| &changes.states[at])
            else {
                continue;
            };
            (period.start, period.order) = (period.start.or(state.start), state.order);
            if period.ended_by.is_none() && state.ended_by.is_some() {
                (period.end, period.ended_by) = (state.end, state.ended_by);
            }
        }
        periods
    }

    /// A log often gives only when each state began. So a state that nothing else ends is over when
    /// its item is later in a state to which a defined transition leads from it.
    ///
    /// The periods must be ordered by item, and then by time.
    pub(super) fn end_by_definitions(&self, periods: &mut [Period]) {
        let mut transitions: HashMap<Ref<StateDefinition>, [Vec<Id>; 2]> = HashMap::default();
        for (id, it) in self.all::<StateTransitionDefinition>() {
            for (side, states) in [(LEFT, &it.start_state), (ENTERED, &it.end_state)] {
                states
                    .iter()
                    .for_each(|&state| transitions.entry(state).or_default()[side].push(id.id()));
            }
        }
        for of_item in periods.chunk_by_mut(|a, b| a.item == b.item) {
            // For each transition, the open periods that it would end.
            let mut open: HashMap<Id, Vec<usize>> = HashMap::default();
            for at in 0..of_item.len() {
                let Period { state, definition, certainty, start, ended_by, .. } = of_item[at];
                let own =
                    definition.and_then(|it| transitions.get(&it)).filter(|_| start.is_some());
                let Some(own) = own else { continue };
                for &transition in own[ENTERED].iter().filter(|_| certainty == Certainty::Asserted)
                {
                    for earlier in open.remove(&transition).unwrap_or_default() {
                        let earlier = &mut of_item[earlier];
                        if earlier.ended_by.is_none() && earlier.state != state {
                            (earlier.end, earlier.ended_by) = (start, Some(transition));
                        }
                    }
                }
                if ended_by.is_none() && certainty != Certainty::Predicted {
                    own[LEFT]
                        .iter()
                        .for_each(|&transition| open.entry(transition).or_default().push(at));
                }
            }
        }
    }
}

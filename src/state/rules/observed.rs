//! Checks of what was observed: its dates, and its transitions against those that are defined.

use foldhash::{HashMap, HashSet};

use crate::bind::Ref;
use crate::diagnostic::{Code, quote};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::machine::StateKind;
use crate::state::model::Model;
use crate::state::time::dates;

/// A fault: its code, the instance to blame, and the rest of a sentence about that.
pub(super) type Fault = (Code, Id, String);

/// How many definitions and relationships are followed from one state. Past that, any transition
/// from it passes.
const MAX_FOLLOWED: usize = 2_000;
/// A transition with more kinds than this on one side passes too.
const MAX_KINDS: usize = 8;

pub(super) fn dates(model: &Model<'_>, mut report: impl FnMut(Fault)) {
    for (id, it) in model.all::<CalendarDate>().filter(|it| dates::day(&it.1).is_none()) {
        let CalendarDate { year_component: year, month_component: month, day_component: day } = it;
        report((
            Code::BadDate,
            id.id(),
            format!("is {year}-{month:02}-{day:02}, which is no day of the calendar"),
        ));
    }
    for (id, _) in model.all::<LocalTime>().filter(|it| dates::clock(&it.1).is_none()) {
        report((Code::BadDate, id.id(), "is no time of day".into()));
    }
    for (id, _) in model.all::<TimeOffset>().filter(|it| dates::offset(&it.1).is_none()) {
        report((Code::BadDate, id.id(), "is no offset from UTC".into()));
    }
    if model.all::<DateOrDateTimeAssignment>().next().is_none() {
        return;
    }
    let mut blamed = HashSet::default();
    for (period, _) in model.periods() {
        if let (Some(start), Some(end), Some(by)) = (period.start, period.end, period.ended_by)
            && end.compare(start).is_lt()
            && blamed.insert(period.state)
        {
            let what = format!("starts at {start}, but {by} ends it before that, at {end}");
            report((Code::BadDate, period.state.id(), what));
        }
    }
}

/// Definitions and relationships, each with those that it leads to.
type Links = HashMap<Id, Vec<Id>>;

/// The transitions that a file defines.
#[derive(Default)]
struct Moves {
    /// From parts and subsets to their wholes and supersets, and the reverse.
    up: Links,
    down: Links,
    transitions: Links,
    /// The choices, junctions and the like, in which nothing rests.
    pseudostates: HashSet<Id>,
}

fn link(links: &mut Links, from: &[Ref<StateDefinition>], by: Id, to: &[Ref<StateDefinition>]) {
    from.iter().for_each(|state| links.entry(state.id()).or_default().push(by));
    links.insert(by, to.iter().map(|state| state.id()).collect());
}

/// Those `waiting`, and all that the links lead to from what passes `go_on`. It is `None` for too many.
fn follow(links: &Links, mut waiting: Vec<Id>, go_on: impl Fn(Id) -> bool) -> Option<HashSet<Id>> {
    let (mut reached, mut steps) = (HashSet::default(), 0);
    while let Some(id) = waiting.pop() {
        if reached.insert(id) && go_on(id) {
            let next = links.get(&id).map_or(&[][..], Vec::as_slice);
            steps = Some(steps + next.len()).filter(|&steps| steps <= MAX_FOLLOWED)?;
            waiting.extend(next);
        }
    }
    Some(reached)
}

impl Moves {
    fn new(model: &Model<'_>) -> Moves {
        let mut moves = Moves::default();
        for (id, it) in model.all::<StateDefinitionRelationship>() {
            if model.is::<StateTransitionDefinition>(id) {
                link(&mut moves.transitions, &it.related, id.id(), &it.relating);
                let is_pseudo = |state: &&Ref<_>| {
                    !matches!(
                        model.kind(**state),
                        StateKind::State | StateKind::Region | StateKind::Final
                    )
                };
                moves.pseudostates.extend(it.relating.iter().filter(is_pseudo).map(|it| it.id()));
            } else if model.is::<CompositionOfStateDefinition>(id)
                || model.is::<StateSubsetDefinition>(id)
                || model.is::<StateProperSubsetDefinition>(id)
            {
                link(&mut moves.up, &it.related, id.id(), &it.relating);
                link(&mut moves.down, &it.relating, id.id(), &it.related);
            }
        }
        moves
    }

    /// A state, with those that it is a part of and those that are parts of it.
    fn family(&self, state: Id) -> Option<HashSet<Id>> {
        let mut family = follow(&self.up, vec![state], |_| true)?;
        family.extend(follow(&self.down, vec![state], |_| true)?);
        Some(family)
    }

    /// Whether a transition leads from the family of one state to that of the other.
    fn allow(&self, model: &Model<'_>, from: Id, to: Id) -> bool {
        let allowed = || {
            let (from_family, to_family) = (self.family(from)?, self.family(to)?);
            // A transition between two parts of one whole must fit the parts themselves.
            let starts = from_family.iter().filter(|id| **id == from || !to_family.contains(id));
            let first: Vec<Id> = starts
                .filter(|&&id| model.is::<StateDefinition>(id))
                .filter_map(|id| self.transitions.get(id))
                .flatten()
                .take(MAX_FOLLOWED + 1)
                .copied()
                .collect();
            let go_on =
                |id| self.pseudostates.contains(&id) || model.is::<StateTransitionDefinition>(id);
            let ends = follow(&self.transitions, first, go_on)?;
            let arrives =
                |id: &Id| to_family.contains(id) && (*id == to || !from_family.contains(id));
            Some(from_family.contains(&to) || ends.iter().any(arrives))
        };
        allowed().unwrap_or(true)
    }
}

pub(super) fn transitions(model: &Model<'_>, mut report: impl FnMut(Fault)) {
    if model.all::<StateTransitionDefinition>().next().is_none()
        || model.all::<StateTransition>().next().is_none()
    {
        return;
    }
    let (moves, mut verdicts) = (Moves::new(model), HashMap::default());
    let mut kinds: HashMap<Ref<State>, Vec<Id>> = HashMap::default();
    for (_, it) in model.all::<StateAssertion>() {
        kinds.entry(it.asserted_state).or_default().push(it.conformance_state.id());
    }
    for (id, it) in model.all::<StateTransition>() {
        // One allowed pair among the kinds of its states is enough.
        let [from, to] = [&it.start_state, &it.end_state].map(|side| {
            side.iter()
                .filter_map(|state| kinds.get(state))
                .flatten()
                .copied()
                .take(MAX_KINDS + 1)
                .collect::<Vec<Id>>()
        });
        let mut pairs = from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to)));
        let is_judged = [&from, &to].iter().all(|side| (1..=MAX_KINDS).contains(&side.len()));
        let allowed = |(from, to)| {
            *verdicts.entry((from, to)).or_insert_with(|| moves.allow(model, from, to))
        };
        if is_judged && !pairs.any(allowed) {
            let [from, to] = [from[0], to[0]].map(|kind| quote::text(model.caption(kind)));
            report((
                Code::UndefinedTransition,
                id.id(),
                format!("goes from '{from}' to '{to}', which no defined transition does"),
            ));
        }
    }
}

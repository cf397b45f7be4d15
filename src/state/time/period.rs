//! One time that an item was in a state.

use std::fmt;
use std::time::Duration;

use super::moment::{Moment, between};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::{State, StateDefinition};

/// How sure the file is that a state is of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Certainty {
    /// An assertion confirms it.
    Asserted,
    /// An assessment proposes it, and no assertion has settled that.
    Assessed,
    /// The state is only foreseen.
    Predicted,
}

/// The word that sheets and JSON have. It is stable.
impl fmt::Display for Certainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Certainty::Asserted => "asserted",
            Certainty::Assessed => "assessed",
            Certainty::Predicted => "predicted",
        })
    }
}

/// One time that an item was in a state of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Period {
    pub(in crate::state) state: Ref<State>,
    pub(in crate::state) definition: Option<Ref<StateDefinition>>,
    pub(in crate::state) certainty: Certainty,
    /// What the file assigns the state to, and the product if that is a version or a view of one.
    pub(in crate::state) assigned_to: Id,
    pub(in crate::state) item: Id,
    /// The assertion or assessment.
    pub(in crate::state) ascription: Option<Id>,
    pub(in crate::state) start: Option<Moment>,
    pub(in crate::state) end: Option<Moment>,
    /// The date assignment or relationship that ends it.
    pub(in crate::state) ended_by: Option<Id>,
    pub(super) order: Order,
}

/// What transitions and sequences say of a state's place in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Order {
    /// How many states are known to have come before it, one after another.
    pub(super) rank: usize,
    pub(super) not_before: Option<Moment>,
    pub(super) over_by: Option<Moment>,
}

impl Period {
    /// The occurrence.
    pub fn state(&self) -> Ref<State> {
        self.state
    }

    /// Its kind, unless no assertion or assessment gives one.
    pub fn definition(&self) -> Option<Ref<StateDefinition>> {
        self.definition
    }

    /// What it goes by: its definition, or else its state.
    pub(in crate::state) fn kind(&self) -> Id {
        self.definition.map_or(self.state.id(), Ref::id)
    }

    /// How sure that is.
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// The item. For a state of a version or a view, that is its product.
    pub fn item(&self) -> Id {
        self.item
    }

    /// When it began, if that is known.
    pub fn start(&self) -> Option<Moment> {
        self.start
    }

    /// When it ended, if it has and that is known.
    pub fn end(&self) -> Option<Moment> {
        self.end
    }

    /// What says that it is over: a date assignment, a transition or a sequence, or the definition
    /// of a transition to a state that the item was in later.
    pub fn ended_by(&self) -> Option<Id> {
        self.ended_by
    }

    /// How long it lasted, if both its start and its end are known.
    pub fn duration(&self) -> Option<Duration> {
        Some(between(self.start?.instant(), self.end?.instant()))
    }

    /// Whether it held at a moment, or `None` if a missing date leaves that open.
    ///
    /// A state holds from its start until just before its end. One that starts and ends on one
    /// day holds on that day.
    pub fn held_at(&self, at: Moment) -> Option<bool> {
        let has_come = |moment: Moment| moment.compare(at).is_le();
        let is_brief = |end: Moment| {
            end.compare(at).is_eq() && self.start.is_some_and(|start| start.compare(at).is_eq())
        };
        let started = match (self.start, self.order.not_before) {
            (Some(start), _) => Some(has_come(start)),
            (None, Some(bound)) if !has_come(bound) => Some(false),
            (None, _) => (self.order.rank == 0).then_some(true),
        };
        let ended = match (self.end, self.order.over_by) {
            (Some(end), _) => Some(has_come(end) && !is_brief(end)),
            (None, Some(bound)) if has_come(bound) => Some(true),
            (None, _) => self.ended_by.is_none().then_some(false),
        };
        match (started, ended) {
            (Some(false), _) | (_, Some(true)) => Some(false),
            (Some(true), Some(false)) => Some(true),
            _ => None,
        }
    }
}

//! The periods of some items in order of time, and the time spent in each state.

use std::time::Duration;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::moment::between;
use super::period::{Certainty, Period};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::StateDefinition;
use crate::state::model::Model;

/// What held when. [`Model::history`] makes it.
///
/// ```
/// let model = part21::state::Model::open("fixtures/state/service-arm.stp")?;
/// let history = model.history(model.find_item("P-101")?);
/// let worn = &history.periods()[0];
/// assert_eq!(history.label(worn), "Seal worn");
/// assert_eq!(worn.end().unwrap().to_string(), "2026-03-09");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct History {
    periods: Vec<Period>,
    /// What to call each item, each definition, and each state that has none.
    names: HashMap<Id, String>,
}

/// The time that one item has spent in one kind of state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Total {
    /// The item.
    pub item: Id,
    /// The kind of state.
    pub definition: Ref<StateDefinition>,
    /// What is only assessed or predicted has a total of its own.
    pub certainty: Certainty,
    /// How many periods there are.
    pub periods: usize,
    /// How many of them lack a start or an end, and so add no time.
    pub untimed: usize,
    /// The time of the others. Where they overlap, it counts once.
    pub duration: Duration,
}

impl Model<'_> {
    /// The states of an item, and of its versions and their views.
    pub fn history(&self, item: impl Into<Id>) -> History {
        self.history_where(Some(item.into()))
    }

    /// The states of every item.
    pub fn whole_history(&self) -> History {
        self.history_where(None)
    }

    fn history_where(&self, item: Option<Id>) -> History {
        let mut history = History { periods: self.periods_of(item), names: HashMap::default() };
        for period in &history.periods {
            history.names.entry(period.kind()).or_insert_with(|| self.caption(period.kind()));
            history.names.entry(period.item).or_insert_with(|| self.item_name(period.item));
        }
        history
    }

    /// The periods of one item or of all: by item, and then in order of time.
    pub(in crate::state) fn periods_of(&self, item: Option<Id>) -> Vec<Period> {
        let product = item.and_then(|item| self.owners(item).last());
        let all = self.periods().into_iter().map(|it| it.0);
        let mut periods: Vec<Period> =
            all.filter(|it| product.is_none_or(|product| it.item == product)).collect();
        periods.par_sort_by_cached_key(|it| {
            let known = it.start.or(it.order.not_before).or(it.end).or(it.order.over_by);
            // Of two that start together, one that has ended came first.
            let end = it.end.map_or(i128::MAX, |end| end.instant());
            (it.item, known.map(|moment| moment.instant()), it.order.rank, end, it.state)
        });
        self.end_by_definitions(&mut periods);
        if let Some(item) = item.filter(|&item| Some(item) != product) {
            periods.retain(|it| self.owners(it.assigned_to).any(|owner| owner == item));
        }
        // A state may be assigned to both a product and its version, or be both assessed and asserted.
        let mut seen = HashSet::default();
        periods.retain(|it| seen.insert((it.state, it.item, it.definition, it.end.is_some())));
        periods
    }
}

impl History {
    /// The periods of each item in turn, in order of time. Those of unknown time come first.
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// What to call a period: the label of its definition, or else of its state.
    pub fn label(&self, period: &Period) -> &str {
        self.name(period.kind())
    }

    /// What to call an item or a definition of this history. An item goes by its identifier.
    pub fn name(&self, id: impl Into<Id>) -> &str {
        self.names.get(&id.into()).map_or("", String::as_str)
    }

    /// The time in each kind of state, for each item in turn, in the order of their first periods.
    pub fn totals(&self) -> Vec<Total> {
        // For each total its place, and the end of the last period that it counts.
        let (mut totals, mut counted) = (Vec::new(), HashMap::default());
        for &Period { item, definition, certainty, start, end, .. } in &self.periods {
            let Some(definition) = definition else { continue };
            let (place, until) =
                counted.entry((item, definition, certainty)).or_insert_with(|| {
                    let duration = Duration::ZERO;
                    totals.push(Total {
                        item,
                        definition,
                        certainty,
                        periods: 0,
                        untimed: 0,
                        duration,
                    });
                    (totals.len() - 1, i128::MIN)
                });
            let total = &mut totals[*place];
            total.periods += 1;
            match start.zip(end).map(|(start, end)| (start.instant(), end.instant())) {
                Some((start, end)) => {
                    total.duration += between(start.max(*until), end);
                    *until = end.max(*until);
                }
                None => total.untimed += 1,
            }
        }
        totals
    }
}

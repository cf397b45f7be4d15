//! Adding the instances of observations, which share their roles, days and times.

use std::hash::Hash;

use foldhash::HashMap;
use jiff::civil::Date;

use super::layout::{ACTUAL, PREDICTED};
use crate::bind::{Entity, Ref};
use crate::diagnostic::Result;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::IGNORE;
use crate::state::model::Model;
use crate::state::time::{Certainty, Clock, Moment, dates};

pub(super) struct Writer<'a, 'd> {
    model: &'a mut Model<'d>,
    roles: HashMap<String, Ref<StateRole>>,
    days: HashMap<Date, Ref<CalendarDate>>,
    offsets: HashMap<i16, Ref<TimeOffset>>,
    clocks: HashMap<Clock, Ref<LocalTime>>,
    times: HashMap<Moment, Ref<DateTime>>,
}

/// The instance for a key, which is added if there is none yet.
fn shared<K: Eq + Hash, T: Entity>(
    model: &mut Model<'_>,
    known: &mut HashMap<K, Ref<T>>,
    key: K,
    new: impl FnOnce() -> T,
) -> Result<Ref<T>> {
    if let Some(&id) = known.get(&key) {
        return Ok(id);
    }
    model.add(&new()).inspect(|&id| _ = known.insert(key, id))
}

impl<'a, 'd> Writer<'a, 'd> {
    pub(super) fn new(model: &'a mut Model<'d>) -> Self {
        let roles = model.all::<StateRole>().map(|(id, it)| (it.name, id)).collect();
        let days = model.all().filter_map(|(id, it)| Some((dates::day(&it)?, id))).collect();
        let offsets = model.all().filter_map(|(id, it)| Some((dates::offset(&it)?, id))).collect();
        let (clocks, times) = Default::default();
        Writer { model, roles, days, offsets, clocks, times }
    }

    /// Adds an occurrence of a kind of state, and says that `item` is in it.
    pub(super) fn state(
        &mut self,
        item: Id,
        kind: Ref<StateDefinition>,
        certainty: Certainty,
        (name, description): (Option<String>, Option<String>),
    ) -> Result<Ref<State>> {
        let role = if certainty == Certainty::Predicted { PREDICTED } else { ACTUAL };
        let new_role = || StateRole { name: role.into(), description: None };
        let role = shared(self.model, &mut self.roles, role.into(), new_role)?;
        // Without a name of its own, it is shown by its kind.
        let name = name.unwrap_or(IGNORE.into());
        let state = match certainty {
            Certainty::Predicted => self.model.add(&StatePredicted { name, description })?.cast(),
            _ => self.model.add(&StateObserved { name, description })?.cast(),
        };
        self.model.add(&AppliedStateAssignment {
            described_state: state,
            assigned_to: Ref::new(item),
            role,
        })?;
        let (name, description) = (IGNORE.into(), None);
        if certainty == Certainty::Assessed {
            self.model.add(&StateAssessment {
                name,
                description,
                assessed_state: state,
                comparable_state: kind,
            })?;
        } else {
            self.model.add(&StateAssertion {
                name,
                description,
                asserted_state: state,
                conformance_state: kind,
            })?;
        }
        Ok(state)
    }

    pub(super) fn date(
        &mut self,
        state: Ref<State>,
        role: &str,
        moment: Option<Moment>,
    ) -> Result<()> {
        let Some(moment) = moment else { return Ok(()) };
        let (assigned_date, items) = (self.moment(moment)?, [state.cast()].into());
        self.model
            .add(&DateOrDateTimeAssignment { assigned_date, role: role.into(), items })
            .map(drop)
    }

    fn moment(&mut self, moment: Moment) -> Result<Ref<DateOrDateTimeSelect>> {
        let Moment { date, clock } = moment;
        let date_component = shared(self.model, &mut self.days, date, || CalendarDate {
            year_component: date.year().into(),
            month_component: date.month().into(),
            day_component: date.day().into(),
        })?;
        let Some(clock) = clock else { return Ok(date_component.cast()) };
        let minutes = i64::from(clock.offset.abs());
        let zone = shared(self.model, &mut self.offsets, clock.offset, || TimeOffset {
            hour_offset: minutes / 60,
            minute_offset: Some(minutes % 60).filter(|&it| it > 0),
            sense: match clock.offset {
                ..0 => OffsetOrientation::Behind,
                0 => OffsetOrientation::Exact,
                1.. => OffsetOrientation::Ahead,
            },
        })?;
        let time_component = shared(self.model, &mut self.clocks, clock, || LocalTime {
            hour_component: clock.hour.into(),
            minute_component: clock.minute.map(Into::into),
            second_component: clock.second(),
            zone,
        })?;
        shared(self.model, &mut self.times, moment, || DateTime { date_component, time_component })
            .map(Ref::cast)
    }
}

//! The dates that a file assigns, and whether each is a start or an end.

use foldhash::HashMap;
use jiff::civil::Date;
use rayon::prelude::*;

use super::moment::{Clock, Moment};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::is_blank;
use crate::state::model::Model;

/// The roles that we write.
pub(in crate::state) const START: &str = "start";
pub(in crate::state) const END: &str = "end";

const START_WORDS: &[&str] =
    &["start", "started", "begin", "beginning", "began", "from", "since", "onset"];
const END_WORDS: &[&str] = &[
    "end", "ended", "finish", "finished", "until", "to", "stop", "stopped", "cleared", "closed",
    "resolved",
];
/// These make a date one that has not come to pass.
const PLAN_WORDS: &[&str] =
    &["planned", "plan", "due", "expected", "estimated", "predicted", "next", "target"];

/// A moment, and the assignment that gives it.
pub(super) type Assigned = (Moment, Id);

/// The dates of one instance.
#[derive(Clone, Copy, Default)]
pub(super) struct Dates {
    pub(super) start: Option<Assigned>,
    /// A date in some other role, such as that of the observation.
    pub(super) other: Option<Assigned>,
    pub(super) end: Option<Assigned>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Start,
    End,
    Other,
}

/// What a role's words make a date, and whether they say that it is only planned.
fn role(text: &str) -> (Role, bool) {
    // `actualEnd` is two words.
    let mut spaced = String::new();
    for c in text.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let has = |words: &[&str]| {
        let mut own = spaced.split(|c: char| !c.is_alphabetic());
        own.any(|own| words.iter().any(|word| word.eq_ignore_ascii_case(own)))
    };
    let role = if has(START_WORDS) {
        Role::Start
    } else if has(END_WORDS) {
        Role::End
    } else {
        Role::Other
    };
    (role, has(PLAN_WORDS))
}

pub(in crate::state) fn day(it: &CalendarDate) -> Option<Date> {
    let (year, month) = (it.year_component.try_into().ok()?, it.month_component.try_into().ok()?);
    Date::new(year, month, it.day_component.try_into().ok()?).ok()
}

pub(in crate::state) fn clock(it: &LocalTime) -> Option<Clock> {
    Clock::new(it.hour_component, it.minute_component, it.second_component)
}

/// Minutes east of UTC.
pub(in crate::state) fn offset(it: &TimeOffset) -> Option<i16> {
    let (hours, minutes) = (it.hour_offset, it.minute_offset.unwrap_or(0));
    let all =
        ((0..24).contains(&hours) && (0..60).contains(&minutes)).then(|| 60 * hours + minutes)?;
    match it.sense {
        OffsetOrientation::Ahead => Some(all as i16),
        OffsetOrientation::Behind => Some(-all as i16),
        OffsetOrientation::Exact => (all == 0).then_some(0),
    }
}

impl Model<'_> {
    /// The moment of a date, or of a date and time, unless it is impossible.
    fn moment(&self, id: Ref<DateOrDateTimeSelect>) -> Option<Moment> {
        let Some(it) = self.get(id.cast::<DateTime>()) else {
            return Some(Moment { date: day(&self.get(id.cast())?)?, clock: None });
        };
        let time = self.get(it.time_component)?;
        let clock = Clock { offset: offset(&self.get(time.zone)?)?, ..clock(&time)? };
        Some(Moment { date: day(&self.get(it.date_component)?)?, clock: Some(clock) })
    }

    /// The dates of each instance that has any. Of several, the earliest start and the latest end count.
    pub(super) fn dates(&self) -> HashMap<Id, Dates> {
        let read = |(id, it): (Ref<_>, DateOrDateTimeAssignment)| {
            Some((id.id(), self.moment(it.assigned_date)?, it))
        };
        let assignments: Vec<_> = self.arm.par_all().filter_map(read).collect();
        let (mut all, mut roles) = (HashMap::<Id, Dates>::default(), HashMap::default());
        for (id, moment, it) in assignments {
            // DEXlib gives the role as a class, such as `Date_actual_end`.
            let text =
                if is_blank(&it.role) { self.label(id).unwrap_or_default() } else { it.role };
            let (role, is_planned) = *roles.entry(text).or_insert_with_key(|text| role(text));
            for item in it.items.iter().filter(|&&it| !is_planned || self.is::<StatePredicted>(it))
            {
                let dates = all.entry(item.id()).or_default();
                let slot = match role {
                    Role::Start => &mut dates.start,
                    Role::End => &mut dates.end,
                    Role::Other => &mut dates.other,
                };
                if slot.is_none_or(|(old, _)| {
                    (moment.instant() > old.instant()) == (role == Role::End)
                }) {
                    *slot = Some((moment, id));
                }
            }
        }
        all
    }
}

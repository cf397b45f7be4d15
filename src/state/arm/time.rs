//! Times of day: ISO/TS 10303-1010.

use super::support::CalendarDate;
use crate::bind::{Ref, entities, enumeration};

entities! {
    /// What makes a date exact.
    pub(crate) const TIMES;

    /// A time on a day.
    pub struct DateTime = "Date_time" {
        date_component: Ref<CalendarDate>, time_component: Ref<LocalTime>,
    }

    /// A time of day, in a zone.
    pub struct LocalTime = "Local_time" {
        hour_component: i64, minute_component: Option<i64>, second_component: Option<f64>,
        zone: Ref<TimeOffset>,
    }

    /// How far a zone is from UTC.
    pub struct TimeOffset = "Time_offset" {
        hour_offset: i64, minute_offset: Option<i64>, sense: OffsetOrientation,
    }
}

enumeration! {
    /// Whether a zone is east of UTC, or west.
    pub enum OffsetOrientation { Ahead = "AHEAD", Exact = "EXACT", Behind = "BEHIND" }
}

//! A day, or a time on a day, as precise as it was given.

use std::cmp::Ordering;
use std::fmt;
use std::time::Duration;

use jiff::civil::{Date, date};

const NANOS: u64 = 1_000_000_000;

/// A day, or a time on a day with its offset from UTC. It displays as ISO 8601, as precise as it
/// was given, and parses from that and from [other common spellings](crate::state::DateOrder).
///
/// ```
/// use part21::state::Moment;
///
/// assert_eq!("10 Feb 2026".parse::<Moment>()?.to_string(), "2026-02-10");
/// assert_eq!("2026-02-10 8:30+01:00".parse::<Moment>()?.to_string(), "2026-02-10T08:30+01:00");
/// assert!("01/02/2026".parse::<Moment>().is_err());
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Moment {
    pub(in crate::state) date: Date,
    pub(in crate::state) clock: Option<Clock>,
}

/// A time of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::state) struct Clock {
    pub(in crate::state) hour: u8,
    pub(in crate::state) minute: Option<u8>,
    /// The seconds, in nanoseconds.
    pub(in crate::state) nanos: Option<u64>,
    /// Minutes east of UTC.
    pub(in crate::state) offset: i16,
}

impl Clock {
    /// In UTC, unless a number is out of its range. A leap second is within it.
    pub(in crate::state) fn new(
        hour: i64,
        minute: Option<i64>,
        second: Option<f64>,
    ) -> Option<Clock> {
        let fits = (0..24).contains(&hour)
            && minute.is_none_or(|it| (0..60).contains(&it))
            && second.is_none_or(|it| minute.is_some() && (0.0..=60.0).contains(&it));
        let nanos = second.map(|second| (second * NANOS as f64).round() as u64);
        fits.then_some(Clock {
            hour: hour as u8,
            minute: minute.map(|it| it as u8),
            nanos,
            offset: 0,
        })
    }

    pub(in crate::state) fn second(self) -> Option<f64> {
        self.nanos.map(|nanos| nanos as f64 / NANOS as f64)
    }
}

impl Moment {
    /// Nanoseconds from the start of 1970. A day counts from its start in UTC.
    pub(in crate::state) fn instant(self) -> i128 {
        let clock = self.clock.map_or((0, 0), |it| {
            let minutes = 60 * i64::from(it.hour) + i64::from(it.minute.unwrap_or(0));
            (60 * (minutes - i64::from(it.offset)), it.nanos.unwrap_or(0))
        });
        let seconds = self.date.duration_since(date(1970, 1, 1)).as_secs() + clock.0;
        i128::from(seconds) * i128::from(NANOS) + i128::from(clock.1)
    }

    /// Compares as precisely as both allow: a day equals every time on it.
    pub(in crate::state) fn compare(self, other: Moment) -> Ordering {
        match self.clock.zip(other.clock) {
            Some(_) => self.instant().cmp(&other.instant()),
            None => self.date.cmp(&other.date),
        }
    }
}

/// The time from one [instant](Moment::instant) to another, or none if that is earlier.
pub(super) fn between(start: i128, end: i128) -> Duration {
    let (nanos, second) = ((end - start).max(0), i128::from(NANOS));
    Duration::new((nanos / second) as u64, (nanos % second) as u32)
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.date)?;
        let Some(Clock { hour, minute, nanos, offset }) = self.clock else { return Ok(()) };
        write!(f, "T{hour:02}")?;
        minute.map_or(Ok(()), |minute| write!(f, ":{minute:02}"))?;
        if let Some(nanos) = nanos {
            write!(f, ":{:02}", nanos / NANOS)?;
            if nanos % NANOS != 0 {
                f.write_str(format!(".{:09}", nanos % NANOS).trim_end_matches('0'))?;
            }
        }
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs());
        match offset {
            0 => f.write_str("Z"),
            _ => write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        }
    }
}

impl fmt::Debug for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

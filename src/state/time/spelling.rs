//! Reading dates and times as people and spreadsheets write them.

use std::str::FromStr;

use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, TimeZone};

use super::moment::{Clock, Moment};
use crate::diagnostic::{Error, quote};

/// How to read a date of numbers alone that could be read in several ways, such as `01/02/2026`.
///
/// No order is needed for a date that starts with its full year, names its month, or is a day in
/// only one order. One with points, as in `01.02.2026`, has its day first unless you say otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// `31/12/26`
    DayFirst,
    /// `12/31/26`
    MonthFirst,
    /// `26/12/31`
    YearFirst,
}

/// For each [`DateOrder`], whether it is possible.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::state) struct Orders([bool; 3]);

impl Orders {
    pub(in crate::state) const ANY: Orders = Orders([true; 3]);

    pub(in crate::state) fn only(order: DateOrder) -> Orders {
        Orders([0, 1, 2].map(|at| at == order as usize))
    }

    /// The orders in which all of these are dates. If there is none, they say nothing.
    pub(in crate::state) fn fitting<'a>(dates: impl Iterator<Item = &'a Spelt>) -> Orders {
        let fit =
            dates.fold([true; 3], |fit, it| [0, 1, 2].map(|at| fit[at] && it.days[at].is_some()));
        if fit.contains(&true) { Orders(fit) } else { Orders::ANY }
    }
}

/// A date as it was written, before its order and its zone are settled.
#[derive(Clone, Copy)]
pub(in crate::state) struct Spelt {
    /// The day that it is in each order.
    days: [Option<Date>; 3],
    has_points: bool,
    clock: Option<Clock>,
    has_offset: bool,
}

/// Why a text is no date, as the rest of a sentence that starts with the text.
pub(in crate::state) enum Fault {
    NoDate(&'static str),
    TwoWays(Date, Date),
}

/// How the names of the months start in English, German, French, Spanish, Italian, Portuguese and
/// Dutch.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];

/// Words that may stand in a date, and say nothing that its numbers do not.
const FILLERS: &str = "st nd rd th er of de at um 年 月 日 년 월 일 monday tuesday wednesday thursday \
    friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi \
    mercredi jeudi vendredi samedi dimanche";

fn starts_one_of(words: &str, start: &str) -> bool {
    words.split(' ').any(|word| word == start || (start.len() >= 3 && word.starts_with(start)))
}

fn month(word: &str) -> Option<i8> {
    let mut months = MONTHS.iter().zip(1..).filter(|it| starts_one_of(it.0, word));
    months.next().filter(|_| months.next().is_none()).map(|it| it.1)
}

fn day(year: &str, month: Option<i8>, day: &str) -> Option<Date> {
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        // As POSIX has it.
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    Date::new(year, month?, day.parse().ok()?).ok()
}

/// The day in each order, and whether the text is numbers with points between them.
fn days(text: &str) -> Result<([Option<Date>; 3], bool), Fault> {
    let runs =
        |is_part: fn(char) -> bool| text.split(move |c| !is_part(c)).filter(|it| !it.is_empty());
    let numbers: Vec<&str> = runs(|c| c.is_ascii_digit()).take(4).collect();
    let words =
        runs(char::is_alphabetic).filter(|it| month(it).is_some() || !starts_one_of(FILLERS, it));
    let months: Vec<Option<i8>> = words.take(2).map(month).collect();
    let numeric = |year, month: &str, of_month| day(year, month.parse().ok(), of_month);
    let days = match (&numbers[..], &months[..]) {
        ([all], []) if all.len() == 8 => [numeric(&all[..4], &all[4..6], &all[6..]); 3],
        (&[a, b, c], []) if a.len() == 4 || text.contains(['年', '년']) => [numeric(a, b, c); 3],
        (&[a, b, c], []) => [numeric(c, b, a), numeric(c, a, b), numeric(a, b, c)],
        (&[a, b], &[month @ Some(_)]) if a.len() == 4 => [day(a, month, b); 3],
        (&[a, b], &[month @ Some(_)]) => [day(b, month, a); 3],
        ([serial] | [serial, _], []) if serial.len() == 5 => {
            return Err(Fault::NoDate(
                "is a number; format the column as a date, and save it again",
            ));
        }
        _ => return Err(Fault::NoDate("is no date; write it as 2026-12-31 or 2026-12-31 23:59")),
    };
    match days.iter().any(Option::is_some) {
        true => Ok((days, months.is_empty() && text.contains('.'))),
        false => Err(Fault::NoDate("is no day of the calendar")),
    }
}

/// Hours, minutes and seconds, with colons or as pairs of digits.
fn fields(text: &str) -> Option<[Option<&str>; 3]> {
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b":.,".contains(&byte)) {
        return None;
    }
    if text.len() > 2 && !text.contains(':') {
        return (text.len() >= 4)
            .then(|| [text.get(..2), text.get(2..4), text.get(4..).filter(|it| !it.is_empty())]);
    }
    let mut parts = text.splitn(3, ':');
    Some([parts.next(), parts.next(), parts.next()])
}

/// Minutes east of UTC, from `Z`, `UTC`, `+01:00`, `-0530`, `GMT+2` and the like, in lower case.
fn offset(text: &str) -> Option<i16> {
    let rest = ["z", "utc", "gmt"].iter().find_map(|name| text.strip_prefix(name));
    let text = rest.unwrap_or(text).trim();
    let Some(digits) = text.strip_prefix(['+', '-', '−']) else {
        return (rest.is_some() && text.is_empty()).then_some(0);
    };
    let [Some(hours), minutes, None] = fields(digits)? else { return None };
    let (hours, minutes) =
        (hours.parse::<i16>().ok()?, minutes.unwrap_or("0").parse::<i16>().ok()?);
    let sign = if text.starts_with('+') { 1 } else { -1 };
    (hours < 24 && minutes < 60).then(|| sign * (60 * hours + minutes))
}

/// The time, whether it has an offset, and whether it is `24:00`, which is on the next day.
fn clock(text: &str) -> Option<(Clock, bool, bool)> {
    let digits = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (digits, mut rest) = text.split_at(digits.unwrap_or(text.len()));
    let [hour, minute, second] = fields(digits)?;
    let mut hour: i64 = hour?.parse().ok()?;
    let minute = minute.map(str::parse).transpose().ok()?;
    let second = second.map(|it| it.replace(',', ".").parse()).transpose().ok()?;
    for (mark, added) in [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)] {
        if let Some(after) = rest.trim_start().strip_prefix(mark) {
            (hour, rest) = ((1..=12).contains(&hour).then_some(hour % 12 + added)?, after);
        }
    }
    let is_midnight = hour == 24 && minute.unwrap_or(0) == 0 && second.unwrap_or(0.0) == 0.0;
    let clock = Clock::new(if is_midnight { 0 } else { hour }, minute, second)?;
    Some(match rest.trim() {
        "" | "uhr" => (clock, false, is_midnight),
        zone => (Clock { offset: offset(zone)?, ..clock }, true, is_midnight),
    })
}

/// The date, and the time if there is one: it follows a `T`, or has a colon.
fn split(text: &str) -> (&str, Option<&str>) {
    let is_mark = |it: &[u8]| it[0].is_ascii_digit() && it[1] == b't' && it[2].is_ascii_digit();
    if let Some(at) = text.as_bytes().windows(3).position(is_mark) {
        return (&text[..=at], Some(&text[at + 2..]));
    }
    let Some(colon) = text.find(':') else { return (text, None) };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (date, Some(&text[date.len()..]))
}

impl Spelt {
    pub(in crate::state) fn parse(text: &str) -> Result<Spelt, Fault> {
        let text = text.trim().to_lowercase();
        let (date, time) = split(&text);
        let (mut days, has_points) = days(date)?;
        let bad_time = Fault::NoDate(
            "has no time of day that can be read; write it as 23:59 or 23:59:59+01:00",
        );
        let time = time.map(|it| clock(it).ok_or(bad_time)).transpose()?;
        if let Some((_, _, true)) = time {
            days = days.map(|day| day?.tomorrow().ok());
        }
        Ok(Spelt {
            days,
            has_points,
            clock: time.map(|it| it.0),
            has_offset: time.is_some_and(|it| it.1),
        })
    }

    /// Whether it has a time, but does not say in which zone.
    pub(in crate::state) fn lacks_zone(&self) -> bool {
        self.clock.is_some() && !self.has_offset
    }

    /// The one moment that it is in these orders. A time without an offset is in `zone`.
    pub(in crate::state) fn settle(
        &self,
        orders: Orders,
        zone: &TimeZone,
    ) -> Result<Moment, Fault> {
        let possible = self.days.into_iter().zip(orders.0);
        let mut days = possible.filter_map(|(day, is_possible)| day.filter(|_| is_possible));
        let date = days.next().ok_or(Fault::NoDate("is no day of the calendar in that order"))?;
        let is_customary = self.has_points && orders.0[0] && self.days[0].is_some();
        if let Some(other) = days.find(|&other| other != date && !is_customary) {
            return Err(Fault::TwoWays(date, other));
        }
        let Some(clock) = self.clock.filter(|_| self.lacks_zone()) else {
            return Ok(Moment { date, clock: self.clock });
        };
        let local = date.at(clock.hour as i8, clock.minute.unwrap_or(0) as i8, 0, 0);
        match zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => Ok(Moment {
                date,
                clock: Some(Clock { offset: (offset.seconds() / 60) as i16, ..clock }),
            }),
            _ => Err(Fault::NoDate(
                "falls in a change of the clocks; write its offset after it, such as +01:00",
            )),
        }
    }
}

/// The zone of an offset such as `+01:00`, or of a name in the system's database.
pub(in crate::state) fn zone(text: &str) -> Option<TimeZone> {
    let fixed =
        offset(&text.to_lowercase()).map(|it| jiff::tz::Offset::from_seconds(60 * i32::from(it)));
    fixed.map_or_else(|| TimeZone::get(text).ok(), |offset| offset.ok().map(TimeZone::fixed))
}

/// A time without an offset is in UTC. A date that reads two ways is an error.
impl FromStr for Moment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Moment, Error> {
        let settled = Spelt::parse(text).and_then(|it| it.settle(Orders::ANY, &TimeZone::UTC));
        settled.map_err(|fault| {
            let text = quote::text(text);
            Error::usage(match fault {
                Fault::NoDate(why) => format!("`{text}` {why}"),
                Fault::TwoWays(one, other) => {
                    format!("`{text}` may be {one} or {other}; write one of those")
                }
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn local_spellings_give_the_right_moment() {
        for (text, expected) in [
            ("2026/2/1", "2026-02-01"),
            ("20260201", "2026-02-01"),
            ("01.02.2026", "2026-02-01"),
            ("1. 2. 26", "2026-02-01"),
            ("2/13/2026", "2026-02-13"),
            ("13-02-2026", "2026-02-13"),
            ("3/3/2026", "2026-03-03"),
            ("2/13/99", "1999-02-13"),
            ("1-Feb-26", "2026-02-01"),
            ("Sunday, February 1st, 2026", "2026-02-01"),
            ("1. März 2026", "2026-03-01"),
            ("1 de enero de 2026", "2026-01-01"),
            ("14 juil. 2026", "2026-07-14"),
            ("2026年2月1日", "2026-02-01"),
            ("2026-02-01T08Z", "2026-02-01T08Z"),
            ("20260201T083000+0530", "2026-02-01T08:30:00+05:30"),
            ("2026-02-01 8:30:01,250 UTC-3", "2026-02-01T08:30:01.25-03:00"),
            ("2/13/2026 12:05 AM", "2026-02-13T00:05Z"),
            ("2/13/2026 1:05:00\u{202f}PM", "2026-02-13T13:05:00Z"),
            ("31.12.2026 24:00", "2027-01-01T00:00Z"),
        ] {
            assert_eq!(text.parse::<Moment>().unwrap().to_string(), expected, "{text}");
            assert_eq!(expected.parse::<Moment>().unwrap().to_string(), expected);
        }
    }

    #[test]
    fn what_is_not_surely_a_date_is_refused() {
        for (text, why) in [
            ("01/02/2026", "may be 2026-02-01 or 2026-01-02"),
            ("13/02/26", "may be 2026-02-13 or 2013-02-26"),
            ("2026-02-30", "no day of the calendar"),
            ("46054", "format the column"),
            ("2026-02", "is no date"),
            ("14 jui 2026", "is no date"),
            ("before 2026-02-01", "is no date"),
            ("2026-02-01 25:00", "no time of day"),
            ("2026-02-01 13:00 PM", "no time of day"),
            ("2026-02-01 08:00 CST", "no time of day"),
            ("2026-02-01T08:00+999:00", "no time of day"),
            ("é:é", "is no date"),
        ] {
            let error = text.parse::<Moment>().unwrap_err().to_string();
            assert!(error.contains(why), "{error}");
        }
    }
}

//! A history as a picture: a lane for each kind of state, with a bar for each time that it held.

use foldhash::HashMap;
use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Span};

use super::layers::Point;
use super::layout::text_size;
use super::svg::{escape, start_tag, text};
use super::visible;
use crate::diagnostic::{Error, Result};
use crate::id::Id;
use crate::state::time::{Certainty, History, Moment, Period};

/// A picture with more lanes could not be read.
const MAX_LANES: usize = 120;
const LANE: f64 = 24.0;
const MARGIN: f64 = 14.0;
/// The width of the time that the history covers, and of the room beyond it for what is open.
const WIDTH: f64 = 760.0;
const OPEN: f64 = 40.0;
const TICKS: f64 = 7.0;
/// How much of a name is shown.
const NAME: usize = 48;

const CERTAINTIES: [Certainty; 3] =
    [Certainty::Asserted, Certainty::Assessed, Certainty::Predicted];

fn look(certainty: Certainty) -> &'static str {
    match certainty {
        Certainty::Asserted => "fill=\"#3d6fa8\" stroke=\"white\" stroke-width=\"0.5\"",
        Certainty::Assessed => "fill=\"#ffe2ad\" stroke=\"#a15c00\"",
        Certainty::Predicted => "fill=\"white\" stroke=\"#5f6b76\" stroke-dasharray=\"4 2\"",
    }
}

/// Seconds from the start of 1970.
fn seconds(moment: Moment) -> f64 {
    moment.instant() as f64 / 1e9
}

/// The line of an item's name, or the lane of one of its kinds of state.
struct Lane<'a> {
    name: String,
    /// None for an item.
    periods: Vec<&'a Period>,
}

/// The stretch of time that is shown, and where it starts on the page.
struct Axis {
    first: f64,
    last: f64,
    left: f64,
}

impl Axis {
    fn x(&self, seconds: f64) -> f64 {
        self.left + WIDTH * (seconds - self.first) / (self.last - self.first)
    }

    /// Round times in UTC, each with its caption.
    fn ticks(&self) -> Option<Vec<(f64, String)>> {
        const DAY: f64 = 86_400.0;
        let epoch = date(1970, 1, 1).at(0, 0, 0, 0);
        let first = epoch.checked_add(SignedDuration::from_secs(self.first as i64)).ok()?;
        let gap = (self.last - self.first) / TICKS;
        let at_least =
            |gap: f64, steps: &[i64]| steps.iter().copied().find(|&step| step as f64 >= gap);
        let (midnight, new_year) = (first.start_of_day(), first.first_of_year().start_of_day());
        let (origin, step, format): (DateTime, _, _) = if let Some(seconds) =
            at_least(gap, &[1, 5, 15, 30])
        {
            (first.with().second(0).build().ok()?, Span::new().seconds(seconds), "%m-%d %H:%M:%S")
        } else if let Some(minutes) = at_least(gap / 60.0, &[1, 5, 15, 30, 60, 180, 360, 720]) {
            (midnight, Span::new().minutes(minutes), "%Y-%m-%d %H:%M")
        } else if let Some(days) = at_least(gap / DAY, &[1, 2, 7, 14]) {
            (midnight, Span::new().days(days), "%Y-%m-%d")
        } else if let Some(months) = at_least(gap / DAY / 30.0, &[1, 2, 3, 6]) {
            (new_year, Span::new().months(months), "%Y-%m")
        } else {
            (new_year, Span::new().years((gap / DAY / 365.0).ceil() as i64), "%Y")
        };
        let times = origin.series(step).map(|it| (it.duration_since(epoch).as_secs_f64(), it));
        let shown = times.skip_while(|it| it.0 < self.first).take_while(|it| it.0 <= self.last);
        Some(
            shown
                .map(|(seconds, time)| (self.x(seconds), time.strftime(format).to_string()))
                .collect(),
        )
    }
}

impl Lane<'_> {
    /// Periods that are too close to tell apart become one bar, so the size of a picture is bounded.
    fn bars(&self, certainty: Certainty, axis: &Axis, top: f64, out: &mut String) {
        let edge = axis.left + WIDTH + OPEN;
        let mut bars: Vec<(f64, f64, &Period, usize)> = Vec::new();
        for &period in self.periods.iter().filter(|it| it.certainty() == certainty) {
            let [start, end] =
                [period.start(), period.end()].map(|it| it.map(|it| axis.x(seconds(it))));
            let left = start.or(end).unwrap_or(axis.left);
            let right = end
                .unwrap_or(if period.ended_by().is_none() { edge } else { left })
                .max(left + 2.0);
            match bars.last_mut() {
                Some(last) if (last.0..last.1 - 0.5).contains(&left) => {
                    (last.1, last.3) = (last.1.max(right), last.3 + 1)
                }
                _ => bars.push((left, right, period, 1)),
            }
        }
        for (left, right, first, count) in bars {
            let [start, end] =
                [first.start(), first.end()].map(|it| it.map_or("?".into(), |it| it.to_string()));
            let title = match first.ended_by() {
                _ if count > 1 => format!("{count} times from {start}"),
                None => format!("since {start}"),
                Some(_) => format!("{start} to {end}"),
            };
            // What has not ended runs off in a point.
            let tip = if right >= edge { 8.0 } else { 0.0 };
            let (label, top) = (escape(&self.name), top + 4.0);
            *out += &format!(
                "<path d=\"M{left:.1} {top}H{:.1}l{tip} 8l-{tip} 8H{left:.1}z\" {}><title>{label}: {title}</title></path>\n",
                right - tip,
                look(certainty)
            );
        }
    }
}

impl History {
    /// The history as a timeline in SVG. It fails if that would have too many lanes to be read.
    pub fn to_svg(&self) -> Result<String> {
        let (lanes, undated) = self.lanes()?;
        let dates = self.periods().iter().flat_map(|it| [it.start(), it.end()]).flatten();
        let has_times = dates.clone().any(|it| it.clock.is_some());
        let [first, last] =
            [f64::min, f64::max].map(|of| dates.clone().map(seconds).reduce(of).unwrap_or(0.0));
        let names: Vec<String> = lanes.iter().map(|it| it.name.clone()).collect();
        let left = 3.0 * MARGIN + text_size(&names, 13.0).x.max(30.0);
        // A single moment gets some time after it.
        let axis = Axis {
            first,
            last: last.max(first + if has_times { 10.0 } else { 7.0 * 86_400.0 }),
            left,
        };

        let bottom = MARGIN + LANE * lanes.len() as f64;
        let mut out =
            start_tag(Point { x: left + WIDTH + OPEN + 2.0 * MARGIN, y: bottom + 4.0 * MARGIN });
        out += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
        for (x, caption) in axis.ticks().filter(|_| !lanes.is_empty()).unwrap_or_default() {
            out += &format!("<path d=\"M{x:.1} {MARGIN}V{bottom}\" stroke=\"#d5dbe1\"/>\n");
            text(
                &[caption],
                Point { x, y: bottom + 2.0 },
                "text-anchor=\"middle\" font-size=\"11\"",
                &mut out,
            );
        }
        for (lane, number) in lanes.iter().zip(0..) {
            let top = MARGIN + LANE * f64::from(number);
            let (x, weight) =
                if lane.periods.is_empty() { (MARGIN, "bold") } else { (2.0 * MARGIN, "normal") };
            let font = format!("font-size=\"13\" font-weight=\"{weight}\"");
            text(std::slice::from_ref(&lane.name), Point { x, y: top + 5.0 }, &font, &mut out);
            for certainty in CERTAINTIES.into_iter().rev() {
                lane.bars(certainty, &axis, top, &mut out);
            }
        }
        self.legend(Point { x: left, y: bottom + 2.0 * MARGIN }, has_times, undated, &mut out);
        Ok(out + "</svg>\n")
    }

    /// The lanes from the top, and how many periods have no date to be drawn at.
    fn lanes(&self) -> Result<(Vec<Lane<'_>>, usize)> {
        let (dated, undated): (Vec<&Period>, Vec<_>) =
            self.periods().iter().partition(|it| it.start().or(it.end()).is_some());
        let lane = |name: &str| {
            let mut name: String = name.chars().map(visible).collect();
            if let Some((end, _)) = name.char_indices().nth(NAME) {
                name.replace_range(end.., "...");
            }
            Lane { name, periods: Vec::new() }
        };
        let mut lanes = Vec::new();
        for of_item in dated.chunk_by(|a, b| a.item() == b.item()) {
            lanes.push(lane(self.name(of_item[0].item())));
            let mut places: HashMap<Id, usize> = HashMap::default();
            for &period in of_item {
                let place = *places.entry(period.kind()).or_insert_with(|| {
                    lanes.push(lane(self.label(period)));
                    lanes.len() - 1
                });
                lanes[place].periods.push(period);
            }
            if lanes.len() > MAX_LANES {
                return Err(Error::usage(format!(
                    "a timeline of more than {MAX_LANES} lanes could not be read; choose one item with --item"
                )));
            }
        }
        Ok((lanes, undated.len()))
    }

    fn legend(&self, mut at: Point, has_times: bool, undated: usize, out: &mut String) {
        let font = "font-size=\"11\" fill=\"#4a5560\"";
        for certainty in CERTAINTIES
            .into_iter()
            .filter(|&it| self.periods().iter().any(|period| period.certainty() == it))
        {
            *out += &format!(
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"18\" height=\"11\" {}/>\n",
                at.x,
                at.y + 2.0,
                look(certainty)
            );
            text(&[certainty.to_string()], Point { x: at.x + 24.0, ..at }, font, out);
            at.x += 100.0;
        }
        let zone = has_times.then(|| "Times are in UTC.".to_owned());
        let left_out =
            (undated > 0).then(|| format!("States with no date are not shown: {undated}."));
        text(&[zone.into_iter().chain(left_out).collect::<Vec<_>>().join(" ")], at, font, out);
    }
}

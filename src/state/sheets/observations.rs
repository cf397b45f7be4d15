//! Importing the sheet of observations.

use foldhash::{HashMap, HashSet};
use jiff::tz::TimeZone;

use super::directory::{Directory, ambiguous, unknown};
use super::layout::{Column, folded};
use super::options::ImportOptions;
use super::table::{Row, Table, fault};
use super::writer::Writer;
use crate::bind::Ref;
use crate::diagnostic::{Code, Finding, Result, Span, quote};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::is_blank;
use crate::state::model::Model;
use crate::state::time::spelling::{Fault, Orders, Spelt};
use crate::state::time::{Certainty, Moment, dates};

/// A row, with its dates as they are written or as they are settled.
struct Observation<D> {
    /// A place in [`Items::list`].
    item: usize,
    definition: Ref<StateDefinition>,
    certainty: Certainty,
    /// The start and the end.
    dates: [Option<D>; 2],
    /// The name and the description of the occurrence. Few rows have them.
    text: Option<Box<(Option<String>, Option<String>)>>,
}

enum Item {
    Known(Id),
    New(ProductAsIndividual),
}

/// The items that the sheet names.
struct Items {
    directory: Directory,
    list: Vec<Item>,
    places: HashMap<String, usize>,
    warnings: Vec<(Span, String)>,
}

impl Items {
    fn place(&mut self, model: &Model<'_>, row: &Row<'_>) -> Result<usize, Finding> {
        let name = row.required(Column::Item)?;
        if !self.places.contains_key(&*name) {
            let item = self.find(model, &name, row.span_of(Column::Item))?;
            self.places.insert(name.to_string(), self.list.len());
            self.list.push(item);
        }
        let place = self.places[&*name];
        if let Item::New(ProductAsIndividual { name: name @ None, .. }) = &mut self.list[place] {
            *name = row.optional(Column::ItemName);
        }
        Ok(place)
    }

    fn find(&mut self, model: &Model<'_>, name: &str, span: Span) -> Result<Item, Finding> {
        let mut found = self.directory.exactly(model, name, |id| model.may_be_item(id));
        // A product goes before its versions, and an identifier before a mere name.
        let is_its_name = |&id: &Id| model.item_name(id) == name && model.owners(id).count() == 1;
        if found.iter().any(is_its_name) {
            found.retain(is_its_name);
        }
        match found[..] {
            _ if is_blank(name) => Err(fault(span, format!("'{name}' is no name for an item"))),
            [only] => Ok(Item::Known(only)),
            [] => {
                if !self.directory.roughly(name).is_empty() {
                    let name = quote::text(name);
                    self.warnings.push((span, format!("`{name}` is a new item, though another differs from it only in case or spaces")));
                }
                self.directory.insert(name.into(), Id(0));
                Ok(Item::New(ProductAsIndividual {
                    id: name.into(),
                    name: None,
                    description: None,
                }))
            }
            _ => Err(unknown(span, ambiguous(name, &found))),
        }
    }
}

fn certainty(row: &Row<'_>) -> Result<Certainty, Finding> {
    match &*folded(&row.get(Column::How)) {
        "" | "asserted" | "assertion" | "confirmed" => Ok(Certainty::Asserted),
        "assessed" | "assessment" | "suspected" => Ok(Certainty::Assessed),
        "predicted" | "prediction" => Ok(Certainty::Predicted),
        _ => Err(unknown(
            row.span_of(Column::How),
            "`how` is asserted, assessed or predicted".into(),
        )),
    }
}

fn bad_date(text: String, span: Span, fault: Fault) -> Finding {
    Finding::error(
        Code::BadDate,
        span,
        match fault {
            Fault::NoDate(why) => format!("`{text}` {why}"),
            Fault::TwoWays(one, other) => {
                format!(
                    "`{text}` may be {one} or {other}; say which with --dates day-first, month-first or year-first"
                )
            }
        },
    )
}

fn spelt(row: &Row<'_>, column: Column) -> Result<Option<(Spelt, Span)>, Finding> {
    let text = row.get(column);
    // These are how programs and people write that there is none.
    if ["", "-", "–", "—", "n/a", "na", "nan", "nat", "null", "none"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(&text))
    {
        return Ok(None);
    }
    match Spelt::parse(&text) {
        Ok(spelt) => Ok(Some((spelt, row.span_of(column)))),
        Err(fault) => Err(bad_date(quote::text(&*text), row.span_of(column), fault)),
    }
}

/// Gives each date its order and its zone. One that reads in only one order settles the others.
fn settle(
    rows: Vec<Observation<(Spelt, Span)>>,
    options: &ImportOptions,
    table: &mut Table<'_>,
) -> Vec<Observation<Moment>> {
    let all = || rows.iter().flat_map(|row| row.dates.iter().flatten());
    let orders = options.order.map_or_else(|| Orders::fitting(all().map(|it| &it.0)), Orders::only);
    if let Some((_, span)) = all().find(|it| it.0.lacks_zone() && options.zone.is_none()) {
        let message = "times without an offset are taken for UTC; --zone gives another, such as +01:00 or Europe/Berlin";
        table.warn(span.clone(), message.into());
    }
    let zone = options.zone.clone().unwrap_or(TimeZone::UTC);
    let settle =
        |Observation { item, definition, certainty, dates: written, text }: Observation<(
            Spelt,
            Span,
        )>| {
            let dates = written.each_ref().map(|date| {
                let (spelt, span) = date.as_ref()?;
                let fault = |fault| {
                    table.findings.push(bad_date(table.quote(span.clone()), span.clone(), fault))
                };
                spelt.settle(orders, &zone).map_err(fault).ok()
            });
            if let ([Some(start), Some(end)], Some((_, span))) = (dates, &written[1])
                && end.compare(start).is_lt()
            {
                let message = format!("the end, {end}, is before the start, {start}");
                table.findings.push(Finding::error(Code::BadDate, span.clone(), message));
            }
            Observation { item, definition, certainty, dates, text }
        };
    rows.into_iter().map(settle).collect()
}

/// An item, a kind of state, how sure that is, and a start.
type Begun = (Id, Ref<StateDefinition>, Certainty, Option<Moment>);

/// The periods that the file had before the import.
#[derive(Default)]
struct Known {
    all: HashSet<(Begun, Option<Moment>)>,
    /// Those that have a start and have not ended.
    open: HashMap<Begun, Ref<State>>,
    closed: HashSet<Begun>,
}

impl Known {
    fn new(model: &Model<'_>) -> Known {
        let mut known = Known::default();
        for (period, _) in model.periods() {
            let Some(definition) = period.definition else { continue };
            for item in model.owners(period.assigned_to) {
                let begun = (item, definition, period.certainty, period.start);
                known.all.insert((begun, period.end));
                match period.ended_by {
                    _ if period.start.is_none() => {}
                    None => _ = known.open.insert(begun, period.state),
                    Some(_) => _ = known.closed.insert(begun),
                }
            }
        }
        known
    }
}

impl Model<'_> {
    pub(super) fn import_observations(
        &mut self,
        table: &mut Table<'_>,
        options: &ImportOptions,
    ) -> Result<()> {
        let mut states = Directory::of_states(self);
        let directory = Directory::new(self, self.ids().filter(|&id| self.may_be_item(id)));
        let (list, places, warnings) = Default::default();
        let mut items = Items { directory, list, places, warnings };
        let rows = table.read(|row| {
            let text = (row.optional(Column::Name), row.optional(Column::Description));
            Ok(Observation {
                item: items.place(self, row)?,
                definition: states.state(self, row, Column::State)?,
                certainty: certainty(row)?,
                dates: [spelt(row, Column::Start)?, spelt(row, Column::End)?],
                text: (text != (None, None)).then(|| Box::new(text)),
            })
        });
        items.warnings.into_iter().for_each(|(span, message)| table.warn(span, message));
        let rows = settle(rows, options, table);
        if table.has_errors() {
            return Ok(());
        }

        let mut known = Known::new(self);
        // To keep the index of labels up to date would cost more than to build it again.
        self.forget_indexes();
        let mut ids = Vec::new();
        for item in items.list {
            ids.push(match item {
                Item::Known(id) => id,
                // AP233 and the MIM require a name.
                Item::New(it) => self
                    .add(&ProductAsIndividual { name: it.name.or(Some(it.id.clone())), ..it })?
                    .id(),
            });
        }
        let begun = |row: &Observation<Moment>| {
            (ids[row.item], row.definition, row.certainty, row.dates[0])
        };
        // A state that the sheet still lists as open is not the one that another row closes.
        rows.iter()
            .filter(|row| row.dates[1].is_none())
            .for_each(|row| _ = known.open.remove(&begun(row)));
        let mut writer = Writer::new(self);
        for row in rows {
            let (begun, end) = (begun(&row), row.dates[1]);
            if !known.all.insert((begun, end)) || (end.is_none() && known.closed.contains(&begun)) {
                continue;
            }
            let state = match known.open.remove(&begun) {
                Some(state) => state,
                None => {
                    let text = row.text.map(|text| *text).unwrap_or_default();
                    let state = writer.state(begun.0, row.definition, row.certainty, text)?;
                    writer.date(state, dates::START, row.dates[0])?;
                    state
                }
            };
            writer.date(state, dates::END, end)?;
        }
        Ok(())
    }
}

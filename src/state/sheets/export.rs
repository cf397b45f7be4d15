//! Writing a model as sheets, and naming what they cannot hold.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::directory::with_id;
use super::layout::{ACTUAL, PART_OF, PREDICTED, Sheet, to_cell};
use super::relations::Relation;
use crate::bind::Ref;
use crate::diagnostic::{Code, Diagnostics, Findings, Severity};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::is_blank;
use crate::state::mim::Tally;
use crate::state::model::Model;
use crate::state::time::{Period, Sources, dates};
use crate::write::sheet;

/// What [`Model::export`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// Each sheet as CSV, in UTF-8 with a byte order mark. They are in the order to import them in.
    pub sheets: Vec<(Sheet, Vec<u8>)>,
    /// Warnings of all that the sheets do not hold, by type and count, at their places in the file.
    pub losses: Diagnostics,
}

const NO_PLACE: &str = "the sheets have no place for this";

struct Exporter<'a> {
    model: &'a Model<'a>,
    /// What the sheets call each definition and each item.
    names: HashMap<Id, String>,
    /// For each row of the model, whether the sheets hold its instance.
    held: Vec<bool>,
    losses: Tally,
}

/// The cells of a row, in the order of [`Sheet::columns`].
type Cells = Vec<String>;

fn csv(of: Sheet, rows: &[Cells]) -> Vec<u8> {
    let is_used =
        |&at: &usize| at < of.usual_columns() || rows.iter().any(|row| !row[at].is_empty());
    let used: Vec<usize> = (0..of.columns().len()).filter(is_used).collect();
    let mut out = sheet::START.to_vec();
    sheet::line(used.iter().map(|&at| Cow::Owned(of.columns()[at].heading())), b',', &mut out);
    rows.iter()
        .for_each(|row| sheet::line(used.iter().map(|&at| to_cell(&row[at])), b',', &mut out));
    out
}

/// A text, unless it is only a placeholder.
fn said(text: Option<String>) -> String {
    text.filter(|text| !is_blank(text)).unwrap_or_default()
}

impl Model<'_> {
    /// The model as the three sheets that [`import`](Self::import) takes. No text in them is a
    /// formula to a spreadsheet, and each comes back unchanged.
    pub fn export(&self) -> Export {
        let (names, losses) = Default::default();
        let mut exporter = Exporter {
            model: self,
            names,
            held: vec![false; self.arm.document().rows.len()],
            losses,
        };
        let definitions: Vec<Id> = self.all::<StateDefinition>().map(|it| it.0.id()).collect();
        exporter.name_all(&definitions, |id| self.label(id));
        let (parts, relations) = exporter.relations();
        let sheets = vec![
            (Sheet::States, csv(Sheet::States, &exporter.states(parts))),
            (Sheet::Relations, csv(Sheet::Relations, &relations)),
            (Sheet::Observations, csv(Sheet::Observations, &exporter.observations())),
        ];
        let Exporter { held, mut losses, .. } = exporter;
        let left = self.arm.document().instances().filter(|it| !held[it.row]).map(|it| it.id());
        losses.extend(left.chain(self.unmapped().iter().copied()).map(|id| (id, NO_PLACE)));
        let mut findings = Findings::new(usize::MAX);
        self.report(&losses, Code::ConversionLoss, Severity::Warning, &mut findings);
        Export { sheets, losses: self.source().locate(findings) }
    }
}

impl Exporter<'_> {
    fn hold(&mut self, id: impl Into<Id>) -> bool {
        let row = self.model.arm.document().row_of(id.into());
        row.is_some_and(|row| !std::mem::replace(&mut self.held[row], true))
    }

    fn lose(&mut self, is_lost: bool, id: impl Into<Id>, what: &'static str) {
        self.losses.extend(is_lost.then(|| (id.into(), what)));
    }

    /// Gives each instance a name that none of the others has.
    fn name_all(&mut self, ids: &[Id], label: impl Fn(Id) -> Option<String>) {
        let labels: Vec<Option<String>> = ids.iter().map(|&id| label(id)).collect();
        let mut counts: HashMap<&str, usize> = HashMap::default();
        labels.iter().flatten().for_each(|label| *counts.entry(label).or_default() += 1);
        for (&id, label) in ids.iter().zip(&labels) {
            let own = label.clone().filter(|label| counts[&label[..]] == 1);
            self.lose(
                own.is_none(),
                id,
                "it has no name of its own, so the sheets call it by its id",
            );
            self.names.insert(id, own.unwrap_or_else(|| with_id(label.as_deref(), id)));
            self.hold(id);
        }
    }

    fn name(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        self.names.get(&id).cloned().unwrap_or(id.to_string())
    }

    /// A row for each state, or one for each whole that it is a part of.
    fn states(&self, mut wholes: HashMap<Id, Vec<Id>>) -> Vec<Cells> {
        let mut rows = Vec::new();
        for (id, it) in self.model.all::<StateDefinition>() {
            let description = said(it.description);
            let wholes = wholes
                .remove(&id.id())
                .map(|all| all.into_iter().map(|it| self.name(it)).collect());
            for whole in wholes.unwrap_or(vec![String::new()]) {
                rows.push(vec![self.name(id), description.clone(), whole]);
            }
        }
        rows
    }

    /// The wholes of each part that the sheet of states can give, and the rows of all other relationships.
    fn relations(&mut self) -> (HashMap<Id, Vec<Id>>, Vec<Cells>) {
        let all = Relation::all(self.model);
        let key = |it: &Relation| Relation::key(it.kind, &it.name, it.sides[1][0], it.sides[0][0]);
        let mut counts = HashMap::<_, usize>::default();
        all.iter().for_each(|(_, it)| *counts.entry(key(it)).or_default() += 1);
        let (mut wholes, mut listed) = (HashMap::<Id, Vec<Id>>::default(), HashSet::default());
        let (mut rows, mut groups) = (Vec::new(), 0);
        for (id, it) in &all {
            let is_again = !self.hold(*id);
            self.lose(is_again, *id, "each of its kinds becomes a relationship of its own");
            let [to, from, set_2] = &it.sides;
            let is_part_of = self.model.is::<CompositionOfStateDefinition>(*id)
                && it.name == PART_OF
                && !is_again;
            if is_part_of && it.description.is_none() && to.len() == 1 && listed.insert(to[0]) {
                from.iter().for_each(|part| wholes.entry(part.id()).or_default().push(to[0].id()));
                continue;
            }
            // Without a group, an import would join these rows to others, or split them.
            let is_split =
                is_blank(&it.name) && (to.len() > 1 || (from.len() > 1 && !it.kind.is_gate));
            let is_grouped =
                is_part_of || is_split || counts[&key(it)] > 1 || (to.len() > 1 && from.len() > 1);
            groups += usize::from(is_grouped);
            let group = if is_grouped { groups.to_string() } else { String::new() };
            let needs_sets =
                it.kind.is_complement() && (from.len() + set_2.len() > 2 || from == set_2);
            // Each state stands in some row. A row for each pair would make too many.
            let pairs = (from.iter().map(|&from| (from, to[0], "1")))
                .chain(set_2.iter().map(|&from| (from, to[0], "2")))
                .chain(to[1..].iter().map(|&to| (from[0], to, "1")));
            for (number, (from, to, set)) in pairs.enumerate() {
                let set = if needs_sets { set } else { "" }.into();
                let description = said(it.description.clone().filter(|_| number == 0));
                let (kind, name) = (it.kind.word.into(), it.name.clone());
                rows.push(vec![
                    kind,
                    name,
                    self.name(from),
                    self.name(to),
                    set,
                    group.clone(),
                    description,
                ]);
            }
        }
        (wholes, rows)
    }

    fn observations(&mut self) -> Vec<Cells> {
        let model = self.model;
        let mut periods = model.periods();
        periods.retain(|it| it.0.definition.is_some());
        let mut seen = HashSet::default();
        let items: Vec<Id> =
            periods.iter().map(|it| it.0.item).filter(|&it| seen.insert(it)).collect();
        self.name_all(&items, |id| {
            Some(model.item_name(id)).filter(|name| *name != id.to_string())
        });
        let mut item_names: HashMap<Id, String> =
            items.iter().map(|&id| (id, self.item(id))).collect();

        let (mut rows, mut seen) = (Vec::new(), HashSet::default());
        for (it, sources) in &periods {
            self.hold_sources(it, sources);
            let is_repeat = !seen.insert((it.item, it.definition, it.certainty, it.start, it.end));
            self.lose(
                is_repeat,
                it.state,
                "its row is the same as another, so an import makes them one",
            );
            let [start, end] = [it.start, it.end]
                .map(|moment| moment.map(|it| it.to_string()).unwrap_or_default());
            let (name, description) =
                model.get(it.state).map(|it| (it.name, it.description)).unwrap_or_default();
            rows.push(vec![
                self.name(it.item),
                it.definition.map(|it| self.name(it)).unwrap_or_default(),
                start,
                end,
                it.certainty.to_string(),
                item_names.remove(&it.item).unwrap_or_default(),
                said(Some(name)),
                said(description),
            ]);
        }
        rows
    }

    /// The name of an item, if that is not just what the sheets call it.
    fn item(&mut self, id: Id) -> String {
        let is_individual = self.model.is::<ProductAsIndividual>(id);
        self.lose(
            !is_individual,
            id,
            "an import into a new file makes this item a Product_as_individual",
        );
        let Some(Product { name, description, .. }) = self.model.get(Ref::new(id)) else {
            return String::new();
        };
        self.lose(
            !said(description).is_empty(),
            id,
            "the sheets have no place for its description",
        );
        said(name.filter(|name| *name != self.name(id)))
    }

    /// Notes what a row holds of the instances that it comes from.
    fn hold_sources(&mut self, period: &Period, sources: &Sources) {
        let model = self.model;
        let is_again = !self.hold(period.state);
        self.lose(
            is_again,
            period.state,
            "it has a row for each of its items and kinds, and each becomes a state",
        );
        self.lose(
            period.ended_by.is_some() && period.end.is_none(),
            period.state,
            "it has ended, but at no known date, so its row is open",
        );
        self.hold(sources.assignment);
        self.lose(
            period.assigned_to != period.item,
            sources.assignment,
            "the row names the product in place of its version or view",
        );
        if let Some(role) =
            model.get(sources.assignment).map(|it| it.role).filter(|&role| self.hold(role))
        {
            let says_more = model.says_more(role.id(), &[ACTUAL, PREDICTED]);
            self.lose(says_more, role, NO_PLACE);
        }
        if let Some(ascription) = period.ascription.filter(|&it| self.hold(it)) {
            let says_more = model.says_more(ascription, &["state assertion", "state assessment"]);
            self.lose(
                says_more,
                ascription,
                "the sheets have no place for its name and description",
            );
        }
        for (assignment, usual) in sources.dates.into_iter().zip([dates::START, dates::END]) {
            let Some(id) = assignment.filter(|&id| self.hold(id)) else { continue };
            let Some(it) = model.get(Ref::<DateOrDateTimeAssignment>::new(id)) else { continue };
            self.lose(it.role != usual, id, "its role becomes 'start' or 'end'");
            // The date, and the day, time and zone that it is made of.
            let mut parts = vec![it.assigned_date.id()];
            while let Some(part) = parts.pop() {
                if self.hold(part) {
                    parts.extend(
                        model.arm.document().get(part).into_iter().flat_map(|it| it.references()),
                    );
                }
            }
        }
    }
}

impl Model<'_> {
    /// Whether an instance has a description, or a name that is none of the `usual` ones.
    fn says_more(&self, id: Id, usual: &[&str]) -> bool {
        self.text(id, "name").is_some_and(|name| !usual.contains(&&name[..]))
            || self.text(id, "description").is_some()
    }
}

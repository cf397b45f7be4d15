//! Importing the sheet of relationships between states.

use foldhash::{HashMap, HashSet};

use super::directory::{Directory, unknown};
use super::layout::{Column, KINDS, Kind};
use super::table::{Row, Table, fault};
use crate::bind::{Ref, Set};
use crate::diagnostic::{Finding, Result, Span, quote};
use crate::document::Record;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::is_blank;
use crate::state::model::Model;

type Definition = Ref<StateDefinition>;

/// A relationship of the file or of the sheet.
#[derive(Clone)]
pub(super) struct Relation {
    pub(super) kind: &'static Kind,
    pub(super) name: String,
    pub(super) description: Option<String>,
    /// `to`, `from`, and for a complement the second set of `from`.
    pub(super) sides: [Set<Definition>; 3],
}

impl Relation {
    /// Each kind that a relationship of the file is of.
    pub(super) fn all(model: &Model<'_>) -> Vec<(Id, Relation)> {
        let mut all = Vec::new();
        for (id, it) in model.all::<StateDefinitionRelationship>() {
            for kind in model.arm.entity_types(id).iter().filter_map(|it| Kind::of(it)) {
                let complement = model.get(id.cast::<StateComplementDefinition>());
                let set_2 = complement.filter(|_| kind.is_complement()).map(|it| it.set_2);
                let sides = [it.relating.clone(), it.related.clone(), set_2.unwrap_or_default()];
                let (name, description) = (it.name.clone(), it.description.clone());
                all.push((id.id(), Relation { kind, name, description, sides }));
            }
        }
        all
    }

    /// What the rows of one relationship have in common, unless a group sets them apart.
    pub(super) fn key(kind: &Kind, name: &str, from: Definition, to: Definition) -> Key {
        let (from, to) = (Some(from).filter(|_| !kind.is_gate), Some(to));
        match is_blank(name) {
            true => (kind.word, String::new(), from, to),
            false => (kind.word, name.into(), None, None),
        }
    }

    fn includes(&self, other: &Relation) -> bool {
        self.sides
            .iter()
            .zip(&other.sides)
            .all(|(own, other)| other.iter().all(|it| own.contains(it)))
    }

    fn record(&self) -> Record {
        let record = Record::new((self.kind.entity)().name())
            .param(&self.name)
            .param(self.description.clone());
        let sides = self.sides.iter().filter(|side| !side.is_empty());
        record.params(sides.map(|side| side.iter().map(|it| it.id()).collect::<Vec<_>>()))
    }
}

pub(super) type Key = (&'static str, String, Option<Definition>, Option<Definition>);

/// The rows that make one relationship.
struct Rows {
    kind: &'static Kind,
    name: String,
    description: Option<String>,
    is_grouped: bool,
    first: Span,
    /// `from`, `to`, and the set of a complement that `from` is in.
    pairs: Vec<(Definition, Definition, Option<usize>)>,
}

impl Rows {
    fn relation(&self) -> Result<Relation, Finding> {
        let mut sides: [Vec<Definition>; 3] = Default::default();
        // Two states need no column to say which set each is in.
        let is_pair = self.pairs.iter().map(|it| it.0).collect::<Set<_>>().len() == 2
            && self.pairs.iter().all(|it| it.2.is_none());
        for &(from, to, set) in &self.pairs {
            let set = match set {
                _ if !self.kind.is_complement() => 1,
                None if is_pair => 1 + usize::from(from != self.pairs[0].0),
                set => set.ok_or_else(|| self.needs_sets())?,
            };
            sides[0].push(to);
            sides[set].push(from);
        }
        let (name, description) = (self.name.clone(), self.description.clone());
        Ok(Relation { kind: self.kind, name, description, sides: sides.map(Set::from) })
    }

    fn needs_sets(&self) -> Finding {
        let message =
            "a complement needs two rows, or a column `set` with 1 or 2 in each of its rows";
        fault(self.first.clone(), message.into())
    }
}

/// The relationships that the file had before the import.
struct Known {
    list: Vec<(Id, Relation)>,
    /// By kind and name, and by each state on any side, or by none.
    places: HashMap<(&'static str, String, Option<Definition>), Vec<usize>>,
}

fn name_of(relation: &Relation) -> String {
    if is_blank(&relation.name) { String::new() } else { relation.name.clone() }
}

impl Known {
    fn new(model: &Model<'_>) -> Known {
        let (list, mut places) = (Relation::all(model), HashMap::<_, Vec<usize>>::default());
        for (place, (_, it)) in list.iter().enumerate() {
            let states: Set<Definition> = it.sides.iter().flatten().copied().collect();
            for state in states.into_iter().map(Some).chain([None]) {
                places.entry((it.kind.word, name_of(it), state)).or_default().push(place);
            }
        }
        Known { list, places }
    }

    fn with(&self, new: &Relation, state: Option<Definition>) -> &[usize] {
        self.places.get(&(new.kind.word, name_of(new), state)).map_or(&[], Vec::as_slice)
    }

    /// The place of the relationship that the rows are of, if the file has it.
    fn find(&self, new: &Relation, is_grouped: bool) -> Option<usize> {
        let lists = new.sides.iter().flatten().take(2).map(|&state| self.with(new, Some(state)));
        let shortest = lists.min_by_key(|places| places.len()).unwrap_or_default();
        let whole = shortest.iter().copied().find(|&at| self.list[at].1.includes(new));
        let is_named = !is_blank(&new.name);
        whole.or_else(|| match self.with(new, None) {
            _ if is_grouped || !(is_named || new.kind.is_gate) => None,
            &[only] if is_named => Some(only),
            _ => self
                .with(new, Some(new.sides[0][0]))
                .iter()
                .copied()
                .find(|&at| self.list[at].1.sides[0] == new.sides[0]),
        })
    }
}

impl Model<'_> {
    pub(super) fn import_relations(&mut self, table: &mut Table<'_>) -> Result<()> {
        let groups = self.read_relations(table);
        if table.has_errors() {
            return Ok(());
        }
        let (mut known, mut added, mut changed) = (Known::new(self), Vec::new(), Vec::new());
        for rows in &groups {
            let planned = rows.relation().and_then(|new| match known.find(&new, rows.is_grouped) {
                None if new.kind.is_complement() && new.sides.iter().any(|it| it.is_empty()) => {
                    Err(rows.needs_sets())
                }
                None => {
                    warn_of_more_pairs(rows, &new, None, table);
                    added.push(((new.kind.entity)(), new.record()));
                    Ok(())
                }
                Some(place) => {
                    let (id, old) = &mut known.list[place];
                    if !old.includes(&new)
                        || (new.description.is_some() && new.description != old.description)
                    {
                        self.check_changeable(*id, &rows.first)?;
                        extend(old, new, rows, table);
                        changed.push(place);
                    }
                    Ok(())
                }
            });
            planned.unwrap_or_else(|finding| table.findings.push(finding));
        }
        if table.has_errors() {
            return Ok(());
        }
        self.add_records(added).map_err(|(_, error)| error)?;
        changed.into_iter().try_for_each(|place| self.update_relation(&known.list[place]))
    }

    /// The rows of each relationship, in the order of their first rows.
    fn read_relations(&self, table: &mut Table<'_>) -> Vec<Rows> {
        let (mut directory, mut groups) = (Directory::of_states(self), Vec::new());
        let mut places = HashMap::default();
        table.read(|row| {
            let (kind, name, group) =
                (kind(row)?, row.get(Column::Name), row.optional(Column::Group));
            let from = directory.state(self, row, Column::From)?;
            let to = directory.state(self, row, Column::To)?;
            let set = match &*row.get(Column::Set) {
                "" => None,
                "1" => Some(1),
                "2" => Some(2),
                _ => {
                    return Err(fault(
                        row.span_of(Column::Set),
                        "the set of a complement is 1 or 2".into(),
                    ));
                }
            };
            let is_grouped = group.is_some();
            let key = match is_grouped {
                true => (kind.word, name.to_string(), None, None),
                false => Relation::key(kind, &name, from, to),
            };
            let place = *places.entry((key, group)).or_insert_with(|| {
                let (name, first) = (name.into_owned(), row.span.clone());
                groups.push(Rows {
                    kind,
                    name,
                    description: None,
                    is_grouped,
                    first,
                    pairs: Vec::new(),
                });
                groups.len() - 1
            });
            let rows = &mut groups[place];
            rows.pairs.push((from, to, set));
            match row.optional(Column::Description) {
                Some(text) if *rows.description.get_or_insert_with(|| text.clone()) != text => {
                    let message =
                        "an earlier row gives this relationship another description".into();
                    Err(fault(row.span_of(Column::Description), message))
                }
                _ => Ok(()),
            }
        });
        groups
    }

    fn update_relation(&mut self, (id, relation): &(Id, Relation)) -> Result<()> {
        let Relation { name, description, sides: [relating, related, set_2], .. } =
            relation.clone();
        if relation.kind.is_complement() {
            let (universe, set_1) = (relating, related);
            let complement =
                StateComplementDefinition { name, description, universe, set_1, set_2 };
            return self.update(Ref::new(*id), &complement);
        }
        self.update(
            Ref::new(*id),
            &StateDefinitionRelationship { name, description, relating, related },
        )
    }
}

fn kind(row: &Row<'_>) -> Result<&'static Kind, Finding> {
    let word = row.required(Column::Kind)?;
    Kind::named(&word).ok_or_else(|| {
        let kinds = KINDS.iter().map(|kind| kind.word).collect::<Vec<_>>().join(", ");
        unknown(
            row.span_of(Column::Kind),
            format!("`{}` is no kind of relationship; there are {kinds}", quote::text(&*word)),
        )
    })
}

/// Adds what the sheet says to a relationship of the file.
fn extend(old: &mut Relation, new: Relation, rows: &Rows, table: &mut Table<'_>) {
    let had = old.clone();
    for (side, more) in old.sides.iter_mut().zip(new.sides) {
        *side = side.iter().copied().chain(more).collect();
    }
    if new.description.is_some() && new.description != old.description {
        if !old.description.as_deref().is_none_or(is_blank) {
            table.warn(rows.first.clone(), "this replaces the relationship's description".into());
        }
        old.description = new.description;
    }
    warn_of_more_pairs(rows, old, Some(&had), table);
}

/// A relationship leads from each of its first states to each of its second, which may be more
/// than its rows and the relationship that it `had` been say.
fn warn_of_more_pairs(
    rows: &Rows,
    whole: &Relation,
    had: Option<&Relation>,
    table: &mut Table<'_>,
) {
    let size = |it: &Relation| it.sides[0].len() * it.sides[1].len();
    let is_new = |&(from, to): &(_, _)| {
        had.is_none_or(|it| !it.sides[1].contains(&from) || !it.sides[0].contains(&to))
    };
    let given: HashSet<_> = rows.pairs.iter().map(|it| (it.0, it.1)).filter(is_new).collect();
    if !rows.is_grouped
        && !rows.kind.is_complement()
        && given.len() + had.map_or(0, size) < size(whole)
    {
        table.warn(rows.first.clone(), format!(
            "the rows called `{}` make one relationship, from each of {} states to each of {}; to keep them apart, give them other names, or numbers in a column `group`",
            quote::text(&rows.name), whole.sides[1].len(), whole.sides[0].len()
        ));
    }
}

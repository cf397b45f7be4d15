//! Finding the columns that some instances have, and those that a user names.

use foldhash::HashMap;

use super::super::words::{Glob, find_field};
use crate::diagnostic::{Error, Result, nearest, quote};
use crate::document::lists::in_pieces;
use crate::document::{Document, Instance, Value};
use crate::domain::Properties;
use crate::express::{Field, Vocabulary};
use crate::id::Id;

/// The two columns that every table has.
pub(super) const ID: usize = 0;
pub(super) const TYPE: usize = 1;
const FIXED: [&str; 2] = ["id", "type"];

pub(super) struct Column {
    pub(super) name: String,
    pub(super) is_property: bool,
}

/// Records that have the same parts, each with the same number of parameters.
struct Shape<'a> {
    sample: Instance<'a>,
    /// For each parameter, the columns that it stands in.
    columns: Vec<Vec<usize>>,
}

/// Every column that has been found, shown or not, and where the values are.
pub(super) struct Contents<'a> {
    pub(super) document: &'a Document,
    pub(super) columns: Vec<Column>,
    /// Each row's number in the document, and its shape.
    pub(super) rows: Vec<(u32, u32)>,
    shapes: Vec<Shape<'a>>,
    /// The columns and values of each property set.
    sets: Vec<Vec<(usize, Value<'a>)>>,
    /// The sets of each row. It is empty until properties are asked for.
    row_sets: Vec<Vec<u32>>,
}

impl<'a> Contents<'a> {
    pub(super) fn instance(&self, index: usize) -> Instance<'a> {
        self.document.at(self.rows[index].0 as usize).expect("the rows are live")
    }

    /// Calls `found` with each column and value of a row. A later one overrides an earlier one.
    pub(super) fn each_value(&self, index: usize, mut found: impl FnMut(usize, Value<'a>)) {
        let params = self.instance(index).parts().flat_map(|part| part.params());
        for (columns, value) in self.shapes[self.rows[index].1 as usize].columns.iter().zip(params)
        {
            columns.iter().for_each(|&column| found(column, value));
        }
        for &set in self.row_sets.get(index).into_iter().flatten() {
            self.sets[set as usize].iter().for_each(|&(column, value)| found(column, value));
        }
    }
}

/// Some property sets as one thread has read them, before their names have columns.
#[derive(Default)]
struct ReadSets<'a> {
    /// The names of all values, one after another.
    names: String,
    /// Each value, after the length of its name.
    values: Vec<(usize, Value<'a>)>,
    /// How many values each set has.
    counts: Vec<usize>,
}

impl<'a> ReadSets<'a> {
    fn read(&mut self, properties: &Properties<'a>, sets: &[Instance<'a>]) {
        self.names.clear();
        self.values.clear();
        self.counts.clear();
        for &set in sets {
            let known = self.values.len();
            properties.each_value(set, &mut |name, value| {
                self.names.push_str(name);
                self.values.push((name.len(), value));
            });
            self.counts.push(self.values.len() - known);
        }
    }
}

pub(super) struct Builder<'a, 'v> {
    contents: Contents<'a>,
    vocabulary: &'v Vocabulary,
    numbers: HashMap<String, usize>,
    /// The columns of attributes end here.
    attributes_end: usize,
}

impl<'a, 'v> Builder<'a, 'v> {
    pub(super) fn new(
        document: &'a Document,
        vocabulary: &'v Vocabulary,
        ids: impl IntoIterator<Item = Id>,
    ) -> Result<Self> {
        let (columns, rows, shapes, sets, row_sets) = Default::default();
        let contents = Contents { document, columns, rows, shapes, sets, row_sets };
        let mut builder =
            Builder { contents, vocabulary, numbers: HashMap::default(), attributes_end: 0 };
        FIXED.iter().for_each(|name| _ = builder.column(name, false));

        let (mut known, mut key) = (HashMap::<Vec<_>, u32>::default(), Vec::new());
        for id in ids {
            let instance = document.existing(id)?;
            key.clear();
            let is_complex = instance.is_complex();
            key.extend(instance.parts().map(|part| (part.name(), part.params().len(), is_complex)));
            let shape = known.get(&key).copied().unwrap_or_else(|| {
                let shape = builder.add_shape(instance);
                known.insert(key.clone(), shape);
                shape
            });
            builder.contents.rows.push((instance.row as u32, shape));
        }
        builder.attributes_end = builder.contents.columns.len();
        Ok(builder)
    }

    pub(super) fn finish(self) -> Contents<'a> {
        self.contents
    }

    /// The number of the column with this name, which is added if it is new.
    fn column(&mut self, name: &str, is_property: bool) -> usize {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.contents.columns.len());
            self.contents.columns.push(Column { name: name.to_owned(), is_property });
            self.contents.columns.len() - 1
        })
    }

    fn add_shape(&mut self, sample: Instance<'a>) -> u32 {
        let mut taken = foldhash::HashSet::from_iter(FIXED);
        let label = |field: Field<'v, 'a>| match field.slot {
            Some(slot) if taken.insert(&slot.name) => slot.name.to_string(),
            Some(slot) => format!("{}.{}", slot.owner, slot.name),
            None => field.position(),
        };
        let labels: Vec<String> = self.vocabulary.fields(sample).map(label).collect();
        let columns = labels.iter().map(|label| vec![self.column(label, false)]).collect();
        self.contents.shapes.push(Shape { sample, columns });
        self.contents.shapes.len() as u32 - 1
    }

    /// `id`, `type` and the attributes, in the order in which they were met.
    pub(super) fn attribute_columns(&self) -> std::ops::Range<usize> {
        0..self.attributes_end
    }

    /// The properties, in the order of their names.
    pub(super) fn property_columns(&mut self) -> Vec<usize> {
        if self.contents.row_sets.is_empty() {
            self.read_properties();
        }
        let all = &self.contents.columns;
        let mut columns: Vec<usize> = (0..all.len()).filter(|&at| all[at].is_property).collect();
        columns.sort_unstable_by_key(|&at| &all[at].name);
        columns
    }

    fn read_properties(&mut self) {
        let properties = Properties::new(self.contents.document);
        let (mut numbers, mut sets) = (HashMap::<usize, u32>::default(), Vec::new());
        for index in 0..self.contents.rows.len() {
            let own = properties.sets_of(self.contents.instance(index)).map(|set| {
                *numbers.entry(set.row).or_insert_with(|| {
                    sets.push(set);
                    sets.len() as u32 - 1
                })
            });
            self.contents.row_sets.push(own.collect());
        }
        in_pieces(
            sets.len(),
            |span, piece: &mut ReadSets<'a>| piece.read(&properties, &sets[span]),
            |piece| {
                let (mut values, mut names) = (piece.values.iter(), &*piece.names);
                for &count in &piece.counts {
                    let set = values.by_ref().take(count).map(|&(len, value)| {
                        let name;
                        (name, names) = names.split_at(len);
                        (self.column(name, true), value)
                    });
                    let set = set.collect();
                    self.contents.sets.push(set);
                }
            },
        );
    }

    /// The column for an attribute by any of its names, if any row has that attribute.
    fn attribute(&mut self, name: &str) -> Option<usize> {
        let mut column = None;
        for shape in 0..self.contents.shapes.len() {
            let Shape { sample, columns } = &self.contents.shapes[shape];
            let Some((index, field)) = find_field(self.vocabulary, *sample, name) else { continue };
            let usual = columns[index][0];
            // A position or a longer name has a column of its own, since it picks other values.
            let is_usual = self.contents.columns[usual].name.eq_ignore_ascii_case(name)
                || field.name().is_some_and(|own| own.eq_ignore_ascii_case(name));
            let column = *column
                .get_or_insert_with(|| if is_usual { usual } else { self.column(name, false) });
            self.contents.shapes[shape].columns[index].push(column);
        }
        column
    }

    /// The property with this full name, or else those that have this name in any set.
    fn properties(&mut self, name: &str) -> Vec<usize> {
        let mut columns = self.property_columns();
        let full_name = |at: usize| &*self.contents.columns[at].name;
        let in_any_case = || columns.iter().find(|&&at| full_name(at).eq_ignore_ascii_case(name));
        if let Some(&column) = self.numbers.get(name).or_else(in_any_case) {
            return vec![column];
        }
        columns.retain(|&at| {
            let mut endings = full_name(at).match_indices('.');
            endings.any(|(dot, _)| full_name(at)[dot + 1..].eq_ignore_ascii_case(name))
        });
        columns
    }

    /// The columns that a name or a pattern stands for: at least one.
    pub(super) fn columns_called(&mut self, name: &str) -> Result<Vec<usize>> {
        if let Some(column) = fixed(name).or_else(|| self.attribute(name)) {
            return Ok(vec![column]);
        }
        let properties = self.properties(name);
        if !properties.is_empty() {
            return Ok(properties);
        }
        let (pattern, mut columns) = (Glob::new(name), Vec::from_iter(self.attribute_columns()));
        columns.extend(self.property_columns());
        columns.retain(|&at| pattern.matches(&self.contents.columns[at].name));
        if columns.is_empty() { Ok(vec![self.missing(name)?]) } else { Ok(columns) }
    }

    /// The column that a condition is about. Here `id` is a product's own attribute.
    pub(super) fn column_to_test(&mut self, name: &str) -> Result<usize> {
        if let Some(column) = self.attribute(name).or_else(|| fixed(name)) {
            return Ok(column);
        }
        match self.properties(name)[..] {
            [] => self.missing(name),
            [column] => Ok(column),
            [first, second, ..] => {
                let [first, second] =
                    [first, second].map(|at| quote::text(&self.contents.columns[at].name));
                Err(Error::usage(format!(
                    "several sets have a property `{}`; name one, such as {first} or {second}",
                    quote::text(name)
                )))
            }
        }
    }

    /// An error for a name that no row has, unless there is no row to have it.
    fn missing(&mut self, name: &str) -> Result<usize> {
        let Some(first) = self.contents.shapes.first() else { return Ok(self.column(name, false)) };
        let is_unnamed = self.vocabulary.fields(first.sample).any(|field| field.name().is_none());
        let hint = match is_unnamed && self.contents.shapes.len() == 1 {
            true => "; the names of their attributes are not known, so give a position".to_owned(),
            false => nearest(name, self.contents.columns.iter().map(|column| &column.name)),
        };
        let name = quote::text(name);
        Err(Error::usage(format!(
            "no selected instance has an attribute or property `{name}`{hint}"
        )))
    }
}

fn fixed(name: &str) -> Option<usize> {
    FIXED.iter().position(|fixed| fixed.eq_ignore_ascii_case(name))
}

//! A table with a row for each instance, and a column for each attribute and IFC property.
//!
//! It holds no cells. Rows of one *shape* have their parameters in the same columns, and a property
//! set is read once however many rows share it.

mod build;
pub(super) mod cells;
mod write;

use std::fmt;

use crate::diagnostic::Result;
use crate::document::{Document, Instance, Value};
use crate::express::Vocabulary;
use crate::id::Id;
use build::{Builder, Contents, ID, TYPE};

/// Which columns a [`Table`] gets.
///
/// ```
/// use part21::{Document, Id, graph::TableOptions};
///
/// let document = Document::open("fixtures/models/walls.ifc")?;
/// let options = TableOptions::new().columns(["Name", "Pset_WallCommon.FireRating"]);
/// let mut csv = Vec::new();
/// options.table(&document, [Id(4), Id(5)])?.write_csv(&mut csv)?;
/// assert!(csv.ends_with(b"North,30\r\nSouth,30\r\n"));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    columns: Vec<String>,
    properties: bool,
    vocabulary: Option<Vocabulary>,
}

impl TableOptions {
    /// The defaults: the columns are `id`, `type` and each attribute that any row has.
    pub fn new() -> TableOptions {
        TableOptions::default()
    }

    /// Has only these columns, in this order. Each is `id`, `type`, an attribute's name or its
    /// position from 1, a property as `SET.PROPERTY`, or a pattern with `*` and `?`. A property's
    /// name alone stands for that property in every set.
    #[must_use]
    pub fn columns(self, names: impl IntoIterator<Item = impl Into<String>>) -> TableOptions {
        TableOptions { columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether to add a column for each IFC property and quantity. An object has those of its
    /// type, and its own override them.
    #[must_use]
    pub fn properties(self, properties: bool) -> TableOptions {
        TableOptions { properties, ..self }
    }

    /// Takes the names of attributes from this vocabulary, not from [that of the
    /// document](Vocabulary::of).
    #[must_use]
    pub fn vocabulary(self, vocabulary: Vocabulary) -> TableOptions {
        TableOptions { vocabulary: Some(vocabulary), ..self }
    }

    /// The table of these instances. It is an error to name a column that none of them has.
    pub fn table<'a>(
        &self,
        document: &'a Document,
        ids: impl IntoIterator<Item = Id>,
    ) -> Result<Table<'a>> {
        let vocabulary = self.vocabulary.clone().unwrap_or_else(|| Vocabulary::of(document));
        let mut builder = Builder::new(document, &vocabulary, ids)?;
        let mut shown = Vec::new();
        if self.columns.is_empty() {
            shown.extend(builder.attribute_columns());
        }
        for name in &self.columns {
            shown.extend(builder.columns_called(name)?);
        }
        let asked = shown.len();
        if self.properties {
            shown.extend(builder.property_columns());
        }
        let asked = if self.columns.is_empty() { &[] } else { &shown[..asked] };
        Ok(Table::new(builder.finish(), &shown, asked))
    }
}

/// Instances as rows. It is made by [`TableOptions::table`].
pub struct Table<'a> {
    contents: Contents<'a>,
    /// The columns of `contents` that are shown, in order, and the place of each among those.
    shown: Vec<usize>,
    places: Vec<Option<usize>>,
    /// How many of the first were asked for by name. Every row has those, if only as `$`.
    asked: usize,
}

/// One instance in a [`Table`].
#[derive(Clone, Copy)]
pub struct Row<'t, 'a> {
    table: &'t Table<'a>,
    index: usize,
}

impl<'a> Table<'a> {
    fn new(contents: Contents<'a>, columns: &[usize], asked: &[usize]) -> Table<'a> {
        let (mut shown, mut places) = (Vec::new(), vec![None; contents.columns.len()]);
        for &column in columns {
            places[column].get_or_insert_with(|| {
                shown.push(column);
                shown.len() - 1
            });
        }
        let asked = asked.iter().filter_map(|&column| Some(places[column]? + 1)).max().unwrap_or(0);
        Table { contents, shown, places, asked }
    }

    /// A table of the values that conditions test, and the place of the column for each name.
    pub(super) fn for_conditions<'n>(
        document: &'a Document,
        vocabulary: &Vocabulary,
        ids: Vec<Id>,
        names: impl Iterator<Item = &'n str>,
    ) -> Result<(Table<'a>, Vec<usize>)> {
        let mut builder = Builder::new(document, vocabulary, ids)?;
        let columns = names.map(|name| builder.column_to_test(name)).collect::<Result<Vec<_>>>()?;
        let table = Table::new(builder.finish(), &columns, &columns);
        let places = columns.iter().filter_map(|&column| table.places[column]).collect();
        Ok((table, places))
    }

    /// The names of the columns. An attribute that would share its name with another column of its
    /// row has that of its entity in front, as `product.id` does.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = &str> {
        self.shown.iter().map(|&column| &*self.contents.columns[column].name)
    }

    /// The rows, in the order in which their ids were given.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_, 'a>> {
        (0..self.contents.rows.len()).map(|index| Row { table: self, index })
    }
}

impl<'a> Row<'_, 'a> {
    /// The instance.
    pub fn instance(self) -> Instance<'a> {
        self.table.contents.instance(self.index)
    }

    /// The values that it has, each after the index of its column, in ascending order. The column
    /// `id` holds a [`Value::Ref`], and `type` a [`Value::Enum`].
    pub fn values(self) -> Vec<(usize, Value<'a>)> {
        let (Table { contents, places, asked, .. }, instance) = (self.table, self.instance());
        let mut values: Vec<_> = (0..*asked).map(|place| (place, Value::Unset)).collect();
        let mut add = |column: usize, value| values.extend(places[column].map(|at| (at, value)));
        add(ID, Value::Ref(instance.id()));
        add(TYPE, Value::Enum(instance.type_name()));
        contents.each_value(self.index, &mut add);
        // Of several for one column, the last counts.
        values.reverse();
        values.sort_by_key(|&(place, _)| place);
        values.dedup_by_key(|&mut (place, _)| place);
        values
    }

    /// A value for every column, with `$` for one that it does not have.
    pub(super) fn all_values(self) -> Vec<Value<'a>> {
        let mut all = vec![Value::Unset; self.table.shown.len()];
        self.values().into_iter().for_each(|(place, value)| all[place] = value);
        all
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rows()).finish()
    }
}

impl fmt::Debug for Row<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |place: usize| &self.table.contents.columns[self.table.shown[place]].name;
        f.debug_map().entries(self.values().into_iter().map(|(at, it)| (name(at), it))).finish()
    }
}

//! Picking instances by id, type, GlobalId, name and value.

use std::fmt;
use std::str::FromStr;

use super::condition::Condition;
use super::table::Table;
use super::words::Glob;
use crate::diagnostic::{Error, Result, nearest, quote};
use crate::document::table::Type;
use crate::document::{Document, Instance};
use crate::domain::objects;
use crate::express::Vocabulary;
use crate::id::Id;
use crate::syntax;

/// A way to pick instances. It parses from `#12`, `12`, a type name or a GlobalId.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Selector {
    /// The instance with this id.
    Id(Id),
    /// The instances that [have this type](Instance::has_type).
    Type(String),
    /// The IFC instance with this GlobalId.
    GlobalId(String),
    /// The IFC objects whose name, and the products whose name or part number, matches this
    /// pattern with `*` and `?`.
    Name(String),
}

impl FromStr for Selector {
    type Err = Error;

    fn from_str(text: &str) -> Result<Selector> {
        let name = text.to_ascii_uppercase();
        if name.split('+').all(|part| syntax::is_name(part.strip_prefix('!').unwrap_or(part))) {
            return Ok(Selector::Type(name));
        }
        if objects::is_global_id(text) {
            return Ok(Selector::GlobalId(text.to_owned()));
        }
        text.parse().map(Selector::Id).map_err(|_| {
            Error::usage(format!(
                "`{}` is neither an id, such as '#12' or 12, nor a type name, nor a GlobalId of 22 \
                 characters",
                quote::text(text)
            ))
        })
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Selector::Id(id) => id.fmt(f),
            Selector::Type(text) | Selector::GlobalId(text) | Selector::Name(text) => text.fmt(f),
        }
    }
}

/// The ids that the selectors pick, each once: in the selectors' order, then in file order.
///
/// A selector that picks nothing is an error. A [`Query`] can also take subtypes, and test values.
pub fn select(document: &Document, selectors: &[Selector]) -> Result<Vec<Id>> {
    Query::new(selectors.iter().cloned()).select(document)
}

/// Selectors, and conditions that narrow what they pick.
///
/// ```
/// use part21::{Document, Id, graph::Query};
///
/// let document = Document::open("fixtures/models/walls.ifc")?;
/// let walls = Query::new(["IfcWall".parse()?]).subtypes(true);
/// assert_eq!(walls.select(&document)?, [Id(4), Id(5)]);
/// assert_eq!(walls.filter("Name~S*".parse()?).select(&document)?, [Id(5)]);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Query {
    selectors: Vec<Selector>,
    conditions: Vec<Condition>,
    subtypes: bool,
    vocabulary: Option<Vocabulary>,
}

impl Query {
    /// A query for what any of the selectors picks. With none, the conditions pick from all
    /// instances.
    pub fn new(selectors: impl IntoIterator<Item = Selector>) -> Query {
        Query { selectors: selectors.into_iter().collect(), ..Query::default() }
    }

    /// Whether a type also picks the instances of its subtypes.
    #[must_use]
    pub fn subtypes(self, subtypes: bool) -> Query {
        Query { subtypes, ..self }
    }

    /// Keeps only the instances that pass this condition, and all others that were given.
    #[must_use]
    pub fn filter(mut self, condition: Condition) -> Query {
        self.conditions.push(condition);
        self
    }

    /// Takes names and subtypes from this vocabulary, not from [that of the
    /// document](Vocabulary::of).
    #[must_use]
    pub fn vocabulary(self, vocabulary: Vocabulary) -> Query {
        Query { vocabulary: Some(vocabulary), ..self }
    }

    /// The ids that it picks, each once: in the selectors' order, then in file order.
    ///
    /// It is an error if a selector picks nothing, or if nothing that they pick has the attribute
    /// of a condition. That no instance passes the conditions is not.
    pub fn select(&self, document: &Document) -> Result<Vec<Id>> {
        let (mut ids, mut seen) = (Vec::new(), vec![false; document.rows.len()]);
        for selector in &self.selectors {
            let mut rows = self.rows(document, selector)?;
            rows.retain(|&row| !std::mem::replace(&mut seen[row as usize], true));
            ids.extend(rows.iter().map(|&row| Id(document.rows[row as usize].id)));
        }
        if self.conditions.is_empty() {
            return Ok(ids);
        }
        if self.selectors.is_empty() {
            ids.extend(document.instances().map(Instance::id));
        }
        let vocabulary = self.vocabulary.clone().unwrap_or_else(|| Vocabulary::of(document));
        let names = self.conditions.iter().map(|condition| &*condition.attribute);
        let (table, columns) = Table::for_conditions(document, &vocabulary, ids, names)?;
        let passing = table.rows().filter(|row| {
            let values = row.all_values();
            self.conditions.iter().zip(&columns).all(|(test, &at)| test.holds(values[at]))
        });
        Ok(passing.map(|row| row.instance().id()).collect())
    }

    /// The type names, with their counts, of the instances that only [`subtypes`](Self::subtypes)
    /// would add to what the selectors pick.
    pub fn subtypes_left_out<'a>(&self, document: &'a Document) -> Vec<(&'a str, u64)> {
        let types = self.selectors.iter().filter_map(|selector| match selector {
            Selector::Type(name) if !self.subtypes => Some(name),
            _ => None,
        });
        if types.clone().next().is_none() {
            return Vec::new();
        }
        let vocabulary = self.subtypes_in(document);
        let is_left_out = |kind: &Type| {
            types.clone().any(|name| vocabulary.type_is_a(kind, name))
                && !types.clone().any(|name| kind.has(name))
        };
        let mut counts = vec![0; document.types.list.len()];
        for &row in document.rows_of(is_left_out).iter() {
            counts[document.type_number(row as usize)] += 1;
        }
        document.types.tally(counts.into_iter())
    }

    fn subtypes_in(&self, document: &Document) -> Vocabulary {
        self.vocabulary.clone().unwrap_or_else(|| objects::subtypes_of(document))
    }

    /// The rows that one selector picks: at least one.
    fn rows(&self, document: &Document, selector: &Selector) -> Result<Vec<u32>> {
        let vocabulary = || self.subtypes_in(document);
        let with_global_id = |is_it: &dyn Fn(&str) -> bool| -> Vec<u32> {
            let all = objects::identified(document, &vocabulary()).into_iter();
            let found = all.filter(|it| objects::global_id(*it).is_some_and(|id| is_it(&id)));
            found.map(|it| it.row as u32).collect()
        };
        let mut rows = match selector {
            Selector::Id(id) => vec![document.existing(*id)?.row as u32],
            Selector::Type(name) if self.subtypes => {
                let vocabulary = vocabulary();
                document.rows_of(|kind| vocabulary.type_is_a(kind, name)).into_owned()
            }
            Selector::Type(name) => document.rows_of(|kind| kind.has(name)).into_owned(),
            Selector::GlobalId(wanted) => with_global_id(&|id| id == wanted),
            Selector::Name(pattern) => {
                let pattern = Glob::new(pattern);
                let all = objects::objects(document, &vocabulary()).into_iter();
                let named = all.filter(|&it| {
                    let names = [objects::name_of(it), objects::part_number(it)];
                    names.iter().flatten().any(|name| pattern.matches(name))
                });
                named.map(|it| it.row as u32).collect()
            }
        };
        // Some words can be read in two ways. Exporters do start a GlobalId with a letter.
        match selector {
            Selector::Type(word) if rows.is_empty() && objects::is_global_id(word) => {
                rows = with_global_id(&|id| id.eq_ignore_ascii_case(word));
                // Its case is lost, so only a lone match is sure.
                rows.truncate(usize::from(rows.len() == 1));
            }
            Selector::GlobalId(word) if rows.is_empty() && !objects::has_ifc(document) => {
                rows.extend(word.parse().ok().and_then(|id| Some(document.row_of(id)? as u32)));
            }
            _ => {}
        }
        if rows.is_empty() { Err(nothing(document, &vocabulary(), selector)) } else { Ok(rows) }
    }
}

/// The error for a selector that picks nothing.
fn nothing(document: &Document, vocabulary: &Vocabulary, selector: &Selector) -> Error {
    let word = selector.to_string();
    let shown = quote::text(&word);
    Error::usage(match selector {
        Selector::Type(_) if vocabulary.entity(&word).is_none() => {
            let present = document.type_counts().into_iter().flat_map(|(name, _)| name.split('+'));
            let names = present.map(|name| vocabulary.spelling(name).unwrap_or(name));
            format!("there is no instance of type {shown}{}", nearest(&word, names))
        }
        Selector::Type(_) => format!("there is no instance of type {shown}"),
        Selector::Name(_) => {
            let names = objects::objects(document, vocabulary).into_iter();
            let near = nearest(&word, names.filter_map(objects::name_of));
            format!("no product or IFC object is named `{shown}`{near}")
        }
        _ => format!("no instance has the GlobalId {shown}"),
    })
}

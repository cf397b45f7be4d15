//! The states or the items of a model, by the names that a sheet may call them.

use foldhash::HashMap;

use super::layout::Column;
use super::table::Row;
use crate::bind::Ref;
use crate::diagnostic::{Code, Finding, Span, nearest, quote};
use crate::id::Id;
use crate::state::arm::StateDefinition;
use crate::state::model::Model;

/// How many unknown names get a suggestion, since each takes a search of all names.
const SUGGESTIONS: usize = 20;

#[derive(Default)]
pub(super) struct Directory {
    exact: HashMap<String, Vec<Id>>,
    /// By their names in lower case and with single spaces.
    alike: HashMap<String, Vec<Id>>,
    suggestions: HashMap<String, String>,
}

fn alike(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// What an export calls an instance whose label is that of another too, or that has none.
pub(super) fn with_id(label: Option<&str>, id: Id) -> String {
    label.map_or(id.to_string(), |label| format!("{label} ({id})"))
}

/// The instance of a name that is `#12` or `Label (#12)`.
fn by_id(model: &Model<'_>, name: &str) -> Option<Id> {
    let id = Id(name.rsplit_once('#')?.1.trim_end_matches(')').parse().ok()?);
    let is_it = |label: Option<String>| name == with_id(label.as_deref(), id);
    (is_it(None) || is_it(model.label(id)) || is_it(Some(model.item_name(id)))).then_some(id)
}

impl Directory {
    pub(super) fn of_states(model: &Model<'_>) -> Directory {
        Directory::new(model, model.all::<StateDefinition>().map(|it| it.0.id()))
    }

    pub(super) fn new(model: &Model<'_>, ids: impl Iterator<Item = Id>) -> Directory {
        let mut directory = Directory::default();
        ids.for_each(|id| model.names(id).for_each(|name| directory.insert(name, id)));
        directory
    }

    pub(super) fn insert(&mut self, name: String, id: Id) {
        for ids in
            [self.alike.entry(alike(&name)).or_default(), self.exact.entry(name).or_default()]
        {
            if ids.last() != Some(&id) {
                ids.push(id);
            }
        }
    }

    /// The instances of just this name. One that is given by its id must pass `fits`.
    pub(super) fn exactly(
        &self,
        model: &Model<'_>,
        name: &str,
        fits: impl Fn(Id) -> bool,
    ) -> Vec<Id> {
        let by_id = || by_id(model, name).filter(|&id| fits(id)).into_iter().collect();
        self.exact.get(name).cloned().unwrap_or_else(by_id)
    }

    /// Those whose names differ from this in no more than case and spaces.
    pub(super) fn roughly(&self, name: &str) -> &[Id] {
        self.alike.get(&alike(name)).map_or(&[], Vec::as_slice)
    }

    /// The one definition that a cell names.
    pub(super) fn state(
        &mut self,
        model: &Model<'_>,
        row: &Row<'_>,
        column: Column,
    ) -> Result<Ref<StateDefinition>, Finding> {
        self.state_called(model, &row.required(column)?)
            .map_err(|message| unknown(row.span_of(column), message))
    }

    pub(super) fn state_called(
        &mut self,
        model: &Model<'_>,
        name: &str,
    ) -> Result<Ref<StateDefinition>, String> {
        let exact = self.exactly(model, name, |id| model.is::<StateDefinition>(id));
        match if exact.is_empty() { self.roughly(name) } else { &exact } {
            &[only] => Ok(Ref::new(only)),
            [] => Err(format!("no state is called `{}`{}", quote::text(name), self.suggest(name))),
            several => Err(ambiguous(name, several)),
        }
    }

    fn suggest(&mut self, name: &str) -> &str {
        if self.exact.is_empty() {
            return "; there are no states yet, so give their sheet too, or a file that has them";
        }
        if self.suggestions.len() < SUGGESTIONS && !self.suggestions.contains_key(name) {
            self.suggestions.insert(name.into(), nearest(name, self.exact.keys()));
        }
        self.suggestions.get(name).map_or("", String::as_str)
    }
}

pub(super) fn unknown(span: Span, message: String) -> Finding {
    Finding::error(Code::UnknownName, span, message)
}

pub(super) fn ambiguous(name: &str, ids: &[Id]) -> String {
    let (name, first, second) = (quote::text(name), ids[0], ids[1]);
    format!("`{name}` fits {} instances, such as {first} and {second}; give an id", ids.len())
}

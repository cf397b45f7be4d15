//! A table as columns that each hold one sort of plain value, as a data frame needs them.

use std::borrow::Cow;

use super::super::plain;
use super::write::only_member;
use super::{Row, Table};
use crate::document::Value;

/// A plain value. A reference is the number of its id. This is for the Python package, and may change.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Cell<'a> {
    Empty,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(Cow<'a, str>),
    List(Vec<Cell<'a>>),
}

/// What can hold every value of a column.
#[derive(Clone, PartialEq)]
enum Sort {
    Empty,
    Bool,
    Reference,
    /// With whether an `f64` holds it too.
    Integer(bool),
    Real,
    Text,
    List(Box<Sort>),
}

impl Sort {
    /// This recurses on brackets, which the reader bounds.
    fn of(value: Value<'_>) -> Sort {
        match value.untyped() {
            Value::Unset | Value::Derived => Sort::Empty,
            Value::Enum("T" | "F") => Sort::Bool,
            Value::Ref(id) if i64::try_from(id.0).is_ok() => Sort::Reference,
            whole if whole.as_i64().is_some() => Sort::Integer(whole.as_f64().is_some()),
            real if real.as_f64().is_some() => Sort::Real,
            Value::List(list) => Sort::List(Box::new(Sort::of_all(list))),
            _ => Sort::Text,
        }
    }

    fn of_all<'a>(values: impl IntoIterator<Item = Value<'a>>) -> Sort {
        values.into_iter().map(Sort::of).fold(Sort::Empty, Sort::join)
    }

    fn join(self, other: Sort) -> Sort {
        match (self, other) {
            (Sort::Empty, sort) | (sort, Sort::Empty) => sort,
            (Sort::Integer(a), Sort::Integer(b)) => Sort::Integer(a && b),
            (Sort::Integer(true), Sort::Real) | (Sort::Real, Sort::Integer(true)) => Sort::Real,
            (Sort::List(a), Sort::List(b)) => Sort::List(Box::new(a.join(*b))),
            (a, b) if a == b => a,
            _ => Sort::Text,
        }
    }

    fn cell<'a>(&self, value: Value<'a>) -> Cell<'a> {
        let cell = match (self, value.untyped()) {
            (_, Value::Unset | Value::Derived) => None,
            (Sort::Bool, value) => value.as_bool().map(Cell::Bool),
            (Sort::Reference, Value::Ref(id)) => Some(Cell::Integer(id.0.cast_signed())),
            (Sort::Integer(_), value) => value.as_i64().map(Cell::Integer),
            (Sort::Real, value) => value.as_f64().map(Cell::Real),
            (Sort::List(inner), Value::List(list)) => {
                Some(Cell::List(list.iter().map(|member| inner.cell(member)).collect()))
            }
            (_, value) => Some(Cell::Text(plain::text(value))),
        };
        cell.unwrap_or(Cell::Empty)
    }
}

impl<'a> Table<'a> {
    /// The cells of each column. One that mixes sorts of value becomes text, and so does a property
    /// with several values.
    #[doc(hidden)]
    pub fn cells(&self) -> Vec<Vec<Cell<'a>>> {
        let mut columns = vec![Vec::with_capacity(self.rows().len()); self.shown.len()];
        for values in self.rows().map(Row::all_values) {
            columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        }
        let cells = |(mut values, &column): (Vec<Value<'a>>, &usize)| {
            let is_property = self.contents.columns[column].is_property;
            if is_property {
                values.iter_mut().for_each(|value| *value = only_member(*value));
            }
            let sort = match Sort::of_all(values.iter().copied()) {
                Sort::List(_) if is_property => Sort::Text,
                sort => sort,
            };
            values.into_iter().map(|value| sort.cell(value)).collect()
        };
        columns.into_iter().zip(&self.shown).map(cells).collect()
    }
}

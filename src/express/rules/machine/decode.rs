//! From a parameter as it is written to its value, by its declared type.

use std::rc::Rc;

use super::state::Machine;
use crate::document::{List, Value as Written};
use crate::express::model::{Body, Bound, Collection, DataType, DataTypeId, Named, TypeId};
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::value::{Aggregate, Logical, Tag, Value};

impl Machine<'_> {
    /// Decodes a parameter of `row`. It recurses as deep as brackets nest.
    pub(super) fn decode(
        &mut self,
        row: u32,
        written: Written<'_>,
        data_type: DataTypeId,
    ) -> Outcome<Value> {
        match self.model.data_types[data_type] {
            DataType::Named(Named::Type(defined)) => self.decode_defined(row, written, defined),
            ref plain => self.decode_plain(row, written, plain),
        }
    }

    fn decode_defined(&mut self, row: u32, written: Written<'_>, of: TypeId) -> Outcome<Value> {
        let model = self.model;
        let mut value = match *model.body(of) {
            Body::DataType(inner) => self.decode_plain(row, written, &model.data_types[inner])?,
            Body::Enumeration(_) => self.decode_plain(row, written, &DataType::Generic)?,
            Body::Select(_) => return self.decode_plain(row, written, &DataType::Generic),
        };
        value.label(Tag::of(of));
        Ok(value)
    }

    fn decode_plain(&mut self, row: u32, written: Written<'_>, of: &DataType) -> Outcome<Value> {
        let (document, faulty) = (self.context.document, Stop::Faulty(row));
        Ok(match written {
            Written::Unset => Value::Unset,
            Written::Derived => return Err(faulty),
            Written::Integer(_) | Written::Real(_) => {
                // A number beyond 64 bits is rounded, since it is only to be compared.
                let nearest = || written.to_string().parse().unwrap_or(f64::NAN);
                match written.as_i64().filter(|_| !matches!(of, DataType::Real)) {
                    Some(integer) => Value::integer(integer),
                    None => Value::real(
                        written.as_f64().unwrap_or_else(nearest).clamp(f64::MIN, f64::MAX),
                    ),
                }
            }
            Written::String(text) => Value::Text(self.intern(&text.decode()), Tag::NONE),
            Written::Binary(digits) => Value::Bits(self.intern(&bits(digits)), Tag::NONE),
            Written::Enum(item) => match (of, item) {
                (DataType::Boolean | DataType::Logical, "T") => Value::logical(true),
                (DataType::Boolean | DataType::Logical, "F") => Value::logical(false),
                (DataType::Boolean | DataType::Logical, _) => Value::logical(Logical::Unknown),
                _ => Value::Item(self.intern(item), Tag::NONE),
            },
            Written::Ref(id) => match document.row_of(id) {
                Some(target) => Value::Stored(target as u32),
                None if document.external.contains(&id.0) => return Err(Stop::Outside(row)),
                None => return Err(faulty),
            },
            Written::Typed(typed) => match self.model.find(typed.name()) {
                Some(Named::Type(defined)) => self.decode_defined(row, typed.value(), defined)?,
                _ => return Err(faulty),
            },
            Written::List(list) => self.decode_list(row, list, of)?,
            _ => return Err(Stop::Outside(row)),
        })
    }

    fn decode_list(&mut self, row: u32, list: List<'_>, of: &DataType) -> Outcome<Value> {
        let declared = if let DataType::Aggregate(declared) = of { Some(declared) } else { None };
        let mut members = Vec::new();
        for member in list {
            members.push(match declared {
                Some(declared) => self.decode(row, member, declared.member)?,
                None => self.decode_plain(row, member, &DataType::Generic)?,
            });
        }
        self.memory.weight += members.len();
        let kind = declared.map_or(Collection::List, |declared| declared.collection);
        let mut aggregate = Aggregate::new(kind, members);
        if let Some((low, high)) = declared.and_then(|declared| declared.bounds.as_ref()) {
            if kind == Collection::Array || self.program.reads_bounds {
                aggregate.bounds.0 = self.bound(row, low)?.unwrap_or(aggregate.bounds.0);
            }
            if kind != Collection::Array && self.program.reads_bounds {
                aggregate.bounds.1 = self.bound(row, high)?;
            }
        }
        Ok(Value::Aggregate(Rc::new(aggregate), Tag::NONE))
    }

    /// The value of a bound or width in an attribute of `row`.
    pub(in crate::express::rules) fn bound(
        &mut self,
        row: u32,
        bound: &Bound,
    ) -> Outcome<Option<i64>> {
        match bound {
            Bound::Fixed(fixed) => Ok(Some(*fixed)),
            Bound::Open => Ok(None),
            Bound::Computed(_, expr) => {
                Ok(self.call_now(self.program.bounds[expr], Value::Stored(row))?.whole())
            }
        }
    }
}

/// The bits of a binary, whose first digit says how many of them are padding.
fn bits(digits: &str) -> String {
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(16));
    let unused = digits.next().unwrap_or(0) as usize;
    let all =
        digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| if digit & bit == 0 { '0' } else { '1' }));
    all.skip(unused).collect()
}

//! Values in words, for reports.

use super::state::Machine;
use crate::diagnostic::quote;
use crate::express::rules::value::{Logical, Value};

/// How many members of an aggregate are listed, and how many levels of them.
const MEMBERS: usize = 5;
const LEVELS: usize = 2;

impl Machine<'_> {
    pub(in crate::express::rules) fn describe(&self, value: &Value) -> String {
        self.describe_at(value, 0)
    }

    /// How many characters a string has, or bits a binary.
    pub(in crate::express::rules) fn width_of(&self, value: &Value) -> Option<usize> {
        let (Value::Text(text, _) | Value::Bits(text, _)) = *value else { return None };
        Some(self.text(text).chars().count())
    }

    fn describe_at(&self, value: &Value, level: usize) -> String {
        match *value {
            Value::Unset | Value::Stranger(..) => "?".to_owned(),
            Value::Logical(Logical::True, _) => "TRUE".to_owned(),
            Value::Logical(Logical::False, _) => "FALSE".to_owned(),
            Value::Logical(Logical::Unknown, _) => "UNKNOWN".to_owned(),
            Value::Integer(integer, _) => integer.to_string(),
            Value::Real(real, _) => format!("{real:?}"),
            Value::Text(text, _) => format!("'{}'", quote::text(&*self.text(text))),
            Value::Bits(bits, _) => format!("%{}", quote::text(&*self.text(bits))),
            Value::Item(item, _) => format!(".{}.", quote::text(&*self.text(item))),
            Value::Stored(row) => match self.context.document.at(row as usize) {
                Some(it) if level == 0 => format!("{} ({})", it.id(), quote::text(it.type_name())),
                found => found.map(|it| it.id().to_string()).unwrap_or_default(),
            },
            Value::Built(ref built) => {
                let parts = self.classes.all[built.class].parts.iter().copied();
                let leaf = parts.max_by_key(|&part| self.model.entities[part].lineage.len());
                let name = leaf.map_or("", |leaf| &self.model.entities[leaf].name);
                format!("{}({})", quote::text(name), self.list(&built.values, level))
            }
            Value::Aggregate(ref all, _) => format!("[{}]", self.list(all.members(), level)),
        }
    }

    fn list(&self, members: &[Value], level: usize) -> String {
        if level >= LEVELS {
            return "...".to_owned();
        }
        // To name one or two more takes no more room than to count them.
        let count = if members.len() <= MEMBERS + 2 { members.len() } else { MEMBERS };
        let listed: Vec<_> =
            members[..count].iter().map(|it| self.describe_at(it, level + 1)).collect();
        match members.len() - count {
            0 => listed.join(", "),
            more => format!("{} and {more} more", listed.join(", ")),
        }
    }
}

//! Saying why a clause is false: its text, and the values that it met.

use crate::diagnostic::quote;
use crate::express::rules::machine::Machine;
use crate::express::rules::program::Clause;
use crate::express::rules::value::Value;
use crate::express::syntax::Sources;
use crate::express::syntax::algorithm::{Expr, ExprId, Qualifier};

/// How many characters of a rule, and how many values, a message has at most.
const LONGEST_TEXT: usize = 1000;
const MOST_VALUES: usize = 8;
/// How many levels of an expression its short form has.
const LEVELS: usize = 8;

pub(super) fn explanation(
    sources: &Sources,
    machine: &Machine<'_>,
    clause: &Clause,
    shown: &[(u32, Value)],
) -> String {
    let line = sources.on_one_line(clause.text);
    let mut text: String = line.chars().take(LONGEST_TEXT).map(quote::visible).collect();
    if line.chars().nth(LONGEST_TEXT).is_some() {
        text += "...";
    }
    let mut values: Vec<String> = Vec::new();
    for (expr, value) in shown.iter().filter(|it| it.0 as ExprId != clause.test) {
        let name = quote::text(short(sources, *expr as ExprId, LEVELS));
        let said = format!("{name} is {}", machine.describe(value));
        values.extend((values.len() < MOST_VALUES && !values.contains(&said)).then_some(said));
    }
    if values.is_empty() { text } else { format!("{text}; here {}", values.join(", ")) }
}

/// The first instance in the last set that a global rule has looked at, such as what a query found.
pub(super) fn first_offender(sources: &Sources, shown: &[(u32, Value)]) -> Option<u32> {
    shown.iter().rev().find_map(|(expr, value)| {
        match (&sources.tree.exprs[*expr as ExprId], value) {
            (Expr::Query { .. } | Expr::Name(_), Value::Aggregate(found, _)) => {
                found.members().first()?.row()
            }
            _ => None,
        }
    })
}

/// Enough of an expression to find it in the rule's text.
fn short(sources: &Sources, id: ExprId, levels: usize) -> String {
    let inner = |id: ExprId| short(sources, id, levels - 1);
    match sources.tree.exprs[id] {
        Expr::Name(name) | Expr::Literal(_, name) => sources.spelling(name).to_owned(),
        Expr::Itself => "SELF".to_owned(),
        _ if levels == 0 => "...".to_owned(),
        Expr::Qualified(of, Qualifier::Attribute(name)) => {
            format!("{}.{}", inner(of), sources.spelling(name))
        }
        Expr::Qualified(of, Qualifier::Group(_)) => inner(of),
        Expr::Qualified(of, Qualifier::Index(index, None)) => {
            format!("{}[{}]", inner(of), inner(index))
        }
        Expr::Call(name, ref arguments) => match arguments[..] {
            [first, _, ..] => format!("{}({}, ...)", sources.spelling(name), inner(first)),
            [only] => format!("{}({})", sources.spelling(name), inner(only)),
            [] => sources.spelling(name).to_owned(),
        },
        Expr::Query { variable, .. } => format!("QUERY({} <* ...)", sources.spelling(variable)),
        _ => "...".to_owned(),
    }
}

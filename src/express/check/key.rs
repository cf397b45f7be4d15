//! Bytes that are equal just if two values are, for sets and UNIQUE rules.

use super::nodes::{ANY, Node, NodeId, Test};
use crate::Value;

/// Writes the key of a value that is of the type `node`.
///
/// It is the canonical spelling, but `1` is `1.`, zero has no sign, and sets and bags are sorted.
/// References are equal if they lead to one instance.
pub(super) fn write(nodes: &[Node], node: NodeId, value: Value<'_>, out: &mut Vec<u8>) {
    let start = out.len();
    match (value, &nodes[node].test) {
        (Value::List(list), test) => {
            let (node, ordered) = match test {
                Test::Aggregate(members) => (members.node, members.ordered),
                _ => (ANY, true),
            };
            let write_member = |member, out: &mut Vec<u8>| {
                write(nodes, node, member, out);
                out.push(b',');
            };
            out.push(b'(');
            if ordered {
                list.iter().for_each(|member| write_member(member, out));
            } else {
                let mut keys = vec![Vec::new(); list.len()];
                list.iter().zip(&mut keys).for_each(|(member, key)| write_member(member, key));
                keys.sort_unstable();
                out.extend(keys.into_iter().flatten());
            }
            out.push(b')');
        }
        (Value::Typed(typed), test) => {
            let inner = match test {
                Test::Choice(choice) => choice.typed.get(typed.name().as_bytes()),
                _ => None,
            };
            out.extend_from_slice(typed.name().as_bytes());
            out.push(b' ');
            write(nodes, inner.copied().unwrap_or(ANY), typed.value(), out);
        }
        (Value::Integer(_), _) => {
            value.spell(out);
            out.push(b'.');
        }
        _ => value.spell(out),
    }
    if out[start..] == *b"-0." {
        out.remove(start);
    }
}

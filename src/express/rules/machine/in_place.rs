//! The commonest cases of the commonest instructions, done on the stack itself.
//!
//! Moving operands off the stack and a result back takes longer than these operations do. Each gives
//! what the general code would.

use super::state::Machine;
use crate::express::rules::program::{Builtin, Op};
use crate::express::rules::value::Value;
use crate::express::syntax::token::Token;

impl Machine<'_> {
    /// Carries out an instruction, if its operands are of the usual kinds.
    #[inline(always)]
    pub(super) fn operate_in_place(&mut self, op: Op) -> bool {
        let class_of = |row: u32| {
            let class = self.classes.of_type.get(self.rows[row as usize].type_id() as usize);
            class.copied().flatten().map(|class| &self.classes.all[class])
        };
        match (op, &mut self.stack[..]) {
            (Op::Binary(operator), [.., left, right]) => {
                let truth = match (operator, &*left, &*right) {
                    (Token::And, ..) => left.truth().min(right.truth()),
                    (Token::Or, ..) => left.truth().max(right.truth()),
                    (_, Value::Integer(left, _), Value::Integer(right, _)) => {
                        let Some(holds) = compares(operator) else { return false };
                        holds[(left.cmp(right) as i8 + 1) as usize].into()
                    }
                    _ => return false,
                };
                *left = Value::logical(truth);
                self.stack.pop();
            }
            (Op::Index, [.., whole, Value::Integer(index, _)]) => {
                let Value::Aggregate(all, _) = whole else { return false };
                let member = all.offset(*index).and_then(|offset| all.members().get(offset));
                let Some(&Value::Stored(row)) = member else { return false };
                *whole = Value::Stored(row);
                self.stack.pop();
            }
            (Op::Unary(Token::Not), [.., top]) => *top = Value::logical(!top.truth()),
            (Op::Builtin(Builtin::Exists), [.., top]) => *top = Value::logical(!top.is_unset()),
            (Op::Builtin(Builtin::Sizeof), [.., top]) => {
                let Value::Aggregate(all, _) = top else { return false };
                *top = Value::integer(all.len() as i64);
            }
            (Op::IsOfType(name), [.., top]) => {
                let Some(class) = top.row().and_then(class_of) else { return false };
                *top = Value::logical(class.types.symbols.contains(name));
            }
            // An entity's number is also the symbol of its name.
            (Op::Group(entity), [.., Value::Stored(row)]) => {
                return class_of(*row).is_some_and(|class| class.types.symbols.contains(entity));
            }
            _ => return false,
        }
        true
    }
}

/// For a comparison, whether it holds of a left operand that is less, equal and greater.
#[inline(always)]
fn compares(operator: Token) -> Option<[bool; 3]> {
    Some(match operator {
        Token::Less => [true, false, false],
        Token::LessOrEqual => [true, true, false],
        Token::Equal => [false, true, false],
        Token::NotEqual => [true, false, true],
        Token::GreaterOrEqual => [false, true, true],
        Token::Greater => [false, false, true],
        _ => return None,
    })
}

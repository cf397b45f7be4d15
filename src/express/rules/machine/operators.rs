//! The operators of EXPRESS.

use std::cmp::Ordering;

use super::equality::Equality;
use super::state::Machine;
use super::strings;
use crate::express::rules::stop::{Mistake, Outcome};
use crate::express::rules::value::{Logical, Tag, Value};
use crate::express::syntax::token::Token;

impl Machine<'_> {
    pub(super) fn unary(&mut self, operator: Token, operand: Value) -> Outcome<Value> {
        match operator {
            Token::Not => Ok(Value::logical(!operand.truth())),
            _ => self.binary(operator, Value::integer(0), operand),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn binary(&mut self, operator: Token, left: Value, right: Value) -> Outcome<Value> {
        if matches!(left, Value::Stranger(..)) || matches!(right, Value::Stranger(..)) {
            return self.match_stranger(operator, &left, &right);
        }
        let truth = match operator {
            Token::And => left.truth().min(right.truth()),
            Token::Or => left.truth().max(right.truth()),
            Token::Xor => left.truth().max(right.truth()).min(!left.truth().min(right.truth())),
            Token::Equal => self.equal(&left, &right, Equality::Value)?,
            Token::NotEqual => !self.equal(&left, &right, Equality::Value)?,
            Token::Same => self.equal(&left, &right, Equality::Instance)?,
            Token::NotSame => !self.equal(&left, &right, Equality::Instance)?,
            Token::Less | Token::LessOrEqual => self.is_below(&left, operator, &right)?,
            Token::Greater => self.is_below(&right, Token::Less, &left)?,
            Token::GreaterOrEqual => self.is_below(&right, Token::LessOrEqual, &left)?,
            Token::In => match &right {
                Value::Aggregate(all, _) => self.contains(all, &left)?,
                _ => Logical::Unknown,
            },
            Token::Like => self.like(&left, &right)?,
            _ => return self.arithmetic(operator, left, right),
        };
        Ok(Value::logical(truth))
    }

    fn like(&mut self, text: &Value, pattern: &Value) -> Outcome<Logical> {
        let (&Value::Text(text, _), &Value::Text(pattern, _)) = (text, pattern) else {
            return Ok(Logical::Unknown);
        };
        let (text, pattern) = (self.text(text), self.text(pattern));
        self.spend((text.len() + 1).saturating_mul(pattern.len() + 1))?;
        Ok(strings::is_like(&text, &pattern).into())
    }

    /// `low < high` or `low <= high`. Values that have no order between them give UNKNOWN.
    #[inline]
    fn is_below(&mut self, low: &Value, operator: Token, high: &Value) -> Outcome<Logical> {
        let order = match (low, high) {
            (Value::Integer(low, _), Value::Integer(high, _)) => Some(low.cmp(high)),
            (Value::Logical(low, _), Value::Logical(high, _)) => Some(low.cmp(high)),
            (&Value::Text(low, _), &Value::Text(high, _))
            | (&Value::Bits(low, _), &Value::Bits(high, _)) => {
                Some(self.read_text(low)?.cmp(&self.read_text(high)?))
            }
            (Value::Item(..), Value::Item(..)) => self.order_items(low, high)?,
            (Value::Aggregate(part, _), Value::Aggregate(whole, _)) if operator != Token::Less => {
                return self.is_subset(part, whole);
            }
            _ => low.number().zip(high.number()).and_then(|(low, high)| low.partial_cmp(&high)),
        };
        let holds = if operator == Token::Less { Ordering::is_lt } else { Ordering::is_le };
        Ok(order.map_or(Logical::Unknown, |order| holds(order).into()))
    }

    /// By their places in an enumeration that has both.
    fn order_items(&mut self, low: &Value, high: &Value) -> Outcome<Option<Ordering>> {
        let (&Value::Item(low, first), &Value::Item(high, second)) = (low, high) else {
            return Ok(None);
        };
        for defined in [first, second].into_iter().filter_map(Tag::defined_type) {
            let items = self.model.enumeration_items(defined);
            self.spend(8 * items.len())?;
            let names = [low, high].map(|item| self.text(item));
            let places =
                names.map(|name| items.iter().position(|it| it.eq_ignore_ascii_case(&name)));
            if let [Some(low), Some(high)] = places {
                return Ok(Some(low.cmp(&high)));
            }
        }
        Ok(None)
    }

    /// `{low < item < high}`
    pub(super) fn interval(
        &mut self,
        all: [Value; 3],
        below: Token,
        above: Token,
    ) -> Outcome<Value> {
        let [low, item, high] = &all;
        if all.iter().any(Value::is_unset) {
            return Ok(Value::logical(Logical::Unknown));
        }
        Ok(Value::logical(self.is_below(low, below, item)?.min(self.is_below(item, above, high)?)))
    }

    fn arithmetic(&mut self, operator: Token, left: Value, right: Value) -> Outcome<Value> {
        match (operator, &left, &right) {
            (_, Value::Unset, _) | (_, _, Value::Unset) => Ok(Value::Unset),
            (Token::Bars, ..) => self.join_parts(left, right),
            (Token::Plus, Value::Aggregate(..), _) | (Token::Plus, _, Value::Aggregate(..)) => {
                self.union(left, right)
            }
            (Token::Minus, Value::Aggregate(left, _), _) => self.difference(left, &right),
            (Token::Star, Value::Aggregate(left, _), Value::Aggregate(right, _)) => {
                self.intersection(left, right)
            }
            (Token::Plus, &Value::Text(first, _), &Value::Text(second, _))
            | (Token::Plus, &Value::Bits(first, _), &Value::Bits(second, _)) => {
                let joined = [self.text(first), self.text(second)].concat();
                self.same_kind(&left, &joined)
            }
            _ => calculate(operator, &left, &right).ok_or(Mistake::Operand.into()),
        }
    }

    /// A new string or binary, whichever `model` is.
    pub(super) fn same_kind(&mut self, model: &Value, text: &str) -> Outcome<Value> {
        let make = if let Value::Bits(..) = model { Value::Bits } else { Value::Text };
        Ok(make(self.new_text(text)?, Tag::NONE))
    }

    /// `value[index]`
    #[inline]
    pub(super) fn index(&mut self, value: &Value, index: &Value) -> Outcome<Value> {
        let Value::Aggregate(all, _) = value else { return self.slice(value, index, index) };
        let member = index.whole().and_then(|index| all.members().get(all.offset(index)?));
        Ok(member.cloned().unwrap_or_default())
    }

    /// `value[from:to]`
    pub(super) fn slice(&mut self, value: &Value, from: &Value, to: &Value) -> Outcome<Value> {
        let [from, to] = [from, to].map(|index| usize::try_from(index.whole()?).ok());
        let (&Value::Text(text, _) | &Value::Bits(text, _), Some(from @ 1..), Some(to)) =
            (value, from, to)
        else {
            return Ok(Value::Unset);
        };
        let text = self.read_text(text)?;
        if from > to || to > text.chars().count() {
            return Ok(Value::Unset);
        }
        self.same_kind(value, &text.chars().take(to).skip(from - 1).collect::<String>())
    }
}

/// Arithmetic on two numbers. An integer that would overflow becomes a real.
fn calculate(operator: Token, left: &Value, right: &Value) -> Option<Value> {
    let (a, b) = (left.number()?, right.number()?);
    let integers = match (left, right, operator) {
        (&Value::Integer(a, _), &Value::Integer(b, _), _) => Some((a, b)),
        (.., Token::Div | Token::Mod) => Some((a as i64, b as i64)),
        _ => None,
    };
    let exact = integers.and_then(|(a, b)| match operator {
        Token::Plus => a.checked_add(b),
        Token::Minus => a.checked_sub(b),
        Token::Star => a.checked_mul(b),
        Token::Power => a.checked_pow(b.try_into().ok()?),
        Token::Div | Token::Mod => {
            let (quotient, rest) = (a.checked_div(b)?, a.checked_rem(b)?);
            // The rest has the divisor's sign.
            let is_off = rest != 0 && (rest < 0) != (b < 0);
            let floored = if is_off { (quotient - 1, rest + b) } else { (quotient, rest) };
            Some(if operator == Token::Div { floored.0 } else { floored.1 })
        }
        _ => None,
    });
    Some(exact.map(Value::integer).unwrap_or_else(|| match operator {
        Token::Plus => Value::real(a + b),
        Token::Minus => Value::real(a - b),
        Token::Star => Value::real(a * b),
        Token::Slash => Value::real(a / b),
        Token::Power => Value::real(a.powf(b)),
        _ => Value::Unset,
    }))
}

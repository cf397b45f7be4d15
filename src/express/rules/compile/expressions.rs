//! Compiling expressions.

use std::mem;

use super::{Compiler, Hint, Use};
use crate::express::rules::program::{Address, Builtin, Op};
use crate::express::rules::value::Logical;
use crate::express::syntax::algorithm::{Expr, ExprId, Qualifier};
use crate::express::syntax::token::{Name, Token};

/// Literals are joined at once up to this length. Each joined piece is kept, so it must be short.
const LONGEST_JOINED: usize = 400;

impl Compiler<'_> {
    /// Emits code that leaves the value of an expression on the stack.
    pub(super) fn expr(&mut self, id: ExprId) -> Hint {
        self.nested(
            |compiler| if compiler.unit.shows { compiler.shown(id) } else { compiler.plain(id) },
        )
    }

    /// A report shows the values that a rule takes from the data: those of whole paths such as
    /// `a.b[1]`, of queries, and of calls that look further than their arguments.
    fn shown(&mut self, id: ExprId) -> Hint {
        let shows_inside = match self.tree.exprs[id] {
            Expr::Name(_) | Expr::Itself | Expr::Qualified(..) | Expr::Query { .. } => false,
            Expr::Call(name, _) if self.is_costly_call(name) => true,
            _ => return self.plain(id),
        };
        let (start, shows) = (self.here(), mem::replace(&mut self.unit.shows, shows_inside));
        let hint = self.plain(id);
        self.unit.shows = shows;
        if !matches!(*self.code_from(start), [only] if only.is_literal()) {
            self.emit(Op::Show(id as u32));
        }
        hint
    }

    pub(super) fn plain(&mut self, id: ExprId) -> Hint {
        if let Some(hint) = self.hoisted(id) {
            return hint;
        }
        match self.tree.exprs[id] {
            Expr::Literal(token, text) => return self.literal(token, text),
            Expr::Itself => return self.itself(),
            Expr::Name(name) => return self.name(name),
            Expr::Call(name, ref arguments) => return self.call(name, arguments),
            Expr::Qualified(of, ref qualifier) => return self.qualified(of, qualifier),
            Expr::Binary(_, operator @ (Token::And | Token::Or), _) => self.junction(id, operator),
            Expr::Binary(..) => return self.chain(id),
            Expr::Aggregate(ref members) => return self.initializer(members),
            Expr::Query { variable, source, test } => return self.query(variable, source, test),
            Expr::Indeterminate => _ = self.emit(Op::Unset),
            Expr::Unary(operator, operand) => {
                self.expr(operand);
                self.emit(Op::Unary(operator));
            }
            Expr::Interval(low, below, item, above, high) => {
                [low, item, high].into_iter().for_each(|operand| _ = self.expr(operand));
                self.emit(Op::Interval(below, above));
            }
        }
        Hint::SIMPLE
    }

    fn literal(&mut self, token: Token, name: Name) -> Hint {
        let (text, symbols) = (self.sources.spelling(name), &mut self.program.symbols);
        let inside = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
        let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Op::Real);
        let op = match token {
            Token::IntegerLiteral => text.parse().ok().map(Op::Integer).or_else(real),
            Token::RealLiteral => real(),
            Token::BinaryLiteral => Some(Op::Bits(symbols.intern(&text[1..]))),
            Token::StringLiteral => Some(Op::Text(symbols.intern(&inside.replace("''", "'")))),
            Token::EncodedLiteral => (0..inside.len() / 8)
                .map(|at| char::from_u32(u32::from_str_radix(&inside[8 * at..][..8], 16).ok()?))
                .collect::<Option<String>>()
                .map(|text| Op::Text(symbols.intern(&text))),
            Token::True => Some(Op::Logical(Logical::True)),
            Token::False => Some(Op::Logical(Logical::False)),
            _ => Some(Op::Logical(Logical::Unknown)),
        };
        let Some(op) = op else { return self.fail_at(name, "is out of range") };
        self.emit(op);
        Hint::SIMPLE
    }

    fn qualified(&mut self, of: ExprId, qualifier: &Qualifier) -> Hint {
        if let Qualifier::Attribute(name) = *qualifier
            && let Some(item) = self.enumeration_item(of, name)
        {
            self.emit(item);
            return Hint::SIMPLE;
        }
        let hint = self.expr(of);
        match *qualifier {
            Qualifier::Attribute(name) => self.attribute(hint, name),
            Qualifier::Group(name) => {
                let Some(entity) = self.entity_named(name) else {
                    return self.fail_at(name, "is no entity");
                };
                self.emit(Op::Group(entity as u32));
                Hint::of(entity, 0)
            }
            Qualifier::Index(from, to) => {
                self.expr(from);
                to.into_iter().for_each(|to| _ = self.expr(to));
                self.emit(if to.is_some() { Op::Slice } else { Op::Index });
                hint.of_member()
            }
        }
    }

    fn initializer(&mut self, members: &[(ExprId, Option<ExprId>)]) -> Hint {
        let (start, mut hint) = (self.here(), Hint::default());
        let has_repeats = members.iter().any(|(_, times)| times.is_some());
        self.program.code.extend(has_repeats.then_some(Op::Aggregate(0)));
        for &(member, times) in members {
            hint = self.expr(member);
            if has_repeats {
                match times {
                    Some(times) => _ = self.expr(times),
                    None => _ = self.emit(Op::Integer(1)),
                }
                self.emit(Op::Repeated);
            }
        }
        if self.code_from(start).iter().all(|op| op.is_literal()) {
            self.program.literals.push(self.program.code.split_off(start as usize));
            self.emit(Op::Literals(self.program.literals.len() as u32 - 1));
        } else if !has_repeats {
            self.emit(Op::Aggregate(members.len() as u32));
        }
        Hint { entity: hint.entity, layers: hint.layers.map(|inner| inner + 1), grown_from: None }
    }

    /// The operands of a run of AND or of OR, in order.
    pub(super) fn operands(&self, id: ExprId, operator: Token) -> Vec<ExprId> {
        let (mut operands, mut waiting) = (Vec::new(), vec![id]);
        while let Some(next) = waiting.pop() {
            match self.tree.exprs[next] {
                Expr::Binary(left, found, right) if found == operator => {
                    waiting.extend([right, left]);
                }
                _ => operands.push(next),
            }
        }
        operands
    }

    /// Expressions have no effects, so the cheap operands can go first and spare the others.
    fn junction(&mut self, id: ExprId, operator: Token) {
        let mut operands = self.operands(id, operator);
        operands.sort_by_cached_key(|&operand| self.is_costly(operand));
        let (decisive, mut exits) = (Logical::from(operator == Token::Or), Vec::new());
        self.expr(operands[0]);
        for &operand in &operands[1..] {
            exits.push(self.emit(Op::JumpIfDecided(decisive, 0)));
            self.expr(operand);
            self.emit(Op::Binary(operator));
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// A run such as `a + b - c`, which may be of any length.
    fn chain(&mut self, id: ExprId) -> Hint {
        let (mut first, mut rest) = (id, Vec::new());
        while let Expr::Binary(left, operator, right) = self.tree.exprs[first]
            && !matches!(operator, Token::And | Token::Or)
        {
            rest.push((operator, right));
            first = left;
        }
        let start = self.here();
        let mut hint = self.operand(first, rest.last().map_or(Token::Plus, |next| next.0));
        for (operator, right) in rest.into_iter().rev() {
            hint = self.operation(start, hint, operator, right);
        }
        hint
    }

    fn operand(&mut self, id: ExprId, operator: Token) -> Hint {
        let start = self.here();
        let hint = self.expr(id);
        match (operator, self.code_from(start)) {
            (Token::Bars, [.., last @ Op::Group(_)] | [.., last @ Op::Group(_), Op::Show(_)]) => {
                if let Op::Group(entity) = *last {
                    *last = Op::Part(entity);
                }
            }
            (_, [first] | [first, Op::Attribute(_)]) if Self::is_match(operator) => {
                Self::let_stranger_pass(first);
            }
            _ => {}
        }
        hint
    }

    /// Applies an operator to the value that the code from `start` on gives, and to `right`.
    fn operation(&mut self, start: Address, left: Hint, operator: Token, right: ExprId) -> Hint {
        if let (Token::In, &mut [Op::Text(name)]) = (operator, self.code_from(start))
            && let Expr::Call(function, arguments) = &self.tree.exprs[right]
            && let (Some(Builtin::Typeof), &[of]) = (self.builtin(*function), &arguments[..])
        {
            self.program.code.pop();
            self.expr(of);
            self.emit(Op::IsOfType(name));
            return Hint::SIMPLE;
        }
        let right = self.operand(right, operator);
        if operator == Token::Plus && self.join_literals(start) {
            return Hint::SIMPLE;
        }
        // Only the declarations tell that a list is to be a member of a list of lists.
        if let (Token::Plus | Token::Minus, Some(outer), Some(inner @ 1..)) =
            (operator, left.layers, right.layers)
            && outer == inner + 1
        {
            self.emit(Op::Aggregate(1));
        }
        let address = self.emit(Op::Binary(operator));
        match operator {
            Token::Plus => return Hint { layers: left.layers.max(right.layers), ..left },
            Token::Minus | Token::Star => return Hint { grown_from: None, ..left },
            Token::In => {
                self.unit.uses.extend(right.grown_from.map(|it| (it, Use::Searched(address))));
            }
            _ => {}
        }
        Hint::SIMPLE
    }

    /// Replaces two strings by their sum, if they are all the code from `start` on.
    fn join_literals(&mut self, start: Address) -> bool {
        let [Op::Text(left), Op::Text(right)] = *self.code_from(start) else { return false };
        let symbols = &mut self.program.symbols;
        let joined = [left, right].map(|it| symbols.text(it).map_or("", |text| text)).concat();
        if joined.len() > LONGEST_JOINED {
            return false;
        }
        let joined = Op::Text(symbols.intern(&joined));
        self.program.code.truncate(start as usize);
        self.emit(joined);
        true
    }
}

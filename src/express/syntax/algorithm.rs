//! Statements and expressions as they are written.

use super::token::{Name, Token};

/// An index into the tree's expressions.
pub(crate) type ExprId = usize;
/// An index into the tree's statements.
pub(crate) type StatementId = usize;

#[derive(Debug)]
pub(crate) enum Statement {
    Null,
    Alias {
        name: Name,
        target: ExprId,
        body: Vec<StatementId>,
    },
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Case {
        selector: ExprId,
        actions: Vec<(Vec<ExprId>, StatementId)>,
        otherwise: Option<StatementId>,
    },
    Compound(Vec<StatementId>),
    Escape,
    If {
        test: ExprId,
        then: Vec<StatementId>,
        otherwise: Vec<StatementId>,
    },
    Call(Name, Vec<ExprId>),
    Repeat {
        counter: Option<Counter>,
        as_long_as: Option<ExprId>,
        until: Option<ExprId>,
        body: Vec<StatementId>,
    },
    Return(Option<ExprId>),
    Skip,
}

#[derive(Debug)]
pub(crate) struct Counter {
    pub(crate) name: Name,
    pub(crate) from: ExprId,
    pub(crate) to: ExprId,
    pub(crate) step: Option<ExprId>,
}

/// Operators and the kinds of literal are given as their tokens.
#[derive(Debug)]
pub(crate) enum Expr {
    Literal(Token, Name),
    /// `?`
    Indeterminate,
    /// `SELF`
    Itself,
    Name(Name),
    /// Of a function or an entity constructor.
    Call(Name, Vec<ExprId>),
    Qualified(ExprId, Qualifier),
    Unary(Token, ExprId),
    Binary(ExprId, Token, ExprId),
    /// Each element with how often it is repeated.
    Aggregate(Vec<(ExprId, Option<ExprId>)>),
    /// `{low < item <= high}`
    Interval(ExprId, Token, ExprId, Token, ExprId),
    Query {
        variable: Name,
        source: ExprId,
        test: ExprId,
    },
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    /// `.name`, which may also be an item of an enumeration.
    Attribute(Name),
    /// `\entity`
    Group(Name),
    /// `[index]` or `[from:to]`
    Index(ExprId, Option<ExprId>),
}

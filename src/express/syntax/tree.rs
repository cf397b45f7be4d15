//! The declarations of a schema as they are written, with no name resolved.

use std::ops::Range;
use std::sync::Arc;

use super::algorithm::{Expr, ExprId, Statement, StatementId};
use super::token::Name;

/// All that has been parsed. Whatever nests is held in flat lists, and referred to by index.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub(crate) schemas: Vec<SchemaDecl>,
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) terms: Vec<Term<Name>>,
}

impl Tree {
    pub(crate) fn expr(&mut self, expr: Expr) -> ExprId {
        add(&mut self.exprs, expr)
    }

    /// Ends the supertype expression that begins at `start` with one more term.
    pub(crate) fn term(&mut self, start: usize, term: Term<Name>) -> Terms {
        start..add(&mut self.terms, term) + 1
    }
}

/// Pushes an item, and gives its index.
pub(crate) fn add<T>(list: &mut Vec<T>, item: T) -> usize {
    list.push(item);
    list.len() - 1
}

pub(crate) fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

#[derive(Debug)]
pub(crate) struct SchemaDecl {
    pub(crate) name: Name,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) body: Vec<Declaration>,
}

/// USE FROM or REFERENCE FROM.
#[derive(Debug)]
pub(crate) struct Interface {
    pub(crate) is_use: bool,
    pub(crate) schema: Name,
    /// Each by its name there and its name here. `None` asks for everything.
    pub(crate) items: Option<Vec<(Name, Name)>>,
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Constant { name: Name, spec: TypeSpec, value: ExprId },
    Entity(Box<EntityDecl>),
    Type(TypeDecl),
    Constraint(ConstraintDecl),
    Algorithm(usize),
}

#[derive(Debug)]
pub(crate) struct TypeDecl {
    pub(crate) name: Name,
    pub(crate) body: Underlying,
    pub(crate) rules: Vec<DomainRule>,
}

#[derive(Debug)]
pub(crate) enum Underlying {
    Type(TypeSpec),
    Enumeration(Choice),
    Select(Choice),
}

/// What a select or an enumeration lists.
#[derive(Debug, Default)]
pub(crate) struct Choice {
    pub(crate) items: Vec<Name>,
    pub(crate) base: Option<Name>,
    pub(crate) extensible: bool,
    pub(crate) entities_only: bool,
}

impl Choice {
    pub(crate) fn of(items: Vec<Name>) -> Choice {
        Choice { items, ..Choice::default() }
    }

    pub(crate) fn extensible(self) -> Choice {
        Choice { extensible: true, ..self }
    }
}

#[derive(Debug)]
pub(crate) struct TypeSpec {
    pub(crate) base: Base,
    /// The aggregates around the base, innermost first.
    pub(crate) layers: Vec<Layer>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Base {
    Named(Name),
    Boolean,
    Logical,
    Integer,
    Number,
    Real,
    /// With its width, and whether that is FIXED.
    String(Option<(Size, bool)>),
    Binary(Option<(Size, bool)>),
    Generic,
    GenericEntity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    Array,
    List,
    Set,
    Bag,
    /// AGGREGATE
    Any,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer {
    pub(crate) collection: Collection,
    pub(crate) bounds: Option<(Size, Size)>,
    pub(crate) optional: bool,
    pub(crate) unique: bool,
}

impl Layer {
    pub(crate) fn new(collection: Collection, bounds: Option<(Size, Size)>) -> Layer {
        Layer { collection, bounds, optional: false, unique: false }
    }
}

/// A bound or a width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) value: ExprId,
    pub(crate) text: Name,
}

#[derive(Debug)]
pub(crate) struct EntityDecl {
    pub(crate) name: Name,
    pub(crate) is_abstract: bool,
    pub(crate) subtypes: Option<Terms>,
    pub(crate) supertypes: Vec<Name>,
    pub(crate) attributes: Vec<AttributeDecl>,
    pub(crate) unique: Vec<UniqueDecl>,
    pub(crate) rules: Vec<DomainRule>,
}

/// A supertype expression: a run of [`Tree::terms`], in postfix order.
pub(crate) type Terms = Range<usize>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term<E> {
    Entity(E),
    /// With its number of operands.
    OneOf(usize),
    And,
    AndOr,
}

#[derive(Debug)]
pub(crate) struct ConstraintDecl {
    pub(crate) name: Name,
    pub(crate) entity: Name,
    pub(crate) is_abstract: bool,
    pub(crate) total_over: Vec<Name>,
    pub(crate) subtypes: Option<Terms>,
}

#[derive(Debug)]
pub(crate) struct AttributeDecl {
    pub(crate) name: Name,
    pub(crate) redeclares: Option<AttributeRef>,
    /// Attributes that are declared together share it.
    pub(crate) spec: Arc<TypeSpec>,
    pub(crate) role: Role,
}

impl AttributeDecl {
    pub(crate) fn new(
        names: (Name, Option<AttributeRef>),
        spec: Arc<TypeSpec>,
        role: Role,
    ) -> Self {
        AttributeDecl { name: names.0, redeclares: names.1, spec, role }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Explicit { optional: bool },
    Derived(ExprId),
    Inverse(AttributeRef),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeRef {
    pub(crate) entity: Option<Name>,
    pub(crate) name: Name,
}

#[derive(Debug)]
pub(crate) struct UniqueDecl {
    pub(crate) label: Option<Name>,
    pub(crate) attributes: Vec<AttributeRef>,
}

/// One clause of a WHERE.
#[derive(Debug)]
pub(crate) struct DomainRule {
    pub(crate) label: Option<Name>,
    pub(crate) test: ExprId,
    pub(crate) text: Name,
}

#[derive(Debug)]
pub(crate) struct Algorithm {
    pub(crate) name: Name,
    pub(crate) kind: AlgorithmKind,
    pub(crate) body: Body,
}

#[derive(Debug)]
pub(crate) enum AlgorithmKind {
    Function { formals: Vec<Variables>, result: TypeSpec },
    Procedure { formals: Vec<Variables> },
    Rule { entities: Vec<Name>, rules: Vec<DomainRule> },
}

#[derive(Debug)]
pub(crate) struct Body {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) locals: Vec<Variables>,
    pub(crate) statements: Vec<StatementId>,
}

/// Formal parameters or local variables of one type.
#[derive(Debug)]
pub(crate) struct Variables {
    pub(crate) names: Vec<Name>,
    pub(crate) spec: TypeSpec,
    pub(crate) by_reference: bool,
    pub(crate) initial: Option<ExprId>,
}

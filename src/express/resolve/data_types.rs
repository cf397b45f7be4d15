//! Types as they are written in a declaration, with their bounds and widths.

use super::scope::Item;
use super::{Resolver, SchemaId};
use crate::diagnostic::quote;
use crate::express::model::{Aggregate, Bound, Collection, DataType, DataTypeId, Width};
use crate::express::syntax::algorithm::{Expr, ExprId};
use crate::express::syntax::token::Token;
use crate::express::syntax::tree::{AlgorithmKind, Base, Declaration, Size, TypeSpec, add};

/// How many operations a constant bound may take, which also bounds their depth. One that takes
/// more counts as computed.
const MAX_STEPS: u32 = 200;

impl Resolver<'_> {
    pub(super) fn data_type(&mut self, schema: SchemaId, spec: &TypeSpec) -> DataTypeId {
        let base = match spec.base {
            Base::Named(name) => {
                self.named(schema, name).map_or(DataType::Generic, DataType::Named)
            }
            Base::Boolean => DataType::Boolean,
            Base::Logical => DataType::Logical,
            Base::Integer => DataType::Integer,
            Base::Number => DataType::Number,
            Base::Real => DataType::Real,
            Base::String(width) => DataType::String(width.map(|width| self.width(schema, width))),
            Base::Binary(width) => DataType::Binary(width.map(|width| self.width(schema, width))),
            Base::Generic => DataType::Generic,
            Base::GenericEntity => DataType::GenericEntity,
        };
        let mut member = add(&mut self.model.data_types, base);
        for layer in &spec.layers {
            let (collection, optional, unique) = (layer.collection, layer.optional, layer.unique);
            let bounds = layer.bounds.map(|bounds| self.bounds(schema, collection, bounds));
            let aggregate = Aggregate { collection, bounds, optional, unique, member };
            member = add(&mut self.model.data_types, DataType::Aggregate(aggregate));
        }
        member
    }

    fn width(&mut self, schema: SchemaId, (written, fixed): (Size, bool)) -> Width {
        let size = self.bound(schema, written);
        if let Bound::Fixed(..0) = size {
            self.fault(written.text, "is a negative width");
        }
        Width { size, fixed }
    }

    fn bounds(&mut self, schema: SchemaId, of: Collection, sizes: (Size, Size)) -> (Bound, Bound) {
        let bounds = (self.bound(schema, sizes.0), self.bound(schema, sizes.1));
        match bounds {
            (Bound::Fixed(..0), _) if of != Collection::Array => {
                self.fault(sizes.0.text, "is a negative number of members");
            }
            (Bound::Fixed(low), Bound::Fixed(high)) if low > high => {
                self.fault(sizes.1.text, format!("is less than the lower bound, {low}"));
            }
            _ => {}
        }
        bounds
    }

    fn bound(&self, schema: SchemaId, size: Size) -> Bound {
        if let Expr::Indeterminate = self.sources.tree.exprs[size.value] {
            return Bound::Open;
        }
        self.evaluate(schema, size.value, &mut { MAX_STEPS }).map(Bound::Fixed).unwrap_or_else(
            || {
                let words: Vec<_> = self.sources.spelling(size.text).split_whitespace().collect();
                Bound::Computed(quote::text(words.join(" ")).into(), size.value)
            },
        )
    }

    /// The value of integer arithmetic on literals and constants.
    fn evaluate(&self, schema: SchemaId, expr: ExprId, steps: &mut u32) -> Option<i64> {
        *steps = steps.checked_sub(1)?;
        match self.sources.tree.exprs[expr] {
            Expr::Literal(Token::IntegerLiteral, digits) => self.sources.key(digits).parse().ok(),
            Expr::Name(name) => {
                let Item::Constant(constant) = self.item(schema, name)? else { return None };
                let (schema, value) = self.constants[constant];
                self.evaluate(schema, value, steps)
            }
            Expr::Unary(Token::Plus, operand) => self.evaluate(schema, operand, steps),
            Expr::Unary(Token::Minus, operand) => {
                self.evaluate(schema, operand, steps)?.checked_neg()
            }
            Expr::Binary(left, operator, right) => {
                let left = self.evaluate(schema, left, steps)?;
                let right = self.evaluate(schema, right, steps)?;
                match operator {
                    Token::Plus => left.checked_add(right),
                    Token::Minus => left.checked_sub(right),
                    Token::Star => left.checked_mul(right),
                    Token::Div if left >= 0 && right > 0 => Some(left / right),
                    Token::Mod if left >= 0 && right > 0 => Some(left % right),
                    Token::Power => left.checked_pow(right.try_into().ok()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Looks up the types in constants and in the heads of functions, procedures and rules.
    pub(super) fn link_algorithms(&mut self) {
        for (schema, decl) in self.schemas.clone().into_iter().enumerate() {
            for declaration in &decl.body {
                let mut specs = Vec::new();
                match declaration {
                    Declaration::Constant { spec, .. } => specs.push(spec),
                    &Declaration::Algorithm(number) => {
                        match &self.sources.tree.algorithms[number].kind {
                            AlgorithmKind::Function { formals, result } => {
                                specs.extend(formals.iter().map(|formal| &formal.spec));
                                specs.push(result);
                            }
                            AlgorithmKind::Procedure { formals } => {
                                specs.extend(formals.iter().map(|formal| &formal.spec));
                            }
                            AlgorithmKind::Rule { entities, .. } => {
                                let entities = self.entity_list(schema, entities);
                                self.rules.push(entities);
                            }
                        }
                        // Its own declarations may be what the head names.
                        if !self.sources.tree.algorithms[number].body.declarations.is_empty() {
                            continue;
                        }
                    }
                    _ => {}
                }
                for spec in specs {
                    if let Base::Named(name) = spec.base {
                        self.named(schema, name);
                    }
                }
            }
        }
    }
}

//! The rules of a schema as instructions for a stack machine, with every name resolved.

use std::ops::Range;

use foldhash::HashMap;

use super::symbols::{Symbol, Symbols};
use super::value::{Logical, Tag};
use crate::express::model::{AttributeId, Collection, EntityId, Model, Named, TypeId};
use crate::express::syntax::algorithm::ExprId;
use crate::express::syntax::token::{Name, Token};
use crate::typecheck::TypeSet;

/// An index into [`Program::code`].
pub(super) type Address = u32;
/// The number of a variable in the frame of its routine.
pub(super) type Slot = u32;
pub(super) type RoutineId = u32;
pub(super) type ClauseId = usize;

/// Holds [`Op::Finish`], so a call that returns to here ends the run.
pub(super) const FINISH: Address = 0;
/// Holds the [`Op::Fail`] for what nests too deep to be compiled.
pub(super) const TOO_DEEP: Address = 1;

#[derive(Default)]
pub(in crate::express) struct Program {
    pub(super) code: Vec<Op>,
    pub(super) routines: Vec<Routine>,
    pub(super) clauses: Vec<Clause>,
    /// The clauses of each entity, and of each type.
    pub(super) entity_clauses: Vec<Range<ClauseId>>,
    pub(super) type_clauses: Vec<Range<ClauseId>>,
    pub(super) global_rules: Vec<(RoutineId, Range<ClauseId>)>,
    pub(super) derivations: HashMap<AttributeId, RoutineId>,
    /// The attributes, by first declaration, that some entity derives.
    pub(super) is_ever_derived: TypeSet,
    /// For each bound or width that is not constant.
    pub(super) bounds: HashMap<ExprId, RoutineId>,

    /// It starts with the names that TYPEOF gives: see [`type_symbol`].
    pub(super) symbols: Symbols,
    /// The name of each attribute, in capitals.
    pub(super) attribute_names: Vec<Symbol>,
    /// The selects that list each entity or type.
    pub(super) selects: HashMap<Named, Vec<TypeId>>,
    /// Whether anything asks for HIBOUND or LOBOUND. If not, declared bounds need not be kept.
    pub(super) reads_bounds: bool,

    pub(super) literals: Vec<Vec<Op>>,
    pub(super) conversions: Vec<Conversion>,
    pub(super) places: Vec<Place>,
    /// Why each [`Op::Fail`] cannot be evaluated.
    pub(super) failures: Vec<String>,
}

impl Program {
    /// The entity that `SCHEMA.ENTITY.ATTRIBUTE` names, and the attribute's first declaration.
    pub(super) fn role(&self, model: &Model, role: &str) -> Option<(EntityId, AttributeId)> {
        let (entity, attribute) = role.rsplit_once('.')?;
        let entity = self.symbols.find(&entity.to_ascii_uppercase())? as EntityId;
        model.entities.get(entity)?;
        Some((entity, model.attributes[model.find_attribute(entity, attribute)?].original))
    }
}

/// The symbol of `'SCHEMA.NAME'`.
pub(super) fn type_symbol(model: &Model, named: Named) -> Symbol {
    match named {
        Named::Entity(entity) => entity as Symbol,
        Named::Type(defined) => (model.entities.len() + defined) as Symbol,
    }
}

/// Code with a frame of its own. Its arguments, or SELF, are in the first slots.
#[derive(Clone)]
pub(super) struct Routine {
    pub(super) entry: Address,
    pub(super) slots: Slot,
    pub(super) kind: RoutineKind,
}

#[derive(Clone)]
pub(super) enum RoutineKind {
    /// A function whose result depends only on its arguments.
    Pure,
    /// A pure function that passes itself a set of what it has visited, as this argument, and only
    /// ever adds to that set or asks what is in it. See `machine/calls.rs`.
    Search(Slot),
    /// A function inside another, whose variables it can see.
    Nested,
    /// It leaves the last values of these VAR parameters on the stack.
    Procedure(Vec<Slot>),
    /// A constant, derived attribute, bound or rule.
    Value,
}

/// One clause of a WHERE.
pub(super) struct Clause {
    /// Such as `IfcAddress.WR1`.
    pub(super) name: String,
    pub(super) text: Name,
    pub(super) test: ExprId,
    /// The routine in whose frame it runs.
    pub(super) routine: RoutineId,
    pub(super) entry: Address,
}

/// What a declared type makes of a value that is assigned to it.
#[derive(Clone)]
pub(super) struct Conversion {
    /// The aggregates, outermost first, each with its bounds.
    pub(super) layers: Vec<(Collection, Limit, Limit)>,
    pub(super) tag: Tag,
}

#[derive(Clone, Copy)]
pub(super) enum Limit {
    None,
    Fixed(i64),
    Variable(Variable),
}

/// A variable in the latest frame of a routine.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) routine: RoutineId,
    pub(super) slot: Slot,
}

/// What can be assigned to: a variable, or a member or an attribute somewhere inside it.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) variable: Variable,
    /// The variable's conversion, which tells what to make if it has no value yet.
    pub(super) conversion: Option<u32>,
    pub(super) path: Vec<Step>,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// By the index in this slot.
    Member(Slot),
    /// A part of a string or binary, by the indexes in this slot and the next.
    Range(Slot),
    Attribute(AttributeName),
}

#[derive(Clone, Copy)]
pub(super) struct AttributeName {
    pub(super) name: Symbol,
    /// Which one is meant if an instance has several of this name, by its first declaration.
    pub(super) meant: Option<u32>,
}

/// An instruction. It takes its operands from the stack, and leaves its result there.
#[derive(Clone, Copy)]
pub(super) enum Op {
    Unset,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Text(Symbol),
    Bits(Symbol),
    Item(Symbol, Tag),
    /// An aggregate of the values in one of [`Program::literals`].
    Literals(u32),
    /// An aggregate of this many operands.
    Aggregate(u32),
    /// Adds a value to an aggregate a number of times.
    Repeated,
    Population(u32),

    Load(Slot),
    /// A load for an instruction that can deal with a stranger.
    Pass(Slot),
    /// A load that empties the variable, so that an aggregate can grow without being copied.
    Take(Slot),
    LoadOuter(Variable),
    Store(Slot),
    /// Stores in one of [`Program::places`].
    Assign(u32),
    /// Applies one of [`Program::conversions`].
    Convert(u32),
    /// Applies one to a parameter, if that is an aggregate of no kind yet.
    ConvertArgument(Slot, u32),

    Attribute(AttributeName),
    /// Goes before an attribute of which only the size is needed. It gives that and jumps, if it can
    /// tell without decoding.
    CountWritten(Address),
    /// `\entity`
    Group(u32),
    /// `\entity` as an operand of `||`, where it stands for that entity's own attributes.
    Part(u32),
    Index,
    Slice,
    Unary(Token),
    Binary(Token),
    /// `'NAME' IN TYPEOF(operand)`
    IsOfType(Symbol),
    /// `IN` the visited set of a [search](RoutineKind::Search).
    IsVisited,
    Interval(Token, Token),
    Builtin(Builtin),
    /// Of an entity, from this many operands.
    Construct(u32, u32),

    /// With this many operands.
    Call(RoutineId, u32),
    Return,
    Jump(Address),
    /// Takes an operand, and jumps if it is TRUE.
    JumpIf(Address),
    JumpUnless(Address),
    /// Jumps if the operand, which stays, is the one that decides an AND or an OR.
    JumpIfDecided(Logical, Address),
    /// Jumps if the counter has passed its end. That and its step are in the next two slots.
    JumpIfCounted(Slot, Address),
    Count(Slot),

    /// Takes the source, or jumps if it is `?`. The query's variable is in the slot, and its state
    /// in the next three. Then come `hoisted` slots to empty.
    QueryStart {
        slot: Slot,
        end: Address,
        hoisted: u32,
    },
    /// Takes the next member, or gives the result and jumps.
    QueryNext(Slot, Address),
    /// Keeps the member if the operand is TRUE, and jumps.
    QueryKeep(Slot, Address),
    /// Makes the query's variable a stranger, or jumps if that would not pay.
    Probe(Slot, Address),
    /// Ends a probe, and leaves in the query's source only the members that may pass.
    Narrow(Slot),
    /// Gives the value in the slot and jumps, unless there is none yet.
    Recall(Slot, Address),
    /// Copies the operand to the slot.
    Keep(Slot),

    /// Notes the operand as the value of an expression, in case the rule turns out false.
    Show(u32),
    /// Stops for one of [`Program::failures`].
    Fail(u32),
    /// Ends the run, with the operand as its result.
    Finish,
}

macro_rules! builtins {
    ($($variant:ident = $name:literal / $arguments:literal,)*) => {
        /// A built-in function or procedure.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Builtin { $($variant,)* }

        impl Builtin {
            pub(super) fn named(name: &str) -> Option<Builtin> {
                match name { $($name => Some(Builtin::$variant),)* _ => None }
            }

            pub(super) fn arguments(self) -> usize {
                match self { $(Builtin::$variant => $arguments,)* }
            }
        }
    };
}

builtins! {
    Abs = "ABS" / 1, Acos = "ACOS" / 1, Asin = "ASIN" / 1, Atan = "ATAN" / 2,
    Blength = "BLENGTH" / 1, Cos = "COS" / 1, Exists = "EXISTS" / 1, Exp = "EXP" / 1,
    Format = "FORMAT" / 2, Hibound = "HIBOUND" / 1, Hiindex = "HIINDEX" / 1, Insert = "INSERT" / 3,
    Length = "LENGTH" / 1, Lobound = "LOBOUND" / 1, Log = "LOG" / 1, Log2 = "LOG2" / 1,
    Log10 = "LOG10" / 1, Loindex = "LOINDEX" / 1, Nvl = "NVL" / 2, Odd = "ODD" / 1,
    Remove = "REMOVE" / 2, Rolesof = "ROLESOF" / 1, Sin = "SIN" / 1, Sizeof = "SIZEOF" / 1,
    Sqrt = "SQRT" / 1, Tan = "TAN" / 1, Typeof = "TYPEOF" / 1, Usedin = "USEDIN" / 2,
    Value = "VALUE" / 1, ValueIn = "VALUE_IN" / 2, ValueUnique = "VALUE_UNIQUE" / 1,
}

impl Builtin {
    pub(super) fn is_procedure(self) -> bool {
        matches!(self, Builtin::Insert | Builtin::Remove)
    }
}

impl Op {
    pub(super) fn is_literal(self) -> bool {
        use Op::*;
        matches!(self, Unset | Logical(_) | Integer(_) | Real(_) | Text(_) | Bits(_) | Item(..))
    }
}

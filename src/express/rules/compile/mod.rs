//! Compiling the expressions and statements of a schema into a [`Program`].
//!
//! Nothing here refuses a schema. What cannot be compiled, such as an unknown name, becomes an
//! [`Op::Fail`], and so affects only the evaluations that reach it.

mod algorithms;
mod calls;
mod conversions;
mod declarations;
mod expressions;
mod names;
mod queries;
mod searches;
mod statements;

use foldhash::HashMap;

use super::program::{Address, Op, Place, Program, RoutineId, Slot, Variable};
use super::value::Tag;
use crate::diagnostic::quote;
use crate::express::model::{EntityId, Model};
use crate::express::resolve::{Names, SchemaId};
use crate::express::syntax::Sources;
use crate::express::syntax::token::Name;
use crate::express::syntax::tree::{Tree, TypeDecl};

/// How deep expressions, statements and declarations may nest, since the compiler recurses.
const MAX_NESTING: usize = 200;

/// An index into [`Compiler::locals`].
type LocalId = usize;

struct Compiler<'a> {
    sources: &'a Sources,
    tree: &'a Tree,
    model: &'a Model,
    names: &'a Names<'a>,
    program: Program,
    /// The items of all enumerations, each with the first type that has it.
    items: HashMap<&'a str, Tag>,
    /// What the names inside a function mean, innermost last, and the order in which they came.
    meanings: HashMap<&'a str, Vec<Meaning<'a>>>,
    declared: Vec<&'a str>,
    locals: Vec<Local>,
    aliases: Vec<(LocalId, Place, Hint)>,
    unit: Unit<'a>,
    nesting: usize,
}

/// The routine that is being compiled.
#[derive(Default)]
struct Unit<'a> {
    routine: RoutineId,
    schema: SchemaId,
    slots: Slot,
    itself: Option<LocalId>,
    /// The entity whose attributes are in scope.
    entity: Option<EntityId>,
    /// The conversion of a function's result.
    result: Option<u32>,
    /// Whether nested functions may look at its variables at any time.
    shares_variables: bool,
    /// For each loop that is open, its ESCAPE jumps and its SKIP jumps.
    loops: Vec<(Vec<Address>, Vec<Address>)>,
    /// The variable of the innermost query, and whether something has been hoisted out of it.
    query: Option<(&'a str, bool)>,
    /// Whether values are to be shown if the rule is false.
    shows: bool,
    is_probe: bool,
    /// What is done with variables, as far as it could make a function a search.
    uses: Vec<(LocalId, Use)>,
}

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Local(LocalId),
    Alias(usize),
    Algorithm(usize),
    Type(&'a TypeDecl),
    Population(EntityId),
}

/// A parameter, local variable or counter, or the variable of a query.
#[derive(Clone, Copy)]
struct Local {
    variable: Variable,
    conversion: Option<u32>,
    hint: Hint,
    reads: usize,
}

/// A use of a variable, or of that variable with more added to it.
#[derive(Clone, Copy)]
enum Use {
    /// As the right operand of the IN at this address.
    Searched(Address),
    AssignedTo(LocalId),
    /// As this argument in a call of the function itself.
    PassedAs(Slot),
}

/// What the declarations tell about the value of an expression.
#[derive(Clone, Copy, Default)]
struct Hint {
    /// The entity of the value, or of its innermost members.
    entity: Option<EntityId>,
    /// How many aggregates nest in it.
    layers: Option<usize>,
    /// The variable that it is, or that it is with more added.
    grown_from: Option<LocalId>,
}

impl Hint {
    const SIMPLE: Hint = Hint { entity: None, layers: Some(0), grown_from: None };

    fn of(entity: EntityId, layers: usize) -> Hint {
        Hint { entity: Some(entity), layers: Some(layers), grown_from: None }
    }

    fn of_member(self) -> Hint {
        let layers = self.layers.and_then(|layers| layers.checked_sub(1));
        Hint { entity: self.entity, layers, grown_from: None }
    }
}

impl<'a> Compiler<'a> {
    fn key(&self, name: Name) -> &'a str {
        self.sources.key(name)
    }

    fn here(&self) -> Address {
        self.program.code.len() as Address
    }

    fn emit(&mut self, op: Op) -> Address {
        self.program.code.push(op);
        self.here() - 1
    }

    fn code_from(&mut self, start: Address) -> &mut [Op] {
        &mut self.program.code[start as usize..]
    }

    /// Makes the jump at `from` lead to the next instruction.
    fn land(&mut self, from: Address) {
        let here = self.here();
        if let Op::Jump(to)
        | Op::JumpIf(to)
        | Op::JumpUnless(to)
        | Op::JumpIfDecided(_, to)
        | Op::JumpIfCounted(_, to)
        | Op::QueryStart { end: to, .. }
        | Op::QueryNext(_, to)
        | Op::Probe(_, to)
        | Op::Recall(_, to) = &mut self.program.code[from as usize]
        {
            *to = here;
        }
    }

    /// The first of `count` new slots.
    fn reserve(&mut self, count: Slot) -> Slot {
        self.unit.slots += count;
        self.unit.slots - count
    }

    fn fail(&mut self, cause: String) -> Hint {
        self.emit(Op::Fail(self.program.failures.len() as u32));
        self.program.failures.push(cause);
        Hint::default()
    }

    /// Fails with the name and then `cause`.
    fn fail_at(&mut self, name: Name, cause: &str) -> Hint {
        self.fail(format!("`{}` {cause}", quote::text(self.sources.spelling(name))))
    }

    fn fail_for_nesting(&mut self) -> Hint {
        self.fail(format!("the schema's text nests more than {MAX_NESTING} deep"))
    }

    /// Compiles something one level deeper, unless that is too deep.
    fn nested(&mut self, compile: impl FnOnce(&mut Self) -> Hint) -> Hint {
        if self.nesting >= MAX_NESTING {
            return self.fail_for_nesting();
        }
        self.nesting += 1;
        let hint = compile(self);
        self.nesting -= 1;
        hint
    }
}

//! The state of a machine, and what all machines of one check share.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::document::table::Row;
use crate::document::{Document, Referrers};
use crate::express::damage::Damage;
use crate::express::model::{AttributeId, Collection, EntityId, Model};
use crate::express::rules::program::{Address, Program, RoutineId};
use crate::express::rules::stop::{Budget, MAX_DEPTH, Outcome, Stop};
use crate::express::rules::symbols::{Symbol, Symbols};
use crate::express::rules::value::{Aggregate, Key, Tag, Value};
use crate::typecheck::TypeSet;

/// A machine forgets all that it has remembered when that comes to this many values.
const MAX_WEIGHT: usize = 8_000_000;

/// What is being checked.
pub(in crate::express::rules) struct Context<'a> {
    pub(in crate::express::rules) document: &'a Document,
    pub(in crate::express::rules) model: &'a Model,
    pub(in crate::express::rules) program: &'a Program,
    pub(in crate::express::rules) referrers: &'a Referrers,
    pub(in crate::express::rules) damage: &'a Damage,
    /// Whether this schema is the one to judge a row.
    pub(in crate::express::rules) governs: &'a (dyn Fn(usize) -> bool + Sync),
    pub(in crate::express::rules) budget: Budget,
}

/// Evaluates rules on one thread, and remembers what it has worked out.
pub(in crate::express::rules) struct Machine<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) model: &'a Model,
    pub(super) program: &'a Program,
    pub(super) rows: &'a [Row],

    /// For each frame, its variables and then its operands.
    pub(super) stack: Vec<Value>,
    pub(super) frames: Vec<Frame>,
    pub(in crate::express::rules) steps_left: u64,
    /// How many runs are under way, one inside another.
    pub(super) runs: usize,
    /// Whether a referrer whose parameters cannot be matched stops a rule. If not, it is ignored.
    pub(super) is_wary: bool,
    /// The values that the clause has met, each with its expression, if they are wanted.
    pub(super) shown: Option<Vec<(u32, Value)>>,

    /// The strings that are not in the program.
    symbols: Symbols,
    pub(super) classes: Classes,
    pub(super) memory: Memory,
    pub(super) probes: Probes,
}

pub(super) struct Frame {
    pub(super) routine: RoutineId,
    pub(super) return_to: Address,
    /// Where its variables start in the stack.
    pub(super) base: usize,
    pub(super) keep: Keep,
    /// How long [`Probes::candidates`] and [`Memory::asked`] were when it began.
    pub(super) candidates: usize,
    pub(super) asked: usize,
    /// In a search, how many levels of calls there have been below it.
    pub(super) height: u32,
    /// In a search, whether it or a call below it has found something in the visited set.
    pub(super) met_visited: bool,
}

/// Where the result of a call is to be remembered.
#[derive(Clone, Copy)]
pub(super) enum Keep {
    Nowhere,
    Call(Call),
    Cell(usize),
}

/// A routine with its packed arguments.
pub(super) type Call = (RoutineId, [u64; 3]);

pub(super) struct Remembered {
    pub(super) value: Value,
    pub(super) height: u32,
    pub(super) candidates: Box<[u32]>,
}

/// What has been worked out.
#[derive(Default)]
pub(super) struct Memory {
    pub(super) weight: usize,
    pub(super) calls: HashMap<Call, Remembered>,
    /// The rows that the open calls of searches have looked for in their visited sets.
    pub(super) asked: Vec<u32>,
    /// For a search and a row, the least height of a call that has looked for it.
    pub(super) lowest_asker: HashMap<(RoutineId, u32), u32>,
    /// A cell for each field of each row that has been read.
    pub(super) cells: Vec<Option<Value>>,
    /// For each row, one more than the number of its first cell, or else zero.
    pub(super) first_cells: Vec<u32>,
    /// An empty aggregate of each kind, since most queries find nothing.
    pub(super) empties: [Option<Value>; 5],
    pub(super) populations: HashMap<EntityId, Value>,
    pub(super) literals: Vec<Value>,
    pub(super) type_names: HashMap<(Tag, &'static [&'static str]), Rc<TypeNames>>,
    pub(super) roles: HashMap<Symbol, Role>,
    /// USEDIN, for the rows that have many referrers.
    pub(super) users: HashMap<(u32, Symbol), Value>,
    /// For a row, each row that it refers to with the field that does, in order.
    pub(super) references: HashMap<u32, Vec<(u32, u32)>>,
    /// For an attribute of an entity, the rows whose derived value of it has each instance.
    pub(super) derived_users: HashMap<(EntityId, AttributeId), HashMap<Key, Vec<u32>>>,
}

/// What the second argument of USEDIN asks for.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Any,
    Attribute(EntityId, AttributeId),
    Unknown,
}

/// The combinations of entities that have been met.
#[derive(Default)]
pub(super) struct Classes {
    pub(super) all: Vec<Class>,
    /// By the document's type numbers.
    pub(super) of_type: Vec<Option<usize>>,
    pub(super) of_parts: HashMap<Vec<EntityId>, usize>,
}

/// A combination of entities.
pub(super) struct Class {
    /// The entities whose own attributes it has values for, in ascending order.
    pub(super) parts: Vec<EntityId>,
    pub(super) types: Rc<TypeNames>,
    /// First those that have a parameter, in their order.
    pub(super) fields: Vec<Field>,
    pub(super) parameters: usize,
    /// The first field of each name, and whether there is another.
    pub(super) by_name: HashMap<Symbol, (u32, bool)>,
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    /// Its first declaration, and the one that counts.
    pub(super) original: AttributeId,
    pub(super) current: AttributeId,
    pub(super) derivation: Option<RoutineId>,
    /// Its place among the parameters of its own entity.
    pub(super) place_in_part: usize,
}

/// What TYPEOF gives, as bits and as a value.
pub(super) struct TypeNames {
    pub(super) symbols: TypeSet,
    pub(super) value: Value,
}

/// The state of `probe.rs`.
#[derive(Default)]
pub(super) struct Probes {
    pub(super) current: Option<Probe>,
    /// The places in the source of the members that the stranger cannot stand for.
    pub(super) candidates: Vec<u32>,
    /// For each query, its last source. It has none if probing it has failed.
    pub(super) last_sources: HashMap<Address, Option<Rc<Aggregate>>>,
    pub(super) sources: Vec<Rc<Aggregate>>,
    pub(super) numbers: HashMap<*const Aggregate, Option<u32>>,
    /// By source, attribute, and whether it is the attribute's members that are matched.
    pub(super) joins: HashMap<(u32, Symbol, bool), Rc<Join>>,
}

/// Where to go on if a probe fails.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) fallback: Address,
    pub(super) frames: usize,
    pub(super) stack: usize,
    pub(super) runs: usize,
}

/// The members of a source by the value of an attribute.
#[derive(Default)]
pub(super) struct Join {
    pub(super) by_key: HashMap<Key, Vec<u32>>,
    /// Those whose attribute is unlike that of the rest, as when it is `?`.
    pub(super) irregular: Vec<u32>,
    pub(super) kind: Option<Collection>,
}

impl<'a> Machine<'a> {
    pub(in crate::express::rules) fn new(context: &'a Context<'a>, is_wary: bool) -> Machine<'a> {
        Machine {
            context,
            model: context.model,
            program: context.program,
            rows: &context.document.rows,
            stack: Vec::new(),
            frames: Vec::new(),
            steps_left: 0,
            runs: 0,
            is_wary,
            shown: None,
            symbols: context.program.symbols.continued(),
            classes: Classes::default(),
            memory: Memory {
                first_cells: vec![0; context.document.rows.len()],
                ..Memory::default()
            },
            probes: Probes::default(),
        }
    }

    /// Starts afresh if it remembers too much. No value that it has given may be used after this.
    pub(in crate::express::rules) fn tidy(&mut self) {
        if self.memory.weight > MAX_WEIGHT {
            *self = Machine::new(self.context, self.is_wary);
        }
    }

    #[inline(always)]
    pub(in crate::express::rules) fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::Steps)
    }

    /// Refuses a value that has grown past the limits.
    pub(super) fn admit(&self, value: Value) -> Outcome<Value> {
        match &value {
            Value::Aggregate(all, _) if all.len() > self.context.budget.size => Err(Stop::Size),
            _ if value.depth() > MAX_DEPTH => Err(Stop::Depth),
            _ => Ok(value),
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    pub(super) fn aggregate(&mut self, kind: Collection, members: Vec<Value>) -> Value {
        if !members.is_empty() {
            return Value::aggregate(kind, members);
        }
        self.memory.empties[kind as usize]
            .get_or_insert_with(|| Value::aggregate(kind, members))
            .clone()
    }

    pub(super) fn intern(&mut self, text: &str) -> Symbol {
        self.program.symbols.find(text).unwrap_or_else(|| {
            self.memory.weight += 1 + text.len() / 16;
            self.symbols.intern(text)
        })
    }

    /// A string that an expression has made.
    pub(super) fn new_text(&mut self, text: &str) -> Outcome<Symbol> {
        self.spend(4 + text.len() / 8)?;
        if text.len() > self.context.budget.size { Err(Stop::Size) } else { Ok(self.intern(text)) }
    }

    pub(super) fn text(&self, symbol: Symbol) -> Arc<str> {
        let text = self.symbols.text(symbol).or_else(|| self.program.symbols.text(symbol));
        text.cloned().unwrap_or_default()
    }

    /// A string that an expression is about to go through.
    pub(super) fn read_text(&mut self, symbol: Symbol) -> Outcome<Arc<str>> {
        let text = self.text(symbol);
        self.spend(text.len() / 8).map(|()| text)
    }
}

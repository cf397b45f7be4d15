//! Compiling a whole schema, and the constants, clauses, derived attributes and bounds in it.

use std::ops::Range;

use super::{Compiler, Hint, Unit};
use crate::express::model::{Body, Bound, DataType, DataTypeId, EntityId, Model, Named};
use crate::express::resolve::{Item, Names, SchemaId};
use crate::express::rules::program::{
    Address, Builtin, Clause, ClauseId, Op, Program, Routine, RoutineId, RoutineKind, TOO_DEEP,
};
use crate::express::rules::value::Tag;
use crate::express::syntax::Sources;
use crate::express::syntax::algorithm::{Expr, ExprId};
use crate::express::syntax::tree::{Declaration, DomainRule, Role, TypeSpec, Underlying};

const UNCOMPILED: Routine = Routine { entry: TOO_DEEP, slots: 0, kind: RoutineKind::Nested };

impl Program {
    /// Compiles the `schemas` of `sources` that `model` was resolved from.
    pub(in crate::express) fn new(sources: &Sources, schemas: &[usize], model: &Model) -> Program {
        let names = Names::new(sources, schemas);
        let mut compiler = Compiler {
            sources,
            tree: &sources.tree,
            model,
            names: &names,
            program: Program::default(),
            items: Default::default(),
            meanings: Default::default(),
            declared: Vec::new(),
            locals: Vec::new(),
            aliases: Vec::new(),
            unit: Unit::default(),
            nesting: 0,
        };
        compiler.emit(Op::Finish);
        compiler.fail_for_nesting();
        compiler.list_names();
        compiler.compile_all();
        compiler.program
    }
}

impl<'a> Compiler<'a> {
    fn list_names(&mut self) {
        let (names, model) = (self.names, self.model);
        let entities = names.entities.iter().map(|&(schema, decl)| (schema, decl.name));
        let types = names.types.iter().map(|&(schema, decl)| (schema, decl.name));
        for (schema, name) in entities.chain(types) {
            let whole = [self.key(names.schemas[schema].name), self.key(name)].join(".");
            self.program.symbols.intern(&whole);
        }
        for attribute in &model.attributes {
            let name = self.program.symbols.intern(&attribute.name.to_ascii_uppercase());
            self.program.attribute_names.push(name);
        }
        for (defined, (_, decl)) in names.types.iter().enumerate() {
            if let Underlying::Enumeration(choice) = &decl.body {
                for &item in &choice.items {
                    self.items.entry(self.sources.key(item)).or_insert(Tag::of(defined));
                }
            }
            if model.types[defined].known && model.is_select(defined) {
                for listed in model.listed_in(defined) {
                    self.program.selects.entry(listed).or_default().push(defined);
                }
            }
        }
        self.program.reads_bounds = self.tree.exprs.iter().any(|expr| match *expr {
            Expr::Call(name, _) => {
                matches!(Builtin::named(self.key(name)), Some(Builtin::Hibound | Builtin::Lobound))
            }
            _ => false,
        });
    }

    fn compile_all(&mut self) {
        let names = self.names;
        // A call names its routine before that is compiled.
        self.program.routines = vec![UNCOMPILED; self.constant_routine(names.constants.len()) as _];
        for (schema, decl) in names.schemas.iter().enumerate() {
            for declaration in &decl.body {
                match *declaration {
                    Declaration::Algorithm(number) => self.algorithm(schema, number, false),
                    Declaration::Constant { name, ref spec, value } => {
                        if let Some(Item::Constant(number)) = names.item(schema, self.key(name)) {
                            let routine = self.constant_routine(number);
                            self.unit = Unit { routine, schema, ..Unit::default() };
                            self.value_routine(Some(spec), value);
                        }
                    }
                    _ => {}
                }
            }
        }
        for (defined, &(schema, decl)) in names.types.iter().enumerate() {
            let clauses = self.domain_rules(schema, Named::Type(defined), &decl.rules);
            self.program.type_clauses.push(clauses);
            if let Body::DataType(data_type) = self.model.types[defined].body {
                self.computed_bounds(schema, Named::Type(defined), data_type);
            }
        }
        (0..names.entities.len()).for_each(|entity| self.entity(entity));
    }

    pub(super) fn constant_routine(&self, constant: usize) -> RoutineId {
        (self.tree.algorithms.len() + constant) as RoutineId
    }

    fn entity(&mut self, entity: EntityId) {
        let ((schema, decl), owner) = (self.names.entities[entity], Named::Entity(entity));
        let clauses = self.domain_rules(schema, owner, &decl.rules);
        self.program.entity_clauses.push(clauses);
        for (id, attribute) in self.model.entities[entity].attributes.clone().zip(&decl.attributes)
        {
            if let Role::Derived(value) = attribute.role {
                self.start_routine(schema, owner);
                self.value_routine(Some(&attribute.spec), value);
                self.program.is_ever_derived.insert(self.model.attributes[id].original);
                self.program.derivations.insert(id, self.unit.routine);
            } else {
                self.computed_bounds(schema, owner, self.model.attributes[id].data_type);
            }
        }
    }

    /// Starts a routine whose one argument is SELF.
    fn start_routine(&mut self, schema: SchemaId, owner: Named) {
        let (entity, hint) = match owner {
            Named::Entity(entity) => (Some(entity), Hint::of(entity, 0)),
            Named::Type(_) => (None, Hint::default()),
        };
        let routine = self.program.routines.len() as RoutineId;
        self.program.routines.push(UNCOMPILED);
        self.unit = Unit { routine, schema, entity, ..Unit::default() };
        self.unit.itself = Some(self.new_local(None, hint));
    }

    pub(super) fn end_routine(&mut self, entry: Address, kind: RoutineKind) {
        let routine = Routine { entry, slots: self.unit.slots, kind };
        self.program.routines[self.unit.routine as usize] = routine;
    }

    fn value_routine(&mut self, spec: Option<&'a TypeSpec>, value: ExprId) {
        let entry = self.here();
        let conversion = spec.and_then(|spec| self.conversion(spec));
        self.expr(value);
        self.convert(conversion);
        self.emit(Op::Return);
        self.end_routine(entry, RoutineKind::Value);
    }

    fn computed_bounds(&mut self, schema: SchemaId, owner: Named, data_type: DataTypeId) {
        let model = self.model;
        let inner = |&at: &DataTypeId| match &model.data_types[at] {
            DataType::Aggregate(aggregate) => Some(aggregate.member),
            _ => None,
        };
        let layers = std::iter::successors(Some(data_type), inner);
        for bound in layers.flat_map(|at| model.data_types[at].bounds()) {
            if let Bound::Computed(_, value) = *bound
                && !self.program.bounds.contains_key(&value)
            {
                self.start_routine(schema, owner);
                self.value_routine(None, value);
                self.program.bounds.insert(value, self.unit.routine);
            }
        }
    }

    fn domain_rules(
        &mut self,
        schema: SchemaId,
        owner: Named,
        rules: &[DomainRule],
    ) -> Range<ClauseId> {
        let first = self.program.clauses.len();
        for (place, rule) in rules.iter().enumerate() {
            self.start_routine(schema, owner);
            let entry = self.here();
            self.clause(self.model.name_of(owner), place, rule);
            self.end_routine(entry, RoutineKind::Value);
        }
        first..self.program.clauses.len()
    }

    pub(super) fn clause(&mut self, owner: &str, place: usize, rule: &DomainRule) {
        let name = match rule.label {
            Some(label) => [owner, self.sources.spelling(label)].join("."),
            None => format!("{owner}.{}", place + 1),
        };
        let (routine, entry) = (self.unit.routine, self.here());
        self.program.clauses.push(Clause {
            name,
            text: rule.text,
            test: rule.test,
            routine,
            entry,
        });
        self.unit.shows = true;
        self.expr(rule.test);
        self.emit(Op::Finish);
    }
}

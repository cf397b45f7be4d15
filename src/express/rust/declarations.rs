//! The text of each struct and enum, and through it the other types that it needs.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::derived::Derived;
use super::names::Scope;
use crate::express::model::{
    AttributeKind, Body, DataType, DataTypeId, EntityId, Model, Named, TypeId,
};

/// How many lists may nest before the rest is a `Param`. A type may be a list of itself.
const DEEPEST: usize = 6;
/// The most members for which a list of fixed size is an array.
const LONGEST_ARRAY: u64 = 16;

/// The macros, in the order in which they are written.
const MACROS: [&str; 3] = ["entities", "select", "enumeration"];

pub(super) struct Declarations<'m> {
    model: &'m Model,
    derived: Derived<'m>,
    /// For the whole schema, so that a type has one name whatever else is chosen.
    names: HashMap<Named, String>,
    needed: HashSet<Named>,
    /// What was needed when [`end_public`](Self::end_public) was called.
    public: Option<HashSet<Named>>,
    unwritten: Vec<Named>,
    /// For each of the macros, the public ones first and then by name.
    written: [BTreeMap<(bool, String), String>; 3],
    imports: BTreeSet<&'static str>,
}

/// The entity, select or enumeration that a name stands for in the end, if Rust can declare it.
pub(super) fn declared_as(model: &Model, named: Named) -> Option<Named> {
    let Named::Type(id) = named else { return Some(named) };
    let root = Named::Type(model.types[id].root);
    match *model.body(id) {
        Body::Enumeration(_) => (!model.enumeration_items(id).is_empty()).then_some(root),
        Body::Select(_) => members(model, id).next().map(|_| root),
        Body::DataType(inner) => match model.data_types[inner] {
            DataType::Named(entity @ Named::Entity(_)) => Some(entity),
            _ => None,
        },
    }
}

/// The members of a select, with those of nested selects in their place.
fn members(model: &Model, select: TypeId) -> impl Iterator<Item = Named> {
    model.select_members(select).into_iter().filter_map(|member| match member {
        Named::Type(id) if matches!(model.types[id].body, Body::Select(_)) => None,
        Named::Type(id) if matches!(model.body(id), Body::DataType(_)) => {
            Some(declared_as(model, member).unwrap_or(member))
        }
        _ => Some(member),
    })
}

impl<'m> Declarations<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let entities = (0..model.entities.len()).map(Named::Entity);
        let types =
            (0..model.types.len()).filter(|&id| !matches!(model.types[id].body, Body::DataType(_)));
        let mut all: Vec<_> = entities.chain(types.map(Named::Type)).collect();
        all.sort_by_key(|&named| !model.is_known(named));
        let mut scope = Scope::default();
        Declarations {
            model,
            derived: Derived::new(model),
            names: all.into_iter().map(|it| (it, scope.type_name(model.name_of(it)))).collect(),
            needed: HashSet::default(),
            public: None,
            unwritten: Vec::new(),
            written: Default::default(),
            imports: ["Binder", "entities"].into(),
        }
    }

    pub(super) fn has(&self, entity: EntityId) -> bool {
        self.needed.contains(&Named::Entity(entity))
    }

    pub(super) fn is_public(&self, entity: EntityId) -> bool {
        self.may_use(Named::Entity(entity)) && self.has(entity)
    }

    /// Makes the entities that are added from now on private. They are there only to be read as
    /// their supertypes, so their attributes bring in no more types. In STEP, that would soon be
    /// half of the schema.
    pub(super) fn end_public(&mut self) {
        self.public = Some(self.needed.clone());
    }

    fn may_use(&self, named: Named) -> bool {
        self.public.as_ref().is_none_or(|public| public.contains(&named))
    }

    pub(super) fn name(&self, named: Named) -> &str {
        &self.names[&named]
    }

    /// Declares a type, and all that it needs.
    pub(super) fn add(&mut self, named: Named) {
        self.need(named);
        while let Some(named) = self.unwritten.pop() {
            let (kind, text) = match named {
                Named::Entity(entity) => (0, self.entity(entity)),
                Named::Type(select) if self.model.is_select(select) => (1, self.select(select)),
                Named::Type(enumeration) => (2, self.enumeration(enumeration)),
            };
            self.import(MACROS[kind]);
            self.written[kind].insert((self.public.is_some(), self.names[&named].clone()), text);
        }
    }

    /// The imports and the calls of the macros.
    pub(super) fn source(&self) -> String {
        let (root, bind) = self.imports.iter().partition(|&&name| name == "Id" || name == "Param");
        let import = |(module, names): (&str, Vec<&str>)| match names[..] {
            [] => String::new(),
            [name] => format!("use {module}::{name};\n"),
            _ => format!("use {module}::{{{}}};\n", names.join(", ")),
        };
        let mut imports = [("part21", root), ("part21::bind", bind)].map(import);
        imports.sort();
        let mut text = imports.concat();
        for (name, written) in MACROS.into_iter().zip(&self.written) {
            let list = (name == "entities")
                .then_some("    /// Every entity here.\n    pub const SCHEMA;\n");
            let items: Vec<_> =
                list.into_iter().chain(written.values().map(String::as_str)).collect();
            if !items.is_empty() {
                text += &format!("\n{name}! {{\n{}}}\n", items.join("\n"));
            }
        }
        text
    }

    /// The Rust name of a type, which is then to be declared.
    fn need(&mut self, named: Named) -> String {
        if self.needed.insert(named) {
            self.unwritten.push(named);
        }
        self.names[&named].clone()
    }

    fn import(&mut self, name: &'static str) -> String {
        self.imports.insert(name);
        name.to_owned()
    }

    fn entity(&mut self, id: EntityId) -> String {
        let (model, mut scope) = (self.model, Scope::default());
        let (entity, is_public) = (&model.entities[id], self.public.is_none());
        let supertypes: Vec<_> =
            entity.supertypes.iter().map(|&it| self.need(Named::Entity(it))).collect();
        let colon = if supertypes.is_empty() { "" } else { ": " };
        let head = format!(
            "{}struct {} = {:?}{colon}{}",
            if is_public { "pub " } else { "" },
            self.name(Named::Entity(id)),
            entity.name,
            supertypes.join(", ")
        );
        let fields = model.layout(id).parameters.iter().map(|slot| {
            let [original, current] =
                [slot.original, slot.current[0]].map(|it| &model.attributes[it]);
            let is_narrowed = is_public && current.kind != AttributeKind::Derived;
            let given = if is_narrowed { current } else { original };
            let mut text = self.data_type(given.data_type, original.data_type, 0);
            if given.kind == (AttributeKind::Explicit { optional: true }) {
                text = format!("Option<{text}>");
            }
            if self.derived.may_be(id, slot.original) {
                text = format!("{}<{text}>", self.import("Derivable"));
            }
            format!("{}: {text}", scope.field(&current.name, &model.entities[original.owner].name))
        });
        item(&head, fields)
    }

    fn select(&mut self, id: TypeId) -> String {
        let (model, mut scope) = (self.model, Scope::default());
        let listed: BTreeSet<_> = members(model, id).collect();
        // The first variant that fits is taken, so a subtype goes before its supertypes.
        let supertypes = |member| match member {
            Named::Entity(entity) => model.entities[entity]
                .lineage
                .iter()
                .filter(|&&it| it != entity && listed.contains(&Named::Entity(it)))
                .count(),
            Named::Type(_) => 0,
        };
        let mut sorted = Vec::from_iter(listed.iter().copied());
        sorted.sort_by_cached_key(|&it| (usize::MAX - supertypes(it), model.name_of(it)));
        let head = format!("pub enum {} = {:?}", self.name(Named::Type(id)), model.types[id].name);
        let variants = sorted.into_iter().map(|member| {
            let (keyword, name) = (model.name_of(member), scope.variant(model.name_of(member)));
            match member {
                Named::Entity(_) => format!("{name}({})", self.named(member, 0)),
                // Another name for a select may be one for this select, which cannot hold itself.
                Named::Type(id) if model.is_select(id) => {
                    format!("{name}({}) = {keyword:?}", self.import("Param"))
                }
                Named::Type(_) => format!("{name}({}) = {keyword:?}", self.named(member, 0)),
            }
        });
        item(&head, variants)
    }

    fn enumeration(&self, id: TypeId) -> String {
        let mut scope = Scope::default();
        let items = self.model.enumeration_items(id).into_iter();
        let variants =
            items.map(|it| format!("{} = {:?}", scope.variant(it), it.to_ascii_uppercase()));
        item(&format!("pub enum {}", self.name(Named::Type(id))), variants)
    }

    fn named(&mut self, named: Named, depth: usize) -> String {
        if let Named::Type(id) = named
            && let Body::DataType(inner) = *self.model.body(id)
        {
            return self.data_type(inner, inner, depth);
        }
        match declared_as(self.model, named).filter(|&it| self.may_use(it)) {
            Some(entity @ Named::Entity(_)) => {
                format!("{}<{}>", self.import("Ref"), self.need(entity))
            }
            Some(other) => self.need(other),
            None => self.import("Param"),
        }
    }

    /// Redeclaring an attribute does not change how its values are written. So of the narrower
    /// type only the sizes of lists and the targets of references count.
    fn data_type(&mut self, narrow: DataTypeId, written_as: DataTypeId, depth: usize) -> String {
        let model = self.model;
        match (model.underlying(narrow), model.underlying(written_as)) {
            (&DataType::Named(named), _) if self.is_reference(named) => self.named(named, depth),
            (narrow, DataType::Aggregate(outer)) if depth < DEEPEST => {
                let list = if let DataType::Aggregate(narrow) = narrow { narrow } else { outer };
                let mut member = self.data_type(list.member, outer.member, depth + 1);
                if list.optional {
                    member = format!("Option<{member}>");
                }
                // A `Set` would refuse the empty sets and repeats of real files, and sort the rest.
                match list.sizes() {
                    (least @ 1..=LONGEST_ARRAY, most)
                        if least == most && !self.holds_select(outer.member) =>
                    {
                        format!("[{member}; {least}]")
                    }
                    _ => format!("Vec<{member}>"),
                }
            }
            (_, &DataType::Named(named)) => self.named(named, depth),
            (_, DataType::Boolean) => "bool".to_owned(),
            (_, DataType::Logical) => self.import("Logical"),
            (_, DataType::Integer) => "i64".to_owned(),
            (_, DataType::Number | DataType::Real) => "f64".to_owned(),
            (_, DataType::String(_)) => "String".to_owned(),
            (_, DataType::GenericEntity) => self.import("Id"),
            (_, DataType::Binary(_) | DataType::Generic | DataType::Aggregate(_)) => {
                self.import("Param")
            }
        }
    }

    /// Whether it is an entity, or a select of nothing else.
    fn is_reference(&self, named: Named) -> bool {
        match named {
            Named::Entity(_) => true,
            Named::Type(id) => {
                self.model.is_select(id)
                    && members(self.model, id).all(|member| matches!(member, Named::Entity(_)))
            }
        }
    }

    /// An array of selects could end up inside one of them, and have no size.
    fn holds_select(&self, data_type: DataTypeId) -> bool {
        let model = self.model;
        let levels =
            std::iter::successors(Some(model.underlying(data_type)), |outer| match outer {
                DataType::Aggregate(list) => Some(model.underlying(list.member)),
                _ => None,
            });
        levels
            .take(DEEPEST)
            .any(|it| matches!(*it, DataType::Named(Named::Type(id)) if model.is_select(id)))
    }
}

/// A declaration with a line for each member.
fn item(head: &str, members: impl Iterator<Item = String>) -> String {
    let lines: String = members.map(|member| format!("\n        {member},")).collect();
    format!("    {head} {{{lines}{}}}\n", if lines.is_empty() { "" } else { "\n    " })
}

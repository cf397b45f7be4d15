//! An entity of a vocabulary, with what it inherits worked out.

use foldhash::HashSet;

use super::lines::Lines;
use super::matches::Matches;
use super::table::{self, Kind, Word};

/// An entity with all its supertypes and attributes.
#[derive(Debug)]
pub(crate) struct Definition {
    /// The numbers of the lines of its supertypes, and last its own.
    pub(super) lineage: Vec<usize>,
    /// One for each parameter of a simple instance.
    pub(crate) attributes: Vec<Slot>,
    /// How many of those come from supertypes. In a complex instance its part has only the rest.
    pub(super) inherited: usize,
    /// For serde: what a struct calls each attribute, and which variant of an enum this entity is.
    pub(crate) keys: Matches<Vec<Box<str>>>,
    pub(crate) variants: Matches<Option<&'static str>>,
}

/// An attribute as an entity has it.
#[derive(Debug)]
pub(crate) struct Slot {
    pub(crate) name: Box<str>,
    /// The name that it was declared with, which differs if it is RENAMED.
    first_name: Box<str>,
    /// The entity that declares it.
    pub(crate) owner: Box<str>,
    kind: Box<str>,
}

impl Slot {
    pub(crate) fn kind(&self) -> Kind<'_> {
        Kind::parse(&self.kind)
    }

    /// Whether it answers to `name` or `entity.name`, in any case.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        let is = |name: &str| {
            self.name.eq_ignore_ascii_case(name) || self.first_name.eq_ignore_ascii_case(name)
        };
        let qualified = name.split_at_checked(self.owner.len()).and_then(|(owner, rest)| {
            rest.strip_prefix('.').filter(|_| self.owner.eq_ignore_ascii_case(owner))
        });
        is(qualified.unwrap_or(name))
    }
}

impl Definition {
    pub(super) fn new(lines: &Lines, entity: usize) -> Definition {
        let lineage = lineage(lines, entity);
        let (mut attributes, mut inherited) = (Vec::<Slot>::new(), 0);
        for line in lineage.iter().map(|&number| lines.text(number)) {
            inherited = attributes.len();
            for word in table::words(line) {
                match word {
                    Word::Attribute { name, kind } => attributes.push(Slot {
                        name: name.into(),
                        first_name: name.into(),
                        owner: table::name(line).into(),
                        kind: kind.into(),
                    }),
                    Word::Renaming { entity, old, new } => {
                        let old = format!("{entity}.{old}");
                        let renamed = attributes.iter_mut().filter(|slot| slot.is_called(&old));
                        renamed.for_each(|slot| slot.name = new.into());
                    }
                    _ => {}
                }
            }
        }
        Definition {
            lineage,
            attributes,
            inherited,
            keys: Matches::new(),
            variants: Matches::new(),
        }
    }

    /// One for each parameter of its part in a complex instance.
    pub(crate) fn own_attributes(&self) -> &[Slot] {
        &self.attributes[self.inherited..]
    }

    /// The index of an attribute's parameter in a simple instance.
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|slot| slot.is_called(name))
    }
}

/// Every supertype, each after its own, and then the entity: the order of their parameters.
fn lineage(lines: &Lines, entity: usize) -> Vec<usize> {
    let supertypes = |number| {
        table::words(lines.text(number)).filter_map(|word| match word {
            Word::Supertype(name) => lines.find(name),
            _ => None,
        })
    };
    let (mut order, mut seen) = (Vec::new(), HashSet::from_iter([entity]));
    let mut stack = vec![(entity, supertypes(entity))];
    while let Some((_, rest)) = stack.last_mut() {
        match rest.find(|&supertype| seen.insert(supertype)) {
            Some(supertype) => stack.push((supertype, supertypes(supertype))),
            None => order.extend(stack.pop().map(|(number, _)| number)),
        }
    }
    order
}

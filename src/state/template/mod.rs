//! The DEXlib templates: named patterns of instances.

mod call;
mod recognise;
mod syntax;

use std::fmt;

pub use call::Call;

use super::index::{Key, is_blank};
use super::*;
use crate::bind::{Ref, Target};
use crate::diagnostic::{Finding, quote};
use crate::{Code, Error, Id, Result};

/// A class in a reference data library.
///
/// A name alone converts into a class of the [default library](Self::DEFAULT_LIBRARY), and a pair
/// of name and library into any other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassName {
    name: String,
    library: String,
}

impl ClassName {
    /// The standard library of PLCS.
    pub const DEFAULT_LIBRARY: &str = "urn:plcs:rdl:std";

    /// The name within the library.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The id of the library.
    pub fn library(&self) -> &str {
        &self.library
    }

    /// The special strings name nothing, so an instance made from one could never be reused.
    fn usable(self) -> Result<ClassName> {
        match [(&self.name, "class"), (&self.library, "library")].iter().find(|it| is_blank(it.0)) {
            Some((text, what)) => Err(refusal(format!("'{text}' is no name for a {what}"))),
            None => Ok(self),
        }
    }
}

impl From<&str> for ClassName {
    fn from(name: &str) -> Self {
        (name, ClassName::DEFAULT_LIBRARY).into()
    }
}

impl From<(&str, &str)> for ClassName {
    fn from((name, library): (&str, &str)) -> Self {
        ClassName { name: name.into(), library: library.into() }
    }
}

impl fmt::Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}' of '{}'", self.name, self.library)
    }
}

fn refusal(message: String) -> Error {
    Finding::error(Code::BadTemplateCall, None, message).into_error(b"")
}

/// The name and description of what a template makes.
fn ignored() -> (String, Option<String>) {
    (IGNORE.into(), Some(IGNORE.into()))
}

/// Each template takes constant time, once the first call has indexed the file. A call that is
/// refused adds nothing. The instances come in the order of the published examples.
impl Model<'_> {
    /// The definition of the kind of state that a class names. A file has one for each class, so
    /// it is made only if there is none.
    pub fn representing_state_type(
        &mut self,
        class: impl Into<ClassName>,
    ) -> Result<Ref<StateDefinition>> {
        let class = class.into().usable()?;
        let definition = self.definition_of(&class)?;
        self.classify(definition.id(), &class)?;
        Ok(definition)
    }

    /// Puts an item in a class. The library, the class and the classification are each made only
    /// if the file has none.
    pub fn assigning_reference_data(
        &mut self,
        item: impl Into<Id>,
        class: impl Into<ClassName>,
    ) -> Result<Ref<ClassificationAssignment>> {
        let item = self.admitted::<ClassificationItem>(item.into(), "be classified")?;
        self.classify(item.id(), &class.into().usable()?)
    }

    /// Assigns a kind of state to an item, in a role such as `Possible_state`, unless it has it in
    /// that role already.
    pub fn assigning_state_type(
        &mut self,
        class: impl Into<ClassName>,
        role: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<AppliedStateDefinitionAssignment>> {
        let (class, role_class) = (class.into().usable()?, role.into().usable()?);
        let assigned_to = self.admitted(item.into(), "be given a kind of state")?;
        let definition = self.definition_of(&class)?;
        let key = self.key(&role_class).map(|role| (definition.id(), assigned_to.id(), role));
        if let Some(&known) = key.and_then(|key| self.index().assigned.get(&key)) {
            return Ok(Ref::new(known));
        }
        let (name, description) = ignored();
        let role = self.add(&StateDefinitionRole { name, description })?;
        let assignment = self.add(&AppliedStateDefinitionAssignment {
            described_state_definition: definition,
            assigned_to,
            role,
        })?;
        self.classify(definition.id(), &class)?;
        self.classify(assignment.id(), &role_class)?;
        Ok(assignment)
    }

    /// Records that an item is confirmed to be in a state of this kind. Each call is a new
    /// observation.
    pub fn assigning_asserted_state(
        &mut self,
        class: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<StateAssertion>> {
        self.observe(class.into(), item.into(), |asserted_state, conformance_state| {
            let (name, description) = ignored();
            StateAssertion { name, description, asserted_state, conformance_state }
        })
    }

    /// Records that an item may be in a state of this kind. Each call is a new observation.
    pub fn assigning_assessed_state(
        &mut self,
        class: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<StateAssessment>> {
        self.observe(class.into(), item.into(), |assessed_state, comparable_state| {
            let (name, description) = ignored();
            StateAssessment { name, description, assessed_state, comparable_state }
        })
    }

    fn observe<T: crate::bind::Entity>(
        &mut self,
        class: ClassName,
        item: Id,
        finding: impl FnOnce(Ref<State>, Ref<StateDefinition>) -> T,
    ) -> Result<Ref<T>> {
        let class = class.usable()?;
        let assigned_to = self.admitted(item, "be in a state")?;
        let (name, description) = ignored();
        let role = self.add(&StateRole { name: name.clone(), description: description.clone() })?;
        let described_state = self.add(&StateObserved { name, description })?.cast();
        self.add(&AppliedStateAssignment { described_state, assigned_to, role })?;
        let definition = self.definition_of(&class)?;
        let finding = self.add(&finding(described_state, definition))?;
        self.classify(definition.id(), &class)?;
        Ok(finding)
    }

    fn admitted<S: Target>(&self, item: Id, to: &str) -> Result<Ref<S>> {
        if self.arm.may_be::<S>(item) {
            return Ok(Ref::new(item));
        }
        Err(refusal(match self.arm.document().get(item) {
            Some(found) => format!("{item} ({}) cannot {to}", quote::text(found.type_name())),
            None => format!("there is no instance {item}"),
        }))
    }

    fn key(&self, class: &ClassName) -> Option<Key> {
        self.index().keys.get(class).copied()
    }

    /// The definition for a class. A new one is not yet classified.
    fn definition_of(&mut self, class: &ClassName) -> Result<Ref<StateDefinition>> {
        if let Some((known, _)) = self.key(class).and_then(|key| self.index().keyed[key].definition)
        {
            return Ok(known);
        }
        let (name, description) = ignored();
        self.add(&StateDefinition { name, description })
    }

    fn classify(&mut self, item: Id, class: &ClassName) -> Result<Ref<ClassificationAssignment>> {
        let key = self.key(class);
        if let Some(&known) = key.and_then(|key| self.index().classified.get(&(item, key))) {
            return Ok(Ref::new(known));
        }
        let class = match key {
            Some(key) => self.index().keyed[key].class,
            None => self.new_class(class)?,
        };
        self.add(&ClassificationAssignment {
            assigned_class: class.cast(),
            items: [Ref::new(item)].into(),
            role: Some(IGNORE.into()),
        })
    }

    fn new_class(&mut self, class: &ClassName) -> Result<Ref<ExternalClass>> {
        let (ClassName { name, library }, description) = (class.clone(), ignored().1);
        // State based behaviour wants the classes of UML named by their id.
        let id = if library == index::UML { format!("{library}/{name}") } else { NULL.into() };
        let external_source = match self.index().libraries.get(&library) {
            Some(&known) => Ref::new(known),
            None => self.add(&ExternalClassLibrary { id: library, description: ignored().1 })?,
        };
        self.add(&ExternalClass { id, name, description, external_source })
    }
}

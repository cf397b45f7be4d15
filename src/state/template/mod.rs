//! The DEXlib templates: named patterns of instances.

mod call;
mod recognise;
mod syntax;

pub use call::Call;

use super::arm::*;
use super::class_name::{ClassName, IGNORE, NULL, UML, is_blank};
use super::index::ClassNumber;
use super::model::Model;
use crate::bind::{Entity, Ref, Target};
use crate::diagnostic::{Code, Error, Finding, Result, quote};
use crate::id::Id;

/// Refuses a placeholder as a name, since an instance made from one could never be found again.
fn usable(class: ClassName) -> Result<ClassName> {
    match [(class.name(), "class"), (class.library(), "library")].iter().find(|it| is_blank(it.0)) {
        Some((text, what)) => Err(refusal(format!("'{text}' is no name for a {what}"))),
        None => Ok(class),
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
        let class = usable(class.into())?;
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
        self.classify(item.id(), &usable(class.into())?)
    }

    /// Assigns a kind of state to an item, in a role such as `Possible_state`, unless it has it in
    /// that role already.
    pub fn assigning_state_type(
        &mut self,
        class: impl Into<ClassName>,
        role: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<AppliedStateDefinitionAssignment>> {
        let (class, role_class) = (usable(class.into())?, usable(role.into())?);
        let assigned_to = self.admitted(item.into(), "be given a kind of state")?;
        let definition = self.definition_of(&class)?;
        let key =
            self.class_number(&role_class).map(|role| (definition.id(), assigned_to.id(), role));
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

    /// Adds an observed state of `item`, with the assertion or assessment that `ascription` makes.
    fn observe<T: Entity>(
        &mut self,
        class: ClassName,
        item: Id,
        ascription: impl FnOnce(Ref<State>, Ref<StateDefinition>) -> T,
    ) -> Result<Ref<T>> {
        let class = usable(class)?;
        let assigned_to = self.admitted(item, "be in a state")?;
        let (name, description) = ignored();
        let role = self.add(&StateRole { name: name.clone(), description: description.clone() })?;
        let described_state = self.add(&StateObserved { name, description })?.cast();
        self.add(&AppliedStateAssignment { described_state, assigned_to, role })?;
        let definition = self.definition_of(&class)?;
        let ascription = self.add(&ascription(described_state, definition))?;
        self.classify(definition.id(), &class)?;
        Ok(ascription)
    }

    /// The item as a member of the select `S`. `to` says what it is for, in the refusal.
    fn admitted<S: Target>(&self, item: Id, to: &str) -> Result<Ref<S>> {
        if self.arm.may_be::<S>(item) {
            return Ok(Ref::new(item));
        }
        Err(refusal(match self.arm.document().get(item) {
            Some(found) => format!("{item} ({}) cannot {to}", quote::text(found.type_name())),
            None => format!("there is no instance {item}"),
        }))
    }

    fn class_number(&self, class: &ClassName) -> Option<ClassNumber> {
        self.index().numbers.get(class).copied()
    }

    /// The definition for a class. A new one is not yet classified.
    fn definition_of(&mut self, class: &ClassName) -> Result<Ref<StateDefinition>> {
        let known =
            self.class_number(class).and_then(|number| self.index().known[number].definition);
        if let Some((known, _)) = known {
            return Ok(known);
        }
        let (name, description) = ignored();
        self.add(&StateDefinition { name, description })
    }

    fn classify(&mut self, item: Id, class: &ClassName) -> Result<Ref<ClassificationAssignment>> {
        let number = self.class_number(class);
        if let Some(&known) = number.and_then(|number| self.index().classified.get(&(item, number)))
        {
            return Ok(Ref::new(known));
        }
        let class = match number {
            Some(number) => self.index().known[number].class,
            None => self.new_class(class)?,
        };
        self.add(&ClassificationAssignment {
            assigned_class: class.cast(),
            items: [Ref::new(item)].into(),
            role: Some(IGNORE.into()),
        })
    }

    fn new_class(&mut self, class: &ClassName) -> Result<Ref<ExternalClass>> {
        let (name, library) = (class.name().to_owned(), class.library().to_owned());
        // State based behaviour wants the classes of UML named by their id.
        let id = if library == UML { format!("{library}/{name}") } else { NULL.into() };
        let external_source = match self.index().libraries.get(&library) {
            Some(&known) => Ref::new(known),
            None => self.add(&ExternalClassLibrary { id: library, description: ignored().1 })?,
        };
        self.add(&ExternalClass { id, name, description: ignored().1, external_source })
    }
}

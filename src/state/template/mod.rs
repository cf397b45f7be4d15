//! The DEXlib templates: named patterns of instances. `docs/state-templates.md` gives the notation.
//!
//! 1. [`syntax`] reads the text, and [`definition`] compiles each template for the [`library`].
//! 2. [`expand`] runs a call, and gives a [`draft`] of each instance that its lines make.
//! 3. [`reuse`] finds the drafts that the file has already, with the search of [`pattern`].
//! 4. [`run`] adds the others.
//!
//! The built-in templates are in `builtin.template`.

mod call;
mod definition;
mod draft;
mod expand;
mod library;
mod pattern;
mod recognise;
mod reuse;
mod run;
mod syntax;

pub use call::{Applied, Call};
use definition::Literal;
use library::BUILT_IN;
pub use library::Templates;

use super::arm::*;
use super::class_name::ClassName;
use super::model::Model;
use crate::bind::Ref;
use crate::diagnostic::{Code, Finding, Result};
use crate::id::Id;

/// Each template takes constant time, once the first call has indexed the file. A call that is
/// refused adds nothing. The instances come in the order of the published examples.
impl Model<'_> {
    /// The definition of the kind of state that a class names. A file has one for each class, so
    /// it is made only if there is none.
    pub fn representing_state_type(
        &mut self,
        class: impl Into<ClassName>,
    ) -> Result<Ref<StateDefinition>> {
        self.built_in("representing_state_type", &[class.into()], None).map(Ref::new)
    }

    /// Puts an item in a class. The library, the class and the classification are each made only
    /// if the file has none.
    pub fn assigning_reference_data(
        &mut self,
        item: impl Into<Id>,
        class: impl Into<ClassName>,
    ) -> Result<Ref<ClassificationAssignment>> {
        self.built_in("assigning_reference_data", &[class.into()], Some(item.into())).map(Ref::new)
    }

    /// Assigns a kind of state to an item, in a role such as `Possible_state`, unless it has it in
    /// that role already.
    pub fn assigning_state_type(
        &mut self,
        class: impl Into<ClassName>,
        role: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<AppliedStateDefinitionAssignment>> {
        let classes = [class.into(), role.into()];
        self.built_in("assigning_state_type", &classes, Some(item.into())).map(Ref::new)
    }

    /// Records that an item is confirmed to be in a state of this kind. Each call is a new
    /// observation.
    pub fn assigning_asserted_state(
        &mut self,
        class: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<StateAssertion>> {
        self.built_in("assigning_asserted_state", &[class.into()], Some(item.into())).map(Ref::new)
    }

    /// Records that an item may be in a state of this kind. Each call is a new observation.
    pub fn assigning_assessed_state(
        &mut self,
        class: impl Into<ClassName>,
        item: impl Into<Id>,
    ) -> Result<Ref<StateAssessment>> {
        self.built_in("assigning_assessed_state", &[class.into()], Some(item.into())).map(Ref::new)
    }

    /// Calls a built-in template, and gives its first output. Each takes the name and the library
    /// of its classes, then any item.
    fn built_in(&mut self, name: &str, classes: &[ClassName], item: Option<Id>) -> Result<Id> {
        let refuse = |message| Finding::error(Code::BadTemplateCall, None, message).into_error(b"");
        // In a call's text an empty library would ask for the default.
        if classes.iter().any(|class| class.library().is_empty()) {
            return Err(refuse("'' is no name for a library".to_owned()));
        }
        let texts = classes.iter().flat_map(|it| [it.name(), it.library()]);
        let values = texts.map(|it| Literal::Text(it.into())).chain(item.map(Literal::Instance));
        let arguments = values.map(|value| Some(value.into())).collect();
        let outcome = self.run_template(&BUILT_IN, BUILT_IN.get(name).map_err(refuse)?, arguments);
        let outcome = outcome.map_err(|refusal| refuse(refusal.message))?;
        outcome.outputs[0].ok_or_else(|| refuse(format!("{name} gave no instance")))
    }
}

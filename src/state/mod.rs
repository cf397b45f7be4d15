//! The PLCS state model of AP239 and AP233, at the ARM and the MIM level.
//!
//! ```
//! use part21::state::{Model, Schema, StateDefinition, StateTransitionDefinition};
//!
//! let mut model = Model::new(Schema::Ap239Arm);
//! let off = model.add(&StateDefinition { name: "Off".into(), description: None })?;
//! let on = model.representing_state_type(("Running", "urn:plcs:rdl:sample"))?;
//! model.add(&StateTransitionDefinition {
//!     name: "start".into(),
//!     description: None,
//!     end_state: [on].into(),
//!     start_state: [off].into(),
//! })?;
//!
//! assert_eq!(model.label(on).unwrap(), "Running");
//! assert!(model.document()?.to_canonical().contains("('start',$,(#2),(#1))"));
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read, build and check | [`Model`], with the entities such as [`StateDefinition`] |
//! | call templates, or find their patterns | [`Model::apply`], [`Model::calls`] |
//! | go between the ARM and the MIM | [`Model::convert`] |
//! | see state machines | [`Model::machines`], [`Model::graph`] |
//! | explain what was seen | [`Model::diagnose`] |
//! | ask what a select admits | [`Schema::admits`], [`Extension`] |

pub(crate) mod arm;
mod diagnose;
mod graph;
mod index;
mod label;
mod machine;
pub(crate) mod mim;
mod model;
mod rules;
pub(crate) mod schema;
mod template;

pub use arm::behaviour::{
    Behaviour, BehaviourDescriptionAssociation, BehaviourVersion, BehaviourViewDefinition,
    Expression, ExpressionAssignment, ExternalStateBasedBehaviourModel, StateBasedBehaviourModel,
    StateBasedBehaviourRepresentationContext, StateBasedBehaviourRepresentationItem, StringLiteral,
};
pub use arm::definition::{
    AndStateCauseEffectDefinition, AppliedStateDefinitionAssignment, CompositionOfStateDefinition,
    OrStateCauseEffectDefinition, SequenceOfStateDefinition, StateCauseEffectDefinition,
    StateComplementDefinition, StateDefinition, StateDefinitionRelationship, StateDefinitionRole,
    StateProperSubsetDefinition, StateSubsetDefinition, StateSymptomDefinition,
    StateTransitionDefinition, XorStateCauseEffectDefinition,
};
pub use arm::observed::{
    AppliedStateAssignment, CompositionOfState, DefinedStateRelationship, SequenceOfState, State,
    StateAssertion, StateAssessment, StateCauseEffect, StateObserved, StatePredicted,
    StatePredictedToObserved, StateRelationship, StateRole, StateTransition,
};
pub use arm::selects::{
    ActivityItem, ActivityMethodItem, BehaviourItem, BehaviourModel, ClassificationItem,
    ConditionItem, ConditionParameterItem, DateOrDateTimeItem, DateOrDateTimeSelect,
    DescriptionItem, EventItem, ExpressionAssignmentItem, IdentificationItem,
    StateBasedBehaviourElement, StateDefinitionActivityItem, StateDefinitionClassificationItem,
    StateDefinitionIdentificationItem, StateDefinitionOfItem, StateOfItem,
};
pub use arm::support::{
    Activity, ActivityMethod, ActivityMethodRelationship, AppliedActivityAssignment,
    AppliedActivityMethodAssignment, CalendarDate, Class, ClassificationAssignment, Condition,
    ConditionAssignment, ConditionEvaluation, ConditionParameter, ConditionRelationship,
    DateOrDateTimeAssignment, DescriptionText, DescriptionTextAssignment, DigitalFile, Event,
    EventAssignment, ExternalClass, ExternalClassLibrary, File, IdentificationAssignment, Part,
    PartVersion, PartViewDefinition, Product, ProductAsIndividual, ProductAsIndividualVersion,
    ProductAsIndividualView, ProductAsPlanned, ProductAsRealized, ProductCategory,
    ProductCategoryAssignment, ProductVersion, ProductViewDefinition, ViewDefinitionContext,
};
pub use diagnose::{Conclusion, Contradiction, Diagnosis, Evidence, Reason, Verdict};
pub use graph::Graph;
pub use machine::{Guard, Labelled, Machine, MachineState, StateBehaviour, StateKind, Transition};
pub use mim::{Conversion, ConvertOptions};
pub use model::{Model, check};
pub use schema::{Extension, Level, Schema};
pub use template::{Call, ClassName};

/// Says that an attribute is not the place to look: a classification or an identifier is.
pub const IGNORE: &str = "/IGNORE";

/// Stands for a mandatory value that the sender does not have.
pub const NULL: &str = "/NULL";

//! What version 0.1.0 has in `part21::state`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;

use part21::bind::{Attribute, Binding, Entity, Logical, Ref, Set, Target};
use part21::state::{
    Activity, ActivityItem, ActivityMethod, ActivityMethodItem, ActivityMethodRelationship,
    AndStateCauseEffectDefinition, AppliedActivityAssignment, AppliedActivityMethodAssignment,
    AppliedStateAssignment, AppliedStateDefinitionAssignment, Behaviour,
    BehaviourDescriptionAssociation, BehaviourItem, BehaviourModel, BehaviourVersion,
    BehaviourViewDefinition, CalendarDate, Call, Class, ClassName, ClassificationAssignment,
    ClassificationItem, CompositionOfState, CompositionOfStateDefinition, Conclusion, Condition,
    ConditionAssignment, ConditionEvaluation, ConditionItem, ConditionParameter,
    ConditionParameterItem, ConditionRelationship, Contradiction, Conversion, ConvertOptions,
    DateOrDateTimeAssignment, DateOrDateTimeItem, DateOrDateTimeSelect, DefinedStateRelationship,
    DescriptionItem, DescriptionText, DescriptionTextAssignment, Diagnosis, DigitalFile, Event,
    EventAssignment, EventItem, Evidence, Expression, ExpressionAssignment,
    ExpressionAssignmentItem, Extension, ExternalClass, ExternalClassLibrary,
    ExternalStateBasedBehaviourModel, File, Graph, Guard, IGNORE, IdentificationAssignment,
    IdentificationItem, Labelled, Level, Machine, MachineState, Model, NULL,
    OrStateCauseEffectDefinition, Part, PartVersion, PartViewDefinition, Product,
    ProductAsIndividual, ProductAsIndividualVersion, ProductAsIndividualView, ProductAsPlanned,
    ProductAsRealized, ProductCategory, ProductCategoryAssignment, ProductVersion,
    ProductViewDefinition, Reason, Schema, SequenceOfState, SequenceOfStateDefinition, State,
    StateAssertion, StateAssessment, StateBasedBehaviourElement, StateBasedBehaviourModel,
    StateBasedBehaviourRepresentationContext, StateBasedBehaviourRepresentationItem,
    StateBehaviour, StateCauseEffect, StateCauseEffectDefinition, StateComplementDefinition,
    StateDefinition, StateDefinitionActivityItem, StateDefinitionClassificationItem,
    StateDefinitionIdentificationItem, StateDefinitionOfItem, StateDefinitionRelationship,
    StateDefinitionRole, StateKind, StateObserved, StateOfItem, StatePredicted,
    StatePredictedToObserved, StateProperSubsetDefinition, StateRelationship, StateRole,
    StateSubsetDefinition, StateSymptomDefinition, StateTransition, StateTransitionDefinition,
    StringLiteral, Transition, Verdict, ViewDefinitionContext, XorStateCauseEffectDefinition,
    check,
};
use part21::{Diagnostics, Document, Header, Id, Result};

use crate::{Auto, Data, Key};

const _: &str = ClassName::DEFAULT_LIBRARY;
const _: &[Extension] = Extension::STATE;
const _: &[Extension] = Extension::BEHAVIOUR;
const _: &str = IGNORE;
const _: &str = NULL;

structs! {
    Activity { id: String, name: String, description: Option<String>,
        chosen_method: Ref<ActivityMethod> }
    ActivityMethod { name: String, description: Option<String>, consequence: Option<String>,
        purpose: String }
    ActivityMethodRelationship { name: String, description: Option<String>,
        relating_method: Ref<ActivityMethod>, related_method: Ref<ActivityMethod> }
    AndStateCauseEffectDefinition { name: String, description: Option<String>,
        effect: Set<Ref<StateDefinition>>, cause: Set<Ref<StateDefinition>> }
    AppliedActivityAssignment { assigned_activity: Ref<Activity>, items: Set<Ref<ActivityItem>>,
        role: String }
    AppliedActivityMethodAssignment { assigned_activity_method: Ref<ActivityMethod>,
        items: Set<Ref<ActivityMethodItem>>, role: String }
    AppliedStateAssignment { described_state: Ref<State>, assigned_to: Ref<StateOfItem>,
        role: Ref<StateRole> }
    AppliedStateDefinitionAssignment { described_state_definition: Ref<StateDefinition>,
        assigned_to: Ref<StateDefinitionOfItem>, role: Ref<StateDefinitionRole> }
    Behaviour { id: String, name: Option<String>, description: Option<String> }
    BehaviourDescriptionAssociation { description: Option<String>,
        representation: Ref<BehaviourModel>, represented_item: Ref<BehaviourItem>,
        role: Option<String> }
    BehaviourVersion { id: String, description: Option<String>, of_product: Ref<Behaviour> }
    BehaviourViewDefinition { id: Option<String>, name: Option<String>,
        additional_characterization: Option<String>, initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<BehaviourVersion> }
    CalendarDate { year_component: i64, month_component: i64, day_component: i64 }
    Class { id: String, name: String, description: Option<String> }
    ClassificationAssignment { assigned_class: Ref<Class>, items: Set<Ref<ClassificationItem>>,
        role: Option<String> }
    CompositionOfState { name: String, description: Option<String>, whole: Set<Ref<State>>,
        part: Set<Ref<State>> }
    CompositionOfStateDefinition { name: String, description: Option<String>,
        whole: Set<Ref<StateDefinition>>, part: Set<Ref<StateDefinition>> }
    Condition { name: String, description: Option<String> }
    ConditionAssignment { assigned_condition: Ref<Condition>, item: Ref<ConditionItem> }
    ConditionEvaluation { name: String, description: Option<String>, result: Logical,
        condition: Ref<Condition> }
    ConditionParameter { name: String, description: Option<String>, condition: Ref<Condition>,
        parameter: Option<Ref<ConditionParameterItem>> }
    ConditionRelationship { name: String, description: Option<String>,
        relating_condition: Ref<Condition>, related_condition: Ref<Condition> }
    Conversion { document: Document, losses: Diagnostics; .. }
    DateOrDateTimeAssignment { assigned_date: Ref<DateOrDateTimeSelect>, role: String,
        items: Set<Ref<DateOrDateTimeItem>> }
    DefinedStateRelationship { name: String, description: Option<String>,
        definitive_state: Ref<StateAssertion>, defined_state: Ref<StateAssessment> }
    DescriptionText { description: String }
    DescriptionTextAssignment { description: Ref<DescriptionText>, items: Set<Ref<DescriptionItem>>
        }
    DigitalFile { id: String, version: Option<String>, contained_data_type: Option<String> }
    Event { id: String, name: String, description: Option<String>,
        actual_start_date: Option<Ref<DateOrDateTimeSelect>>,
        planned_start_date: Option<Ref<DateOrDateTimeSelect>> }
    EventAssignment { assigned_event: Ref<Event>, items: Set<Ref<EventItem>>, role: String }
    Expression {}
    ExpressionAssignment { expression: Ref<Expression>, items: Set<Ref<ExpressionAssignmentItem>> }
    ExternalClass { id: String, name: String, description: Option<String>,
        external_source: Ref<ExternalClassLibrary> }
    ExternalClassLibrary { id: String, description: Option<String> }
    ExternalStateBasedBehaviourModel { id: Option<String>, name: Option<String>,
        description: Option<String>,
        context_of_items: Ref<StateBasedBehaviourRepresentationContext>,
        items: Set<Ref<StateBasedBehaviourRepresentationItem>>, external_file: Ref<DigitalFile> }
    File { id: String, version: Option<String>, contained_data_type: Option<String> }
    Guard { id: Ref<Condition>, label: String, expression: Option<String>,
        parameters: Vec<Labelled>; .. }
    IdentificationAssignment { identifier: String, role: String, description: Option<String>,
        items: Set<Ref<IdentificationItem>> }
    Labelled { id: Id, label: String; .. }
    Machine { model: Option<Labelled>, file: Option<Labelled>, describes: Vec<Labelled>,
        states: Vec<MachineState>, transitions: Vec<Transition>; .. }
    MachineState { id: Ref<StateDefinition>, label: String, kind: StateKind,
        wholes: Vec<Ref<StateDefinition>>, parts: Vec<Ref<StateDefinition>>, conditions: Vec<Guard>,
        behaviours: Vec<StateBehaviour>; .. }
    OrStateCauseEffectDefinition { name: String, description: Option<String>,
        effect: Set<Ref<StateDefinition>>, cause: Set<Ref<StateDefinition>> }
    Part { id: String, name: Option<String>, description: Option<String> }
    PartVersion { id: String, description: Option<String>, of_product: Ref<Part> }
    PartViewDefinition { id: Option<String>, name: Option<String>,
        additional_characterization: Option<String>, initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>, defined_version: Ref<PartVersion> }
    Product { id: String, name: Option<String>, description: Option<String> }
    ProductAsIndividual { id: String, name: Option<String>, description: Option<String> }
    ProductAsIndividualVersion { id: String, description: Option<String>,
        of_product: Ref<ProductAsIndividual> }
    ProductAsIndividualView { id: Option<String>, name: Option<String>,
        additional_characterization: Option<String>, initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<ProductAsIndividualVersion> }
    ProductAsPlanned { id: String, description: Option<String>, of_product: Ref<ProductAsIndividual>
        }
    ProductAsRealized { id: String, description: Option<String>,
        of_product: Ref<ProductAsIndividual> }
    ProductCategory { id: Option<String>, name: String, description: Option<String> }
    ProductCategoryAssignment { category: Ref<ProductCategory>, products: Set<Ref<Product>> }
    ProductVersion { id: String, description: Option<String>, of_product: Ref<Product> }
    ProductViewDefinition { id: Option<String>, name: Option<String>,
        additional_characterization: Option<String>, initial_context: Ref<ViewDefinitionContext>,
        additional_contexts: Set<Ref<ViewDefinitionContext>, 0>,
        defined_version: Ref<ProductVersion> }
    SequenceOfState { name: String, description: Option<String>, successor: Set<Ref<State>>,
        predecessor: Set<Ref<State>> }
    SequenceOfStateDefinition { name: String, description: Option<String>,
        successor: Set<Ref<StateDefinition>>, predecessor: Set<Ref<StateDefinition>> }
    State { name: String, description: Option<String> }
    StateAssertion { name: String, description: Option<String>, asserted_state: Ref<State>,
        conformance_state: Ref<StateDefinition> }
    StateAssessment { name: String, description: Option<String>, assessed_state: Ref<State>,
        comparable_state: Ref<StateDefinition> }
    StateBasedBehaviourModel { id: Option<String>, name: Option<String>,
        description: Option<String>,
        context_of_items: Ref<StateBasedBehaviourRepresentationContext>,
        items: Set<Ref<StateBasedBehaviourRepresentationItem>> }
    StateBasedBehaviourRepresentationContext { id: String, kind: String }
    StateBasedBehaviourRepresentationItem { name: Option<String>,
        item: Ref<StateBasedBehaviourElement> }
    StateBehaviour { representation: Labelled, role: Option<String>; .. }
    StateCauseEffect { name: String, description: Option<String>, effect: Set<Ref<State>>,
        cause: Set<Ref<State>> }
    StateCauseEffectDefinition { name: String, description: Option<String>,
        effect: Set<Ref<StateDefinition>>, cause: Set<Ref<StateDefinition>> }
    StateComplementDefinition { name: String, description: Option<String>,
        universe: Set<Ref<StateDefinition>>, set_1: Set<Ref<StateDefinition>>,
        set_2: Set<Ref<StateDefinition>> }
    StateDefinition { name: String, description: Option<String> }
    StateDefinitionRelationship { name: String, description: Option<String>,
        relating: Set<Ref<StateDefinition>>, related: Set<Ref<StateDefinition>> }
    StateDefinitionRole { name: String, description: Option<String> }
    StateObserved { name: String, description: Option<String> }
    StatePredicted { name: String, description: Option<String> }
    StatePredictedToObserved { name: String, description: Option<String>,
        observed_state: Set<Ref<StateObserved>>, predicted_state: Set<Ref<StatePredicted>> }
    StateProperSubsetDefinition { name: String, description: Option<String>,
        proper_superset: Set<Ref<StateDefinition>>, proper_subset: Set<Ref<StateDefinition>> }
    StateRelationship { name: String, description: Option<String>, relating: Set<Ref<State>>,
        related: Set<Ref<State>> }
    StateRole { name: String, description: Option<String> }
    StateSubsetDefinition { name: String, description: Option<String>,
        superset: Set<Ref<StateDefinition>>, subset: Set<Ref<StateDefinition>> }
    StateSymptomDefinition { name: String, description: Option<String>,
        symptom_effect: Set<Ref<StateDefinition>>, symptom_cause: Set<Ref<StateDefinition>> }
    StateTransition { name: String, description: Option<String>, end_state: Set<Ref<State>>,
        start_state: Set<Ref<State>> }
    StateTransitionDefinition { name: String, description: Option<String>,
        end_state: Set<Ref<StateDefinition>>, start_state: Set<Ref<StateDefinition>> }
    StringLiteral { the_value: String }
    Transition { id: Ref<StateTransitionDefinition>, label: Option<String>,
        from: Vec<Ref<StateDefinition>>, to: Vec<Ref<StateDefinition>>, triggers: Vec<Labelled>,
        guards: Vec<Guard>, actions: Vec<Labelled>; .. }
    ViewDefinitionContext { application_domain: String, life_cycle_stage: String,
        description: Option<String> }
    XorStateCauseEffectDefinition { name: String, description: Option<String>,
        effect: Set<Ref<StateDefinition>>, cause: Set<Ref<StateDefinition>> }
}

enums! {
    ActivityItem { ; _ }
    ActivityMethodItem { ; _ }
    BehaviourItem { ; _ }
    BehaviourModel { ; _ }
    ClassificationItem { ; _ }
    ConditionItem { ; _ }
    ConditionParameterItem { ; _ }
    DateOrDateTimeItem { ; _ }
    DateOrDateTimeSelect { ; _ }
    DescriptionItem { ; _ }
    EventItem { ; _ }
    ExpressionAssignmentItem { ; _ }
    IdentificationItem { ; _ }
    Level { Arm, Mim }
    Reason { Given, Asserted, Assessed, And, Or, Xor, Cause, Unexplained, Symptom, Subset,
        Complement, Cases; _ }
    Schema { Ap239Arm, Ap233Arm, Ap239Mim; _ }
    StateBasedBehaviourElement { ; _ }
    StateDefinitionActivityItem { Assignment(Ref<AppliedStateDefinitionAssignment>); _ }
    StateDefinitionClassificationItem { Assignment(Ref<AppliedStateDefinitionAssignment>),
        Definition(Ref<StateDefinition>), Relationship(Ref<StateDefinitionRelationship>); _ }
    StateDefinitionIdentificationItem { Definition(Ref<StateDefinition>),
        Relationship(Ref<StateDefinitionRelationship>); _ }
    StateDefinitionOfItem { ; _ }
    StateKind { State, Final, Region, ConnectionPointReference, Pseudostate, Initial, DeepHistory,
        ShallowHistory, Join, Fork, Junction, Choice, EntryPoint, ExitPoint, Terminate; _ }
    StateOfItem { ; _ }
    Verdict { Confirmed, Suspect, Expected, RuledOut; _ }
}

functions! {
    fn(this: &Call) -> &'static str = Call::template;
    fn(this: &Call) -> impl Iterator<Item = (&'static str, String)> = Call::inputs;
    fn(this: &Call) -> impl Iterator<Item = (&'static str, Id)> = Call::outputs;
    fn(this: &ClassName) -> &str = ClassName::name;
    fn(this: &ClassName) -> &str = ClassName::library;
    fn(this: &Conclusion) -> Ref<StateDefinition> = Conclusion::state;
    fn(this: &Conclusion) -> Verdict = Conclusion::verdict;
    fn(this: &Conclusion) -> Reason = Conclusion::reason;
    fn(this: &Conclusion) -> &[Id] = Conclusion::via;
    fn(this: &Conclusion) -> &[Ref<StateDefinition>] = Conclusion::premises;
    fn(this: &Contradiction) -> &[Id] = Contradiction::via;
    fn(this: &Contradiction) -> &[Ref<StateDefinition>] = Contradiction::premises;
    fn() -> ConvertOptions = ConvertOptions::new;
    fn(this: ConvertOptions, plain: bool) -> ConvertOptions = ConvertOptions::plain;
    fn(this: ConvertOptions, drop_unmapped: bool) -> ConvertOptions = ConvertOptions::drop_unmapped;
    fn(this: &Diagnosis) -> &[Conclusion] = Diagnosis::conclusions;
    fn(this: &Diagnosis, state: Ref<StateDefinition>) -> Option<&Conclusion>
        = Diagnosis::conclusion;
    fn(this: &Diagnosis, state: Ref<StateDefinition>) -> impl Iterator<Item = &Conclusion>
        = Diagnosis::chain;
    fn(this: &Diagnosis) -> Option<&Contradiction> = Diagnosis::contradiction;
    fn(this: &Diagnosis) -> bool = Diagnosis::is_exhaustive;
    fn() -> Evidence = Evidence::new;
    fn(this: Evidence, state: Ref<StateDefinition>) -> Evidence = Evidence::present;
    fn(this: Evidence, state: Ref<StateDefinition>) -> Evidence = Evidence::absent;
    fn(this: Evidence, state: Ref<StateDefinition>) -> Evidence = Evidence::suspect;
    fn(this: &Evidence) -> bool = Evidence::is_empty;
    fn(this: &Extension) -> &'static str = Extension::name;
    fn(this: &Extension) -> &'static str = Extension::base;
    fn(this: &Extension) -> bool = Extension::is_extensible;
    fn(this: &Extension) -> impl Iterator<Item = &'static str> + use<> = Extension::members;
    fn(this: &Graph) -> String = Graph::to_dot;
    fn(this: &Graph) -> String = Graph::to_mermaid;
    fn(this: &Graph) -> Result<String> = Graph::to_svg;
    fn(this: &Model<'_>, item: impl Into<Id>) -> Evidence = Model::evidence;
    fn(this: &Model<'_>, evidence: &Evidence) -> Result<Diagnosis> = Model::diagnose;
    fn(this: &Model<'_>) -> Graph = Model::graph;
    fn(this: &Model<'_>, model: Ref<StateBasedBehaviourModel>) -> Option<Graph> = Model::graph_of;
    fn(this: &Model<'_>, id: impl Into<Id>) -> Option<String> = Model::label;
    fn(this: &Model<'_>, text: &str) -> Vec<Id> = Model::find;
    fn(this: &Model<'_>) -> Vec<Machine> = Model::machines;
    fn(this: &Model<'_>) -> Machine = Model::machine;
    fn(this: &Model<'_>, to: Level, options: ConvertOptions) -> Result<Conversion> = Model::convert;
    fn['d](schema: Schema) -> Model<'d> = Model::new;
    fn['d](path: impl AsRef<Path>) -> Result<Model<'d>> = Model::open;
    fn['d](document: impl Into<Cow<'d, Document>>) -> Result<Model<'d>> = Model::read;
    fn['d](document: impl Into<Cow<'d, Document>>) -> Result<Model<'d>> = Model::read_lenient;
    fn['d](this: &Model<'d>) -> Option<Schema> = Model::schema;
    fn['d](this: &Model<'d>) -> Level = Model::level;
    fn['s, 'd](this: &'s Model<'d>) -> &'s Diagnostics = Model::diagnostics;
    fn['d](this: &Model<'d>) -> Diagnostics = Model::check;
    fn['s, 'd](this: &'s Model<'d>) -> &'s Binding<'d> = Model::binding;
    fn['d, T: Entity](this: &Model<'d>, reference: Ref<T>) -> Option<T> = Model::get::<T>;
    fn['d, T: Entity](this: &Model<'d>) -> impl Iterator<Item = (Ref<T>, T)> = Model::all::<T>;
    fn['d, T: Entity](this: &Model<'d>, id: impl Into<Id>) -> impl Iterator<Item = (Ref<T>, T)>
        = Model::users::<T>;
    fn['d](this: &Model<'d>, id: impl Into<Id>) -> bool = Model::is_state_entity;
    fn['d, T: Entity](this: &mut Model<'d>, entity: &T) -> Result<Ref<T>> = Model::add::<T>;
    fn['d](this: &mut Model<'d>, entities: &[&dyn Entity]) -> Result<Id> = Model::add_complex;
    fn['d, T: Entity](this: &mut Model<'d>) -> Result<Ref<T>> = Model::reserve::<T>;
    fn['d, T: Entity](this: &mut Model<'d>, reference: Ref<T>, entity: &T) -> Result<()>
        = Model::insert::<T>;
    fn['d, T: Entity](this: &mut Model<'d>, reference: Ref<T>, entity: &T) -> Result<()>
        = Model::update::<T>;
    fn['s, 'd](this: &'s Model<'d>) -> Result<Cow<'s, Document>> = Model::document;
    fn(this: &mut Model<'_>, calls: &str) -> Result<Vec<Call>> = Model::apply;
    fn(this: &Model<'_>) -> Vec<Call> = Model::calls;
    fn(this: &mut Model<'_>, class: impl Into<ClassName>) -> Result<Ref<StateDefinition>>
        = Model::representing_state_type;
    fn(this: &mut Model<'_>, item: impl Into<Id>, class: impl Into<ClassName>)
        -> Result<Ref<ClassificationAssignment>> = Model::assigning_reference_data;
    fn(this: &mut Model<'_>, class: impl Into<ClassName>, role: impl Into<ClassName>,
        item: impl Into<Id>) -> Result<Ref<AppliedStateDefinitionAssignment>>
        = Model::assigning_state_type;
    fn(this: &mut Model<'_>, class: impl Into<ClassName>, item: impl Into<Id>)
        -> Result<Ref<StateAssertion>> = Model::assigning_asserted_state;
    fn(this: &mut Model<'_>, class: impl Into<ClassName>, item: impl Into<Id>)
        -> Result<Ref<StateAssessment>> = Model::assigning_assessed_state;
    fn(header: &Header) -> Option<Schema> = Schema::of;
    fn(this: Schema) -> &'static str = Schema::name;
    fn(this: Schema) -> Level = Schema::level;
    fn(this: Schema, select: &str, entity: &str) -> Option<bool> = Schema::admits;
    fn(this: StateKind) -> Option<ClassName> = StateKind::class;
    fn(document: &Document) -> Diagnostics = check;
}

traits! {
    impl for Activity: Data, Auto, Target, Entity;
    impl for ActivityItem: Data, Auto, Target, Attribute;
    impl for ActivityMethod: Data, Auto, Target, Entity;
    impl for ActivityMethodItem: Data, Auto, Target, Attribute;
    impl for ActivityMethodRelationship: Data, Auto, Target, Entity;
    impl for AndStateCauseEffectDefinition: Data, Auto, Target, Entity;
    impl for AppliedActivityAssignment: Data, Auto, Target, Entity;
    impl for AppliedActivityMethodAssignment: Data, Auto, Target, Entity;
    impl for AppliedStateAssignment: Data, Auto, Target, Entity;
    impl for AppliedStateDefinitionAssignment: Data, Auto, Target, Entity;
    impl for Behaviour: Data, Auto, Target, Entity;
    impl for BehaviourDescriptionAssociation: Data, Auto, Target, Entity;
    impl for BehaviourItem: Data, Auto, Target, Attribute;
    impl for BehaviourModel: Data, Auto, Target, Attribute;
    impl for BehaviourVersion: Data, Auto, Target, Entity;
    impl for BehaviourViewDefinition: Data, Auto, Target, Entity;
    impl for CalendarDate: Data, Auto, Target, Entity;
    impl for Call: Data, Auto, Eq, Display;
    impl for Class: Data, Auto, Target, Entity;
    impl for ClassName: Data, Auto, Eq, Hash, Display;
    impl['a] for ClassName: From<&'a str>, From<(&'a str, &'a str)>;
    impl for ClassificationAssignment: Data, Auto, Target, Entity;
    impl for ClassificationItem: Data, Auto, Target, Attribute;
    impl for CompositionOfState: Data, Auto, Target, Entity;
    impl for CompositionOfStateDefinition: Data, Auto, Target, Entity;
    impl for Conclusion: Data, Auto, Eq;
    impl for Condition: Data, Auto, Target, Entity;
    impl for ConditionAssignment: Data, Auto, Target, Entity;
    impl for ConditionEvaluation: Data, Auto, Target, Entity;
    impl for ConditionItem: Data, Auto, Target, Attribute;
    impl for ConditionParameter: Data, Auto, Target, Entity;
    impl for ConditionParameterItem: Data, Auto, Target, Attribute;
    impl for ConditionRelationship: Data, Auto, Target, Entity;
    impl for Contradiction: Data, Auto, Eq;
    impl for Conversion: Send, Sync, Unpin, Clone, Debug;
    impl for ConvertOptions: Auto, Clone, Copy, Debug, Default;
    impl for DateOrDateTimeAssignment: Data, Auto, Target, Entity;
    impl for DateOrDateTimeItem: Data, Auto, Target, Attribute;
    impl for DateOrDateTimeSelect: Data, Auto, Target, Attribute;
    impl for DefinedStateRelationship: Data, Auto, Target, Entity;
    impl for DescriptionItem: Data, Auto, Target, Attribute;
    impl for DescriptionText: Data, Auto, Target, Entity;
    impl for DescriptionTextAssignment: Data, Auto, Target, Entity;
    impl for Diagnosis: Auto, Clone, Debug, Default;
    impl for DigitalFile: Data, Auto, Target, Entity;
    impl for Event: Data, Auto, Target, Entity;
    impl for EventAssignment: Data, Auto, Target, Entity;
    impl for EventItem: Data, Auto, Target, Attribute;
    impl for Evidence: Auto, Clone, Debug, Default;
    impl for Expression: Data, Auto, Target, Entity;
    impl for ExpressionAssignment: Data, Auto, Target, Entity;
    impl for ExpressionAssignmentItem: Data, Auto, Target, Attribute;
    impl for Extension: Data, Auto, Copy, Eq;
    impl for ExternalClass: Data, Auto, Target, Entity;
    impl for ExternalClassLibrary: Data, Auto, Target, Entity;
    impl for ExternalStateBasedBehaviourModel: Data, Auto, Target, Entity;
    impl for File: Data, Auto, Target, Entity;
    impl for Graph: Auto, Clone, Debug, Default;
    impl for Guard: Data, Auto, Eq;
    impl for IdentificationAssignment: Data, Auto, Target, Entity;
    impl for IdentificationItem: Data, Auto, Target, Attribute;
    impl for Labelled: Data, Auto, Eq;
    impl for Level: Key, Auto, Display;
    impl for Machine: Data, Auto, Default, Eq;
    impl for MachineState: Data, Auto, Eq;
    impl['d] for Model<'d>: Send, Sync, Unpin, Clone;
    impl['a] for Model<'a>: Debug;
    impl for OrStateCauseEffectDefinition: Data, Auto, Target, Entity;
    impl for Part: Data, Auto, Target, Entity;
    impl for PartVersion: Data, Auto, Target, Entity;
    impl for PartViewDefinition: Data, Auto, Target, Entity;
    impl for Product: Data, Auto, Target, Entity;
    impl for ProductAsIndividual: Data, Auto, Target, Entity;
    impl for ProductAsIndividualVersion: Data, Auto, Target, Entity;
    impl for ProductAsIndividualView: Data, Auto, Target, Entity;
    impl for ProductAsPlanned: Data, Auto, Target, Entity;
    impl for ProductAsRealized: Data, Auto, Target, Entity;
    impl for ProductCategory: Data, Auto, Target, Entity;
    impl for ProductCategoryAssignment: Data, Auto, Target, Entity;
    impl for ProductVersion: Data, Auto, Target, Entity;
    impl for ProductViewDefinition: Data, Auto, Target, Entity;
    impl for Reason: Key, Auto, PartialOrd, Ord, Display;
    impl for Schema: Key, Auto;
    impl for SequenceOfState: Data, Auto, Target, Entity;
    impl for SequenceOfStateDefinition: Data, Auto, Target, Entity;
    impl for State: Data, Auto, Target, Entity;
    impl for StateAssertion: Data, Auto, Target, Entity;
    impl for StateAssessment: Data, Auto, Target, Entity;
    impl for StateBasedBehaviourElement: Data, Auto, Target, Attribute;
    impl for StateBasedBehaviourModel: Data, Auto, Target, Entity;
    impl for StateBasedBehaviourRepresentationContext: Data, Auto, Target, Entity;
    impl for StateBasedBehaviourRepresentationItem: Data, Auto, Target, Entity;
    impl for StateBehaviour: Data, Auto, Eq;
    impl for StateCauseEffect: Data, Auto, Target, Entity;
    impl for StateCauseEffectDefinition: Data, Auto, Target, Entity;
    impl for StateComplementDefinition: Data, Auto, Target, Entity;
    impl for StateDefinition: Data, Auto, Target, Entity;
    impl for StateDefinitionActivityItem: Data, Auto, Target, Attribute;
    impl for StateDefinitionClassificationItem: Data, Auto, Target, Attribute;
    impl for StateDefinitionIdentificationItem: Data, Auto, Target, Attribute;
    impl for StateDefinitionOfItem: Data, Auto, Target, Attribute;
    impl for StateDefinitionRelationship: Data, Auto, Target, Entity;
    impl for StateDefinitionRole: Data, Auto, Target, Entity;
    impl for StateKind: Key, Auto, Default;
    impl for StateObserved: Data, Auto, Target, Entity;
    impl for StateOfItem: Data, Auto, Target, Attribute;
    impl for StatePredicted: Data, Auto, Target, Entity;
    impl for StatePredictedToObserved: Data, Auto, Target, Entity;
    impl for StateProperSubsetDefinition: Data, Auto, Target, Entity;
    impl for StateRelationship: Data, Auto, Target, Entity;
    impl for StateRole: Data, Auto, Target, Entity;
    impl for StateSubsetDefinition: Data, Auto, Target, Entity;
    impl for StateSymptomDefinition: Data, Auto, Target, Entity;
    impl for StateTransition: Data, Auto, Target, Entity;
    impl for StateTransitionDefinition: Data, Auto, Target, Entity;
    impl for StringLiteral: Data, Auto, Target, Entity;
    impl for Transition: Data, Auto, Eq;
    impl for Verdict: Key, Auto, PartialOrd, Ord, Display;
    impl for ViewDefinitionContext: Data, Auto, Target, Entity;
    impl for XorStateCauseEffectDefinition: Data, Auto, Target, Entity;
}

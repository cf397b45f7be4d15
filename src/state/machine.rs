//! State machines, gathered from the instances that make them up.

use foldhash::HashMap;

use super::arm::*;
use super::class_name::{ClassName, UML, is_blank};
use super::model::Model;
use crate::bind::{Ref, Set};
use crate::id::Id;

/// A state machine.
///
/// ```
/// let model = part21::state::Model::open("fixtures/state/pump-ap233.stp")?;
/// for machine in model.machines() {
///     for transition in &machine.transitions {
///         let guards: Vec<_> = transition.guards.iter().map(|guard| &guard.label).collect();
///         println!("{:?} to {:?} if {guards:?}", transition.from, transition.to);
///     }
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// The behaviour model, unless this is [the machine of the whole file](Model::machine).
    pub model: Option<Labelled>,
    /// The file that holds an external model.
    pub file: Option<Labelled>,
    /// The behaviours and states that it describes.
    pub describes: Vec<Labelled>,
    /// Its states, in the order of their ids.
    pub states: Vec<MachineState>,
    /// Its transitions, in the order of their ids.
    pub transitions: Vec<Transition>,
}

/// An instance, with what to call it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Labelled {
    /// The instance.
    pub id: Id,
    /// Its [label](Model::label), or else its id.
    pub label: String,
}

/// A state in a [`Machine`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MachineState {
    /// The definition.
    pub id: Ref<StateDefinition>,
    /// Its [label](Model::label), or else its id.
    pub label: String,
    /// What its UML class makes it.
    pub kind: StateKind,
    /// The states that it is nested in. The schema allows several, and even cycles.
    pub wholes: Vec<Ref<StateDefinition>>,
    /// The states that are nested in it.
    pub parts: Vec<Ref<StateDefinition>>,
    /// The conditions that define it.
    pub conditions: Vec<Guard>,
    /// What runs on entering it, within it, or on leaving it.
    pub behaviours: Vec<StateBehaviour>,
}

/// Something that runs in a state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateBehaviour {
    /// A behaviour model, an activity method, or another state.
    pub representation: Labelled,
    /// When it runs, such as `entry`: the association's role, or else its class.
    pub role: Option<String>,
}

/// A transition in a [`Machine`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The relationship.
    pub id: Ref<StateTransitionDefinition>,
    /// Its [label](Model::label).
    pub label: Option<String>,
    /// The start states.
    pub from: Vec<Ref<StateDefinition>>,
    /// The end states.
    pub to: Vec<Ref<StateDefinition>>,
    /// The events assigned to it, and the conditions that are classified as `Trigger`.
    pub triggers: Vec<Labelled>,
    /// Its other conditions.
    pub guards: Vec<Guard>,
    /// The activity methods among the parameters of its conditions.
    pub actions: Vec<Labelled>,
}

/// A condition on a transition or a state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guard {
    /// The condition.
    pub id: Ref<Condition>,
    /// Its [label](Model::label), or else its id.
    pub label: String,
    /// Its formula, if that is given as a string.
    pub expression: Option<String>,
    /// What its parameters refer to.
    pub parameters: Vec<Labelled>,
}

macro_rules! kinds {
    ($($variant:ident = $class:literal,)*) => {
        /// The part that a definition plays in a machine, as its class in UML 2.1 says.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum StateKind {
            /// An ordinary state, with no such class.
            #[default]
            State,
            $(#[doc = concat!("`", $class, "`")] $variant,)*
        }

        impl StateKind {
            /// The class that gives a definition this kind, for
            /// [`assigning_reference_data`](Model::assigning_reference_data).
            pub fn class(self) -> Option<ClassName> {
                match self {
                    StateKind::State => None,
                    $(StateKind::$variant => Some(($class, UML).into()),)*
                }
            }

            fn of(class: &ClassName) -> Option<StateKind> {
                match (class.library(), class.name()) {
                    $((UML, $class) => Some(StateKind::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    Final = "FinalState",
    Region = "Region",
    ConnectionPointReference = "ConnectionPointReference",
    Pseudostate = "Pseudostate",
    Initial = "Pseudostate-initial",
    DeepHistory = "Pseudostate-deepHistory",
    ShallowHistory = "Pseudostate-shallowHistory",
    Join = "Pseudostate-join",
    Fork = "Pseudostate-fork",
    Junction = "Pseudostate-junction",
    Choice = "Pseudostate-choice",
    EntryPoint = "Pseudostate-entryPoint",
    ExitPoint = "Pseudostate-exitPoint",
    Terminate = "Pseudostate-terminate",
}

impl Model<'_> {
    /// One machine for each state based behaviour model, in file order. Only AP233 has those.
    pub fn machines(&self) -> Vec<Machine> {
        let builder = MachineBuilder::new(self);
        let machine = |(id, it): (Ref<StateBasedBehaviourModel>, StateBasedBehaviourModel)| {
            let items = it.items.into_iter().filter_map(|item| self.get(item));
            let file = self.get(id.cast::<ExternalStateBasedBehaviourModel>());
            let describes = self.users::<BehaviourDescriptionAssociation>(id);
            Machine {
                model: Some(builder.labelled(id)),
                file: file.map(|it| builder.labelled(it.external_file)),
                describes: describes.map(|(_, it)| builder.labelled(it.represented_item)).collect(),
                ..builder.machine(items.map(|it| it.item.id()).collect())
            }
        };
        self.all().map(machine).collect()
    }

    /// The whole file as one machine: every transition and composition, with the states that they
    /// relate. That is how AP239, which has no entity for a machine, holds one.
    pub fn machine(&self) -> Machine {
        let transitions = self.all::<StateTransitionDefinition>().map(|it| it.0.id());
        let compositions = self.all::<CompositionOfStateDefinition>().map(|it| it.0.id());
        MachineBuilder::new(self).machine(transitions.chain(compositions).collect())
    }

    pub(super) fn kind(&self, state: Ref<StateDefinition>) -> StateKind {
        let index = self.index();
        let kinds =
            index.class_numbers(state.id()).filter_map(|at| StateKind::of(&index.known[at].name));
        // Any of its subclasses says more than `Pseudostate` does.
        kinds.min_by_key(|&kind| kind == StateKind::Pseudostate).unwrap_or_default()
    }
}

/// Makes states and transitions. It first indexes the events and conditions, which a file assigns
/// to many items at once.
pub(super) struct MachineBuilder<'a> {
    model: &'a Model<'a>,
    events: HashMap<Id, Vec<Ref<Event>>>,
    /// Every condition that is assigned, and whether it is a trigger.
    guards: HashMap<Ref<Condition>, (Guard, bool)>,
}

impl<'a> MachineBuilder<'a> {
    pub(super) fn new(model: &'a Model<'a>) -> Self {
        let mut builder =
            MachineBuilder { model, events: HashMap::default(), guards: HashMap::default() };
        for (_, it) in model.arm.bound::<EventAssignment>() {
            for item in it.items {
                builder.events.entry(item.id()).or_default().push(it.assigned_event);
            }
        }
        for (id, _) in model.arm.bound::<Condition>() {
            let is_trigger =
                |class: &Ref<Class>| model.caption(*class).eq_ignore_ascii_case("trigger");
            let trigger = model.index().classes(id.id()).iter().any(is_trigger);
            let guard =
                Guard { id, label: model.caption(id), expression: None, parameters: Vec::new() };
            builder.guards.insert(id, (guard, trigger));
        }
        for (_, it) in model.arm.bound::<ConditionParameter>() {
            let parameter = it.parameter.map(|parameter| builder.labelled(parameter));
            builder.guards.entry(it.condition).and_modify(|it| it.0.parameters.extend(parameter));
        }
        for (_, it) in model.arm.bound::<ExpressionAssignment>() {
            let Some(literal) = model.get(it.expression.cast::<StringLiteral>()) else { continue };
            for item in it.items {
                if let Some((guard, _)) = builder.guards.get_mut(&item.cast()) {
                    guard.expression.get_or_insert_with(|| literal.the_value.clone());
                }
            }
        }
        builder
    }

    fn labelled(&self, id: impl Into<Id>) -> Labelled {
        let id = id.into();
        Labelled { id, label: self.model.caption(id) }
    }

    fn conditions(&self, item: Id) -> impl Iterator<Item = &(Guard, bool)> {
        let assignments = self.model.users::<ConditionAssignment>(item);
        assignments.filter_map(|(_, it)| self.guards.get(&it.assigned_condition))
    }

    /// The machine of these definitions and relationships.
    fn machine(&self, elements: Set<Id>) -> Machine {
        let mut ids: Vec<Ref<StateDefinition>> = Vec::new();
        for &id in &elements {
            ids.extend(self.model.arm.cast(id));
            if let Some(it) = self.model.get(Ref::<StateDefinitionRelationship>::new(id)) {
                ids.extend(it.relating.into_iter().chain(it.related));
            }
        }
        let ids: Set<_> = ids.into();
        let mut states: Vec<_> = ids.iter().map(|&id| self.state(id)).collect();
        let place = |id: &Ref<StateDefinition>| ids.binary_search(id).ok();
        for it in elements.iter().filter_map(|&id| self.model.get(Ref::new(id))) {
            let CompositionOfStateDefinition { whole, part, .. } = it;
            whole.iter().filter_map(place).for_each(|at| states[at].parts.extend(&part));
            part.iter().filter_map(place).for_each(|at| states[at].wholes.extend(&whole));
        }
        for list in states.iter_mut().flat_map(|state| [&mut state.parts, &mut state.wholes]) {
            list.sort_unstable();
            list.dedup();
        }
        let transitions = elements.into_iter().filter_map(|id| self.transition(Ref::new(id)));
        Machine { states, transitions: transitions.collect(), ..Machine::default() }
    }

    /// A state without its nesting.
    pub(super) fn state(&self, id: Ref<StateDefinition>) -> MachineState {
        let model = self.model;
        let associations = model.users::<BehaviourDescriptionAssociation>(id);
        let behaviours = associations.filter(|(_, it)| it.represented_item.id() == id.id());
        let behaviour = |(at, it): (Ref<_>, BehaviourDescriptionAssociation)| StateBehaviour {
            representation: self.labelled(it.representation),
            role: it.role.filter(|role| !is_blank(role)).or_else(|| model.label(at)),
        };
        MachineState {
            id,
            label: model.caption(id),
            kind: model.kind(id),
            wholes: Vec::new(),
            parts: Vec::new(),
            conditions: self.conditions(id.id()).map(|it| it.0.clone()).collect(),
            behaviours: behaviours.map(behaviour).collect(),
        }
    }

    pub(super) fn transition(&self, id: Ref<StateTransitionDefinition>) -> Option<Transition> {
        let it = self.model.get(id)?;
        let events = self.events.get(&id.id()).into_iter().flatten();
        let mut transition = Transition {
            id,
            label: self.model.label(id),
            from: it.start_state.to_vec(),
            to: it.end_state.to_vec(),
            triggers: events.map(|&event| self.labelled(event)).collect(),
            guards: Vec::new(),
            actions: Vec::new(),
        };
        for (guard, is_trigger) in self.conditions(id.id()) {
            let actions =
                guard.parameters.iter().filter(|it| self.model.is::<ActivityMethod>(it.id));
            transition.actions.extend(actions.cloned());
            match is_trigger {
                true => transition.triggers.push(self.labelled(guard.id)),
                false => transition.guards.push(guard.clone()),
            }
        }
        Some(transition)
    }
}

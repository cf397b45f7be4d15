//! What can be worked out once for each type in a document, so that no instance needs a name
//! looked up.

use foldhash::HashMap;

use super::describe::{SelectType, Shape, Slot};
use super::{Binder, EntityType};
use crate::Document;

/// A [`Shape`] with its targets numbered.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) form: Form,
    pub(super) optional: bool,
    pub(super) derivable: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Any,
    Text,
    Integer,
    Real,
    Enumeration(&'static [&'static str]),
    /// To one of the plan's targets.
    Reference(usize),
    /// Such a reference, or one of the target's typed values.
    Select(usize),
    Aggregate {
        of: Box<Rule>,
        min: usize,
        max: usize,
        unique: bool,
    },
}

/// What references may lead to: an entity, or a select with those nested in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Members {
    pub(super) name: &'static str,
    /// The address of the declaration.
    key: usize,
    pub(super) is_select: bool,
    pub(super) entities: Vec<&'static EntityType>,
    pub(super) typed: Vec<(&'static str, Rule)>,
    /// Whether a select has a variant for references.
    pub(super) refers: bool,
    pub(super) any_instance: bool,
    pub(super) any_value: bool,
}

/// Where the attributes of an entity lie in the records of one kind.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub(super) entity: &'static EntityType,
    /// For each attribute, the number of its part in [`Kind::parts`] and its place there.
    pub(super) places: Vec<(usize, usize)>,
    /// Whether they are the first parameters of a simple record.
    pub(super) leading: bool,
}

/// One parameter, as one of an instance's most specific entities sees it.
#[derive(Clone, Debug)]
pub(super) struct Demand {
    pub(super) entity: &'static EntityType,
    pub(super) attribute: &'static str,
    pub(super) rule: Rule,
}

/// A simple record, or a declared part of a complex one.
#[derive(Clone, Debug)]
pub(super) struct PartPlan {
    pub(super) entity: &'static EntityType,
    /// For each parameter, all that is asked of it: at least one thing.
    pub(super) params: Vec<Vec<Demand>>,
}

/// All that is known of one type in the document.
#[derive(Clone, Debug, Default)]
pub(super) struct Kind {
    pub(super) complex: bool,
    /// Whether there may be parameters, or parts, that are not declared.
    pub(super) open: bool,
    /// The most specific entities.
    pub(super) leaves: Vec<&'static EntityType>,
    pub(super) parts: Vec<PartPlan>,
    pub(super) views: Vec<View>,
    /// Why no instance of this kind is sound.
    pub(super) flaw: Option<String>,
    /// For each target, whether a reference to it may lead here.
    pub(super) admitted: Vec<bool>,
}

impl Kind {
    #[inline]
    pub(super) fn view(&self, entity: &EntityType) -> Option<&View> {
        self.views.iter().find(|view| view.entity == entity)
    }

    /// Whether it is known to be one of the target's members.
    pub(super) fn is_member(&self, target: &Members) -> bool {
        let is_a = |member: &&EntityType| self.leaves.iter().any(|leaf| leaf.is_a(member));
        target.any_instance || target.entities.iter().any(is_a)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    binder: Binder,
    pub(super) targets: Vec<Members>,
    /// The rules for each entity's attributes, by its name.
    rules: HashMap<&'static str, Vec<Rule>>,
    /// The first is that of every type that is not declared.
    pub(super) kinds: Vec<Kind>,
    by_name: HashMap<(String, bool), u32>,
    /// By the document's type number.
    by_type: Vec<u32>,
}

impl Plan {
    pub(super) fn new(binder: Binder) -> Plan {
        let entities: Vec<_> = binder.entities.values().copied().collect();
        let any = Members { name: "an instance", any_instance: true, ..Members::default() };
        let mut plan = Plan {
            binder,
            targets: vec![any],
            rules: HashMap::default(),
            kinds: Vec::new(),
            by_name: HashMap::default(),
            by_type: Vec::new(),
        };
        for entity in entities {
            let mut rules: Vec<Rule> =
                entity.fields.iter().map(|field| plan.rule(field.shape)).collect();
            for (owner, name) in plan.binder.required.iter().filter(|(owner, _)| entity.is_a(owner))
            {
                let slot = owner.attributes().zip(owner.slots()).find(|(found, _)| found == name);
                let at = slot.and_then(|(_, slot)| position(&entity.slots(), slot));
                at.into_iter().for_each(|at| rules[at].optional = false);
            }
            plan.rules.insert(entity.name(), rules);
        }
        let admitted = vec![true; plan.targets.len()];
        plan.kinds.push(Kind { open: true, admitted, ..Kind::default() });
        plan
    }

    fn rule(&mut self, shape: Shape) -> Rule {
        let form = match shape {
            Shape::Optional(inner) => return Rule { optional: true, ..self.rule(*inner) },
            Shape::Derivable(inner) => return Rule { derivable: true, ..self.rule(*inner) },
            Shape::Any => return Rule { form: Form::Any, optional: true, derivable: true },
            Shape::Text => Form::Text,
            Shape::Integer => Form::Integer,
            Shape::Real => Form::Real,
            Shape::Enumeration(items) => Form::Enumeration(items),
            Shape::Instance => Form::Reference(0),
            Shape::Entity(entity) => Form::Reference(self.entity_target(entity())),
            Shape::Member(select) => Form::Reference(self.select_target(select())),
            Shape::Select(select) => Form::Select(self.select_target(select())),
            Shape::Aggregate { of, min, max, unique } => {
                Form::Aggregate { of: Box::new(self.rule(*of)), min, max, unique }
            }
        };
        Rule { form, optional: false, derivable: false }
    }

    fn find_target(&self, key: usize) -> Option<usize> {
        self.targets.iter().position(|target| target.key == key)
    }

    /// The number of a target that some attribute refers to.
    pub(super) fn target_of(&self, reference: Shape) -> Option<usize> {
        match reference {
            Shape::Entity(entity) => self.find_target(std::ptr::from_ref(entity()).addr()),
            Shape::Member(select) => self.find_target(std::ptr::from_ref(select()).addr()),
            _ => None,
        }
    }

    fn entity_target(&mut self, entity: &'static EntityType) -> usize {
        let key = std::ptr::from_ref(entity).addr();
        self.find_target(key).unwrap_or_else(|| {
            let (name, entities) = (entity.name(), vec![entity]);
            self.targets.push(Members { name, key, entities, ..Members::default() });
            self.targets.len() - 1
        })
    }

    fn select_target(&mut self, select: &'static SelectType) -> usize {
        let key = std::ptr::from_ref(select).addr();
        self.find_target(key).unwrap_or_else(|| {
            // It has its number before its members are read, since they may lead back to it.
            let number = self.targets.len();
            self.targets.push(Members { key, ..Members::default() });
            let (mut members, typed) = self.members(select);
            members.typed = typed.into_iter().map(|(name, of)| (name, self.rule(of))).collect();
            self.targets[number] = Members { key, ..members };
            number
        })
    }

    /// The entities of a select and of those nested in it, and their typed values.
    pub(super) fn members(
        &self,
        select: &'static SelectType,
    ) -> (Members, Vec<(&'static str, Shape)>) {
        let mut members = Members { name: select.name, is_select: true, ..Members::default() };
        let (mut typed, mut selects, mut done) = (Vec::new(), vec![select], 0);
        while let Some(&select) = selects.get(done) {
            done += 1;
            members.entities.extend(self.binder.admitted.get(select.name).into_iter().flatten());
            for variant in select.variants {
                match (variant.keyword, variant.shape) {
                    (Some(keyword), shape) => typed.push((keyword, shape)),
                    (None, Shape::Entity(entity)) => members.entities.push(entity()),
                    (None, Shape::Member(nested) | Shape::Select(nested)) => {
                        members.refers |= matches!(variant.shape, Shape::Member(_));
                        if !selects.iter().any(|&seen| std::ptr::eq(seen, nested())) {
                            selects.push(nested());
                        }
                    }
                    (None, Shape::Instance) => members.any_instance = true,
                    (None, _) => (members.any_instance, members.any_value) = (true, true),
                }
            }
        }
        members.refers |= members.any_instance || !members.entities.is_empty();
        (members, typed)
    }

    /// Catches up with the types that the document has gained.
    pub(super) fn follow(&mut self, document: &Document) {
        for found in &document.types.list[self.by_type.len()..] {
            let kind = self.kind_named(&found.name, found.complex);
            self.by_type.push(kind as u32);
        }
    }

    /// The kind of a live row.
    #[inline]
    pub(super) fn kind(&self, type_id: u32) -> Option<&Kind> {
        Some(&self.kinds[*self.by_type.get(type_id as usize)? as usize])
    }

    /// For each of the document's types, whether its instances are of this entity.
    pub(super) fn types_of(&self, entity: &EntityType) -> Vec<bool> {
        self.by_type.iter().map(|&kind| self.kinds[kind as usize].view(entity).is_some()).collect()
    }

    pub(super) fn declares(&self, entity: &EntityType) -> bool {
        self.binder.entities.get(&entity.name().to_ascii_uppercase()) == Some(&entity)
    }

    /// The number of the kind with this type name.
    pub(super) fn kind_named(&mut self, name: &str, complex: bool) -> usize {
        let declared = |part| self.binder.entities.get(part).copied();
        let inherited = self.binder.subtypes.get(name).copied().filter(|_| !complex);
        let mut entities: Vec<_> = name.split('+').filter_map(declared).collect();
        let open = entities.len() < name.split('+').count();
        entities.extend(inherited.filter(|_| open));
        if entities.is_empty() {
            return 0;
        }
        let key = (name.to_owned(), complex);
        if let Some(&number) = self.by_name.get(&key) {
            return number as usize;
        }
        let kind = self.new_kind(entities, complex, open);
        self.by_name.insert(key, self.kinds.len() as u32);
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    fn new_kind(&self, mut entities: Vec<&'static EntityType>, complex: bool, open: bool) -> Kind {
        let mut kind = Kind { complex, open, ..Kind::default() };
        if let Some(pair) = entities.windows(2).find(|pair| pair[0] == pair[1]) {
            kind.flaw = Some(format!("it has the part {} twice", pair[0].name()));
        }
        entities.dedup();
        let is_leaf = |entity: &&EntityType| {
            !entities.iter().any(|other| other != entity && other.is_a(entity))
        };
        kind.leaves = entities.iter().copied().filter(is_leaf).collect();

        let part = |entity: &'static EntityType| {
            let count = if complex { entity.own() } else { entity.fields.len() };
            PartPlan { entity, params: vec![Vec::new(); count] }
        };
        kind.parts = entities.iter().copied().map(part).collect();
        let simple = entities[0].slots();
        let place = |slot: Slot| match complex {
            true => Some((entities.iter().position(|&part| part == slot.0)?, slot.1)),
            false => Some((0, position(&simple, slot)?)),
        };
        for &leaf in &kind.leaves {
            for entity in leaf.lineage() {
                let places: Option<Vec<_>> = entity.slots().into_iter().map(place).collect();
                let Some(places) = places else {
                    let (leaf, missing) = (leaf.name(), entity.name());
                    kind.flaw
                        .get_or_insert(format!("it has {leaf} but not its supertype {missing}"));
                    continue;
                };
                if entity == leaf {
                    let demands = leaf.attributes().zip(&self.rules[leaf.name()]);
                    for ((attribute, rule), &(part, at)) in demands.zip(&places) {
                        let demand = Demand { entity, attribute, rule: rule.clone() };
                        kind.parts[part].params[at].push(demand);
                    }
                }
                if kind.views.iter().all(|view| view.entity != entity) {
                    let leading = !complex && places.iter().zip(0..).all(|(at, n)| at.1 == n);
                    kind.views.push(View { entity, places, leading });
                }
            }
        }
        // A part that is not declared may be the one that a select admits.
        let admits = |target: &Members| kind.is_member(target) || (open && target.is_select);
        kind.admitted = self.targets.iter().map(admits).collect();
        kind
    }
}

fn position(slots: &[Slot], slot: Slot) -> Option<usize> {
    slots.iter().position(|&found| found == slot)
}

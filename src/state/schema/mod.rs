//! The schemas that hold the state model, and a binder for each.

mod extensions;
#[cfg(test)]
mod long_form_tests;
mod members;

use std::fmt;
use std::sync::LazyLock;

pub use extensions::Extension;
use members::{AP233, AP239, ARM, DEX, E1, E2, LongForms, MEMBERS, MIM, SBB};

use super::arm;
use super::mim::{entities as mim, entities_context};
use crate::bind::{Binder, Entity, EntityType};
use crate::document::{Document, Header};

/// A schema with the state model. It decides which entities there are, and what selects admit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schema {
    /// The ARM of AP239. Its editions share one name, so what any of them allows is allowed.
    Ap239Arm,
    /// The ARM of AP233, which adds state based behaviour.
    Ap233Arm,
    /// The MIM of AP239.
    Ap239Mim,
}

/// One of the two ways to write the same model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// The application reference model: `STATE_DEFINITION`.
    Arm,
    /// The module interpreted model: `STATE_TYPE`.
    Mim,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Level::Arm { "ARM" } else { "MIM" })
    }
}

impl Schema {
    /// The schema that a header names, if it is one of AP239 or AP233. A MIM of AP233 is taken
    /// for that of AP239.
    pub fn of(header: &Header) -> Option<Schema> {
        header.schema_names().iter().find_map(|name| {
            let has = |word| name.split('_').any(|found| found == word);
            // Drafts such as AP233_PBR_ALPHA1 use the same keywords for other entities.
            let plcs = name == "AP239" || name.contains("PRODUCT_LIFE_CYCLE_SUPPORT");
            match (plcs, name == "AP233" || name.contains("SYSTEMS_ENGINEERING")) {
                (false, false) => None,
                _ if has("MIM") || name == "PRODUCT_LIFE_CYCLE_SUPPORT" => Some(Schema::Ap239Mim),
                (true, _) => Some(Schema::Ap239Arm),
                (false, true) => Some(Schema::Ap233Arm),
            }
        })
    }

    /// The name for `FILE_SCHEMA`.
    pub fn name(self) -> &'static str {
        match self {
            Schema::Ap239Arm => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
            Schema::Ap233Arm => "AP233_SYSTEMS_ENGINEERING_ARM_LF",
            Schema::Ap239Mim => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF",
        }
    }

    /// ARM or MIM.
    pub fn level(self) -> Level {
        if self == Schema::Ap239Mim { Level::Mim } else { Level::Arm }
    }

    /// Whether a select admits an entity, both named in any case. It is `None` where the model
    /// does not know.
    ///
    /// ```
    /// use part21::state::Schema;
    ///
    /// assert_eq!(Schema::Ap233Arm.admits("activity_item", "State_definition"), Some(true));
    /// assert_eq!(Schema::Ap239Arm.admits("activity_item", "State_definition"), Some(false));
    /// assert_eq!(Schema::Ap239Arm.admits("activity_item", "Work_order"), None);
    /// ```
    pub fn admits(self, select: &str, entity: &str) -> Option<bool> {
        let select = select.to_ascii_lowercase();
        let known = self.binder().entity(entity);
        let mut rows = select_members(self.forms()).filter(|row| row.0 == select).peekable();
        rows.peek()?;
        let lineage = known.map_or(Vec::new(), EntityType::lineage);
        let is_it = |member: &str| {
            let names = lineage.iter().map(|ancestor| ancestor.name());
            names.chain([entity]).any(|name| name.eq_ignore_ascii_case(member))
        };
        if rows.any(|row| is_it(row.1)) { Some(true) } else { known.map(|_| false) }
    }

    fn forms(self) -> LongForms {
        match self {
            Schema::Ap239Arm => AP239,
            Schema::Ap233Arm => AP233,
            Schema::Ap239Mim => MIM,
        }
    }

    pub(super) fn binder(self) -> &'static Binder {
        static BINDERS: [LazyLock<Binder>; 3] = [
            LazyLock::new(|| binder(AP239)),
            LazyLock::new(|| binder(AP233)),
            LazyLock::new(|| binder(MIM | SBB)),
        ];
        &BINDERS[self as usize]
    }
}

/// For a file that names no schema: what any ARM allows.
pub(super) static ANY_ARM: LazyLock<Binder> = LazyLock::new(|| binder(ARM));

/// For a MIM that was translated to the ARM. Its own selects have been checked already, so those
/// of this binder admit everything.
pub(super) static TRANSLATED_MIM: LazyLock<Binder> = LazyLock::new(|| {
    let mut binder = ANY_ARM.clone();
    let roots: Vec<_> = ANY_ARM.entity_types().filter(|it| it.supertypes().count() == 0).collect();
    for select in [
        "state_definition_of_item",
        "state_of_item",
        "classification_item",
        "identification_item",
        "date_or_date_time_item",
        "organization_or_person_in_organization_item",
    ] {
        roots.iter().for_each(|root| binder.admit_named(select, root));
    }
    binder
});

/// The entities that cannot be instantiated alone in any long form.
pub(super) const ABSTRACT: &[&str] = &[
    "Expression",
    "File",
    "Generic_expression",
    "Generic_literal",
    "Product_as_individual_version",
    "Representation_item",
    "Simple_generic_expression",
    "Simple_string_expression",
    "String_expression",
    "classification_assignment",
    "date_and_time_assignment",
    "date_assignment",
    "identification_assignment",
    "organization_assignment",
    "person_and_organization_assignment",
    "product_as_individual_version",
    "state_observed_assignment",
    "state_type_assignment",
];

/// Each select with each of its members in any of these long forms.
fn select_members(forms: LongForms) -> impl Iterator<Item = (&'static str, &'static str)> {
    let listed = MEMBERS.iter().filter(move |row| row.1 & forms != 0);
    let listed = listed.flat_map(|row| row.2.split(' ').map(|member| (row.0, member)));
    let modules = [(ARM, Extension::STATE), (AP233, Extension::BEHAVIOUR)].into_iter();
    let extensions = modules.filter(move |module| module.0 & forms != 0).flat_map(|it| it.1);
    listed.chain(extensions.flat_map(|it| it.members().map(|member| (it.base(), member))))
}

/// A binder for what any of these long forms allows.
fn binder(forms: LongForms) -> Binder {
    let groups = [
        (ARM, arm::DEFINITIONS),
        (ARM, arm::OCCURRENCES),
        (ARM, arm::REFERENCE_DATA),
        (ARM, arm::SUPPORT),
        (ARM, arm::TIMES),
        (ARM, arm::PEOPLE),
        (E1 | DEX, arm::CATEGORIES),
        (E2 | AP233, arm::DESCRIPTIONS),
        (AP233, arm::BEHAVIOURS),
        (AP233, arm::BEHAVIOUR_SUPERTYPES),
        (MIM, mim::STATES),
        (MIM, mim::SUPPORT),
        (MIM, entities_context::DATES),
        (MIM, entities_context::PEOPLE),
        (MIM, entities_context::VIEWS),
        (SBB, mim::BEHAVIOUR),
    ];
    let present = groups.into_iter().filter(|group| group.0 & forms != 0);
    let mut binder = present.fold(Binder::default(), |binder, group| binder.with(group.1));
    for (select, member) in select_members(forms) {
        if let Some(member) = binder.entity(member) {
            binder.admit_named(select, member);
        }
    }
    if forms & (E1 | DEX | MIM) == 0 {
        binder.require(arm::Product::entity_type(), "name");
    }
    if forms & (E2 | AP233 | MIM) == 0 {
        binder.require(arm::ProductViewDefinition::entity_type(), "id");
    }
    binder
}

/// The level that the keywords of a document show, if any is of the state model.
///
/// Keywords that other schemas have too, such as `PRODUCT`, show nothing.
pub(super) fn guess_level(document: &Document) -> Option<Level> {
    let names = || document.types.list.iter().flat_map(|found| found.parts());
    let has = |entities: &[fn() -> &'static EntityType], name: &str| {
        entities.iter().any(|entity| entity().name().eq_ignore_ascii_case(name))
    };
    let in_arm = |name| has(arm::DEFINITIONS, name) || has(arm::OCCURRENCES, name);
    let in_mim = |name| has(mim::STATES, name) || has(mim::BEHAVIOUR, name);
    if names().any(|name| in_arm(name) && !in_mim(name)) {
        return Some(Level::Arm);
    }
    let states = names().any(in_mim);
    let only_mim = |name| {
        let declared = |binder: &Binder| binder.entity(name).is_some();
        declared(Schema::Ap239Mim.binder()) && !declared(&ANY_ARM)
    };
    if names().any(only_mim) {
        return states.then_some(Level::Mim);
    }
    let classes = ["EXTERNAL_CLASS", "EXTERNAL_CLASS_LIBRARY", "CLASSIFICATION_ASSIGNMENT"];
    (states || names().any(|name| classes.contains(&name))).then_some(Level::Arm)
}

//! Generated models survive a file, and the MIM.

use part21::bind::{Entity, Ref, Set};
use part21::state::*;
use part21::{Document, Id};
use proptest::prelude::*;

/// The choices for one instance.
#[derive(Clone, Debug)]
struct Recipe {
    kind: usize,
    texts: [String; 3],
    description: Option<String>,
    picks: [Vec<usize>; 3],
}

const KINDS: usize = 42;

fn recipe() -> impl Strategy<Value = Recipe> {
    let special = [
        "",
        "/IGNORE",
        "/NULL",
        "state transition definition",
        "state complement definition",
        "state transition",
        "state assertion",
        "state assessment",
    ];
    let text =
        || prop_oneof![prop::sample::select(special.to_vec()).prop_map(String::from), "(?s).{0,6}"];
    let picks = || prop::collection::vec(0..100usize, 1..4);
    (0..KINDS, [text(), text(), text()], prop::option::of(text()), [picks(), picks(), picks()])
        .prop_map(|(kind, texts, description, picks)| Recipe { kind, texts, description, picks })
}

type Expectation = Box<dyn Fn(&Model<'_>)>;

struct Builder {
    model: Model<'static>,
    /// Each asserts that a model has one value that was added.
    expectations: Vec<Expectation>,
}

impl Builder {
    fn add<T: Entity + PartialEq + std::fmt::Debug + 'static>(&mut self, entity: T) -> Option<()> {
        let id = self.model.add(&entity).unwrap();
        self.expectations.push(Box::new(move |it| assert_eq!(it.get(id).as_ref(), Some(&entity))));
        Some(())
    }

    fn ids<T: Entity>(&self) -> Vec<Id> {
        self.model.all::<T>().map(|it| it.0.id()).collect()
    }

    fn build(&mut self, recipe: Recipe) -> Option<()> {
        let Recipe { kind, texts: [name, id, other], description, picks } = recipe;
        fn set<T>(from: &[Id], picks: &[usize]) -> Option<Set<Ref<T>>> {
            picks.iter().map(|pick| Some(Ref::new(from[pick.checked_rem(from.len())?]))).collect()
        }
        macro_rules! some {
            ($n:literal: $($from:ty),+) => { set(&[$(self.ids::<$from>()),+].concat(), &picks[$n])? };
        }
        macro_rules! add {
            ($entity:ident $(, $field:ident: $value:expr)*) => {{
                let entity = $entity { description, $($field: $value),* };
                self.add(entity)
            }};
        }
        macro_rules! link {
            ($entity:ident, $one:ident, $other:ident, $of:ty) => {
                add!($entity, name: name, $one: some!(0: $of), $other: some!(1: $of))
            };
        }
        let optional = (picks[2].len() > 1).then(|| other.clone());
        match kind {
            0 => add!(StateDefinition, name: name),
            1 => add!(StateDefinitionRole, name: name),
            2 => add!(State, name: name),
            3 => add!(StateObserved, name: name),
            4 => add!(StatePredicted, name: name),
            5 => add!(StateRole, name: name),
            6 => add!(Part, id: id, name: optional),
            7 => add!(ProductAsIndividual, id: id, name: optional),
            8 => add!(ActivityMethod, name: name, consequence: optional, purpose: id),
            9 => add!(ExternalClassLibrary, id: id),
            10 => add!(Class, id: id, name: name),
            11 => {
                add!(ExternalClass, id: id, name: name, external_source: some!(0: ExternalClassLibrary)[0])
            }
            12 => add!(PartVersion, id: id, of_product: some!(0: Part)[0]),
            13 => add!(ProductAsPlanned, id: id, of_product: some!(0: ProductAsIndividual)[0]),
            14 => add!(ProductAsRealized, id: id, of_product: some!(0: ProductAsIndividual)[0]),
            15 => link!(StateDefinitionRelationship, relating, related, StateDefinition),
            16 => link!(CompositionOfStateDefinition, whole, part, StateDefinition),
            17 => link!(StateTransitionDefinition, end_state, start_state, StateDefinition),
            18 => link!(SequenceOfStateDefinition, successor, predecessor, StateDefinition),
            19 => link!(StateCauseEffectDefinition, effect, cause, StateDefinition),
            20 => link!(AndStateCauseEffectDefinition, effect, cause, StateDefinition),
            21 => link!(OrStateCauseEffectDefinition, effect, cause, StateDefinition),
            22 => link!(XorStateCauseEffectDefinition, effect, cause, StateDefinition),
            23 => link!(StateSymptomDefinition, symptom_effect, symptom_cause, StateDefinition),
            24 => link!(StateSubsetDefinition, superset, subset, StateDefinition),
            25 => {
                link!(StateProperSubsetDefinition, proper_superset, proper_subset, StateDefinition)
            }
            26 => add!(StateComplementDefinition, name: name, universe: some!(0: StateDefinition),
                set_1: some!(1: StateDefinition), set_2: some!(2: StateDefinition)),
            27 => link!(StateRelationship, relating, related, State),
            28 => link!(CompositionOfState, whole, part, State),
            29 => link!(SequenceOfState, successor, predecessor, State),
            30 => link!(StateCauseEffect, effect, cause, State),
            31 => link!(StateTransition, end_state, start_state, State),
            32 => add!(StatePredictedToObserved, name: name,
                observed_state: some!(0: StateObserved), predicted_state: some!(1: StatePredicted)),
            33 => add!(StateAssertion, name: name,
                asserted_state: some!(0: State)[0], conformance_state: some!(1: StateDefinition)[0]),
            34 => add!(StateAssessment, name: name,
                assessed_state: some!(0: State)[0], comparable_state: some!(1: StateDefinition)[0]),
            35 => add!(DefinedStateRelationship, name: name,
                definitive_state: some!(0: StateAssertion)[0], defined_state: some!(1: StateAssessment)[0]),
            36 => self.add(AppliedStateDefinitionAssignment {
                described_state_definition: some!(0: StateDefinition)[0],
                assigned_to: some!(1: Product, ProductVersion, ActivityMethod)[0],
                role: some!(2: StateDefinitionRole)[0],
            }),
            37 => self.add(AppliedStateAssignment {
                described_state: some!(0: State)[0],
                assigned_to: some!(1: Product, ProductVersion, ActivityMethod)[0],
                role: some!(2: StateRole)[0],
            }),
            38 => self.add(ClassificationAssignment {
                assigned_class: some!(0: Class)[0],
                items: some!(1: State, StateRole, StateAssertion, AppliedStateAssignment, Product,
                    StateDefinitionRelationship, IdentificationAssignment, ProductCategory, Class),
                role: description,
            }),
            39 => add!(IdentificationAssignment, identifier: id, role: name,
                items: some!(1: StateDefinition, StateRelationship, DefinedStateRelationship, Product)),
            40 => {
                add!(ProductCategory, id: optional, name: format!("{name}{}", self.expectations.len()))
            }
            _ => self.add(ProductCategoryAssignment {
                category: some!(0: ProductCategory)[0],
                products: some!(1: Product),
            }),
        }
    }
}

/// One of each kind comes first, so that the later ones have something to refer to.
fn model() -> impl Strategy<Value = Vec<Recipe>> {
    prop::collection::vec(recipe(), KINDS..2 * KINDS).prop_map(|mut recipes| {
        recipes.iter_mut().zip(0..KINDS).for_each(|(recipe, kind)| recipe.kind = kind);
        recipes
    })
}

fn through_a_file(document: &Document) -> Model<'static> {
    let mut bytes = Vec::new();
    document.write(&mut bytes).unwrap();
    Model::read(part21::ReadOptions::new().read_bytes(bytes).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(crate::seeded(64))]

    #[test]
    fn a_model_survives_a_file_and_the_mim(recipes in model()) {
        let mut builder = Builder { model: Model::new(Schema::Ap239Arm), expectations: Vec::new() };
        for recipe in recipes {
            prop_assert!(builder.build(recipe).is_some());
        }
        let arm = through_a_file(&builder.model.document().unwrap());
        let conversion = arm.convert(Level::Mim, ConvertOptions::new()).unwrap();
        let mim = through_a_file(&conversion.document);
        let back = mim.convert(Level::Arm, ConvertOptions::new()).unwrap();
        prop_assert!(conversion.losses.is_empty() && back.losses.is_empty());
        prop_assert!(mim.diagnostics().is_empty());
        for model in [&arm, &mim] {
            builder.expectations.iter().for_each(|expectation| expectation(model));
        }
        prop_assert_eq!(back.document.to_canonical(), arm.document().unwrap().to_canonical());

        // Without markers it comes back the same just when no loss was reported.
        let plain = arm.convert(Level::Mim, ConvertOptions::new().plain(true)).unwrap();
        let back = through_a_file(&plain.document).convert(Level::Arm, ConvertOptions::new()).unwrap();
        let before = arm.document().unwrap();
        let changed = before.instances().filter(|it| back.document.get(it.id()).unwrap().to_string() != it.to_string());
        let mut changed: Vec<_> = changed.map(|it| it.type_name()).collect();
        let mut reported: Vec<_> =
            plain.losses.iter().map(|it| before.get(it.instance().unwrap()).unwrap().type_name()).collect();
        for names in [&mut changed, &mut reported] {
            names.sort();
            names.dedup();
        }
        prop_assert_eq!(changed, reported);
    }
}

//! Binding and checking state models.

use part21::state::{Extension, Level, Model, Schema, StateDefinition, check};
use part21::{Code, Document, Severity};

use crate::{arm, blamed, file};

const STATES: &str = "#1=STATE_DEFINITION('a',$); #2=STATE_DEFINITION('b',$);
    #3=STATE_DEFINITION('c',$); #4=STATE_OBSERVED('x',$); #5=STATE_OBSERVED('y',$);";

#[test]
fn each_faulty_instance_is_named_and_no_other() {
    let found = check(&Document::open("fixtures/state/faulty-arm.stp").unwrap());
    let mut found = blamed(&found);
    found.sort_by_key(|it| it.1);
    found.dedup();
    let expected = [
        (Code::WrongTarget, 1000),
        (Code::DanglingReference, 1126),
        (Code::WrongType, 1318),
        (Code::WrongTarget, 1331),
        (Code::DuplicateMember, 1365),
        (Code::AggregateSize, 1447),
        (Code::WrongType, 1515),
        (Code::WrongTarget, 1541),
        (Code::ParameterCount, 1586),
        (Code::WrongTarget, 1693),
        (Code::ParameterCount, 1776),
        (Code::MissingValue, 1824),
    ];
    assert_eq!(found, expected);
}

#[test]
fn what_makes_no_sense_is_a_warning() {
    let link = |kind: &str, id: u32, sides: &str| format!("#{id}={kind}('',$,{sides});");
    let (part, subset) = ("COMPOSITION_OF_STATE_DEFINITION", "STATE_SUBSET_DEFINITION");
    let proper = "STATE_PROPER_SUBSET_DEFINITION";
    let cycle = |one, other| link(one, 10, "(#1),(#2)") + &link(other, 11, "(#2),(#3,#1)");
    let settled = "#8=STATE_ASSERTION('',$,#4,#1); #9=STATE_ASSESSMENT('',$,#5,#1);";
    let combined = "#10=(SEQUENCE_OF_STATE()STATE_RELATIONSHIP('',$,(#4),(#5))STATE_TRANSITION());";
    for (data, code) in [
        (link("XOR_STATE_CAUSE_EFFECT_DEFINITION", 10, "(#1,#2),(#3)"), Some(Code::EffectCount)),
        (link("STATE_CAUSE_EFFECT_DEFINITION", 10, "(#1,#2),(#3)"), None),
        (link(proper, 10, "(#1,#2),(#2,#1)"), Some(Code::StateOverlap)),
        (cycle(proper, subset), Some(Code::StateCycle)),
        (cycle(subset, subset), None),
        (link("STATE_COMPLEMENT_DEFINITION", 10, "(#1),(#2),(#2,#3)"), Some(Code::StateOverlap)),
        (link(part, 10, "(#1),(#1,#2)"), Some(Code::StateCycle)),
        (cycle(part, part), Some(Code::StateCycle)),
        (link("COMPOSITION_OF_STATE", 10, "(#4),(#4)"), Some(Code::StateCycle)),
        (link("SEQUENCE_OF_STATE", 10, "(#4),(#4)"), Some(Code::StateCycle)),
        (link("SEQUENCE_OF_STATE_DEFINITION", 10, "(#1),(#1)"), None),
        (link("STATE_TRANSITION", 10, "(#4),(#4)"), None),
        (link("DEFINED_STATE_RELATIONSHIP", 10, "#8,#9") + settled, Some(Code::StateMismatch)),
        (combined.into(), Some(Code::CombinedRelationship)),
    ] {
        let found = arm(&format!("{STATES}{data}")).check();
        assert_eq!(blamed(&found), Vec::from_iter(code.map(|code| (code, 10))), "{data}");
        assert_eq!(found.count(Severity::Error), 0);
    }
}

#[test]
fn some_entities_cannot_stand_alone_or_together() {
    let data = "#1=(STATE('',$)STATE_OBSERVED()STATE_PREDICTED()); #2=FILE('',$,$);
        #3=(STATE_DEFINITION('',$)STATE_ROLE('',$)); #4=(STATE('',$)STATE_OBSERVED());";
    let expected = [(Code::BadComplex, 1), (Code::AbstractEntity, 2), (Code::BadComplex, 3)];
    assert_eq!(blamed(&check(&file(Schema::Ap239Arm, data))), expected);
}

#[test]
fn the_schema_decides_what_a_select_admits() {
    let data = format!(
        "{STATES} #6=STATE_ROLE('',$); #7=APPLIED_STATE_ASSIGNMENT(#4,#1,#6);
         #8=WORK_ORDER('',$,()); #9=APPLIED_STATE_ASSIGNMENT(#4,#8,#6); #10=PART('p',$,$);"
    );
    assert_eq!(blamed(&check(&file(Schema::Ap239Arm, &data))), [(Code::WrongTarget, 7)]);
    assert_eq!(blamed(&check(&file(Schema::Ap233Arm, &data))), [(Code::MissingValue, 10)]);
    assert_eq!(blamed(&check(&data.parse().unwrap())), []);
}

#[test]
fn the_extensions_are_what_ap233_admits() {
    let sizes: Vec<_> = Extension::BEHAVIOUR.iter().map(|it| it.members().count()).collect();
    assert_eq!(sizes, [1, 1, 1, 3, 1, 32, 4, 41, 7, 13, 32, 1, 1, 23, 4, 16, 17, 8]);
    assert_eq!(Schema::Ap233Arm.admits("SAME_AS_ITEM", "unit"), Some(true));
    assert_eq!(
        Schema::Ap233Arm.admits("behaviour_item", "State_transition_definition"),
        Some(false)
    );
    assert_eq!(
        Schema::Ap233Arm.admits("condition_item", "State_transition_definition"),
        Some(true)
    );
    assert_eq!(Schema::Ap239Arm.admits("behaviour_item", "State_definition"), None);
}

#[test]
fn a_fragment_shows_its_level_by_its_keywords() {
    let level = |text: &str| Model::read(text.parse::<Document>().unwrap()).map(|it| it.level());
    assert_eq!(level("#1=STATE_OBSERVED('',$);").unwrap(), Level::Arm);
    assert_eq!(level("#1=STATE_OBSERVED('',$); #2=STATE_TYPE('',$);").unwrap(), Level::Mim);
    let foreign = "#1=PRODUCT('a','b','',(#2)); #2=MECHANICAL_CONTEXT('',#3,''); #3=FILE('',$,$);";
    assert!(level(foreign).is_err());
    assert!(check(&foreign.parse().unwrap()).is_empty());
    let error = Model::open("fixtures/exported/bracket.stp").unwrap_err();
    assert_eq!(blamed(error.diagnostics()), [(Code::SchemaMismatch, 0)]);
}

#[test]
fn the_special_strings_stay_distinct() {
    let model =
        arm("#1=STATE_DEFINITION('/IGNORE','/IGNORE'); #2=STATE_DEFINITION('/NULL','/NULL');
        #3=STATE_DEFINITION('',''); #4=STATE_DEFINITION('/ANY',$);");
    let found: Vec<_> = model.all::<StateDefinition>().map(|(_, it)| it.description).collect();
    assert_eq!(found, [Some("/IGNORE".into()), Some("/NULL".into()), Some(String::new()), None]);
    assert_eq!([1, 2, 3, 4].map(|id| model.label(id)), [None, None, None, Some("/ANY".into())]);
}

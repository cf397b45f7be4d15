//! Calling and recognising templates.

use part21::state::{Model, Schema, StateKind};
use part21::{Code, Document, Id};

use crate::{arm, blamed, lines};

const SAMPLE: &str = "urn:plcs:rdl:sample";

fn data(model: &Model<'_>) -> Vec<String> {
    lines(&model.document().unwrap())
}

#[test]
fn a_state_type_is_assigned_as_in_the_published_example() {
    let mut model = arm("#1=PART('/IGNORE','/IGNORE','/IGNORE');");
    for _ in 0..2 {
        model.assigning_state_type(("Corrosion", SAMPLE), ("Possible_state", SAMPLE), 1).unwrap();
    }
    let expected = [
        "#2=STATE_DEFINITION('/IGNORE','/IGNORE');",
        "#3=STATE_DEFINITION_ROLE('/IGNORE','/IGNORE');",
        "#4=APPLIED_STATE_DEFINITION_ASSIGNMENT(#2,#1,#3);",
        "#5=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:sample','/IGNORE');",
        "#6=EXTERNAL_CLASS('/NULL','Corrosion','/IGNORE',#5);",
        "#7=CLASSIFICATION_ASSIGNMENT(#6,(#2),'/IGNORE');",
        "#8=EXTERNAL_CLASS('/NULL','Possible_state','/IGNORE',#5);",
        "#9=CLASSIFICATION_ASSIGNMENT(#8,(#4),'/IGNORE');",
    ];
    assert_eq!(data(&model)[1..], expected);
}

#[test]
fn each_observation_is_new_but_its_kind_is_not() {
    let mut model = arm("#1=PRODUCT_AS_INDIVIDUAL('/IGNORE','/IGNORE','/IGNORE');");
    model.assigning_assessed_state("Worn", 1).unwrap();
    model.assigning_asserted_state("Worn", 1).unwrap();
    let expected = [
        "#2=STATE_ROLE('/IGNORE','/IGNORE');",
        "#3=STATE_OBSERVED('/IGNORE','/IGNORE');",
        "#4=APPLIED_STATE_ASSIGNMENT(#3,#1,#2);",
        "#5=STATE_DEFINITION('/IGNORE','/IGNORE');",
        "#6=STATE_ASSESSMENT('/IGNORE','/IGNORE',#3,#5);",
        "#7=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std','/IGNORE');",
        "#8=EXTERNAL_CLASS('/NULL','Worn','/IGNORE',#7);",
        "#9=CLASSIFICATION_ASSIGNMENT(#8,(#5),'/IGNORE');",
        "#10=STATE_ROLE('/IGNORE','/IGNORE');",
        "#11=STATE_OBSERVED('/IGNORE','/IGNORE');",
        "#12=APPLIED_STATE_ASSIGNMENT(#11,#1,#10);",
        "#13=STATE_ASSERTION('/IGNORE','/IGNORE',#11,#5);",
    ];
    assert_eq!(data(&model)[1..], expected);
    assert_eq!(model.label(11).unwrap(), "Worn");
}

#[test]
fn what_a_file_has_is_reused_by_either_convention() {
    let mut model =
        arm("#1=CLASSIFICATION_ASSIGNMENT(#3,(#2),$); #2=STATE_DEFINITION('/IGNORE',$);
        #3=EXTERNAL_CLASS('urn:plcs:rdl:std:Worn','a label',$,#4);
        #4=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$); #5=EXTERNAL_CLASS('/NULL','Bent',$,#4);");
    assert_eq!(model.representing_state_type("Worn").unwrap().id(), Id(2));
    model.representing_state_type("Bent").unwrap();
    let added = [
        "#6=STATE_DEFINITION('/IGNORE','/IGNORE');",
        "#7=CLASSIFICATION_ASSIGNMENT(#5,(#6),'/IGNORE');",
    ];
    assert_eq!(data(&model)[5..], added);
    assert_eq!(model.representing_state_type(("Worn", SAMPLE)).unwrap().id(), Id(8));
}

#[test]
fn a_refused_call_adds_nothing() {
    let mut model = arm("#1=STATE_ROLE('',$); #2=PART('',$,$);");
    assert!(model.assigning_asserted_state("Worn", 1).is_err());
    assert!(model.assigning_state_type("Worn", "Possible_state", 9).is_err());
    assert!(model.assigning_state_type("Worn", "/IGNORE", 2).is_err());
    assert!(model.representing_state_type(("Worn", "")).is_err());
    assert_eq!(data(&model).len(), 2);
}

#[test]
fn calls_are_recognised_as_they_were_made_at_either_level() {
    let calls = "-- outputs feed later calls
        /rep_state_type(sd_class_name='It''s \"hot\" é', sd_ecl_id='')/
        %^hot = $representing_state_type.state_def%
        /assigning_reference_data(items=^hot, class_name='Fault', ecl_id='urn:x')/
        /assigning_state_type(assigned_to='#1', sd_class_name='Worn', sd_role_class_name='Possible')/
        assigning_asserted_state(state_class_name='Worn', assigned_to=@1)
        /asg_rd(items=($asg_ast_state.state_obs, '#1'), class_name='Urgent')/";
    let mim = "#1=ACTION_METHOD('',$,'',''); #2=STATE_TYPE_ROLE('',$);";
    let mim = Model::read(crate::file(Schema::Ap239Mim, mim)).unwrap();
    for mut model in [arm("#1=PART('',$,$);"), mim] {
        let made = model.apply(calls).unwrap();
        let text = model.document().unwrap().to_canonical();
        let mut read = Model::read(text.parse::<Document>().unwrap()).unwrap();
        assert_eq!(read.level(), model.level());
        let found = read.calls();
        assert!(made.len() == 6 && made.iter().all(|call| found.contains(call)), "{found:#?}");
        // The only other one is the definition that `assigning_state_type` made.
        assert_eq!(found.len(), 7);
        assert!(read.check().is_empty());

        let idempotent = found.iter().filter(|it| it.template() != "assigning_asserted_state");
        read.apply(&idempotent.map(ToString::to_string).collect::<String>()).unwrap();
        assert_eq!(read.document().unwrap().to_canonical(), text);
    }
}

#[test]
fn a_bad_call_is_reported_at_its_place() {
    for (call, column, message) in [
        ("/nope(a='b')/", 2, "`nope` is no template"),
        ("/rep_state_type()/", 2, "needs `sd_class_name`"),
        ("/rep_state_type(sd_class='a')/", 17, "has no parameter `sd_class`"),
        ("/rep_state_type(sd_class_name='a)/", 31, "not closed"),
        ("/rep_state_type(sd_class_name=a)/", 17, "takes a 'string'"),
        ("/rep_state_type(sd_class_name='a',sd_class_name='b')/", 35, "given twice"),
        ("/rep_state_type(sd_class_name='a')", 35, "expected `/`, found the end"),
        ("/asg_rd(class_name='a',items=^b)/", 30, "`^b` has no value yet"),
        ("/asg_rd(class_name='a',items='#7')/", 2, "there is no instance #7"),
        ("é", 1, "found `é`"),
    ] {
        let error = Model::new(Schema::Ap239Arm).apply(call).unwrap_err();
        let fault = error.diagnostics().iter().next().unwrap();
        assert_eq!(
            (fault.code(), fault.place().unwrap().column()),
            (Code::BadTemplateCall, column),
            "{call}"
        );
        assert!(fault.message().contains(message), "{}", fault.message());
    }
}

#[test]
fn broken_uniqueness_is_a_warning() {
    let model = arm("#1=EXTERNAL_CLASS_LIBRARY('urn:x',$); #2=EXTERNAL_CLASS_LIBRARY('urn:x',$);
        #3=EXTERNAL_CLASS('/NULL','Worn',$,#1); #4=EXTERNAL_CLASS('/NULL','Worn',$,#2);
        #5=STATE_DEFINITION('/IGNORE',$); #6=STATE_DEFINITION('/IGNORE',$);
        #7=CLASSIFICATION_ASSIGNMENT(#3,(#5),$); #8=CLASSIFICATION_ASSIGNMENT(#4,(#5,#6),$);
        #9=EXTERNAL_CLASS_LIBRARY('/IGNORE',$); #10=EXTERNAL_CLASS_LIBRARY('/IGNORE',$);");
    assert_eq!(blamed(&model.check()), [2, 4, 6, 8].map(|id| (Code::NotUnique, id)));
}

#[test]
fn many_states_may_be_of_one_uml_class() {
    let mut model = arm("#1=STATE_DEFINITION('/IGNORE',$); #2=STATE_DEFINITION('/IGNORE',$);
        #3=STATE_TRANSITION_DEFINITION('',$,(#1),(#2));");
    for id in [1, 2] {
        model.assigning_reference_data(id, StateKind::Choice.class().unwrap()).unwrap();
    }
    assert!(model.check().is_empty());
    assert!(model.machine().states.iter().all(|state| state.kind == StateKind::Choice));
    assert!(data(&model)[4].contains("('http://schema.omg.org/spec/UML/2.1/Pseudostate-choice',"));
}

//! Calling and recognising templates.

use part21::state::{Call, Model, Schema, StateKind, Templates};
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

fn own_templates() -> Templates {
    let mut templates = Templates::new();
    for name in ["fault", "service"] {
        let text = std::fs::read_to_string(format!("fixtures/templates/{name}.template")).unwrap();
        templates.add(name, &text).unwrap();
    }
    templates
}

fn count(model: &Model<'_>, entity: &str) -> usize {
    model.binding().document().instances_of(entity).count()
}

#[test]
fn a_unique_instance_of_ones_own_is_found_again_in_a_file_of_either_level() {
    let calls =
        "/representing_fault(name='Leak')/ /representing_fault(name='Leak', library='urn:b')/
        /allowing_transition(name='go', from='A', to='B')/
        /allowing_transition(name='go', from='B', to='A')/
        /allowing_transition(name='stay', from='C', to='C')/
        /rep_unit(serial='7')/ /rep_unit(serial='8')/";
    for schema in [Schema::Ap239Arm, Schema::Ap239Mim] {
        let mut model = Model::new(schema);
        let first = model.apply_with(&own_templates(), calls).unwrap();
        let made = ["STATE_DEFINITION", "STATE_TRANSITION_DEFINITION", "PRODUCT_AS_INDIVIDUAL"];
        assert_eq!(made.map(|entity| count(&model, entity)), [5, 3, 2]);

        let text = model.document().unwrap().to_canonical();
        let mut read = Model::read(text.parse::<Document>().unwrap()).unwrap();
        let again = read.apply_with(&own_templates(), calls).unwrap();
        assert_eq!((again.outputs, again.warnings.is_empty()), (first.outputs, true));
        assert_eq!(read.document().unwrap().to_canonical(), text);
    }
}

#[test]
fn what_is_not_unique_is_made_at_each_call() {
    let mut model = Model::new(Schema::Ap239Arm);
    let call = "/reporting_state(serial='7', state='Worn', year=2026, month='1', day=5)/";
    model.apply_with(&own_templates(), &call.repeat(2)).unwrap();
    let entities = ["PRODUCT_AS_INDIVIDUAL", "IDENTIFICATION_ASSIGNMENT", "STATE_OBSERVED"];
    assert_eq!(entities.map(|entity| count(&model, entity)), [1, 1, 2]);
    assert!(data(&model).contains(&"#11=CALENDAR_DATE(2026,1,5);".to_owned()));
}

#[test]
fn a_value_that_a_reused_instance_does_not_get_is_a_warning() {
    let mut model = Model::new(Schema::Ap239Arm);
    let calls = "/allowing_transition(name='go', from='A', to='B', note='old')/
        /allowing_transition(name='go', from='A', to='B', note='new')/";
    let warnings = model.apply_with(&own_templates(), calls).unwrap().warnings;
    let [warning] = &warnings.iter().collect::<Vec<_>>()[..] else { panic!("{warnings:?}") };
    assert_eq!(warning.place().unwrap().line(), 2);
    assert_eq!(
        warning.message(),
        "the file has this as #8 already, which keeps its own description"
    );
}

#[test]
fn a_second_definition_of_one_label_is_a_warning_whose_advice_works() {
    let file = "#1=PRODUCT_AS_INDIVIDUAL('P-101','Pump',$); #2=STATE_DEFINITION('Leak',$);";
    let call = "/assigning_asserted_state(state_class_name='Leak', assigned_to='P-101')/";
    let warnings = arm(file).apply_with(&Templates::new(), call).unwrap().warnings;
    let advice = warnings.iter().next().unwrap().message().split_once("first call ").unwrap().1;

    let mut model = arm(file);
    let applied = model.apply_with(&Templates::new(), &format!("{advice} {call}")).unwrap();
    assert!(applied.warnings.is_empty());
    assert_eq!(applied.outputs[1][2], ("state_def".to_owned(), Id(2)));
}

#[test]
fn a_call_names_an_instance_as_a_diagnosis_does() {
    let mut model = arm("#1=PRODUCT_AS_INDIVIDUAL('2','Pump',$); #2=PART('p','Valve',$);");
    let calls = "/rep_state_type(sd_class_name='Worn')/ /asg_rd(items=('2', 2, 'Pump'), class_name='A')/
        /rep_state_type(sd_class_name='Bent')/ %^bent = 'Valve'% /asg_rd(items=^bent, class_name='B')/";
    let items = |call: &Call| call.inputs().find(|it| it.0 == "items").map(|it| it.1);
    let found: Vec<_> = model.apply(calls).unwrap().iter().filter_map(items).collect();
    assert_eq!(found, ["#1", "#2", "#1", "#2"]);
    // The class of that name does not rival the state.
    assert_eq!(
        items(&model.apply("/asg_rd(items='Bent', class_name='Fault')/").unwrap()[0]).unwrap(),
        "#10"
    );
    let error = model.apply("/asg_ast_state(state_class_name='Worn', assigned_to='Pomp')/");
    assert!(error.unwrap_err().to_string().contains("the nearest is Pump"));
}

#[test]
fn a_fault_in_a_template_gives_its_line() {
    let start = "TEMPLATE t (a = 'x')\nState_role\n%^role = State_role%\n";
    for (rest, message) in [
        ("State_defintion", "the nearest are State_definition,"),
        ("State_role.nam = 'a'", "has no attribute `nam`"),
        ("State_role.name = @b", "has no parameter `b`"),
        ("State.name = ^role", "no entity that a line above makes"),
        ("UNIQUE rolle (a)", "binds no `^rolle`"),
        ("TEMPLATE asg_rd ()", "there is a template `asg_rd` already"),
    ] {
        let error = Templates::new().add("mine", &format!("{start}{rest}")).unwrap_err();
        let fault = error.diagnostics().iter().next().unwrap();
        assert!(fault.place().unwrap().line() == 4 && fault.message().contains(message), "{fault}");
    }
    let doubling: String =
        (0..30).map(|n| format!("TEMPLATE d{n} () /d{0}()/ /d{0}()/ ", n + 1)).collect();
    for (rest, line, message) in [
        ("", 2, "State_role.name needs a value"),
        ("/t()/", 4, "calls nest more than 32 deep"),
        (&format!("/d0()/ {doubling} TEMPLATE d30 ()"), 4, "at most 100000 steps"),
        ("/nope()/", 4, "`nope` is no template"),
        ("/asg_rd(items='#9', class_name=@a)/", 4, "there is no instance #9"),
        ("Calendar_date Calendar_date.day_component = @a", 4, "`a` takes an integer"),
        ("^role.name = @a\nState State.name = ^role", 5, "expected STRING"),
    ] {
        let (mut templates, mut model) = (Templates::new(), Model::new(Schema::Ap239Arm));
        templates.add("mine", &format!("{start}{rest}")).unwrap();
        let error = model.apply_with(&templates, "/t()/").unwrap_err().to_string();
        assert!(error.contains(message) && error.contains(&format!("at mine:{line})")), "{error}");
        assert!(data(&model).is_empty());
    }
}

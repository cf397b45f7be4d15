//! What held when.

use part21::Code;
use part21::state::*;

use crate::{arm, blamed, pump};

/// A pump, and the definitions #3 `A`, #4 `B` and #5 `C`.
const START: &str = "#1=PRODUCT_AS_INDIVIDUAL('P','Pump',$); #2=STATE_ROLE('actual',$);
    #3=STATE_DEFINITION('A',$); #4=STATE_DEFINITION('B',$); #5=STATE_DEFINITION('C',$);";

/// The occurrence `id`, asserted to be of a kind by `id + 2`.
fn seen(id: u64, item: u64, kind: u64) -> String {
    let (assignment, assertion) = (id + 1, id + 2);
    format!(
        "#{id}=STATE_OBSERVED('',$); #{assignment}=APPLIED_STATE_ASSIGNMENT(#{id},#{item},#2);
        #{assertion}=STATE_ASSERTION('',$,#{id},#{kind});"
    )
}

/// Gives `item` a day of January in a role, by the assignment `id`.
fn dated(id: u64, item: u64, role: &str, day: u8) -> String {
    format!(
        "#{id}=DATE_OR_DATE_TIME_ASSIGNMENT(#{0},'{role}',(#{item})); #{0}=CALENDAR_DATE(2026,1,{day});",
        id + 1
    )
}

fn model(parts: &[&str]) -> Model<'static> {
    arm(&(START.to_owned() + &parts.concat()))
}

/// Each period as its label and the days of its start and its end.
fn listed(history: &History) -> String {
    let day =
        |moment: Option<Moment>| moment.map_or("?".into(), |it| it.to_string()[8..].to_owned());
    let period = |it: &Period| {
        let end = if it.ended_by().is_some() { day(it.end()) } else { String::new() };
        format!("{} {}-{end}", history.label(it), day(it.start()))
    };
    history.periods().iter().map(period).collect::<Vec<_>>().join(", ")
}

/// The confirmed states, and with a `?` the suspect ones.
fn held(model: &Model<'_>, evidence: &Evidence) -> String {
    let diagnosis = model.diagnose(evidence).unwrap();
    let recorded = diagnosis.conclusions().iter().filter(|it| it.premises().is_empty());
    let mark = |it: &Conclusion| if it.verdict() == Verdict::Confirmed { "" } else { "?" };
    recorded.map(|it| model.label(it.state()).unwrap() + mark(it)).collect::<Vec<_>>().join(" ")
}

fn held_at(model: &Model<'_>, at: &str) -> String {
    let item = model.all::<Product>().next().unwrap().0;
    held(model, &model.evidence_at(item, at.parse().unwrap()))
}

#[test]
fn a_repaired_pump_is_in_one_mode_at_a_time() {
    for schema in [Schema::Ap239Arm, Schema::Ap239Mim] {
        let model = Model::read(pump(schema).document().unwrap().into_owned()).unwrap();
        assert_eq!(held(&model, &model.evidence(model.find_item("P-101").unwrap())), "Standby");
        for (at, expected) in [
            ("2026-01-04", ""),
            ("2026-02-10", "Running Overheated"),
            ("2026-02-11", "Overheated Tripped"),
            ("2026-02-12T00:30+01:00", "Tripped"),
        ] {
            assert_eq!(held_at(&model, at), expected);
        }
    }
}

#[test]
fn dates_count_by_their_role_or_class_on_any_part_of_an_observation() {
    let model = model(&[
        &seen(10, 1, 3),
        &dated(13, 12, "observed", 2),
        &dated(15, 11, "/IGNORE", 6),
        "#17=CLASS('/NULL','Date_actual_end',$); #18=CLASSIFICATION_ASSIGNMENT(#17,(#15),$);",
        &seen(20, 1, 4),
        &dated(23, 20, "reported", 9),
        &dated(25, 20, "actualStart", 7),
        &dated(27, 20, "planned end", 8),
        &seen(30, 1, 5),
        &dated(33, 30, "start", 4),
        &dated(35, 30, "end", 4),
    ]);
    assert_eq!(listed(&model.history(1)), "A 02-06, C 04-04, B 07-");
    assert_eq!(
        ["2026-01-04", "2026-01-05", "2026-01-06"].map(|at| held_at(&model, at)),
        ["A C", "A", ""]
    );
}

#[test]
fn transitions_and_sequences_end_a_state_and_pass_their_dates_on() {
    let chain = [&*seen(30, 1, 3), &seen(20, 1, 4), &seen(10, 1, 5)].concat()
        + "#40=STATE_TRANSITION('',$,(#20),(#30)); #41=SEQUENCE_OF_STATE('',$,(#10),(#20));";
    let undated = model(&[&chain]);
    assert_eq!(listed(&undated.history(1)), "A ?-?, B ?-?, C ?-");
    assert_eq!(held(&undated, &undated.evidence(1)), "C");

    let ends = model(&[&chain, &dated(50, 30, "start", 2), &dated(52, 10, "start", 9)]);
    assert_eq!(listed(&ends.history(1)), "A 02-?, B ?-09, C 09-");
    assert_eq!(
        ["2026-01-01", "2026-01-05", "2026-01-09"].map(|at| held_at(&ends, at)),
        ["", "A? B?", "C"]
    );

    let all = model(&[
        &chain,
        &dated(50, 30, "start", 2),
        &dated(52, 10, "start", 9),
        &dated(54, 40, "at", 4),
    ]);
    assert_eq!(listed(&all.history(1)), "A 02-04, B 04-09, C 09-");
}

#[test]
fn a_defined_transition_ends_a_state_of_a_log_that_has_only_starts() {
    let model = model(&[
        "#6=STATE_TRANSITION_DEFINITION('',$,(#4),(#3)); #7=PRODUCT_AS_INDIVIDUAL('Q',$,$);",
        &seen(10, 1, 3),
        &dated(13, 10, "start", 1),
        &seen(20, 1, 5),
        &dated(23, 20, "start", 2),
        &seen(30, 1, 3),
        &dated(33, 30, "start", 3),
        &seen(40, 7, 4),
        &dated(43, 40, "start", 4),
        &seen(50, 1, 4),
        &dated(53, 50, "start", 6),
    ]);
    let history = model.history(1);
    assert_eq!(listed(&history), "A 01-06, C 02-, A 03-06, B 06-");
    let total = &history.totals()[0];
    assert_eq!((total.periods, total.untimed, total.duration.as_secs()), (2, 0, 5 * 86_400));
}

#[test]
fn an_item_includes_its_versions_and_their_views() {
    let model = model(&[
        "#6=PRODUCT_AS_REALIZED('1',$,#1); #7=VIEW_DEFINITION_CONTEXT('','',$);
         #8=PRODUCT_AS_INDIVIDUAL_VIEW('v',$,$,#7,(),#6); #9=APPLIED_STATE_ASSIGNMENT(#30,#1,#2);",
        &seen(10, 1, 3),
        &seen(20, 6, 4),
        &seen(30, 8, 5),
    ]);
    assert_eq!([1, 6, 8].map(|item| held(&model, &model.evidence(item))), ["A B C", "B C", "C"]);
    assert_eq!(listed(&model.history(1)), "A ?-, B ?-, C ?-");
}

#[test]
fn an_impossible_date_or_an_end_before_its_start_is_a_warning() {
    let model = model(&[
        "#6=CALENDAR_DATE(2026,2,29); #7=TIME_OFFSET(1,$,.EXACT.); #8=LOCAL_TIME(24,$,$,#7); #9=CALENDAR_DATE(2024,2,29);",
        &seen(10, 1, 3),
        &dated(13, 10, "start", 5),
        &dated(15, 10, "end", 4),
        &seen(20, 1, 3),
        &dated(23, 20, "start", 5),
        &dated(25, 20, "end", 5),
        &seen(30, 1, 4),
        &dated(33, 30, "start", 9),
        "#35=SEQUENCE_OF_STATE('',$,(#20),(#30));",
    ]);
    assert_eq!(blamed(&model.check()), [6, 7, 8, 10, 30].map(|id| (Code::BadDate, id)));
}

#[test]
fn an_observed_transition_must_be_defined_for_its_states_or_their_wholes() {
    let allows = |file: &str, from: &str, to: &str| {
        let mut model = Model::open(format!("fixtures/state/{file}.stp")).unwrap();
        let [start_state, end_state] = [from, to].map(|kind| {
            let conformance_state = model.find_definition(kind).unwrap();
            let (name, description) = (String::new(), None);
            let asserted_state =
                model.add(&State { name: name.clone(), description: None }).unwrap();
            model
                .add(&StateAssertion { name, description, asserted_state, conformance_state })
                .unwrap();
            [asserted_state].into()
        });
        model
            .add(&StateTransition { name: "t".into(), description: None, end_state, start_state })
            .unwrap();
        model.check().iter().all(|it| it.code() != Code::UndefinedTransition)
    };
    for (from, to, is_allowed) in [
        ("Off", "Cranking", true),
        ("Idle", "Tripped", true),
        ("Cranking", "Running", true),
        ("Off", "Off", true),
        ("Cranking", "Loaded", false),
        ("Off", "Idle", false),
        ("Tripped", "Running", false),
    ] {
        assert_eq!(allows("engine-arm", from, to), is_allowed, "{from} to {to}");
    }
    let machine = &Model::open("fixtures/state/pump-ap233.stp").unwrap().machines()[0];
    // The way leads through a choice.
    assert!(allows("pump-ap233", &machine.states[1].label, "Pumping"));
    let undefined =
        model(&[&seen(10, 1, 3), &seen(20, 1, 4), "#30=STATE_TRANSITION('',$,(#20),(#10));"]);
    assert!(undefined.check().is_empty());
}

#[test]
fn a_timeline_keeps_names_as_text_and_stays_small() {
    let mut model = Model::new(Schema::Ap239Arm);
    let row = |n: u32| {
        format!("P,<b>&,2026-01-01T{:02}:{:02}Z,2026-01-01T{0:02}:{1:02}:30Z\n", n / 60, n % 60)
    };
    let log: String = (0..1440).map(row).collect();
    model.import(Sheet::States, "state\n<b>&", &ImportOptions::new()).unwrap();
    model
        .import(Sheet::Observations, format!("item,state,start,end\n{log}"), &ImportOptions::new())
        .unwrap();
    let svg = model.whole_history().to_svg().unwrap();
    assert!(
        svg.contains(">&lt;b&gt;&amp;</text>")
            && !svg.contains("<b>")
            && svg.contains("2026-01-01 12:00")
    );
    assert!(svg.matches("<title>").count() < 800 && !svg.contains("NaN"));
    assert!(!History::default().to_svg().unwrap().contains("NaN"));

    let items: String = (0..100).map(|n| format!("P{n},<b>&,2026-01-01\n")).collect();
    model
        .import(Sheet::Observations, format!("item,state,start\n{items}"), &ImportOptions::new())
        .unwrap();
    assert!(model.whole_history().to_svg().unwrap_err().to_string().contains("--item"));
}

#[test]
fn the_manual_shows_the_pump_as_it_is_drawn() {
    let model = pump(Schema::Ap239Arm);
    let (item, shown) = (model.find_item("P-101").unwrap(), |name| {
        std::fs::read_to_string(format!("docs/images/{name}.svg")).unwrap()
    });
    assert_eq!(model.history(item).to_svg().unwrap(), shown("state-timeline"));
    let evidence = model.evidence_at(item, "2026-02-10".parse().unwrap());
    let mut graph = model.graph();
    graph.colour(
        &model.diagnose(&evidence.absent(model.find_definition("Oil low").unwrap())).unwrap(),
    );
    assert_eq!(graph.to_svg().unwrap(), shown("state-pump"));
}

//! Pictures of state models.

use part21::state::{
    Aspect, Evidence, GraphOptions, Model, Schema, StateDefinition, StateTransitionDefinition,
};
use proptest::prelude::*;

#[test]
fn the_manual_shows_the_engine_as_it_is_drawn_at_either_level() {
    let shown = std::fs::read_to_string("docs/images/state-engine.svg").unwrap();
    for file in ["fixtures/state/engine-arm.stp", "fixtures/state/engine-mim.stp"] {
        assert_eq!(Model::open(file).unwrap().graph().to_svg().unwrap(), shown);
    }
}

#[test]
fn names_stay_text() {
    let name = "<b>\"a\" & \\N`\né\u{1b}";
    let mut model = Model::new(Schema::Ap239Arm);
    let state = model.add(&StateDefinition { name: name.into(), description: None }).unwrap();
    let (end_state, start_state) = ([state].into(), [state].into());
    let name = name.into();
    model
        .add(&StateTransitionDefinition { name, description: None, end_state, start_state })
        .unwrap();
    let graph = model.graph();
    for (text, escaped) in [
        (graph.to_svg().unwrap(), ">&lt;b&gt;&quot;a&quot; &amp; \\N`</text>"),
        (graph.to_dot(), r#""<b>\"a\" &amp; \\N`\né␛""#),
        (graph.to_mermaid(), "\"#60;b#62;#34;a#34; #38; #92;N#96;<br/>é␛\""),
    ] {
        assert_eq!(text.matches(escaped).count(), 2, "{text}");
        assert!(!text.contains('\u{1b}'));
    }
}

#[test]
fn no_label_is_a_statement_to_mermaid() {
    let model = crate::arm("#1=STATE_DEFINITION('Traverse direction  LR',$);");
    assert!(model.graph().to_mermaid().contains("\"Traverse direction#32; LR\""));
}

#[test]
fn a_part_of_a_model_can_be_drawn() {
    let model = Model::open("fixtures/state/engine-arm.stp").unwrap();
    let around = |name| GraphOptions::new().around(model.find_definition(name).unwrap());
    let drawn = |options: GraphOptions| {
        let dot = model.graph_with(&options).unwrap().to_dot();
        let states = (1..73).filter(|id| dot.contains(&format!(" s{id} [shape")));
        let more =
            |id| dot.lines().any(|it| it.contains(&format!(" s{id} [shape")) && it.contains("..."));
        states
            .map(|id| format!("{id}{}", if more(id) { "+" } else { "" }))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(drawn(GraphOptions::new().only(Aspect::Modes)), "6 7 8 9 10 11 12");
    assert_eq!(
        drawn(GraphOptions::new().only(Aspect::Faults)),
        "26 30 31 32 33 34 35 36 37 38 39 40 41 42"
    );
    assert_eq!(drawn(around("No airflow")), "31+ 33 34 35 36");
    assert_eq!(drawn(around("No airflow").depth(2)), "26+ 31 32+ 33 34 35 36");
    assert_eq!(drawn(around("Off").depth(usize::MAX)), "6 7 8 9 10 11 12");
    assert_eq!(drawn(around("Off").only(Aspect::Faults)), "7");
}

#[test]
fn each_format_shows_a_diagnosis() {
    let model = Model::open("fixtures/state/engine-arm.stp").unwrap();
    let (mut graph, state) = (model.graph(), model.find_definition("No airflow").unwrap());
    for evidence in [Evidence::new().absent(state), Evidence::new().present(state)] {
        graph.colour(&model.diagnose(&evidence).unwrap());
    }
    for text in [graph.to_svg().unwrap(), graph.to_dot(), graph.to_mermaid()] {
        assert_eq!([text.matches("confirmed").count(), text.matches("#f6b3ad").count()], [3, 3]);
        assert!(!text.contains("ruled out"));
    }
}

/// The left, top, right and bottom of each state's box.
fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let frame = |line: &str| {
        let numbers = line.split('"').skip(1).step_by(2).map(|it| it.parse::<f64>().unwrap());
        let [x, y, width, height] = numbers.take(4).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        [x, y, x + width, y + height]
    };
    svg.lines().filter(|line| line.contains("</title><rect")).map(frame).collect()
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    /// Cycles, loops, and edges into and out of wholes at any depth.
    #[test]
    fn boxes_nest_or_stand_apart(links in prop::collection::vec((0..5usize, 1..13, 1..13), 0..30)) {
        let kinds = ["COMPOSITION_OF_STATE", "COMPOSITION_OF_STATE", "STATE_TRANSITION", "STATE_SYMPTOM", "OR_STATE_CAUSE_EFFECT"];
        let mut data: String = (1..13).map(|id| format!("#{id}=STATE_DEFINITION('s{id}',$);")).collect();
        for ((kind, to, from), id) in links.iter().zip(20..) {
            data += &format!("#{id}={}_DEFINITION('link',$,(#{to}),(#{from}));", kinds[*kind]);
        }
        let svg = crate::arm(&data).graph().to_svg().unwrap();
        prop_assert!(!svg.contains("NaN") && !svg.contains("inf"));
        let boxes = boxes(&svg);
        prop_assert_eq!(boxes.len(), 12 + links.iter().filter(|link| link.0 == 4).count());
        for (at, a) in boxes.iter().enumerate() {
            for b in &boxes[at + 1..] {
                let apart = a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1];
                let within = a[0] < b[0] && a[1] < b[1] && b[2] < a[2] && b[3] < a[3];
                prop_assert!(apart || within, "{:?} and {:?}", a, b);
            }
        }
    }
}

//! Pictures of state models.

use part21::state::{Model, Schema, StateDefinition, StateTransitionDefinition};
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

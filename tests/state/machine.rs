//! State machines.

use part21::state::{Model, StateKind};

#[test]
fn a_behaviour_model_is_seen_as_a_machine() {
    let model = Model::open("fixtures/state/pump-ap233.stp").unwrap();
    let [machine] = &model.machines()[..] else { panic!("there is one machine") };
    assert_eq!(machine.model.as_ref().unwrap().label, "Pump control");
    assert_eq!(machine.describes[0].label, "Control view");

    use StateKind::{Choice, Final, Initial, State};
    let kinds: Vec<_> = machine.states.iter().map(|state| state.kind).collect();
    assert_eq!(kinds, [Initial, State, Choice, State, State, State, Final, Initial]);
    let [pumping, slow, fast, _, first] = &machine.states[3..] else { panic!("eight states") };
    assert_eq!(
        (&pumping.parts, &slow.wholes),
        (&vec![slow.id, fast.id, first.id], &vec![pumping.id])
    );
    let entry = &pumping.behaviours[0];
    assert_eq!(
        (entry.role.as_deref(), &*entry.representation.label),
        (Some("entry"), "start motor")
    );

    assert_eq!(machine.transitions[1].triggers[0].label, "demand");
    let guarded = &machine.transitions[2];
    assert_eq!((&guarded.from, &guarded.to), (&vec![machine.states[2].id], &vec![pumping.id]));
    assert_eq!(guarded.guards[0].expression.as_deref(), Some("suction > 0.2 bar"));
    assert_eq!(guarded.actions[0].label, "open valve");
}

#[test]
fn a_file_without_behaviour_models_is_one_machine() {
    let model = crate::arm(
        "#1=STATE_DEFINITION('a',$); #2=STATE_DEFINITION('b',$); #3=STATE_DEFINITION('apart',$);
         #4=STATE_TRANSITION_DEFINITION('go',$,(#2),(#1));
         #5=CONDITION('pressed',$); #6=CONDITION_ASSIGNMENT(#5,#4);
         #7=CLASS('/NULL','Trigger',$); #8=CLASSIFICATION_ASSIGNMENT(#7,(#5),$);
         #9=CONDITION('cold',$); #10=CONDITION_ASSIGNMENT(#9,#1);",
    );
    let machine = model.machine();
    assert!(model.machines().is_empty() && machine.transitions[0].guards.is_empty());
    assert_eq!(machine.states.iter().map(|it| &it.label).collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!(machine.transitions[0].triggers[0].label, "pressed");
    assert_eq!(machine.states[0].conditions[0].label, "cold");
}

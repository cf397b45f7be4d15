//! Verdicts of the comparison on generated graphs.

use part21::graph::{self, DiffOptions, Verdict};
use part21::{Document, Id, Param, Record, Value};
use proptest::prelude::*;

use crate::fixture;
use crate::graphs::{Dice, Graph, Node, config, graph, regular, shuffled};

fn verdict(old: &Graph, new: &Graph, seed: u64) -> Verdict {
    let (old, new) = (old.document(), new.shuffled(seed));
    let diff = graph::diff(&old, &new);
    assert_eq!(diff.is_same(), diff.differences().len() == 0);
    diff.verdict()
}

fn truth(old: &Graph, new: &Graph) -> Verdict {
    if old.is_isomorphic(new) { Verdict::Same } else { Verdict::Different }
}

/// Two trolleys, so that every instance has a twin.
fn trolleys() -> Document {
    let trolley = fixture("exported/assembly.stp");
    graph::merge([&trolley, &trolley]).unwrap()
}

fn nth_of(document: &Document, name: &str, index: prop::sample::Index) -> Id {
    index.get(&document.instances_of(name).collect::<Vec<_>>()).id()
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn no_shuffle_or_renumbering_is_a_difference(graph in graph(40, 4), seed: u64) {
        prop_assert_eq!(verdict(&graph, &graph, seed), Verdict::Same);
    }

    #[test]
    fn a_regular_graph_equals_its_shuffle(len in 1..60usize, degree in 1..3usize, seed: u64) {
        let one = regular(len, degree, seed);
        let graph = one.beside(&regular(len, degree, !seed)).beside(&one);
        prop_assert_eq!(verdict(&graph, &graph, seed), Verdict::Same);
    }

    #[test]
    fn regular_graphs_are_told_apart_just_when_they_differ(
        len in 2..7usize, degree in 1..3usize, seed: u64,
    ) {
        let (old, new) = (regular(len, degree, seed), regular(len, degree, !seed));
        prop_assert_eq!(verdict(&old, &new, seed), truth(&old, &new));
    }

    #[test]
    fn a_changed_value_is_one_difference(old in graph(30, 3), value in 0..4u32, seed: u64) {
        let mut new = old.clone();
        let node = &mut new.0[Dice(seed).below(old.0.len())];
        node.value += value + 1;
        let (old, new) = (old.document(), new.shuffled(seed));
        let diff = graph::diff(&old, &new);
        prop_assert_eq!(diff.verdict(), Verdict::Different);
        prop_assert_eq!(diff.differences().len(), 1, "{:?}", diff);
    }

    #[test]
    fn a_changed_link_is_found_just_when_it_alters_the_graph(old in graph(4, 2), seed: u64) {
        let (mut new, mut dice) = (old.clone(), Dice(seed));
        for link in new.0[dice.below(old.0.len())].links.iter_mut().take(1) {
            *link = dice.below(old.0.len());
        }
        prop_assert_eq!(verdict(&old, &new, seed), truth(&old, &new));
    }

    #[test]
    fn exchanged_values_are_found_just_when_they_alter_the_graph(old in graph(4, 2), seed: u64) {
        let (mut new, mut dice) = (old.clone(), Dice(seed));
        let (one, other) = (dice.below(old.0.len()), dice.below(old.0.len()));
        (new.0[one].value, new.0[other].value) = (old.0[other].value, old.0[one].value);
        prop_assert_eq!(verdict(&old, &new, seed), truth(&old, &new));
    }

    #[test]
    fn a_tolerance_forgives_noise_and_no_more(old in graph(30, 3), seed: u64) {
        let options = DiffOptions::new().tolerance(1e-6);
        prop_assert!(options.compare(&old.document(), &old.jittered(seed, 1e-6)).is_same());
        let mut new = old.clone();
        new.0[Dice(seed).below(old.0.len())].value += 5;
        let (old, new) = (old.document(), new.jittered(seed, 1e-6));
        let diff = options.compare(&old, &new);
        prop_assert_eq!((diff.verdict(), diff.differences().len()), (Verdict::Different, 1));
    }
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn a_changed_coordinate_among_twins_shows_as_that_point(index: prop::sample::Index, seed: u64) {
        let old = trolleys();
        let (mut new, id) = (old.clone(), nth_of(&old, "CARTESIAN_POINT", index));
        let mut values: Vec<Param> =
            old.get(id).unwrap().param(1).unwrap().as_list().unwrap().iter().map(Param::from).collect();
        let before = std::mem::replace(&mut values[1], 123.25.into()).to_string();
        new.set_param(id, 1, values).unwrap();
        let new = shuffled(&new, seed);
        let diff = graph::diff(&old, &new);
        let changes: Vec<_> = diff.differences().flat_map(|found| found.changes()).collect();
        prop_assert_eq!((diff.differences().len(), changes.len()), (1, 1), "{:?}", diff);
        prop_assert_eq!((&*changes[0].before, &*changes[0].after), (&*before, "123.25"));
    }

    #[test]
    fn a_wrong_link_among_twins_shows_as_one_instance(
        edge: prop::sample::Index, vertex: prop::sample::Index, seed: u64,
    ) {
        let old = trolleys();
        let (edge, vertex) = (nth_of(&old, "EDGE_CURVE", edge), nth_of(&old, "VERTEX_POINT", vertex));
        prop_assume!(old.get(edge).unwrap().param(1) != Some(Value::Ref(vertex)));
        let mut new = old.clone();
        new.set_param(edge, 1, vertex).unwrap();
        let new = shuffled(&new, seed);
        let diff = graph::diff(&old, &new);
        prop_assert_eq!((diff.verdict(), diff.differences().len()), (Verdict::Different, 1), "{:?}", diff);
    }

    #[test]
    fn an_added_member_shows_with_its_list_alone(index: prop::sample::Index, seed: u64) {
        let old = trolleys();
        let (mut new, id) = (old.clone(), nth_of(&old, "CLOSED_SHELL", index));
        let mut faces: Vec<Id> = old.get(id).unwrap().references().collect();
        faces.insert(1, new.add(Record::new("FACE").param("new")).unwrap());
        new.set_param(id, 1, faces).unwrap();
        let new = shuffled(&new, seed);
        let diff = graph::diff(&old, &new);
        prop_assert_eq!(diff.differences().len(), 2, "{:?}", diff);
    }
}

#[test]
fn twins_above_a_changed_value_keep_their_own_values() {
    // The change takes one 0 away and adds a 1, so neither value tells any node from another.
    let node = |value, link| Node { value, links: vec![link] };
    let one = Graph(vec![node(0, 1), node(0, 0), node(1, 1), node(0, 2), node(1, 2)]);
    let old = one.beside(&one);
    let mut new = old.clone();
    new.0[0].value = 1;
    for seed in 0..20 {
        let (old, new) = (old.document(), new.shuffled(seed));
        assert_eq!(graph::diff(&old, &new).differences().len(), 1, "seed {seed}");
    }
}

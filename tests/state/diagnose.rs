//! Verdicts of a diagnosis, and the steps that lead to them.

use std::collections::BTreeSet;

use part21::Id;
use part21::bind::Ref;
use part21::state::{Diagnosis, Evidence, Model, Reason, Verdict};
use proptest::prelude::*;

use crate::arm;

const KINDS: [&str; 8] = [
    "AND_STATE_CAUSE_EFFECT_DEFINITION",
    "OR_STATE_CAUSE_EFFECT_DEFINITION",
    "XOR_STATE_CAUSE_EFFECT_DEFINITION",
    "STATE_CAUSE_EFFECT_DEFINITION",
    "STATE_SYMPTOM_DEFINITION",
    "STATE_SUBSET_DEFINITION",
    "STATE_PROPER_SUBSET_DEFINITION",
    "STATE_COMPLEMENT_DEFINITION",
];
const COMPLEMENT: usize = 7;
const STATES: u64 = 10;

/// A kind, and the states of each side, numbered from 1.
type Link = (usize, [Vec<u64>; 3]);

/// The links follow the states, in order.
fn model(states: u64, links: &[Link]) -> Model<'static> {
    let mut data: String =
        (1..=states).map(|id| format!("#{id}=STATE_DEFINITION('',$);\n")).collect();
    for ((kind, sides), id) in links.iter().zip(states + 1..) {
        let set =
            |side: &Vec<u64>| side.iter().map(|it| format!("#{it}")).collect::<Vec<_>>().join(",");
        let sides: Vec<_> =
            sides.iter().take(2 + usize::from(*kind == COMPLEMENT)).map(set).collect();
        data += &format!("#{id}={}('',$,({}));\n", KINDS[*kind], sides.join("),("));
    }
    arm(&data)
}

fn link(kind: usize, upper: &[u64], lower: &[u64]) -> Link {
    (kind, [upper.to_vec(), lower.to_vec(), Vec::new()])
}

fn diagnose(model: &Model<'_>, facts: &[(u64, bool)]) -> Diagnosis {
    let evidence = facts.iter().fold(Evidence::new(), |evidence, &(state, holds)| match holds {
        true => evidence.present(Ref::new(state)),
        false => evidence.absent(Ref::new(state)),
    });
    model.diagnose(&evidence).unwrap()
}

fn with(diagnosis: &Diagnosis, verdict: Verdict) -> BTreeSet<u64> {
    let found = diagnosis.conclusions().iter().filter(|it| it.verdict() == verdict);
    found.map(|it| it.state().id().0).collect()
}

/// Every situation, as a set of bits, that fits the facts and the links. A link that is not `used`
/// demands nothing.
fn situations(links: &[Link], facts: &[(u64, bool)], used: impl Fn(usize) -> bool) -> Vec<u64> {
    let fits = |&bits: &u64| {
        let holds = |state: &u64| bits >> state & 1 == 1;
        let count = |side: &Vec<u64>| side.iter().filter(|it| holds(it)).count();
        let explained = |effect: u64| {
            let of_effect = |(_, it): &(usize, &Link)| it.0 <= 3 && it.1[0].contains(&effect);
            let mut explanations = links.iter().enumerate().filter(of_effect).peekable();
            explanations.peek().is_none()
                || explanations.any(|(at, (kind, [_, causes, _]))| match kind {
                    _ if !used(at) => true,
                    0 => count(causes) == causes.len(),
                    1 => count(causes) >= 1,
                    2 => count(causes) == 1,
                    _ => true,
                })
        };
        let met = |(at, (kind, sides)): (usize, &Link)| {
            let [upper, one, other] = [0, 1, 2].map(|side| count(&sides[side]) > 0);
            match *kind {
                5 | 6 if used(at) => upper || !one,
                COMPLEMENT if used(at) => upper == (one || other) && !(one && other),
                _ => true,
            }
        };
        facts.iter().all(|(state, value)| holds(state) == *value)
            && (1..=STATES).filter(holds).all(explained)
            && links.iter().enumerate().all(met)
    };
    (0..1 << STATES).map(|bits| bits << 1).filter(fits).collect()
}

/// The suspects by their definition, found by going round until nothing changes.
fn suspects(links: &[Link], confirmed: &BTreeSet<u64>, out: &BTreeSet<u64>) -> BTreeSet<u64> {
    let lower = |(kind, sides): &Link| sides[1..2 + usize::from(*kind == COMPLEMENT)].concat();
    let any = |side: &[u64], of: &BTreeSet<u64>| side.iter().any(|state| of.contains(state));
    let narrowed = |state: &u64| {
        links.iter().any(|it| it.0 >= 5 && it.1[0].contains(state) && any(&lower(it), confirmed))
    };
    let mut live = confirmed.clone();
    for link in (0..=STATES).flat_map(|_| links) {
        let (kind, upper, lower) = (link.0, &link.1[0], lower(link));
        let down = upper.iter().any(|it| live.contains(it) && (kind < 5 || !narrowed(it)))
            && !(kind == 0 && any(&lower, out))
            && !(kind == 2 && any(&lower, confirmed));
        let up = kind >= 5 && any(&lower, confirmed) && !any(upper, confirmed);
        let reached = lower.iter().filter(|_| down).chain(upper.iter().filter(|_| up));
        live.extend(reached.filter(|state| !out.contains(state)));
    }
    &live - confirmed
}

fn links() -> impl Strategy<Value = Vec<Link>> {
    let side = |most| prop::collection::btree_set(1..=STATES, 1..=most).prop_map(Vec::from_iter);
    let kind = prop::sample::select(vec![0, 0, 1, 1, 2, 2, 2, 3, 4, 5, 6, 7]);
    prop::collection::vec((kind, [side(2), side(4), side(2)]), 0..12)
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn diagnosis_agrees_with_brute_force(
        links in links(),
        facts in prop::collection::vec((1..=STATES, prop::bool::weighted(0.7)), 0..4),
    ) {
        let diagnosis = diagnose(&model(STATES, &links), &facts);
        let all = situations(&links, &facts, |_| true);
        prop_assert!(diagnosis.is_exhaustive());
        prop_assert_eq!(diagnosis.contradiction().is_some(), all.is_empty());
        let [confirmed, out] = [1, 0].map(|value| -> BTreeSet<u64> {
            (1..=STATES).filter(|state| all.iter().all(|bits| bits >> state & 1 == value)).collect()
        });
        if !all.is_empty() {
            prop_assert_eq!(with(&diagnosis, Verdict::Suspect), suspects(&links, &confirmed, &out));
            prop_assert_eq!(with(&diagnosis, Verdict::Confirmed), confirmed);
            prop_assert_eq!(with(&diagnosis, Verdict::RuledOut), out);
        }

        // Each step follows from just what it cites.
        let mut known = Vec::new();
        for step in diagnosis.conclusions() {
            let (state, holds) = (step.state().id().0, step.verdict() == Verdict::Confirmed);
            let cited = |it: &&(u64, bool)| step.premises().contains(&Ref::new(it.0));
            let premises: Vec<_> = known.iter().filter(cited).copied().collect();
            prop_assert_eq!(premises.len(), step.premises().len());
            known.push((state, holds));
            if step.reason() != Reason::Given && (holds || step.verdict() == Verdict::RuledOut) {
                let used = |at: usize| step.via().contains(&Id(STATES + 1 + at as u64));
                let against = [&premises[..], &[(state, !holds)]].concat();
                prop_assert!(situations(&links, &against, used).is_empty(), "{:?}", step);
            }
        }
    }
}

#[test]
fn a_cause_common_to_all_cases_is_confirmed() {
    let links = [link(1, &[1], &[2, 3]), link(0, &[2], &[4]), link(0, &[3], &[4])];
    let diagnosis = diagnose(&model(4, &links), &[(1, true)]);
    let common = diagnosis.conclusion(Ref::new(4)).unwrap();
    assert_eq!((common.verdict(), common.reason()), (Verdict::Confirmed, Reason::Cases));
    assert_eq!(common.via(), [5, 6, 7].map(Id));
    assert_eq!(with(&diagnosis, Verdict::Suspect), [2, 3].into());
}

#[test]
fn an_effect_is_only_expected_and_its_absence_shows_nothing() {
    let model = model(4, &[link(0, &[1], &[2, 3]), link(1, &[4], &[1])]);
    assert_eq!(with(&diagnose(&model, &[(2, true), (3, true)]), Verdict::Expected), [1, 4].into());
    assert_eq!(diagnose(&model, &[(4, false), (2, true)]).conclusions().len(), 2);
    assert!(model.diagnose(&Evidence::new().present(Ref::new(5))).is_err());
}

#[test]
fn long_cycles_and_wide_gates_are_examined_in_full() {
    const N: u64 = 20_000;
    let ring: Vec<_> = (1..=N).map(|it| link(it as usize % 3, &[it], &[it % N + 1])).collect();
    let ring = model(N, &ring);
    let diagnosis = diagnose(&ring, &[(1, true)]);
    assert_eq!(diagnosis.chain(Ref::new(N)).count() as u64, N);
    assert!(diagnose(&ring, &[]).is_exhaustive());

    let wide = model(N, &[link(2, &[1], &Vec::from_iter(2..=N))]);
    for (facts, verdict, count) in [
        (&[(1, true)][..], Verdict::Suspect, N - 1),
        (&[(1, true), (N / 2, true)][..], Verdict::RuledOut, N - 2),
    ] {
        let diagnosis = diagnose(&wide, facts);
        assert!(diagnosis.is_exhaustive());
        assert_eq!(with(&diagnosis, verdict).len() as u64, count);
    }
}

#[test]
fn an_item_brings_the_states_that_it_is_in_now() {
    let model = Model::open("fixtures/state/engine-mim.stp").unwrap();
    let diagnosis = model.diagnose(&model.evidence(model.find("SN-4711")[0])).unwrap();
    let recorded = |it: &&part21::state::Conclusion| it.premises().is_empty();
    let found = diagnosis.conclusions().iter().filter(recorded);
    let found: Vec<_> = found.map(|it| (model.label(it.state()).unwrap(), it.verdict())).collect();
    // It was loaded too, until it tripped.
    let expected = [
        ("Tripped", Verdict::Confirmed),
        ("Engine_overheated", Verdict::Confirmed),
        ("Oil under engine", Verdict::Suspect),
    ];
    assert_eq!(found, expected.map(|(label, verdict)| (label.to_owned(), verdict)));
}

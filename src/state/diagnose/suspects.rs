//! Among the states that logic does not settle, finding those that are suspect or expected.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::conclusion::{Basis, Conclusion, Diagnosis, Reason, Verdict};
use super::evidence::Evidence;
use super::theory::{Link, States};
use crate::bind::Ref;
use crate::state::arm::StateDefinition;

/// The numbers of the links that have each state on one side.
type BySide = HashMap<Ref<StateDefinition>, Vec<usize>>;

fn by_side(links: &[Link], side: fn(&Link) -> &States) -> BySide {
    let mut by_side = BySide::default();
    for (number, link) in links.iter().enumerate() {
        side(link).iter().for_each(|&state| by_side.entry(state).or_default().push(number));
    }
    by_side
}

fn count(states: &States, verdict: Verdict, diagnosis: &Diagnosis) -> usize {
    states.iter().filter(|&&state| diagnosis.is(state, verdict)).count()
}

fn is_inclusion(link: &Link) -> bool {
    matches!(link.reason, Reason::Subset | Reason::Complement)
}

fn conclude(
    diagnosis: &mut Diagnosis,
    states: &States,
    verdict: Verdict,
    link: &Link,
    premises: Vec<Ref<StateDefinition>>,
) {
    let basis = Arc::new(Basis { via: vec![link.id], premises });
    for &state in states {
        diagnosis.push(Conclusion { state, verdict, reason: link.reason, basis: basis.clone() });
    }
}

pub(super) fn add(links: &[Link], evidence: &Evidence, diagnosis: &mut Diagnosis) {
    let (above, below) = (by_side(links, |it| &it.lower), by_side(links, |it| &it.upper));
    evidence.facts.iter().for_each(|fact| diagnosis.push(fact.clone()));
    add_suspects(links, &above, &below, diagnosis);
    add_expected(links, &above, diagnosis);
}

/// Spreads suspicion, breadth first, from each confirmed or suspect state to what would explain it.
fn add_suspects(links: &[Link], above: &BySide, below: &BySide, diagnosis: &mut Diagnosis) {
    let confirmed = |states, diagnosis: &Diagnosis| count(states, Verdict::Confirmed, diagnosis);
    // A state that is known to hold in one of its forms casts no suspicion on the others.
    let narrowed =
        links.iter().filter(|it| is_inclusion(it) && confirmed(&it.lower, diagnosis) > 0);
    let narrowed: HashSet<_> = narrowed.flat_map(|link| &link.upper).collect();
    let (mut gone_down, mut gone_up) = (vec![false; links.len()], vec![false; links.len()]);
    let mut next = 0;
    while let Some(&Conclusion { state, verdict, .. }) = diagnosis.conclusions.get(next) {
        next += 1;
        if verdict == Verdict::RuledOut {
            continue;
        }
        for &number in below.get(&state).into_iter().flatten() {
            let link = &links[number];
            if (is_inclusion(link) && narrowed.contains(&state))
                || std::mem::replace(&mut gone_down[number], true)
            {
                continue;
            }
            let can_explain = match link.reason {
                Reason::And => count(&link.lower, Verdict::RuledOut, diagnosis) == 0,
                Reason::Xor => confirmed(&link.lower, diagnosis) == 0,
                _ => true,
            };
            if can_explain {
                conclude(diagnosis, &link.lower, Verdict::Suspect, link, vec![state]);
            }
        }
        // Of several supersets, one must hold.
        for &number in above.get(&state).into_iter().flatten() {
            let link = &links[number];
            if verdict == Verdict::Confirmed
                && is_inclusion(link)
                && !std::mem::replace(&mut gone_up[number], true)
                && confirmed(&link.upper, diagnosis) == 0
            {
                conclude(diagnosis, &link.upper, Verdict::Suspect, link, vec![state]);
            }
        }
    }
}

/// Marks the effects whose causes are confirmed, or are expected in turn.
fn add_expected(links: &[Link], above: &BySide, diagnosis: &mut Diagnosis) {
    let mut held = vec![0; links.len()];
    let mut next = 0;
    while let Some(&Conclusion { state, verdict, .. }) = diagnosis.conclusions.get(next) {
        next += 1;
        if !matches!(verdict, Verdict::Confirmed | Verdict::Expected) {
            continue;
        }
        for &number in above.get(&state).into_iter().flatten() {
            let (link, causes) = (&links[number], links[number].lower.len());
            held[number] += 1;
            let premises = match (link.reason, held[number]) {
                (Reason::And, held) if held == causes => link.lower.to_vec(),
                (Reason::Or, 1) => vec![state],
                (Reason::Xor, 1)
                    if count(&link.lower, Verdict::RuledOut, diagnosis) == causes - 1 =>
                {
                    link.lower.to_vec()
                }
                _ => continue,
            };
            conclude(diagnosis, &link.upper, Verdict::Expected, link, premises);
        }
    }
}

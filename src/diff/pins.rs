//! Pairs that a string settles. If one instance in each file has a string that no other has, such
//! as a GlobalId, those two are the same thing, however much else has changed.

use foldhash::{HashMap, HashSet};

use super::graph::NONE;
use super::matching::{GraphPair, Matching};
use crate::domain::objects::is_global_id;
use crate::syntax::cursor::{Cursor, as_str};

/// All such pairs of an old and a new node, if the matching breaks any of them.
pub(super) fn broken_by(pair: &GraphPair<'_>, matching: &Matching) -> Option<Vec<[u32; 2]>> {
    let partner = |old: u32| matching.old_to_new[old as usize];
    let is_broken = |pins: &Vec<[u32; 2]>| pins.iter().any(|&[old, new]| partner(old) != new);
    // Both nodes of a broken pair differ from their partners, so a look at those comes first.
    let olds = matching.differing.iter().copied();
    let news = olds.clone().map(partner).filter(|&new| new != NONE);
    Some(among(pair, olds, news.chain(matching.added.iter().copied()))).filter(is_broken)?;
    let [olds, news] = pair.graphs.each_ref().map(|graph| 0..graph.len() as u32);
    Some(among(pair, olds, news)).filter(is_broken)
}

/// Where a string stands on each side.
#[derive(Default)]
struct Holders {
    nodes: [Option<u32>; 2],
    is_shared: bool,
    /// How many strings come before it in the old record. An identifier tends to be the first.
    rank: usize,
}

fn among(
    pair: &GraphPair<'_>,
    olds: impl Iterator<Item = u32>,
    news: impl Iterator<Item = u32>,
) -> Vec<[u32; 2]> {
    let mut all = HashMap::<&[u8], Holders>::default();
    for (side, node) in olds.map(|node| (0, node)).chain(news.map(|node| (1, node))) {
        let text = pair.interner.get(pair.graphs[side].text_ids[node as usize]);
        for (rank, string) in strings(text).enumerate().filter(|(_, it)| is_telling(it)) {
            let holders = all.entry(string).or_insert(Holders { rank, ..Holders::default() });
            holders.is_shared |= holders.nodes[side].replace(node).is_some_and(|it| it != node);
        }
    }
    let [a, b] = &pair.graphs;
    let pin = |(string, holders): (&[u8], Holders)| {
        let [Some(old), Some(new)] = holders.nodes else { return None };
        let is_alike = a.instance(old)?.type_name() == b.instance(new)?.type_name();
        let is_sure = !holders.is_shared && (is_alike || is_global_id(as_str(string)));
        is_sure.then(|| (holders.rank, a.index(old), b.index(new), [old, new]))
    };
    let mut pins: Vec<_> = all.into_iter().filter_map(pin).collect();
    pins.sort_unstable();
    let mut taken = [HashSet::default(), HashSet::default()];
    let is_free = |&[old, new]: &[u32; 2]| {
        !taken[1].contains(&new) && taken[0].insert(old) && taken[1].insert(new)
    };
    pins.into_iter().map(|pin| pin.3).filter(is_free).collect()
}

fn strings(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut cursor = Cursor::new(text);
    std::iter::from_fn(move || cursor.seek(b"'").map(|_| cursor.take_string()))
}

/// Some exporters name instances by their numbers, which tell nothing once those have changed.
fn is_telling(string: &[u8]) -> bool {
    string.iter().any(u8::is_ascii_alphabetic) || is_global_id(as_str(string))
}

//! A topological sort of a graph's nodes, users before their targets.
//!
//! One pass in that order carries a hash along every path. It also puts linked nodes close together
//! in memory, whatever the order of the file, which speeds up every later pass.

use std::ops::Range;

use rayon::prelude::*;

use super::parallel;
use crate::document::lists::{Batch, Lists};
use crate::platform::large_vec::LargeVec;

pub(super) struct Order {
    /// For each new place, the node that goes there.
    pub(super) nodes: LargeVec<u32>,
    /// For each node, its new place.
    pub(super) places: LargeVec<u32>,
    /// The links between the new places.
    pub(super) links: Lists<u32>,
    /// The places of the nodes in and between cycles, which have no order among them.
    pub(super) cyclic: Range<u32>,
}

/// How many nodes are taken at once, so that their fetches from memory overlap.
const BATCH: usize = 128;

/// How often the sort may have to wait for a lone, distant node before it gives up.
const MAX_SCATTERED: usize = 1 << 14;

/// The items at `places`.
pub(super) fn permuted(items: &[u32], places: &[u32]) -> LargeVec<u32> {
    let mut found = LargeVec::zeroed(places.len());
    let pairs = found.par_iter_mut().zip(places).with_min_len(1 << 14);
    pairs.for_each(|(item, &at)| *item = items[at as usize]);
    found
}

/// Turns each of `links` from a node into its place.
fn relink(links: &mut Lists<u32>, places: &[u32]) {
    let targets = links.items.par_iter_mut().with_min_len(1 << 14);
    targets.for_each(|target| *target = places[*target as usize]);
}

impl Order {
    /// Kahn's algorithm, in batches. Long chains that are scattered in memory make it slow, and it
    /// then gives `None` unless `never_give_up`: apply [`along_paths`](Self::along_paths) first.
    pub(super) fn users_first(links: &Lists<u32>, never_give_up: bool) -> Option<Order> {
        let mut scattered_left = if never_give_up { usize::MAX } else { MAX_SCATTERED };
        let count = links.len();
        let (mut places, mut nodes) = (LargeVec::<u32>::zeroed(count), LargeVec::zeroed(count));
        // `waiting` counts the users of a node that are not yet taken, and then holds its place.
        let (waiting, taken) = (&mut *places, &mut *nodes);
        links.items.iter().for_each(|&target| waiting[target as usize] += 1);
        let mut ready: Vec<u32> =
            (0..count as u32).rev().filter(|&node| waiting[node as usize] == 0).collect();
        let (mut sorted, mut batch, mut len) = (Lists::with_room(count), Batch::default(), 0);
        let view = links.view();
        let mut top = ready.len();
        while top > 0 {
            // The newest come first, which keeps a node close to its targets.
            let first = top.saturating_sub(BATCH);
            let is_far = ready[first].abs_diff(taken[len.max(1) - 1]) > BATCH as u32;
            scattered_left = scattered_left.checked_sub(usize::from(top < 4 && is_far))?;
            let (before, known) = (len, batch.items.len());
            for &node in &ready[first..top] {
                (taken[len], waiting[node as usize]) = (node, len as u32);
                len += 1;
            }
            batch.copy(view, &taken[before..len]);
            // No branch here depends on a fetch from memory, so that the fetches overlap.
            top = first;
            if ready.len() < top + batch.items.len() - known {
                ready.resize(top + batch.items.len() - known, 0);
            }
            for &target in &batch.items[known..] {
                waiting[target as usize] -= 1;
                ready[top] = target;
                top += usize::from(waiting[target as usize] == 0);
            }
            if batch.len() >= 8 * BATCH {
                sorted.append(&mut batch);
            }
        }
        sorted.append(&mut batch);

        let mut cyclic = len as u32..len as u32;
        if len < count {
            let mut is_left = vec![true; count];
            taken[..len].iter().for_each(|&node| is_left[node as usize] = false);
            let left: Vec<u32> = (0..count as u32).filter(|&node| is_left[node as usize]).collect();
            // What is left links only to what is left, and so is a graph of its own.
            let mut among = Lists::with_room(left.len());
            among.extend_from(links, &left);
            (0..).zip(&left).for_each(|(index, &node)| waiting[node as usize] = index);
            relink(&mut among, waiting);
            let (in_cycles, below) = split_off_acyclic(&among);
            cyclic.end += in_cycles.len() as u32;
            let rest = in_cycles.into_iter().chain(below.into_iter().rev());
            for (place, node) in (len..).zip(rest.map(|index| left[index as usize])) {
                (taken[place], waiting[node as usize]) = (node, place as u32);
            }
            sorted.extend_from(links, &taken[len..]);
        }
        relink(&mut sorted, waiting);
        Some(Order { nodes, places, links: sorted, cyclic })
    }

    /// An order in which most nodes of a chain follow each other. A chain can be fetched only one
    /// link at a time, so many stretches of it are walked at once.
    pub(super) fn along_paths(links: &Lists<u32>) -> Order {
        let (count, view) = (links.len(), links.view());
        let mut seen = vec![0u64; count.div_ceil(64)];
        let mut claim = |&node: &u32| {
            let (word, bit) = (&mut seen[node as usize / 64], 1 << (node % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        let (mut starts, mut nodes) = (0..count as u32, LargeVec::default());
        nodes.reserve(count);
        let mut paths = vec![Vec::new(); BATCH];
        while nodes.len() < count {
            let ahead =
                paths.iter().map(|path| path.last().map_or(&[][..], |&node| view.fetch(node)));
            for (ahead, path) in ahead.collect::<Vec<_>>().into_iter().zip(&mut paths) {
                let next = ahead.iter().copied().find(&mut claim).or_else(|| {
                    nodes.extend_from_slice(path);
                    path.clear();
                    starts.find(&mut claim)
                });
                path.extend(next.inspect(|&node| view.expect(node)));
            }
        }
        let (mut sorted, mut places) = (Lists::with_room(count), LargeVec::zeroed(count));
        let scatter = |places: &mut [u32]| {
            (0..).zip(&*nodes).for_each(|(place, &node)| places[node as usize] = place)
        };
        parallel::join(|| sorted.extend_from(links, &nodes), || scatter(&mut places));
        relink(&mut sorted, &places);
        Order { nodes, places, links: sorted, cyclic: 0..0 }
    }
}

/// Splits nodes into those that lead to a cycle and the others, each of which comes after its
/// targets.
fn split_off_acyclic(links: &Lists<u32>) -> (Vec<u32>, Vec<u32>) {
    let all = 0..links.len() as u32;
    let mut waiting: Vec<usize> = all.clone().map(|node| links.of(node).len()).collect();
    let mut below: Vec<u32> = all.clone().filter(|&node| waiting[node as usize] == 0).collect();
    let (users, mut done) = (links.reversed(|user, _| user), 0);
    while let Some(&node) = below.get(done) {
        for &user in users.of(node) {
            waiting[user as usize] -= 1;
            below.extend((waiting[user as usize] == 0).then_some(user));
        }
        done += 1;
    }
    (all.filter(|&node| waiting[node as usize] > 0).collect(), below)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_shuffled_chain_with_leaves_and_a_cycle_is_put_in_order() {
        let len = 3 * MAX_SCATTERED as u32;
        let node = |step: u32| step * 7919 % len;
        let mut lists = vec![Vec::new(); len as usize + 1];
        (1..len).for_each(|step| lists[node(step - 1) as usize] = vec![node(step), len]);
        lists[node(len - 1) as usize] = vec![node(len - 3)];
        let (mut links, mut batch) = (Lists::with_room(0), Batch::default());
        for list in &lists {
            batch.items.extend(list);
            batch.end_list();
        }
        links.append(&mut batch);

        assert!(Order::users_first(&links, false).is_none());
        let near = Order::along_paths(&links);
        let order = Order::users_first(&near.links, false).unwrap();
        let nodes = permuted(&near.nodes, &order.nodes);
        assert_eq!(order.cyclic, len - 3..len);
        assert!((0..len - 3).map(node).eq(nodes[..len as usize - 3].iter().copied()));
        for (place, &node) in (0..).zip(&*nodes) {
            assert_eq!(order.places[near.places[node as usize] as usize], place);
            let targets = order.links.of(place).iter().map(|&at| nodes[at as usize]);
            assert!(targets.eq(lists[node as usize].iter().copied()));
        }
    }
}

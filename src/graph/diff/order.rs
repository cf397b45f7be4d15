//! Putting the nodes of a graph in order, users before their targets.
//!
//! One pass then carries a hash along every path. And what is linked comes to lie close together
//! whatever the order of the file, which spares every later pass its waits for memory.

use std::ops::Range;

use crate::graph::lists::Lists;
use crate::pages::Pages;

pub(super) struct Order {
    /// For each new place, the node that goes there.
    pub(super) nodes: Pages<u32>,
    /// For each node, its new place.
    pub(super) places: Pages<u32>,
    /// The links between the new places.
    pub(super) links: Lists<u32>,
    /// The places of the nodes in and between cycles, which have no order among them.
    pub(super) core: Range<u32>,
}

/// How many nodes are taken at once, so that their fetches from memory overlap.
const BATCH: usize = 1024;

impl Order {
    pub(super) fn new(links: &Lists<u32>) -> Order {
        let count = links.len();
        let (mut places, mut nodes) = (Pages::<u32>::zeroed(count), Pages::zeroed(count + 1));
        let (waiting, queue) = (&mut *places, &mut *nodes);
        links.items.iter().for_each(|&target| waiting[target as usize] += 1);
        let mut len = 0;
        for (node, &users) in (0..).zip(&*waiting) {
            queue[len] = node;
            len += usize::from(users == 0);
        }
        let mut sorted = Lists::with_room(count);
        while sorted.len() < len {
            let known = sorted.items.len();
            sorted.extend_from(links, &queue[sorted.len()..len.min(sorted.len() + BATCH)]);
            // With no branch on what is fetched, or each fetch would wait for the last.
            for &target in &sorted.items[known..] {
                waiting[target as usize] -= 1;
                queue[len] = target;
                len += usize::from(waiting[target as usize] == 0);
            }
        }

        let mut core = len as u32..len as u32;
        if len < count {
            let (cyclic, below) = peel(links, waiting);
            core.end += cyclic.len() as u32;
            let rest = cyclic.into_iter().chain(below.into_iter().rev());
            queue[len..].iter_mut().zip(rest).for_each(|(place, node)| *place = node);
            queue[len..count].chunks(BATCH).for_each(|nodes| sorted.extend_from(links, nodes));
        }
        (0..).zip(&queue[..count]).for_each(|(place, &node)| waiting[node as usize] = place);
        sorted.items.iter_mut().for_each(|target| *target = waiting[*target as usize]);
        Order { nodes, places, links: sorted, core }
    }
}

/// Splits the nodes that still wait for users into those that lead to a cycle and the others, each
/// of which comes after its targets.
fn peel(links: &Lists<u32>, waiting: &mut [u32]) -> (Vec<u32>, Vec<u32>) {
    let mut cyclic: Vec<u32> =
        (0..links.len() as u32).filter(|&node| waiting[node as usize] > 0).collect();
    cyclic.iter().for_each(|&node| waiting[node as usize] = links.of(node).len() as u32);
    let mut below: Vec<u32> =
        cyclic.iter().copied().filter(|&node| waiting[node as usize] == 0).collect();
    let (users, mut done) = (links.reversed(|user, _| user), 0);
    while let Some(&node) = below.get(done) {
        for &user in users.of(node) {
            // A user that is in order already waits for nothing.
            if waiting[user as usize] == 1 {
                below.push(user);
            }
            waiting[user as usize] = waiting[user as usize].saturating_sub(1);
        }
        done += 1;
    }
    cyclic.retain(|&node| waiting[node as usize] > 0);
    (cyclic, below)
}

//! The pairs that leave no doubt, found in one pass through memory. Usually that is nearly all.
//!
//! A root is a node with no users. Roots that look like no other are paired, and each pair then
//! pairs its targets. Where both files have several copies of a connected component, the first
//! copy goes with the first, and so on.

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

use crate::diff::colours::{Colouring, Colours};
use crate::diff::graph::{Graph, NONE};
use crate::diff::hash::mix;
use crate::diff::matching::GraphPair;
use crate::diff::parallel;
use crate::platform::vector;

/// How far ahead the memory of a node's partner is prefetched.
const AHEAD: usize = 12;

/// Pairs roots. Both sides' partners must be `NONE` so far.
pub(super) fn pair_roots(
    pair: &GraphPair<'_>,
    colouring: &Colouring,
    [olds, news]: [&mut [u32]; 2],
) {
    let roots = |side: usize, scratch: &mut [u32]| {
        Roots::new(&pair.graphs[side], &colouring.sides[side], scratch)
    };
    let (old, new) = parallel::join(|| roots(0, olds), || roots(1, news));
    // Under a wide tolerance, components that look alike may still be too far apart.
    let unique = |own: &Roots, other: &Roots| own.unique(pair.is_transitive().then_some(other));
    let (old_roots, new_roots) = parallel::join(|| unique(&old, &new), || unique(&new, &old));
    let mut new_roots = new_roots.into_iter().peekable();
    for (key, old) in old_roots {
        while new_roots.next_if(|root| root.0 < key).is_some() {}
        if let Some((_, new)) = new_roots.next_if(|root| root.0 == key) {
            (olds[old as usize], news[new as usize]) = (new, old);
        }
    }
}

/// Pairs the targets of all pairs, where they have one colour, or one content and no other user.
pub(super) fn pair_targets(
    pair: &GraphPair<'_>,
    colouring: &Colouring,
    [olds, news]: [&mut [u32]; 2],
) {
    let [old_users, new_users] = colouring.sides.each_ref().map(|side| side.users.view());
    let [old_contents, new_contents] = colouring.sides.each_ref().map(|side| &*side.content);
    let [old_links, new_links] = pair.graphs.each_ref().map(|graph| graph.links.view());
    let [old_colours, new_colours] = colouring.sides.each_ref().map(|side| &*side.colour);
    for old in 0..olds.len() {
        let partner =
            |steps: usize| olds.get(old + steps * AHEAD).copied().filter(|&new| new != NONE);
        partner(3).inspect(|&new| new_links.expect(new));
        partner(2).inspect(|&new| _ = new_links.fetch(new));
        if let Some(&target) = partner(1).and_then(|new| new_links.of(new).last()) {
            vector::prefetch(news, target as usize);
            vector::prefetch(new_colours, target as usize);
        }
        let Some(new) = partner(0) else { continue };
        for (&old, &new) in old_links.of(old as u32).iter().zip(new_links.of(new)) {
            let (a, b) = (old as usize, new as usize);
            let is_lone = || old_users.of(old).len() + new_users.of(new).len() == 2;
            if olds[a] == NONE
                && news[b] == NONE
                && (old_colours[a] == new_colours[b]
                    || (old_contents[a] == new_contents[b] && is_lone()))
            {
                (olds[a], news[b]) = (new, old);
            }
        }
    }
}

struct Roots {
    /// Each with a hash of its colour and content.
    nodes: Vec<(u64, u32)>,
    /// For each root, one of those that it is connected with, which stands for their component.
    components: Vec<u32>,
    /// For each component, a hash of its roots, and how many components before it have the same.
    fingerprints: Vec<(u64, u64)>,
    /// How many components have each fingerprint.
    counts: HashMap<u64, u64>,
}

impl Roots {
    /// `above` is scratch space: it has `NONE` for each node, before and after.
    fn new(graph: &Graph<'_>, colours: &Colours, above: &mut [u32]) -> Roots {
        let (users, colour, content) = (colours.users.view(), &*colours.colour, &*colours.content);
        let roots = (0..graph.cyclic.start).filter(|&node| users.of(node).is_empty());
        let nodes: Vec<(u64, u32)> =
            roots.map(|node| (mix(colour[node as usize], content[node as usize]), node)).collect();

        let (links, mut components) = (graph.links.view(), UnionFind::<u32>::new(nodes.len()));
        (0..).zip(&nodes).for_each(|(index, root)| above[root.1 as usize] = index);
        for node in 0..above.len() as u32 {
            let root = above[node as usize];
            for &target in if root == NONE { &[] } else { links.of(node) } {
                match std::mem::replace(&mut above[target as usize], root) {
                    other if other == NONE || other == root => {}
                    other => _ = components.union(root, other),
                }
            }
        }
        above.fill(NONE);

        let (components, mut fingerprints) =
            (components.into_labeling(), vec![(0u64, 0); nodes.len()]);
        for (&component, root) in components.iter().zip(&nodes) {
            fingerprints[component as usize].0 =
                fingerprints[component as usize].0.wrapping_add(root.0);
        }
        let mut counts = HashMap::<u64, u64>::default();
        for component in (0..components.len()).filter(|&root| components[root] as usize == root) {
            let count = counts.entry(fingerprints[component].0).or_default();
            (fingerprints[component].1, *count) = (*count, *count + 1);
        }
        Roots { nodes, components, fingerprints, counts }
    }

    /// The roots whose key no other has, in the order of their keys. Where `other` has a copy for
    /// a root's component, the key names that copy.
    fn unique(&self, other: Option<&Roots>) -> Vec<(u64, u32)> {
        let keyed = self.nodes.iter().zip(&self.components).map(|(&(hash, node), &component)| {
            let (fingerprint, copy) = self.fingerprints[component as usize];
            let count = other.and_then(|other| other.counts.get(&fingerprint));
            (if count > Some(&copy) { mix(mix(hash, fingerprint), copy) } else { hash }, node)
        });
        let mut keyed: Vec<(u64, u32)> = keyed.collect();
        keyed.sort_unstable();
        let runs = keyed.chunk_by(|a, b| a.0 == b.0);
        runs.filter(|run| run.len() == 1).map(|run| run[0]).collect()
    }
}

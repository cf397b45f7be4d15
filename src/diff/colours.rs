//! Colour refinement: hashes of what surrounds each node. They depend on no id or order, so they
//! guide the matching, and where their totals differ the graphs differ too.
//!
//! | Hash | Covers |
//! |---|---|
//! | label | the node's own text |
//! | content | its label, and the content of each node that it links to |
//! | colour | its content, then the colours of its users, then those of its targets |
//!
//! In colours, a label that one graph has more often than the other is *masked*: only the node's
//! type counts. So a changed coordinate does not disturb the matching of what refers to it.

use std::sync::OnceLock;

use super::graph::{Graph, NONE};
use super::hash::{mix, total};
use super::matching::GraphPair;
use super::parallel;
use super::tolerance::{Tolerance, label, weighted_mean};
use crate::document::lists::Lists;
use crate::platform::large_vec::LargeVec;

/// How much more often each hash occurs in the old graph than in the new. Where very many differ,
/// some share a counter and the answer may be wrong, which only makes the report longer.
#[derive(Default)]
pub(super) struct CountDifference {
    /// For each bucket, the sum of its old hashes less that of its new ones. Only buckets where
    /// that is not zero are counted in `counts`. It is empty if the totals agree.
    sums: Vec<u64>,
    counts: LargeVec<i32>,
}

const BUCKETS: usize = 1 << 14;

#[inline]
fn bucket(hash: u64) -> usize {
    (hash >> (64 - BUCKETS.ilog2())) as usize
}

impl CountDifference {
    fn new<I: Iterator<Item = u64> + Clone>(old: I, new: I) -> CountDifference {
        if total(old.clone()) == total(new.clone()) {
            return CountDifference::default();
        }
        let (sides, mut sums, mut len) = ([(old, 1), (new, -1)], vec![0u64; BUCKETS], 0);
        for (hashes, step) in sides.clone() {
            for hash in hashes {
                let sum = &mut sums[bucket(hash)];
                (*sum, len) = (sum.wrapping_add(hash.wrapping_mul(step as u64)), len + 1);
            }
        }
        let uneven = sums.iter().filter(|&&sum| sum != 0).count();
        let size = (len / BUCKETS * uneven).next_power_of_two().max(1 << 16);
        let mut pages = LargeVec::<i32>::zeroed(size);
        let counts = &mut *pages;
        for (hashes, step) in sides {
            for hash in hashes.filter(|&hash| sums[bucket(hash)] != 0) {
                let count = &mut counts[hash as usize & (size - 1)];
                *count = count.wrapping_add(step);
            }
        }
        CountDifference { sums, counts: pages }
    }

    /// Above zero if the old graph has more, below if the new one has.
    #[inline]
    pub(super) fn of(&self, hash: u64) -> i32 {
        match self.sums.get(bucket(hash)) {
            None | Some(0) => 0,
            Some(_) => self.counts[hash as usize & (self.counts.len() - 1)],
        }
    }
}

/// The hashes and users of the nodes of one graph.
pub(super) struct Colours {
    /// For each node, those that link to it.
    pub(super) users: Lists<u32>,
    pub(super) content: LargeVec<u64>,
    pub(super) colour: LargeVec<u64>,
    /// A weighted mean of the reals in and under each node. It orders nodes of one label under a
    /// tolerance that is not transitive, and is otherwise empty.
    pub(super) real_means: Vec<f64>,
}

/// The colours of both graphs.
pub(super) struct Colouring {
    pub(super) sides: [Colours; 2],
    pub(super) labels: CountDifference,
    contents: OnceLock<CountDifference>,
}

impl Colouring {
    /// Sorts the nodes of each graph, and then colours them.
    pub(super) fn new(pair: &mut GraphPair<'_>) -> Colouring {
        let labels = CountDifference::new(pair.labels(0), pair.labels(1));
        let (tolerance, [old, new]) = (pair.tolerance.as_ref(), &mut pair.graphs);
        let side = |graph: &mut Graph<'_>| {
            graph.sort();
            colours(graph, tolerance, &labels)
        };
        let sides = parallel::join(|| side(old), || side(new)).into();
        Colouring { sides, labels, contents: OnceLock::new() }
    }

    pub(super) fn contents(&self) -> &CountDifference {
        let [old, new] = self.sides.each_ref().map(|side| side.content.iter().copied());
        self.contents.get_or_init(|| CountDifference::new(old, new))
    }

    /// Whether the graphs would be the same as far as colours can tell, changed values aside.
    pub(super) fn agree(&self) -> bool {
        let [old, new] = self.sides.each_ref().map(|side| total(side.colour.iter().copied()));
        old == new
    }
}

/// A node's label, or its kind if the label is among those that changed.
#[inline]
pub(super) fn masked_label(
    graph: &Graph<'_>,
    tolerance: Option<&Tolerance>,
    surplus: &CountDifference,
    node: u32,
) -> u64 {
    let label = label(tolerance, graph.text_ids[node as usize]);
    if surplus.of(label) == 0 { label } else { graph.kind(node) }
}

/// As [`Colours::content`], but of [`masked_label`] labels.
fn masked_contents(
    graph: &Graph<'_>,
    tolerance: Option<&Tolerance>,
    surplus: &CountDifference,
) -> LargeVec<u64> {
    // Finding a node's kind takes a fetch from memory, and one text has one kind.
    let (mut hashes, mut recent) = (LargeVec::zeroed(graph.len()), vec![(NONE, 0); 1 << 12]);
    for ((hash, &text), node) in hashes.iter_mut().zip(&*graph.text_ids).zip(0..) {
        let known = &mut recent[text as usize % (1 << 12)];
        if known.0 != text {
            *known = (text, masked_label(graph, tolerance, surplus, node));
        }
        *hash = known.1;
    }
    mix_in_targets(graph, &mut hashes, |_| true);
    hashes
}

fn colours(graph: &Graph<'_>, tolerance: Option<&Tolerance>, surplus: &CountDifference) -> Colours {
    let contents = || {
        let mut content = LargeVec::zeroed(graph.len());
        for (hash, &text) in content.iter_mut().zip(&*graph.text_ids) {
            *hash = label(tolerance, text);
        }
        mix_in_targets(graph, &mut content, |_| true);
        content
    };
    let around = |mut colour: LargeVec<u64>| {
        mix_in_users(graph, &mut colour, |_| true);
        mix_in_targets(graph, &mut colour, |_| true);
        colour
    };
    let hashes = || {
        if !surplus.sums.is_empty() {
            return parallel::join(contents, || around(masked_contents(graph, tolerance, surplus)));
        }
        let content = contents();
        let colour = around(content.clone());
        (content, colour)
    };
    let ((content, colour), users) =
        parallel::join(hashes, || graph.links.reversed(|user, _| user));

    let of_texts = tolerance.map_or(&[][..], |tolerance| &tolerance.real_means);
    let own = graph.text_ids.iter().map_while(|&text| of_texts.get(text as usize));
    let mut real_means: Vec<f64> = own.copied().collect();
    for node in (0..real_means.len() as u32).rev().filter(|node| !graph.cyclic.contains(node)) {
        let links = graph.links.of(node).iter().map(|&target| real_means[target as usize]);
        real_means[node as usize] = links.fold(real_means[node as usize], weighted_mean);
    }
    Colours { users, content, colour, real_means }
}

/// New colours for the unpaired nodes of one `side`. A changed link spoils every colour that it
/// reaches, so these hashes stop at the nodes that are paired already.
pub(super) fn recolour_unpaired(
    pair: &GraphPair<'_>,
    colouring: &Colouring,
    side: usize,
    partners: &[u32],
) -> LargeVec<u64> {
    let (graph, mut colour) = (&pair.graphs[side], LargeVec::zeroed(partners.len()));
    for ((hash, &partner), node) in colour.iter_mut().zip(partners).zip(0..) {
        *hash = match partner {
            NONE => masked_label(graph, pair.tolerance.as_ref(), &colouring.labels, node),
            _ => mix(1, if side == 0 { partner } else { node }.into()),
        };
    }
    let is_unpaired = |node: u32| partners[node as usize] == NONE;
    mix_in_targets(graph, &mut colour, is_unpaired);
    for _ in 0..3 {
        mix_in_users(graph, &mut colour, is_unpaired);
        mix_in_targets(graph, &mut colour, is_unpaired);
    }
    colour
}

/// Nodes in cycles have no order, so a pass updates them all at once, this many times.
const STEPS_IN_CYCLES: usize = 3;

/// Mixes into the hash of each node that `is_unpaired` those of its targets.
fn mix_in_targets(graph: &Graph<'_>, hashes: &mut [u64], is_unpaired: impl Fn(u32) -> bool) {
    let (links, cyclic) = (graph.links.view(), &graph.cyclic);
    for node in (cyclic.end..hashes.len() as u32).rev().filter(|&node| is_unpaired(node)) {
        hashes[node as usize] = with_targets(hashes, node, links.of(node));
    }
    for _ in 0..STEPS_IN_CYCLES {
        let targets = |node: u32| if is_unpaired(node) { links.of(node) } else { &[] };
        let next: Vec<u64> =
            cyclic.clone().map(|node| with_targets(hashes, node, targets(node))).collect();
        hashes[cyclic.start as usize..cyclic.end as usize].copy_from_slice(&next);
    }
    for node in (0..cyclic.start).rev().filter(|&node| is_unpaired(node)) {
        hashes[node as usize] = with_targets(hashes, node, links.of(node));
    }
}

#[inline(always)]
fn with_targets(hashes: &[u64], node: u32, targets: &[u32]) -> u64 {
    targets.iter().map(|&target| hashes[target as usize]).fold(hashes[node as usize], mix)
}

/// Adds to the hash of each node that `is_unpaired` those of its users.
fn mix_in_users(graph: &Graph<'_>, hashes: &mut [u64], is_unpaired: impl Fn(u32) -> bool) {
    let (links, cyclic) = (graph.links.view(), &graph.cyclic);
    for node in 0..cyclic.start {
        add_to_targets(hashes, hashes[node as usize], links.of(node), &is_unpaired);
    }
    for _ in 0..STEPS_IN_CYCLES {
        let before = hashes[cyclic.start as usize..cyclic.end as usize].to_vec();
        cyclic
            .clone()
            .zip(before)
            .for_each(|(node, hash)| add_to_targets(hashes, hash, links.of(node), &is_unpaired));
    }
    for node in cyclic.end..hashes.len() as u32 {
        add_to_targets(hashes, hashes[node as usize], links.of(node), &is_unpaired);
    }
}

#[inline(always)]
fn add_to_targets(
    hashes: &mut [u64],
    hash: u64,
    targets: &[u32],
    is_unpaired: &impl Fn(u32) -> bool,
) {
    for (&target, place) in targets.iter().zip(1..) {
        if is_unpaired(target) {
            hashes[target as usize] = hashes[target as usize].wrapping_add(mix(hash, place));
        }
    }
}

//! Hashes of what surrounds each node. They depend on no numbering or order, so they guide the
//! matching, and where their totals differ so do the graphs.

use std::sync::OnceLock;

use super::matching::Pair;
use super::model::{Model, NONE};
use super::reals::{Tolerance, stir};
use crate::graph::lists::Lists;
use crate::pages::Pages;

#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let stirred = (a.rotate_left(23) ^ b).wrapping_add(a).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (stirred ^ (stirred >> 29)).wrapping_add(1).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
}

/// A hash of some hashes in any order.
pub(super) fn total(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

/// Tells which hashes one graph has more often than the other. It may err where many do.
#[derive(Default)]
pub(super) struct Surplus {
    /// For each of a few classes of hashes, the old ones less the new ones. Mostly that leaves
    /// nothing, and only the other classes need be counted. It is empty if the totals agree.
    sums: Vec<u64>,
    counts: Pages<i32>,
}

const CLASSES: usize = 1 << 14;

#[inline]
fn class(hash: u64) -> usize {
    (hash >> (64 - CLASSES.ilog2())) as usize
}

impl Surplus {
    fn new<I: Iterator<Item = u64> + Clone>(old: I, new: I) -> Surplus {
        if total(old.clone()) == total(new.clone()) {
            return Surplus::default();
        }
        let (sides, mut sums, mut len) = ([(old, 1), (new, -1)], vec![0u64; CLASSES], 0);
        for (hashes, step) in sides.clone() {
            for hash in hashes {
                let sum = &mut sums[class(hash)];
                (*sum, len) = (sum.wrapping_add(hash.wrapping_mul(step as u64)), len + 1);
            }
        }
        let uneven = sums.iter().filter(|&&sum| sum != 0).count();
        let size = (len / CLASSES * uneven).next_power_of_two().max(1 << 16);
        let mut pages = Pages::<i32>::zeroed(size);
        let counts = &mut *pages;
        for (hashes, step) in sides {
            for hash in hashes.filter(|&hash| sums[class(hash)] != 0) {
                let count = &mut counts[hash as usize & (size - 1)];
                *count = count.wrapping_add(step);
            }
        }
        Surplus { sums, counts: pages }
    }

    /// Above zero if the old graph has more, below if the new one has.
    #[inline]
    pub(super) fn of(&self, hash: u64) -> i32 {
        match self.sums.get(class(hash)) {
            None | Some(0) => 0,
            Some(_) => self.counts[hash as usize & (self.counts.len() - 1)],
        }
    }
}

/// What is known of the nodes of one graph.
pub(super) struct Colours {
    /// For each node, those that link to it.
    pub(super) users: Lists<u32>,
    /// A node's label with those of all that it leads to.
    pub(super) content: Pages<u64>,
    /// A node's place in the whole graph. Labels that the other graph has more or less often count
    /// only by their kind, so that a changed value leaves every colour as it was.
    pub(super) colour: Pages<u64>,
    /// A blend of a node's reals with those of all that it leads to, where nodes of one label may
    /// still be too far apart.
    pub(super) blends: Vec<f64>,
}

pub(super) struct Coloured {
    pub(super) sides: [Colours; 2],
    pub(super) labels: Surplus,
    contents: OnceLock<Surplus>,
}

impl Coloured {
    /// Sorts the nodes first.
    pub(super) fn new(pair: &mut Pair<'_>) -> Coloured {
        let labels = Surplus::new(pair.labels(0), pair.labels(1));
        let (tolerance, [old, new]) = (pair.tolerance.as_ref(), &mut pair.models);
        let side = |model: &mut Model<'_>| {
            model.sort();
            colours(model, tolerance, &labels)
        };
        let sides = rayon::join(|| side(old), || side(new)).into();
        Coloured { sides, labels, contents: OnceLock::new() }
    }

    pub(super) fn contents(&self) -> &Surplus {
        let [old, new] = self.sides.each_ref().map(|side| side.content.iter().copied());
        self.contents.get_or_init(|| Surplus::new(old, new))
    }

    /// Whether the graphs would be the same as far as colours can tell, changed values aside.
    pub(super) fn agree(&self) -> bool {
        let [old, new] = self.sides.each_ref().map(|side| total(side.colour.iter().copied()));
        old == new
    }
}

/// A node's label, or its kind if the label is among those that changed.
#[inline]
pub(super) fn masked(
    model: &Model<'_>,
    tolerance: Option<&Tolerance>,
    surplus: &Surplus,
    node: u32,
) -> u64 {
    let label = label(tolerance, model.texts[node as usize]);
    if surplus.of(label) == 0 { label } else { model.kind(node) }
}

/// A hash of a text. Nodes that may be matched have the same.
#[inline]
pub(super) fn label(tolerance: Option<&Tolerance>, text: u32) -> u64 {
    tolerance.map_or_else(|| mix(text.into(), 1), |tolerance| tolerance.labels[text as usize])
}

/// As [`Colours::content`], but of [`masked`] labels.
fn masked_contents(
    model: &Model<'_>,
    tolerance: Option<&Tolerance>,
    surplus: &Surplus,
) -> Pages<u64> {
    // Finding a node's kind takes a fetch from memory, and one text has one kind.
    let (mut hashes, mut recent) = (Pages::zeroed(model.len()), vec![(NONE, 0); 1 << 12]);
    for ((hash, &text), node) in hashes.iter_mut().zip(&*model.texts).zip(0..) {
        let known = &mut recent[text as usize % (1 << 12)];
        if known.0 != text {
            *known = (text, masked(model, tolerance, surplus, node));
        }
        *hash = known.1;
    }
    gather(model, &mut hashes, |_| true);
    hashes
}

fn colours(model: &Model<'_>, tolerance: Option<&Tolerance>, surplus: &Surplus) -> Colours {
    let contents = || {
        let mut content = Pages::zeroed(model.len());
        content
            .iter_mut()
            .zip(&*model.texts)
            .for_each(|(hash, &text)| *hash = label(tolerance, text));
        gather(model, &mut content, |_| true);
        content
    };
    let around = |mut colour: Pages<u64>| {
        spread(model, &mut colour, |_| true);
        gather(model, &mut colour, |_| true);
        colour
    };
    let hashes = || {
        if !surplus.sums.is_empty() {
            return rayon::join(contents, || around(masked_contents(model, tolerance, surplus)));
        }
        let content = contents();
        let colour = around(content.clone());
        (content, colour)
    };
    let ((content, colour), users) = rayon::join(hashes, || model.links.reversed(|user, _| user));

    let of_texts = tolerance.map_or(&[][..], |tolerance| &tolerance.blends);
    let own = model.texts.iter().map_while(|&text| of_texts.get(text as usize));
    let mut blends: Vec<f64> = own.copied().collect();
    for node in (0..blends.len() as u32).rev().filter(|node| !model.core.contains(node)) {
        let links = model.links.of(node).iter().map(|&target| blends[target as usize]);
        blends[node as usize] = links.fold(blends[node as usize], stir);
    }
    Colours { users, content, colour, blends }
}

/// Colours for the nodes that have no mate, on one `side`, from all around them up to the nodes
/// that have one. A changed link spoils every colour in its reach, and here that reach is short.
pub(super) fn among_free(
    pair: &Pair<'_>,
    coloured: &Coloured,
    side: usize,
    mates: &[u32],
) -> Pages<u64> {
    let (model, mut colour) = (&pair.models[side], Pages::zeroed(mates.len()));
    for ((hash, &mate), node) in colour.iter_mut().zip(mates).zip(0..) {
        *hash = match mate {
            NONE => masked(model, pair.tolerance.as_ref(), &coloured.labels, node),
            _ => mix(1, if side == 0 { mate } else { node }.into()),
        };
    }
    let is_free = |node: u32| mates[node as usize] == NONE;
    gather(model, &mut colour, is_free);
    for _ in 0..3 {
        spread(model, &mut colour, is_free);
        gather(model, &mut colour, is_free);
    }
    colour
}

/// How many steps a pass takes within cycles, where all nodes must take each at once.
const CORE_STEPS: usize = 3;

/// Mixes into the hash of each node that `is_free` those of its targets.
fn gather(model: &Model<'_>, hashes: &mut [u64], is_free: impl Fn(u32) -> bool) {
    let (links, core) = (model.links.view(), &model.core);
    for node in (core.end..hashes.len() as u32).rev().filter(|&node| is_free(node)) {
        hashes[node as usize] = gather_one(hashes, node, links.of(node));
    }
    for _ in 0..CORE_STEPS {
        let targets = |node: u32| if is_free(node) { links.of(node) } else { &[] };
        let next: Vec<u64> =
            core.clone().map(|node| gather_one(hashes, node, targets(node))).collect();
        hashes[core.start as usize..core.end as usize].copy_from_slice(&next);
    }
    for node in (0..core.start).rev().filter(|&node| is_free(node)) {
        hashes[node as usize] = gather_one(hashes, node, links.of(node));
    }
}

#[inline(always)]
fn gather_one(hashes: &[u64], node: u32, targets: &[u32]) -> u64 {
    targets.iter().map(|&target| hashes[target as usize]).fold(hashes[node as usize], mix)
}

/// Adds to the hash of each node that `is_free` those of its users.
fn spread(model: &Model<'_>, hashes: &mut [u64], is_free: impl Fn(u32) -> bool) {
    let (links, core) = (model.links.view(), &model.core);
    for node in 0..core.start {
        spread_one(hashes, hashes[node as usize], links.of(node), &is_free);
    }
    for _ in 0..CORE_STEPS {
        let before = hashes[core.start as usize..core.end as usize].to_vec();
        core.clone()
            .zip(before)
            .for_each(|(node, hash)| spread_one(hashes, hash, links.of(node), &is_free));
    }
    for node in core.end..hashes.len() as u32 {
        spread_one(hashes, hashes[node as usize], links.of(node), &is_free);
    }
}

#[inline(always)]
fn spread_one(hashes: &mut [u64], hash: u64, targets: &[u32], is_free: &impl Fn(u32) -> bool) {
    for (&target, place) in targets.iter().zip(1..) {
        if is_free(target) {
            hashes[target as usize] = hashes[target as usize].wrapping_add(mix(hash, place));
        }
    }
}

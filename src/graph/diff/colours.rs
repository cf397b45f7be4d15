//! Hashes of what surrounds each node. They depend on no numbering or order, so they guide the
//! matching, and where their totals differ so do the graphs.

use super::matching::Pair;
use super::model::{Model, NONE};
use super::reals::stir;
use crate::graph::lists::Lists;
use crate::pages::Pages;

#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let stirred = (a.rotate_left(23) ^ b).wrapping_add(a).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (stirred ^ (stirred >> 29)).wrapping_add(1).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
}

/// A hash of some hashes in any order.
pub(super) fn total(hashes: &[u64]) -> u64 {
    hashes.iter().fold(0, |sum, &hash| sum.wrapping_add(hash))
}

/// Tells which hashes one graph has more often than the other. It may err where many do.
pub(super) struct Surplus(Pages<i32>);

impl Surplus {
    fn new(old: &[u64], new: &[u64]) -> Surplus {
        if total(old) == total(new) {
            return Surplus(Pages::zeroed(1));
        }
        let size = (old.len() + new.len()).next_power_of_two().max(1 << 16);
        let mut pages = Pages::<i32>::zeroed(size);
        let counts = &mut *pages;
        for (hashes, step) in [(old, 1), (new, -1)] {
            for &hash in hashes {
                let count = &mut counts[hash as usize & (size - 1)];
                *count = count.wrapping_add(step);
            }
        }
        Surplus(pages)
    }

    /// Above zero if the old graph has more, below if the new one has.
    #[inline]
    pub(super) fn of(&self, hash: u64) -> i32 {
        self.0[hash as usize & (self.0.len() - 1)]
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
    /// As [`Model::blends`], with those of all that a node leads to.
    pub(super) blends: Vec<f64>,
}

pub(super) struct Coloured {
    pub(super) sides: [Colours; 2],
    pub(super) labels: Surplus,
    pub(super) contents: Surplus,
}

impl Coloured {
    /// The nodes must be sorted.
    pub(super) fn new(pair: &Pair<'_>) -> Coloured {
        let [old, new] = &pair.models;
        let labels = Surplus::new(&old.labels, &new.labels);
        let (old, new) = rayon::join(|| colours(old, &labels), || colours(new, &labels));
        let contents = Surplus::new(&old.content, &new.content);
        Coloured { sides: [old, new], labels, contents }
    }

    /// Whether the graphs would be the same as far as colours can tell, changed values aside.
    pub(super) fn agree(&self) -> bool {
        total(&self.sides[0].colour) == total(&self.sides[1].colour)
    }
}

/// A node's label, or its kind if the label is among those that changed.
#[inline]
pub(super) fn masked(model: &Model<'_>, surplus: &Surplus, node: u32) -> u64 {
    let label = model.labels[node as usize];
    if surplus.of(label) == 0 { label } else { model.kind(node) }
}

fn colours(model: &Model<'_>, surplus: &Surplus) -> Colours {
    let users = model.links.reversed(|user, _| user);
    let mut content = model.labels.clone();
    gather(model, &mut content, |_| true);
    let mut colour = content.clone();
    if surplus.0.len() > 1 {
        colour.iter_mut().zip(0..).for_each(|(hash, node)| *hash = masked(model, surplus, node));
        gather(model, &mut colour, |_| true);
    }
    spread(model, &mut colour, |_| true);
    gather(model, &mut colour, |_| true);

    let mut blends = model.blends.clone();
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
            NONE => masked(model, &coloured.labels, node),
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
    let gathered = |hashes: &[u64], node: u32| {
        let targets = if is_free(node) { links.of(node) } else { &[] };
        let targets = targets.iter().map(|&target| hashes[target as usize]);
        targets.fold(hashes[node as usize], mix)
    };
    for node in (core.end..hashes.len() as u32).rev() {
        hashes[node as usize] = gathered(hashes, node);
    }
    for _ in 0..CORE_STEPS {
        let next: Vec<u64> = core.clone().map(|node| gathered(hashes, node)).collect();
        hashes[core.start as usize..core.end as usize].copy_from_slice(&next);
    }
    for node in (0..core.start).rev() {
        hashes[node as usize] = gathered(hashes, node);
    }
}

/// Adds to the hash of each node that `is_free` those of its users.
fn spread(model: &Model<'_>, hashes: &mut [u64], is_free: impl Fn(u32) -> bool) {
    let (links, core) = (model.links.view(), &model.core);
    let spread = |hashes: &mut [u64], node: u32, hash: u64| {
        for (&target, place) in links.of(node).iter().zip(1..).filter(|link| is_free(*link.0)) {
            hashes[target as usize] = hashes[target as usize].wrapping_add(mix(hash, place));
        }
    };
    (0..core.start).for_each(|node| spread(hashes, node, hashes[node as usize]));
    for _ in 0..CORE_STEPS {
        let before = hashes[core.start as usize..core.end as usize].to_vec();
        core.clone().zip(before).for_each(|(node, hash)| spread(hashes, node, hash));
    }
    (core.end..hashes.len() as u32).for_each(|node| spread(hashes, node, hashes[node as usize]));
}

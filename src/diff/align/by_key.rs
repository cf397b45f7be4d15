//! Looking for pairs within a [`Group`], by one key after another.
//!
//! Both sides are sorted by a key. A key that exactly one node on each side has gives a sure pair.
//! Several nodes with one key are a *tie*, which takes a free choice.

use std::cmp::Reverse;
use std::ops::Range;

use super::group::{Choice, Group, KEYS, Key, Shared};
use super::{AHEAD, Aligner};
use crate::diff::colours::masked_label;
use crate::diff::graph::NONE;
use crate::diff::hash::mix;
use crate::diff::parallel;
use crate::diff::tolerance::label;
use crate::platform::vector;

/// How many of a node's links, and how many members of a tie, are looked at for one choice.
const LOOKAHEAD: usize = 32;

/// How many nodes are worth a second thread.
const PARALLEL_FROM: usize = 1 << 14;

impl Aligner<'_> {
    /// A hash of which of a node's targets are paired, and with what.
    fn paired_targets(&self, side: usize, node: u32) -> u64 {
        let targets = self.links[side].of(node).iter().take(LOOKAHEAD);
        targets.fold(0, |hash, &target| match self.partners[side][target as usize] {
            NONE => mix(hash, NONE.into()),
            partner => mix(hash, if side == 0 { partner } else { target }.into()),
        })
    }

    fn key(&self, (shared, by_targets): Key, side: usize, node: u32) -> u64 {
        let (graph, colour) = (&self.pair.graphs[side], self.colours[side]);
        let tolerance = self.pair.tolerance.as_ref();
        let own_label = || label(tolerance, graph.text_ids[node as usize]);
        let hash = match shared {
            Shared::ColourAndContent => mix(colour[node as usize], self.content(side, node)),
            Shared::ColourAndLabel => mix(colour[node as usize], own_label()),
            Shared::Colour => colour[node as usize],
            Shared::Content => self.content(side, node),
            Shared::Label => own_label(),
            Shared::Kind => masked_label(graph, tolerance, &self.colouring.labels, node),
        };
        if by_targets { mix(hash, self.paired_targets(side, node)) } else { hash }
    }

    /// Makes one choice in a tie, or else the sure pairs of the next key. False at the end.
    pub(super) fn advance(&mut self, group: &mut Group) -> bool {
        while let Some(mut ties) = group.ties.pop() {
            if self.choose(&mut group.nodes, &mut ties, KEYS[group.keys.start - 1]) {
                group.ties.push(ties);
                return true;
            }
        }
        for (side, nodes) in group.nodes.iter_mut().enumerate() {
            nodes.retain(|&(_, node)| self.is_unpaired(side, node));
        }
        let Some(key) = group.keys.next().map(|index| KEYS[index]) else { return false };
        let [olds, news] = &mut group.nodes;
        if olds.is_empty() || news.is_empty() {
            return false;
        }
        if olds.len() > PARALLEL_FROM {
            parallel::join(|| self.sort(key, 0, olds), || self.sort(key, 1, news));
        } else {
            self.sort(key, 0, olds);
            self.sort(key, 1, news);
        }

        let (mut start, mut other) = (0, 0);
        for run in olds.chunk_by(|a, b| a.0 == b.0) {
            let (hash, old) = run[0];
            other += news[other..].iter().take_while(|found| found.0 < hash).count();
            let len = news[other..].iter().take_while(|found| found.0 == hash).count();
            let is_root = |&(_, node): &(u64, u32)| self.users[0].of(node).is_empty();
            let may_choose = || match group.choice {
                Choice::ByColour => key.0 <= Shared::Colour,
                Choice::Safe => key.0 <= Shared::Colour || run.iter().all(is_root),
                choice => choice == Choice::Any,
            };
            if (run.len(), len) == (1, 1) {
                self.join(old, news[other].1);
            } else if len > 0 && may_choose() {
                group.ties.push([start..start + run.len(), other..other + len]);
            }
            start += run.len();
        }
        group.ties.sort_by_key(|[a, b]| Reverse((a.len() + b.len(), olds[a.start].1)));
        true
    }

    fn sort(&self, key: Key, side: usize, nodes: &mut [(u64, u32)]) {
        let links = self.links[side];
        for at in 0..nodes.len() {
            if let Some([(_, next), .., (_, later)]) = nodes.get(at + 2 * AHEAD..=at + 4 * AHEAD) {
                links.fetch(*next);
                links.expect(*later);
                vector::prefetch(self.colours[side], *later as usize);
                vector::prefetch(self.contents[side], *later as usize);
            }
            nodes[at].0 = self.key(key, side, nodes[at].1);
        }
        nodes.sort_unstable();
        let real_means = &self.colouring.sides[side].real_means;
        if !real_means.is_empty() {
            for ties in nodes.chunk_by_mut(|a, b| a.0 == b.0) {
                ties.sort_by(|a, b| real_means[a.1 as usize].total_cmp(&real_means[b.1 as usize]));
            }
        }
    }

    /// Pairs the next two nodes of a tie that still fit each other, if any do.
    fn choose(
        &mut self,
        nodes: &mut [Vec<(u64, u32)>; 2],
        [olds, news]: &mut [Range<usize>; 2],
        (shared, by_targets): Key,
    ) -> bool {
        // Under a wide tolerance, nodes of one label may still be too far apart.
        let by_text = shared == Shared::ColourAndContent && !self.pair.is_transitive();
        for place in olds {
            let old = nodes[0][place].1;
            if !self.is_unpaired(0, old) {
                continue;
            }
            let paired_targets = self.paired_targets(0, old);
            let (mut place, mut tried) = (news.start, 0);
            while place < news.end && tried < LOOKAHEAD {
                let new = nodes[1][place].1;
                let free = self.is_unpaired(1, new);
                let fits = free
                    && (!by_targets || self.paired_targets(1, new) == paired_targets)
                    && (!by_text || self.pair.texts_agree(old, new));
                if fits || !free {
                    // It leaves the stretch, so that no later choice passes over it again.
                    let gone = nodes[1][place];
                    nodes[1].copy_within(news.start..place, news.start + 1);
                    nodes[1][news.start] = gone;
                    news.start += 1;
                }
                if fits {
                    self.join(old, new);
                    return true;
                }
                tried += usize::from(free);
                place += 1;
            }
        }
        false
    }
}

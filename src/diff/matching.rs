//! Matchings of old nodes with new ones, and the check that alone can call two graphs the same.

use std::ops::Range;

use foldhash::HashMap;

use super::graph::{Graph, NONE};
use super::tolerance::{Tolerance, label, same_text};
use crate::document::lists::in_pieces;
use crate::platform::interner::Interner;
use crate::platform::large_vec::LargeVec;
use crate::platform::vector;

/// The two graphs, old and new.
pub(super) struct GraphPair<'a> {
    pub(super) graphs: [Graph<'a>; 2],
    pub(super) interner: Interner,
    pub(super) tolerance: Option<Tolerance>,
}

/// A table that has, for each of `len` old nodes, its new one or `NONE`.
pub(super) fn from_fn(len: usize, mut partner: impl FnMut(u32) -> u32) -> LargeVec<u32> {
    let mut old_to_new = LargeVec::zeroed(len);
    old_to_new.iter_mut().zip(0..).for_each(|(new, old)| *new = partner(old));
    old_to_new
}

#[inline(always)]
fn are_partners(olds: &[u32], news: &[u32], old_to_new: &[u32]) -> bool {
    olds.len() == news.len()
        && olds.iter().zip(news).all(|(&old, &new)| old_to_new[old as usize] == new)
}

impl GraphPair<'_> {
    /// Whether agreement of texts is transitive. Under a wide tolerance it is not.
    pub(super) fn is_transitive(&self) -> bool {
        self.tolerance.as_ref().is_none_or(Tolerance::is_transitive)
    }

    /// The label of each node of one side.
    pub(super) fn labels(&self, side: usize) -> impl Iterator<Item = u64> + Clone {
        self.graphs[side].text_ids.iter().map(|&text| label(self.tolerance.as_ref(), text))
    }

    /// Whether two nodes have the same text, within the tolerance. No hash is trusted here.
    pub(super) fn texts_agree(&self, old: u32, new: u32) -> bool {
        let (old, new) =
            (self.graphs[0].text_ids[old as usize], self.graphs[1].text_ids[new as usize]);
        old == new
            || same_text(self.tolerance.as_ref(), self.interner.get(old), self.interner.get(new))
    }

    /// Whether two nodes link to nodes that are matched with each other.
    #[inline]
    pub(super) fn links_agree(&self, old: u32, new: u32, old_to_new: &[u32]) -> bool {
        are_partners(self.graphs[0].links.of(old), self.graphs[1].links.of(new), old_to_new)
    }

    /// Adds the old nodes of `span` that have no partner, or differ from it in text or links.
    fn find_differing(&self, old_to_new: &[u32], span: Range<usize>, found: &mut Vec<u32>) {
        const AHEAD: usize = 16;
        let [old_links, new_links] = self.graphs.each_ref().map(|graph| graph.links.view());
        let [old_texts, new_texts] = self.graphs.each_ref().map(|graph| &*graph.text_ids);
        for old in span {
            let partner =
                |ahead: usize| old_to_new.get(old + ahead).copied().filter(|&new| new != NONE);
            if let (Some(next), Some(later)) = (partner(AHEAD), partner(2 * AHEAD)) {
                new_links.fetch(next);
                new_links.expect(later);
                vector::prefetch(new_texts, later as usize);
            }
            let is_sound = partner(0).is_some_and(|new| {
                (old_texts[old] == new_texts[new as usize] || self.texts_agree(old as u32, new))
                    && are_partners(old_links.of(old as u32), new_links.of(new), old_to_new)
            });
            found.extend((!is_sound).then_some(old as u32));
        }
    }

    /// Whether a matching is worth checking in full: at least a quarter of a sample of instances
    /// agree with their partners. Links to nodes that are no instances are not looked at.
    fn is_promising(&self, partner: impl Fn(u32) -> Option<u32>) -> bool {
        const SAMPLE: usize = 1024;
        let [a, b] = &self.graphs;
        let count = a.document.len();
        let agrees = |&old: &u32| {
            partner(old).is_some_and(|new| {
                let mut links = a.links.of(old).iter().zip(b.links.of(new));
                self.texts_agree(old, new)
                    && links.all(|(&a, &b)| a as usize >= count || partner(a) == Some(b))
            })
        };
        let sample = (0..count as u32).step_by(count / SAMPLE + 1);
        count <= SAMPLE || 4 * sample.clone().filter(agrees).count() >= sample.len()
    }

    /// The matching of equal ids, which is right after an edit. Call it before sorting.
    pub(super) fn by_id(&self) -> Option<LargeVec<u32>> {
        let [a, b] = &self.graphs;
        let named = |index: u32| a.name_at(index).map(|(mark, number)| b.index_of(mark, number));
        if !self.is_promising(|index| named(index)?) {
            return None;
        }
        let mut unnamed: HashMap<&str, Vec<u32>> = HashMap::default();
        for index in (b.document.len() as u32..b.len() as u32).rev() {
            let non_instance = b.non_instance(index).filter(|_| b.name_at(index).is_none());
            non_instance
                .into_iter()
                .for_each(|it| unnamed.entry(&it.text).or_default().push(index));
        }
        let mut partner = |index: u32| {
            named(index).unwrap_or_else(|| unnamed.get_mut(&*a.non_instance(index)?.text)?.pop())
        };
        Some(from_fn(a.len(), |index| partner(index).unwrap_or(NONE)))
    }

    /// The matching by position, which is right after renumbering. Call it before sorting.
    pub(super) fn by_position(&self) -> Option<LargeVec<u32>> {
        let [old, new] = self.graphs.each_ref().map(Graph::len);
        let partner = |index: u32| Some(index).filter(|&index| (index as usize) < new);
        self.is_promising(partner).then(|| from_fn(old, |index| partner(index).unwrap_or(NONE)))
    }
}

/// A one-to-one matching of some old nodes with new ones.
pub(super) struct Matching {
    /// For each old node its new one, or `NONE`.
    pub(super) old_to_new: LargeVec<u32>,
    /// The old nodes that have no partner or differ from it, and the new ones that have none. Both
    /// are in the order of their files.
    pub(super) differing: Vec<u32>,
    pub(super) added: Vec<u32>,
}

impl Matching {
    /// Checks every pair: its text and its links.
    pub(super) fn checked(pair: &GraphPair<'_>, old_to_new: LargeVec<u32>) -> Matching {
        let ([old, new], all) = (&pair.graphs, &*old_to_new);
        let mut taken = vec![false; new.len()];
        for &partner in all.iter().filter(|&&partner| partner != NONE) {
            assert!(
                !std::mem::replace(&mut taken[partner as usize], true),
                "a node has two partners"
            );
        }
        let mut differing = Vec::new();
        in_pieces(
            old.len(),
            |span, found| pair.find_differing(all, span, found),
            |found| differing.append(found),
        );
        let mut added: Vec<u32> = (0..new.len() as u32).filter(|&it| !taken[it as usize]).collect();
        for (nodes, graph) in [(&mut differing, old), (&mut added, new)] {
            nodes.sort_unstable_by_key(|&node| graph.index(node));
        }
        Matching { old_to_new, differing, added }
    }

    /// How many differences it would report.
    pub(super) fn cost(&self) -> usize {
        self.differing.len() + self.added.len()
    }
}

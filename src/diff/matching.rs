//! Matchings of old nodes with new ones, and the check that alone can call two graphs the same.

use std::ops::Range;

use foldhash::HashMap;

use super::colours::label;
use super::model::{Model, NONE};
use super::reals::{self, Tolerance};
use super::texts::Texts;
use crate::graph::lists::in_pieces;
use crate::pages::Pages;
use crate::vector;

/// The two graphs, old and new.
pub(super) struct Pair<'a> {
    pub(super) models: [Model<'a>; 2],
    pub(super) texts: Texts,
    pub(super) tolerance: Option<Tolerance>,
}

/// For each of `len` old nodes its new one, or `NONE`.
pub(super) fn mates(len: usize, mut mate: impl FnMut(u32) -> u32) -> Pages<u32> {
    let mut mates = Pages::zeroed(len);
    mates.iter_mut().zip(0..).for_each(|(new, old)| *new = mate(old));
    mates
}

#[inline(always)]
fn are_mates(olds: &[u32], news: &[u32], mates: &[u32]) -> bool {
    olds.len() == news.len() && olds.iter().zip(news).all(|(&old, &new)| mates[old as usize] == new)
}

impl Pair<'_> {
    /// Whether being alike is an equivalence, which a tolerance can spoil.
    pub(super) fn is_sharp(&self) -> bool {
        self.tolerance.as_ref().is_none_or(Tolerance::is_sharp)
    }

    /// The label of each node of one side.
    pub(super) fn labels(&self, side: usize) -> impl Iterator<Item = u64> + Clone {
        self.models[side].texts.iter().map(|&text| label(self.tolerance.as_ref(), text))
    }

    /// Whether two nodes say the same, their links aside. This rests on the text, not on a hash.
    pub(super) fn alike(&self, old: u32, new: u32) -> bool {
        let (old, new) = (self.models[0].texts[old as usize], self.models[1].texts[new as usize]);
        old == new || reals::same(self.tolerance.as_ref(), self.texts.get(old), self.texts.get(new))
    }

    /// Whether two nodes link to nodes that are matched with each other.
    #[inline]
    pub(super) fn links_agree(&self, old: u32, new: u32, mates: &[u32]) -> bool {
        are_mates(self.models[0].links.of(old), self.models[1].links.of(new), mates)
    }

    /// Adds the old nodes of `span` that have no mate, or differ from it in text or links.
    fn find_faults(&self, mates: &[u32], span: Range<usize>, found: &mut Vec<u32>) {
        const AHEAD: usize = 16;
        let [old_links, new_links] = self.models.each_ref().map(|model| model.links.view());
        let [old_texts, new_texts] = self.models.each_ref().map(|model| &*model.texts);
        for old in span {
            let mate = |ahead: usize| mates.get(old + ahead).copied().filter(|&new| new != NONE);
            if let (Some(next), Some(later)) = (mate(AHEAD), mate(2 * AHEAD)) {
                new_links.fetch(next);
                new_links.expect(later);
                vector::prefetch(new_texts, later as usize);
            }
            let is_sound = mate(0).is_some_and(|new| {
                (old_texts[old] == new_texts[new as usize] || self.alike(old as u32, new))
                    && are_mates(old_links.of(old as u32), new_links.of(new), mates)
            });
            found.extend((!is_sound).then_some(old as u32));
        }
    }

    /// Whether more than a quarter of a sample of the old nodes agree with their mates. The mates
    /// of what is no instance are taken on trust.
    fn is_promising(&self, mate: impl Fn(u32) -> Option<u32>) -> bool {
        const SAMPLE: usize = 1024;
        let [a, b] = &self.models;
        let count = a.document.len();
        let agrees = |&old: &u32| {
            mate(old).is_some_and(|new| {
                let mut links = a.links.of(old).iter().zip(b.links.of(new));
                self.alike(old, new)
                    && links.all(|(&a, &b)| a as usize >= count || mate(a) == Some(b))
            })
        };
        let sample = (0..count as u32).step_by(count / SAMPLE + 1);
        count <= SAMPLE || 4 * sample.clone().filter(agrees).count() >= sample.len()
    }

    /// Before sorting, the matching of equal ids, which is the right one after an edit.
    pub(super) fn by_name(&self) -> Option<Pages<u32>> {
        let [a, b] = &self.models;
        let named = |index: u32| a.name_at(index).map(|(mark, number)| b.index_of(mark, number));
        if !self.is_promising(|index| named(index)?) {
            return None;
        }
        let mut unnamed: HashMap<&str, Vec<u32>> = HashMap::default();
        for index in (b.document.len() as u32..b.len() as u32).rev() {
            let extra = b.extra(index).filter(|_| b.name_at(index).is_none());
            extra.into_iter().for_each(|it| unnamed.entry(&it.text).or_default().push(index));
        }
        let mut mate = |index: u32| {
            named(index).unwrap_or_else(|| unnamed.get_mut(&*a.extra(index)?.text)?.pop())
        };
        Some(mates(a.len(), |index| mate(index).unwrap_or(NONE)))
    }

    /// Before sorting, the matching by place in the file, which is the right one after renumbering.
    pub(super) fn by_place(&self) -> Option<Pages<u32>> {
        let [old, new] = self.models.each_ref().map(Model::len);
        let mate = |index: u32| Some(index).filter(|&index| (index as usize) < new);
        self.is_promising(mate).then(|| mates(old, |index| mate(index).unwrap_or(NONE)))
    }
}

/// A one-to-one matching of some old nodes with new ones.
pub(super) struct Matching {
    /// For each old node its new one, or `NONE`.
    pub(super) mates: Pages<u32>,
    /// The old nodes that have no mate or differ from it, and the new ones that have none. Both
    /// are in the order of their files.
    pub(super) faulty: Vec<u32>,
    pub(super) added: Vec<u32>,
}

impl Matching {
    /// Checks every pair: its text and its links.
    pub(super) fn checked(pair: &Pair<'_>, mates: Pages<u32>) -> Matching {
        let ([old, new], all) = (&pair.models, &*mates);
        let mut taken = vec![false; new.len()];
        for &mate in all.iter().filter(|&&mate| mate != NONE) {
            assert!(!std::mem::replace(&mut taken[mate as usize], true), "a node has two mates");
        }
        let mut faulty = Vec::new();
        in_pieces(
            old.len(),
            |span, found| pair.find_faults(all, span, found),
            |found| faulty.append(found),
        );
        faulty.sort_unstable_by_key(|&node| old.index(node));
        let mut added: Vec<u32> = (0..new.len() as u32).filter(|&it| !taken[it as usize]).collect();
        added.sort_unstable_by_key(|&node| new.index(node));
        Matching { mates, faulty, added }
    }

    pub(super) fn cost(&self) -> usize {
        self.faulty.len() + self.added.len()
    }
}

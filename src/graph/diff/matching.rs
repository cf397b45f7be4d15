//! Matchings of old nodes with new ones, and the check that alone can call two graphs the same.

use foldhash::HashMap;

use super::model::{Model, NONE};
use super::reals::{self, Tolerance};
use super::skeleton::Skeletons;
use crate::graph::lists::in_pieces;
use crate::pages::Pages;

/// The two graphs, old and new.
pub(super) struct Pair<'a> {
    pub(super) models: [Model<'a>; 2],
    pub(super) tolerance: Option<Tolerance>,
}

/// For each of `len` old nodes its new one, or `NONE`.
pub(super) fn mates(len: usize, mut mate: impl FnMut(u32) -> u32) -> Pages<u32> {
    let mut mates = Pages::zeroed(len);
    mates.iter_mut().zip(0..).for_each(|(new, old)| *new = mate(old));
    mates
}

impl Pair<'_> {
    /// Whether being alike is an equivalence, which a tolerance can spoil.
    pub(super) fn is_sharp(&self) -> bool {
        self.tolerance.as_ref().is_none_or(Tolerance::is_sharp)
    }

    /// Whether two nodes say the same, their links aside. This looks at the text, not at a hash.
    pub(super) fn alike(&self, old: u32, new: u32) -> bool {
        let [a, b] = &self.models;
        match (a.extra(old), b.extra(new)) {
            (None, None) => {
                let indexes = [vec![a.index(old)], vec![b.index(new)]];
                self.compare(&indexes, &mut Default::default()).all(|is_alike| is_alike)
            }
            (Some(old), Some(new)) if old.kind == new.kind => {
                reals::same(self.tolerance.as_ref(), &old.skeleton(), &new.skeleton())
            }
            _ => false,
        }
    }

    /// Whether each old instance is alike the new one beside it. They are given by index.
    fn compare<'s>(
        &'s self,
        indexes: &[Vec<u32>; 2],
        skeletons: &'s mut [Skeletons; 2],
    ) -> impl Iterator<Item = bool> + use<'s> {
        for ((model, indexes), skeletons) in self.models.iter().zip(indexes).zip(&mut *skeletons) {
            skeletons.fill(model.document, &model.rows_at(indexes.iter().copied()));
            assert_eq!(skeletons.lines().count(), indexes.len(), "an instance has one line");
        }
        let (lines, tolerance) = (skeletons[0].lines().zip(skeletons[1].lines()), &self.tolerance);
        lines.map(|(old, new)| reals::same(tolerance.as_ref(), old, new))
    }

    /// Whether two nodes link to nodes that are matched with each other.
    #[inline]
    pub(super) fn links_agree(&self, old: u32, new: u32, mates: &[u32]) -> bool {
        let (old, new) = (self.models[0].links.of(old), self.models[1].links.of(new));
        old.len() == new.len() && old.iter().zip(new).all(|(&a, &b)| mates[a as usize] == b)
    }

    /// How many old nodes differ from their mates as far as hashes tell, unless most of them do.
    pub(super) fn count_faults(&self, mates: &[u32]) -> Option<usize> {
        let [a, b] = self.models.each_ref().map(|model| &*model.labels);
        let is_faulty = |&old: &usize| {
            let new = mates[old];
            new == NONE || a[old] != b[new as usize] || !self.links_agree(old as u32, new, mates)
        };
        const SAMPLE: usize = 1024;
        let sample = (0..mates.len()).step_by(mates.len() / SAMPLE + 1);
        let is_hopeless =
            mates.len() > SAMPLE && 4 * sample.clone().filter(is_faulty).count() > 3 * sample.len();
        (!is_hopeless).then(|| (0..mates.len()).filter(is_faulty).count())
    }

    /// By index, the matching of equal ids, which is the right one after an edit.
    pub(super) fn by_name(&self) -> Pages<u32> {
        let [a, b] = &self.models;
        let mut unnamed: HashMap<&str, Vec<u32>> = HashMap::default();
        for index in (b.document.len() as u32..b.len() as u32).rev() {
            let extra = b.extra(b.node(index)).filter(|_| b.name_at(index).is_none());
            extra.into_iter().for_each(|it| unnamed.entry(&it.text).or_default().push(index));
        }
        let mut mate = |index: u32| match a.name_at(index) {
            Some((mark, number)) => b.index_of(mark, number),
            None => unnamed.get_mut(&*a.extra(a.node(index))?.text)?.pop(),
        };
        mates(a.len(), |index| mate(index).unwrap_or(NONE))
    }

    /// By index, the matching by place in the file, which is the right one after renumbering.
    pub(super) fn by_place(&self) -> Pages<u32> {
        let [old, new] = self.models.each_ref().map(Model::len);
        mates(old, |index| if (index as usize) < new { index } else { NONE })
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

#[derive(Default)]
struct Job {
    faulty: Vec<u32>,
    indexes: [Vec<u32>; 2],
    skeletons: [Skeletons; 2],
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
            |span, job: &mut Job| job.check(pair, all, span),
            |job| faulty.append(&mut job.faulty),
        );
        faulty.sort_unstable_by_key(|&node| old.index(node));
        faulty.dedup();
        let mut added: Vec<u32> = (0..new.len() as u32).filter(|&it| !taken[it as usize]).collect();
        added.sort_unstable_by_key(|&node| new.index(node));
        Matching { mates, faulty, added }
    }

    pub(super) fn cost(&self) -> usize {
        self.faulty.len() + self.added.len()
    }
}

impl Job {
    /// Checks the links of the old nodes in `span`, and the text of those whose index is in it.
    /// Each of the two so goes through memory in order.
    fn check(&mut self, pair: &Pair<'_>, mates: &[u32], span: std::ops::Range<usize>) {
        let ([a, b], span) = (&pair.models, span.start as u32..span.end as u32);
        self.faulty.extend(span.clone().filter(|&old| {
            let new = mates[old as usize];
            new == NONE || !pair.links_agree(old, new, mates)
        }));

        let news: Vec<u32> = span.clone().map(|index| mates[a.node(index) as usize]).collect();
        let news: Vec<u32> = news.into_iter().map(|new| b.index(new)).collect();
        self.indexes.iter_mut().for_each(Vec::clear);
        for (old, new) in span.zip(news).filter(|&(_, new)| new != NONE) {
            if (old as usize) < a.document.len() && (new as usize) < b.document.len() {
                self.indexes[0].push(old);
                self.indexes[1].push(new);
            } else if !pair.alike(a.node(old), b.node(new)) {
                self.faulty.push(a.node(old));
            }
        }
        let verdicts = pair.compare(&self.indexes, &mut self.skeletons).zip(&self.indexes[0]);
        self.faulty.extend(verdicts.filter(|(is_alike, _)| !is_alike).map(|(_, &old)| a.node(old)));
    }
}

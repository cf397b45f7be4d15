//! A good guess at which old node is which new one, in about linear time.
//!
//! It *seeds* pairs among nodes whose hashes agree, and *propagates* each pair along links: the
//! targets of a pair are proposed to each other, and its users form a [`Group`] in which more pairs
//! are sought. Sure pairs come before doubtful ones, and a free choice among nodes that tie is
//! propagated before the next is made. A poor guess does no harm to the verdict: it only makes the
//! report longer, or calls for a search.

mod by_key;
mod group;
mod sweep;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use foldhash::HashMap;
use group::{ALL_KEYS, BY_COLOUR, BY_CONTENT, Choice, Group};

use super::colours::{Colouring, recolour_unpaired};
use super::graph::NONE;
use super::matching::GraphPair;
use crate::diff::parallel;
use crate::document::lists::View;
use crate::platform::large_vec::LargeVec;

/// How far ahead in a queue memory is prefetched.
const AHEAD: usize = 4;

/// The nodes among which pairs are seeded.
#[derive(Clone, Copy)]
enum Among {
    /// The nodes with no users.
    Roots,
    /// A few, chosen by content, so that each comes with all that tie with it.
    Sample,
    All,
}

/// The share of their users that vote for pairing an old and a new node, and those two nodes.
type Proposal = (u32, Reverse<(u32, u32)>);

/// The two heaps of proposals.
const LIKELY: usize = 0;
const UNLIKELY: usize = 1;

struct Aligner<'a> {
    pair: &'a GraphPair<'a>,
    colouring: &'a Colouring,
    links: [View<'a, u32>; 2],
    users: [View<'a, u32>; 2],
    colours: [&'a [u64]; 2],
    contents: [&'a [u64]; 2],
    /// For each side, each node's partner on the other side, or `NONE`.
    partners: [&'a mut [u32]; 2],
    /// What may be chosen among the users of a pair.
    choice: Choice,
    /// Old nodes that are paired, whose targets and whose users are still to be looked at.
    targets_pending: VecDeque<u32>,
    users_pending: VecDeque<u32>,
    /// How many paired users propose each pair.
    votes: HashMap<(u32, u32), u32>,
    proposals: [BinaryHeap<Proposal>; 2],
    /// Groups that may yield more pairs: the smallest, and of those the newest, comes first.
    agenda: BinaryHeap<(Reverse<usize>, usize)>,
    groups: Vec<Option<Box<Group>>>,
}

/// For each old node its new one, or `NONE`. The old and new node of each pin are a pair.
pub(super) fn align(
    pair: &GraphPair<'_>,
    colouring: &Colouring,
    pins: &[[u32; 2]],
) -> LargeVec<u32> {
    let [mut old, mut new] = pair.graphs.each_ref().map(|graph| LargeVec::zeroed(graph.len()));
    old.fill(NONE);
    new.fill(NONE);
    sweep::pair_roots(pair, colouring, [&mut old, &mut new]);
    for &[a, b] in pins {
        // Whatever either was paired with is free again.
        new.get_mut(old[a as usize] as usize).into_iter().for_each(|partner| *partner = NONE);
        old.get_mut(new[b as usize] as usize).into_iter().for_each(|partner| *partner = NONE);
        (old[a as usize], new[b as usize]) = (b, a);
    }
    let colours = colouring.sides.each_ref().map(|side| &*side.colour);
    let mut aligner =
        Aligner::new(pair, colouring, colours, [&mut old, &mut new], Choice::ByColour);
    aligner.sweep();
    aligner.seed(Among::Roots, 0..BY_COLOUR, Choice::Any);
    // A few pairs mostly lead to the rest, and spare a sort of all the nodes.
    aligner.seed(Among::Roots, BY_COLOUR..BY_CONTENT, Choice::None);
    aligner.seed(Among::Sample, BY_COLOUR..BY_CONTENT, Choice::None);
    aligner.seed(Among::All, BY_COLOUR..BY_CONTENT + 1, Choice::None);
    drop(aligner);

    if old.contains(&NONE) && new.contains(&NONE) {
        let recolour =
            |side: usize, partners: &[u32]| recolour_unpaired(pair, colouring, side, partners);
        let (a, b) = parallel::join(|| recolour(0, &old), || recolour(1, &new));
        Aligner::new(pair, colouring, [&a, &b], [&mut old, &mut new], Choice::Safe).finish();
    }
    old
}

impl<'a> Aligner<'a> {
    fn new(
        pair: &'a GraphPair<'a>,
        colouring: &'a Colouring,
        colours: [&'a [u64]; 2],
        partners: [&'a mut [u32]; 2],
        choice: Choice,
    ) -> Self {
        Aligner {
            pair,
            colouring,
            links: pair.graphs.each_ref().map(|graph| graph.links.view()),
            users: colouring.sides.each_ref().map(|side| side.users.view()),
            colours,
            contents: colouring.sides.each_ref().map(|side| &*side.content),
            partners,
            choice,
            targets_pending: VecDeque::new(),
            users_pending: VecDeque::new(),
            votes: HashMap::default(),
            proposals: Default::default(),
            agenda: BinaryHeap::new(),
            groups: Vec::new(),
        }
    }

    /// Does what [`propagate`](Self::propagate) does, and faster where most nodes are still
    /// unpaired.
    fn sweep(&mut self) {
        let [olds, news] = &mut self.partners;
        sweep::pair_targets(self.pair, self.colouring, [olds, news]);
        self.resume();
    }

    /// Propagates pairs that were made without being queued.
    fn resume(&mut self) {
        // Only a pair next to an unpaired node can lead to another.
        let beside_free = |neighbours: View<'_, u32>| {
            let free = (0..self.partners[0].len() as u32).filter(|&old| self.is_unpaired(0, old));
            let next = free.flat_map(|old| neighbours.of(old)).copied();
            let mut next: Vec<u32> = next.filter(|&old| !self.is_unpaired(0, old)).collect();
            next.sort_unstable();
            next.dedup();
            VecDeque::from(next)
        };
        (self.targets_pending, self.users_pending) =
            parallel::join(|| beside_free(self.users[0]), || beside_free(self.links[0]));
        self.propagate();
    }

    /// Pairs what is left, by ever weaker keys.
    fn finish(&mut self) {
        self.resume();
        self.seed(Among::Roots, 0..BY_COLOUR, Choice::Any);
        self.seed(Among::All, 0..BY_COLOUR, Choice::Any);
        self.seed(Among::Roots, BY_COLOUR..BY_CONTENT + 2, Choice::Any);
        self.seed(Among::All, BY_COLOUR..BY_CONTENT, Choice::Any);
        while self.accept_best(UNLIKELY) {
            self.propagate();
        }
        self.seed(Among::All, BY_CONTENT..ALL_KEYS, Choice::Any);
    }

    /// Looks for pairs among the nodes that are left.
    fn seed(&mut self, among: Among, keys: Range<usize>, choice: Choice) {
        let free = |partners: &[u32]| partners.iter().filter(|&&partner| partner == NONE).count();
        if free(self.partners[0]) == 0 || !self.partners[1].contains(&NONE) {
            return;
        }
        // More would spread from so many places at once that nothing stayed in cache.
        const SAMPLE: usize = 16;
        let rarity = (self.partners[0].len() / SAMPLE).max(8).next_power_of_two() as u64 - 1;
        let wanted = |side: usize| {
            let (users, contents, mut nodes) = (self.users[side], self.contents[side], Vec::new());
            for (node, _) in
                (0..).zip(&*self.partners[side]).filter(|(_, partner)| **partner == NONE)
            {
                let is_wanted = match among {
                    Among::Roots => users.of(node).is_empty(),
                    Among::Sample => contents[node as usize] & rarity == 0,
                    Among::All => true,
                };
                nodes.extend(is_wanted.then_some((0, node)));
            }
            nodes
        };
        let nodes = parallel::join(|| wanted(0), || wanted(1)).into();
        let mut group = Group::new(nodes, keys, choice);
        while self.advance(&mut group) {
            // With no choice to make, this comes only once for each key.
            match choice == Choice::None && free(self.partners[0]) > self.partners[0].len() / 4 {
                true => self.sweep(),
                false => self.propagate(),
            }
        }
    }

    /// Makes every pair that follows from the queued ones.
    fn propagate(&mut self) {
        loop {
            if let Some(old) = self.targets_pending.pop_front() {
                self.prefetch_targets();
                self.propose_targets(old);
            } else if let Some(old) = self.users_pending.pop_front() {
                self.users_pending.get(AHEAD).inspect(|&&old| _ = self.users[0].fetch(old));
                if self.users[0].of(old).iter().any(|&user| self.is_unpaired(0, user)) {
                    self.group_users(old);
                }
            } else if !self.accept_best(LIKELY) {
                let Some(&(_, index)) = self.agenda.peek() else { return self.groups.clear() };
                let mut group = self.groups[index].take();
                match group.as_mut().is_some_and(|group| self.advance(group)) {
                    true => self.groups[index] = group,
                    false => _ = self.agenda.pop(),
                }
            }
        }
    }

    #[inline]
    fn prefetch_targets(&self) {
        let Some(&later) = self.targets_pending.get(AHEAD) else { return };
        self.links[0].fetch(later);
        self.links[1].fetch(self.partners[0][later as usize]);
    }

    #[inline]
    fn is_unpaired(&self, side: usize, node: u32) -> bool {
        self.partners[side][node as usize] == NONE
    }

    #[inline]
    fn join(&mut self, old: u32, new: u32) {
        self.partners[0][old as usize] = new;
        self.partners[1][new as usize] = old;
        self.links[0].expect(old);
        self.links[1].expect(new);
        self.users[0].expect(old);
        self.targets_pending.push_back(old);
        self.users_pending.push_back(old);
    }

    #[inline]
    fn content(&self, side: usize, node: u32) -> u64 {
        self.contents[side][node as usize]
    }

    #[inline]
    fn same_colour(&self, old: u32, new: u32) -> bool {
        self.colours[0][old as usize] == self.colours[1][new as usize]
    }

    /// Proposes the targets of a pair to each other.
    fn propose_targets(&mut self, old: u32) {
        let (olds, news) =
            (self.links[0].of(old), self.links[1].of(self.partners[0][old as usize]));
        let mut rest = [Vec::new(), Vec::new()];
        for (&old, &new) in olds.iter().zip(news) {
            if self.partners[0][old as usize] == new {
                continue;
            }
            if self.same_colour(old, new) || self.content(0, old) == self.content(1, new) {
                self.propose(old, new);
            } else {
                rest[0].push(old);
                rest[1].push(new);
            }
        }
        let shared = olds.len().min(news.len());
        if rest[0].is_empty() && olds.len() == news.len() {
            return;
        }
        rest[0].extend(&olds[shared..]);
        rest[1].extend(&news[shared..]);
        if rest[0].is_empty() || rest[1].is_empty() {
            return;
        }

        // Members of a list may have moved: go by content, and by order only for what is left.
        let mut places: HashMap<u64, Vec<usize>> = HashMap::default();
        rest[0].retain(|&old| self.is_unpaired(0, old));
        rest[1].retain(|&new| self.is_unpaired(1, new));
        for (place, &new) in rest[1].iter().enumerate().rev() {
            places.entry(self.content(1, new)).or_default().push(place);
        }
        let [mut olds, mut news] = rest;
        olds.retain(|&old| {
            let place = places.get_mut(&self.content(0, old)).and_then(Vec::pop);
            place.map(|at| self.propose(old, std::mem::replace(&mut news[at], NONE))).is_none()
        });
        news.retain(|&new| new != NONE);
        olds.into_iter().zip(news).for_each(|(old, new)| self.propose(old, new));
    }

    /// Pairs two nodes if that is sure, and otherwise counts a vote for them.
    #[inline]
    fn propose(&mut self, old: u32, new: u32) {
        if !self.is_unpaired(0, old) || !self.is_unpaired(1, new) {
            return;
        }
        if self.same_colour(old, new) {
            return self.join(old, new);
        }
        let surplus = |content| self.colouring.contents().of(content);
        let (before, after) = (self.content(0, old), self.content(1, new));
        let likely = before == after || (surplus(before) > 0 && surplus(after) < 0);
        let users = self.users[0].of(old).len() + self.users[1].of(new).len();
        let mut votes = 1;
        if users > 2 {
            votes = *self.votes.entry((old, new)).and_modify(|votes| *votes += 1).or_insert(1);
        }
        if likely && 2 * votes as usize == users {
            if users > 2 {
                self.votes.remove(&(old, new));
            }
            return self.join(old, new);
        }
        let share = ((u64::from(votes) << 24) / users as u64) as u32;
        self.proposals[if likely { LIKELY } else { UNLIKELY }].push((share, Reverse((old, new))));
    }

    /// Accepts the best proposal in a heap whose nodes are still unpaired, if there is one.
    fn accept_best(&mut self, heap: usize) -> bool {
        while let Some((_, Reverse((old, new)))) = self.proposals[heap].pop() {
            if self.is_unpaired(0, old) && self.is_unpaired(1, new) {
                self.join(old, new);
                return true;
            }
        }
        false
    }

    /// Pairs the users of a pair where that is sure, and puts the rest on the agenda.
    fn group_users(&mut self, old: u32) {
        let free_users = |side: usize, node: u32| -> Vec<(u64, u32)> {
            let users = self.users[side].of(node).chunk_by(|a, b| a == b);
            users.map(|same| (0, same[0])).filter(|user| self.is_unpaired(side, user.1)).collect()
        };
        let nodes = [free_users(0, old), free_users(1, self.partners[0][old as usize])];
        if let ([(_, old)], [(_, new)]) = (&nodes[0][..], &nodes[1][..])
            && self.same_colour(*old, *new)
        {
            return self.join(*old, *new);
        }
        let size = nodes[0].len() + nodes[1].len();
        let mut group = Group::new(nodes, 0..ALL_KEYS, self.choice);
        while group.is_sure() {
            if !self.advance(&mut group) {
                return;
            }
        }
        self.agenda.push((Reverse(size), self.groups.len()));
        self.groups.push(Some(Box::new(group)));
    }
}

//! A good guess at which node is which, in about linear time.
//!
//! Pairs spread along links, down to targets and up to users. Sure pairs are made before doubtful
//! ones, and a free choice among twins is followed through before the next is made. Nothing rests
//! on the guess being right: a poor one only makes the report longer, or calls for a search.

mod group;
mod sweep;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use foldhash::HashMap;
use group::{ALL_KEYS, BY_COLOUR, BY_CONTENT, Choice, Group};

use super::colours::{Coloured, among_free};
use super::matching::Pair;
use super::model::NONE;
use crate::graph::lists::View;
use crate::pages::Pages;

/// How far ahead in a queue memory is asked for.
const AHEAD: usize = 4;

#[derive(Clone, Copy)]
enum Among {
    /// The nodes with no users.
    Roots,
    /// A few, chosen by content, so that each comes with all its twins.
    Sample,
    All,
}

/// The share of their users that propose two nodes, and the nodes.
type Proposal = (u32, Reverse<(u32, u32)>);

struct Aligner<'a> {
    pair: &'a Pair<'a>,
    coloured: &'a Coloured,
    links: [View<'a, u32>; 2],
    users: [View<'a, u32>; 2],
    colours: [&'a [u64]; 2],
    contents: [&'a [u64]; 2],
    mates: [&'a mut [u32]; 2],
    /// What may be chosen among the users of a pair.
    choice: Choice,
    /// Old nodes that are paired, whose targets and whose users are still to be looked at.
    to_descend: VecDeque<u32>,
    to_ascend: VecDeque<u32>,
    /// How many paired users propose each pair.
    votes: HashMap<(u32, u32), u32>,
    /// The likely proposals, and the others.
    proposals: [BinaryHeap<Proposal>; 2],
    /// Groups that have more to give: the smallest, and of those the newest, comes first.
    agenda: BinaryHeap<(Reverse<usize>, usize)>,
    groups: Vec<Option<Box<Group>>>,
}

/// For each old node its new one, or `NONE`.
pub(super) fn align(pair: &Pair<'_>, coloured: &Coloured) -> Pages<u32> {
    let [mut old, mut new] = pair.models.each_ref().map(|model| Pages::zeroed(model.len()));
    old.fill(NONE);
    new.fill(NONE);
    sweep::pair_roots(pair, coloured, [&mut old, &mut new]);
    let colours = coloured.sides.each_ref().map(|side| &*side.colour);
    let mut aligner = Aligner::new(pair, coloured, colours, [&mut old, &mut new], Choice::ByColour);
    aligner.sweep();
    aligner.seed(Among::Roots, 0..BY_COLOUR, Choice::Any);
    // A few pairs mostly lead to the rest, and spare a sort of all the nodes.
    aligner.seed(Among::Roots, BY_COLOUR..BY_CONTENT, Choice::None);
    aligner.seed(Among::Sample, BY_COLOUR..BY_CONTENT, Choice::None);
    aligner.seed(Among::All, BY_COLOUR..BY_CONTENT + 1, Choice::None);
    drop(aligner);

    if old.contains(&NONE) && new.contains(&NONE) {
        let recolour = |side: usize, mates: &[u32]| among_free(pair, coloured, side, mates);
        let (a, b) = rayon::join(|| recolour(0, &old), || recolour(1, &new));
        Aligner::new(pair, coloured, [&a, &b], [&mut old, &mut new], Choice::Safe).finish();
    }
    old
}

impl<'a> Aligner<'a> {
    fn new(
        pair: &'a Pair<'a>,
        coloured: &'a Coloured,
        colours: [&'a [u64]; 2],
        mates: [&'a mut [u32]; 2],
        choice: Choice,
    ) -> Self {
        Aligner {
            pair,
            coloured,
            links: pair.models.each_ref().map(|model| model.links.view()),
            users: coloured.sides.each_ref().map(|side| side.users.view()),
            colours,
            contents: coloured.sides.each_ref().map(|side| &*side.content),
            mates,
            choice,
            to_descend: VecDeque::new(),
            to_ascend: VecDeque::new(),
            votes: HashMap::default(),
            proposals: Default::default(),
            agenda: BinaryHeap::new(),
            groups: Vec::new(),
        }
    }

    /// Does what [`settle`](Self::settle) does, and faster where most nodes are still free.
    fn sweep(&mut self) {
        let [olds, news] = &mut self.mates;
        sweep::pair_targets(self.pair, self.coloured, [olds, news]);
        self.resume();
    }

    /// Draws all that follows from the pairs that were made before.
    fn resume(&mut self) {
        // Only a pair next to a free node can lead to another.
        let beside_free = |neighbours: View<'_, u32>| {
            let free = (0..self.mates[0].len() as u32).filter(|&old| self.is_free(0, old));
            let next = free.flat_map(|old| neighbours.of(old)).copied();
            let mut next: Vec<u32> = next.filter(|&old| !self.is_free(0, old)).collect();
            next.sort_unstable();
            next.dedup();
            VecDeque::from(next)
        };
        (self.to_descend, self.to_ascend) =
            rayon::join(|| beside_free(self.users[0]), || beside_free(self.links[0]));
        self.settle();
    }

    /// Goes on from the pairs that there are, to ever less sure ones.
    fn finish(&mut self) {
        self.resume();
        self.seed(Among::Roots, 0..BY_COLOUR, Choice::Any);
        self.seed(Among::All, 0..BY_COLOUR, Choice::Any);
        self.seed(Among::Roots, BY_COLOUR..BY_CONTENT + 2, Choice::Any);
        self.seed(Among::All, BY_COLOUR..BY_CONTENT, Choice::Any);
        while self.elect(1) {
            self.settle();
        }
        self.seed(Among::All, BY_CONTENT..ALL_KEYS, Choice::Any);
    }

    /// Looks for pairs among the nodes that are left.
    fn seed(&mut self, among: Among, keys: Range<usize>, choice: Choice) {
        let free = |mates: &[u32]| mates.iter().filter(|&&mate| mate == NONE).count();
        if free(self.mates[0]) == 0 || !self.mates[1].contains(&NONE) {
            return;
        }
        // More would spread from so many places at once that nothing stayed in cache.
        const SAMPLE: usize = 16;
        let rarity = (self.mates[0].len() / SAMPLE).max(8).next_power_of_two() as u64 - 1;
        let wanted = |side: usize| {
            let (users, contents, mut nodes) = (self.users[side], self.contents[side], Vec::new());
            for (node, _) in (0..).zip(&*self.mates[side]).filter(|(_, mate)| **mate == NONE) {
                let is_wanted = match among {
                    Among::Roots => users.of(node).is_empty(),
                    Among::Sample => contents[node as usize] & rarity == 0,
                    Among::All => true,
                };
                nodes.extend(is_wanted.then_some((0, node)));
            }
            nodes
        };
        let nodes = rayon::join(|| wanted(0), || wanted(1)).into();
        let mut group = Group::new(nodes, keys, choice);
        while self.advance(&mut group) {
            // With no choice to make, this comes only once for each key.
            match choice == Choice::None && free(self.mates[0]) > self.mates[0].len() / 4 {
                true => self.sweep(),
                false => self.settle(),
            }
        }
    }

    /// Draws all that follows from the pairs so far.
    fn settle(&mut self) {
        loop {
            if let Some(old) = self.to_descend.pop_front() {
                self.prepare_descents();
                self.descend(old);
            } else if let Some(old) = self.to_ascend.pop_front() {
                self.to_ascend.get(AHEAD).inspect(|&&old| _ = self.users[0].fetch(old));
                if self.users[0].of(old).iter().any(|&user| self.is_free(0, user)) {
                    self.ascend(old);
                }
            } else if !self.elect(0) {
                let Some(&(_, index)) = self.agenda.peek() else { return self.groups.clear() };
                let mut group = self.groups[index].take();
                match group.as_mut().is_some_and(|group| self.advance(group)) {
                    true => self.groups[index] = group,
                    false => _ = self.agenda.pop(),
                }
            }
        }
    }

    /// Asks for the links that a later descent needs.
    #[inline]
    fn prepare_descents(&self) {
        let Some(&later) = self.to_descend.get(AHEAD) else { return };
        self.links[0].fetch(later);
        self.links[1].fetch(self.mates[0][later as usize]);
    }

    #[inline]
    fn is_free(&self, side: usize, node: u32) -> bool {
        self.mates[side][node as usize] == NONE
    }

    #[inline]
    fn join(&mut self, old: u32, new: u32) {
        self.mates[0][old as usize] = new;
        self.mates[1][new as usize] = old;
        self.links[0].expect(old);
        self.links[1].expect(new);
        self.users[0].expect(old);
        self.to_descend.push_back(old);
        self.to_ascend.push_back(old);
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
    fn descend(&mut self, old: u32) {
        let (olds, news) = (self.links[0].of(old), self.links[1].of(self.mates[0][old as usize]));
        let mut rest = [Vec::new(), Vec::new()];
        for (&old, &new) in olds.iter().zip(news) {
            if self.mates[0][old as usize] == new {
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
        rest[0].retain(|&old| self.is_free(0, old));
        rest[1].retain(|&new| self.is_free(1, new));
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

    #[inline]
    fn propose(&mut self, old: u32, new: u32) {
        if !self.is_free(0, old) || !self.is_free(1, new) {
            return;
        }
        if self.same_colour(old, new) {
            return self.join(old, new);
        }
        let surplus = |content| self.coloured.contents().of(content);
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
        self.proposals[usize::from(!likely)].push((share, Reverse((old, new))));
    }

    /// Accepts the best proposal of a heap that still stands, if there is one.
    fn elect(&mut self, heap: usize) -> bool {
        while let Some((_, Reverse((old, new)))) = self.proposals[heap].pop() {
            if self.is_free(0, old) && self.is_free(1, new) {
                self.join(old, new);
                return true;
            }
        }
        false
    }

    /// Makes a group of the users of a pair.
    fn ascend(&mut self, old: u32) {
        let free_users = |side: usize, node: u32| -> Vec<(u64, u32)> {
            let users = self.users[side].of(node).chunk_by(|a, b| a == b);
            users.map(|same| (0, same[0])).filter(|user| self.is_free(side, user.1)).collect()
        };
        let nodes = [free_users(0, old), free_users(1, self.mates[0][old as usize])];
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

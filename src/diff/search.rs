//! The full search for a matching, for graphs that hashes cannot tell apart.
//!
//! This is partition refinement with backtracking. The nodes of both graphs are kept in *cells*,
//! which are split until the members of each have the same links to every cell. A cell with more
//! nodes of one graph than of the other is a dead end. A cell of one pair is *fixed*. Where cells
//! stay larger, a pair is chosen on trial, and taken back at a dead end. The problem is graph
//! isomorphism, so the search has a budget of steps, linear in the size of the graphs.

use super::colours::Colouring;
use super::graph::{Graph, NONE};
use super::hash::mix;
use super::matching::{self, GraphPair};
use crate::document::lists::Lists;
use crate::platform::large_vec::LargeVec;

/// The steps allowed for any graph, and for each node and link besides.
const BASE_WORK: u64 = 30_000_000;
const WORK_PER_ELEMENT: u64 = 60;

/// How many members of a large cell are tried at random before all are listed.
const SAMPLES: usize = 16;

pub(super) enum SearchResult {
    /// For each old node its new one.
    Matching(LargeVec<u32>),
    /// There is none.
    Nothing,
    GaveUp,
}

/// A stretch of both `members` arrays.
#[derive(Clone, Copy)]
struct Cell {
    start: u32,
    len: u32,
    /// The cell that it was split from.
    parent: u32,
    queued: bool,
}

struct Side {
    /// Each user with the place of its link.
    users: Lists<[u32; 2]>,
    members: Vec<u32>,
    /// By node: its place in `members`, its cell, and a hash of its links to the current cell.
    places: Vec<u32>,
    cells: Vec<u32>,
    marks: Vec<u64>,
}

/// An old node whose partner is being chosen.
struct Trial {
    node: u32,
    /// How many cells, and how many fixed nodes, there were before.
    cells: usize,
    fixed: usize,
    tried: usize,
    untried: Option<Vec<u32>>,
    /// The place in `fixed`, and among that node's neighbours, up to which all are fixed.
    checked: (usize, usize),
}

struct Search<'a> {
    pair: &'a GraphPair<'a>,
    sides: [Side; 2],
    cells: Vec<Cell>,
    queue: Vec<u32>,
    /// The old nodes whose cell is one pair, in the order in which they came to be.
    fixed: Vec<u32>,
    /// Whether the text of a pair must agree, and not only its colour.
    strict: bool,
    work_left: u64,
}

/// Looks for a matching of nodes of the same colour under which all links agree, and all text too
/// if `strict`. `hints` are tried first.
pub(super) fn search(
    pair: &GraphPair<'_>,
    colouring: &Colouring,
    hints: &[u32],
    strict: bool,
) -> SearchResult {
    let [old, new] = &pair.graphs;
    if old.len() != new.len() {
        return SearchResult::Nothing;
    }
    let side = |graph: &Graph<'_>| Side {
        users: graph.links.reversed(|user, place| [user, place as u32]),
        members: (0..graph.len() as u32).collect(),
        places: (0..graph.len() as u32).collect(),
        cells: vec![0; graph.len()],
        marks: vec![0; graph.len()],
    };
    let mut search = Search {
        pair,
        sides: [side(old), side(new)],
        cells: vec![Cell { start: 0, len: old.len() as u32, parent: NONE, queued: true }],
        queue: vec![0],
        fixed: Vec::new(),
        strict,
        work_left: BASE_WORK + WORK_PER_ELEMENT * (old.len() + old.links.items.len()) as u64,
    };
    let mut start = [0, 1].map(|side| {
        let sizes = component_sizes(&pair.graphs[side].links);
        let colours = colouring.sides[side].colour.iter().zip(sizes).zip(0..);
        colours.map(|((&colour, size), node)| (0, mix(colour, size.into()), node)).collect()
    });
    if (old.len() == 1 && !search.fix(0)) || !search.split_all(&mut start) || !search.refine() {
        return SearchResult::Nothing;
    }
    search.run(hints)
}

/// For each node, how many are connected with it.
fn component_sizes(links: &Lists<u32>) -> Vec<u32> {
    let mut components = petgraph::unionfind::UnionFind::<u32>::new(links.len());
    for node in 0..links.len() as u32 {
        links.of(node).iter().for_each(|&target| _ = components.union(node, target));
    }
    let (components, mut sizes) = (components.into_labeling(), vec![0; links.len()]);
    components.iter().for_each(|&component| sizes[component as usize] += 1);
    components.iter().map(|&component| sizes[component as usize]).collect()
}

/// A cell, a hash of links, and a node of that cell which has those links.
type Marked = (u32, u64, u32);

impl Search<'_> {
    fn run(&mut self, hints: &[u32]) -> SearchResult {
        let (mut trials, mut all) = (Vec::<Trial>::new(), 0..self.sides[0].members.len() as u32);
        let mut settled_any = false;
        loop {
            let next = match trials.last_mut() {
                Some(trial) => self.unfixed_neighbour(&mut trial.checked),
                None => all.find(|&node| self.cell_of(node).len > 1),
            };
            let Some(node) = next else {
                // What the trial fixed is a whole connected component. Components that match can
                // be exchanged, so no other choice for it could help the rest.
                if trials.pop().is_some() {
                    settled_any = true;
                    continue;
                }
                let len = self.sides[0].members.len();
                return SearchResult::Matching(matching::from_fn(len, |node| self.partner(node)));
            };
            let (cells, fixed) = (self.cells.len(), self.fixed.len());
            trials.push(Trial { node, cells, fixed, tried: 0, untried: None, checked: (fixed, 0) });
            loop {
                let Some(trial) = trials.last_mut() else {
                    let is_proof = self.pair.is_transitive() || !settled_any;
                    return if is_proof { SearchResult::Nothing } else { SearchResult::GaveUp };
                };
                if self.work_left == 0 {
                    return SearchResult::GaveUp;
                }
                self.undo(trial);
                let Some(partner) = self.candidate(trial, hints[trial.node as usize]) else {
                    trials.pop();
                    continue;
                };
                let cell = self.sides[0].cells[trial.node as usize];
                if self.split(&[(cell, 0, trial.node)], &[(cell, 0, partner)]) && self.refine() {
                    break;
                }
            }
        }
    }

    fn spend(&mut self, steps: usize) {
        self.work_left = self.work_left.saturating_sub(steps as u64);
    }

    fn cell_of(&self, old: u32) -> Cell {
        self.cells[self.sides[0].cells[old as usize] as usize]
    }

    fn partner(&self, old: u32) -> u32 {
        self.sides[1].members[self.cell_of(old).start as usize]
    }

    /// An old node that is not fixed, but is linked with a fixed one. It goes on from `checked`.
    fn unfixed_neighbour(&mut self, checked: &mut (usize, usize)) -> Option<u32> {
        loop {
            self.spend(1);
            let &node = self.fixed.get(checked.0)?;
            let (targets, users) =
                (self.pair.graphs[0].links.of(node), self.sides[0].users.of(node));
            let user = || users.get(checked.1 - targets.len()).map(|&[user, _]| user);
            match targets.get(checked.1).copied().or_else(user) {
                Some(next) if self.cell_of(next).len > 1 => return Some(next),
                Some(_) => checked.1 += 1,
                None => *checked = (checked.0 + 1, 0),
            }
        }
    }

    /// The next new node to try for a trial: the hint, then random members, then all the rest.
    fn candidate(&mut self, trial: &mut Trial, hint: u32) -> Option<u32> {
        let Cell { start, len, .. } = self.cell_of(trial.node);
        let [old, new] = &self.sides;
        let members = &new.members[start as usize..][..len as usize];
        trial.tried += 1;
        if trial.tried == 1 && new.cells.get(hint as usize) == Some(&old.cells[trial.node as usize])
        {
            return Some(hint);
        }
        if trial.tried <= SAMPLES && members.len() > SAMPLES {
            let random = mix(trial.node.into(), trial.tried as u64);
            return Some(members[random as usize % members.len()]);
        }
        if trial.untried.is_none() {
            trial.untried = Some(members.iter().copied().filter(|&new| new != hint).collect());
            self.spend(len as usize);
        }
        trial.untried.as_mut()?.pop()
    }

    /// Joins the cells that were split since a trial began.
    fn undo(&mut self, trial: &mut Trial) {
        for cell in self.queue.drain(..) {
            self.cells[cell as usize].queued = false;
        }
        while self.cells.len() > trial.cells
            && let Some(Cell { start, len, parent, .. }) = self.cells.pop()
        {
            self.cells[parent as usize].len += len;
            for Side { members, cells, .. } in &mut self.sides {
                let moved = &members[start as usize..][..len as usize];
                moved.iter().for_each(|&node| cells[node as usize] = parent);
            }
        }
        self.fixed.truncate(trial.fixed);
        trial.checked = (trial.fixed, 0);
    }

    /// Splits cells by their links to those in the queue, until it is empty. False at a dead end.
    fn refine(&mut self) -> bool {
        let mut marked: [Vec<Marked>; 2] = Default::default();
        while let Some(index) = self.queue.pop() {
            self.cells[index as usize].queued = false;
            let Cell { start, len, .. } = self.cells[index as usize];
            let mut steps = 0;
            for ((side, graph), marked) in
                self.sides.iter_mut().zip(&self.pair.graphs).zip(&mut marked)
            {
                marked.clear();
                for &node in &side.members[start as usize..][..len as usize] {
                    let targets = graph.links.of(node).iter().zip(0..);
                    let targets = targets.map(|(&target, place)| (target, mix(1, place)));
                    let users = side.users.of(node).iter();
                    let users = users.map(|&[user, place]| (user, mix(2, place.into())));
                    for (next, link) in targets.chain(users) {
                        let mark = &mut side.marks[next as usize];
                        if *mark == 0 {
                            marked.push((side.cells[next as usize], 0, next));
                        }
                        // The top bit keeps a mark from zero, and takes no part in the sum.
                        *mark = mark.wrapping_add(link) | 1 << 63;
                        steps += 1;
                    }
                }
                for (_, mark, node) in marked {
                    *mark = std::mem::take(&mut side.marks[*node as usize]);
                }
            }
            self.spend(steps + 2 * len as usize);
            if !self.split_all(&mut marked) {
                return false;
            }
        }
        true
    }

    fn split_all(&mut self, [olds, news]: &mut [Vec<Marked>; 2]) -> bool {
        olds.sort_unstable();
        news.sort_unstable();
        if !olds.iter().map(|old| (old.0, old.1)).eq(news.iter().map(|new| (new.0, new.1))) {
            return false;
        }
        let cells = olds.chunk_by(|a, b| a.0 == b.0).zip(news.chunk_by(|a, b| a.0 == b.0));
        cells.into_iter().all(|(olds, news)| self.split(olds, news))
    }

    /// Moves the marked members of one cell into new cells, one for each mark.
    fn split(&mut self, olds: &[Marked], news: &[Marked]) -> bool {
        let (parent, first_new) = (olds[0].0, self.cells.len());
        let mut done = 0;
        for run in olds.chunk_by(|a, b| a.1 == b.1) {
            let (index, len) = (self.cells.len() as u32, run.len() as u32);
            let rest = &mut self.cells[parent as usize];
            if rest.len == len {
                break;
            }
            rest.len -= len;
            let start = rest.start + rest.len;
            self.cells.push(Cell { start, len, parent, queued: false });
            for (side, marked) in self.sides.iter_mut().zip([run, &news[done..][..run.len()]]) {
                for (&(.., node), place) in marked.iter().zip(start..) {
                    let (from, other) = (side.places[node as usize], side.members[place as usize]);
                    side.members.swap(from as usize, place as usize);
                    side.places[other as usize] = from;
                    side.places[node as usize] = place;
                    side.cells[node as usize] = index;
                }
            }
            done += run.len();
        }
        if done == 0 {
            return true;
        }

        // The links to the largest piece follow from those to the whole and to the others.
        let mut pieces = (first_new as u32..self.cells.len() as u32).chain([parent]);
        let largest = pieces.clone().max_by_key(|&piece| self.cells[piece as usize].len);
        let spared = largest.filter(|_| !self.cells[parent as usize].queued);
        pieces.all(|piece| {
            let cell = &mut self.cells[piece as usize];
            if Some(piece) != spared && !std::mem::replace(&mut cell.queued, true) {
                self.queue.push(piece);
            }
            cell.len > 1 || self.fix(piece)
        })
    }

    /// Records that a cell is one pair. False if their texts must agree and do not.
    fn fix(&mut self, cell: u32) -> bool {
        let start = self.cells[cell as usize].start as usize;
        let [old, new] = self.sides.each_ref().map(|side| side.members[start]);
        self.fixed.push(old);
        self.spend(4);
        !self.strict || self.pair.is_transitive() || self.pair.texts_agree(old, new)
    }
}

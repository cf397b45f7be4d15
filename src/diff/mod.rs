//! Comparing the data of two documents, whatever their ids, order and spelling.
//!
//! Each document becomes a [`graph`] whose nodes are records without their ids, and whose links
//! are the references. Two documents are the same if their nodes can be paired one to one so that
//! all texts and links agree. [`decide`] looks for such a matching, the cheapest way first:
//!
//! 1. It pairs nodes by id, and then by position in the file ([`matching`]).
//! 2. It hashes each node with its surroundings ([`colours`]), and spreads pairs along links from
//!    the surest ones ([`align`]).
//! 3. If the hashes agree and yet that matching fails, it runs a bounded full [`search`].
//! 4. If the best matching parts two instances that share a unique string, it starts again from
//!    such pairs ([`pins`]).
//!
//! Hashes only propose. The verdict is "same" only for a matching that has been checked text by
//! text and link by link, and "different" only where no such matching can exist.

mod align;
mod colours;
mod graph;
mod hash;
mod matching;
mod objects;
mod order;
mod parallel;
mod pins;
mod report;
mod search;
mod skeleton;
mod tolerance;

use crate::platform::interner::{Interner, TextHasher};
use colours::Colouring;
use graph::{Graph, NONE};
use hash::total;
use matching::{GraphPair, Matching};
pub use objects::{ObjectDiff, ObjectDifference};
pub use report::{Change, Diff, Difference, Item, Verdict};
use search::{SearchResult, search};
use tolerance::Tolerance;

use crate::document::Document;
use crate::graph::rewrite::size;
use crate::platform::threads;

/// Compares two documents with the default [`DiffOptions`].
///
/// Layout, comments, spelling, the order of instances and their numbers do not count. Values,
/// links, the order within a list, named sections, anchors, references and scopes do.
///
/// ```
/// use part21::{Document, graph};
///
/// let old: Document = "#1=LINE(#2,#3); #2=POINT(0.); #3=POINT(1.);".parse()?;
/// let new: Document = "#7=POINT(1.5); #8=POINT(0.00); #9=LINE(#8,#7);".parse()?;
/// let diff = graph::diff(&old, &new);
/// let lines: Vec<String> = diff.differences().map(|found| found.to_string()).collect();
/// assert_eq!(lines, ["- #3=POINT(1.);\n+ #7=POINT(1.5);\n    parameter 1: 1. -> 1.5"]);
/// # Ok::<(), part21::Error>(())
/// ```
pub fn diff<'a>(old: &'a Document, new: &'a Document) -> Diff<'a> {
    DiffOptions::new().compare(old, new)
}

/// How to compare.
///
/// ```
/// use part21::{Document, graph::DiffOptions};
///
/// let old: Document = "#1=POINT(0.1);".parse()?;
/// let new: Document = "#5=POINT(0.1000000002);".parse()?;
/// assert!(DiffOptions::new().tolerance(1e-9).compare(&old, &new).is_same());
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DiffOptions {
    tolerance: Option<f64>,
    header: bool,
}

impl DiffOptions {
    /// The defaults: every digit of a real counts, and the header does not.
    pub fn new() -> Self {
        DiffOptions::default()
    }

    /// Lets reals differ by this much. They are then compared as `f64`, so even at 0 the sign of
    /// zero and digits past the 17th no longer count. Less than 0, or NaN, is taken as 0.
    #[must_use]
    pub fn tolerance(self, most: f64) -> Self {
        DiffOptions { tolerance: Some(most.max(0.0)), ..self }
    }

    /// Whether the header and the signatures count too.
    #[must_use]
    pub fn header(self, header: bool) -> Self {
        DiffOptions { header, ..self }
    }

    /// Compares two documents, on rayon's threads.
    pub fn compare<'a>(&self, old: &'a Document, new: &'a Document) -> Diff<'a> {
        threads::ensure_started();
        let bytes = size(old) + size(new);
        let (mut interner, hasher) =
            (Interner::with_room(old.len() + new.len(), bytes), TextHasher::default());
        let graphs = [old, new].map(|found| Graph::new(found, self.header, &mut interner, &hasher));
        let tolerance = self.tolerance.map(|most| Tolerance::new(most, &interner));
        let mut pair = GraphPair { graphs, interner, tolerance };
        let (verdict, matching) = decide(&mut pair);
        Diff::new(pair, verdict, matching)
    }
}

/// The verdict, and the best matching that was found on the way to it.
fn decide(pair: &mut GraphPair<'_>) -> (Verdict, Matching) {
    let labels_differ = total(pair.labels(0)) != total(pair.labels(1));
    // The matchings by id and by position, each with its cost. They hold indexes, not nodes.
    let mut obvious = Vec::new();
    for old_to_new in
        [GraphPair::by_id, GraphPair::by_position].into_iter().filter_map(|make| make(pair))
    {
        let matching = Matching::checked(pair, old_to_new);
        match matching.cost() {
            0 => return (Verdict::Same, matching),
            1 if labels_differ => return (Verdict::Different, matching),
            cost => obvious.push((matching.old_to_new, cost)),
        }
    }

    let colouring = Colouring::new(pair);
    let pair = &*pair;
    let mut best = Matching::checked(pair, align::align(pair, &colouring, &[]));
    let mut differ = labels_differ || !colouring.agree();
    let has_wrong_link = |&old: &u32| {
        let new = best.old_to_new[old as usize];
        new == NONE || !pair.links_agree(old, new, &best.old_to_new)
    };
    // Where only values have changed, the search can still shorten the report.
    let is_worthwhile = match differ {
        true => colouring.agree() && best.differing.iter().any(has_wrong_link),
        false => best.cost() > 0,
    };
    let better = |found, best| std::cmp::min_by_key(found, best, Matching::cost);
    if is_worthwhile && !differ && has_unmatchable_node(pair, &colouring, &best) {
        differ = true;
    } else if is_worthwhile {
        match search(pair, &colouring, &best.old_to_new, !differ) {
            SearchResult::Matching(old_to_new) => {
                best = better(Matching::checked(pair, old_to_new), best)
            }
            SearchResult::Nothing => differ = true,
            SearchResult::GaveUp => {}
        }
    }
    // Of matchings that cost the same, the one by id makes the most natural report.
    for (old_to_new, cost) in obvious.into_iter().rev() {
        if best.cost() > 0 && cost <= best.cost() {
            let [old, new] = &pair.graphs;
            let partner = |node: u32| new.node(old_to_new[old.index(node) as usize]);
            best = better(Matching::checked(pair, matching::from_fn(old.len(), partner)), best);
        }
    }
    // A longer report is better than one that takes one wall for another.
    if let Some(pins) = pins::broken_by(pair, &best) {
        best = Matching::checked(pair, align::align(pair, &colouring, &pins));
    }
    match best.cost() {
        0 => (Verdict::Same, best),
        _ if differ => (Verdict::Different, best),
        _ => (Verdict::Undecided, best),
    }
}

/// Whether one of the first few differing nodes is out of tolerance with every node of its colour
/// in the other graph. That proves a difference with no search.
fn has_unmatchable_node(pair: &GraphPair<'_>, colouring: &Colouring, matching: &Matching) -> bool {
    const FEW: usize = 8;
    let [olds, news] = colouring.sides.each_ref().map(|side| &*side.colour);
    fn of_colour(colours: &[u64], wanted: u64) -> impl Iterator<Item = u32> {
        (0..colours.len() as u32).filter(move |&node| colours[node as usize] == wanted)
    }
    let mut pairs =
        matching.differing.iter().take(FEW).map(|&old| (old, matching.old_to_new[old as usize]));
    !pair.is_transitive()
        && pairs.any(|(old, new)| {
            let colour = olds[old as usize];
            !of_colour(news, colour).any(|new| pair.texts_agree(old, new))
                || (new != NONE
                    && !of_colour(olds, news[new as usize]).any(|old| pair.texts_agree(old, new)))
        })
}

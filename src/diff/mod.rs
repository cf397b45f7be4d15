//! Comparing the data of two documents.
//!
//! Hashes only propose a matching of nodes. "Same" is said of a matching that has been checked
//! text by text and link by link, and "different" only where no such matching can exist.

mod align;
mod colours;
mod matching;
mod model;
mod order;
mod reals;
mod report;
mod search;
mod skeleton;
mod texts;

use colours::{Coloured, total};
use matching::{Matching, Pair};
use model::{Model, NONE};
use reals::Tolerance;
pub use report::{Change, Diff, Difference, Item, Verdict};
use search::{Found, search};
use texts::{Tagger, Texts};

use crate::Document;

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
        let bytes = crate::graph::rewrite::size(old) + crate::graph::rewrite::size(new);
        let (mut texts, tagger) =
            (Texts::with_room(old.len() + new.len(), bytes), Tagger::default());
        let models = [old, new].map(|found| Model::new(found, self.header, &mut texts, &tagger));
        let tolerance = self.tolerance.map(|most| Tolerance::new(most, &texts));
        let mut pair = Pair { models, texts, tolerance };
        let (verdict, matching) = decide(&mut pair);
        Diff::new(pair, verdict, matching)
    }
}

fn decide(pair: &mut Pair<'_>) -> (Verdict, Matching) {
    let labels_differ = total(pair.labels(0)) != total(pair.labels(1));
    // The matchings that the files themselves suggest, by index, each with its cost.
    let mut plain = Vec::new();
    for mates in [Pair::by_name, Pair::by_place].into_iter().filter_map(|make| make(pair)) {
        let matching = Matching::checked(pair, mates);
        match matching.cost() {
            0 => return (Verdict::Same, matching),
            1 if labels_differ => return (Verdict::Different, matching),
            cost => plain.push((matching.mates, cost)),
        }
    }

    let coloured = Coloured::new(pair);
    let pair = &*pair;
    let mut best = Matching::checked(pair, align::align(pair, &coloured));
    let mut differ = labels_differ || !coloured.agree();
    let has_stray_link = |&old: &u32| {
        let new = best.mates[old as usize];
        new == NONE || !pair.links_agree(old, new, &best.mates)
    };
    // Where only values have changed, the search can still shorten the report.
    let is_worthwhile = match differ {
        true => coloured.agree() && best.faulty.iter().any(has_stray_link),
        false => best.cost() > 0,
    };
    let better = |found, best| std::cmp::min_by_key(found, best, Matching::cost);
    if is_worthwhile && !differ && has_orphan(pair, &coloured, &best) {
        differ = true;
    } else if is_worthwhile {
        match search(pair, &coloured, &best.mates, !differ) {
            Found::Matching(mates) => best = better(Matching::checked(pair, mates), best),
            Found::Nothing => differ = true,
            Found::GaveUp => {}
        }
    }
    // At a tie, equal ids win.
    for (mates, cost) in plain.into_iter().rev() {
        if best.cost() > 0 && cost <= best.cost() {
            let [old, new] = &pair.models;
            let mate = |node: u32| new.node(mates[old.index(node) as usize]);
            best = better(Matching::checked(pair, matching::mates(old.len(), mate)), best);
        }
    }
    match best.cost() {
        0 => (Verdict::Same, best),
        _ if differ => (Verdict::Different, best),
        _ => (Verdict::Undecided, best),
    }
}

/// Whether one of the first few faulty nodes is out of tolerance with every node of its colour.
fn has_orphan(pair: &Pair<'_>, coloured: &Coloured, matching: &Matching) -> bool {
    const FEW: usize = 8;
    let [olds, news] = coloured.sides.each_ref().map(|side| &*side.colour);
    fn of_colour(colours: &[u64], wanted: u64) -> impl Iterator<Item = u32> {
        (0..colours.len() as u32).filter(move |&node| colours[node as usize] == wanted)
    }
    let mut pairs =
        matching.faulty.iter().take(FEW).map(|&old| (old, matching.mates[old as usize]));
    !pair.is_sharp()
        && pairs.any(|(old, new)| {
            let colour = olds[old as usize];
            !of_colour(news, colour).any(|new| pair.alike(old, new))
                || (new != NONE
                    && !of_colour(olds, news[new as usize]).any(|old| pair.alike(old, new)))
        })
}

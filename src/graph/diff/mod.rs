//! Comparing the data of two documents.
//!
//! Hashes only propose a matching of nodes. "Same" is said of a matching that has been checked
//! text by text and link by link, and "different" only where no such matching can exist.

mod align;
mod colours;
mod model;
mod reals;
mod report;
mod search;

use foldhash::HashMap;
use rayon::prelude::*;

use colours::{Coloured, total};
use model::{Model, NONE, Pair};
use reals::Tolerance;
pub use report::{Change, Diff, Difference, Item, Verdict};
use search::{Found, search};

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
        let tolerance = self.tolerance.map(|most| Tolerance::new(most, [old, new]));
        let models = [old, new].map(|found| Model::new(found, self.header, tolerance.as_ref()));
        let pair = Pair { models, tolerance };
        let (verdict, matching) = decide(&pair);
        Diff::new(pair, verdict, matching)
    }
}

/// A one-to-one matching of some old nodes with new ones.
struct Matching {
    /// For each old node its new one, or `NONE`.
    mates: Vec<u32>,
    /// The old nodes that have no mate or differ from it, and the new ones that have none.
    faulty: Vec<u32>,
    added: Vec<u32>,
}

impl Matching {
    /// Checks every pair. This alone is the ground for calling two documents the same.
    fn checked(pair: &Pair<'_>, mates: Vec<u32>) -> Matching {
        let mut taken = vec![false; pair.models[1].len()];
        for &mate in mates.iter().filter(|&&mate| mate != NONE) {
            assert!(!std::mem::replace(&mut taken[mate as usize], true), "a node has two mates");
        }
        let is_faulty = |&old: &u32| {
            let new = mates[old as usize];
            new == NONE || !pair.links_agree(old, new, &mates) || !pair.alike(old, new)
        };
        let olds = (0..mates.len() as u32).into_par_iter().with_min_len(1024);
        let faulty = olds.filter(is_faulty).collect();
        let added = (0..taken.len() as u32).filter(|&new| !taken[new as usize]).collect();
        Matching { mates, faulty, added }
    }

    fn cost(&self) -> usize {
        self.faulty.len() + self.added.len()
    }
}

/// Whether at most `most` old nodes differ from their mates, as far as hashes tell.
fn is_promising(pair: &Pair<'_>, mates: &[u32], most: usize) -> bool {
    let [a, b] = &pair.models;
    let mut faulty = mates.iter().zip(0..).filter(|&(&new, old)| {
        new == NONE
            || a.labels[old as usize] != b.labels[new as usize]
            || !pair.links_agree(old, new, mates)
    });
    faulty.nth(most).is_none()
}

/// The matching of equal ids, which is the right one after an edit.
fn by_name(pair: &Pair<'_>) -> Vec<u32> {
    let [a, b] = &pair.models;
    let mut unnamed: HashMap<&str, Vec<u32>> = HashMap::default();
    for (index, extra) in b.extras.iter().enumerate().rev() {
        unnamed.entry(&extra.text).or_default().push((b.document.len() + index) as u32);
    }
    let mate = |old: u32| match a.name(old) {
        Some((mark, number)) => b.node_of(mark, number),
        None => unnamed.get_mut(&*a.extra(old)?.text)?.pop(),
    };
    (0..a.len() as u32).map(mate).map(|new| new.unwrap_or(NONE)).collect()
}

/// The matching by place in the file, which is the right one after renumbering.
fn by_place(pair: &Pair<'_>) -> Vec<u32> {
    let [old, new] = pair.models.each_ref().map(|model| model.len() as u32);
    (0..old).map(|node| if node < new { node } else { NONE }).collect()
}

fn decide(pair: &Pair<'_>) -> (Verdict, Matching) {
    let [old, new] = &pair.models;
    let labels_differ = total(&old.labels) != total(&new.labels);
    let mut plain = vec![by_name(pair), by_place(pair)];
    for mates in plain.iter().filter(|mates| is_promising(pair, mates, labels_differ.into())) {
        let matching = Matching::checked(pair, mates.clone());
        match matching.cost() {
            0 => return (Verdict::Same, matching),
            1 if labels_differ => return (Verdict::Different, matching),
            _ => {}
        }
    }

    let coloured = Coloured::new(pair);
    let mut best = Matching::checked(pair, align::align(pair, &coloured).to_vec());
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
    if is_worthwhile && !differ && has_orphan(pair, &coloured, &best) {
        differ = true;
    } else if is_worthwhile {
        match search(pair, &coloured, &best.mates, !differ) {
            Found::Matching(mates) => plain.push(mates),
            Found::Nothing => differ = true,
            Found::GaveUp => {}
        }
    }
    // At a tie, equal ids win.
    for mates in plain.into_iter().rev() {
        if best.cost() > 0 && is_promising(pair, &mates, best.cost()) {
            best = std::cmp::min_by_key(Matching::checked(pair, mates), best, Matching::cost);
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

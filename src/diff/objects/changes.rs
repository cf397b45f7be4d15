//! The changes in one object, each with the path that leads to it.
//!
//! A pair of instances is compared once, however many objects share it. What is remembered of it is
//! the [steps](super::steps) that lead to a change.

use foldhash::{HashMap, HashSet};

use super::content::Side;
use super::steps::{Rows, SHOWN, Step, StepFinder, Target};
use crate::diff::report::Change;
use crate::diff::tolerance::Tolerance;
use crate::document::Instance;
use crate::graph::rewrite::size;

/// How many steps a path is followed, and how many at each end of it are named.
const DEEPEST: usize = 64;
const ENDS: usize = 4;

/// How many times the size of the files may be read. Where one instance is set against many, there
/// could be as many pairs as the square of their number.
const READINGS: usize = 16;

pub(super) struct Comparer<'s, 'f, 'a> {
    finder: StepFinder<'s, 'f, 'a>,
    /// A pair that is the same has no steps. Nor has one that is still being compared, in a cycle.
    known: HashMap<Rows, Vec<Step>>,
    bytes_left: usize,
}

/// A pair that is being compared.
struct Frame {
    rows: Rows,
    /// The steps that are still to be tried, the next one last, and those that lead to a change.
    open: Vec<Step>,
    kept: Vec<Step>,
    /// How many of those are within attributes.
    attributes: usize,
}

impl<'s, 'f, 'a> Comparer<'s, 'f, 'a> {
    pub(super) fn new(sides: &'s [Side<'f, 'a>; 2], tolerance: Option<&'s Tolerance>) -> Self {
        let bytes: usize = sides.iter().map(|side| size(side.facts.document)).sum();
        let finder = StepFinder { sides, tolerance };
        Comparer { finder, known: HashMap::default(), bytes_left: READINGS * bytes + (1 << 20) }
    }

    /// The changes between two objects, and whether there are more.
    pub(super) fn changes(&mut self, old: Instance<'a>, new: Instance<'a>) -> (Vec<Change>, bool) {
        let [a, b] = self.finder.sides;
        if a.content(old) == b.content(new) {
            return (Vec::new(), false);
        }
        let top = self.compare([old.row, new.row]);
        let mut lister = Lister {
            known: &self.known,
            seen: HashSet::default(),
            path: Vec::new(),
            changes: Vec::new(),
            room: 0,
            has_more: false,
        };
        lister.list(&top, true);
        (lister.changes, lister.has_more)
    }

    fn frame(&mut self, rows: Rows, is_top: bool) -> Frame {
        let instances = [0, 1].map(|side| {
            self.finder.sides[side].facts.document.at(rows[side]).expect("the row was referred to")
        });
        let bytes = instances.iter().map(|it| it.record().len()).sum();
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        let mut open = match self.bytes_left > 0 || is_top {
            true => self.finder.steps(instances),
            false => {
                let ids = Target::Change(instances.map(|it| it.id().to_string()));
                vec![Step { place: "...".to_owned(), is_fact: false, to: ids }]
            }
        };
        open.reverse();
        self.known.insert(rows, Vec::new());
        Frame { rows, open, kept: Vec::new(), attributes: 0 }
    }

    /// The steps from two objects that lead to a change.
    fn compare(&mut self, top: Rows) -> Vec<Step> {
        let (mut frame, mut above) = (self.frame(top, true), Vec::new());
        loop {
            let Some(step) = frame.open.pop() else {
                let Some(next) = above.pop() else { return frame.kept };
                let done = std::mem::replace(&mut frame, next);
                self.known.insert(done.rows, done.kept);
                continue;
            };
            // One more than is shown tells that there are more.
            if !step.is_fact && frame.attributes > SHOWN && !above.is_empty() {
                continue;
            }
            if let Target::Pair(rows) = step.to {
                match self.known.get(&rows) {
                    None => {
                        frame.open.push(step);
                        let below = self.frame(rows, false);
                        above.push(std::mem::replace(&mut frame, below));
                        continue;
                    }
                    Some(steps) if steps.is_empty() => continue,
                    Some(_) => {}
                }
            }
            frame.attributes += usize::from(!step.is_fact);
            frame.kept.push(step);
        }
    }
}

/// Follows the steps from one object.
struct Lister<'k> {
    known: &'k HashMap<Rows, Vec<Step>>,
    /// A point that many faces share is listed once.
    seen: HashSet<Rows>,
    path: Vec<&'k str>,
    changes: Vec<Change>,
    /// How many more changes are shown under the present attribute.
    room: usize,
    has_more: bool,
}

impl<'k> Lister<'k> {
    /// Each attribute of the object gets its own room. So does each fact that is reached by facts
    /// alone, as a property is. This recurses, at most `DEEPEST` times.
    fn list(&mut self, steps: &'k [Step], by_facts: bool) {
        let mut last = None;
        for step in steps {
            let attribute = step.place.split('[').next();
            let by_facts = by_facts && step.is_fact;
            if by_facts || (self.path.is_empty() && last != attribute) {
                self.room = SHOWN;
            }
            last = attribute;
            if matches!(step.to, Target::Pair(rows) if self.seen.contains(&rows)) {
                continue;
            }
            if self.room == 0 {
                self.has_more = true;
                continue;
            }
            self.path.push(&step.place);
            match &step.to {
                Target::Change([before, after]) => self.add(before, after),
                Target::Pair(_) if self.path.len() == DEEPEST => self.add("...", "..."),
                Target::Pair(rows) => {
                    self.seen.insert(*rows);
                    self.list(&self.known[rows], by_facts);
                }
            }
            self.path.pop();
        }
    }

    fn add(&mut self, before: &str, after: &str) {
        let place = match self.path.len() {
            len if len <= 2 * ENDS => self.path.join("."),
            len => [self.path[..ENDS].join("."), self.path[len - ENDS..].join(".")].join("..."),
        };
        self.changes.push(Change::new(place, before.to_owned(), after.to_owned()));
        self.room -= 1;
    }
}

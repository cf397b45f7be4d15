//! Making a file smaller, by letting one of several equal values stand in for the others.
//!
//! Two values are equal if their canonical text is, once each reference is replaced by its stand-in.
//! So values are compared in rounds: first those that refer to no value, then those that refer only
//! to these, and so on. A value on a cycle never gets its turn, and stays.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::compose::{Input, Kept};
use super::names::{each_name, names};
use super::numbering::Numbering;
use super::rewrite;
use crate::diagnostic::Result;
use crate::document::lists::in_pieces;
use crate::document::{Document, Instance, Referrers};
use crate::domain::sharing::{Sharing, ValueKind};
use crate::domain::{sharing_by_type, types_with_belongings};
use crate::id::Id;
use crate::platform::interner::{Interner, TextHasher};
use crate::write::respell;

/// The most instances that are moved to the front, to get short ids.
const MOST_MOVED: usize = 9999;

/// The same model in fewer bytes.
///
/// Equal points, directions, placements, curves, surfaces, units and styles become one, and so do
/// equal IFC profiles and properties. An instance stays apart if something singles it out, as a
/// style, a layer, a representation or an anchor does. Instances are numbered from 1, with the geometry
/// that is used most in front and the rest in their order. They get the canonical spelling, which
/// has no spaces or comments. No number is rounded.
///
/// ```
/// let document: part21::Document = "
///     #10 = CARTESIAN_POINT('', (1.50, 0.));  #11 = VERTEX_POINT('', #10);
///     #20 = CARTESIAN_POINT('', (1.5, 0.));   #21 = VERTEX_POINT('', #20);".parse()?;
/// assert_eq!(
///     part21::graph::minify(&document)?.to_canonical(),
///     "#1=CARTESIAN_POINT('',(1.5,0.));\n#2=VERTEX_POINT('',#1);\n#3=VERTEX_POINT('',#1);\n"
/// );
/// # Ok::<(), part21::Error>(())
/// ```
pub fn minify(document: &Document) -> Result<Document> {
    let referrers = Referrers::new(document);
    let mut merger = ValueMerger {
        document,
        sharing: sharing_by_type(document),
        stand_ins: (0..document.rows.len() as u32).collect(),
    };
    merger.merge_equal_values(&referrers);
    merger.keep_members_apart();

    let most_used = merger.most_used(&referrers);
    let runs: Vec<_> = document.sections().map(|it| with_first(it.rows(), &most_used)).collect();
    let rows = runs.iter().flatten().cloned().flatten().filter(|&row| merger.stays(row));
    let input = Input {
        numbering: Some(Numbering::with_stand_ins(document, rows, &merger.stand_ins)),
        kept: Some(Kept::without(document, |row| !merger.stays(row))),
        respell: true,
        ..Input::whole(document)
    };
    let mut made = input.into_document_of(runs, &[])?;
    let warning = rewrite::signature_dropped(document);
    if warning.is_some() {
        made.source.origin.note_loss();
    }
    Ok(rewrite::with_warnings(made, warning))
}

/// The `rows` as runs, with those that are among `first` moved to the front.
fn with_first(rows: Range<usize>, first: &[usize]) -> Vec<Range<usize>> {
    let mut moved: Vec<usize> = first.iter().copied().filter(|row| rows.contains(row)).collect();
    let mut runs: Vec<_> = moved.iter().map(|&row| row..row + 1).collect();
    moved.sort_unstable();
    let starts = [rows.start].into_iter().chain(moved.iter().map(|row| row + 1));
    runs.extend(starts.zip(moved.iter().copied().chain([rows.end])).map(|(start, end)| start..end));
    runs
}

struct ValueMerger<'a> {
    document: &'a Document,
    /// By type number.
    sharing: Vec<Sharing>,
    /// For each row, the row that takes its place, which may be itself.
    stand_ins: Vec<u32>,
}

/// What tells some values from all that are not equal to them.
#[derive(Default)]
struct Keys {
    rows: Vec<u32>,
    text: Vec<u8>,
    ends: Vec<usize>,
    hashes: Vec<u32>,
}

impl ValueMerger<'_> {
    fn sharing(&self, row: usize) -> Sharing {
        // The type of a row that is gone is no index.
        self.sharing.get(self.document.type_number(row)).copied().unwrap_or_default()
    }

    fn stays(&self, row: usize) -> bool {
        self.stand_ins[row] as usize == row
    }

    /// For each row, whether it is a value that nothing singles out.
    fn free_values(&self, referrers: &Referrers) -> Vec<bool> {
        let document = self.document;
        let is_free = |row: usize| {
            self.sharing(row).is.is_some_and(|kind| {
                referrers.of_row(row).all(|user| self.sharing(user).uses.contains(&kind))
            })
        };
        let mut free: Vec<bool> = (0..document.rows.len()).map(is_free).collect();
        let anchored = document.anchors().iter().flat_map(|anchor| names(&anchor.text));
        anchored
            .filter_map(|name| document.row_of(Id(name.number)))
            .for_each(|row| free[row] = false);
        for scope in document.scopes() {
            free[scope.inner.rows.start..=scope.inner.rows.end].fill(false);
        }
        free
    }

    fn merge_equal_values(&mut self, referrers: &Referrers) {
        let free = self.free_values(referrers);
        let free_rows = || (0..free.len()).filter(|&row| free[row]);
        let free_users = |row: usize| referrers.of_row(row).filter(|&user| free[user]);
        // For each value, how many of the values that it refers to have not had their turn.
        let mut waits_for = vec![0u32; free.len()];
        free_rows().flat_map(free_users).for_each(|user| waits_for[user] += 1);
        let mut round: Vec<usize> = free_rows().filter(|&row| waits_for[row] == 0).collect();
        while !round.is_empty() {
            self.merge_round(&round);
            let users = round.into_iter().flat_map(free_users);
            round = users
                .filter(|&user| {
                    waits_for[user] -= 1;
                    waits_for[user] == 0
                })
                .collect();
            round.sort_unstable();
        }
    }

    /// Lets the first of each group of equal `rows` stand in for the others.
    fn merge_round(&mut self, rows: &[usize]) {
        let (mut interner, hasher) =
            (Interner::with_room(rows.len(), 64 * rows.len()), TextHasher::default());
        let (mut firsts, mut merged) = (Vec::new(), Vec::new());
        in_pieces(
            rows.len(),
            |span, keys: &mut Keys| self.make_keys(&rows[span], &hasher, keys),
            |keys| {
                let starts = [0].into_iter().chain(keys.ends.iter().copied());
                let texts = starts.zip(&keys.ends).map(|(start, &end)| &keys.text[start..end]);
                interner.intern(texts, &mut keys.hashes);
                for (&row, &number) in keys.rows.iter().zip(&keys.hashes) {
                    match firsts.get(number as usize) {
                        Some(&first) => merged.push((row, first)),
                        None => firsts.push(row),
                    }
                }
            },
        );
        merged.into_iter().for_each(|(row, first)| self.stand_ins[row as usize] = first);
    }

    fn make_keys(&self, rows: &[usize], hasher: &TextHasher, keys: &mut Keys) {
        let document = self.document;
        let (mut line, mut targets) = (Vec::new(), Vec::new());
        keys.rows.clear();
        keys.text.clear();
        keys.ends.clear();
        keys.hashes.clear();
        for value in rows.iter().filter_map(|&row| document.at(row)) {
            if !self.clashes(value, &mut targets).is_empty() {
                continue;
            }
            line.clear();
            respell::line(document, value.row, &mut line);
            let (start, mut copied) = (keys.text.len(), 0);
            // Its own id gives way to its section, since each section may have another schema.
            let section = document.outline.sections.partition_point(|it| it.first_row <= value.row);
            let len = each_name(&line, |digits, number| {
                keys.text.extend_from_slice(&line[copied..digits.start]);
                let is_own = std::mem::replace(&mut copied, digits.end) == 0;
                let number = if is_own { section as u64 } else { self.stand_in(number) };
                keys.text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            });
            keys.text.extend_from_slice(&line[copied..len]);
            keys.rows.push(value.row as u32);
            keys.ends.push(keys.text.len());
            keys.hashes.push(hasher.hash(&keys.text[start..]));
        }
    }

    fn stand_in(&self, number: u64) -> u64 {
        let row = self.document.row_of(Id(number));
        row.map_or(number, |row| self.document.rows[self.stand_ins[row] as usize].id)
    }

    /// The rows that must keep their own place, lest `user` refer to one instance where it referred
    /// to two. `targets` is room to work in.
    fn clashes(&self, user: Instance<'_>, targets: &mut Vec<(u32, u32)>) -> Vec<u32> {
        if self.sharing(user.row).may_repeat {
            return Vec::new();
        }
        targets.clear();
        let rows = user.references().filter_map(|id| self.document.row_of(id));
        targets.extend(rows.map(|row| (self.stand_ins[row], row as u32)));
        targets.sort_unstable();
        targets.dedup();
        // A stand-in is the first of its group, so it is never the second of a pair.
        targets.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).collect()
    }

    /// Undoes the merges that would put a member into a set twice.
    fn keep_members_apart(&mut self) {
        let users = self.document.par_instances().filter(|found| self.stays(found.row));
        let clashes = users.map_init(Vec::new, |targets, user| self.clashes(user, targets));
        let apart: Vec<u32> = clashes.flatten_iter().collect();
        apart.into_iter().for_each(|row| self.stand_ins[row as usize] = row);
    }

    /// The rows that should get the shortest ids, from the most used on.
    fn most_used(&self, referrers: &Referrers) -> Vec<usize> {
        let (document, is_object) = (self.document, types_with_belongings(self.document));
        // The order of products and their usages is the order of a tree, and a scope is a run of rows.
        let may_move = |found: &Instance<'_>| {
            let Sharing { is, uses, .. } = self.sharing(found.row);
            (is.is_some() || uses.contains(&ValueKind::Position))
                && !is_object[document.type_number(found.row)]
                && document.outline.scopes.is_empty()
        };
        let mut uses = vec![0; document.rows.len()];
        for row in document.instances().filter(may_move).map(|found| found.row) {
            let users = referrers.of_row(row).filter(|&user| self.stays(user));
            uses[self.stand_ins[row] as usize] += users.count() as u32;
        }
        let mut rows: Vec<usize> = (0..uses.len()).filter(|&row| uses[row] > 1).collect();
        rows.sort_by_key(|&row| Reverse(uses[row]));
        // Only so many ids have fewer digits than the last.
        let staying = document.instances().filter(|found| self.stays(found.row)).count();
        rows.truncate(MOST_MOVED.min(10usize.pow(staying.max(1).ilog10()) - 1));
        rows
    }
}

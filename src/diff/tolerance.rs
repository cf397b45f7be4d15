//! Comparing reals under a tolerance.
//!
//! "Close" is not transitive, so it cannot be hashed directly. Instead the reals of both files are
//! sorted and cut into *runs* wherever the gap is wider than the tolerance. Two close reals
//! always lie in one run, so a hash of the run never separates them.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use super::hash::{hash, mix};
use crate::platform::interner::Interner;
use crate::syntax::cursor::Cursor;
use crate::syntax::number;

/// The share of the tolerance by which rounding to binary may be forgiven.
const SLACK: f64 = 1e-6;

pub(super) struct Tolerance {
    most: f64,
    /// For each text, a hash in which each real counts as its run.
    labels: Vec<u64>,
    /// For each text a weighted mean of its reals, if runs are not enough to tell which are close.
    pub(super) real_means: Vec<f64>,
    /// Whether all the reals of any run are close to each other.
    transitive: bool,
}

/// The value of a real, if it is finite.
#[inline]
fn finite(real: &[u8]) -> Option<f64> {
    // Adding zero turns -0. into 0.
    number::real(real).filter(|value| value.is_finite()).map(|value| value + 0.0)
}

/// Splits a clean statement into what stands before its next real, that real, and the rest. If it
/// has none, the last two are empty.
#[inline]
fn next_real(text: &[u8]) -> (&[u8], &[u8], &[u8]) {
    let mut cursor = Cursor::new(text);
    while cursor.seek(b".").is_some() {
        let before = Cursor::new(text).until(cursor);
        let end = before.len() + cursor.take_word().len();
        // The point of a real follows a digit, and that of an enumeration does not.
        if before.last().is_some_and(u8::is_ascii_digit) {
            let whole =
                before.iter().rev().take_while(|it| matches!(it, b'0'..=b'9' | b'-' | b'+'));
            let start = before.len() - whole.count();
            return (&text[..start], &text[start..end], cursor.rest());
        }
    }
    (text, &[], &[])
}

/// Whether two canonical texts are the same, but for reals that are close enough.
pub(super) fn same_text(tolerance: Option<&Tolerance>, mut old: &[u8], mut new: &[u8]) -> bool {
    let Some(tolerance) = tolerance.filter(|_| old != new) else { return old == new };
    while !old.is_empty() || !new.is_empty() {
        let (a, b) = (next_real(old), next_real(new));
        let is_close = || finite(a.1).zip(finite(b.1)).is_some_and(|(a, b)| tolerance.admits(a, b));
        if a.0 != b.0 || (a.1 != b.1 && (a.1.is_empty() || b.1.is_empty() || !is_close())) {
            return false;
        }
        (old, new) = (a.2, b.2);
    }
    true
}

/// By how much the reals of two canonical texts differ at most, if nothing else does and each gap
/// is tiny: as one that rounding leaves is, and one that a designer makes is not.
pub(super) fn tiny_gap(mut old: &[u8], mut new: &[u8]) -> Option<f64> {
    const ABSOLUTE: f64 = 1e-6;
    const RELATIVE: f64 = 1e-12;
    let mut widest = 0.0f64;
    while !old.is_empty() || !new.is_empty() {
        let (a, b) = (next_real(old), next_real(new));
        if a.0 != b.0 || a.1.is_empty() != b.1.is_empty() {
            return None;
        }
        if a.1 != b.1 {
            let (a, b) = (finite(a.1)?, finite(b.1)?);
            let is_tiny = |&gap: &f64| gap <= ABSOLUTE.max(RELATIVE * a.abs());
            widest = widest.max(Some((a - b).abs()).filter(is_tiny)?);
        }
        (old, new) = (a.2, b.2);
    }
    Some(widest)
}

/// The finite reals in clean text.
fn reals(mut text: &[u8]) -> impl Iterator<Item = f64> {
    let tokens = std::iter::from_fn(move || {
        let (_, real, rest) = next_real(text);
        text = rest;
        Some(real).filter(|real| !real.is_empty())
    });
    tokens.filter_map(finite)
}

/// A hash of canonical text with each real as its run, and a weighted mean of the reals.
/// `starts` maps the bits of a real to those of the least value in its run, where they differ.
fn label_and_mean(mut text: &[u8], starts: &HashMap<u64, u64>) -> (u64, f64) {
    let (mut hasher, mut mean) = (FixedState::default().build_hasher(), 0.0);
    while !text.is_empty() {
        let (before, real, rest) = next_real(text);
        hasher.write(before);
        match Some(real).filter(|real| !real.is_empty()).and_then(finite) {
            Some(value) => {
                let bits = value.to_bits();
                hasher.write_u64(*starts.get(&bits).unwrap_or(&bits));
                mean = weighted_mean(mean, value);
            }
            None => hasher.write(real),
        }
        text = rest;
    }
    (hash(hasher.finish()), mean)
}

/// The *label* of an interned text: a hash that is the same for all texts that may agree with it.
#[inline]
pub(super) fn label(tolerance: Option<&Tolerance>, text: u32) -> u64 {
    tolerance.map_or_else(|| mix(text.into(), 1), |tolerance| tolerance.labels[text as usize])
}

impl Tolerance {
    pub(super) fn new(most: f64, texts: &Interner) -> Self {
        let texts = (0..texts.len() as u32).into_par_iter().map(|number| texts.get(number));
        let mut values: Vec<f64> = texts.clone().flat_map_iter(reals).collect();
        values.par_sort_unstable_by(f64::total_cmp);
        values.dedup();
        let (mut starts, mut transitive) = (HashMap::default(), true);
        for run in values.chunk_by(|low, high| high - low <= most + most * SLACK) {
            starts.extend(run[1..].iter().map(|it| (it.to_bits(), run[0].to_bits())));
            transitive &= run[run.len() - 1] - run[0] <= most;
        }
        let (labels, real_means) = texts.map(|text| label_and_mean(text, &starts)).unzip();
        Tolerance {
            most,
            labels,
            real_means: if transitive { Vec::new() } else { real_means },
            transitive,
        }
    }

    pub(super) fn is_transitive(&self) -> bool {
        self.transitive
    }

    /// 1.1 is within 0.1 of 1., although their nearest `f64` are not.
    fn admits(&self, old: f64, new: f64) -> bool {
        let rounding = f64::EPSILON * old.abs().max(new.abs());
        (old - new).abs() <= self.most + rounding.min(self.most * SLACK)
    }
}

/// A weighted mean in which order counts, so that only close lists tend to give close means.
pub(super) fn weighted_mean(mean: f64, value: f64) -> f64 {
    const WEIGHT: f64 = std::f64::consts::FRAC_1_PI;
    mean * (1.0 - WEIGHT) + value * WEIGHT
}

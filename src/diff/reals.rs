//! Reals under a tolerance.
//!
//! Being close is no equivalence, so it cannot be hashed. But the reals of both files fall into
//! runs with gaps wider than the tolerance between them, and two that are close lie in one run.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use super::model::hash;
use super::texts::Texts;
use crate::syntax::{clean, number};

/// The share of the tolerance by which rounding to binary may be forgiven.
const SLACK: f64 = 1e-6;

pub(super) struct Tolerance {
    most: f64,
    /// For each text, a hash in which each real counts as its run.
    pub(super) labels: Vec<u64>,
    /// For each text a blend of its reals, if runs are not enough to tell which are close.
    pub(super) blends: Vec<f64>,
    /// Whether all the reals of any run are close to each other.
    sharp: bool,
}

/// The value of a real, if it is finite.
#[inline]
fn value(real: &[u8]) -> Option<f64> {
    // Adding zero turns -0. into 0.
    number::real(real).filter(|value| value.is_finite()).map(|value| value + 0.0)
}

/// Splits a clean statement at its next real: what stands before it, the real, and the rest. The real is
/// empty at the end.
#[inline]
fn next_real(text: &[u8]) -> (&[u8], &[u8], &[u8]) {
    let mut rest = text;
    while let Some(found) = clean::find(rest, b".'<;") {
        let (point, after) = (text.len() - rest.len() + found, &rest[found + 1..]);
        rest = match rest[found] {
            b'\'' => clean::string(after).1,
            b'<' => clean::resource(after).1,
            b';' => break,
            // The point of a real follows a digit. An enumeration's second one is skipped with it.
            _ if found == 0 || !rest[found - 1].is_ascii_digit() => clean::word(after).1,
            _ => {
                let whole = text[..point].iter().rev();
                let whole = whole.take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+'));
                let (start, rest) = (point - whole.count(), clean::word(after).1);
                return (&text[..start], &text[start..text.len() - rest.len()], rest);
            }
        };
    }
    (text, &[], &[])
}

/// Whether two canonical texts are the same, but for reals that are close enough.
pub(super) fn same(tolerance: Option<&Tolerance>, mut old: &[u8], mut new: &[u8]) -> bool {
    let Some(tolerance) = tolerance.filter(|_| old != new) else { return old == new };
    while !old.is_empty() || !new.is_empty() {
        let (a, b) = (next_real(old), next_real(new));
        let is_close = || value(a.1).zip(value(b.1)).is_some_and(|(a, b)| tolerance.admits(a, b));
        if a.0 != b.0 || (a.1 != b.1 && (a.1.is_empty() || b.1.is_empty() || !is_close())) {
            return false;
        }
        (old, new) = (a.2, b.2);
    }
    true
}

/// The finite reals in clean text.
fn reals(mut text: &[u8]) -> impl Iterator<Item = f64> {
    let tokens = std::iter::from_fn(move || {
        let (_, real, rest) = next_real(text);
        text = rest;
        Some(real).filter(|real| !real.is_empty())
    });
    tokens.filter_map(value)
}

/// A hash of canonical text with each real as its run, and a blend of the reals. `starts` has the
/// least value of its run for each real that is not that itself; both are bits.
fn label(mut text: &[u8], starts: &HashMap<u64, u64>) -> (u64, f64) {
    let (mut hasher, mut blend) = (FixedState::default().build_hasher(), 0.0);
    while !text.is_empty() {
        let (before, real, rest) = next_real(text);
        hasher.write(before);
        match Some(real).filter(|real| !real.is_empty()).and_then(value) {
            Some(value) => {
                let bits = value.to_bits();
                hasher.write_u64(*starts.get(&bits).unwrap_or(&bits));
                blend = stir(blend, value);
            }
            None => hasher.write(real),
        }
        text = rest;
    }
    (hash(hasher.finish()), blend)
}

impl Tolerance {
    pub(super) fn new(most: f64, texts: &Texts) -> Self {
        let texts = (0..texts.len() as u32).into_par_iter().map(|number| texts.get(number));
        let mut values: Vec<f64> = texts.clone().flat_map_iter(reals).collect();
        values.par_sort_unstable_by(f64::total_cmp);
        values.dedup();
        let (mut starts, mut sharp) = (HashMap::default(), true);
        for run in values.chunk_by(|low, high| high - low <= most + most * SLACK) {
            starts.extend(run[1..].iter().map(|it| (it.to_bits(), run[0].to_bits())));
            sharp &= run[run.len() - 1] - run[0] <= most;
        }
        let (labels, blends) = texts.map(|text| label(text, &starts)).unzip();
        Tolerance { most, labels, blends: if sharp { Vec::new() } else { blends }, sharp }
    }

    pub(super) fn is_sharp(&self) -> bool {
        self.sharp
    }

    /// 1.1 is within 0.1 of 1., although their nearest `f64` are not.
    fn admits(&self, old: f64, new: f64) -> bool {
        let rounding = f64::EPSILON * old.abs().max(new.abs());
        (old - new).abs() <= self.most + rounding.min(self.most * SLACK)
    }
}

/// A weighted mean in which order counts, so that close values give close blends and others seldom.
pub(super) fn stir(blend: f64, value: f64) -> f64 {
    const WEIGHT: f64 = std::f64::consts::FRAC_1_PI;
    blend * (1.0 - WEIGHT) + value * WEIGHT
}

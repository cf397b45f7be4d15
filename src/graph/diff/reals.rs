//! Reals under a tolerance.
//!
//! Being close is no equivalence, so it cannot be hashed. But the reals of both files fall into
//! runs with gaps wider than the tolerance between them, and two that are close lie in one run.

use std::hash::Hasher;

use foldhash::HashSet;
use rayon::prelude::*;

use crate::Document;
use crate::syntax::{clean, number};

/// The share of the tolerance by which rounding to binary may be forgiven.
const SLACK: f64 = 1e-6;

pub(super) struct Tolerance {
    most: f64,
    /// The least value of each run.
    starts: Vec<f64>,
    /// Whether all the reals of any run are close to each other.
    sharp: bool,
}

/// The value of a token that is a finite real.
#[inline]
fn real(token: &[u8]) -> Option<f64> {
    let is_real = matches!(token, [b'0'..=b'9' | b'+' | b'-', ..]) && token.contains(&b'.');
    // Adding zero turns -0. into 0.
    is_real.then(|| number::real(token))?.filter(|value| value.is_finite()).map(|value| value + 0.0)
}

/// Whether two canonical tokens stand for the same value.
pub(super) fn same(tolerance: Option<&Tolerance>, old: &[u8], new: &[u8]) -> bool {
    old == new || tolerance.and_then(|it| Some(it.admits(real(old)?, real(new)?))) == Some(true)
}

impl Tolerance {
    pub(super) fn new(most: f64, documents: [&Document; 2]) -> Self {
        let reals = |text| clean::tokens(text).filter_map(real).map(f64::to_bits);
        let mut values = Vec::new();
        for document in documents {
            let sets = document.par_instances().fold(HashSet::default, |mut set, instance| {
                set.extend(reals(instance.text));
                set
            });
            values.par_extend(sets.flatten_iter());
            let anchors = document.anchors().iter().map(|anchor| &anchor.text);
            let header = document.header().entities.iter().map(|entity| &entity.text);
            let sections = document.outline.sections.iter().map(|section| &section.opening);
            values.extend(anchors.chain(header).chain(sections).flat_map(|text| reals(text)));
        }
        let mut values: Vec<f64> = values.into_iter().map(f64::from_bits).collect();
        values.par_sort_unstable_by(f64::total_cmp);
        let mut tolerance = Tolerance { most, starts: Vec::new(), sharp: true };
        for run in values.chunk_by(|low, high| high - low <= most + most * SLACK) {
            tolerance.starts.push(run[0]);
            tolerance.sharp &= run[run.len() - 1] - run[0] <= most;
        }
        tolerance
    }

    pub(super) fn is_sharp(&self) -> bool {
        self.sharp
    }

    /// 1.1 is within 0.1 of 1., although their nearest `f64` are not.
    fn admits(&self, old: f64, new: f64) -> bool {
        let rounding = f64::EPSILON * old.abs().max(new.abs());
        (old - new).abs() <= self.most + rounding.min(self.most * SLACK)
    }

    /// Hashes canonical text with each real as its run, and stirs the reals into `blend`.
    pub(super) fn hash(&self, text: &[u8], hasher: &mut impl Hasher, blend: &mut f64) {
        for token in clean::tokens(text) {
            match real(token) {
                Some(value) => {
                    hasher.write_usize(self.starts.partition_point(|&start| start <= value));
                    *blend = stir(*blend, value);
                }
                None => hasher.write(token),
            }
        }
    }
}

/// A weighted mean in which order counts, so that close values give close blends and others seldom.
pub(super) fn stir(blend: f64, value: f64) -> f64 {
    const WEIGHT: f64 = std::f64::consts::FRAC_1_PI;
    blend * (1.0 - WEIGHT) + value * WEIGHT
}

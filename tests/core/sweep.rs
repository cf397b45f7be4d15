//! Seeded damage to whole files: none may be misread, and recovery must report what it loses.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::damage::{ALL, Counts, Original, Verdict};

/// Damages each readable file of a folder about `budget` bytes' worth in each way.
fn sweep(folder: &Path, budget: usize, counts: &mut Counts) -> Vec<String> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let sweep_file = |(seed, path): (usize, &PathBuf)| {
        let (bytes, mut counts) = (std::fs::read(path).ok()?, Counts::new());
        let original = Original::new(&bytes)?;
        let found = original.sweep(seed as u64, (budget / bytes.len()).clamp(2, 100), &mut counts);
        let found = found.iter().map(|text| format!("{}: {text}", path.display()));
        Some((counts, Vec::from_iter(found)))
    };
    // A pool of its own, so that other tests do not wait behind this one.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    let swept: Vec<_> =
        pool.install(|| paths.par_iter().enumerate().filter_map(sweep_file).collect());
    let mut wrong = Vec::new();
    for (own, found) in swept {
        own.into_iter().for_each(|(key, count)| *counts.entry(key).or_default() += count);
        wrong.extend(found);
    }
    wrong
}

fn assert_sound(counts: &Counts, wrong: &[String]) {
    for ((damage, verdict), count) in counts {
        println!("{damage:?} {verdict:?} {count}");
    }
    assert!(wrong.is_empty(), "{} wrong results:\n{}", wrong.len(), wrong.join("\n"));
    assert!(ALL.iter().all(|&damage| counts.contains_key(&(damage, Verdict::Refused))));
}

#[test]
fn no_damage_to_a_fixture_is_misread() {
    let mut counts = Counts::new();
    let folders = [("fixtures/cases", 5_000), ("fixtures/exported", 50_000)];
    let wrong =
        folders.map(|(folder, budget)| sweep(folder.as_ref(), budget, &mut counts)).concat();
    assert_sound(&counts, &wrong);
}

#[test]
#[ignore = "needs a folder of real files in P21_CORPUS"]
fn no_damage_to_a_real_file_is_misread() {
    let mut counts = Counts::new();
    let folder = std::env::var_os("P21_CORPUS").expect("P21_CORPUS names a folder");
    let wrong = sweep(folder.as_ref(), 1_000_000, &mut counts);
    assert_sound(&counts, &wrong);
}

//! Seeded damage to whole files: none may be misread, and recovery must report what it loses.

use std::path::Path;

use crate::damage::{ALL, Counts, Original, Verdict};

/// Damages each readable file of a folder about `budget` bytes' worth in each way.
fn sweep(folder: &Path, budget: usize, counts: &mut Counts) -> Vec<String> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut wrong = Vec::new();
    for (seed, path) in paths.iter().enumerate() {
        let Ok(bytes) = std::fs::read(path) else { continue };
        let Some(original) = Original::new(&bytes) else { continue };
        let found = original.sweep(seed as u64, (budget / bytes.len()).clamp(2, 100), counts);
        wrong.extend(found.into_iter().map(|text| format!("{}: {text}", path.display())));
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

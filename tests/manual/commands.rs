//! Runs the `sh` and `console` blocks of each page, in order, beside a fresh copy of `fixtures/`.
//!
//! A command must exit with 0. It may exit with 1, which reports faults or differences, if it is a
//! pipeline or the page shows its output. In that output, a line of `...` stands for any lines, and
//! `...` at the end of a line for the rest of it.

use std::path::Path;
use std::process::Command;

use crate::{Block, Page, pages, tree};

/// Commands that build, install or measure are not run. Nor are the project's own scripts, which
/// start with a path. A block that uses jq is run only where jq is installed.
const NOT_RUN: &[&str] =
    &["cargo ", "pip ", "python3 ", "spark-submit ", "valgrind ", "p21 bench ", "p21 generate "];

fn is_run(command: &str) -> bool {
    let program = command.split_whitespace().next().unwrap_or_default();
    !program.contains('/') && !NOT_RUN.iter().any(|start| command.starts_with(start))
}

/// Each command of a block, with the lines shown after it.
fn commands(block: &Block) -> Vec<(String, Vec<&str>)> {
    let prompt = if block.language == "console" { "$ " } else { "" };
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    for line in block.text.lines() {
        match (found.last_mut(), line.strip_prefix(prompt)) {
            (Some((command, _)), _) if command.ends_with(['\\', '|']) => {
                command.extend(["\n", line]);
            }
            (_, Some(command)) => found.push((command.into(), Vec::new())),
            (last, None) => last.expect("a console block starts with `$ `").1.push(line),
        }
    }
    found
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([line, shown @ ..], [found, printed @ ..]) => {
            line.strip_suffix("...").map_or(line == found, |start| found.starts_with(start))
                && matches(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

/// The exit status, and both outputs as a terminal would show them.
fn shell(command: &str, folder: &Path) -> (Option<i32>, String) {
    let programs = Path::new(env!("CARGO_BIN_EXE_p21")).parent().unwrap();
    let output = Command::new("bash")
        .args(["-o", "pipefail", "-c", &format!("exec 2>&1\n{command}")])
        .env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()))
        .env_remove("CLICOLOR_FORCE")
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
}

/// What is wrong with each command that was run, if anything.
fn run(page: &Page) -> Vec<Option<String>> {
    let scratch = tempfile::tempdir().unwrap();
    for path in tree("fixtures").into_iter().filter(|path| path.is_file()) {
        let copy = scratch.path().join(&path);
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(path, copy).unwrap();
    }
    let mut results = Vec::new();
    for block in page.blocks.iter().filter(|block| matches!(&*block.language, "sh" | "console")) {
        if block.text.contains("jq ") && Command::new("jq").arg("--version").output().is_err() {
            eprintln!("{:?}: a block is left out, because jq is not installed", page.path);
            continue;
        }
        for (command, shown) in commands(block) {
            if command.is_empty() || !is_run(&command) {
                continue;
            }
            let (status, printed) = shell(&command, scratch.path());
            let may_report = !shown.is_empty() || command.contains(" |");
            let right = (status == Some(0) || status == Some(1) && may_report)
                && (block.language == "sh" || matches(&shown, &Vec::from_iter(printed.lines())));
            results.push((!right).then(|| {
                format!("{:?}: `{command}` exits with {status:?}, and prints\n{printed}", page.path)
            }));
        }
    }
    results
}

#[test]
fn every_command_does_what_its_page_shows() {
    let results: Vec<_> = pages().iter().flat_map(run).collect();
    assert!(results.len() > 30, "only {} commands were found", results.len());
    let wrong: Vec<_> = results.into_iter().flatten().collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    let verdicts = |language: &str, text: &str| -> Vec<bool> {
        let blocks = vec![Block { language: language.into(), text: text.into() }];
        let page = Page { path: "page.md".into(), prose: String::new(), blocks };
        run(&page).iter().map(Option::is_none).collect()
    };
    let calls = "p21 --help\np21 --wrong | cat\np21 check fixtures/cases/not-step-xml.stp";
    assert_eq!(verdicts("sh", calls), [true, false, false]);
    let outputs = "$ seq 3\n...\n3\n$ seq 3\n1\n2\n$ seq 3\n...\n4\n$ echo ab\na...\n$ echo ab\na";
    assert_eq!(verdicts("console", outputs), [true, false, false, true, false]);
}

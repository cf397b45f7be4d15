//! Times each command that works across references, as a ratio to `p21 fmt` on the same file.
//!
//!     cargo bench --bench graph                # 50 MB and 200 MB, of a fixture and of a chain
//!     cargo bench --bench graph -- FILE...     # files of your own
//!
//! Each time is the best of three runs of the program, with its output going to a file.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use part21::{Document, Form, Instance, WriteOptions, graph};

type Outcome<T> = Result<T, Box<dyn Error>>;

const RUNS: usize = 3;
const SEED: &str = "fixtures/exported/assembly.stp";

/// Many copies of one assembly, so that every instance has thousands of look-alikes.
fn copies(megabytes: u64) -> Outcome<Document> {
    let seed = Document::open(SEED)?;
    let count = megabytes * 1_000_000 / (fs::metadata(SEED)?.len() * 116 / 100);
    Ok(graph::merge(std::iter::repeat_n(&seed, count as usize))?)
}

fn chain(len: u64) -> Outcome<Document> {
    let link = |id: u64| format!("#{id}=LINK('',(0.,0.,1.),#{});\n", len.min(id + 1));
    Ok((1..=len).map(link).collect::<String>().parse()?)
}

#[derive(PartialEq)]
enum Change {
    None,
    OneReal,
    /// An instance that nothing refers to is gone.
    OneLess,
}

/// The instances in another order and under other ids.
fn shuffled(document: &Document, change: Change) -> Outcome<Document> {
    let gone = (change == Change::OneLess).then(|| graph::Users::new(document)).and_then(|users| {
        document.instances().map(Instance::id).rfind(|&id| users.of(id).next().is_none())
    });
    let kept = document.instances().filter(|found| Some(found.id()) != gone);
    let mut lines: Vec<String> = kept.map(|found| format!("{found}\n")).collect();
    let mut state = 1u64;
    for last in (1..lines.len()).rev() {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        lines.swap(last, (state >> 33) as usize % (last + 1));
    }
    if change == Change::OneReal {
        let line =
            lines.iter_mut().find(|line| line.contains("(0.,")).ok_or("no real to change")?;
        *line = line.replacen("(0.,", "(0.123456,", 1);
    }
    Ok(graph::renumber(&lines.concat().parse()?)?)
}

fn seconds(args: &[&str], status: i32, folder: &Path) -> Outcome<f64> {
    let program = option_env!("CARGO_BIN_EXE_p21").ok_or("this needs the `cli` feature")?;
    let mut command = Command::new(program);
    command.args(args).current_dir(folder).stderr(Stdio::null());
    command.stdout(File::create(folder.join("out"))?);
    let start = Instant::now();
    match command.status()? {
        found if found.code() == Some(status) => Ok(start.elapsed().as_secs_f64()),
        found => Err(format!("p21 {}: {found}", args.join(" ")).into()),
    }
}

/// Each command's name with its time; `fmt` is the first.
fn measure(document: Document) -> Outcome<Vec<(&'static str, f64)>> {
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    document.save(path("a"))?;
    WriteOptions::new().form(Form::JsonLines).save(&document, path("json"))?;
    shuffled(&document, Change::None)?.save(path("shuffled"))?;
    shuffled(&document, Change::OneReal)?.save(path("changed"))?;
    shuffled(&document, Change::OneLess)?.save(path("less"))?;
    let counts = document.type_counts();
    let commonest = counts.iter().max_by_key(|entry| entry.1).ok_or("no instances")?.0.to_owned();
    let has_products = counts.iter().any(|entry| entry.0 == "PRODUCT");
    let everything = if has_products { "PRODUCT" } else { &commonest };
    let first = document.instances().next().map_or(0, |found| found.id().0).to_string();
    drop(document);

    let mut jobs = vec![
        ("fmt", vec!["fmt", "a"], 0),
        ("show, commonest type", vec!["show", "a", &commonest], 0),
        ("show --users", vec!["show", "a", &first, "--users"], 0),
        ("diff, a copy", vec!["diff", "a", "a"], 0),
        ("diff, shuffled", vec!["diff", "a", "shuffled"], 0),
        ("diff, shuffled, one change", vec!["diff", "a", "changed"], 1),
        ("diff, shuffled, one removed", vec!["diff", "a", "less"], 1),
        ("diff --tolerance, shuffled", vec!["diff", "--tolerance", "1e-9", "a", "shuffled"], 0),
        ("extract", vec!["extract", "a", everything], 0),
        ("merge, with itself", vec!["merge", "a", "a"], 0),
        ("renumber", vec!["renumber", "a"], 0),
        ("json", vec!["json", "a"], 0),
        ("from-json", vec!["from-json", "json"], 0),
        ("header --anonymize", vec!["header", "--anonymize", "a"], 0),
    ];
    jobs.extend(has_products.then(|| ("tree", vec!["tree", "a"], 0)));
    // In rounds, so that a slow spell of the machine falls on all alike.
    let mut times: Vec<_> = jobs.iter().map(|job| (job.0, f64::INFINITY)).collect();
    for _ in 0..RUNS {
        for ((_, args, status), (_, best)) in jobs.iter().zip(&mut times) {
            *best = seconds(args, *status, folder.path())?.min(*best);
        }
    }
    Ok(times)
}

fn report(title: &str, document: Document) -> Outcome<()> {
    let instances = document.len();
    let mut bytes = Vec::new();
    document.write(&mut bytes)?;
    println!(
        "\n{title}: {} MB, {instances} instances",
        std::mem::take(&mut bytes).len() / 1_000_000
    );
    let times = measure(document)?;
    for (name, time) in &times {
        println!("  {name:<28}{time:>7.3} s{:>7.1} x fmt", time / times[0].1);
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, but without that flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let files: Vec<PathBuf> = arguments
        .iter()
        .filter(|argument| !argument.starts_with("--"))
        .map(PathBuf::from)
        .collect();
    for file in &files {
        report(&file.display().to_string(), Document::open(file)?)?;
    }
    if files.is_empty() {
        for megabytes in [50, 200] {
            report("copies of an assembly", copies(megabytes)?)?;
        }
        for len in [1_300_000, 5_200_000] {
            report("a chain", chain(len)?)?;
        }
    }
    Ok(())
}

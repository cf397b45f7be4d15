//! Reading the points of files with serde, as a ratio to code that takes the same values by hand.
//!
//! `cargo bench --bench deserialize -- FILE...`

use std::hint::black_box;
use std::time::Instant;

use part21::{Document, Instance};
use serde::Deserialize;

#[derive(Deserialize)]
struct Point {
    coordinates: Vec<f64>,
}

#[derive(Deserialize)]
struct StepPoint(serde::de::IgnoredAny, Vec<f64>);

/// The best of some runs, in nanoseconds a point.
fn time(points: &[Instance<'_>], read: impl Fn(Instance<'_>) -> Option<Vec<f64>>) -> f64 {
    let run = |_| {
        let start = Instant::now();
        points.iter().for_each(|&point| _ = black_box(read(point).expect("the point is sound")));
        start.elapsed().as_secs_f64() * 1e9 / points.len() as f64
    };
    (0..15).map(run).fold(f64::INFINITY, f64::min)
}

fn main() -> part21::Result<()> {
    let mut paths: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).collect();
    if paths.is_empty() {
        paths.push("fixtures/exported/assembly.stp".into());
    }
    for path in paths {
        let document = Document::open(&path)?;
        let is_ifc = document.instances_of("IFCCARTESIANPOINT").next().is_some();
        let (entity, index) =
            if is_ifc { ("IFCCARTESIANPOINT", 0) } else { ("CARTESIAN_POINT", 1) };
        let points: Vec<_> = document.instances_of(entity).collect();

        let by_hand =
            time(&points, |it| it.param(index)?.as_list()?.iter().map(|x| x.as_f64()).collect());
        let by_position = match is_ifc {
            true => time(&points, |it| Some(it.deserialize::<(Vec<f64>,)>().ok()?.0)),
            false => time(&points, |it| Some(it.deserialize::<StepPoint>().ok()?.1)),
        };
        let by_name = time(&points, |it| Some(it.deserialize::<Point>().ok()?.coordinates));
        println!(
            "{path}: {} points, {by_hand:.0} ns by hand, {:.2} times that by position, {:.2} by name",
            points.len(),
            by_position / by_hand,
            by_name / by_hand
        );
    }
    Ok(())
}

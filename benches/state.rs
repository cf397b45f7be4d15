//! Binding against reading, the cost of a template call against the size of the file, and the cost
//! of an observation against the size of its log.
//!
//! `cargo bench --bench state`, or with `-- bind`, `-- templates` or `-- log` for one of those. Each
//! figure is the best of several runs, and the ratios are taken within one run of the program.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use part21::bind::{Entity, Ref};
use part21::state::*;
use part21::{Document, ReadOptions, Result};
use rayon::prelude::*;

const CALLS: u32 = 20_000;

/// A fleet's records: for each unit three kinds of state, how they relate, and two observations.
fn fleet(instances: usize) -> Result<Arc<[u8]>> {
    let mut model = Model::new(Schema::Ap239Arm);
    let role = model.add(&StateRole { name: "actual".into(), description: None })?;
    let id = "SN-1".into();
    let unit = model.add(&ProductAsIndividual { id, name: None, description: None })?;
    let mut kinds: Vec<Ref<StateDefinition>> = Vec::new();
    for round in 0..instances.div_ceil(12) {
        let name = |what: &str| format!("{what} {round}");
        for what in ["Overheated", "Coolant low", "Fan failed"] {
            let description = (round % 4 == 0).then(|| name("See procedure"));
            kinds.push(model.add(&StateDefinition { name: name(what), description })?);
        }
        let [effect, one, other] = [3, 2, 1].map(|back| kinds[kinds.len() - back]);
        // One reference in each round goes far back, as it would to a shared definition.
        let far = kinds[round * 7919 % kinds.len()];
        model.add(&OrStateCauseEffectDefinition {
            name: name("causes"),
            description: None,
            effect: [effect].into(),
            cause: [one, other].into(),
        })?;
        model.add(&StateTransitionDefinition {
            name: name("change"),
            description: None,
            end_state: [effect].into(),
            start_state: [far].into(),
        })?;
        let mut seen = Vec::new();
        for conformance_state in [one, effect] {
            let state =
                model.add(&StateObserved { name: name("event"), description: None })?.cast();
            model.add(&AppliedStateAssignment {
                described_state: state,
                assigned_to: unit.cast(),
                role,
            })?;
            let name = name("finding");
            model.add(&StateAssertion {
                name,
                description: None,
                asserted_state: state,
                conformance_state,
            })?;
            seen.push(state);
        }
        let (predecessor, successor) = ([seen[0]].into(), [seen[1]].into());
        model.add(&SequenceOfState {
            name: name("then"),
            description: None,
            successor,
            predecessor,
        })?;
    }
    Ok(model.document()?.to_canonical().into_bytes().into())
}

fn best<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<Duration> {
    let mut best = Duration::MAX;
    for _ in 0..runs {
        let start = Instant::now();
        let result = black_box(work()?);
        best = best.min(start.elapsed());
        drop(result);
    }
    Ok(best)
}

fn decode<T: Entity + Send>(model: &Model<'_>) -> usize {
    model.binding().par_all::<T>().map(black_box).count()
}

fn binding(bytes: &Arc<[u8]>) -> Result<()> {
    let read = || ReadOptions::new().read_bytes(bytes.clone());
    let document = read()?;
    println!("{} instances, {} MB", document.len(), bytes.len() / 1_000_000);
    let reading = best(15, read)?;
    // A document keeps its index of ids, so each run binds one that was just read.
    let timed = |work: &dyn Fn(&Document) -> Result<()>| -> Result<Duration> {
        let times = (0..15).map(|_| read().and_then(|document| best(1, || work(&document))));
        times.reduce(|a, b| Ok(a?.min(b?))).unwrap_or(Ok(Duration::MAX))
    };
    let bound = timed(&|document| Model::read(document).map(drop))?;
    let decoded = timed(&|document| {
        let model = Model::read(document)?;
        let count = decode::<StateDefinition>(&model)
            + decode::<StateDefinitionRelationship>(&model)
            + decode::<State>(&model)
            + decode::<AppliedStateAssignment>(&model)
            + decode::<StateAssertion>(&model)
            + decode::<StateRelationship>(&model);
        assert_eq!(count + 2, document.len());
        Ok(())
    })?;
    for (what, time) in [("read", reading), ("bind", bound), ("bind and decode all", decoded)] {
        let ratio = time.as_secs_f64() / reading.as_secs_f64();
        println!("  {what:20} {:6.1} ms  {ratio:.2} x reading", time.as_secs_f64() * 1e3);
    }
    let mim = Model::read(&document)?.convert(Level::Mim, ConvertOptions::new())?.document;
    let bytes: Arc<[u8]> = mim.to_canonical().into_bytes().into();
    let read = || ReadOptions::new().read_bytes(bytes.clone());
    let (reading, both) = (best(5, read)?, best(5, || Model::read(read()?))?);
    let ratio = both.as_secs_f64() / reading.as_secs_f64() - 1.0;
    println!(
        "  bind it as a MIM     {:6.1} ms  {ratio:.2} x reading",
        (both - reading).as_secs_f64() * 1e3
    );
    Ok(())
}

/// Calls into a file that has this many instances, made by the same template.
fn templates(instances: usize) -> Result<()> {
    let mut made = Model::new(Schema::Ap239Arm);
    for number in 0..instances / 3 {
        made.representing_state_type(&*format!("Old_{number}"))?;
    }
    let document: Document = made.document()?.to_canonical().parse()?;
    let calls = |name: &str, among: usize| -> String {
        let call =
            |n| format!("/representing_state_type(sd_class_name='{name}_{}')/", n * 7919 % among);
        (0..CALLS as usize).map(call).collect()
    };
    let (new, old) = (calls("New", CALLS as usize), calls("Old", instances / 3));
    let mut times = [Duration::MAX; 3];
    for _ in 0..3 {
        let mut model = Model::read(document.clone())?;
        let first = best(1, || model.representing_state_type("First"))?;
        let run = [first, best(1, || model.apply(&new))?, best(1, || model.apply(&old))?];
        times = [0, 1, 2].map(|at| times[at].min(run[at]));
    }
    let [first, new, old] = times;
    println!("  {instances:>9} {:>12.1?} {:>12.1?} {:>12.1?}", first, new / CALLS, old / CALLS);
    Ok(())
}

/// Ten pumps that change their mode every minute. Every other row gives its end, and a defined
/// transition ends the rest.
fn log(rows: usize) -> String {
    let time = |minute: usize| {
        let (day, month) = (minute / 1440 % 28 + 1, minute / 1440 / 28 + 1);
        format!("2026-{month:02}-{day:02}T{:02}:{:02}Z", minute / 60 % 24, minute % 60)
    };
    let row = |row: usize| {
        let (pump, minute) = (row % 10, row / 10);
        let end = if minute % 2 == 0 { time(minute + 1) } else { String::new() };
        let state = ["Standby", "Running", "Tripped"][minute % 3];
        format!("P-{pump},{state},{},{end}\n", time(minute))
    };
    ["item,state,start,end\n".to_owned()].into_iter().chain((0..rows).map(row)).collect()
}

/// The time for each row, beside that of the csv crate for just reading it.
fn observations(rows: usize) -> Result<()> {
    let (csv, options) = (log(rows), ImportOptions::new());
    let runs = (1_000_000 / rows).clamp(2, 10);
    let mut model = Model::new(Schema::Ap239Arm);
    for sheet in [Sheet::States, Sheet::Relations] {
        model.import(
            sheet,
            std::fs::read(format!("fixtures/sheets/{}", sheet.file_name()))?,
            &options,
        )?;
    }
    let reading = best(runs, || Ok(csv::Reader::from_reader(csv.as_bytes()).records().count()))?;
    let mut full = None;
    let importing = best(runs, || {
        let mut model = model.clone();
        model.import(Sheet::Observations, &csv, &options)?;
        Ok(full.replace(model))
    })?;
    let document: Document = full.unwrap_or(model).document()?.to_canonical().parse()?;
    let history = best(runs, || {
        let history = Model::read(&document)?.whole_history();
        assert_eq!((history.periods().len(), history.totals().len()), (rows, 30));
        Ok(history)
    })?;
    let each = |time: Duration| {
        let ratio = time.as_secs_f64() / reading.as_secs_f64();
        format!("{:.2?} ({ratio:.0} x csv)", time / rows as u32)
    };
    println!("  {rows:>9} {:>20} {:>20}", each(importing), each(history));
    Ok(())
}

fn main() -> Result<()> {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_chosen = |part: &str| chosen.is_empty() || chosen.iter().any(|it| it == part);
    if is_chosen("bind") {
        binding(&fleet(1_000_000)?)?;
    }
    if is_chosen("templates") {
        println!("template calls\n  instances   first call  a new class  a known one");
        [1_000, 10_000, 100_000, 1_000_000].into_iter().try_for_each(templates)?;
    }
    if is_chosen("log") {
        println!("for each observation\n       rows               import     bind and history");
        [10_000, 100_000, 1_000_000].into_iter().try_for_each(observations)?;
    }
    Ok(())
}

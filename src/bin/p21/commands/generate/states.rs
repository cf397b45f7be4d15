//! A fleet in service: kinds of equipment with modes and a fault tree, and dated observations of
//! their units.

use part21::{Id, Record, Result};

use super::{Random, Writer};

const EQUIPMENT: [&str; 5] = ["pump", "engine", "compressor", "gearbox", "generator"];
const MODES: [&str; 5] = ["off", "starting", "idle", "running", "stopping"];
const CAUSES: [&str; 6] =
    ["seal worn", "filter blocked", "oil low", "bearing worn", "belt slipping", "sensor drifting"];
const FAULTS: [&str; 3] = ["overheated", "vibrating", "output low"];
const GATES: [&str; 3] = ["AND", "OR", "XOR"];

fn named(entity: &str, name: &str) -> Record {
    Record::new(entity).params([Some(name), None])
}

/// The definitions for one kind of equipment.
struct Kind {
    name: String,
    modes: Vec<Id>,
    faults: Vec<Id>,
}

pub fn write(out: &mut Writer<'_>, random: &mut Random, size: u64) -> Result<()> {
    let library =
        out.add(Record::new("EXTERNAL_CLASS_LIBRARY").params(["urn:plcs:rdl:sample", "/IGNORE"]))?;
    let role = out.add(named("STATE_ROLE", "observed in service"))?;
    for number in 1.. {
        let kind = define(out, random, library, number)?;
        for unit in 0..random.number(50..2000) {
            observe(out, random, &kind, role, &format!("SN-{number}-{unit:04}"))?;
            if out.position() >= size {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn define(out: &mut Writer<'_>, random: &mut Random, library: Id, number: u64) -> Result<Kind> {
    let name = format!("{} {number}", random.pick(&EQUIPMENT));
    let mut states = |states: &[&str]| -> Result<Vec<Id>> {
        let state = |state: &&str| {
            let id = out.add(named("STATE_DEFINITION", &format!("{name} {state}")))?;
            let class_name = format!("{name} {state}").replace(' ', "_");
            let class = out.add(
                Record::new("EXTERNAL_CLASS")
                    .params(["/NULL", &class_name, "/IGNORE"])
                    .param(library),
            )?;
            out.add(
                Record::new("CLASSIFICATION_ASSIGNMENT").param(class).param([id]).param("/IGNORE"),
            )?;
            Ok(id)
        };
        states.iter().map(state).collect()
    };
    let (modes, causes, faults) = (states(&MODES)?, states(&CAUSES)?, states(&FAULTS)?);
    for (from, to) in (0..MODES.len()).map(|from| (from, (from + 1) % MODES.len())) {
        let transition = named("STATE_TRANSITION_DEFINITION", &format!("to {}", MODES[to]));
        out.add(transition.params([[modes[to]], [modes[from]]]))?;
    }
    for &fault in &faults {
        let (first, count) = (random.number(0..4), random.number(2..4));
        let gate =
            named(&format!("{}_STATE_CAUSE_EFFECT_DEFINITION", random.pick(&GATES)), "causes");
        out.add(gate.param([fault]).param(causes[first..first + count].to_vec()))?;
    }
    Ok(Kind { name, modes, faults })
}

fn observe(
    out: &mut Writer<'_>,
    random: &mut Random,
    kind: &Kind,
    role: Id,
    serial: &str,
) -> Result<()> {
    let unit = out.add(Record::new("PRODUCT_AS_INDIVIDUAL").params([
        Some(serial),
        Some(&kind.name),
        None,
    ]))?;
    let (year, month) = (random.number(2000..2025), random.number(1..13));
    let mut before = None;
    for day in 1..random.number(3..14) {
        let note =
            (random.number(0..4) == 0).then(|| format!("{:.1} °C", random.real(20.0..130.0)));
        let state = out.add(
            Record::new("STATE_OBSERVED").param(format!("{serial} reading {day}")).param(note),
        )?;
        out.add(Record::new("APPLIED_STATE_ASSIGNMENT").params([state, unit, role]))?;
        let finding = match random.number(0..8) {
            0 => named("STATE_ASSESSMENT", "suspected").params([state, random.pick(&kind.faults)]),
            _ => {
                named("STATE_ASSERTION", "measured").params([state, kind.modes[day % MODES.len()]])
            }
        };
        let finding = out.add(finding)?;
        let date = out.add(Record::new("CALENDAR_DATE").params([year, month, 2 * day]))?;
        out.add(
            Record::new("DATE_OR_DATE_TIME_ASSIGNMENT")
                .param(date)
                .param("observed")
                .param([finding]),
        )?;
        if let Some(before) = before.replace(state) {
            out.add(named("STATE_TRANSITION", "next").params([[state], [before]]))?;
        }
    }
    Ok(())
}

//! `p21 state diagnose`: says which states follow from the evidence.

use std::io::{self, Write};

use part21::Id;
use part21::bind::Ref;
use part21::state::{Conclusion, Diagnosis, Model, Reason, StateDefinition, Verdict};
use serde_json::{Value, json};

use super::evidence::{EvidenceArgs, conclude};
use super::mention;
use crate::support::{FileArgs, Outcome, text};

/// How many steps of a chain, and how many instances of a step, are shown. Every state in a chain
/// has an entry of its own, so a longer one can still be followed.
const MAX_SHOWN: usize = 20;
/// How many instances of a step JSON gives. Without a bound, one wide relationship would make the
/// output quadratic.
const MAX_IN_JSON: usize = 200;

/// Say which states are confirmed, suspect or ruled out, and why
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("evidence").args(["present", "absent", "item"]).required(true).multiple(true),
    after_help = "A state or an item is given by name, class or identifier, or by id as '#12'.\n\
    Exit 1 means that the evidence contradicts the model.\n\nExamples:\n  \
    p21 state diagnose engine.stp --present Engine_overheated --absent 'Coolant low'\n  \
    p21 state diagnose engine.stp --item SN-4711\n  \
    p21 state diagnose pump.stp --item P-101 --at 2026-02-10"
)]
pub struct Args {
    #[command(flatten)]
    evidence: EvidenceArgs,

    /// Print one line of JSON for each state
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    common: FileArgs,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let model = super::load_sound(file, read)?;
    let diagnosis = args.evidence.diagnose(&model)?;
    let mut conclusions: Vec<&Conclusion> = diagnosis.conclusions().iter().collect();
    conclusions.sort_by_key(|it| it.verdict());
    output.write(|out| {
        let write = if args.json { write_json } else { write_text };
        Ok(write(&model, &diagnosis, &conclusions, out)?)
    })?;
    conclude(&diagnosis)
}

/// The nearest steps to a conclusion, from the evidence on, and whether they are all.
fn chain<'a>(diagnosis: &'a Diagnosis, end: &Conclusion) -> (Vec<&'a Conclusion>, bool) {
    let mut steps: Vec<_> = diagnosis.chain(end.state()).take(MAX_SHOWN + 1).collect();
    let whole = steps.len() <= MAX_SHOWN;
    steps.truncate(MAX_SHOWN);
    // They lie in one slice, each after its premises.
    steps.sort_by_key(|step| std::ptr::from_ref(*step));
    (steps, whole)
}

fn write_json(
    model: &Model<'_>,
    diagnosis: &Diagnosis,
    conclusions: &[&Conclusion],
    out: &mut dyn Write,
) -> io::Result<()> {
    let add_basis = |line: &mut Value, via: &[Id], premises: &[Ref<StateDefinition>]| {
        line["via"] = via.iter().take(MAX_IN_JSON).map(|id| id.0).collect();
        line["premises"] = premises.iter().take(MAX_IN_JSON).map(|it| it.id().0).collect();
        for (key, all) in [("via_omitted", via.len()), ("premises_omitted", premises.len())] {
            if all > MAX_IN_JSON {
                line[key] = (all - MAX_IN_JSON).into();
            }
        }
    };
    for it in conclusions {
        let mut line = json!({
            "id": it.state().id().0,
            "label": model.label(it.state()),
            "verdict": it.verdict().to_string(),
            "reason": it.reason().to_string(),
        });
        add_basis(&mut line, it.via(), it.premises());
        let (steps, whole) = chain(diagnosis, it);
        line["chain"] = steps.iter().map(|step| step.state().id().0).collect();
        line["chain_complete"] = whole.into();
        out.write_all(text::json_line(&line).as_bytes())?;
    }
    if let Some(it) = diagnosis.contradiction() {
        let mut line = json!({});
        add_basis(&mut line["contradiction"], it.via(), it.premises());
        out.write_all(text::json_line(&line).as_bytes())?;
    }
    Ok(())
}

fn write_text(
    model: &Model<'_>,
    diagnosis: &Diagnosis,
    conclusions: &[&Conclusion],
    out: &mut dyn Write,
) -> io::Result<()> {
    let states = |states: &[Ref<StateDefinition>]| {
        let known = |&state: &Ref<StateDefinition>| {
            let verdict = diagnosis.conclusion(state).map_or("unknown", |it| words(it.verdict()));
            format!("{} is {verdict}", mention(model, state))
        };
        text::listed(states.iter().map(known), MAX_SHOWN)
    };
    let because = |step: &Conclusion| {
        let via = text::listed(step.via().iter().map(Id::to_string), MAX_SHOWN);
        let mut text = rule(step).to_owned();
        text += &if via.is_empty() { via } else { format!(" ({via})") };
        if !step.premises().is_empty() {
            text += &format!(", and {}", states(step.premises()));
        }
        text
    };
    for group in conclusions.chunk_by(|a, b| a.verdict() == b.verdict()) {
        writeln!(out, "{}:", words(group[0].verdict()))?;
        for it in group {
            writeln!(out, "  {}: {}", mention(model, it.state()), because(it))?;
            let (steps, whole) = chain(diagnosis, it);
            // The line above says all there is to say of a premise that was given.
            for step in steps.iter().rev().skip(1).filter(|it| it.reason() != Reason::Given) {
                writeln!(out, "      <- {}: {}", mention(model, step.state()), because(step))?;
            }
            if !whole {
                writeln!(out, "      <- ... (see the entries of these states)")?;
            }
        }
    }
    if let Some(it) = diagnosis.contradiction() {
        let via = text::listed(it.via().iter().map(|&id| mention(model, id)), MAX_SHOWN);
        let against = match it.via() {
            [] => "the opposite was given too".to_owned(),
            _ => format!("that goes against {via}"),
        };
        writeln!(out, "contradiction:\n  {}, but {against}", states(it.premises()))?;
    }
    Ok(())
}

fn words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Confirmed => "confirmed",
        Verdict::Suspect => "suspect",
        Verdict::Expected => "expected",
        _ => "ruled out",
    }
}

fn rule(step: &Conclusion) -> &'static str {
    use Verdict::{Confirmed, Expected, RuledOut};
    match (step.reason(), step.verdict()) {
        (Reason::Given, RuledOut) => "given as absent",
        (Reason::Given, _) => "given as present",
        (Reason::Asserted, _) => "asserted",
        (Reason::Undated, _) => "asserted, but the dates do not say whether it held then",
        (Reason::Assessed, _) => "assessed or predicted",
        (Reason::And | Reason::Or | Reason::Xor, Expected) => "its causes hold",
        (Reason::And, Confirmed) => "a cause that the effect needs",
        (Reason::Or | Reason::Xor, Confirmed) => "the only cause left",
        (Reason::Xor, RuledOut) => "only one cause can hold",
        (Reason::And | Reason::Or | Reason::Xor | Reason::Cause, _) => "a possible cause",
        (Reason::Unexplained, _) => "no explanation is left for it",
        (Reason::Symptom, _) => "a symptom points to it",
        (Reason::Subset, Confirmed) => "a superset",
        (Reason::Subset, RuledOut) => "a subset",
        (Reason::Subset, _) => "a subset or superset that may hold",
        (Reason::Complement, _) => "by complement",
        _ => "every other case is contradictory",
    }
}

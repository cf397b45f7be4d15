//! `p21 show`: prints instances and follows their references.

use std::fmt::Write;
use std::path::PathBuf;

use part21::Instance;
use part21::express::{Field, Vocabulary};
use part21::graph::{self, Direction, Step};
use serde_json::Value;

use crate::support::{
    Outcome, OutputArgs, ReadArgs, SelectArgs, Selected, Status, text, write_each,
};

/// Show instances with their strings decoded, and what they refer to or what refers to them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 show bracket.stp PRODUCT\n  \
    p21 show bracket.stp '#15' --depth 2\n  p21 show bracket.stp 7 --users\n  \
    p21 show wall.ifc IfcWall --subtypes --names")]
pub struct Args {
    file: PathBuf,

    #[command(flatten)]
    select: SelectArgs,

    /// Follow references this far: a number, or `all` [default: 0, or 1 with --users]
    #[arg(long, value_name = "N", value_parser = text::parse_depth)]
    depth: Option<usize>,

    /// Go to the instances that refer to each, not to those that it refers to
    #[arg(long)]
    users: bool,

    /// Give the parameters their names, as --schema does too
    #[arg(long)]
    names: bool,

    /// Print each instance as `p21 json` does; one that was reached also has `depth` and `from`
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let schema = args.select.flags.schema();
    let output = args.output.apart_from(&[&args.file])?.apart_from_schemas(schema)?;
    let document = args.read.read(&args.file)?;
    let Selected { ids, vocabulary } = args.select.find(&document, &args.read, false)?;
    let direction = if args.users { Direction::Users } else { Direction::References };
    let depth = args.depth.unwrap_or(args.users.into());
    let steps = graph::walk(&document, ids, direction, depth)?;
    let render = if args.json { to_json } else { to_text };
    output.write(|out| {
        write_each(steps.iter(), out, |step, text| {
            let Some(instance) = document.get(step.id) else { return };
            let names = (args.names || schema.is_some()).then(|| names(&vocabulary, instance));
            render(step, instance, names.as_deref(), text);
        })?;
        Ok(Status::Done)
    })
}

type Names<'a> = Option<&'a [Vec<&'a str>]>;

/// For each part of an instance, the names of its parameters if they are known.
fn names<'a>(vocabulary: &'a Vocabulary, instance: Instance<'_>) -> Vec<Vec<&'a str>> {
    let mut fields = vocabulary.fields(instance);
    let lens = instance.parts().map(|part| part.params().len());
    lens.map(|len| fields.by_ref().take(len).filter_map(Field::name).collect()).collect()
}

fn to_text(step: &Step, instance: Instance<'_>, names: Names<'_>, out: &mut String) {
    // Past this the depth is a number, or a long chain would take quadratic room.
    const DEEPEST: usize = 24;
    out.extend(std::iter::repeat_n("  ", step.depth.min(DEEPEST)));
    if step.depth > DEEPEST {
        _ = write!(out, "[{}] ", step.depth);
    }
    let Some(names) = names else {
        *out += &instance.to_readable();
        return out.push('\n');
    };
    let parts = instance.parts().zip(names).map(|(part, names)| {
        let params =
            part.params().iter().enumerate().map(|(index, value)| match names.get(index) {
                Some(name) => format!("{name}: {}", value.to_readable()),
                None => value.to_readable(),
            });
        format!("{}({})", part.name(), params.collect::<Vec<_>>().join(", "))
    });
    let record = parts.collect::<Vec<_>>().join(" ");
    _ = match instance.is_complex() {
        true => writeln!(out, "{}=({record});", step.id),
        false => writeln!(out, "{}={record};", step.id),
    };
}

fn to_json(step: &Step, instance: Instance<'_>, names: Names<'_>, out: &mut String) {
    let reached = step.from.map(|from| [("depth", step.depth.into()), ("from", from.0.into())]);
    let attributes = names.map(|names| {
        let mut lists = names.iter().map(|part| Value::from(&part[..]));
        (
            "attributes",
            if instance.is_complex() { lists.collect() } else { Value::from(lists.next()) },
        )
    });
    // serde_json takes every one of its own values.
    out.extend(instance.to_json_with(reached.into_iter().flatten().chain(attributes)));
    out.push('\n');
}

//! `p21 state list`: lists state entities or template calls.

use std::io::Write;

use part21::scripting::describe_state;
use part21::state::{Call, Model};
use part21::{Id, Value};
use serde_json::json;

use super::mention;
use crate::support::{FileArgs, Outcome, Status, text};

/// List the state entities, in the terms of the ARM at either level
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 state list engine.stp\n  \
    p21 state list --json engine.stp\n  p21 state list --templates engine.stp")]
pub struct Args {
    /// Also list what supports the states: classes, products, conditions and so on
    #[arg(long)]
    all: bool,

    /// List the template calls whose patterns the file holds, and warn of broken uniqueness
    #[arg(long, conflicts_with = "all")]
    templates: bool,

    /// Print one line of JSON for each
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    common: FileArgs,
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let model = Model::read_lenient(read.read(file)?).map_err(|error| read.fail(file, error))?;
    let diagnostics = if args.templates { model.check() } else { model.diagnostics().clone() };
    read.print_diagnostics(file, &diagnostics);
    output.write(|out| {
        if args.templates {
            return Ok(model
                .calls()
                .iter()
                .try_for_each(|call| write_call(call, args.json, out))?);
        }
        let binding = model.binding();
        let mut ids: Vec<Id> = binding.document().instances().map(|it| it.id()).collect();
        ids.retain(|&id| match args.all {
            true => !binding.entity_types(id).is_empty(),
            false => model.is_state_entity(id),
        });
        ids.sort();
        let line = if args.json { json_line } else { text_line };
        Ok(ids.into_iter().try_for_each(|id| out.write_all(line(&model, id).as_bytes()))?)
    })?;
    Ok(Status::faulty_if(diagnostics.has_errors()))
}

fn write_call(call: &Call, as_json: bool, out: &mut dyn Write) -> std::io::Result<()> {
    if !as_json {
        let outputs: Vec<_> = call.outputs().map(|(name, id)| format!("{name}={id}")).collect();
        return writeln!(out, "{}  -- {}", text::escaped(call.to_string()), outputs.join(" "));
    }
    let inputs: serde_json::Value = call.inputs().collect();
    let outputs: serde_json::Value = call.outputs().map(|(name, id)| (name, id.0)).collect();
    let line = json!({"template": call.template(), "inputs": inputs, "outputs": outputs});
    out.write_all(text::json_line(&line).as_bytes())
}

fn members(list: part21::List<'_>) -> Vec<Id> {
    let mut ids: Vec<Id> = list.iter().filter_map(Value::as_id).collect();
    ids.sort();
    ids
}

/// The label, where it is not simply the name.
fn other_label(model: &Model<'_>, id: Id, attributes: &[(&str, Value<'_>)]) -> Option<String> {
    let label = model.label(id)?;
    let says_it = |value: &Value<'_>| value.as_text().is_some_and(|text| text == label);
    let shown =
        attributes.iter().any(|(name, value)| ["name", "id"].contains(name) && says_it(value));
    (!shown).then_some(label)
}

fn json_line(model: &Model<'_>, id: Id) -> String {
    let (entity, attributes) = describe_state(model, id);
    let mut line = json!({"id": id.0, "entity": entity});
    for &(name, value) in &attributes {
        // `id` is the instance's own.
        line[if name == "id" { "identifier" } else { name }] = match value {
            Value::Ref(id) => id.0.into(),
            Value::List(list) => members(list).into_iter().map(u64::from).collect(),
            Value::Integer(integer) => integer.to_i64().into(),
            Value::Enum(item) => item.into(),
            other => other.as_text().into(),
        };
    }
    if let Some(label) = other_label(model, id, &attributes) {
        line["label"] = label.into();
    }
    text::json_line(&line)
}

fn text_line(model: &Model<'_>, id: Id) -> String {
    let (entity, attributes) = describe_state(model, id);
    let mut line = format!("{id} {entity}");
    if let Some(label) = other_label(model, id, &attributes) {
        line += &format!(" <{}>", text::escaped(label));
    }
    for (name, value) in attributes {
        let value = match value {
            Value::Unset => continue,
            Value::String(it) if it.decode() == part21::state::IGNORE => continue,
            Value::String(it) => format!("'{}'", text::escaped(it.decode().replace('\'', "''"))),
            Value::Ref(id) => mention(model, id),
            Value::List(list) => {
                let members: Vec<_> =
                    members(list).into_iter().map(|it| mention(model, it)).collect();
                format!("({})", members.join(", "))
            }
            other => other.to_string(),
        };
        line += &if name == "name" { format!(" {value}") } else { format!("  {name}: {value}") };
    }
    line + "\n"
}

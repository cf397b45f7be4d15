//! `p21 tree`: prints the product assembly or the spatial tree, or a bill of materials.

use std::collections::HashSet;

use part21::Id;
use part21::graph::{Assembly, Component};
use serde_json::{Value, json};

use crate::support::{FileArgs, Outcome, Status, report, text, write_each};

/// After this many lines, a subassembly that was shown is not opened again. Nested repeats can
/// make a small file's tree longer than any disk.
const FULL_LINES: usize = 100_000;
/// How many levels get lines drawn.
const DRAWN_LEVELS: usize = 24;
/// How many materials or files a line of text names.
const NAMES_SHOWN: usize = 4;

/// Show the assembly of a STEP file or the spatial tree of an IFC file, or a bill of materials
#[derive(clap::Args)]
#[command(after_help = "Each line ends with the id that `p21 extract` takes for it.\n\n\
    Examples:\n  p21 tree assembly.stp\n  p21 tree assembly.stp --bom --json\n  p21 tree model.ifc --depth 3")]
pub struct Args {
    /// Show only this many levels below the top
    #[arg(long, value_name = "N", value_parser = text::parse_depth, default_value = "all")]
    depth: usize,

    /// List each part that has no parts once, with how many there are in all
    #[arg(long, conflicts_with = "depth")]
    bom: bool,

    /// Print a line of JSON for each line
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    common: FileArgs,
}

struct Line<'a> {
    component: &'a Component,
    parent: Option<Id>,
    depth: usize,
    /// How many are in the parent, and how many by way of it in the root.
    quantity: f64,
    total: f64,
    /// A bit for each level that is drawn: whether more lines follow on it.
    more: u32,
    /// Whether its components were shown before, and are not again.
    repeated: bool,
}

/// The lines of the tree, made as they are asked for.
fn lines(assembly: &Assembly, deepest: usize) -> impl Iterator<Item = Line<'_>> {
    let root = |component| Line {
        component,
        parent: None,
        depth: 0,
        quantity: 1.0,
        total: 1.0,
        more: 0,
        repeated: false,
    };
    let mut stack: Vec<Line<'_>> = assembly.roots().map(root).collect();
    stack.reverse();
    let (mut opened, mut count) = (HashSet::new(), 0);
    std::iter::from_fn(move || {
        let mut line = stack.pop()?;
        count += 1;
        let (children, id) = (assembly.components(line.component), line.component.definition());
        if line.depth == deepest || children.len() == 0 {
            return Some(line);
        }
        line.repeated = !opened.insert(id) && count > FULL_LINES;
        if !line.repeated {
            let (known, last, depth) = (stack.len(), children.len() - 1, line.depth + 1);
            stack.extend(children.enumerate().map(|(index, (component, quantity))| {
                let more = line.more | u32::from(index < last) << depth.min(DRAWN_LEVELS + 1);
                Line {
                    parent: Some(id),
                    depth,
                    quantity,
                    total: line.total * quantity,
                    more,
                    ..root(component)
                }
            }));
            stack[known..].reverse();
        }
        Some(line)
    })
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let assembly = Assembly::new(&read.read(file)?);
    read.print_diagnostics(file, assembly.diagnostics());
    if assembly.roots().len() == 0 {
        let name = text::name(file);
        report::warn(&format!(
            "{name} has no PRODUCT_DEFINITION and no IFC product, so there is no tree"
        ));
    }
    output.write(|out| {
        Ok(match (args.bom, args.json) {
            (true, true) => write_each(assembly.bill_of_materials().into_iter(), out, part_to_json),
            (true, false) => {
                write_each(assembly.bill_of_materials().into_iter(), out, part_to_text)
            }
            (false, true) => write_each(lines(&assembly, args.depth), out, to_json),
            (false, false) => write_each(lines(&assembly, args.depth), out, to_text),
        }?)
    })?;
    Ok(Status::faulty_if(assembly.diagnostics().has_errors()))
}

fn to_text(line: &Line<'_>, out: &mut String) {
    let Line { component, depth, quantity, .. } = *line;
    for level in 1..=depth.min(DRAWN_LEVELS) {
        *out += match (level == depth, line.more >> level & 1 == 1) {
            (true, true) => "├─ ",
            (true, false) => "└─ ",
            (false, true) => "│  ",
            (false, false) => "   ",
        };
    }
    if depth > DRAWN_LEVELS {
        *out += &format!("[{depth}] ");
    }
    if quantity != 1.0 {
        *out += &format!("{quantity} × ");
    }
    describe(component, out);
    *out += if line.repeated { " (as above)\n" } else { "\n" };
}

fn part_to_text(&(part, total): &(&Component, f64), out: &mut String) {
    *out += &format!("{total:>6} × ");
    describe(part, out);
    out.push('\n');
}

fn describe(component: &Component, out: &mut String) {
    let (name, number) = (component.name(), component.part_number());
    let names = [Some(name), component.long_name().filter(|&long| long != name)];
    let names: Vec<_> = names.into_iter().flatten().filter(|it| !it.trim().is_empty()).collect();
    *out += &if names.is_empty() { "(no name)".into() } else { text::escaped(names.join(": ")) };
    let number = Some(number).filter(|&number| number != name && !number.trim().is_empty());
    if let Some(detail) = component.entity().or(number) {
        *out += &format!(" [{}]", text::escaped(detail));
    }
    for (label, names) in [("material", component.materials()), ("file", component.files())] {
        if !names.is_empty() {
            *out += &format!(
                " ({label}: {})",
                text::listed(names.iter().map(text::escaped), NAMES_SHOWN)
            );
        }
    }
    *out += &format!("  {}", component.definition());
}

fn number(number: f64) -> Value {
    match number as i64 {
        whole if whole as f64 == number => Value::from(whole),
        _ => number.into(),
    }
}

fn to_json(line: &Line<'_>, out: &mut String) {
    let mut object = json!({
        "depth": line.depth,
        "name": line.component.name(),
        "part_number": line.component.part_number(),
        "quantity": number(line.quantity),
        "total": number(line.total),
        "definition": line.component.definition().0,
        "product": line.component.product().map(u64::from),
        "parent": line.parent.map(u64::from),
    });
    if line.repeated {
        object["repeated"] = true.into();
    }
    finish_json(object, line.component, out);
}

fn part_to_json(&(part, total): &(&Component, f64), out: &mut String) {
    let object = json!({
        "name": part.name(),
        "part_number": part.part_number(),
        "total": number(total),
        "definition": part.definition().0,
        "product": part.product().map(u64::from),
    });
    finish_json(object, part, out);
}

/// Adds the keys that only some components have, and writes the line.
fn finish_json(mut object: Value, component: &Component, out: &mut String) {
    if let Some(entity) = component.entity() {
        object["id"] = component.definition().0.into();
        object["type"] = entity.to_ascii_uppercase().into();
        object["global_id"] = component.global_id().into();
    }
    if let Some(long_name) = component.long_name() {
        object["long_name"] = long_name.into();
    }
    for (key, names) in [("materials", component.materials()), ("files", component.files())] {
        if !names.is_empty() {
            object[key] = names.into();
        }
    }
    *out += &text::json_line(&object);
}

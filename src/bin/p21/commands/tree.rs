//! `p21 tree`: prints the product assembly.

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

/// Show the product assembly of an AP203, AP214 or AP242 file, with names and quantities
#[derive(clap::Args)]
#[command(after_help = "Each line ends with the id that `p21 extract` takes for that product.\n\n\
    Examples:\n  p21 tree assembly.stp\n  p21 tree assembly.stp --depth 1 --json")]
pub struct Args {
    /// Show only this many levels below the top
    #[arg(long, value_name = "N", value_parser = text::parse_depth, default_value = "all")]
    depth: usize,

    /// Print a line of JSON for each line of the tree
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
        report::warn(&format!("{name} has no PRODUCT_DEFINITION, so there is no tree"));
    }
    let render = if args.json { to_json } else { to_text };
    output.write(|out| Ok(write_each(lines(&assembly, args.depth), out, render)?))?;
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
    let (name, number) = (component.name(), component.part_number());
    *out += &text::escaped(if name.trim().is_empty() { "(no name)" } else { name });
    if number != name && !number.trim().is_empty() {
        *out += &format!(" [{}]", text::escaped(number));
    }
    let note = if line.repeated { " (as above)" } else { "" };
    *out += &format!("  {}{note}\n", component.definition());
}

fn to_json(line: &Line<'_>, out: &mut String) {
    let number = |number: f64| match number as i64 {
        whole if whole as f64 == number => Value::from(whole),
        _ => number.into(),
    };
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
    *out += &text::json_line(&object);
}

use std::fmt::Write;
use std::path::PathBuf;

use part21::graph::{self, Direction, Selector};

use crate::support::{Outcome, OutputArgs, ReadArgs, Status};

/// Show instances with their strings decoded, and what they refer to or what refers to them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 show bracket.stp PRODUCT\n  \
    p21 show bracket.stp '#15' --depth 2\n  p21 show bracket.stp 7 --users")]
pub struct Args {
    file: PathBuf,

    /// Ids, such as '#12' or 12, or type names
    #[arg(required = true, value_name = "SELECTOR")]
    selectors: Vec<Selector>,

    /// Follow references this far: a number, or `all` [default: 0, or 1 with --users]
    #[arg(long, value_name = "N", value_parser = super::parse_depth)]
    depth: Option<usize>,

    /// Go to the instances that refer to each, not to those that it refers to
    #[arg(long)]
    users: bool,

    /// Print each instance as `p21 json` does; one that was reached also has `depth` and `from`
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: &Args) -> Outcome {
    let document = args.read.read(&args.file)?;
    let direction = if args.users { Direction::Users } else { Direction::References };
    let depth = args.depth.unwrap_or(args.users.into());
    let steps =
        graph::walk(&document, graph::select(&document, &args.selectors)?, direction, depth)?;
    args.output.write(|out| {
        super::write_each(steps.iter(), out, |step, text| {
            let Some(instance) = document.get(step.id) else { return };
            if args.json {
                *text += &instance.to_json();
                if let Some(from) = step.from {
                    text.pop();
                    _ = write!(text, ",\"depth\":{},\"from\":{}}}", step.depth, from.0);
                }
            } else {
                super::indent(step.depth, text);
                *text += &instance.to_readable();
            }
            text.push('\n');
        })?;
        Ok(Status::Done)
    })
}

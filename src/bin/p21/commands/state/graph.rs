//! `p21 state graph`: draws a state machine.

use part21::state::{Aspect, GraphOptions, Model};

use super::evidence::{EvidenceArgs, conclude};
use crate::support::{Failure, FileArgs, Outcome, Status, text};

/// Draw the state machine and its causes
#[derive(clap::Args)]
#[command(after_help = "--present, --absent and --item colour the states by their diagnosis.\n\n\
    Examples:\n  p21 state graph engine.stp -o engine.svg\n  \
    p21 state graph --format mermaid engine.stp\n  \
    p21 state graph plant.stp --around Overheated --depth 2 --faults --item P-101 -o why.svg")]
pub struct Args {
    /// What to write [default: by the name after -o, or else svg]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Draw only this behaviour model, given by name or id
    #[arg(long, value_name = "MODEL")]
    machine: Option<String>,

    /// Draw only this state and those next to it; repeat for more
    #[arg(long, value_name = "STATE")]
    around: Vec<String>,

    /// How many relationships away from it to go, or `all` [default: 1]
    #[arg(long, value_name = "N", requires = "around", value_parser = text::parse_depth)]
    depth: Option<usize>,

    /// Draw only transitions, sequences and nested states
    #[arg(long, conflicts_with = "faults")]
    modes: bool,

    /// Draw only causes, symptoms, subsets and complements
    #[arg(long)]
    faults: bool,

    /// Draw a picture even if it is too large to be read
    #[arg(long)]
    any_size: bool,

    #[command(flatten)]
    evidence: EvidenceArgs,

    #[command(flatten)]
    common: FileArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Svg,
    Dot,
    Mermaid,
}

fn format(args: &Args) -> Outcome<Format> {
    let extension = super::extension(&args.common.output);
    Ok(match (args.format, extension.as_str()) {
        (Some(format), _) => format,
        (None, "dot" | "gv") => Format::Dot,
        (None, "mmd" | "mermaid") => Format::Mermaid,
        (None, "png" | "pdf" | "jpg" | "jpeg") => {
            return Err(Failure::usage(format!(
                "cannot write .{extension}; use .svg, .dot or .mmd"
            )));
        }
        (None, _) => Format::Svg,
    })
}

fn options(model: &Model<'_>, args: &Args) -> Outcome<GraphOptions> {
    let mut options = args.depth.into_iter().fold(GraphOptions::new(), GraphOptions::depth);
    if let Some(name) = &args.machine {
        options = options.machine(model.find_machine(name)?);
    }
    for name in &args.around {
        options = options.around(model.find_definition(name)?);
    }
    let aspect = args.modes.then_some(Aspect::Modes).or(args.faults.then_some(Aspect::Faults));
    Ok(aspect.into_iter().fold(options, GraphOptions::only))
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let format = format(args)?;
    let model = super::load_sound(file, read)?;
    let mut graph = model.graph_with(&options(&model, args)?)?;
    // DOT is for other programs too, so it may be of any size.
    if !(graph.is_readable() || args.any_size || format == Format::Dot) {
        let (states, arrows) = graph.size();
        return Err(Failure::usage(format!(
            "a picture of {} and {} could not be read; draw a part of it with --around STATE, \
             --modes or --faults, or insist with --any-size",
            text::count(states as u64, "state"),
            text::count(arrows as u64, "arrow"),
        )));
    }
    let diagnosis = args.evidence.is_given().then(|| args.evidence.diagnose(&model)).transpose()?;
    diagnosis.iter().for_each(|diagnosis| graph.colour(diagnosis));
    let text = match format {
        Format::Svg => graph.to_svg()?,
        Format::Dot => graph.to_dot(),
        Format::Mermaid => graph.to_mermaid(),
    };
    output.write(|out| Ok(out.write_all(text.as_bytes())?))?;
    diagnosis.as_ref().map_or(Ok(Status::Done), conclude)
}

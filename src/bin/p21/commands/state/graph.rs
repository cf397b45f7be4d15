//! `p21 state graph`: draws a state machine.

use crate::support::{Failure, FileArgs, Outcome, Status};

/// Draw the state machine and its causes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 state graph engine.stp -o engine.svg\n  \
    p21 state graph --format mermaid engine.stp")]
pub struct Args {
    /// What to write [default: by the name after -o, or else svg]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Draw only this behaviour model, given by name or id
    #[arg(long, value_name = "MODEL")]
    machine: Option<String>,

    #[command(flatten)]
    common: FileArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Svg,
    Dot,
    Mermaid,
}

fn format(args: &Args) -> Outcome<Format> {
    let extension = args.common.output.path().and_then(|path| path.extension());
    let extension = extension.unwrap_or_default().to_string_lossy().to_ascii_lowercase();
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

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    let output = output.apart_from(&[file])?;
    let format = format(args)?;
    let model = super::load(file, read)?;
    let graph = match &args.machine {
        None => model.graph(),
        Some(name) => model.graph_of(model.find_machine(name)?).unwrap_or_default(),
    };
    let text = match format {
        Format::Svg => graph.to_svg()?,
        Format::Dot => graph.to_dot(),
        Format::Mermaid => graph.to_mermaid(),
    };
    output.write(|out| Ok(out.write_all(text.as_bytes())?))?;
    Ok(Status::Done)
}

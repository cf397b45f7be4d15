//! `p21 completions`: prints a completion script for a shell.

use clap_complete::Shell;

use crate::support::{Outcome, OutputArgs, Status};

/// Print the script that completes p21's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  source <(p21 completions bash)\n  \
    p21 completions fish -o ~/.config/fish/completions/p21.fish")]
pub struct Args {
    shell: Shell,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args) -> Outcome {
    // The generator panics if a write fails, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::command_line(None), "p21", &mut script);
    args.output.anywhere().write(|out| Ok(out.write_all(&script).map(|()| Status::Done)?))
}

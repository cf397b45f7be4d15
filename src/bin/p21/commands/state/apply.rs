//! `p21 state apply`: runs template calls.

use std::io::Read;
use std::path::{Path, PathBuf};

use part21::Form;
use part21::state::{Model, Schema};

use crate::support::{Failure, Outcome, ReadArgs, RewriteArgs, is_stdin, report, text};

/// Run template calls, into a new file or an existing one
#[derive(clap::Args)]
#[command(after_help = "Templates, with their optional parameters in brackets:\n  \
    representing_state_type(sd_class_name, [sd_ecl_id])\n  \
    assigning_reference_data(items, class_name, [ecl_id])\n  \
    assigning_state_type(assigned_to, sd_class_name, [sd_ecl_id], sd_role_class_name, [sd_role_ecl_id])\n  \
    assigning_asserted_state(assigned_to, state_class_name, [state_ecl_id])\n  \
    assigning_assessed_state(assigned_to, state_class_name, [state_ecl_id])\n\n\
    Examples:\n  p21 state apply \"/representing_state_type(sd_class_name='Worn')/\" -o worn.stp\n  \
    p21 state apply --into engine.stp --in-place \\\n    \
    \"/assigning_asserted_state(state_class_name='Worn', assigned_to='#12')/\"")]
pub struct Args {
    /// Calls in the syntax of DEXlib
    #[arg(value_name = "CALL", required_unless_present = "calls")]
    call: Vec<String>,

    /// Read calls from FILE, before those given as arguments
    #[arg(long, value_name = "FILE")]
    calls: Option<PathBuf>,

    /// Add to this file, at its own level, reusing what it has
    #[arg(long, value_name = "FILE")]
    into: Option<PathBuf>,

    /// The schema of a new file
    #[arg(long, value_enum, default_value = "ap239", conflicts_with = "into")]
    schema: NewSchema,

    #[command(flatten)]
    output: RewriteArgs,

    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum NewSchema {
    Ap239,
    Ap239Mim,
    Ap233,
}

pub fn run(args: &Args) -> Outcome {
    let read = &args.read;
    if args.output.in_place && args.into.is_none() {
        return Err(Failure::usage("--in-place needs --into FILE"));
    }
    if args.into.as_deref().is_some_and(is_stdin) && args.calls.as_deref().is_some_and(is_stdin) {
        return Err(Failure::usage("--into and --calls cannot both be standard input"));
    }
    let source = args.into.as_deref().unwrap_or(Path::new("<new file>"));
    let output = args.output.rewriting(source)?.apart_from(&args.calls)?;
    let mut model = match (&args.into, args.schema) {
        (Some(path), _) => super::load(path, read)?,
        (None, NewSchema::Ap239) => Model::new(Schema::Ap239Arm),
        (None, NewSchema::Ap239Mim) => Model::new(Schema::Ap239Mim),
        (None, NewSchema::Ap233) => Model::new(Schema::Ap233Arm),
    };
    if let Some(path) = &args.calls {
        let done = model.apply(&read_calls(path, args)?).map_err(|error| read.fail(path, error))?;
        if done.is_empty() {
            report::warn(&format!("{} holds no call", text::name(path)));
        }
    }
    let mut done = Vec::new();
    for (call, number) in args.call.iter().zip(1..) {
        let name = PathBuf::from(format!("<call {number}>"));
        done.extend(model.apply(call).map_err(|error| read.fail(&name, error))?);
    }
    if done.is_empty() && args.calls.is_none() {
        report::warn("the arguments hold no call");
    }
    let document = model.document().map_err(|error| read.fail(source, error))?;
    output.document(&document, Form::AsRead, read, source)
}

fn read_calls(path: &Path, args: &Args) -> Outcome<String> {
    let (mut bytes, mut read) = (Vec::new(), args.read.clone());
    let named = |error| Failure::usage(format!("{}: {error}", text::name(path)));
    ReadArgs::open(path)?.read_to_end(&mut bytes).map_err(named)?;
    // `--encoding` may be meant for the other file, so it does not overrule calls in UTF-8.
    if args.into.is_some() && str::from_utf8(&bytes).is_ok() {
        read.encoding = None;
    }
    let decoded = read.options().read_text(&bytes[..]);
    let (calls, warnings) = decoded.map_err(|error| read.fail(path, error))?;
    read.print_diagnostics(path, &warnings);
    Ok(calls)
}

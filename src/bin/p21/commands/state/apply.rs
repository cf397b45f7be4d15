//! `p21 state apply`: runs template calls.

use std::path::{Path, PathBuf};

use part21::state::Templates;
use walkdir::WalkDir;

use super::TargetArgs;
use crate::support::{Failure, Outcome, report, text};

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
    \"/assigning_asserted_state(state_class_name='Worn', assigned_to='SN-4711')/\"\n  \
    p21 state apply --templates fault.template \"/representing_fault(name='Leak')/\"")]
pub struct Args {
    /// Calls in the syntax of DEXlib
    #[arg(value_name = "CALL", required_unless_present = "calls")]
    call: Vec<String>,

    /// Read calls from FILE, before those given as arguments
    #[arg(long, value_name = "FILE")]
    calls: Option<PathBuf>,

    /// Also use the templates of this file, or of the .template files in this folder
    #[arg(long, value_name = "PATH")]
    templates: Vec<PathBuf>,

    #[command(flatten)]
    target: TargetArgs,
}

pub fn run(args: &Args) -> Outcome {
    let (read, files) = (&args.target.read, template_files(&args.templates)?);
    let inputs: Vec<&Path> = files.iter().chain(&args.calls).map(PathBuf::as_path).collect();
    args.target.extend(&inputs, |model| {
        let mut templates = Templates::new();
        for path in &files {
            let added = templates.add(&text::name(path), &read_text(path, &args.target)?);
            if added.map_err(|error| read.fail(path, error))? == 0 {
                report::warn(&format!("{} holds no template", text::name(path)));
            }
        }
        let mut apply = |name: &Path, calls: &str| {
            let done =
                model.apply_with(&templates, calls).map_err(|error| read.fail(name, error))?;
            read.print_diagnostics(name, &done.warnings);
            Outcome::Ok(done.outputs.len())
        };
        if let Some(path) = &args.calls
            && apply(path, &read_text(path, &args.target)?)? == 0
        {
            report::warn(&format!("{} holds no call", text::name(path)));
        }
        let mut done = 0;
        for (call, number) in args.call.iter().zip(1..) {
            done += apply(format!("<call {number}>").as_ref(), call)?;
        }
        if done == 0 && args.calls.is_none() {
            report::warn("the arguments hold no call");
        }
        Ok(())
    })
}

/// The paths as given, with each folder replaced by the templates under it.
fn template_files(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let known = files.len();
        for entry in WalkDir::new(path).sort_by_file_name() {
            let file = entry.map_err(|error| Failure::usage(error.to_string()))?.into_path();
            let is_hidden =
                file.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
            let is_template =
                file.extension().is_some_and(|it| it.eq_ignore_ascii_case("template"));
            if is_template && !is_hidden && file.is_file() {
                files.push(file);
            }
        }
        if files.len() == known {
            return Err(Failure::usage(format!("{} holds no .template file", text::name(path))));
        }
    }
    Ok(files)
}

fn read_text(path: &Path, target: &TargetArgs) -> Outcome<String> {
    let ((bytes, encoding), mut read) = (target.input(path)?, target.read.clone());
    read.encoding = encoding;
    let decoded = read.options().read_text(&bytes[..]);
    let (text, warnings) = decoded.map_err(|error| read.fail(path, error))?;
    read.print_diagnostics(path, &warnings);
    Ok(text)
}

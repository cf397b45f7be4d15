//! `p21 header`: shows, sets or anonymizes the header.

use part21::{Container, Document, Form, Header, HeaderField};
use serde_json::Value;

use crate::support::{Failure, FileArgs, Outcome, ReadArgs, RewriteArgs, Status, report, text};

/// How many person and organization instances are listed, unless `--limit` asks for more.
const PEOPLE_SHOWN: usize = 20;

/// Show the header, or write the file with only its header changed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 header bracket.stp\n  \
    p21 header bracket.stp --set name=bracket-b.stp --set author=Design --in-place\n  \
    p21 header bracket.stp --anonymize -o shared.stp")]
pub struct Args {
    /// Set a field; repeat it to give a list field several values
    ///
    /// The fields are description, implementation_level, name, time_stamp, author, organization,
    /// preprocessor_version, originating_system, authorization and schema.
    #[arg(long, value_name = "FIELD=VALUE", value_parser = parse_setting)]
    set: Vec<(HeaderField, String)>,

    /// Clear names, organizations, paths and the time stamp; instances are not touched
    ///
    /// Free text that stays in the header is listed. Any --set is applied afterwards.
    #[arg(long)]
    anonymize: bool,

    /// Show the header as one line of JSON
    #[arg(long, conflicts_with_all = ["set", "anonymize"])]
    json: bool,

    #[command(flatten)]
    common: FileArgs<RewriteArgs>,
}

fn parse_setting(setting: &str) -> Result<(HeaderField, String), String> {
    let (field, value) =
        setting.split_once('=').ok_or("write it as FIELD=VALUE, such as name=bracket.stp")?;
    Ok((field.parse().map_err(|error: part21::Error| error.to_string())?, value.to_owned()))
}

pub fn run(args: &Args) -> Outcome {
    let FileArgs { file, output, read } = &args.common;
    if args.set.is_empty() && !args.anonymize {
        return show(&args.common, args.json);
    }
    let output = output.rewriting(file)?;
    let mut document = read.read(file)?;
    let cleared = args.anonymize.then(|| document.anonymize_header()).transpose()?;
    for &field in HeaderField::ALL {
        let values = args.set.iter().filter(|(set, _)| *set == field);
        let values: Vec<&str> = values.map(|(_, value)| value.as_str()).collect();
        if values.len() > 1 && !field.is_list() {
            return Err(Failure::usage(format!(
                "{} takes one value, but is set twice",
                field.as_str()
            )));
        }
        if !values.is_empty() {
            document.header_mut().set(field, values);
        }
    }
    let status = output.document(&document, Form::AsRead, read, file)?;
    if let Some(cleared) = cleared {
        report::to_stderr(&what_is_left(&document, &cleared, read.limit().each.max(PEOPLE_SHOWN)));
    }
    Ok(status)
}

/// Says what anonymizing has done and what it has not, listing up to `most` instances.
fn what_is_left(document: &Document, cleared: &[String], most: usize) -> String {
    let mut lines = match cleared {
        [] => "the header has nothing to clear\n".to_owned(),
        _ => format!("cleared in the header: {}\n", text::escaped(cleared.join(", "))),
    };
    lines.extend(free_text(document.header()).map(|kept| format!("kept in the header: {kept}\n")));
    if document.container() == Container::Zip {
        lines +=
            &report::warning("a zip archive keeps its other members, their names and comments");
    }
    let people: Vec<_> = document.personal_instances().collect();
    let found = match people.len() {
        0 => "none is a person or organization, but any string may hold a name or path".to_owned(),
        1 => "this one describes a person or organization:".to_owned(),
        count => {
            format!("these {} describe people or organizations:", text::with_commas(count as u64))
        }
    };
    lines += &report::warning(&format!("instances are not touched; {found}"));
    lines.extend(people.iter().take(most).map(|found| format!("  {}\n", found.to_readable())));
    if people.len() > most {
        let more = text::with_commas((people.len() - most) as u64);
        lines += &format!("  and {more} more; --limit 0 shows all\n");
    }
    lines
}

/// What is left in an anonymized header that could be in anyone's words.
fn free_text(header: &Header) -> impl Iterator<Item = String> {
    use HeaderField::{Description, OriginatingSystem, PreprocessorVersion};
    let fields =
        [Description, PreprocessorVersion, OriginatingSystem].into_iter().flat_map(|field| {
            let values = header.get(field).into_iter().filter(|value| !value.trim().is_empty());
            values.map(move |value| format!("{} `{}`", field.as_str(), text::escaped(value)))
        });
    fields.chain(other_entities(header))
}

fn show(FileArgs { file, output, read }: &FileArgs<RewriteArgs>, as_json: bool) -> Outcome {
    if output.in_place {
        return Err(Failure::usage("--in-place needs a change to make"));
    }
    let output = output.to.apart_from(&[file])?;
    let summary = read.options().check_header(ReadArgs::open(file)?)?;
    read.print_diagnostics(file, summary.diagnostics());
    if !summary.is_ok() {
        return Ok(Status::Faulty);
    }
    let header = summary.header();
    output.write(|out| {
        if as_json {
            out.write_all(text::json_line(&to_json(header)).as_bytes())?;
        } else if !summary.is_fragment() {
            for &field in HeaderField::ALL {
                let values: Vec<String> = header.get(field).iter().map(text::escaped).collect();
                let line =
                    format!("{:<22}{}", field.as_str(), values.join(&format!("\n{:22}", "")));
                writeln!(out, "{}", line.trim_end())?;
            }
            other_entities(header).try_for_each(|entity| writeln!(out, "{entity}"))?;
        }
        Ok(Status::Done)
    })
}

/// The entities that have no [`HeaderField`], in Part 21.
fn other_entities(header: &Header) -> impl Iterator<Item = String> {
    let entities = header.entities();
    let others = entities.filter(|entity| {
        !matches!(entity.name(), "FILE_DESCRIPTION" | "FILE_NAME" | "FILE_SCHEMA")
    });
    others.map(|entity| entity.to_string())
}

pub fn to_json(header: &Header) -> Value {
    let field = |&field: &HeaderField| {
        let values = header.get(field);
        (
            field.as_str(),
            if field.is_list() { Value::from(values) } else { values.join(" ").into() },
        )
    };
    HeaderField::ALL
        .iter()
        .map(field)
        .chain([("other", other_entities(header).collect())])
        .collect()
}

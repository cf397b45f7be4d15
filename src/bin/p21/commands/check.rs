//! `p21 check`: reports the faults of files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use part21::express::{self, Edition, Library, RuleNote, RuleOptions, RuleSummary, Schema};
use part21::{Diagnostics, ErrorKind, Header, Severity, Summary, state};
use serde_json::{Value, json};

use crate::support::batch::{self, Printer, Report};
use crate::support::{
    Outcome, OutputArgs, Piped, ReadArgs, Status, progress, report, schemas, text,
};

/// Report every fault: syntax, ids, references, the state model, a schema
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 check bracket.stp\n  \
    p21 check --strict --json models/\n  p21 check --schema schemas/ wall.ifc\n  \
    p21 check --rules --schema schemas/ --waive IfcAddress.WR1 wall.ifc")]
pub struct Args {
    /// Files, or folders to search for exchange files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Also check against an EXPRESS schema: a file, or a folder in which FILE_SCHEMA finds it
    #[arg(long, value_name = "PATH")]
    schema: Option<PathBuf>,

    #[command(flatten)]
    rules: RuleArgs,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    read: ReadArgs,
}

#[derive(clap::Args)]
struct RuleArgs {
    /// Also evaluate the schema's WHERE clauses and global rules. Without --schema, this uses the
    /// schemas of `p21 schema add` and of P21_SCHEMAS
    #[arg(long)]
    rules: bool,

    /// Leave out a rule, such as IfcAddress.WR1, or all those of an entity, type or global rule
    #[arg(long, value_name = "RULE", value_delimiter = ',', requires = "rules")]
    waive: Vec<String>,

    /// Evaluate even the rules that are known to be wrong as published
    #[arg(long, requires = "rules")]
    as_published: bool,

    /// How many steps a rule may take for one instance [default: 10 million, and 100 for each byte]
    #[arg(long, value_name = "N", requires = "rules")]
    max_steps: Option<u64>,
}

impl RuleArgs {
    fn options(&self) -> Option<RuleOptions> {
        let options = RuleOptions::new().as_published(self.as_published);
        let options = self.max_steps.into_iter().fold(options, RuleOptions::max_steps);
        self.rules.then(|| self.waive.iter().fold(options, RuleOptions::waive))
    }
}

/// What checking one file found.
#[derive(Default)]
struct Verdict {
    instances: u64,
    diagnostics: Diagnostics,
    /// What else the summary must say: each as a JSON key with its value, and in words.
    remarks: Vec<(&'static str, Value, String)>,
    /// Messages about other files, such as a faulty schema.
    messages: String,
    /// The lines that follow the summary.
    details: String,
}

impl Verdict {
    fn new(instances: u64, diagnostics: &Diagnostics, unread_members: &[String]) -> Verdict {
        let mut verdict =
            Verdict { instances, diagnostics: diagnostics.clone(), ..Verdict::default() };
        if !unread_members.is_empty() {
            const SHOWN: usize = 5;
            let names = text::listed(unread_members.iter().map(text::escaped), SHOWN);
            let words = format!("not checked: {names}");
            verdict.remarks.push(("unread_members", json!(unread_members), words));
        }
        verdict
    }
}

impl From<Summary> for Verdict {
    fn from(summary: Summary) -> Verdict {
        Verdict::new(summary.instances(), summary.diagnostics(), summary.unread_members())
    }
}

pub fn run(args: &Args) -> Outcome {
    let files = batch::expand(&args.paths)?;
    let schemas =
        args.schema.clone().or_else(|| Library::data_folder().filter(|_| args.rules.rules));
    let output = args.output.apart_from(&files)?.apart_from_schemas(schemas.as_deref())?;
    let library = match &args.schema {
        Some(path) => Some(schemas::open(path, args.read.encoding)?),
        None => args.rules.rules.then(|| schemas::installed(args.read.encoding)).transpose()?,
    };
    let rules = args.rules.options();
    let work =
        |path: &Path, read: &ReadArgs| match check(path, read, library.as_ref(), rules.as_ref()) {
            Ok(verdict) => describe(path, verdict, args),
            Err(error) => Report::unreadable(path, &error, args.json),
        };
    let check_all = || {
        output.write(|out| {
            let mut printer = Printer::new(out);
            // With the output closed, the exit status is still owed: go on to the first failure.
            batch::run(&files, &args.read, work, |found| {
                Ok(printer.print(found)? || printer.failed == 0)
            })?;
            if files.len() > 1 && !args.json {
                let (all, failed) = (text::count(files.len() as u64, "file"), printer.failed);
                printer.write(&format!("{all}: {} ok, {failed} failed\n", files.len() - failed))?;
            }
            Ok(printer.worst)
        })
    };
    match (&files[..], &library) {
        ([only], Some(library)) if is_large(only) => {
            args.read.prepare_threads(only);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| load_schemas_of(only, &args.read, library));
                check_all()
            })
        }
        _ => check_all(),
    }
}

/// Whether it is a file that takes long enough to read for a schema to be loaded meanwhile.
fn is_large(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| it.is_file() && it.len() >= 512 << 10)
}

/// Has the library load the schemas that a file names. The check itself reports any fault.
fn load_schemas_of(path: &Path, read: &ReadArgs, library: &Library) {
    let header = |file: File| read.options().threads(1).check_header(file.take(16 << 10));
    if let Ok(Ok(summary)) = File::open(path).map(header) {
        summary.header().schemas().iter().for_each(|name| _ = library.schema(name));
    }
}

/// Streams the file, unless the state model or a schema needs all of it at once.
fn check(
    path: &Path,
    read: &ReadArgs,
    library: Option<&Library>,
    rules: Option<&RuleOptions>,
) -> part21::Result<Verdict> {
    let options = read.options();
    let piped = ReadArgs::piped(path)?;
    if library.is_none() {
        // A file can be read again if its header asks for that; of a pipe only the start can.
        let summary = match &piped {
            Some(piped) => options.check_header(&piped.start[..])?,
            None => options.check_file(path)?,
        };
        let has_model = summary.is_ok() && has_state_model(summary.header(), summary.is_fragment());
        match piped {
            None if !has_model => return Ok(summary.into()),
            Some(Piped { rest: Some(_), .. }) if has_model => {
                let mut verdict = Verdict::from(read.summarize(path, piped)?);
                let words =
                    "the state model was not checked, since that needs a file, not a long pipe";
                verdict.remarks.push(("state_model_checked", false.into(), words.into()));
                return Ok(verdict);
            }
            Some(_) if !has_model => return Ok(read.summarize(path, piped)?.into()),
            _ => {}
        }
    }

    read.prepare_threads(path);
    let bytes = piped.map(read_all).transpose()?;
    let document =
        match bytes.clone().map_or_else(|| options.open(path), |bytes| options.read_bytes(bytes)) {
            Ok(document) => document,
            Err(error) if error.kind() == ErrorKind::Data => {
                let summary = bytes
                    .map_or_else(|| options.check_file(path), |bytes| options.check_bytes(bytes));
                return summary.map(Verdict::from);
            }
            Err(error) => return Err(error),
        };
    progress::working_on(&document);
    let mut verdict =
        Verdict::new(document.len() as u64, document.diagnostics(), document.unread_members());
    if let Some(library) = library {
        let report = match rules {
            Some(rules) => {
                progress::stage("checking rules");
                library.check_rules(&document, rules)
            }
            None => library.check(&document),
        };
        add_schema_check(report, read, &mut verdict)?;
    }
    if has_state_model(document.header(), document.is_fragment()) {
        verdict.diagnostics.merge(state::check(&document));
    }
    Ok(verdict)
}

fn has_state_model(header: &Header, is_fragment: bool) -> bool {
    is_fragment || state::Schema::of(header).is_some()
}

fn add_schema_check(
    mut report: express::Report,
    read: &ReadArgs,
    verdict: &mut Verdict,
) -> part21::Result<()> {
    if read.strict {
        report = report.strict();
    }
    for error in report.schema_errors() {
        if let Some(cause) = error.io_error() {
            return Err(std::io::Error::new(cause.kind(), error.clone()).into());
        }
        if error.path().is_some() {
            verdict.messages += &schemas::render(error);
        }
    }
    verdict.messages.extend(report.schemas().iter().map(schemas::render_warnings));
    verdict.diagnostics.merge(report.diagnostics().clone());
    add_remarks(&report, verdict);
    Ok(())
}

/// Says what was checked and what was not, so that nobody takes a pass for more than it is.
fn add_remarks(report: &express::Report, verdict: &mut Verdict) {
    let names: Vec<_> = report.schemas().iter().map(Schema::name).collect();
    if names.is_empty() {
        return verdict.remarks.push(("schemas", json!([]), "checked against no schema".into()));
    }
    verdict.remarks.push((
        "schemas",
        json!(names),
        format!("checked against {}", names.join(", ")),
    ));
    add_editions(report.editions(), verdict);

    let left = report.unevaluated();
    let count = |count: usize, noun| text::count(count as u64, noun);
    let mut kinds =
        vec![count(left.where_rules(), "WHERE clause"), count(left.global_rules(), "global rule")];
    if left.computed() > 0 {
        kinds.push(count(left.computed(), "computed constraint"));
    }
    let json = json!({
        "where_rules": left.where_rules(),
        "global_rules": left.global_rules(),
        "computed": left.computed(),
    });
    let words = format!("not evaluated: {}", kinds.join(", "));
    let is_worth_saying = report.rules().is_none_or(|rules| !rules.not_evaluated().is_empty());
    report.rules().into_iter().for_each(|rules| add_rule_summary(rules, verdict));
    verdict.remarks.push((
        "not_evaluated",
        json,
        if is_worth_saying { words } else { String::new() },
    ));
}

fn add_editions(editions: &[Edition], verdict: &mut Verdict) {
    let (mut json, mut words) = (Vec::new(), Vec::new());
    for edition in editions {
        let (key, why) = match edition.matches_identifier() {
            true => ("identifier", "by its object identifier"),
            false => ("fit", "which fits best"),
        };
        json.push(json!({"file": edition.path().to_string_lossy(), "chosen_by": key}));
        words.push(format!("edition {}, {why}", text::name(edition.path())));
    }
    verdict.remarks.extend((!json.is_empty()).then(|| ("editions", json.into(), words.join("; "))));
}

/// Lists each rule that is broken or was left out.
fn add_rule_summary(rules: &RuleSummary, verdict: &mut Verdict) {
    let mut json = json!({});
    for (key, word, notes) in [
        ("violated", "broken", rules.violated()),
        ("not_evaluated", "not evaluated", rules.not_evaluated()),
        ("waived", "waived", rules.waived()),
    ] {
        json[key] = notes.iter().map(note_json).collect();
        for note in notes {
            let times = match note.count() {
                0 | 1 => String::new(),
                count => format!(" ({})", text::count(count, "instance")),
            };
            let reason = note.reason().map(|reason| format!(": {reason}")).unwrap_or_default();
            verdict.details += &format!("  {word:<14} {}{times}{reason}\n", note.rule());
        }
    }
    json["unknown_waivers"] = json!(rules.unknown_waivers());
    for name in rules.unknown_waivers() {
        verdict.details += &format!("  {:<14} {}\n", "no such rule", text::escaped(name));
    }
    let mut words = match rules.violated().len() {
        0 => "no rule broken".to_owned(),
        count => format!("{} broken", text::count(count as u64, "rule")),
    };
    if !rules.waived().is_empty() {
        words += &format!(", {} waived", rules.waived().len());
    }
    verdict.remarks.push(("rules", json, words));
}

fn note_json(note: &RuleNote) -> Value {
    let mut json = json!({"rule": note.rule()});
    if note.count() > 0 {
        json["count"] = note.count().into();
    }
    if let Some(reason) = note.reason() {
        json["reason"] = reason.into();
    }
    json
}

fn read_all(Piped { mut start, rest }: Piped) -> std::io::Result<Arc<[u8]>> {
    rest.map(|mut rest| rest.read_to_end(&mut start)).transpose()?;
    Ok(start.into())
}

fn describe(path: &Path, verdict: Verdict, args: &Args) -> Report {
    let Verdict { instances, diagnostics, remarks, messages, details } = verdict;
    let ok = !diagnostics.has_errors();
    let status = Status::faulty_if(!ok);
    if args.json {
        let mut line = json!({"file": path.to_string_lossy(), "ok": ok, "instances": instances});
        remarks.into_iter().for_each(|(key, value, _)| line[key] = value);
        report::add_json(&mut line, &diagnostics, args.read.limit());
        return Report { status, results: text::json_line(&line), messages };
    }
    let name = text::name(path);
    let word = match diagnostics.iter().any(|found| found.is_loss()) {
        _ if !ok => "failed",
        true => "recovered with losses",
        false => "ok",
    };
    let mut results = format!("{name}: {word}, {}", text::count(instances, "instance"));
    for severity in [Severity::Error, Severity::Warning] {
        match diagnostics.count(severity) {
            0 => {}
            count => results += &format!(", {}", text::count(count, &severity.to_string())),
        }
    }
    for (_, _, words) in remarks.iter().filter(|remark| !remark.2.is_empty()) {
        results += &format!("; {words}");
    }
    let messages = messages + &report::render(&name, &diagnostics, args.read.limit());
    Report { status, results: results + "\n" + &details, messages }
}

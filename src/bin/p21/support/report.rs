//! Showing diagnostics, to people and as JSON.

use std::collections::HashMap;
use std::io::Write;

use anstyle::{AnsiColor, Style};
use part21::{Code, Diagnostic, Diagnostics, Id, Place, Severity};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::text;

const MARGIN: Style = AnsiColor::Blue.on_default().bold();

/// How many diagnostics of one code are shown.
#[derive(Clone, Copy)]
pub struct Limit {
    pub each: usize,
    pub losses: usize,
}

/// The diagnostics to show, and how many of each kind are left out.
fn select(
    diagnostics: &Diagnostics,
    limit: Limit,
) -> (Vec<&Diagnostic>, Vec<(Severity, Code, u64)>) {
    let mut counts: HashMap<(Severity, Code), usize> = HashMap::new();
    let shown = diagnostics.iter().filter(|found| {
        let count = counts.entry((found.severity(), found.code())).or_default();
        let show = *count < if found.is_loss() { limit.losses } else { limit.each };
        *count += usize::from(show);
        show
    });
    let shown = shown.collect();
    let omitted = diagnostics.counts().map(|(severity, code, all)| {
        (severity, code, all - counts.get(&(severity, code)).map_or(0, |&count| count as u64))
    });
    (shown, omitted.filter(|entry| entry.2 > 0).collect())
}

fn colour(severity: Severity) -> Style {
    if severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow }.on_default().bold()
}

fn title(severity: Severity, code: Option<Code>, message: &str) -> String {
    let (colour, bold) = (colour(severity), Style::new().bold());
    let code = code.map(|code| format!("[{code}]")).unwrap_or_default();
    format!("{colour}{severity}{code}{colour:#}{bold}: {}{bold:#}\n", text::safe(message))
}

/// A message that is about no place in a file.
pub fn error(message: &str) -> String {
    title(Severity::Error, None, message)
}

/// A remark that does not change the exit status.
pub fn warning(message: &str) -> String {
    title(Severity::Warning, None, message)
}

/// Prints a remark that does not change the exit status.
pub fn warn(message: &str) {
    to_stderr(&warning(message));
}

/// The diagnostics of the file called `name`, each over its excerpt.
pub fn render(name: &str, diagnostics: &Diagnostics, limit: Limit) -> String {
    let (shown, omitted) = select(diagnostics, limit);
    let mut lines: String = shown.into_iter().map(|found| render_one(name, found)).collect();
    for (severity, code, count) in omitted {
        let count = text::grouped(count);
        let message = format!("{count} more like this in {name}; --limit 0 shows all");
        lines += &(title(severity, Some(code), &message) + "\n");
    }
    lines
}

fn render_one(name: &str, found: &Diagnostic) -> String {
    let mut lines = title(found.severity(), Some(found.code()), found.message());
    let lost = found.is_loss() && found.severity() == Severity::Warning;
    let shows = |id: Id| {
        found.place().is_some_and(|place| place.excerpt().starts_with(&id.to_string()))
            || found.message().starts_with(&id.to_string())
    };
    let label = match found.instance() {
        Some(id) if lost => format!("this {id} is left out"),
        None if lost => "what stood here is lost".to_owned(),
        Some(id) if !shows(id) => format!("in {id}"),
        _ => String::new(),
    };
    let Some(place) = found.place() else {
        return lines + format!(" {MARGIN}-->{MARGIN:#} {name} {label}").trim_end() + "\n\n";
    };

    let mut marks = vec![(place, '^', colour(found.severity()), label.as_str())];
    marks.extend(found.related().map(|(label, place)| (place, '-', MARGIN, label)));
    marks.sort_by_key(|(place, ..)| (place.line(), place.column()));
    let width = marks.iter().map(|(place, ..)| place.line().to_string().len()).max().unwrap_or(1);
    let (line, column) = (place.line(), place.column());
    lines += &format!("{:width$}{MARGIN}-->{MARGIN:#} {name}:{line}:{column}\n", "");
    let mut above = None;
    for (place, mark, style, label) in marks {
        let (line, excerpt) = (place.line(), place.excerpt());
        if excerpt.is_empty() && label.is_empty() {
            continue;
        }
        if above.replace((line, excerpt)) != Some((line, excerpt)) {
            lines += &format!("{MARGIN}{line:>width$} |{MARGIN:#} {excerpt}\n");
        }
        let indent = excerpt[..place.mark().start].width();
        let marked = mark.to_string().repeat(excerpt[place.mark()].width().max(1)) + " " + label;
        let marked = marked.trim_end();
        lines +=
            &format!("{MARGIN}{:width$} |{MARGIN:#} {:indent$}{style}{marked}{style:#}\n", "", "");
    }
    lines + "\n"
}

/// Writes to standard error, with colour only on a terminal. If it is closed, nobody can be told.
pub fn to_stderr(text: &str) {
    if anstream::AutoStream::choice(&std::io::stderr()) == anstream::ColorChoice::Never {
        // In one piece: a stripping stream would make a system call for each run of text.
        let plain = anstream::adapter::strip_str(text).to_string();
        let _ = std::io::stderr().write_all(plain.as_bytes());
    } else {
        let _ = anstream::stderr().write_all(text.as_bytes());
    }
}

/// Adds the keys `errors`, `warnings` and `diagnostics`, and `omitted` if any were left out.
pub fn add_json(object: &mut Value, diagnostics: &Diagnostics, limit: Limit) {
    let (shown, omitted) = select(diagnostics, limit);
    object["errors"] = diagnostics.count(Severity::Error).into();
    object["warnings"] = diagnostics.count(Severity::Warning).into();
    object["diagnostics"] = shown.into_iter().map(to_json).collect();
    if !omitted.is_empty() {
        let entry = |(severity, code, count): (Severity, Code, u64)| json!({"severity": severity.to_string(), "code": code.as_str(), "count": count});
        object["omitted"] = omitted.into_iter().map(entry).collect();
    }
}

fn to_json(found: &Diagnostic) -> Value {
    let mut object = json!({
        "severity": found.severity().to_string(),
        "code": found.code().as_str(),
        "message": found.message(),
        "line": found.place().map(Place::line),
        "column": found.place().map(Place::column),
    });
    if let Some(id) = found.instance() {
        object["instance"] = id.0.into();
    }
    if let Some((label, place)) = found.related() {
        object["related"] =
            json!({"message": label, "line": place.line(), "column": place.column()});
    }
    if found.is_loss() {
        object["loss"] = true.into();
    }
    object
}

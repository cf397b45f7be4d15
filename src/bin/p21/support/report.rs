//! Choosing which diagnostics to show, and printing them for people or as JSON.

use std::collections::HashMap;
use std::io::Write;

use anstyle::{AnsiColor, Style};
use part21::{Code, Diagnostic, Diagnostics, Place, Severity};
use serde_json::{Value, json};

use super::{progress, text};

/// How many diagnostics of one code are shown.
#[derive(Clone, Copy)]
pub struct Limit {
    pub each: usize,
    pub losses: usize,
}

impl Limit {
    pub const NONE: Limit = Limit::of(usize::MAX);

    pub const fn of(count: usize) -> Limit {
        Limit { each: count, losses: count }
    }
}

/// The diagnostics to show, and how many of each kind are left out.
fn select(
    diagnostics: &Diagnostics,
    limit: Limit,
) -> (Vec<&Diagnostic>, Vec<(Severity, Code, u64)>) {
    let mut counts: HashMap<(Severity, Code), usize> = HashMap::new();
    // One rule that is broken everywhere must not hide the others.
    let mut by_rule = HashMap::new();
    let shown = diagnostics.iter().filter(|found| {
        let count = counts.entry((found.severity(), found.code())).or_default();
        let alike = by_rule.entry((found.severity(), found.code(), found.rule())).or_insert(0);
        let show = *alike < if found.is_loss() { limit.losses } else { limit.each };
        *alike += usize::from(show);
        *count += usize::from(show);
        show
    });
    let shown = shown.collect();
    let omitted = diagnostics.counts().map(|(severity, code, all)| {
        (severity, code, all - counts.get(&(severity, code)).map_or(0, |&count| count as u64))
    });
    (shown, omitted.filter(|entry| entry.2 > 0).collect())
}

/// The first line of a message, in the style of the library's diagnostics.
fn title(severity: Severity, code: Option<Code>, message: &str) -> String {
    let color = if severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow };
    let (color, bold) = (color.on_default().bold(), Style::new().bold());
    let code = code.map(|code| format!("[{code}]")).unwrap_or_default();
    format!("{color}{severity}{code}{color:#}{bold}: {}{bold:#}\n", text::escaped(message))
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

/// Prints something worth knowing that is no fault.
pub fn note(message: &str) {
    let bold = Style::new().bold();
    to_stderr(&format!("{bold}note{bold:#}: {}\n", text::escaped(message)));
}

/// The diagnostics of the file called `name`, each over its excerpt.
pub fn render(name: &str, diagnostics: &Diagnostics, limit: Limit) -> String {
    let (shown, omitted) = select(diagnostics, limit);
    let render = |found: &Diagnostic| format!("{}\n", found.render(name).color(true));
    let mut lines: String = shown.into_iter().map(render).collect();
    for (severity, code, count) in omitted {
        let count = text::with_commas(count);
        let message = format!("{count} more like this in {name}; --limit 0 shows all");
        lines += &(title(severity, Some(code), &message) + "\n");
    }
    lines
}

/// Writes to standard error, with colour only on a terminal. If it is closed, nobody can be told.
pub fn to_stderr(text: &str) {
    if !text.is_empty() {
        progress::aside(|| write_to_stderr(text));
    }
}

fn write_to_stderr(text: &str) {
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
        let entries = omitted.into_iter().map(|(severity, code, count)| {
            json!({"severity": severity.to_string(), "code": code.as_str(), "count": count})
        });
        object["omitted"] = entries.collect();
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
    if let Some(rule) = found.rule() {
        object["rule"] = rule.into();
    }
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

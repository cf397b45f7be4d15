//! Showing a diagnostic to people, over an excerpt of the file.

use std::collections::BTreeMap;
use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::{Diagnostic, Diagnostics, Severity, quote};

/// A diagnostic as `p21` prints it. [`Diagnostic::render`] makes one, and `Display` writes it.
#[derive(Clone, Copy, Debug)]
pub struct Rendered<'a> {
    diagnostic: &'a Diagnostic,
    file: &'a str,
    color: bool,
}

impl Diagnostic {
    /// The message over an excerpt that marks its place, as lines that each end in a line break.
    /// `file` is what to call the file. The layout may change.
    ///
    /// ```
    /// let error = "#1=A(1,,2);".parse::<part21::Document>().unwrap_err();
    /// let shown = error.diagnostics().iter().map(|found| found.render("a.stp").to_string());
    /// assert!(shown.collect::<String>().contains("--> a.stp:1:8\n1 | #1=A(1,,2);\n"));
    /// ```
    pub fn render<'a>(&'a self, file: &'a str) -> Rendered<'a> {
        Rendered { diagnostic: self, file, color: false }
    }

    /// What stands beside the mark: what is lost, or else the instance if that is not evident.
    fn label(&self) -> String {
        let is_lost = self.loss && self.severity == Severity::Warning;
        let is_shown = |id: &str| {
            self.message.starts_with(id)
                || self.place().is_some_and(|it| it.excerpt().starts_with(id))
        };
        match self.instance {
            Some(id) if is_lost => format!("this {id} is left out"),
            None if is_lost => "what stood here is lost".to_owned(),
            Some(id) if !is_shown(&id.to_string()) => format!("in {id}"),
            _ => String::new(),
        }
    }
}

impl Rendered<'_> {
    /// Whether to use ANSI colours, as for a terminal. The default is not to.
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Rendered { color, ..self }
    }
}

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found @ Diagnostic { severity, code, .. } = self.diagnostic;
        let red_or_yellow =
            if *severity == Severity::Error { "\x1b[1m\x1b[31m" } else { "\x1b[1m\x1b[33m" };
        let [accent, blue, bold, reset] = [red_or_yellow, "\x1b[1m\x1b[34m", "\x1b[1m", "\x1b[0m"]
            .map(|style| if self.color { style } else { "" });
        let visible = |text: &str| text.chars().map(quote::visible).collect::<String>();
        let (file, message, label) = (visible(self.file), visible(found.message()), found.label());
        writeln!(f, "{accent}{severity}[{code}]{reset}{bold}: {message}{reset}")?;
        let Some(place) = found.place() else {
            return writeln!(f, " {blue}-->{reset}{}", format!(" {file} {label}").trim_end());
        };

        let mut marks = vec![(place, "^", accent, label.as_str())];
        marks.extend(found.related().map(|(label, place)| (place, "-", blue, label)));
        marks.sort_by_key(|(place, ..)| (place.line(), place.column()));
        let width = marks[marks.len() - 1].0.line().to_string().len();
        writeln!(f, "{:width$}{blue}-->{reset} {file}:{}:{}", "", place.line(), place.column())?;
        let mut above = None;
        for (place, mark, style, label) in marks {
            let (line, excerpt) = (place.line(), place.excerpt());
            if excerpt.is_empty() && label.is_empty() {
                continue;
            }
            if above.replace((line, excerpt)) != Some((line, excerpt)) {
                writeln!(f, "{blue}{line:>width$} |{reset} {excerpt}")?;
            }
            let indent = excerpt[..place.mark().start].width();
            let marked = mark.repeat(excerpt[place.mark()].width().max(1)) + " " + label;
            let marked = marked.trim_end();
            writeln!(f, "{blue}{:width$} |{reset} {:indent$}{style}{marked}{reset}", "", "")?;
        }
        Ok(())
    }
}

impl Diagnostics {
    /// What a message calls their file.
    pub(super) fn file_name(&self) -> String {
        self.path().map_or_else(|| "<input>".to_owned(), quote::path)
    }

    /// Up to `limit` faults of each kind and then how many more there are, with empty lines between.
    pub(super) fn report(&self, limit: usize) -> String {
        let (file, mut blocks) = (self.file_name(), Vec::new());
        let mut shown = BTreeMap::new();
        for found in self {
            let count = shown.entry((found.severity, found.code)).or_insert(0);
            if *count < limit {
                *count += 1;
                blocks.push(found.render(&file).to_string().trim_end_matches('\n').to_owned());
            }
        }
        for (severity, code, all) in self.counts() {
            let more = all.saturating_sub(shown.get(&(severity, code)).map_or(0, |&it| it as u64));
            if more > 0 {
                blocks.push(format!("{severity}[{code}]: {more} more like this in {file}"));
            }
        }
        blocks.join("\n\n")
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report(usize::MAX))
    }
}

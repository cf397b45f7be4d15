//! The rows of a sheet as people save it: with any separator, a title, and blank rows.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::layout::{Column, Sheet, from_cell};
use crate::diagnostic::{
    Code, Diagnostics, Finding, Findings, Result, Severity, Span, nearest, quote,
};

/// The headings must be among this many rows from the top.
const TITLE_ROWS: usize = 50;

pub(super) fn fault(span: Span, message: String) -> Finding {
    Finding::error(Code::BadSheet, span, message)
}

pub(super) fn refuse_workbook(bytes: &[u8]) -> Result<()> {
    if [&b"PK\x03\x04"[..], b"\xD0\xCF\x11\xE0"].iter().any(|start| bytes.starts_with(start)) {
        let message = "this is a workbook or an archive; save the sheet as CSV";
        return Err(Finding::error(Code::BadSheet, None, message).into_error(b""));
    }
    Ok(())
}

/// The records of a text, each with its place.
struct Records<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
}

impl<'a> Records<'a> {
    fn new(text: &'a str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(separator);
        Records { text, reader: builder.from_reader(text.as_bytes()) }
    }

    /// Reads the next record into `record`. Valid UTF-8 of any shape gives no error.
    fn next(&mut self, record: &mut StringRecord) -> Option<Span> {
        let start = self.reader.position().byte() as usize;
        self.reader.read_record(record).ok().filter(|&is_read| is_read)?;
        let raw = self.text.get(start..self.reader.position().byte() as usize)?;
        let own = raw.trim_start_matches(['\u{feff}', '\r', '\n']);
        let start = start + raw.len() - own.len();
        Some(start..start + own.trim_end_matches(['\r', '\n']).len())
    }
}

pub(super) struct Table<'a> {
    sheet: Sheet,
    records: Records<'a>,
    separator: u8,
    headings: StringRecord,
    /// The column of each heading that we know.
    columns: Vec<Option<Column>>,
    pub(super) findings: Findings,
    rows: usize,
}

pub(super) struct Row<'a> {
    cells: &'a StringRecord,
    columns: &'a [Option<Column>],
    text: &'a str,
    pub(super) span: Span,
}

impl Row<'_> {
    fn place(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|&it| it == Some(column))
    }

    /// The text of a cell. It is empty if the sheet or the row lacks the column.
    pub(super) fn get(&self, column: Column) -> Cow<'_, str> {
        from_cell(self.place(column).and_then(|at| self.cells.get(at)).unwrap_or_default())
    }

    pub(super) fn optional(&self, column: Column) -> Option<String> {
        Some(self.get(column).into_owned()).filter(|text| !text.is_empty())
    }

    pub(super) fn required(&self, column: Column) -> Result<Cow<'_, str>, Finding> {
        let empty = || fault(self.span.clone(), format!("this row has no `{}`", column.heading()));
        Some(self.get(column)).filter(|text| !text.is_empty()).ok_or_else(empty)
    }

    /// Where a cell is. For one that is empty, or whose quotes hide it, that is the whole row.
    pub(super) fn span_of(&self, column: Column) -> Span {
        let find = || {
            let mut span = self.span.start..self.span.start;
            for cell in self.cells.iter().take(self.place(column)? + 1).map(str::trim) {
                let start = span.end + self.text[span.end..self.span.end].find(cell)?;
                span = start..start + cell.len();
            }
            Some(span).filter(|span| !span.is_empty())
        };
        find().unwrap_or(self.span.clone())
    }
}

impl<'a> Table<'a> {
    /// Finds the separator and the row that give the most known headings.
    pub(super) fn new(sheet: Sheet, text: &'a str, findings: Findings) -> Result<Self, Finding> {
        let mut record = StringRecord::new();
        let mut best = None;
        for separator in [b',', b';', b'\t', b'|'] {
            let mut records = Records::new(text, separator);
            for number in 0..TITLE_ROWS {
                let Some(span) = records.next(&mut record) else { break };
                let has =
                    |column: &&Column| record.iter().any(|it| sheet.column(it) == Some(**column));
                let score = (
                    sheet.required().iter().filter(has).count(),
                    sheet.columns().iter().filter(has).count(),
                );
                if best.as_ref().is_none_or(|(most, _, _, _)| score > *most) {
                    best = Some((score, separator, number, span));
                }
            }
        }
        let (_, separator, number, span) = best.unwrap_or(((0, 0), b',', 0, 0..0));
        let mut records = Records::new(text, separator);
        (0..=number).for_each(|_| _ = records.next(&mut record));
        let columns = record.iter().map(|heading| sheet.column(heading)).collect();
        let mut table =
            Table { sheet, records, separator, headings: record, columns, findings, rows: 0 };
        table.check_headings(span)?;
        Ok(table)
    }

    fn check_headings(&mut self, span: Span) -> Result<(), Finding> {
        let count = |column| self.columns.iter().filter(|&&it| it == Some(column)).count();
        let listed = |columns: &[Column]| {
            columns.iter().map(|it| it.heading()).collect::<Vec<_>>().join(", ")
        };
        if let Some(missing) = self.sheet.required().iter().find(|&&it| count(it) == 0) {
            let (missing, all) = (missing.heading(), listed(self.sheet.columns()));
            return Err(fault(
                span,
                format!("the sheet has no heading `{missing}`; its columns may be {all}"),
            ));
        }
        if let Some(twice) = self.sheet.columns().iter().find(|&&it| count(it) > 1) {
            return Err(fault(span, format!("the sheet has two columns `{}`", twice.heading())));
        }
        let unused =
            || self.sheet.columns().iter().filter(|&&it| count(it) == 0).map(|it| it.heading());
        let unknown = self.headings.iter().zip(&self.columns).filter(|it| it.1.is_none());
        for heading in unknown.map(|it| it.0.trim()).filter(|it| !it.is_empty()) {
            let message = format!(
                "the column `{}` is not read{}",
                quote::text(heading),
                nearest(heading, unused())
            );
            self.findings.push(Finding::warning(Code::BadSheet, span.clone(), message));
        }
        Ok(())
    }

    /// What `read` makes of each row that it finds no fault in.
    pub(super) fn read<T>(
        &mut self,
        mut read: impl FnMut(&Row<'_>) -> Result<T, Finding>,
    ) -> Vec<T> {
        let (mut cells, mut done) = (StringRecord::new(), Vec::new());
        while let Some(span) = self.records.next(&mut cells) {
            // A printed report repeats its headings on each page.
            let is_heading = cells.len() > 1 && cells == self.headings;
            // A sheet that was copied from Markdown may still be in its fence.
            let is_fence = cells.len() == 1 && cells[0].starts_with("```");
            if is_heading || is_fence || cells.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            self.rows += 1;
            let row = Row { cells: &cells, columns: &self.columns, text: self.records.text, span };
            match self.check_shape(&row).and_then(|()| read(&row)) {
                Ok(value) => done.push(value),
                Err(finding) => self.findings.push(finding),
            }
        }
        done
    }

    /// Refuses a row whose cells cannot be the ones that its author meant.
    fn check_shape(&self, row: &Row<'_>) -> Result<(), Finding> {
        let raw = &row.text[row.span.clone()];
        let separator = char::from(self.separator);
        // A stray quote takes in the lines up to the next one, which is then inside a cell.
        let is_well_quoted = |cell: &str| {
            let quoted = format!("\"{}\"", cell.replace('"', "\"\""));
            !cell.contains(['\r', '\n']) || raw.contains(&quoted)
        };
        if raw.contains('"') && !row.cells.iter().all(is_well_quoted) {
            return Err(fault(
                row.span.clone(),
                "a quotation mark in this row is not closed".into(),
            ));
        }
        let headed = |at: usize| self.headings.get(at).is_some_and(|it| !it.trim().is_empty());
        let first = (0..self.headings.len()).find(|&at| headed(at)).unwrap_or(0);
        // A first column with no heading numbers the rows, as pandas and R write it.
        let mut cells = row.cells.iter().enumerate().skip(first);
        match cells.find(|&(at, cell)| !headed(at) && !cell.trim().is_empty()) {
            None => Ok(()),
            Some((_, cell)) => Err(fault(
                row.span.clone(),
                format!(
                    "`{}` stands under no heading; if a text has {separator:?} in it, put it in double quotes",
                    quote::text(cell.trim())
                ),
            )),
        }
    }

    pub(super) fn warn(&mut self, span: Span, message: String) {
        self.findings.push(Finding::warning(Code::BadSheet, span, message));
    }

    pub(super) fn has_errors(&self) -> bool {
        self.findings.has(Severity::Error)
    }

    /// The text at a place, fit for a message.
    pub(super) fn quote(&self, span: Span) -> String {
        quote::text(&self.records.text[span])
    }

    /// How many rows were read, and what was found.
    pub(super) fn finish(self) -> (usize, Diagnostics) {
        (self.rows, self.findings.finish(self.records.text.as_bytes()))
    }
}

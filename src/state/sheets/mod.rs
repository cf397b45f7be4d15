//! A state model from and to three CSV sheets. `docs/state-sheets.md` describes them.
//!
//! [`table`] reads the cells of a sheet as people save it. [`definitions`], [`relations`] and
//! [`observations`] check all rows before they add any. [`export`] writes the sheets.

mod definitions;
mod directory;
mod export;
mod layout;
mod observations;
mod options;
mod relations;
mod table;
mod writer;

pub use export::Export;
pub use layout::Sheet;
pub use options::{ImportOptions, Imported};
use table::Table;

use super::model::Model;
use crate::diagnostic::{Error, Result};
use crate::source::text::Text;

impl Model<'_> {
    /// Adds the rows of a sheet, which is CSV in any encoding. A row that the model has already
    /// adds nothing. The other two sheets name states, so import that of the states first.
    ///
    /// The error lists every faulty row, at its line in the sheet, and then nothing is added.
    ///
    /// ```
    /// use part21::state::{ImportOptions, Model, Schema, Sheet};
    ///
    /// let (mut model, options) = (Model::new(Schema::Ap239Arm), ImportOptions::new());
    /// model.import(Sheet::States, "state\nRunning\nTripped", &options)?;
    /// model.import(Sheet::Observations, "Item;State;Start\nP-101;Running;05.01.2026", &options)?;
    /// let history = model.history(model.find_item("P-101")?);
    /// assert_eq!(history.periods()[0].start().unwrap().to_string(), "2026-01-05");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn import(
        &mut self,
        sheet: Sheet,
        csv: impl AsRef<[u8]>,
        options: &ImportOptions,
    ) -> Result<Imported> {
        self.import_bytes(sheet, csv.as_ref(), options)
    }

    fn import_bytes(
        &mut self,
        sheet: Sheet,
        csv: &[u8],
        options: &ImportOptions,
    ) -> Result<Imported> {
        table::refuse_workbook(csv)?;
        let mut text = Text::decode(csv, options.encoding)?.in_any_encoding();
        let mut findings = self.source().findings();
        text.warnings.drain(..).for_each(|warning| findings.push(warning));
        let text = String::from_utf8_lossy(&text.utf8);
        let mut table =
            Table::new(sheet, &text, findings).map_err(|it| it.into_error(text.as_bytes()))?;
        let before = self.arm.document().len();
        match sheet {
            Sheet::States => self.import_states(&mut table)?,
            Sheet::Relations => self.import_relations(&mut table)?,
            Sheet::Observations => self.import_observations(&mut table, options)?,
        }
        let (rows, warnings) = table.finish();
        match warnings.has_errors() {
            true => Err(Error::data(warnings)),
            false => Ok(Imported { rows, added: self.arm.document().len() - before, warnings }),
        }
    }
}

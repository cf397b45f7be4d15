//! How to import a sheet, and what an import did.

use jiff::tz::TimeZone;

use crate::diagnostic::{Diagnostics, Error, Result, quote};
use crate::source::Encoding;
use crate::state::time::{DateOrder, spelling};

/// How to [import](crate::state::Model::import) a sheet.
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    pub(super) encoding: Option<Encoding>,
    pub(super) order: Option<DateOrder>,
    pub(super) zone: Option<TimeZone>,
}

impl ImportOptions {
    /// The defaults: detect the encoding, refuse a date that reads two ways, and warn that times
    /// without an offset are taken for UTC.
    pub fn new() -> Self {
        ImportOptions::default()
    }

    /// The sheet's code page.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        ImportOptions { encoding: Some(encoding), ..self }
    }

    /// How to read a date such as `01/02/2026`.
    #[must_use]
    pub fn dates(self, order: DateOrder) -> Self {
        ImportOptions { order: Some(order), ..self }
    }

    /// The zone of times that give no offset: `UTC`, an offset such as `+01:00`, or a name that
    /// the system's time zone database has, such as `Europe/Berlin`.
    pub fn zone(self, zone: &str) -> Result<Self> {
        let unknown = || {
            let zone = quote::text(zone);
            Error::usage(format!(
                "this system knows no time zone `{zone}`; give an offset such as +01:00"
            ))
        };
        Ok(ImportOptions { zone: Some(spelling::zone(zone).ok_or_else(unknown)?), ..self })
    }
}

/// What [`Model::import`](crate::state::Model::import) did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// How many rows it read, without headings and blank rows.
    pub rows: usize,
    /// How many instances it added.
    pub added: usize,
    /// What may not be as the sheet's author meant, at its place in the sheet.
    pub warnings: Diagnostics,
}

//! A schema's part in `check`.

use part21::Document;

use super::Verdict;
use crate::support::{Outcome, ReadArgs};

#[derive(clap::Args)]
pub(super) struct SchemaArgs {}

pub(super) enum Checker {}

impl SchemaArgs {
    pub(super) fn load(&self, _read: &ReadArgs) -> Outcome<Option<Checker>> {
        Ok(None)
    }
}

impl Checker {
    pub(super) fn check(&self, _: &Document, _: &ReadArgs, _: &mut Verdict) -> part21::Result<()> {
        match *self {}
    }
}

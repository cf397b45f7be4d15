//! The arguments of every command that selects instances.

use std::path::{Path, PathBuf};

use part21::express::Vocabulary;
use part21::graph::{Condition, Query, Selector};
use part21::{Document, Id};

use super::{Failure, Outcome, ReadArgs, report, schemas, text};

/// How many left-out subtypes a note names.
const SUBTYPES_SHOWN: usize = 4;

#[derive(clap::Args)]
pub struct SelectArgs {
    /// Ids, such as '#12' or 12; type names; or GlobalIds
    #[arg(value_name = "SELECTOR", required_unless_present_any = ["name", "conditions"])]
    selectors: Vec<Selector>,

    #[command(flatten)]
    pub flags: SelectFlags,
}

#[derive(clap::Args)]
pub struct SelectFlags {
    /// Also select the products and IFC objects of this name, in which * and ? stand for any text
    #[arg(long, value_name = "GLOB", help_heading = "Selecting")]
    name: Vec<String>,

    /// Keep only what passes this test; also with !=, <, <=, >, >=, and ~ or !~ for a glob
    #[arg(long = "where", value_name = "ATTRIBUTE=VALUE", help_heading = "Selecting")]
    conditions: Vec<Condition>,

    /// Let a type select its subtypes too, as `table` and `set` always do
    #[arg(long, help_heading = "Selecting")]
    subtypes: bool,

    /// Take names and subtypes from this EXPRESS file or folder, or built-in schema such as IFC4
    #[arg(long, value_name = "PATH", help_heading = "Selecting")]
    schema: Option<PathBuf>,
}

/// What was selected, and the vocabulary by which that was done.
pub struct Selected {
    pub ids: Vec<Id>,
    pub vocabulary: Vocabulary,
}

impl SelectArgs {
    /// Selects, with subtypes if the flag or the command asks for them. Finding that nothing
    /// passes the conditions is an answer, and gets a note.
    pub fn find(&self, document: &Document, read: &ReadArgs, subtypes: bool) -> Outcome<Selected> {
        let selected = self.flags.select(&self.selectors, document, read, subtypes)?;
        if selected.ids.is_empty() {
            report::note(&self.flags.nothing_passes());
        }
        Ok(selected)
    }

    /// Selects at least one instance.
    pub fn pick(&self, document: &Document, read: &ReadArgs) -> Outcome<Vec<Id>> {
        Ok(self.flags.pick(&self.selectors, document, read, false)?.ids)
    }
}

impl SelectFlags {
    /// The schema file or folder, which no output may replace.
    pub fn schema(&self) -> Option<&Path> {
        self.schema.as_deref()
    }

    /// Whether they can select with no selector.
    pub fn are_enough(&self) -> bool {
        !self.name.is_empty() || !self.conditions.is_empty()
    }

    /// Selects at least one instance.
    pub fn pick(
        &self,
        selectors: &[Selector],
        document: &Document,
        read: &ReadArgs,
        subtypes: bool,
    ) -> Outcome<Selected> {
        let selected = self.select(selectors, document, read, subtypes)?;
        if selected.ids.is_empty() {
            Err(Failure::usage(self.nothing_passes()))
        } else {
            Ok(selected)
        }
    }

    fn nothing_passes(&self) -> String {
        let conditions = self.conditions.iter().map(|condition| format!("`{condition}`"));
        format!("no instance passes {}", conditions.collect::<Vec<_>>().join(" and "))
    }

    fn select(
        &self,
        selectors: &[Selector],
        document: &Document,
        read: &ReadArgs,
        subtypes: bool,
    ) -> Outcome<Selected> {
        let given = self.schema().map(|path| schemas::vocabulary(path, document, read.encoding));
        let given = given.transpose()?;
        let names = self.name.iter().cloned().map(Selector::Name);
        let query = Query::new(selectors.iter().cloned().chain(names));
        let query = self.conditions.iter().cloned().fold(query, Query::filter);
        let query = given.iter().cloned().fold(query, Query::vocabulary);
        let query = query.subtypes(subtypes || self.subtypes);

        let left_out = query.subtypes_left_out(document);
        if !left_out.is_empty() {
            let count = text::count(left_out.iter().map(|it| it.1).sum(), "instance");
            let types = text::listed(left_out.iter().map(|it| it.0.to_owned()), SUBTYPES_SHOWN);
            report::note(&format!("--subtypes would also select {count} of {types}"));
        }
        let vocabulary = given.unwrap_or_else(|| Vocabulary::of(document));
        Ok(Selected { ids: query.select(document)?, vocabulary })
    }
}

//! Checking a document against one choice of schemas, and choosing among their editions.

use super::run;
use crate::diagnostic::{Findings, Severity};
use crate::document::header::schema_name;
use crate::document::{Document, Referrers};
use crate::express::damage::Damage;
use crate::express::edition::{Edition, identifier_in};
use crate::express::library::Library;
use crate::express::rules::{Case, RuleOptions, RuleSummary, judge};
use crate::express::schema::Schema;

/// The structure of a document, checked against one choice of schemas.
pub(super) struct Trial<'a> {
    document: &'a Document,
    /// Each with the name that the document has for it.
    pub(super) schemas: Vec<(String, Schema)>,
    /// For each type in the document, the first schema that has its entities.
    by_type: Vec<usize>,
    /// Where each DATA section ends, and the schema that it names.
    sections: Vec<(usize, Option<String>)>,
    pub(super) findings: Findings,
    damage: Vec<Damage>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(document: &'a Document, schemas: Vec<(String, Schema)>) -> Self {
        let mut found = document.findings();
        let by_type = document.types.list.iter().map(|kind| {
            let knows = |schema: &Schema| kind.parts().all(|part| schema.entity(part).is_some());
            schemas.iter().position(|(_, schema)| knows(schema)).unwrap_or(0)
        });
        let sections = document.sections().map(|section| {
            (section.rows().end, section.schema().map(|identifier| schema_name(&identifier)))
        });
        let (by_type, sections) = (by_type.collect(), sections.collect());
        let (findings, damage) = Default::default();
        let trial = Trial { document, schemas, by_type, sections, findings, damage };
        let damage = trial.schemas.iter().enumerate().map(|(number, (_, schema))| {
            run(&schema.model, document, &|row| trial.governs(number, row), &mut found)
        });
        Trial { damage: damage.collect(), findings: found, ..trial }
    }

    /// Whether a schema is the one to judge a row. One that the document does not name judges all.
    fn governs(&self, schema: usize, row: usize) -> bool {
        let (own, sections) = (&self.schemas[schema].0, &self.sections);
        match sections.get(sections.partition_point(|at| at.0 <= row)) {
            _ if own.is_empty() => true,
            Some((_, Some(name))) if !name.is_empty() => name == own,
            _ => self.by_type[self.document.rows[row].type_id() as usize] == schema,
        }
    }

    fn errors(&self) -> u64 {
        self.findings.count(Severity::Error)
    }

    /// Settles on an edition for one of the schemas, and gives it if there was a choice.
    ///
    /// The one with the document's object identifier is taken, unless the document fails against it
    /// and passes against the shallowest. Without such a one, that with the fewest faults is taken.
    pub(super) fn choose_edition(
        &mut self,
        library: &Library,
        number: usize,
        by_identifier: bool,
    ) -> Option<Edition> {
        let (name, current) = self.schemas[number].clone();
        let (shallowest, path) = (library.shallowest(&name), current.text.sources.paths().next());
        let is_identified = by_identifier && identifier_in(self.document, &name).is_some();
        // Then there is no need to search any further.
        if self.errors() == 0 && shallowest == path && !is_identified {
            return None;
        }
        let mut editions = library.editions(&name, self.document);
        let must_pass = editions.first().filter(|_| editions.len() > 1)?.matches_identifier();
        editions
            .retain(|it| !must_pass || it.matches_identifier() || Some(it.path()) == shallowest);

        // The trial of the current schema is `self`.
        let mut best: Option<(u64, Edition, Option<Trial<'a>>)> = None;
        for edition in editions {
            let Ok(schema) = library.load(&edition.name, edition.path()) else { continue };
            let trial = (Some(edition.path()) != path).then(|| {
                let mut schemas = self.schemas.clone();
                schemas[number].1 = schema;
                Trial::new(self.document, schemas)
            });
            let errors = trial.as_ref().unwrap_or(self).errors();
            let may_win = errors == 0 || !must_pass || edition.matches_identifier();
            if best.as_ref().is_none_or(|best| may_win && errors < best.0) {
                best = Some((errors, edition, trial));
            }
            if errors == 0 {
                break;
            }
        }
        let (_, edition, trial) = best?;
        trial.into_iter().for_each(|trial| *self = trial);
        Some(edition)
    }

    /// Evaluates the rules of each schema.
    pub(super) fn judge(&self, options: &RuleOptions, findings: &mut Findings) -> RuleSummary {
        let (document, mut summary) = (self.document, RuleSummary::default());
        crate::platform::threads::ensure_started();
        let referrers = &rayon::in_place_scope(|scope| {
            self.schemas.iter().for_each(|(_, schema)| scope.spawn(|_| _ = schema.program()));
            Referrers::new(document)
        });
        for (number, ((_, schema), damage)) in self.schemas.iter().zip(&self.damage).enumerate() {
            let (sources, model, program) =
                (&schema.text.sources, &*schema.model, schema.program());
            let governs = &|row| self.governs(number, row);
            let case = Case { document, sources, model, program, referrers, damage, governs };
            judge(&case, options, findings, &mut summary);
        }
        summary
    }
}

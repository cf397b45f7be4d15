//! The public side of a check: which schema judges what, and the result.

use super::trial::Trial;
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Severity, Span, quote};
use crate::document::Document;
use crate::express::counts::Unevaluated;
use crate::express::edition::Edition;
use crate::express::error::SchemaError;
use crate::express::library::{Library, declared_names};
use crate::express::rules::{RuleOptions, RuleSummary};
use crate::express::schema::Schema;

/// What checking a document against its schema found.
#[derive(Clone, Debug)]
pub struct Report {
    diagnostics: Diagnostics,
    schemas: Vec<Schema>,
    schema_errors: Vec<SchemaError>,
    editions: Vec<Edition>,
    rules: Option<RuleSummary>,
}

impl Report {
    fn new(
        mut trial: Trial<'_>,
        document: &Document,
        mut findings: Findings,
        rules: Option<&RuleOptions>,
    ) -> Report {
        findings.append(&mut trial.findings);
        let rules = rules.map(|options| trial.judge(options, &mut findings));
        let schemas = trial.schemas.into_iter().map(|(_, schema)| schema).collect();
        let (schema_errors, editions) = Default::default();
        Report { diagnostics: document.locate(findings), schemas, schema_errors, editions, rules }
    }

    /// Whether there is no error. Some constraints are [not evaluated](Self::unevaluated).
    pub fn is_ok(&self) -> bool {
        !self.diagnostics.has_errors()
    }

    /// The faults, in file order. The warnings from reading are not among them.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The schemas that the document was checked against.
    pub fn schemas(&self) -> &[Schema] {
        &self.schemas
    }

    /// The edition that was taken of each schema for which a folder offered a choice.
    pub fn editions(&self) -> &[Edition] {
        &self.editions
    }

    /// Why a schema that the document names did not load. Each also has a diagnostic.
    pub fn schema_errors(&self) -> &[SchemaError] {
        &self.schema_errors
    }

    /// What became of the rules, if they were evaluated.
    pub fn rules(&self) -> Option<&RuleSummary> {
        self.rules.as_ref()
    }

    /// How many constraints of those schemas were left out. After a check with rules, these are the
    /// ones that [could not be evaluated](RuleSummary::not_evaluated).
    pub fn unevaluated(&self) -> Unevaluated {
        if let Some(rules) = &self.rules {
            return rules.unevaluated;
        }
        let sum = |count: fn(Unevaluated) -> usize| {
            self.schemas.iter().map(|schema| count(schema.unevaluated())).sum()
        };
        Unevaluated {
            where_rules: sum(Unevaluated::where_rules),
            global_rules: sum(Unevaluated::global_rules),
            computed: sum(Unevaluated::computed),
        }
    }

    /// The same report with every warning made an error.
    #[must_use]
    pub fn strict(mut self) -> Report {
        self.diagnostics.regrade(Severity::Error);
        self
    }
}

impl Schema {
    /// Checks every instance of a document, on rayon's threads. It is a warning if FILE_SCHEMA
    /// names only other schemas.
    ///
    /// ```
    /// use part21::{Document, express::Schema};
    ///
    /// let schema = Schema::open("fixtures/express/workshop.exp")?;
    /// let document: Document = "#1=SAW('tenon saw',$,.STEAM.,14);".parse()?;
    /// let report = schema.check(&document);
    /// assert!(!report.is_ok());
    /// for fault in report.diagnostics() {
    ///     println!("{fault}");
    /// }
    /// println!("{} WHERE clauses were left out", report.unevaluated().where_rules());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(&self, document: &Document) -> Report {
        self.check_with(document, None)
    }

    /// As [`check`](Self::check), and also evaluates WHERE clauses, global rules and all else that
    /// takes an expression.
    ///
    /// ```
    /// use part21::Document;
    /// use part21::express::{RuleOptions, Schema};
    ///
    /// let schema: Schema = "SCHEMA dates;
    ///     ENTITY date; month : INTEGER; WHERE real_month : {1 <= month <= 12}; END_ENTITY;
    ///     END_SCHEMA;"
    ///     .parse()?;
    /// let document: Document = "#1=DATE(12); #2=DATE(13);".parse()?;
    /// let report = schema.check_rules(&document, &RuleOptions::new());
    /// let broken: Vec<_> = report.diagnostics().iter().map(|fault| fault.rule()).collect();
    /// assert_eq!(broken, [Some("date.real_month")]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn check_rules(&self, document: &Document, options: &RuleOptions) -> Report {
        self.check_with(document, Some(options))
    }

    fn check_with(&self, document: &Document, rules: Option<&RuleOptions>) -> Report {
        let (mut findings, names) = (document.findings(), declared_names(document));
        if !names.is_empty() && !names.iter().any(|name| name.eq_ignore_ascii_case(self.name())) {
            findings.push(mismatch(document, &names.join(", "), self));
        }
        Report::new(
            Trial::new(document, vec![(String::new(), self.clone())]),
            document,
            findings,
            rules,
        )
    }
}

impl Library {
    /// Checks a document against the schemas that it names, or else as
    /// [`schema_for`](Self::schema_for) says. A schema that is missing or faulty is an error in
    /// the report.
    ///
    /// A DATA section that names a schema is judged by that one. In any other, an instance is
    /// judged by the first schema that has its entities.
    ///
    /// Where a folder has several schemas of one name, the shallowest is taken if the document
    /// passes against it. Otherwise the one with the document's object identifier is taken, or else
    /// the one against which it has the fewest faults. [`Report::editions`] says which.
    pub fn check(&self, document: &Document) -> Report {
        self.check_with(document, None)
    }

    /// As [`check`](Self::check), and also [evaluates the rules](Schema::check_rules). Since
    /// editions differ in their rules, the one with the document's object identifier is tried first.
    pub fn check_rules(&self, document: &Document, options: &RuleOptions) -> Report {
        self.check_with(document, Some(options))
    }

    fn check_with(&self, document: &Document, rules: Option<&RuleOptions>) -> Report {
        let mut named = self.schemas_for(document, rules.is_some());
        if named.is_empty() {
            match self.main_schema() {
                Ok(schema) => return schema.check_with(document, rules),
                Err(error) => named.push((String::new(), Err(error))),
            }
        }
        let (mut findings, mut schemas, mut errors) = (document.findings(), Vec::new(), Vec::new());
        for (name, loaded) in named {
            match loaded {
                Ok(schema) => {
                    if !name.eq_ignore_ascii_case(schema.name()) {
                        findings.push(mismatch(document, &name, &schema));
                    }
                    schemas.push((name, schema));
                }
                Err(error) => {
                    findings.push(not_loaded(document, &error));
                    errors.push(error);
                }
            }
        }
        let (count, mut trial) = (schemas.len(), Trial::new(document, schemas));
        let editions =
            (0..count).filter_map(|it| trial.choose_edition(self, it, rules.is_some())).collect();
        Report { schema_errors: errors, editions, ..Report::new(trial, document, findings, rules) }
    }
}

fn mismatch(document: &Document, named: &str, used: &Schema) -> Finding {
    let (theirs, ours) = (quote::text(named), quote::text(used.name()));
    let message = format!("the file names {theirs}, but is checked against {ours}");
    Finding::warning(Code::SchemaMismatch, file_schema(document), message)
}

fn not_loaded(document: &Document, error: &SchemaError) -> Finding {
    let (code, message) = match (error.diagnostics().iter().next(), error.path()) {
        (Some(fault), None) => (fault.code(), fault.message().to_owned()),
        (Some(fault), Some(path)) => {
            let line = fault.place().map_or(0, |place| place.line());
            let (path, cause) = (quote::path(path), fault.message());
            (fault.code(), format!("the schema does not load: {path}:{line}: {cause}"))
        }
        (None, _) => (Code::Unreadable, format!("the schema does not load: {error}")),
    };
    Finding::error(code, file_schema(document), message)
}

fn file_schema(document: &Document) -> Option<Span> {
    let mut entities = document.header().entities.iter();
    entities.find(|entity| entity.part().name() == "FILE_SCHEMA")?.origin.clone()
}

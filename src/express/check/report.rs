//! The public side of a check: which schema judges what, and the result.

use super::run;
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Severity, Span, quote};
use crate::document::Document;
use crate::document::header::schema_name;
use crate::express::counts::Unevaluated;
use crate::express::error::SchemaError;
use crate::express::library::{Library, declared_names};
use crate::express::schema::Schema;

/// What checking a document against its schema found.
#[derive(Clone, Debug)]
pub struct Report {
    diagnostics: Diagnostics,
    schemas: Vec<Schema>,
    schema_errors: Vec<SchemaError>,
}

impl Report {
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

    /// Why a schema that the document names did not load. Each also has a diagnostic.
    pub fn schema_errors(&self) -> &[SchemaError] {
        &self.schema_errors
    }

    /// How many constraints of those schemas were left out.
    pub fn unevaluated(&self) -> Unevaluated {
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
        let (mut findings, names) = (document.findings(), declared_names(document));
        if !names.is_empty() && !names.iter().any(|name| name.eq_ignore_ascii_case(self.name())) {
            let (theirs, ours) = (quote::text(names.join(", ")), quote::text(self.name()));
            let message = format!("the file names {theirs}, but is checked against {ours}");
            findings.push(Finding::warning(Code::SchemaMismatch, file_schema(document), message));
        }
        run(&self.model, document, &|_| true, &mut findings);
        let diagnostics = document.locate(findings);
        Report { diagnostics, schemas: vec![self.clone()], schema_errors: Vec::new() }
    }
}

impl Library {
    /// Checks a document against the schemas that it names, or else as
    /// [`schema_for`](Self::schema_for) says. A schema that is missing or faulty is an error in
    /// the report.
    ///
    /// A DATA section that names a schema is judged by that one. In any other, an instance is
    /// judged by the first schema that has its entities.
    pub fn check(&self, document: &Document) -> Report {
        let mut named = self.schemas_for(document);
        if named.is_empty() {
            match self.main_schema() {
                Ok(schema) => return schema.check(document),
                Err(error) => named.push((String::new(), Err(error))),
            }
        }
        let mut findings = document.findings();
        let (mut names, mut schemas, mut schema_errors) = (Vec::new(), Vec::new(), Vec::new());
        for (name, loaded) in named {
            match loaded {
                Ok(schema) => {
                    names.push(name);
                    schemas.push(schema);
                }
                Err(error) => {
                    findings.push(not_loaded(document, &error));
                    schema_errors.push(error);
                }
            }
        }
        check_with_each(document, &names, &schemas, &mut findings);
        Report { diagnostics: document.locate(findings), schemas, schema_errors }
    }
}

/// Checks with each schema the rows that are its own.
fn check_with_each(
    document: &Document,
    names: &[String],
    schemas: &[Schema],
    findings: &mut Findings,
) {
    let by_type = document.types.list.iter().map(|kind| {
        let knows = |schema: &Schema| kind.parts().all(|part| schema.entity(part).is_some());
        schemas.iter().position(knows).unwrap_or(0)
    });
    let by_type: Vec<_> = by_type.collect();
    let sections = document.sections().map(|section| {
        (section.rows().end, section.schema().map(|identifier| schema_name(&identifier)))
    });
    let sections: Vec<_> = sections.collect();
    for (number, schema) in schemas.iter().enumerate() {
        let governs = |row: usize| match sections.get(sections.partition_point(|at| at.0 <= row)) {
            Some((_, Some(name))) if !name.is_empty() => *name == names[number],
            _ => by_type[document.rows[row].type_id() as usize] == number,
        };
        run(&schema.model, document, &governs, findings);
    }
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

//! What the standard asks of the header and of the parameters of DATA. All of it gives warnings.

use foldhash::HashSet;

use crate::diagnostic::{Code, Finding, Findings, Span, quote};
use crate::document::header::{MANDATORY, schema_name, texts};
use crate::document::outline::Outline;
use crate::document::{HeaderField, List, Part, Value};
use crate::syntax::Level;

/// What a parameter must be.
#[derive(Clone, Copy)]
enum Shape {
    Text,
    TextOrUnset,
    Texts,
    TextsOrUnset,
    Triples,
}

impl Shape {
    fn admits(self, value: Value<'_>) -> bool {
        let all = |test: &dyn Fn(Value<'_>) -> bool| {
            value.as_list().is_some_and(|list| !list.is_empty() && list.iter().all(test))
        };
        match self {
            Shape::Text => matches!(value, Value::String(_)),
            Shape::TextOrUnset => matches!(value, Value::String(_) | Value::Unset),
            Shape::Texts => all(&|member| Shape::Text.admits(member)),
            Shape::TextsOrUnset => value.is_unset() || Shape::Texts.admits(value),
            Shape::Triples => all(&|member| {
                let triple = [Shape::Text, Shape::TextOrUnset, Shape::TextOrUnset];
                member.as_list().is_some_and(|list| fits(list, &triple))
            }),
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Shape::Text => "a string",
            Shape::TextOrUnset => "a string or `$`",
            Shape::Texts => "a list of one or more strings",
            Shape::TextsOrUnset => "a list of strings or `$`",
            Shape::Triples => "a list of triples of URI, time and digest",
        }
    }
}

fn fits(params: List<'_>, shapes: &[Shape]) -> bool {
    params.len() == shapes.len()
        && shapes.iter().zip(params).all(|(shape, value)| shape.admits(value))
}

/// The least level and the parameters of a standard entity.
fn standard(name: &str) -> Option<(Level, Vec<(&'static str, Shape)>)> {
    use Shape::*;
    let field = |field: HeaderField| (field.as_str(), if field.is_list() { Texts } else { Text });
    Some(match name {
        "FILE_POPULATION" => (
            Level::Edition2,
            vec![
                ("governing_schema", Text),
                ("determination_method", Text),
                ("governed_sections", TextsOrUnset),
            ],
        ),
        "SECTION_LANGUAGE" => {
            (Level::Edition2, vec![("section", TextOrUnset), ("default_language", Text)])
        }
        "SECTION_CONTEXT" => {
            (Level::Edition2, vec![("section", TextOrUnset), ("context_identifiers", Texts)])
        }
        "SCHEMA_POPULATION" => (Level::Class1, vec![("external_file_identifications", Triples)]),
        _ if MANDATORY.contains(&name) => {
            (Level::Edition1, HeaderField::of(name).map(field).collect())
        }
        _ => return None,
    })
}

/// What has been seen so far.
#[derive(Default)]
pub(super) struct HeaderRules {
    /// Which of the mandatory entities have come, and then `SCHEMA_POPULATION`.
    seen: [bool; 4],
    /// The rank of the last entity: mandatory ones in order, optional ones, user-defined ones.
    rank: usize,
    schemas: HashSet<String>,
    section_names: HashSet<String>,
    unnamed_section: bool,
}

impl HeaderRules {
    pub(super) fn has_description(&self) -> bool {
        self.seen[0]
    }

    pub(super) fn entity(
        &mut self,
        entity: Part<'_>,
        level: Level,
        span: Span,
        findings: &mut Findings,
    ) {
        let mut warn =
            |code, message: String| findings.push(Finding::warning(code, span.clone(), message));
        let name = entity.name();
        let Some((least, shapes)) = standard(name) else {
            self.rank = 4;
            if !name.starts_with('!') {
                let name = quote::text(name);
                warn(
                    Code::HeaderEntity,
                    format!(
                        "{name} is no standard header entity; a user-defined one starts with `!`"
                    ),
                );
            }
            return;
        };
        let rank = MANDATORY.iter().position(|known| *known == name).unwrap_or(3);
        let once = rank < 3 || name == "SCHEMA_POPULATION";
        if once && std::mem::replace(&mut self.seen[rank], true) {
            return warn(
                Code::HeaderEntity,
                format!("{name} must stand only once; the first counts"),
            );
        }
        if rank < std::mem::replace(&mut self.rank, rank) {
            let order = MANDATORY.join(", ");
            warn(
                Code::HeaderEntity,
                format!(
                    "{name} is out of order: {order} come first, and user-defined entities last"
                ),
            );
        }
        if let Some(message) = level.forbids(name, least) {
            warn(Code::LevelMismatch, message);
        }
        if name == "FILE_SCHEMA" {
            let identifiers = texts(entity.param(0));
            self.schemas = identifiers.iter().map(|identifier| schema_name(identifier)).collect();
            if identifiers.iter().collect::<HashSet<_>>().len() < identifiers.len() {
                warn(Code::HeaderField, "FILE_SCHEMA names a schema twice".into());
            }
        }

        let count = entity.params().len();
        if count != shapes.len() {
            return warn(
                Code::HeaderField,
                format!("{name} has {count} parameters, not {}", shapes.len()),
            );
        }
        let most = if name == "FILE_SCHEMA" { 1024 } else { 256 };
        let fault = shapes.iter().zip(entity.params()).find_map(|(&(field, shape), value)| {
            if !shape.admits(value) {
                let found = quote::text(value.to_string());
                return Some(format!(
                    "{field} of {name} must be {}, not `{found}`",
                    shape.describe()
                ));
            }
            let long =
                rank < 3 && texts(Some(value)).iter().any(|text| text.chars().count() > most);
            long.then(|| format!("{field} of {name} is longer than {most} characters"))
        });
        let fault = fault.or_else(|| {
            let declared = entity.param(1).filter(|_| rank == 0 && level == Level::Unknown)?;
            let declared = quote::text(declared.to_string());
            Some(format!("{declared} is no implementation level; the usual one is '2;1'"))
        });
        fault.into_iter().for_each(|message| warn(Code::HeaderField, message));
    }

    /// Checks the header when it has ended, at `span`.
    pub(super) fn end(&self, span: Span, findings: &mut Findings) {
        for (name, _) in MANDATORY.iter().zip(self.seen).filter(|(_, seen)| !seen) {
            findings.push(Finding::warning(
                Code::HeaderEntity,
                span.clone(),
                format!("the header has no {name}"),
            ));
        }
    }

    /// Checks the last of the outline's DATA sections.
    pub(super) fn section(&mut self, outline: &Outline, span: Span, findings: &mut Findings) {
        let mut warn =
            |code, message: String| findings.push(Finding::warning(code, span.clone(), message));
        let params = outline.sections.last().and_then(|section| section.params());
        let several = outline.sections.len() > 1;
        self.unnamed_section |= params.is_none();
        if several && self.unnamed_section {
            warn(
                Code::DataSection,
                "with several DATA sections, each needs a name and a schema".into(),
            );
        }
        let Some(params) = params else {
            if self.schemas.len() > 1 && !several {
                let count = self.schemas.len();
                warn(
                    Code::DataSection,
                    format!(
                        "FILE_SCHEMA names {count} schemas, and this section does not say which it follows"
                    ),
                );
            }
            return;
        };
        if let Some(message) = outline.level.forbids("a named DATA section", Level::Edition2) {
            warn(Code::LevelMismatch, message);
        }
        let (name, schemas) = (texts(params.get(0)).concat(), texts(params.get(1)));
        if !fits(params, &[Shape::Text, Shape::Texts]) || schemas.len() != 1 {
            warn(Code::DataSection, "DATA takes a name and a list of one schema".into());
        } else if !outline.fragment && !self.schemas.contains(&schema_name(&schemas[0])) {
            warn(
                Code::DataSection,
                format!("FILE_SCHEMA does not list the schema {}", quote::text(&schemas[0])),
            );
        } else if !self.section_names.insert(name.clone()) {
            warn(Code::DataSection, format!("two sections are named '{}'", quote::text(name)));
        }
    }
}

//! `p21 schema`: answers questions about an EXPRESS schema.

use std::path::{Path, PathBuf};

use part21::express::{Attribute, DefinedType, Entity, Library, Schema};
use part21::{Encoding, ErrorKind};
use serde_json::{Value, json};

use crate::support::schemas::{self, reported};
use crate::support::{Failure, Outcome, OutputArgs, Status, text};

/// How many names are offered in place of one that is not there.
const SUGGESTIONS: usize = 5;

/// Describe an EXPRESS schema, or one of its entities or types; or keep one with `add PATH`
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 schema ifc4.exp\n  p21 schema ifc4.exp IfcWall\n  \
    p21 schema schemas/ automotive_design.measure_value\n  p21 schema add ifc4.exp\n  \
    p21 schema ifc4.exp --rust IfcWall IfcDoor -o ifc.rs")]
pub struct Args {
    /// An .exp file, or a folder of them; or `add`, to keep schemas for `check --rules`
    path: PathBuf,

    /// An entity or type; among several schemas, SCHEMA or SCHEMA.NAME; after `add`, a path
    name: Option<String>,

    /// With --rust, more entities
    #[arg(requires = "rust")]
    more: Vec<String>,

    /// Print Rust declarations of the entities and of what they need [default: all entities]
    #[arg(long, conflicts_with = "json")]
    rust: bool,

    /// The schema's code page, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Encoding>,

    /// Print JSON Lines
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    output: OutputArgs,
}

/// What there is to say, for people and as JSON.
struct Answer {
    words: String,
    json: Value,
}

pub fn run(args: &Args) -> Outcome {
    // A file or folder that is called `add` is still described.
    let adds = args.path == Path::new("add") && !args.path.exists() && !args.rust;
    let path = match &args.name {
        Some(path) if adds => Path::new(path),
        None if adds => return Err(Failure::usage("say which file or folder of schemas to add")),
        _ => &args.path,
    };
    let output = args.output.anywhere().apart_from_schemas(Some(path))?;
    let library = schemas::open(path, args.encoding)?;
    if library.is_empty() {
        return Err(Failure::usage(format!("{} holds no schema (.exp)", text::name(path))));
    }
    let answers = match (adds, args.rust) {
        (true, _) => add(&library)?,
        (_, true) => vec![Answer { words: declarations(&library, args)?, json: Value::Null }],
        _ => answer(&library, args)?,
    };
    output.write(|out| {
        for Answer { words, json } in answers {
            out.write_all(if args.json { text::json_line(&json) } else { words }.as_bytes())?;
        }
        Ok(Status::Done)
    })
}

fn add(library: &Library) -> Outcome<Vec<Answer>> {
    let folder = Library::data_folder();
    let folder =
        folder.ok_or_else(|| Failure::usage("there is no home folder; set P21_SCHEMAS instead"))?;
    let copies = library.install(folder).map_err(|error| {
        let status = if error.kind() == ErrorKind::Data { Status::Faulty } else { Status::Trouble };
        Failure::Message(status, error.to_string())
    })?;
    let line = |copy: PathBuf| Answer {
        words: format!("added {}\n", text::name(&copy)),
        json: json!({"file": copy.to_string_lossy()}),
    };
    Ok(copies.into_iter().map(line).collect())
}

/// Among several schemas, the first name says which is meant, as `SCHEMA` or `SCHEMA.NAME`.
fn declarations(library: &Library, args: &Args) -> Outcome<String> {
    let mut names: Vec<&str> = args.name.iter().chain(&args.more).map(String::as_str).collect();
    let (first, schemas) = (names.first().copied().unwrap_or_default(), library.names());
    let is_schema = schemas.len() > 1 && schemas.iter().any(|it| it.eq_ignore_ascii_case(first));
    let schema = match first.split_once('.').or(is_schema.then_some((first, ""))) {
        Some((schema, name)) => {
            names[0] = name;
            reported(library.schema(schema))?
        }
        None => reported(library.main_schema())?,
    };
    let prefix = format!("{}.", schema.name());
    for name in &mut names {
        let split = name.split_at_checked(prefix.len());
        *name = split.filter(|it| it.0.eq_ignore_ascii_case(&prefix)).map_or(name, |it| it.1);
    }
    names.retain(|name| !name.is_empty());
    if names.is_empty() {
        names.extend(schema.entities().map(Entity::name));
    }
    Ok(schema.to_rust(names)?)
}

fn answer(library: &Library, args: &Args) -> Outcome<Vec<Answer>> {
    let (schemas, place) = (library.names(), text::name(&args.path));
    let is_schema = |name: &str| schemas.iter().any(|schema| schema.eq_ignore_ascii_case(name));
    let name = args.name.as_deref().map(|name| name.trim_end_matches('.'));
    if let Some((schema, name)) = name.and_then(|name| name.split_once('.')) {
        return Ok(vec![member(&reported(library.schema(schema))?, name)?]);
    }
    let main = match library.main_schema() {
        // No file is at fault where there is no main schema.
        Err(error) if error.path().is_none() => None,
        main => Some(reported(main)?),
    };
    let has = |schema: &Schema, name| {
        schema.entity(name).is_some() || schema.defined_type(name).is_some() || !is_schema(name)
    };
    Ok(vec![match (main, name) {
        (Some(main), None) => summary(&main),
        (Some(main), Some(name)) if has(&main, name) => member(&main, name)?,
        (_, Some(name)) if is_schema(name) => summary(&reported(library.schema(name))?),
        (_, Some(name)) => {
            return Err(Failure::usage(format!(
                "{place} holds {} schemas and none is {name}; for an entity or type, say \
                 SCHEMA.{name}",
                schemas.len()
            )));
        }
        (None, None) => {
            let line = |name| Answer { words: format!("{name}\n"), json: json!({"schema": name}) };
            return Ok(schemas.iter().map(line).collect());
        }
    }])
}

fn summary(schema: &Schema) -> Answer {
    let (counts, left) = (schema.counts(), schema.unevaluated());
    let mut lines = vec![
        ("entities", "entities", counts.entities()),
        ("types", "types", counts.types()),
        ("functions", "functions", counts.functions()),
        ("procedures", "procedures", counts.procedures()),
        ("rules", "global rules", counts.rules()),
        ("constants", "constants", counts.constants()),
        ("subtype_constraints", "subtype constraints", counts.subtype_constraints()),
    ];
    let own = lines.len();
    lines.extend([
        ("all_entities", "entities", schema.entities().count()),
        ("all_types", "types", schema.defined_types().count()),
        ("all_rules", "global rules", left.global_rules()),
        ("where_rules", "WHERE clauses", left.where_rules()),
    ]);
    let imports: Vec<_> = schema.imports().collect();
    let mut words = format!("schema {}\n", schema.name());
    let mut json = json!({"schema": schema.name()});
    for (index, &(key, label, count)) in lines.iter().enumerate() {
        json[key] = count.into();
        if index == own && !imports.is_empty() {
            let others = text::count(imports.len() as u64, "other schema");
            words += &format!("with what it imports from {others}\n");
        }
        if !(key.starts_with("all_") && imports.is_empty()) {
            words += &format!("  {label:<20}{:>7}\n", text::with_commas(count as u64));
        }
    }
    json["imports"] = imports.into();
    Answer { words, json }
}

fn member(schema: &Schema, name: &str) -> Outcome<Answer> {
    if let Some(found) = schema.entity(name) {
        return Ok(entity(found));
    }
    if let Some(found) = schema.defined_type(name) {
        return Ok(defined_type(found));
    }
    let (wanted, entities) = (name.to_ascii_lowercase(), schema.entities().map(Entity::name));
    let mut near: Vec<_> = entities.chain(schema.defined_types().map(DefinedType::name)).collect();
    near.retain(|found| found.to_ascii_lowercase().contains(&wanted));
    near.sort_by_key(|found| (found.len(), *found));
    near.truncate(SUGGESTIONS);
    let mut message = format!("{} has no entity or type {name}", schema.name());
    if !near.is_empty() {
        message += &format!("; it has {}", near.join(", "));
    }
    Err(Failure::Message(Status::Faulty, message))
}

fn entity(entity: Entity<'_>) -> Answer {
    let supertypes: Vec<_> = entity.supertypes().map(Entity::name).collect();
    let subtypes: Vec<_> = entity.subtypes().map(Entity::name).collect();
    let (inverse, derived): (Vec<_>, Vec<_>) =
        entity.other_attributes().partition(|attribute| attribute.inverse_of().is_some());
    let groups =
        [("parameters", entity.parameters().collect()), ("derived", derived), ("inverse", inverse)];

    let abstractness = if entity.is_abstract() { "abstract " } else { "" };
    let mut words = format!("{abstractness}entity {}\n", entity.name());
    let mut json = json!({"entity": entity.name(), "abstract": entity.is_abstract()});
    for (key, names) in [("supertypes", supertypes), ("subtypes", subtypes)] {
        if !names.is_empty() {
            words += &format!("{key}: {}\n", names.join(", "));
        }
        json[key] = names.into();
    }
    for (key, attributes) in groups {
        let is_numbered = key == "parameters";
        if !attributes.is_empty() {
            words += &format!("{key}:\n{}", table(&attributes, is_numbered));
        } else if is_numbered {
            words += "no parameters\n";
        }
        json[key] = attributes.into_iter().map(attribute_json).collect();
    }
    Answer { words, json }
}

fn table(attributes: &[Attribute<'_>], is_numbered: bool) -> String {
    let type_of = |attribute: &Attribute<'_>| match attribute.inverse_of() {
        Some(of) => format!("{} FOR {}", attribute.type_text(), of.name()),
        None if attribute.is_optional() => format!("OPTIONAL {}", attribute.type_text()),
        None if is_numbered && attribute.is_derived() => {
            format!("* (derived {})", attribute.type_text())
        }
        None => attribute.type_text(),
    };
    let types: Vec<_> = attributes.iter().map(type_of).collect();
    let width = |lens: &mut dyn Iterator<Item = usize>| lens.max().unwrap_or(0).min(60);
    let names = width(&mut attributes.iter().map(|attribute| attribute.name().len()));
    let texts = width(&mut types.iter().map(String::len));
    let lines = attributes.iter().zip(types).zip(1..).map(|((attribute, text), number)| {
        let number = if is_numbered { format!("{number}") } else { String::new() };
        let (name, owner) = (attribute.name(), attribute.declared_in().name());
        format!("{number:>4}  {name:names$}  {text:texts$}  from {owner}\n")
    });
    lines.collect()
}

fn attribute_json(attribute: Attribute<'_>) -> Value {
    let mut json = json!({
        "name": attribute.name(),
        "type": attribute.type_text(),
        "declared_in": attribute.declared_in().name(),
    });
    match attribute.inverse_of() {
        Some(of) => json["for"] = of.name().into(),
        None => {
            json["optional"] = attribute.is_optional().into();
            json["derived"] = attribute.is_derived().into();
        }
    }
    json
}

fn defined_type(defined: DefinedType<'_>) -> Answer {
    let mut words = format!("type {} = {}\n", defined.name(), defined.type_text());
    let mut json = json!({"type": defined.name(), "underlying": defined.type_text()});
    for (key, names) in
        [("members", defined.select_members()), ("items", defined.enumeration_items())]
    {
        let Some(names) = names else { continue };
        names.iter().for_each(|name| words += &format!("  {name}\n"));
        json[key] = names.into();
    }
    Answer { words, json }
}

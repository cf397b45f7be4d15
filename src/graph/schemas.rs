//! Which schema a merged file names.

use std::collections::BTreeSet;

use crate::diagnostic::{Code, Error, Finding, Result, quote};
use crate::document::Document;
use crate::document::header::{schema_name, schema_version};

/// The schema of which a conformance class, such as `AUTOMOTIVE_DESIGN_CC2`, is a subset.
fn whole_schema(name: &str) -> &str {
    let is_number = |text: &str| text.parse::<u8>().is_ok();
    name.rsplit_once("_CC").filter(|(_, class)| is_number(class)).map_or(name, |(whole, _)| whole)
}

fn schemas(document: &Document) -> BTreeSet<String> {
    document.header().schema_names().into_iter().filter(|name| !name.is_empty()).collect()
}

fn wholes(document: &Document) -> BTreeSet<String> {
    schemas(document).iter().map(|name| whole_schema(name).to_owned()).collect()
}

fn versions(document: &Document) -> BTreeSet<String> {
    let identifiers = document.header().schemas();
    identifiers.iter().filter(|text| text.contains('{')).map(|text| schema_version(text)).collect()
}

/// The schema identifiers for the header, unless those of the first document will do. Messages call
/// the documents by these `names`. One that names no schema goes with any.
pub(super) fn choose(
    documents: &[&Document],
    names: &[String],
    wanted: Option<&str>,
    warnings: &mut Vec<Finding>,
) -> Result<Option<Vec<String>>> {
    let follows = |index: usize| {
        let identifiers = documents[index].header().schemas();
        let identifiers: Vec<String> = identifiers.iter().map(quote::text).collect();
        format!("{} follows {}", names[index], identifiers.join(" and "))
    };
    let named = || (0..documents.len()).filter(|&index| !schemas(documents[index]).is_empty());
    let mut warn = |message| warnings.push(Finding::warning(Code::SchemaMismatch, None, message));

    if let Some(wanted) = wanted {
        let name = schema_name(wanted);
        if name.is_empty() {
            return Err(Error::usage(format!(
                "`{}` is not the name of a schema",
                quote::text(wanted)
            )));
        }
        for other in named().filter(|&it| wholes(documents[it]).iter().any(|own| *own != name)) {
            warn(format!(
                "{}, and its records are not converted to {}",
                follows(other),
                quote::text(&name)
            ));
        }
        return Ok(Some(vec![wanted.to_owned()]));
    }

    let Some(first) = named().next() else { return Ok(None) };
    let contrast = |other: usize| format!("{}, but {}", follows(first), follows(other));
    let (own, whole) = (schemas(documents[first]), wholes(documents[first]));
    if let Some(other) = named().find(|&other| wholes(documents[other]) != whole) {
        let message = format!("the schemas differ: {}", contrast(other));
        return Err(Finding::error(Code::SchemaMismatch, None, message).into_error(&[]));
    }
    // Different conformance classes need the whole schema.
    if own != whole && named().any(|other| schemas(documents[other]) != own) {
        let example = named().map(|index| documents[index]).find(|it| schemas(it) == whole);
        return Ok(Some(example.map_or_else(|| Vec::from_iter(whole), |it| it.header().schemas())));
    }
    let differs = |other: &Document| {
        schemas(other) == own
            && !versions(other).is_empty()
            && versions(other) != versions(documents[first])
    };
    if let Some(other) = named().find(|&other| differs(documents[other])) {
        warn(format!("the schema's versions differ: {}", contrast(other)));
    }
    Ok(None)
}

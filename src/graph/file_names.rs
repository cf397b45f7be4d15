//! Names for the files of single objects, which are safe on every system and all different.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Result;
use crate::document::Document;
use crate::domain;
use crate::id::Id;
use crate::source::container::extension;

/// Room is left for an id and an extension within the 255 bytes that file systems allow.
const MOST_BYTES: usize = 120;

/// A file name for each of these instances, such as `wheel.stp`, to save its [extract](super::extract) under.
///
/// It is the object's name, or else its type. Whatever is not a letter, a digit or harmless
/// punctuation becomes `_`, so a name never leads out of its folder. Names that would be the same,
/// if only to a system that ignores case, end in their id: `Wall-20.ifc` and `Wall-21.ifc`.
///
/// ```
/// use part21::{Document, Id, graph};
///
/// let document: Document = "#1=PRODUCT('','../M6 nut','',()); #2=POINT(); #3=POINT();".parse()?;
/// let names = graph::file_names(&document, &[Id(1), Id(2), Id(3)])?;
/// assert_eq!(names, ["_M6 nut.stp", "POINT-2.stp", "POINT-3.stp"]);
/// # Ok::<(), part21::Error>(())
/// ```
pub fn file_names(document: &Document, ids: &[Id]) -> Result<Vec<String>> {
    let label = domain::labels(document);
    let stem = |&id: &Id| document.existing(id).map(|found| safe(&label(found)));
    let stems: Vec<String> = ids.iter().map(stem).collect::<Result<_>>()?;
    let numbered = |stem: &str, id: Id| format!("{stem}-{}", id.0);
    let mut counts: HashMap<String, usize> = HashMap::default();
    stems.iter().for_each(|stem| *counts.entry(stem.to_lowercase()).or_default() += 1);
    let taken: HashSet<String> =
        stems.iter().zip(ids).map(|(it, &id)| numbered(&it.to_lowercase(), id)).collect();
    let own = document.source.origin.path().map(extension).unwrap_or_default();
    let ending = match &*own {
        _ if domain::objects::has_ifc(document) => "ifc",
        "step" | "p21" | "stpnc" | "210" | "spf" => &own,
        _ => "stp",
    };
    let name = |(stem, &id): (&String, &Id)| {
        let key = stem.to_lowercase();
        match counts[&key] == 1 && !taken.contains(&key) {
            true => format!("{stem}.{ending}"),
            false => format!("{}.{ending}", numbered(stem, id)),
        }
    };
    Ok(stems.iter().zip(ids).map(name).collect())
}

fn safe(name: &str) -> String {
    let is_harmless = |c: char| c.is_alphanumeric() || " -_.,+()".contains(c);
    // A leading dot hides a file, and a leading dash makes it a flag.
    let chars = name.trim_start_matches(['.', '-', ' ']).chars();
    let mut safe = String::new();
    for c in chars.map(|c| if is_harmless(c) { c } else { '_' }) {
        if safe.len() >= MOST_BYTES {
            break;
        }
        safe.push(c);
    }
    let safe = safe.trim_end_matches(['.', ' ']);
    // Windows takes these for devices, whatever follows a dot.
    let first = safe.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_port =
        matches!(first.trim_end_matches(char::is_numeric), "COM" | "LPT") && first.len() > 3;
    let is_reserved = is_port || matches!(&*first, "" | "CON" | "PRN" | "AUX" | "NUL");
    format!("{}{safe}", if is_reserved { "_" } else { "" })
}

//! Joining several documents into one.

use foldhash::{HashMap, HashSet};

use super::compose::{Input, Section, compose};
use super::numbering::Numbering;
use super::{rewrite, schemas, stand_ins};
use crate::diagnostic::{Code, Error, Finding, Result, quote};
use crate::document::header::{MANDATORY, schema_name};
use crate::document::{Document, Header, Param, Part, Record};
use crate::domain;
use crate::source::origin::Origin;
use crate::syntax::Level;

/// Many readers hold an id in 32 bits, so a merge makes none above this if it can help it.
const COMMON_ID_LIMIT: u64 = i32::MAX as u64;

/// One document with all the instances of these, each spelt as it was.
///
/// The first keeps its ids and the others are numbered on from there, so no reference, not even
/// one that dangles, comes to mean an instance of another document. Equal instances are not
/// united. The header is that of the first document that has one. DATA sections of the same name
/// are joined.
///
/// IFC documents are an exception in that they get one project, which is the first. Their equal
/// representation contexts and applications are united too. Warnings tell of different
/// georeferencing and of repeated GlobalIds.
///
/// It is an error if the documents name different schemas (but see [`MergeOptions::schema`]), have
/// different IFC units, or have an anchor of the same name.
///
/// ```
/// use part21::{Document, graph};
///
/// let first: Document = "#1=A(#2); #2=B();".parse()?;
/// let second: Document = "#1=A(#7); #7=C('#1');".parse()?;
/// let both = graph::merge([&first, &second])?;
/// assert_eq!(both.to_canonical(), "#1=A(#2);\n#2=B();\n#3=A(#4);\n#4=C('#1');\n");
/// # Ok::<(), part21::Error>(())
/// ```
pub fn merge<'a>(documents: impl IntoIterator<Item = &'a Document>) -> Result<Document> {
    MergeOptions::new().merge(documents)
}

/// How to [`merge`].
///
/// ```
/// use part21::{Document, graph::MergeOptions};
///
/// let old = Document::open("fixtures/exported/pin-ap203.stp")?;
/// let new = Document::open("fixtures/exported/assembly.stp")?;
/// let both = MergeOptions::new().schema("AUTOMOTIVE_DESIGN").merge([&old, &new])?;
/// assert_eq!(both.header().schemas(), ["AUTOMOTIVE_DESIGN"]);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MergeOptions {
    schema: Option<String>,
}

impl MergeOptions {
    /// The defaults, with which documents of different schemas are refused.
    pub fn new() -> Self {
        MergeOptions::default()
    }

    /// Joins documents whatever their schemas, and has the result name this one. No record is
    /// converted, and a warning says so for each document that names another.
    #[must_use]
    pub fn schema(self, identifier: impl Into<String>) -> Self {
        MergeOptions { schema: Some(identifier.into()) }
    }

    /// Does what [`merge`] does, with these options.
    pub fn merge<'a>(&self, documents: impl IntoIterator<Item = &'a Document>) -> Result<Document> {
        let documents: Vec<&Document> = documents.into_iter().collect();
        let names = documents.iter().enumerate().map(|(index, found)| name(index, found)).collect();
        Merger { documents, names, warnings: Vec::new() }.merge(self.schema.as_deref())
    }
}

/// What a message calls a document.
fn name(index: usize, document: &Document) -> String {
    match document.source.origin.path().and_then(|path| path.file_name()) {
        Some(name) => format!("input {} ({})", index + 1, quote::path(name.as_ref())),
        None => format!("input {}", index + 1),
    }
}

/// Gives each document a range of ids of its own.
fn numbered<'a>(documents: &[&'a Document]) -> Vec<Input<'a>> {
    let numberings: Vec<_> = documents.iter().map(|found| Numbering::new(found)).collect();
    let later: u64 = numberings[1..].iter().map(Numbering::count).sum();
    let highest = numberings[0].highest_old();
    let first_stays = later == 0 || highest.saturating_add(later) <= COMMON_ID_LIMIT;
    let (mut inputs, mut last) = (Vec::new(), 0);
    for (&document, mut numbering) in documents.iter().zip(numberings) {
        let stays = first_stays && inputs.is_empty();
        numbering.base = last;
        last += if stays { highest } else { numbering.count() };
        inputs.push(Input { numbering: (!stays).then_some(numbering), ..Input::whole(document) });
    }
    inputs
}

struct Merger<'a> {
    documents: Vec<&'a Document>,
    /// What messages call each.
    names: Vec<String>,
    warnings: Vec<Finding>,
}

fn refuse<T>(code: Code, message: String) -> Result<T> {
    Err(Finding::error(code, None, message).into_error(&[]))
}

impl Merger<'_> {
    fn merge(mut self, schema: Option<&str>) -> Result<Document> {
        if self.documents.is_empty() {
            return Err(Error::usage("there is nothing to merge"));
        }
        let schemas = schemas::choose(&self.documents, &self.names, schema, &mut self.warnings)?;
        self.check_anchors()?;
        let mut union = domain::unite(&self.documents, &self.names)?;
        let lead = self.documents.iter().position(|found| !found.is_fragment()).unwrap_or(0);
        let mut header = self.header(lead)?;
        schemas.iter().for_each(|schemas| header.set_schemas(schemas));
        let sections = self.sections(&header, schemas.is_some())?;

        let Merger { documents, mut warnings, .. } = self;
        let mut inputs = numbered(&documents);
        stand_ins::replace(&mut inputs, &union);
        let mut made = compose(&inputs, (&header, documents[lead]), &sections, &[])?;
        stand_ins::extend_lists(&mut made, &inputs, &union)?;
        warnings.append(&mut union.warnings);
        warnings.extend(documents.iter().find_map(|found| rewrite::signature_dropped(found)));
        made.source.origin = Origin::derived(documents.iter().map(|found| &found.source.origin));
        if warnings
            .iter()
            .any(|found| matches!(found.code, Code::MergeClash | Code::SignatureBroken))
        {
            made.source.origin.note_loss();
        }
        Ok(rewrite::with_warnings(made, warnings))
    }

    fn warn(&mut self, code: Code, message: String) {
        self.warnings.push(Finding::warning(code, None, message));
    }

    /// Other files use an anchor's name, so it cannot be changed.
    fn check_anchors(&self) -> Result<()> {
        let mut owners = HashMap::default();
        for (index, document) in self.documents.iter().enumerate() {
            for anchor in document.anchors() {
                if let Some(first) = owners.insert(anchor.name(), index) {
                    let (first, second) = (&self.names[first], &self.names[index]);
                    let name = quote::text(anchor.name());
                    let message = format!("{first} and {second} both have the anchor <{name}>");
                    return refuse(Code::MergeClash, message);
                }
            }
        }
        Ok(())
    }

    /// The header of `lead`, at the highest level of all and with the others' optional entities.
    fn header(&mut self, lead: usize) -> Result<Header> {
        let documents = self.documents.clone();
        let mut header = documents[lead].header().clone();
        let level = |header: &Header| Level::parse(&header.implementation_level());
        // Entities with the same key speak of the same thing.
        let key = |entity: Part<'_>| match entity.name() {
            "FILE_POPULATION" | "SECTION_LANGUAGE" | "SECTION_CONTEXT" => {
                format!("{}({:?}", entity.name(), entity.param(0))
            }
            _ => entity.to_string(),
        };
        let mut known: HashMap<String, String> =
            header.entities().map(|entity| (key(entity), entity.to_string())).collect();
        for (index, document) in documents.iter().enumerate().skip(lead + 1) {
            if level(document.header()) > level(&header).max(Level::Edition1) {
                header.set_implementation_level(&document.header().implementation_level());
            }
            for entity in document.header().entities() {
                if MANDATORY.contains(&entity.name()) {
                    continue;
                }
                let text = entity.to_string();
                match known.get(&key(entity)) {
                    Some(first) if *first == text => {}
                    Some(_) => {
                        let (text, name) = (quote::text(text), &self.names[index]);
                        let message =
                            format!("{text} of {name} is left out: an earlier one differs");
                        self.warn(Code::MergeClash, message);
                    }
                    None => {
                        header.push(entity)?;
                        known.insert(key(entity), text);
                    }
                }
            }
        }
        if header.all("SCHEMA_POPULATION").count() > 1 {
            let mut seen = HashSet::default();
            let lists = header.all("SCHEMA_POPULATION").filter_map(|found| found.get(0)?.as_list());
            let files = lists.flatten().map(Param::from).filter(|file| seen.insert(file.clone()));
            let united = Record::new("SCHEMA_POPULATION").param(Param::list(files));
            header.remove("SCHEMA_POPULATION");
            header.push(united)?;
        }
        if header.is_edited() {
            // The standard puts user-defined entities last.
            header.entities.sort_by_key(|entity| entity.part().name().starts_with('!'));
        }
        Ok(header)
    }

    /// The DATA sections of the result: one for each name. If the header `is_renamed`, so is the
    /// schema of each.
    fn sections(&mut self, header: &Header, is_renamed: bool) -> Result<Vec<Section>> {
        let mut sections: Vec<Section> = Vec::new();
        let mut places = HashMap::default();
        let own_schema = header.schemas().into_iter().next().unwrap_or_default();
        let opening = |name: &str| {
            format!("{};", Record::new("DATA").param(name).param([&own_schema])).into_bytes()
        };
        for (index, document) in self.documents.iter().enumerate() {
            for (section, outline) in document.sections().zip(&document.outline.sections) {
                let schema = section.schema().map(|identifier| schema_name(&identifier));
                let is_stale = is_renamed
                    && schema.as_ref().is_some_and(|it| !header.schema_names().contains(it));
                let schema = if is_stale { Some(schema_name(&own_schema)) } else { schema };
                let (place, first_schema) = places.entry(section.name()).or_insert_with(|| {
                    let renamed = section.name().filter(|_| is_stale).map(|name| opening(&name));
                    sections.push(Section {
                        opening: renamed.unwrap_or_else(|| outline.opening.clone()),
                        runs: Vec::new(),
                    });
                    (sections.len() - 1, schema.clone())
                });
                let place = *place;
                if *first_schema != schema {
                    let (first, second) =
                        (&self.names[sections[place].runs[0].0], &self.names[index]);
                    let name = quote::text(section.name().unwrap_or_default());
                    let message = format!(
                        "the section '{name}' follows different schemas in {first} and {second}"
                    );
                    return refuse(Code::MergeClash, message);
                }
                sections[place].runs.push((index, section.rows()));
            }
        }
        // Among several sections, each needs a name.
        if let Some(&(place, _)) = places.get(&None).filter(|_| sections.len() > 1) {
            let mut names = (1..).map(|number| format!("data{number}"));
            let name = names.find(|name| !places.contains_key(&Some(name.clone())));
            let name = name.unwrap_or_default();
            sections[place].opening = opening(&name);
            let first = &self.names[sections[place].runs[0].0];
            let message = format!("the DATA section of {first} has no name, and is named '{name}'");
            self.warn(Code::MergeClash, message);
        }
        Ok(sections)
    }
}

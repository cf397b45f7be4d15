//! What joining IFC files needs besides new ids: one project, one set of units, and a look at what
//! must be unique.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::georeferencing;
use super::units::{self, Unit};
use crate::diagnostic::{Code, Finding, Result, quote};
use crate::document::{Document, Instance, Value};
use crate::domain::objects::{self, target_at, targets, text_at};
use crate::id::Id;
use crate::syntax::cursor::{Cursor, as_str};

/// The positions of two attributes of `IfcProject`.
const CONTEXTS: usize = 7;
const UNITS: usize = 8;

/// An instance of one of the documents: the index of that, and its id there.
pub(crate) type Item = (usize, Id);

/// How some documents become one.
#[derive(Default)]
pub(crate) struct Union {
    /// The instances that are left out, each with the one that stands in for it.
    pub(crate) stand_ins: HashMap<Item, Item>,
    /// For some lists, given as an instance and a position, the members that they gain.
    pub(crate) additions: BTreeMap<(Item, usize), Vec<Item>>,
    pub(crate) warnings: Vec<Finding>,
}

/// Works out the union of documents, which messages call by these `names`. It is empty unless they
/// are IFC, and an error if their units differ.
pub(crate) fn unite(documents: &[&Document], names: &[String]) -> Result<Union> {
    let mut joiner = Joiner { documents, names, union: Union::default() };
    if documents.len() < 2 || !documents.iter().any(|it| objects::has_ifc(it)) {
        return Ok(joiner.union);
    }
    let mut projects = joiner.all("IFCPROJECT");
    // The one that stays must have a list to which units can be added.
    let lead = projects.iter().position(|&project| joiner.assignment(project).is_some());
    if !projects.is_empty() {
        projects[..=lead.unwrap_or(0)].rotate_right(1);
        joiner.join_units(&projects)?;
        joiner.join_projects(&projects);
        joiner.join_contexts(&projects);
        joiner.compare_georeferencing(&projects);
    }
    joiner.join_unique("IFCAPPLICATION", 3);
    joiner.join_unique("IFCPROPERTYENUMERATION", 0);
    joiner.find_repeated_global_ids();
    Ok(joiner.union)
}

/// An instance with the index of its document.
type Found<'a> = (usize, Instance<'a>);

fn item((index, instance): Found<'_>) -> Item {
    (index, instance.id())
}

struct Joiner<'a> {
    documents: &'a [&'a Document],
    names: &'a [String],
    union: Union,
}

impl<'a> Joiner<'a> {
    fn all(&self, entity: &str) -> Vec<Found<'a>> {
        let each = self.documents.iter().enumerate();
        each.flat_map(|(index, &it)| it.instances_of(entity).map(move |found| (index, found)))
            .collect()
    }

    fn warn(&mut self, code: Code, message: String) {
        self.union.warnings.push(Finding::warning(code, None, message));
    }

    fn assignment(&self, (index, project): Found<'a>) -> Option<Instance<'a>> {
        target_at(self.documents[index], project, UNITS)
    }

    /// Refuses units that differ, and gives the first project those that only others have.
    fn join_units(&mut self, projects: &[Found<'a>]) -> Result<()> {
        let units = |project: Found<'a>| {
            let assignment = self.assignment(project);
            (
                project.0,
                assignment
                    .map(|it| units::assigned(self.documents[project.0], it))
                    .unwrap_or_default(),
            )
        };
        let all: Vec<(usize, BTreeMap<String, Unit>)> =
            projects.iter().copied().map(units).collect();
        let mut firsts: BTreeMap<&str, (usize, &Unit)> = BTreeMap::new();
        let mut clashes = BTreeMap::new();
        for (index, units) in &all {
            for (quantity, unit) in units {
                let (first, known) = *firsts.entry(quantity).or_insert((*index, unit));
                if !known.equals(unit) {
                    let [one, two] = [first, *index].map(|index| &self.names[index]);
                    let clash = format!(
                        "{one} has {quantity} in {}, but {two} in {}",
                        known.name, unit.name
                    );
                    clashes.entry(&**quantity).or_insert(clash);
                }
            }
        }
        let lead = self.assignment(projects[0]).map(|it| (projects[0].0, it.id()));
        for (quantity, (first, unit)) in firsts {
            let Some((without, _)) = all.iter().find(|(_, units)| !units.contains_key(quantity))
            else {
                continue;
            };
            if let Some(lead) = lead.filter(|_| !all[0].1.contains_key(quantity)) {
                self.union.additions.entry((lead, 0)).or_default().push((first, unit.id));
            }
            let [one, two] = [first, *without].map(|index| &self.names[index]);
            let contrast =
                format!("{one} has {quantity} in {}, but {two} names no unit for it", unit.name);
            match quantity {
                _ if unit.is_default() => {}
                // Every shape has these, and a reader takes them for metres and radians.
                "length" | "angle" => _ = clashes.entry(quantity).or_insert(contrast),
                _ => self
                    .warn(Code::UnitMismatch, format!("{contrast}; that unit now holds for both")),
            }
        }
        // Length first, which is what users look for.
        let all: Vec<String> =
            clashes.remove("length").into_iter().chain(clashes.into_values()).collect();
        let Some(clash) = all.first() else { return Ok(()) };
        let more = match all.len() - 1 {
            0 => String::new(),
            1 => format!("; also {}", all[1]),
            others => format!("; so do {others} more"),
        };
        Err(Finding::error(Code::UnitMismatch, None, format!("the units differ: {clash}{more}"))
            .into_error(&[]))
    }

    fn join_projects(&mut self, projects: &[Found<'a>]) {
        let texts =
            |project: Instance<'a>| (2..CONTEXTS).map(move |position| text_at(project, position));
        let name = |project| quote::text(text_at(project, 2).unwrap_or_default().as_bytes());
        let (first, lead) = projects[0];
        for &(index, project) in &projects[1..] {
            self.union.stand_ins.insert((index, project.id()), (first, lead.id()));
            if texts(project).zip(texts(lead)).any(|(own, kept)| own.is_some() && own != kept) {
                let [own, kept] = [index, first].map(|index| &self.names[index]);
                let message = format!(
                    "the project '{}' of {own} gives way to '{}' of {kept}, and loses its names and description",
                    name(project),
                    name(lead)
                );
                self.warn(Code::MergeClash, message);
            }
        }
    }

    /// Unites equal representation contexts, and gives the first project all others.
    fn join_contexts(&mut self, projects: &[Found<'a>]) {
        let mut conversions = HashMap::default();
        for (index, document) in self.documents.iter().enumerate() {
            let all = georeferencing::conversions(document);
            conversions.extend(all.filter_map(|it| Some(((index, it.references().next()?), it))));
        }
        let (mut known, lead) = (HashMap::default(), item(projects[0]));
        let mut listed = foldhash::HashSet::default();
        for &(index, project) in projects {
            let document = self.documents[index];
            for context in targets(document, project.param(CONTEXTS)) {
                let own = (index, context.id());
                if !listed.insert(own) {
                    continue;
                }
                let conversion = conversions.get(&own).copied();
                let map = conversion.map(|it| {
                    let system = it.references().nth(1).and_then(|id| document.get(id));
                    (
                        georeferencing::conversion(document, it),
                        system.and_then(|it| content(document, it)),
                    )
                });
                let place = (
                    georeferencing::world(document, context),
                    georeferencing::north(document, context),
                );
                let key = (plain_values(context, 4), place, map);
                let (first, its_conversion) = *known.entry(key).or_insert((own, conversion));
                if (index, project.id()) == lead {
                    continue;
                } else if first == own {
                    self.union.additions.entry((lead, CONTEXTS)).or_default().push(own);
                    continue;
                }
                self.union.stand_ins.insert(own, first);
                let both = conversion.zip(its_conversion);
                self.union
                    .stand_ins
                    .extend(both.map(|(own, its)| ((index, own.id()), (first.0, its.id()))));
            }
        }
        self.join_subcontexts();
    }

    fn join_subcontexts(&mut self) {
        let mut all = self.all("IFCGEOMETRICREPRESENTATIONSUBCONTEXT");
        let parent = |(index, context): Found<'a>| Some((index, context.references().next()?));
        let moves =
            |union: &Union, found| parent(found).and_then(|it| union.stand_ins.get(&it).copied());
        // Those whose parent stays come first, and stay too.
        all.sort_by_key(|&found| moves(&self.union, found).is_some());
        let mut known = HashMap::default();
        for found in all {
            let new_parent = moves(&self.union, found);
            let key = (new_parent.or(parent(found)), plain_values(found.1, usize::MAX));
            let first = *known.entry(key).or_insert(item(found));
            if new_parent.is_some() && first != item(found) {
                self.union.stand_ins.insert(item(found), first);
            }
        }
    }

    fn compare_georeferencing(&mut self, projects: &[Found<'a>]) {
        let mut indexes: Vec<usize> = projects.iter().map(|project| project.0).collect();
        indexes.sort_unstable();
        indexes.dedup();
        let mut firsts = HashMap::default();
        for index in indexes {
            for (aspect, own) in georeferencing::aspects(self.documents[index]) {
                let Some(own) = own else { continue };
                let (first, known) = firsts.entry(aspect).or_insert_with(|| (index, own.clone()));
                if *known != own {
                    let [one, two] = [*first, index].map(|index| &self.names[index]);
                    let message = format!(
                        "the georeferencing differs, and nothing is moved: the {aspect} of {one} is {known}, but that of {two} is {own}"
                    );
                    self.warn(Code::GeoreferencingMismatch, message);
                }
            }
        }
    }

    /// Unites the equal instances of an entity whose attribute at `position` must be unique.
    fn join_unique(&mut self, entity: &str, position: usize) {
        let (mut by_content, mut by_name) = (HashMap::default(), HashMap::default());
        for (index, found) in self.all(entity) {
            let own = (index, found.id());
            let content = content(self.documents[index], found);
            let first = content.map_or(own, |content| *by_content.entry(content).or_insert(own));
            let name = text_at(found, position).unwrap_or_default();
            let namesake = *by_name.entry(name.clone()).or_insert(index);
            if first.0 != index {
                self.union.stand_ins.insert(own, first);
            } else if namesake != index {
                let ([one, two], name) =
                    ([namesake, index].map(|it| &self.names[it]), quote::text(&*name));
                let message = format!(
                    "{one} and {two} each have an {entity} '{name}', which must be unique; they differ, so both stay"
                );
                self.warn(Code::NotUnique, message);
            }
        }
    }

    fn find_repeated_global_ids(&mut self) {
        let mut firsts = HashMap::default();
        for (index, &document) in self.documents.iter().enumerate() {
            for found in objects::identified(document, &objects::subtypes_of(document)) {
                let stays = !self.union.stand_ins.contains_key(&(index, found.id()));
                let Some(global_id) = text_at(found, 0).filter(|_| stays) else { continue };
                match firsts.entry(global_id) {
                    Entry::Vacant(slot) => _ = slot.insert((index, found.id())),
                    Entry::Occupied(slot) if slot.get().0 != index => {
                        let ((first, id), global_id) = (*slot.get(), quote::text(&**slot.key()));
                        let [one, two] = [first, index].map(|index| &self.names[index]);
                        let (entity, own) = (quote::text(found.type_name()), found.id());
                        let message = format!(
                            "the {entity} {own} of {two} repeats the GlobalId '{global_id}' of {id} in {one}"
                        );
                        self.warn(Code::RepeatedGlobalId, message);
                    }
                    Entry::Occupied(_) => {}
                }
            }
        }
    }
}

/// The entity and the first parameters of an instance, without its references.
fn plain_values(instance: Instance<'_>, count: usize) -> (&str, Vec<String>) {
    let values =
        instance.params().iter().take(count).filter(|value| !matches!(value, Value::Ref(_)));
    (instance.type_name(), values.map(|value| value.to_string()).collect())
}

/// The canonical text, without ids, of an instance and all that it refers to, if that is little.
fn content(document: &Document, instance: Instance<'_>) -> Option<String> {
    const MOST_INSTANCES: usize = 32;
    let (mut text, mut all) = (String::new(), vec![instance]);
    for next in 0..MOST_INSTANCES {
        let Some(&instance) = all.get(next) else { return Some(text) };
        let line = instance.to_string();
        let tokens = Cursor::new(line.as_bytes()).tokens();
        text.extend(tokens.map(|token| if token[0] == b'#' { "#" } else { as_str(token) }));
        for id in instance.references().take(MOST_INSTANCES) {
            all.push(document.get(id)?);
        }
    }
    None
}

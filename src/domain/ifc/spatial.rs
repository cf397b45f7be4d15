//! The spatial tree of an IFC file: sites, buildings, storeys, their elements and the parts of those.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::document::table::Type;
use crate::document::{Document, Instance};
use crate::domain::assembly::{Child, Component};
use crate::domain::objects::{self, targets, text_at};
use crate::express::Vocabulary;

/// Each relationship that gives an object its place, with the positions of the whole and of the
/// parts. An object is shown once, by the first that applies: a stair's flight is under the stair,
/// even where the storey lists it too.
const PLACES: [(&str, usize, usize); 5] = [
    ("IfcRelAggregates", 4, 5),
    ("IfcRelNests", 4, 5),
    ("IfcRelAdheresToElement", 4, 5),
    ("IfcRelConnectsPortToElement", 5, 4),
    ("IfcRelContainedInSpatialStructure", 5, 4),
];

/// What stands in the tree even if it has no place there.
const SHOWN: [&str; 2] = ["IfcProject", "IfcProduct"];
/// What does not, and is no part in a bill of materials either.
const FEATURES: [&str; 3] = ["IfcFeatureElement", "IfcVirtualElement", "IfcPort"];

pub(in crate::domain) fn add(document: &Document, components: &mut Vec<Component>) {
    if !objects::has_ifc(document) {
        return;
    }
    let vocabulary = objects::subtypes_of(document);
    let mut tree = Tree {
        document,
        vocabulary: &vocabulary,
        components,
        indexes: HashMap::default(),
        wholes: HashMap::default(),
    };
    let all = objects::objects(document, &vocabulary);
    // The project comes first, wherever the file has it.
    let (projects, others): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|object| object.has_type("IFCPROJECT"));
    let kinds: Vec<Kind> =
        document.types.list.iter().map(|it| Kind::new(&vocabulary, it)).collect();
    let kind = |object: Instance<'_>| &kinds[document.type_number(object.row)];
    let shown: Vec<_> =
        projects.into_iter().chain(others).filter(|&it| kind(it).is_shown).collect();
    shown.iter().for_each(|&object| tree.push(object, kind(object)));
    tree.link();
    tree.add_materials();
    tree.count(shown.into_iter().filter(|&object| kind(object).is_part));
}

/// What all objects of one entity have in common.
struct Kind {
    entity: Arc<str>,
    is_shown: bool,
    is_hidden: bool,
    is_part: bool,
    /// The position of `LongName`, which holds the name of a room whose `Name` is its number.
    long_name_at: Option<usize>,
}

impl Kind {
    fn new(vocabulary: &Vocabulary, kind: &Type) -> Kind {
        let is_any = |entities: &[&str]| entities.iter().any(|it| vocabulary.type_is_a(kind, it));
        let spelling = vocabulary.spelling(&kind.name);
        let (is_type, is_feature) = (is_any(&["IfcTypeProduct"]), is_any(&FEATURES));
        let is_unknown = spelling.is_none() && objects::is_ifc(kind);
        Kind {
            entity: spelling.unwrap_or(&kind.name).into(),
            is_shown: is_any(&SHOWN) || is_type || is_unknown,
            is_hidden: is_type || is_feature || is_unknown,
            is_part: is_any(&["IfcElement", "IfcProxy"]) && !is_feature,
            long_name_at: match () {
                () if is_any(&["IfcProject"]) => Some(5),
                // A storey's name says all, and Archicad keeps an id of its own there.
                () if is_any(&["IfcBuildingStorey"]) => None,
                () if is_any(&["IfcSpatialStructureElement", "IfcSpatialElement"]) => Some(7),
                () => None,
            },
        }
    }
}

struct Tree<'a, 'c> {
    document: &'a Document,
    vocabulary: &'c Vocabulary,
    components: &'c mut Vec<Component>,
    /// The component of each object's row.
    indexes: HashMap<usize, usize>,
    /// The whole in which each component has been placed.
    wholes: HashMap<usize, usize>,
}

impl<'a> Tree<'a, '_> {
    fn push(&mut self, object: Instance<'a>, kind: &Kind) {
        self.indexes.insert(object.row, self.components.len());
        self.components.push(Component {
            entity: Some(Arc::clone(&kind.entity)),
            global_id: text_at(object, 0).map(Into::into),
            long_name: kind.long_name_at.and_then(|at| text_at(object, at)).map(Into::into),
            is_hidden: kind.is_hidden,
            ..Component::new(object.id(), objects::name_of(object).unwrap_or_default().into())
        });
    }

    fn all(&self, entity: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        self.vocabulary.instances_of(self.document, entity)
    }

    /// The components that a parameter of a relationship refers to.
    fn at(&self, link: Instance<'a>, position: usize) -> Vec<usize> {
        let objects = targets(self.document, link.param(position)).into_iter();
        objects.filter_map(|object| self.indexes.get(&object.row).copied()).collect()
    }

    fn place(&mut self, whole: usize, parts: Vec<usize>, link: Instance<'a>) {
        let new = parts.into_iter().filter(|&part| {
            !self.wholes.contains_key(&part) && self.wholes.insert(part, whole).is_none()
        });
        let children = new.map(|index| Child { index, quantity: 1.0, usage: link.id() });
        self.components[whole].children.extend(children);
    }

    fn link(&mut self) {
        let types: HashSet<usize> =
            self.all("IfcTypeObject").filter_map(|it| self.indexes.get(&it.row).copied()).collect();
        // The parts of a type, such as its ports, are in no building.
        for (entity, whole, parts) in PLACES {
            for link in self.all(entity) {
                if let Some(whole) = self.at(link, whole).pop().filter(|it| !types.contains(it)) {
                    self.place(whole, self.at(link, parts), link);
                }
            }
        }
        // A door that no storey lists is in that of its wall.
        let ends = |link: Instance<'a>| Some((self.at(link, 5).pop()?, self.at(link, 4).pop()?));
        let hosts: HashMap<usize, usize> =
            self.all("IfcRelVoidsElement").filter_map(ends).collect();
        for link in self.all("IfcRelFillsElement") {
            if let Some(&host) = self.at(link, 4).first().and_then(|opening| hosts.get(opening)) {
                self.place(self.wholes.get(&host).copied().unwrap_or(host), self.at(link, 5), link);
            }
        }
    }

    /// Each type object, with the objects of that type.
    fn typed(&self) -> Vec<(usize, Vec<usize>)> {
        let ends = |link| Some((self.at(link, 5).pop()?, self.at(link, 4)));
        self.all("IfcRelDefinesByType").filter_map(ends).collect()
    }

    fn add_materials(&mut self) {
        let mut known = HashMap::<usize, Arc<[String]>>::default();
        for link in self.all("IfcRelAssociatesMaterial") {
            let Some(material) = targets(self.document, link.param(5)).pop() else { continue };
            let names = known.entry(material.row).or_insert_with(|| self.material_names(material));
            for object in self.at(link, 4) {
                self.components[object].materials = Arc::clone(names);
            }
        }
        for (object_type, objects) in self.typed() {
            for object in objects {
                if self.components[object].materials.is_empty() {
                    self.components[object].materials =
                        self.components[object_type].materials.clone();
                }
            }
        }
    }

    /// The materials in a list, a set of layers or the like, each once and in their order.
    fn material_names(&self, definition: Instance<'a>) -> Arc<[String]> {
        // A usage leads to a set, that to its layers, and each of those to a material.
        const STEPS: usize = 3;
        let (mut level, mut seen) = (vec![definition], HashSet::default());
        let mut names = Vec::new();
        for _ in 0..=STEPS {
            level.retain(|it| it.type_name().starts_with("IFCMATERIAL") && seen.insert(it.row));
            let materials = level.iter().filter(|it| it.has_type("IFCMATERIAL"));
            names.extend(materials.filter_map(|&it| text_at(it, 0)).map(String::from));
            let ids = level.iter().flat_map(|it| it.references());
            level = ids.filter_map(|id| self.document.get(id)).collect();
        }
        names.into()
    }

    /// Says under what a bill of materials counts each of these parts.
    fn count(&mut self, parts: impl Iterator<Item = Instance<'a>>) {
        let typed = self.typed().into_iter();
        let types: HashMap<usize, usize> =
            typed.flat_map(|(of, objects)| objects.into_iter().map(move |it| (it, of))).collect();
        let mut firsts = HashMap::default();
        for part in parts {
            let index = self.indexes[&part.row];
            let namesake =
                || *firsts.entry((part.type_name(), objects::name_of(part))).or_insert(index);
            self.components[index].counted_as =
                Some(types.get(&index).copied().unwrap_or_else(namesake));
        }
    }
}

//! Comparing two documents object by object: products, and IFC objects.
//!
//! The objects are paired first ([`pairing`]). Then each pair is compared by value, down through
//! its attributes and [facts](crate::domain::Facts) but not into other objects ([`changes`]).
//! Hashes of all that lies under an instance ([`content`]) spare the way into what is the same.
//! So it does not matter whether an exporter writes a point once or for each use.

mod changes;
mod content;
mod pairing;
mod steps;

use std::borrow::Cow;
use std::fmt;

use super::report::{Change, Diff};
use crate::diagnostic::quote;
use crate::document::Instance;
use crate::domain::{Facts, objects};
use changes::Comparer;
use content::Side;

/// The products and IFC objects in which two documents differ. See [`Diff::by_object`].
#[derive(Clone, Debug)]
pub struct ObjectDiff<'a> {
    differences: Vec<ObjectDifference<'a>>,
    elsewhere: usize,
}

/// An object that was removed, added or changed. It displays as `p21 diff --by-object` prints it.
#[derive(Clone, Debug)]
pub struct ObjectDifference<'a> {
    instances: [Option<Instance<'a>>; 2],
    /// The new instance, or the old one if it was removed, and the spelling of its entity.
    latest: Instance<'a>,
    entity: String,
    changes: Vec<Change>,
    has_more: bool,
}

impl<'a> Diff<'a> {
    /// The differences as those of products and IFC objects, each with its changes by attribute
    /// name. An object's geometry, properties, materials and place count for it.
    ///
    /// ```
    /// use part21::{Document, graph};
    ///
    /// let old = Document::open("fixtures/models/walls.ifc")?;
    /// let new = Document::open("fixtures/models/walls-moved.ifc")?;
    /// let objects = graph::diff(&old, &new).by_object();
    /// let wall = &objects.differences()[0];
    /// assert_eq!(wall.name(), "North");
    /// assert!(wall.changes()[0].place.starts_with("ObjectPlacement."));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn by_object(&self) -> ObjectDiff<'a> {
        if self.is_same() {
            return ObjectDiff { differences: Vec::new(), elsewhere: 0 };
        }
        let [old, new] = self.pair.graphs.each_ref().map(|graph| graph.document);
        let facts = [old, new].map(Facts::of_document);
        let old_to_new = pairing::pair(&facts);
        let sides = Side::both(&facts, &old_to_new);
        let mut comparer = Comparer::new(&sides, self.pair.tolerance.as_ref());

        let (mut differences, mut is_added) = (Vec::new(), vec![true; facts[1].objects.len()]);
        for (&old, partner) in facts[0].objects.iter().zip(old_to_new) {
            let Some(partner) = partner else {
                differences.push(ObjectDifference::new(&facts[0], old, [Some(old), None]));
                continue;
            };
            is_added[partner] = false;
            let new = facts[1].objects[partner];
            let (changes, has_more) = comparer.changes(old, new);
            if !changes.is_empty() {
                let bare = ObjectDifference::new(&facts[1], new, [Some(old), Some(new)]);
                differences.push(ObjectDifference { changes, has_more, ..bare });
            }
        }
        for (&new, _) in facts[1].objects.iter().zip(is_added).filter(|(_, is_added)| *is_added) {
            differences.push(ObjectDifference::new(&facts[1], new, [None, Some(new)]));
        }

        let elsewhere = self.differences().filter(|found| {
            let mut items = [found.before(), found.after()].into_iter().zip(&sides);
            !items.any(|(item, side)| {
                item.and_then(|it| it.instance()).is_some_and(|it| side.has(it))
            })
        });
        ObjectDiff { differences, elsewhere: elsewhere.count() }
    }
}

impl<'a> ObjectDiff<'a> {
    /// In the order of the old document, and then what only the new one has.
    pub fn differences(&self) -> &[ObjectDifference<'a>] {
        &self.differences
    }

    /// How many of the [differences of instances](Diff::differences) belong to no object, as those
    /// in an IFC owner history or a STEP approval do.
    pub fn elsewhere(&self) -> usize {
        self.elsewhere
    }
}

impl<'a> ObjectDifference<'a> {
    fn new(facts: &Facts<'_>, latest: Instance<'a>, instances: [Option<Instance<'a>>; 2]) -> Self {
        let entity = facts.vocabulary.spelling(latest.type_name()).unwrap_or(latest.type_name());
        let entity = entity.to_owned();
        ObjectDifference { instances, latest, entity, changes: Vec::new(), has_more: false }
    }

    /// The object in the old document, unless it was added.
    pub fn before(&self) -> Option<Instance<'a>> {
        self.instances[0]
    }

    /// The object in the new document, unless it was removed.
    pub fn after(&self) -> Option<Instance<'a>> {
        self.instances[1]
    }

    /// Its latest name, which may be empty.
    pub fn name(&self) -> Cow<'a, str> {
        objects::name_of(self.latest).unwrap_or_default()
    }

    /// The latest GlobalId of an IFC object.
    pub fn global_id(&self) -> Option<Cow<'a, str>> {
        objects::global_id(self.latest)
    }

    /// What has changed, each with the path of attribute names that leads to it. It has every
    /// changed attribute and property, but only the first few changes under any one of them.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Whether [`changes`](Self::changes) leaves some out.
    pub fn has_more_changes(&self) -> bool {
        self.has_more
    }
}

impl fmt::Display for ObjectDifference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.instances {
            [None, _] => '+',
            [_, None] => '-',
            _ => '~',
        };
        write!(f, "{sign} {}", quote::text(&self.entity))?;
        let name = objects::name_of(self.latest).or_else(|| self.global_id());
        name.iter().try_for_each(|name| write!(f, " '{}'", quote::text(&**name)))?;
        match self.instances.map(|instance| instance.map(Instance::id)) {
            [Some(old), Some(new)] if old != new => write!(f, "  {old} -> {new}")?,
            _ => write!(f, "  {}", self.latest.id())?,
        }
        self.changes.iter().try_for_each(|change| write!(f, "\n    {change}"))?;
        f.write_str(if self.has_more { "\n    and more" } else { "" })
    }
}

//! The properties and quantities of IFC objects, with those that they inherit from their types.
//!
//! The attributes that are read here have the same positions in every release of IFC.

use crate::document::{Document, Instance, Value, Values};
use crate::domain::objects::{subtypes_of, targets};
use crate::express::Vocabulary;

/// How deep complex properties are opened, and how many in one set. They can form cycles, or share
/// members so that a few would give millions of names. One that is not opened shows as a reference.
const DEEPEST: usize = 16;
const MOST_OPENED: usize = 4096;

/// What to tell someone who takes a property for an attribute.
pub(crate) const HOW_TO_SET_A_PROPERTY: &str = "a property is an instance of its own, which objects \
    may share: select that IfcPropertySingleValue, and set its NominalValue";

/// Which property sets each instance has.
pub(crate) struct Properties<'a> {
    document: &'a Document,
    vocabulary: Vocabulary,
    /// Lists of sets, each given by one relationship or type.
    groups: Vec<Vec<Instance<'a>>>,
    /// The row of an owner and the number of a group, in that order.
    links: Vec<(u32, u32)>,
}

impl<'a> Properties<'a> {
    pub(crate) fn new(document: &'a Document) -> Properties<'a> {
        let vocabulary = subtypes_of(document);
        let (mut groups, mut links) = (Vec::new(), Vec::new());
        let mut give = |sets: Vec<Instance<'a>>, owners: Vec<Instance<'a>>| {
            links.extend(owners.iter().map(|owner| (owner.row as u32, groups.len() as u32)));
            groups.push(sets);
        };
        let all = |entity| vocabulary.instances_of(document, entity);
        let at = |instance: Instance<'a>, index| targets(document, instance.param(index));

        // What is given later overrides.
        let mut occurrences = foldhash::HashMap::<_, Vec<_>>::default();
        for link in all("IfcRelDefinesByType") {
            if let Some(object_type) = at(link, 5).first() {
                occurrences.entry(object_type.row).or_default().extend(at(link, 4));
            }
        }
        for object_type in all("IfcTypeObject") {
            let mut owners = occurrences.remove(&object_type.row).unwrap_or_default();
            owners.push(object_type);
            give(at(object_type, 5), owners);
        }
        for link in all("IfcRelDefinesByProperties") {
            let mut ends = link.params().iter().skip(4);
            let owners = targets(document, ends.next());
            give(targets(document, ends.next()), owners);
        }
        all("IfcRelOverridesProperties").for_each(|link| give(vec![link], at(link, 4)));
        all("IfcExtendedProperties").for_each(|set| give(vec![set], at(set, 3)));
        all("IfcExtendedMaterialProperties").for_each(|set| give(vec![set], at(set, 0)));
        links.sort_unstable();
        links.dedup();
        Properties { document, vocabulary, groups, links }
    }

    /// The sets of an instance. Of two values with one name, the later counts.
    pub(crate) fn sets_of(&self, owner: Instance<'_>) -> impl Iterator<Item = Instance<'a>> {
        let row = owner.row as u32;
        let links = &self.links[self.links.partition_point(|link| link.0 < row)..];
        let own = links.iter().take_while(move |link| link.0 == row);
        own.flat_map(|link| self.groups[link.1 as usize].iter().copied())
    }

    /// Calls `found` with each value of a set and its name, which is `SET.PROPERTY`.
    pub(crate) fn each_value(&self, set: Instance<'a>, found: &mut dyn FnMut(&str, Value<'a>)) {
        // An empty name is still the set's name.
        let name_at = |set: Instance<'a>, index| set.param(index)?.as_text();
        let (name, members) = match set.type_name() {
            "IFCPROPERTYSET" => (name_at(set, 2), Some(4)),
            "IFCELEMENTQUANTITY" => (name_at(set, 2), Some(5)),
            "IFCMATERIALPROPERTIES" | "IFCPROFILEPROPERTIES" => (name_at(set, 0), Some(2)),
            "IFCEXTENDEDMATERIALPROPERTIES" => (name_at(set, 3), Some(1)),
            "IFCRELOVERRIDESPROPERTIES" => {
                let overridden = targets(self.document, set.param(5));
                (overridden.first().and_then(|&set| name_at(set, 2)), Some(6))
            }
            _ => (name_at(set, 2), None),
        };
        let entity = self.vocabulary.spelling(set.type_name()).unwrap_or(set.type_name());
        let name = name.as_deref().unwrap_or(entity).to_owned();
        let mut reader =
            Reader { document: self.document, name, path: Vec::new(), opened: 0, found };
        match members {
            Some(index) => reader.members(set.param(index)),
            // A set such as IfcDoorLiningProperties has its values as attributes.
            None if self.vocabulary.is_a(set, "IfcPropertySetDefinition") => {
                for field in self.vocabulary.fields(set).skip(4) {
                    reader.part(&field.label(), Some(field.value()));
                }
            }
            None => {}
        }
    }
}

/// Goes through one set.
struct Reader<'a, 'f> {
    document: &'a Document,
    /// The name so far.
    name: String,
    /// The rows of the complex properties that are open.
    path: Vec<usize>,
    opened: usize,
    found: &'f mut dyn FnMut(&str, Value<'a>),
}

impl<'a> Reader<'a, '_> {
    fn under(&mut self, name: &str, read: impl FnOnce(&mut Self)) {
        let len = self.name.len();
        self.name.extend([".", name]);
        read(self);
        self.name.truncate(len);
    }

    fn value(&mut self, value: Option<Value<'a>>) {
        (self.found)(&self.name, value.unwrap_or(Value::Unset));
    }

    /// One of several values that a property has, if it is given.
    fn part(&mut self, name: &str, value: Option<Value<'a>>) {
        if value.is_some_and(|value| !value.is_unset()) {
            self.under(name, |reader| reader.value(value));
        }
    }

    // This recurses, at most `DEEPEST` times.
    fn members(&mut self, list: Option<Value<'a>>) {
        for member in targets(self.document, list) {
            let mut params = member.params().iter();
            let name = params.next().and_then(Value::as_text).unwrap_or_default();
            self.under(&name, |reader| reader.property(member, params));
        }
    }

    /// `rest` has the parameters after the name, which need not be read again.
    fn property(&mut self, property: Instance<'a>, rest: Values<'a>) {
        let at = |index: usize| rest.clone().nth(index - 1);
        match property.type_name() {
            "IFCPROPERTYSINGLEVALUE" | "IFCPROPERTYENUMERATEDVALUE" | "IFCPROPERTYLISTVALUE" => {
                self.value(at(2));
            }
            "IFCPROPERTYREFERENCEVALUE" => self.value(at(3)),
            "IFCPROPERTYBOUNDEDVALUE" => {
                self.part("UpperBoundValue", at(2));
                self.part("LowerBoundValue", at(3));
                self.part("SetPointValue", at(5));
            }
            "IFCPROPERTYTABLEVALUE" => {
                self.part("DefiningValues", at(2));
                self.part("DefinedValues", at(3));
            }
            "IFCCOMPLEXPROPERTY" => self.complex(property, at(3)),
            "IFCPHYSICALCOMPLEXQUANTITY" => self.complex(property, at(2)),
            name if name.starts_with("IFCQUANTITY") => self.value(at(3)),
            _ => self.value(Some(Value::Ref(property.id()))),
        }
    }

    fn complex(&mut self, property: Instance<'a>, members: Option<Value<'a>>) {
        self.opened += 1;
        if self.opened > MOST_OPENED
            || self.path.len() == DEEPEST
            || self.path.contains(&property.row)
        {
            return self.value(Some(Value::Ref(property.id())));
        }
        self.path.push(property.row);
        self.members(members);
        self.path.pop();
    }
}

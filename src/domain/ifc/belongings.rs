//! What an extracted IFC object needs besides the instances that it refers to.
//!
//! Names are without their `IFC`. The attributes that are used here have the same position in every
//! release of the schema.

use std::cell::LazyCell;

use crate::document::table::Type;
use crate::document::{Document, Instance, Users, Value};
use crate::domain::links::{Links, Tie, ids};
use crate::domain::objects;
use crate::id::Id;

/// How an entity comes along. Each number is the position of an attribute.
#[derive(Clone, Copy)]
enum Rule {
    /// A whole brings all its parts. A part brings the whole, but not the other parts.
    Structure {
        whole: usize,
        parts: usize,
    },
    /// An element and a feature of it, such as an opening. Neither is right without the other.
    Feature {
        host: usize,
        feature: usize,
    },
    /// An opening and what fills it.
    Filling,
    /// It says something of each member of a list.
    Group(usize),
    /// The same, but it would bring another object, so it comes only if that is kept anyway.
    GroupOf {
        members: usize,
        of: usize,
    },
    /// It says more about the first instance that it refers to, after so many attributes.
    Supplement(usize),
    /// It relates objects, and comes if all of them are kept.
    Between,
    /// The same, but a structural joint or load also brings its members, without which it is invalid.
    Structural,
    /// An inverse attribute demands an owner for it, whose name passes this test.
    NeedsOwner(fn(&str) -> bool),
    Project,
}

fn rule(name: &str, is_ifc2x3: bool) -> Option<Rule> {
    let starts = |beginnings: &[&str]| beginnings.iter().any(|it| name.starts_with(it));
    let ends = |endings: &[&str]| endings.iter().any(|it| name.ends_with(it));
    Some(match name {
        "PROJECT" => Rule::Project,
        "RELAGGREGATES" | "RELNESTS" | "RELDECLARES" | "RELADHERESTOELEMENT" => {
            Rule::Structure { whole: 4, parts: 5 }
        }
        "RELCONTAINEDINSPATIALSTRUCTURE" => Rule::Structure { whole: 5, parts: 4 },
        "RELASSIGNSTOGROUP" | "RELASSIGNSTOGROUPBYFACTOR" => Rule::Structure { whole: 6, parts: 4 },
        "RELVOIDSELEMENT" | "RELPROJECTSELEMENT" => Rule::Feature { host: 4, feature: 5 },
        "RELCONNECTSPORTTOELEMENT" => Rule::Feature { host: 5, feature: 4 },
        "RELFILLSELEMENT" => Rule::Filling,
        "RELREFERENCEDINSPATIALSTRUCTURE" | "RELOVERRIDESPROPERTIES" => Rule::Group(4),
        _ if starts(&["RELDEFINES", "RELASSOCIATES"]) => Rule::Group(4),
        "RELPOSITIONS" => Rule::Group(5),
        _ if starts(&["RELASSIGNS", "RELOCCUPIES", "RELSCHEDULES"]) => {
            Rule::GroupOf { members: 4, of: 6 }
        }
        _ if starts(&["RELCOVERS"]) => Rule::GroupOf { members: 5, of: 4 },
        "RELFLOWCONTROLELEMENTS" => Rule::GroupOf { members: 4, of: 5 },
        "RELSERVICESBUILDINGS" => Rule::Supplement(4),
        "RELCONNECTSSTRUCTURALMEMBER"
        | "RELCONNECTSWITHECCENTRICITY"
        | "RELCONNECTSSTRUCTURALACTIVITY" => Rule::Structural,
        _ if starts(&["REL"]) => Rule::Between,

        "APPROVALPROPERTYRELATIONSHIP" | "TEXTURECOORDINATEGENERATOR" => Rule::Group(0),
        "PROPERTYCONSTRAINTRELATIONSHIP" => Rule::Group(1),
        "PRESENTATIONLAYERASSIGNMENT"
        | "PRESENTATIONLAYERWITHSTYLE"
        | "RESOURCEAPPROVALRELATIONSHIP" => Rule::Group(2),
        "EXTERNALREFERENCERELATIONSHIP"
        | "RESOURCECONSTRAINTRELATIONSHIP"
        | "DOCUMENTINFORMATION" => Rule::Group(3),
        "STYLEDITEM"
        | "INDEXEDCOLOURMAP"
        | "SHAPEASPECT"
        | "GEOMETRICREPRESENTATIONSUBCONTEXT"
        | "MAPCONVERSION"
        | "MAPCONVERSIONSCALED"
        | "RIGIDOPERATION"
        | "WELLKNOWNTEXT"
        | "MATERIALDEFINITIONREPRESENTATION"
        | "MATERIALCLASSIFICATIONRELATIONSHIP"
        | "MATERIALRELATIONSHIP"
        | "FUELPROPERTIES"
        | "WATERPROPERTIES"
        | "PRODUCTSOFCOMBUSTIONPROPERTIES" => Rule::Supplement(0),
        _ if ends(&["TEXTUREMAP", "MATERIALPROPERTIES", "PROFILEPROPERTIES"]) => {
            Rule::Supplement(0)
        }

        "LOCALPLACEMENT" | "GRIDPLACEMENT" if is_ifc2x3 => {
            Rule::NeedsOwner(|user| !user.ends_with("PLACEMENT"))
        }
        _ if ends(&["LININGPROPERTIES", "PANELPROPERTIES"]) => {
            Rule::NeedsOwner(|user| user.ends_with("STYLE") || user.ends_with("TYPE"))
        }
        "GRIDAXIS" => Rule::NeedsOwner(|user| user == "IFCGRID"),
        "MATERIALLAYER"
        | "MATERIALLAYERWITHOFFSETS"
        | "MATERIALCONSTITUENT"
        | "MATERIALPROFILE"
        | "MATERIALPROFILEWITHOFFSETS" => {
            Rule::NeedsOwner(|user| user.starts_with("IFCMATERIAL") && user.ends_with("SET"))
        }
        _ => return None,
    })
}

/// By type number: whether it has a GlobalId, as objects, relationships and property sets do. An
/// entity from a draft of the schema is taken to have one.
pub(crate) fn rooted_types(document: &Document) -> Vec<bool> {
    let vocabulary = LazyCell::new(|| objects::subtypes_of(document));
    let is_rooted = |kind: &Type| {
        objects::is_ifc(kind)
            && (vocabulary.type_is_a(kind, "IfcRoot") || vocabulary.entity(&kind.name).is_none())
    };
    document.types.list.iter().map(is_rooted).collect()
}

/// Whether many objects may refer to one instance of this entity.
pub(crate) fn is_common(name: &str) -> bool {
    let beginnings = ["MATERIAL", "CLASSIFICATION", "DOCUMENT", "PERSON", "COMPLEXPROPERTY"];
    let endings = ["CONTEXT", "PLACEMENT", "ADDRESS", "TEXTURE", "ROLE", "ENUMERATION"];
    matches!(
        name,
        "OWNERHISTORY"
            | "ORGANIZATION"
            | "APPLICATION"
            | "REPRESENTATIONMAP"
            | "UNITASSIGNMENT"
            | "GRIDAXIS"
    ) || beginnings.iter().any(|it| name.starts_with(it))
        || endings.iter().any(|it| name.ends_with(it))
}

pub(crate) fn add_links<'a>(document: &'a Document, users: &Users<'a>, links: &mut Links<'a>) {
    let is_ifc2x3 = document.header().schema_names().iter().any(|name| name.starts_with("IFC2"));
    let types = document.types.list.iter();
    let rules: Vec<_> = types.map(|kind| rule(kind.name.strip_prefix("IFC")?, is_ifc2x3)).collect();
    let mut linker = Linker { document, users, is_rooted: rooted_types(document), links };
    for instance in document.instances() {
        if let Some(rule) = rules[document.type_number(instance.row)] {
            linker.apply(rule, instance);
        }
    }
}

struct Linker<'a, 'l> {
    document: &'a Document,
    users: &'l Users<'a>,
    /// By type number.
    is_rooted: Vec<bool>,
    links: &'l mut Links<'a>,
}

impl<'a> Linker<'a, '_> {
    /// Gives `None` if the instance lacks an attribute that the rule needs.
    fn apply(&mut self, rule: Rule, instance: Instance<'a>) -> Option<()> {
        let (id, links) = (instance.id(), &mut *self.links);
        let target = |position| instance.param(position)?.as_id();
        let list = |position| instance.param(position)?.as_list();
        match rule {
            Rule::Structure { whole, parts } => {
                let (whole, parts) = (target(whole)?, list(parts)?);
                ids(parts).for_each(|part| links.add(Tie::Part, whole, part));
                links.add_group(instance, parts, &[], |_| false);
            }
            Rule::Feature { host, feature } => {
                let (host, feature) = (target(host)?, target(feature)?);
                links.add(Tie::Part, host, feature);
                links.add(Tie::Attachment, host, id);
                links.add(Tie::Attachment, feature, id);
            }
            Rule::Filling => {
                let (opening, filling) = (target(4)?, target(5)?);
                let parents = ["IFCRELCONTAINEDINSPATIALSTRUCTURE", "IFCRELAGGREGATES"];
                // A door that is in no storey of its own is in that of its wall.
                match self.users.of(filling).any(|user| parents.contains(&user.type_name())) {
                    true => links.add_between(id, &[opening, filling]),
                    false => links.add(Tie::Attachment, filling, id),
                }
            }
            Rule::Group(members) => links.add_group(instance, list(members)?, &[], |_| false),
            Rule::GroupOf { members, of } => {
                links.add_group(instance, list(members)?, &[target(of)?], |_| false);
            }
            Rule::Supplement(skipped) => {
                let subject = instance.params().iter().skip(skipped).find_map(Value::as_id)?;
                links.add(Tie::Attachment, subject, id);
            }
            Rule::Between => {
                let objects = self.related_objects(instance);
                self.links.add_between(id, &objects);
            }
            Rule::Structural => {
                links.add(Tie::Part, target(5)?, id);
                self.apply(Rule::Between, instance)?;
            }
            Rule::NeedsOwner(is_owner) => {
                let mut owners = self.users.of(id).filter(|user| is_owner(user.type_name()));
                // A file that gives it several owners breaks the rule already.
                let owner = owners.next().filter(|_| owners.next().is_none())?;
                links.add(Tie::Attachment, id, owner.id());
            }
            Rule::Project => links.projects.push(instance.row as u32),
        }
        Some(())
    }

    /// The objects that a relationship would bring: its own, and those of a relationship that it
    /// refers to, as a space boundary does to the one on the other side.
    fn related_objects(&self, relationship: Instance<'a>) -> Vec<Id> {
        let rooted = |from: Instance<'a>, most: usize| {
            let found = from.references().take(most).filter_map(|id| self.document.get(id));
            found.filter(|found| self.is_rooted[self.document.type_number(found.row)])
        };
        let is_relationship = |found: &Instance<'_>| found.type_name().starts_with("IFCREL");
        let (others, own): (Vec<_>, Vec<_>) =
            rooted(relationship, usize::MAX).partition(is_relationship);
        // The owner history, the space and the element are the first three.
        others.into_iter().flat_map(|other| rooted(other, 3)).chain(own).map(Instance::id).collect()
    }
}

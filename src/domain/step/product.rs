//! What an extracted STEP product needs besides the instances that it refers to.

use foldhash::HashSet;

use super::features::Features;
use super::presentation::{link_presentation, link_style, saved_views};
use super::role::{Role, Roles, references_in, values};
use crate::document::{Document, Instance, Users, Value};
use crate::domain::links::{Links, Tie, ids};
use crate::id::Id;

pub(crate) fn add_links<'a>(document: &'a Document, users: &Users<'a>, links: &mut Links<'a>) {
    let roles = Roles::new(document, users);
    let features = Features::new(&roles);
    features.link(&roles, links);
    let types = document.types.list.iter();
    let relates = |name: &str| name.ends_with("_RELATIONSHIP") || name.ends_with("_ASSOCIATIVITY");
    let is_relationship: Vec<bool> = types.map(|kind| kind.parts().any(relates)).collect();
    let mut linker =
        Linker { roles: &roles, shapes: shapes(&roles), saved_views: saved_views(&roles), links };
    for instance in document.instances() {
        match roles.of(instance) {
            _ if features.contains(instance) => {}
            Role::Other if is_relationship[document.type_number(instance.row)] => {
                linker.links.add_between(instance.id(), &Vec::from_iter(instance.references()));
            }
            role => _ = linker.link(instance, role),
        }
    }
}

/// The representations that are the shape of some product.
fn shapes(roles: &Roles<'_, '_>) -> HashSet<Id> {
    let document = roles.document;
    let shape = |link: Instance<'_>| {
        let mut ends = link.references();
        document.get(ends.next()?).filter(|it| it.has_type("PRODUCT_DEFINITION_SHAPE"))?;
        ends.next()
    };
    document.instances_of("SHAPE_DEFINITION_REPRESENTATION").filter_map(shape).collect()
}

struct Linker<'a, 'l> {
    roles: &'l Roles<'a, 'l>,
    shapes: HashSet<Id>,
    saved_views: HashSet<Id>,
    links: &'l mut Links<'a>,
}

impl<'a> Linker<'a, '_> {
    /// Gives `None` if the instance lacks an attribute that its role needs.
    fn link(&mut self, instance: Instance<'a>, role: Role) -> Option<()> {
        let (id, links) = (instance.id(), &mut *self.links);
        let target = |position| values(instance).nth(position)?.as_id();
        match role {
            Role::Version => links.add(Tie::Part, instance.references().next()?, id),
            Role::Definition => {
                let mut versions = instance.references();
                links.add(
                    Tie::Part,
                    versions.find(|&it| self.roles.of_id(it) == Role::Version)?,
                    id,
                );
            }
            Role::Usage => {
                let mut ends = references_in(instance, "PRODUCT_DEFINITION_RELATIONSHIP");
                links.add(Tie::Part, ends.next()?, id);
                links.add(Tie::Part, id, ends.next()?);
            }
            Role::RepresentationLink => self.link_representations(instance)?,
            Role::Style => link_style(self.roles, instance, links)?,
            Role::Presentation => link_presentation(self.roles, instance, links)?,
            Role::Group => {
                let lists = values(instance).filter_map(Value::as_list);
                let members = lists.filter(|&list| ids(list).next().is_some()).last()?;
                links.add_group(instance, members, &[], |_| false);
            }
            Role::Supplement(position) => links.add(Tie::Attachment, target(position)?, id),
            Role::CharacterizedItem => links.add_between(id, &[target(3)?, target(2)?]),
            Role::DocumentProduct => {
                links.add(Tie::Companion, target(2)?, id);
                links.add(Tie::Part, id, target(3)?);
            }
            Role::Product | Role::Other => {}
            // These are features.
            Role::Property | Role::PropertyRepresentation | Role::Placement => {}
        }
        Some(())
    }

    /// Leads from each end of a link to the other, but never to the shape of another product.
    fn link_representations(&mut self, link: Instance<'a>) -> Option<()> {
        let (id, roles) = (link.id(), self.roles);
        // One that places a component comes with its usage, and must not lead up to the assembly.
        if roles.users.of(id).any(|user| roles.of(user) == Role::Placement) {
            return None;
        }
        let mut ends = references_in(link, "REPRESENTATION_RELATIONSHIP");
        let (first, second) = (ends.next()?, ends.next()?);
        for (from, to) in [(first, second), (second, first)] {
            let [leaves_drawing, enters_drawing] =
                [from, to].map(|it| roles.of_id(it) == Role::Presentation);
            let leads_on = match enters_drawing {
                true => self.saved_views.contains(&to),
                false => !leaves_drawing && !self.shapes.contains(&to),
            };
            let tie = if leaves_drawing { Tie::Attachment } else { Tie::Part };
            self.links.add_if(tie, from, id, &[to][..usize::from(!leads_on)]);
            self.links.add(Tie::Part, id, to);
        }
        Some(())
    }
}

//! The colours, annotations and saved views that come along with a STEP product.
//!
//! One presentation often lists those of all the products in a file, so it is cut down.

use foldhash::HashSet;

use super::role::{Role, Roles, references_in, values};
use crate::document::{Instance, List, Value};
use crate::domain::links::{Links, Tie, ids};
use crate::id::Id;

/// A style comes with its item, unless it holds only within an assembly that is left out.
pub(super) fn link_style<'a>(
    roles: &Roles<'a, '_>,
    style: Instance<'a>,
    links: &mut Links<'a>,
) -> Option<()> {
    let mut lists = values(style).filter_map(Value::as_list);
    let assigned = lists.clone().flat_map(ids).filter_map(|id| roles.document.get(id));
    let by_context = assigned.filter(|it| it.has_type("PRESENTATION_STYLE_BY_CONTEXT"));
    let mut contexts: Vec<Id> = by_context.filter_map(|it| it.references().last()).collect();
    // This subtype lists, in its own last attribute, the assemblies in which it holds.
    if style.has_type("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM") {
        let own = if style.is_complex() { lists.next() } else { lists.last() };
        contexts.extend(own.into_iter().flat_map(ids));
    }
    links.add_if(
        Tie::Attachment,
        references_in(style, "STYLED_ITEM").next()?,
        style.id(),
        &contexts,
    );
    Some(())
}

fn members(presentation: Instance<'_>) -> Option<List<'_>> {
    match presentation.part("ANNOTATION_PLANE") {
        // Its first list has its styles.
        Some(plane) => plane.params().iter().last()?.as_list(),
        None => values(presentation).filter_map(Value::as_list).last(),
    }
}

/// A presentation comes with any member that belongs to a product. Its other members always stay.
pub(super) fn link_presentation<'a>(
    roles: &Roles<'a, '_>,
    presentation: Instance<'a>,
    links: &mut Links<'a>,
) -> Option<()> {
    let (document, list) = (roles.document, members(presentation)?);
    // It may show the shapes of many products, each through a mapped item.
    for item in ids(list).filter_map(|id| document.get(id)).filter(|it| it.has_type("MAPPED_ITEM"))
    {
        let map = references_in(item, "MAPPED_ITEM").next().and_then(|id| document.get(id));
        let shape = map.and_then(|map| document.get(map.references().last()?));
        let (Some(map), Some(shape)) = (map, shape) else { continue };
        links.add_if(Tie::Attachment, shape.id(), item.id(), &[presentation.id()]);
        // A view may have a representation of its own, which lists the solids that it shows.
        if [shape, map, item].iter().all(|it| roles.users.of(it.id()).nth(1).is_none()) {
            let shown = members(shape).into_iter().flat_map(ids).filter_map(|id| document.get(id));
            let shown = shown.filter(|&it| !belongs_to_no_product(roles, it)).map(Instance::id);
            links.add_between(item.id(), &Vec::from_iter(shown.chain([presentation.id()])));
        }
    }
    let is_fixed = |id| document.get(id).is_some_and(|member| belongs_to_no_product(roles, member));
    links.add_group(presentation, list, &[], is_fixed);
    Some(())
}

/// Whether a member of a presentation is a camera, a placement, or a note that no feature claims.
fn belongs_to_no_product(roles: &Roles<'_, '_>, member: Instance<'_>) -> bool {
    let is_claimed = |id: Id| {
        roles
            .users
            .of(id)
            .any(|user| user.type_name().contains("DRAUGHTING_MODEL_ITEM_ASSOCIATION"))
    };
    let name = member.type_name();
    if name.contains("ANNOTATION") || name.contains("CALLOUT") {
        let inner = members(member).filter(|_| member.has_type("ANNOTATION_PLANE"));
        return !is_claimed(member.id()) && !inner.into_iter().flat_map(ids).any(is_claimed);
    }
    name.contains("CAMERA_MODEL") || name.starts_with("AXIS2_PLACEMENT")
}

/// The presentations that have a camera, and so stand even if nothing else in them is kept.
pub(super) fn saved_views(roles: &Roles<'_, '_>) -> HashSet<Id> {
    let document = roles.document;
    let cameras = document.rows_of(|kind| kind.name.contains("CAMERA_MODEL"));
    let users = cameras.iter().flat_map(|&row| roles.users.of(document.rows[row as usize].id));
    users.filter(|&user| roles.of(user) == Role::Presentation).map(Instance::id).collect()
}

//! Finding what the other level cannot hold.
//!
//! An instance with no mapping is dropped. So is, in turn, each instance that refers to a dropped
//! one, unless the reference is one of several members in a set that may shrink.

use foldhash::{HashMap, HashSet};

use super::{Tally, names};
use crate::bind::describe::Shape;
use crate::bind::{Binding, EntityType, Ref};
use crate::diagnostic::Result;
use crate::document::{Document, Param, Record, Value};
use crate::id::Id;
use crate::state::arm::{Part, ProductCategoryAssignment};
use crate::state::schema::{Level, Schema};

pub(super) const NO_COUNTERPART: &str = "no counterpart at the other level";
const DEPENDENT: &str = "a reference to something that the other level cannot hold there";
pub(super) const MEMBERS_LOST: &str =
    "some members are things that the other level cannot hold there";

/// Which instances of an ARM, and which members of their sets, cannot go to a level.
pub(super) struct Pruning<'a> {
    arm: &'a Binding<'a>,
    to: Level,
    dropped: HashSet<Id>,
    /// Each instance that loses a member, with that member.
    cut: HashSet<(Id, Id)>,
    /// A cache, by select and entity.
    admitted: HashMap<(&'static str, &'static str), bool>,
    /// The products that have their one category of the MIM's fixed list.
    categorised: HashSet<Id>,
    pub(super) tally: Tally,
}

/// Whether an instance still says something true with fewer members in this set.
fn may_shrink(attribute: &str) -> bool {
    attribute == "items" || attribute == "products"
}

impl<'a> Pruning<'a> {
    pub(super) fn new(arm: &'a Binding<'a>, to: Level) -> Self {
        let (dropped, cut, admitted, categorised, tally) = Default::default();
        let mut pruning = Pruning { arm, to, dropped, cut, admitted, categorised, tally };
        // Each reference, as its target, its user, and whether the user can do without it.
        let mut references: Vec<(Id, Id, bool)> = Vec::new();
        let mut members: HashMap<Id, usize> = HashMap::default();
        let (mut newly_dropped, mut broken) = (Vec::new(), Vec::new());
        for id in arm.document().instances().map(|instance| instance.id()) {
            let Some(entity) = pruning.mapped(id) else {
                pruning.dropped.insert(id);
                pruning.tally.push((id, NO_COUNTERPART));
                newly_dropped.push(id);
                continue;
            };
            let category = pruning.listed_category(id);
            let attributes = arm.attributes(id, entity).into_iter().flatten();
            for ((name, value), field) in attributes.zip(entity.fields) {
                let list = value.as_list().into_iter().flatten();
                for target in list.chain([value]).filter_map(Value::as_id) {
                    let dispensable = may_shrink(name);
                    if dispensable {
                        *members.entry(id).or_default() += 1;
                    }
                    let category = category.as_ref().filter(|_| dispensable);
                    let fits = arm.document().contains(target)
                        && pruning.admits(field.shape, target)
                        && category.is_none_or(|name| pruning.categorise(name, target));
                    if fits { &mut references } else { &mut broken }.push((
                        target,
                        id,
                        dispensable,
                    ));
                }
            }
        }

        if !newly_dropped.is_empty() || !broken.is_empty() {
            references.sort_unstable();
        }
        loop {
            for (target, user, dispensable) in broken.drain(..) {
                let left = members.get_mut(&user).filter(|_| dispensable);
                if left.is_some_and(|left| std::mem::replace(left, *left - 1) > 1) {
                    pruning.cut.insert((user, target));
                } else if pruning.dropped.insert(user) {
                    pruning.tally.push((user, DEPENDENT));
                    newly_dropped.push(user);
                }
            }
            let Some(id) = newly_dropped.pop() else { break };
            let users = &references[references.partition_point(|it| it.0 < id)..];
            broken.extend(users.iter().take_while(|it| it.0 == id));
        }
        let shrunk = pruning.cut.iter().filter(|(user, _)| !pruning.dropped.contains(user));
        shrunk.for_each(|&(user, _)| pruning.tally.push((user, MEMBERS_LOST)));
        pruning
    }

    /// The one entity that an instance is, if that has a mapping.
    fn mapped(&self, id: Id) -> Option<&'static EntityType> {
        match self.arm.entity_types(id) {
            [only] if !self.arm.is_open(id) => names::mim_entity(only).and(Some(only)),
            _ => None,
        }
    }

    fn admits(&mut self, shape: Shape, target: Id) -> bool {
        let (select, entity) = match (shape, self.mapped(target)) {
            (Shape::Aggregate { of, .. }, _) => return self.admits(*of, target),
            (Shape::Member(select), Some(entity)) => (select().name, entity),
            _ => return true,
        };
        *self.admitted.entry((select, entity.name())).or_insert_with(|| {
            let admits = match self.to {
                Level::Arm => Schema::Ap239Arm.admits(select, entity.name()),
                Level::Mim => names::mim_entity(entity).and_then(|mim_entity| {
                    let admits = |select| Schema::Ap239Mim.admits(select, mim_entity);
                    names::mim_select(select).map_or(Some(true), admits)
                }),
            };
            admits == Some(true)
        })
    }

    /// The name of the category that this instance assigns, if the MIM's rule counts it.
    fn listed_category(&self, id: Id) -> Option<String> {
        let assignment = self.arm.get(Ref::<ProductCategoryAssignment>::new(id))?;
        let name = self.arm.get(assignment.category)?.name;
        (self.to == Level::Mim && names::is_listed(&name)).then_some(name)
    }

    /// Whether a product may go in a listed category. It gets only one, and a part only one that
    /// reads back as a part.
    fn categorise(&mut self, category: &str, product: Id) -> bool {
        (names::PARTS.contains(&category) || self.arm.cast::<Part>(product).is_none())
            && self.categorised.insert(product)
    }

    /// Adds what is left to `out`, as simple records.
    pub(super) fn write(&self, mut out: Document) -> Result<Document> {
        let ids = self.arm.document().instances().map(|instance| instance.id());
        for id in ids.filter(|id| !self.dropped.contains(id)) {
            let Some(entity) = self.mapped(id) else { continue };
            let kept =
                |member: &Value<'_>| member.as_id().is_none_or(|it| !self.cut.contains(&(id, it)));
            let param = |(_, value): (_, Value<'_>)| match value.as_list() {
                Some(list) => Param::list(list.iter().filter(kept)),
                None => value.into(),
            };
            let params = self.arm.attributes(id, entity).into_iter().flatten().map(param);
            out.insert(id, Record::new(entity.name()).params(params))?;
        }
        // A dropped instance's id must not come to mean something else.
        out.last_id = self.arm.document().last_id;
        Ok(out)
    }
}

//! Which old object is which new one.

use foldhash::HashMap;

use super::content::Side;
use crate::diff::hash::{hash, mix, total};
use crate::document::{Instance, Value};
use crate::domain::{Facts, objects};

/// For each old object the index of its new one.
pub(super) fn pair(facts: &[Facts<'_>; 2]) -> Vec<Option<usize>> {
    let old_to_new = vec![None; facts[0].objects.len()];
    let is_taken = vec![false; facts[1].objects.len()];
    let mut pairs = Pairs { facts, old_to_new, is_taken };
    pairs.by(Ties::Stay, |_, object| Some(identifier(object)));
    // Some exporters make all GlobalIds anew. Otherwise a new one means a new object.
    let fewer = facts[0].objects.len().min(facts[1].objects.len());
    let paired = pairs.old_to_new.iter().flatten().count();
    let goes_by_name = |object: Instance<'_>| !objects::is_ifc(object.kind) || 10 * paired < fewer;
    let name = |object: Instance<'_>| Some(hash((object.type_name(), objects::name_of(object)?)));
    if paired == fewer {
        return pairs.old_to_new;
    }

    let mut sides = [0, 1].map(|side| Side::new(facts, side, &pairs.old_to_new, |_| 0));
    for (index, side) in sides.iter_mut().enumerate() {
        pairs.unpaired(index).for_each(|(_, object)| side.hash_under(object));
    }
    let content = |side: usize, object: Instance<'_>| sides[side].content(object);
    pairs.by(Ties::InOrder, |side, it| Some(mix(identifier(it), content(side, it))));
    pairs.by(Ties::InOrder, |_, object| Some(identifier(object)));
    pairs.by(Ties::Stay, |_, object| objects::part_number(object).map(hash));
    pairs.by(Ties::Stay, |_, object| name(object).filter(|_| goes_by_name(object)));
    pairs.by(Ties::InOrder, |side, object| substance(&sides[side], object));
    pairs.by(Ties::InOrder, |_, object| name(object).filter(|_| goes_by_name(object)));
    pairs.old_to_new
}

/// A hash of an object's GlobalId, or of a product's part number and name.
fn identifier(object: Instance<'_>) -> u64 {
    match objects::is_ifc(object.kind) {
        true => hash(objects::text_at(object, 0)),
        false => hash((objects::part_number(object), objects::name_of(object))),
    }
}

/// A hash of an IFC object but for its GlobalId, or of a product but for its texts. A product with
/// no shape has too little to go by.
fn substance<'a>(side: &Side<'_, 'a>, object: Instance<'a>) -> Option<u64> {
    let is_ifc = objects::is_ifc(object.kind);
    let facts = side.facts.of(object.row).iter();
    let facts = facts.filter(|fact| is_ifc || !matches!(fact.value, Value::String(_)));
    let has_shape = facts.clone().any(|fact| fact.value.as_list().is_some());
    let params = side.params(object).skip(1).filter(|_| is_ifc).map(|value| side.value(value));
    let own = params.fold(hash(object.type_name()), mix);
    let facts = total(facts.map(|fact| mix(side.key(fact), side.value(fact.value))));
    (is_ifc || has_shape).then_some(mix(own, facts))
}

/// What becomes of several objects with one key.
#[derive(PartialEq, Eq)]
enum Ties {
    Stay,
    InOrder,
}

struct Pairs<'f, 'a> {
    facts: &'f [Facts<'a>; 2],
    old_to_new: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'a> Pairs<'_, 'a> {
    fn unpaired(&self, side: usize) -> impl Iterator<Item = (usize, Instance<'a>)> {
        self.facts[side].objects.iter().copied().enumerate().filter(move |&(index, _)| match side {
            0 => self.old_to_new[index].is_none(),
            _ => !self.is_taken[index],
        })
    }

    /// Pairs those of the objects that are left which have the same key.
    fn by(&mut self, ties: Ties, key: impl Fn(usize, Instance<'a>) -> Option<u64>) {
        let mut groups = HashMap::<u64, [Vec<usize>; 2]>::default();
        for side in [0, 1] {
            for (index, object) in self.unpaired(side) {
                if let Some(key) = key(side, object) {
                    groups.entry(key).or_default()[side].push(index);
                }
            }
        }
        for [olds, news] in groups.into_values() {
            if ties == Ties::InOrder || (olds.len(), news.len()) == (1, 1) {
                for (old, new) in olds.into_iter().zip(news) {
                    (self.old_to_new[old], self.is_taken[new]) = (Some(new), true);
                }
            }
        }
    }
}

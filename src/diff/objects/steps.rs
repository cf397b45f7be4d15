//! Where two instances differ, one level down: in a value, or somewhere under a reference.

use std::borrow::Cow;

use foldhash::HashMap;

use super::content::Side;
use crate::diagnostic::quote;
use crate::diff::hash::hash;
use crate::diff::report::{listed, without_shared_types};
use crate::diff::tolerance::{Tolerance, same_text};
use crate::document::{Instance, List, Value};
use crate::domain::objects;

/// How many changes under one attribute are shown.
pub(super) const SHOWN: usize = 3;

/// The rows of an old and a new instance.
pub(super) type Rows = [usize; 2];

pub(super) struct Step {
    /// The attribute or fact, and any places in lists.
    pub(super) place: String,
    pub(super) is_fact: bool,
    pub(super) to: Target,
}

pub(super) enum Target {
    /// The old and the new value in words. One is empty if there is none.
    Change([String; 2]),
    /// Two instances whose hashes differ. Under a tolerance they may still be the same.
    Pair(Rows),
}

/// The old and the new values under one label.
struct Group<'a> {
    label: Cow<'a, str>,
    is_fact: bool,
    values: [Vec<Value<'a>>; 2],
}

pub(super) struct StepFinder<'s, 'f, 'a> {
    pub(super) sides: &'s [Side<'f, 'a>; 2],
    pub(super) tolerance: Option<&'s Tolerance>,
}

impl<'s, 'a> StepFinder<'s, '_, 'a> {
    pub(super) fn steps(&self, instances: [Instance<'a>; 2]) -> Vec<Step> {
        let mut steps = Vec::new();
        if instances[0].type_name() != instances[1].type_name() {
            let names = [0, 1].map(|side| self.entity(side, instances[side]));
            steps.push(Step { place: "type".into(), is_fact: false, to: Target::Change(names) });
        }
        for Group { label, is_fact, values } in self.groups(instances) {
            let mut add = |place, to| steps.push(Step { place, is_fact, to });
            let [olds, news] = self.without_shared(values, |value| value);
            for index in 0..olds.len().max(news.len()) {
                let [old, new] = [&olds, &news].map(|it| it.get(index).copied());
                let place = || label.chars().map(quote::visible).collect();
                match (old, new) {
                    (Some(old), Some(new)) => self.compare(old, new, &place, &mut 0, &mut add),
                    // Another release of the schema may have more attributes.
                    (None | Some(Value::Unset), None | Some(Value::Unset)) => {}
                    _ => {
                        let words =
                            [0, 1].map(|side| [old, new][side].map(|it| self.words(side, it)));
                        add(place(), Target::Change(words.map(Option::unwrap_or_default)));
                    }
                }
            }
        }
        steps
    }

    /// The attributes and then the facts of both instances, by their labels.
    fn groups(&self, instances: [Instance<'a>; 2]) -> Vec<Group<'s>> {
        let (mut groups, mut places) = (Vec::<Group<'s>>::new(), HashMap::default());
        for (index, (side, instance)) in self.sides.iter().zip(instances).enumerate() {
            let mut add = |key: u64, label, is_fact, value| {
                let place = *places.entry((key, is_fact)).or_insert_with(|| {
                    groups.push(Group { label, is_fact, values: Default::default() });
                    groups.len() - 1
                });
                groups[place].values[index].push(value);
            };
            let (counts, fields) =
                (side.facts.counts(instance), side.facts.vocabulary.fields(instance));
            for (_, field) in fields.enumerate().filter(|&(at, _)| counts(at)) {
                add(hash(field.label()), field.label(), false, field.value());
            }
            for fact in side.facts.of(instance.row) {
                let about =
                    fact.about.and_then(|object| objects::name_of(side.facts.objects[object]));
                let label = about.map_or(Cow::Borrowed(&*fact.label), |name| {
                    format!("{} '{name}'", fact.label).into()
                });
                add(side.key(fact), label, true, fact.value);
            }
        }
        groups
    }

    /// Takes out the members whose values both sides have, in whatever order.
    fn without_shared<'v, T: Copy>(
        &self,
        [mut olds, mut news]: [Vec<T>; 2],
        value: impl Fn(T) -> Value<'v>,
    ) -> [Vec<T>; 2] {
        let hash_of = |side: usize, member: T| self.sides[side].value(value(member));
        if olds.len() > 1 || news.len() > 1 {
            let mut surplus = HashMap::<u64, isize>::default();
            olds.iter().for_each(|&it| *surplus.entry(hash_of(0, it)).or_default() += 1);
            news.iter().for_each(|&it| *surplus.entry(hash_of(1, it)).or_default() -= 1);
            for (side, values, sign) in [(0, &mut olds, 1), (1, &mut news, -1)] {
                values.retain(|&member| {
                    let count = surplus.entry(hash_of(side, member)).or_default();
                    let is_extra = count.signum() == sign;
                    *count -= sign * isize::from(is_extra);
                    is_extra
                });
            }
        }
        [olds, news]
    }

    fn is_same(&self, old: Value<'_>, new: Value<'_>) -> bool {
        self.sides[0].value(old) == self.sides[1].value(new)
    }

    /// Adds the steps for two values, but no more changes once `found` is past those that are shown.
    /// This recurses on brackets, which the reader bounds.
    fn compare(
        &self,
        old: Value<'_>,
        new: Value<'_>,
        place: &dyn Fn() -> String,
        found: &mut usize,
        add: &mut dyn FnMut(String, Target),
    ) {
        if *found > SHOWN || self.is_same(old, new) {
            return;
        }
        let words = match without_shared_types(old, new) {
            (Value::List(olds), Value::List(news)) if olds.len() == news.len() => {
                let pairs = self.counterparts(olds, news);
                for &(old, new, index) in &pairs {
                    self.compare(old, new, &|| format!("{}[{index}]", place()), found, add);
                }
                if !pairs.is_empty() {
                    return;
                }
                *found += 1;
                let words = [self.words(0, Value::List(olds)), self.words(1, Value::List(news))];
                return add(format!("{} (order)", place()), Target::Change(words));
            }
            (Value::List(olds), Value::List(news)) => {
                let rest = self.without_shared([olds, news].map(Vec::from_iter), |value| value);
                let words = |side: usize| listed(rest[side].iter().map(|&it| self.words(side, it)));
                [0, 1].map(words)
            }
            (old, new) => {
                if let [Some(old), Some(new)] =
                    [0, 1].map(|side| self.inner(side, [old, new][side]))
                    && old.type_name() == new.type_name()
                {
                    return add(place(), Target::Pair([old.row, new.row]));
                }
                let is_real = matches!((old, new), (Value::Real(_), Value::Real(_)));
                if is_real
                    && same_text(
                        self.tolerance,
                        old.to_string().as_bytes(),
                        new.to_string().as_bytes(),
                    )
                {
                    return;
                }
                [self.words(0, old), self.words(1, new)]
            }
        };
        *found += 1;
        add(place(), Target::Change(words));
    }

    /// The members of two lists of one length that are to be compared, each pair with the new one's
    /// place from 1. Tools write a set of references in any order, so one that has only moved is not
    /// set against whatever stands in its old place.
    fn counterparts<'v>(
        &self,
        olds: List<'v>,
        news: List<'v>,
    ) -> Vec<(Value<'v>, Value<'v>, usize)> {
        let mut lists = [olds, news].map(|list| Vec::from_iter(list.iter().zip(1..)));
        // Under a tolerance, members with different hashes may be the same.
        if self.tolerance.is_none() && matches!(olds.get(0), Some(Value::Ref(_))) {
            let [olds, news] = lists;
            let pairs = olds.into_iter().zip(news);
            let (olds, news) = pairs.filter(|(old, new)| !self.is_same(old.0, new.0)).unzip();
            lists = self.without_shared([olds, news], |(value, _)| value);
        }
        let [olds, news] = lists;
        olds.into_iter().zip(news).map(|((old, _), (new, index))| (old, new, index)).collect()
    }

    /// The instance that a value refers to, unless that stands for an object.
    fn inner(&self, side: usize, value: Value<'_>) -> Option<Instance<'a>> {
        let facts = self.sides[side].facts;
        facts.document.get(value.as_id()?).filter(|it| facts.object(it.row).is_none())
    }

    fn entity(&self, side: usize, instance: Instance<'_>) -> String {
        let name = instance.type_name();
        quote::text(self.sides[side].facts.vocabulary.spelling(name).unwrap_or(name))
    }

    /// A value in a few words. For a reference these are what it leads to.
    fn words(&self, side: usize, value: Value<'_>) -> String {
        let facts = self.sides[side].facts;
        if let Some(list) = value.as_list() {
            return format!("({})", listed(list.iter().map(|member| self.words(side, member))));
        }
        let Some(target) = value.as_id().and_then(|id| facts.document.get(id)) else {
            return quote::text(value.to_readable());
        };
        let target = facts.object(target.row).map_or(target, |object| facts.objects[object]);
        if let Some(value) = objects::sole_value(target) {
            return quote::text(value.to_readable());
        }
        match objects::label(facts.document, target) {
            Some(label) => format!("{} '{}'", self.entity(side, target), quote::text(&*label)),
            None => format!("{} {}", self.entity(side, target), target.id()),
        }
    }
}

//! Objects as a user sees them, for comparing: each instance with what others say about it.
//!
//! A property, a style or a component points at its owner, so following references never reaches
//! it. A family of schemas turns each such link round into a *fact*: a further attribute of the
//! owner, with a label. Unlike what an extract brings along, a fact never leads back to its owner
//! by way of a list of other objects, so that an object can be compared on its own.

use std::borrow::Cow;

use crate::document::{Document, Instance, Value};
use crate::express::Vocabulary;

pub(crate) struct Fact<'a> {
    row: u32,
    pub(crate) label: Cow<'a, str>,
    /// An object that tells it from others with its label, as a component does.
    pub(crate) about: Option<usize>,
    pub(crate) value: Value<'a>,
}

pub(crate) struct Facts<'a> {
    pub(crate) document: &'a Document,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) objects: Vec<Instance<'a>>,
    /// In the order of their rows and labels, once all are added.
    all: Vec<Fact<'a>>,
    has_facts: Vec<bool>,
    /// By row: one more than the index of the object that it stands for, or 0.
    stands_for: Vec<u32>,
    /// By type number: a bit for each parameter that does not count, or that facts replace.
    pub(super) ignored: Vec<u32>,
    /// By row: whether all that it says has become facts.
    pub(crate) is_used: Vec<bool>,
}

impl<'a> Facts<'a> {
    /// The facts that `add` adds about these objects.
    pub(super) fn new(
        document: &'a Document,
        objects: Vec<Instance<'a>>,
        add: impl FnOnce(&mut Self),
    ) -> Self {
        let rows = document.rows.len();
        let mut facts = Facts {
            document,
            vocabulary: Vocabulary::of(document),
            objects: objects.clone(),
            all: Vec::new(),
            has_facts: vec![false; rows],
            stands_for: vec![0; rows],
            ignored: vec![0; document.types.list.len()],
            is_used: vec![false; rows],
        };
        objects.into_iter().enumerate().for_each(|(index, it)| facts.stand_for(it, index));
        add(&mut facts);
        facts.all.sort_by(|a, b| (a.row, &a.label).cmp(&(b.row, &b.label)));
        facts
    }

    pub(super) fn add(
        &mut self,
        to: Instance<'_>,
        label: impl Into<Cow<'a, str>>,
        value: Value<'a>,
    ) {
        self.add_about(to, label.into(), None, value);
    }

    pub(super) fn add_about(
        &mut self,
        to: Instance<'_>,
        label: Cow<'a, str>,
        about: Option<usize>,
        value: Value<'a>,
    ) {
        self.has_facts[to.row] = true;
        self.all.push(Fact { row: to.row as u32, label, about, value });
    }

    /// Gives each of `subjects` the value that `source` says of them.
    pub(super) fn add_from(
        &mut self,
        source: Instance<'_>,
        subjects: Vec<Instance<'_>>,
        label: &'a str,
        value: Option<Value<'a>>,
    ) {
        let Some(value) = value else { return };
        self.is_used[source.row] = true;
        subjects.into_iter().for_each(|subject| self.add(subject, label, value));
    }

    /// Makes a reference to `instance` mean an object, unless it means another already.
    pub(super) fn stand_for(&mut self, instance: Instance<'_>, object: usize) {
        if self.stands_for[instance.row] == 0 {
            self.stands_for[instance.row] = object as u32 + 1;
            self.is_used[instance.row] = true;
        }
    }

    /// The index of the object that a reference to this row means.
    #[inline]
    pub(crate) fn object(&self, row: usize) -> Option<usize> {
        (self.stands_for[row] as usize).checked_sub(1)
    }

    #[inline]
    pub(crate) fn of(&self, row: usize) -> &[Fact<'a>] {
        if !self.has_facts[row] {
            return &[];
        }
        let rest = &self.all[self.all.partition_point(|fact| (fact.row as usize) < row)..];
        &rest[..rest.partition_point(|fact| fact.row as usize == row)]
    }

    /// A test for the parameters of an instance that count, by their index among all of them.
    #[inline]
    pub(crate) fn counts(&self, instance: Instance<'_>) -> impl Fn(usize) -> bool + use<> {
        let ignored = self.ignored[self.document.type_number(instance.row)];
        move |index| index >= 32 || ignored >> index & 1 == 0
    }
}

//! What version 0.1.0 has in `part21::graph`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use part21::graph::{
    Assembly, Change, Component, Diff, DiffOptions, Difference, Direction, Item, Selector, Step,
    Users, Verdict, diff, extract, extract_bare, merge, renumber, select, walk,
};
use part21::{Diagnostics, Document, Error, Id, Instance, Result};

use crate::{Auto, Data, Key};

structs! {
    Change { place: String, before: String, after: String; .. }
    Step { id: Id, depth: usize, from: Option<Id>; .. }
}

enums! {
    Direction { References, Users; _ }
    Selector { Id(Id), Type(String); _ }
    Verdict { Same, Different, Undecided }
}

functions! {
    fn(document: &Document) -> Assembly = Assembly::new;
    fn(this: &Assembly) -> impl ExactSizeIterator<Item = &Component> = Assembly::roots;
    fn['a](this: &'a Assembly, parent: &'a Component)
        -> impl ExactSizeIterator<Item = (&'a Component, f64)> = Assembly::components;
    fn(this: &Assembly) -> &Diagnostics = Assembly::diagnostics;
    fn(this: &Component) -> Id = Component::definition;
    fn(this: &Component) -> Option<Id> = Component::product;
    fn(this: &Component) -> &str = Component::name;
    fn(this: &Component) -> &str = Component::part_number;
    fn['a](this: &Diff<'a>) -> Verdict = Diff::verdict;
    fn['a](this: &Diff<'a>) -> bool = Diff::is_same;
    fn['s, 'a](this: &'s Diff<'a>) -> impl ExactSizeIterator<Item = Difference<'s>>
        = Diff::differences;
    fn() -> DiffOptions = DiffOptions::new;
    fn(this: DiffOptions, most: f64) -> DiffOptions = DiffOptions::tolerance;
    fn(this: DiffOptions, header: bool) -> DiffOptions = DiffOptions::header;
    fn['a](this: &DiffOptions, old: &'a Document, new: &'a Document) -> Diff<'a>
        = DiffOptions::compare;
    fn['a](this: Difference<'a>) -> Option<Item<'a>> = Difference::before;
    fn['a](this: Difference<'a>) -> Option<Item<'a>> = Difference::after;
    fn['a](this: Difference<'a>) -> Vec<Change> = Difference::changes;
    fn['a](this: Item<'a>) -> Option<Instance<'a>> = Item::instance;
    fn['a](document: &'a Document) -> Users<'a> = Users::new;
    fn['a](this: &Users<'a>, id: impl Into<Id>) -> impl Iterator<Item = Instance<'a>> = Users::of;
    fn['a](old: &'a Document, new: &'a Document) -> Diff<'a> = diff;
    fn(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> = extract;
    fn(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> = extract_bare;
    fn['a](documents: impl IntoIterator<Item = &'a Document>) -> Result<Document> = merge;
    fn(document: &Document) -> Result<Document> = renumber;
    fn(document: &Document, selectors: &[Selector]) -> Result<Vec<Id>> = select;
    fn(document: &Document, starts: impl IntoIterator<Item = Id>, direction: Direction,
        depth: usize) -> Result<Vec<Step>> = walk;
}

traits! {
    impl for Assembly: Auto, Clone, Debug, Default;
    impl for Change: Data, Auto, Eq;
    impl for Component: Auto, Clone, Debug;
    impl['a] for Diff<'a>: Send, Sync, Unpin, Debug;
    impl for DiffOptions: Auto, Clone, Debug, Default;
    impl['a] for Difference<'a>: Send, Sync, Unpin, Clone, Copy, Display, Debug;
    impl for Direction: Key, Auto;
    impl['a] for Item<'a>: Send, Sync, Unpin, Clone, Copy, Display, Debug;
    impl for Selector: Data, Auto, Eq, Hash, FromStr<Err = Error>, Display;
    impl for Step: Data, Auto, Copy, Eq;
    impl['a] for Users<'a>: Send, Sync, Unpin, Debug;
    impl for Verdict: Key, Auto;
}

//! A document as a graph of labelled nodes with ordered links, and no numbers.
//!
//! All else that counts as data is a node beside the instances, so that one matching covers it too.
//! Each node has an *index*: the instances in file order, and then the rest. At first that is also
//! its number in the graph.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::order::{Order, gathered};
use super::skeleton::Skeletons;
use super::texts::{Tagger, Texts};
use crate::document::value::spelt;
use crate::graph::lists::{Batch, Lists, in_pieces};
use crate::graph::names::Names;
use crate::pages::Pages;
use crate::syntax::{clean, spell};
use crate::{Document, Id, Instance};

/// No node.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Section,
    Header,
    Signature,
    Anchor,
    Reference,
    /// That an instance lies in a scope, or is exported from it.
    Scope,
    /// What a dangling reference names. All references to one number share it.
    Missing,
}

/// A node that is no instance.
pub(super) struct Extra {
    pub(super) kind: Kind,
    /// Canonical.
    pub(super) text: String,
}

impl Extra {
    fn new(kind: Kind, clean: &[u8]) -> Extra {
        Extra { kind, text: spelt(|out| spell::statement(clean, out)) }
    }

    /// Whether a `#12` in it is a name, which then does not count as text.
    fn has_names(&self) -> bool {
        !matches!(self.kind, Kind::Section | Kind::Header | Kind::Signature)
    }

    /// Its kind as a blank, and its text without the digits of names.
    fn skeleton(&self) -> Vec<u8> {
        let (text, mut skeleton, mut at) = (self.text.as_bytes(), vec![self.kind as u8], 0);
        for name in Names::new(text).filter(|_| self.has_names()) {
            skeleton.extend_from_slice(&text[at..name.digits.start]);
            at = name.digits.end;
        }
        [&skeleton, &text[at..]].concat()
    }

    /// The mark and number that it stands for.
    fn name(&self) -> Option<(u8, u64)> {
        let name = Names::new(self.text.as_bytes()).next()?;
        matches!(self.kind, Kind::Reference | Kind::Missing).then_some((name.mark, name.number))
    }
}

pub(super) struct Model<'a> {
    pub(super) document: &'a Document,
    /// The row of each instance; empty if no row is gone.
    rows: Vec<u32>,
    pub(super) extras: Vec<Extra>,
    /// The indexes of the names that are no instances.
    named: HashMap<(u8, u64), u32>,
    /// Each renumbering so far: for each new number the old one, and for each old one the new.
    moves: Vec<[Pages<u32>; 2]>,
    /// Once sorted, the nodes that cycles leave without an order.
    pub(super) core: Range<u32>,
    /// The number of each node's skeleton.
    pub(super) texts: Pages<u32>,
    /// The nodes that each names, in canonical order, and last its section if that has a name.
    pub(super) links: Lists<u32>,
}

/// Some nodes in the making.
#[derive(Default)]
struct Job {
    links: Batch,
    /// Links to what is not defined, each by its place in `links`.
    unresolved: Vec<(usize, (u8, u64))>,
    skeletons: Skeletons,
    tags: Vec<u32>,
}

pub(super) fn hash(value: impl std::hash::Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// The nodes that are no instances, with the named sections first.
fn extras(document: &Document, header: bool) -> Vec<Extra> {
    let sections = document.outline.sections.iter().filter(|found| found.params().is_some());
    let mut extras: Vec<Extra> =
        sections.map(|section| Extra::new(Kind::Section, &section.opening)).collect();
    if header {
        let entities = &document.header().entities;
        extras.extend(entities.iter().map(|entity| Extra::new(Kind::Header, &entity.text)));
        let signature = |text| Extra { kind: Kind::Signature, text: format!("SIGNATURE {text}") };
        extras.extend(document.signatures().iter().map(signature));
    }
    extras.extend(document.anchors().iter().map(|anchor| Extra::new(Kind::Anchor, &anchor.text)));
    let references = document.external_references().iter();
    extras.extend(references.map(|reference| Extra::new(Kind::Reference, &reference.text)));
    let mut fact = |text| extras.push(Extra { kind: Kind::Scope, text });
    for (row, owner) in document.scope_owners().into_iter().enumerate() {
        if let (Some(member), Some(owner)) = (document.at(row), owner) {
            let owner = Id(document.rows[owner as usize].id);
            fact(format!("{} is in the scope of {owner}", member.id()));
        }
    }
    for scope in document.scopes() {
        for id in scope.exports() {
            fact(format!("{id} is exported from the scope of {}", scope.owner().id()));
        }
    }
    extras
}

impl<'a> Model<'a> {
    pub(super) fn new(
        document: &'a Document,
        header: bool,
        all: &mut Texts,
        tagger: &Tagger,
    ) -> Self {
        document.index();
        let gaps = document.len() < document.rows.len();
        let rows = document.instances().take_while(|_| gaps).map(|found| found.row as u32);
        let extras = extras(document, header);
        let named = extras.iter().zip(document.len() as u32..);
        let mut model = Model {
            document,
            rows: rows.collect(),
            named: named.filter_map(|(extra, index)| Some((extra.name()?, index))).collect(),
            extras,
            moves: Vec::new(),
            core: 0..0,
            texts: Pages::default(),
            links: Lists::with_room(0),
        };

        let mut section_nodes = document.len() as u32..;
        let sections = document.outline.sections.iter();
        let sections: Vec<(usize, Option<u32>)> = sections
            .map(|found| (found.first_row, found.params().and_then(|_| section_nodes.next())))
            .collect();
        let (mut links, mut texts) = (Lists::with_room(model.len()), Pages::default());
        texts.reserve(model.len() + 1024);
        let mut unresolved = Vec::new();
        let mut take_links = |job: &mut Job| {
            let base = links.items.len();
            unresolved.extend(job.unresolved.drain(..).map(|(at, name)| (base + at, name)));
            links.append(&mut job.links);
        };
        in_pieces(
            document.len(),
            |span, job| model.describe(span, &sections, tagger, job),
            |job| {
                take_links(job);
                all.number(job.skeletons.lines(), &mut job.tags);
                texts.extend_from_slice(&job.tags);
            },
        );
        let mut job = Job::default();
        model.extras.iter().for_each(|extra| model.link_extra(extra, &mut job));
        take_links(&mut job);

        for (at, (mark, number)) in unresolved {
            let next = model.len() as u32;
            links.items[at] = *model.named.entry((mark, number)).or_insert(next);
            if links.items[at] == next {
                let text = format!("{}{number}", char::from(mark));
                model.extras.push(Extra { kind: Kind::Missing, text });
                job.links.end_list();
            }
        }
        links.append(&mut job.links);
        let skeletons: Vec<Vec<u8>> = model.extras.iter().map(Extra::skeleton).collect();
        let mut tags: Vec<u32> = skeletons.iter().map(|text| tagger.tag(text)).collect();
        all.number(skeletons.iter().map(Vec::as_slice), &mut tags);
        texts.extend_from_slice(&tags);
        Model { texts, links, ..model }
    }

    /// Fills `job` with instances. Each of `sections` is a first row, and a node if it has a name.
    fn describe(
        &self,
        indexes: Range<usize>,
        sections: &[(usize, Option<u32>)],
        tagger: &Tagger,
        job: &mut Job,
    ) {
        let mut skeletons = std::mem::take(&mut job.skeletons);
        let rows = self.row(indexes.start as u32)..self.row(indexes.end as u32 - 1) + 1;
        skeletons.fill(self.document, &self.document.rows[rows]);
        assert_eq!(skeletons.len(), indexes.len(), "an instance has one line");
        job.tags.clear();
        job.tags.extend(skeletons.lines().map(|line| tagger.tag(line)));

        let base = job.links.items.len();
        let document = self.document;
        document.index().get_all(&document.rows, skeletons.numbers(), &mut job.links.items);
        let is_plain = self.rows.is_empty() && sections.iter().all(|section| section.1.is_none());
        if is_plain && !skeletons.has_values() && !job.links.items[base..].contains(&NONE) {
            job.links.end_lists(skeletons.name_ends().iter().map(|end| base + end));
        } else {
            job.links.items.truncate(base);
            let mut start = 0;
            for (index, &end) in indexes.zip(skeletons.name_ends()) {
                (start..end).for_each(|name| self.link(skeletons.name(name), job));
                let after = sections.partition_point(|section| section.0 <= self.row(index as u32));
                job.links.items.extend(sections[..after].last().and_then(|last| last.1));
                job.links.end_list();
                start = end;
            }
        }
        job.skeletons = skeletons;
    }

    fn link_extra(&self, extra: &Extra, job: &mut Job) {
        if extra.has_names() && extra.name().is_none() {
            Names::new(extra.text.as_bytes()).for_each(|it| self.link((it.mark, it.number), job));
        }
        job.links.end_list();
    }

    #[inline]
    fn link(&self, (mark, number): (u8, u64), job: &mut Job) {
        let target = self.index_of(mark, number);
        if target.is_none() {
            job.unresolved.push((job.links.items.len(), (mark, number)));
        }
        job.links.items.push(target.unwrap_or(NONE));
    }

    /// Numbers the nodes anew, users before their targets.
    pub(super) fn sort(&mut self) {
        for patient in [false, true] {
            match Order::users_first(&self.links, patient) {
                Some(order) => return self.reorder(order),
                None => self.reorder(Order::along_paths(&self.links)),
            }
        }
    }

    fn reorder(&mut self, Order { nodes, places, links, core }: Order) {
        (self.links, self.core) = (links, core);
        self.texts = gathered(&self.texts, &nodes);
        self.moves.push([nodes, places]);
    }

    pub(super) fn len(&self) -> usize {
        self.document.len() + self.extras.len()
    }

    /// The index of a node. `NONE` stays.
    #[inline]
    pub(super) fn index(&self, node: u32) -> u32 {
        self.moves.iter().rfold(node, |at, [olds, _]| olds.get(at as usize).copied().unwrap_or(at))
    }

    /// The node with an index. `NONE` stays.
    #[inline]
    pub(super) fn node(&self, index: u32) -> u32 {
        self.moves.iter().fold(index, |at, [_, news]| news.get(at as usize).copied().unwrap_or(at))
    }

    #[inline]
    fn row(&self, index: u32) -> usize {
        self.rows.get(index as usize).copied().unwrap_or(index) as usize
    }

    #[inline]
    pub(super) fn instance(&self, node: u32) -> Option<Instance<'a>> {
        let index = Some(self.index(node)).filter(|&at| (at as usize) < self.document.len())?;
        self.document.at(self.row(index))
    }

    #[inline]
    pub(super) fn extra(&self, node: u32) -> Option<&Extra> {
        self.extras.get((self.index(node) as usize).checked_sub(self.document.len())?)
    }

    /// The index of what a name stands for.
    #[inline]
    pub(super) fn index_of(&self, mark: u8, number: u64) -> Option<u32> {
        match self.document.row_of(Id(number)).filter(|_| mark == b'#') {
            Some(row) if self.rows.is_empty() => Some(row as u32),
            Some(row) => Some(self.rows.partition_point(|&live| (live as usize) < row) as u32),
            None => self.named.get(&(mark, number)).copied(),
        }
    }

    /// The node that a name stands for.
    pub(super) fn node_of(&self, mark: u8, number: u64) -> Option<u32> {
        self.index_of(mark, number).map(|index| self.node(index))
    }

    /// The mark and number by which the file names what has an index.
    #[inline]
    pub(super) fn name_at(&self, index: u32) -> Option<(u8, u64)> {
        match (index as usize).checked_sub(self.document.len()) {
            None => Some((b'#', self.document.rows[self.row(index)].id)),
            Some(extra) => self.extras[extra].name(),
        }
    }

    /// A hash of what kind of thing a node is, whatever its values.
    pub(super) fn kind(&self, node: u32) -> u64 {
        match self.extra(node) {
            Some(Extra { kind: kind @ (Kind::Header | Kind::Anchor), text }) => {
                hash((kind, clean::word(text.as_bytes()).0))
            }
            Some(extra) => hash(extra.kind),
            None => hash(self.instance(node).map(Instance::type_name)),
        }
    }
}

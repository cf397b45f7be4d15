//! A document as a graph: each node has a text without ids, and an ordered list of links.
//!
//! Besides the instances, everything else that counts as data is a node, such as an anchor or a
//! named section, so that one matching covers it all. Each node has an *index*: the instances come
//! first, in file order, and then the rest. Until [`Graph::sort`], that is also the node's number.

use std::ops::Range;

use foldhash::HashMap;

use super::hash::hash;
use super::order::{Order, permuted};
use super::skeleton::Skeletons;
use crate::document::lists::{Batch, Lists, in_pieces};
use crate::document::value::spelt;
use crate::document::{Document, Instance};
use crate::graph::names::{each_name, names};
use crate::id::Id;
use crate::platform::interner::{Interner, TextHasher};
use crate::platform::large_vec::LargeVec;
use crate::syntax::{byte_class, spell};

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
pub(super) struct NonInstance {
    pub(super) kind: Kind,
    /// In the canonical spelling.
    pub(super) text: String,
}

impl NonInstance {
    /// Whether a `#12` in its text is a reference, and so a link and not part of the text.
    fn has_names(&self) -> bool {
        !matches!(self.kind, Kind::Section | Kind::Header | Kind::Signature)
    }

    /// A byte for its kind, and its text without the digits of names.
    fn skeleton(&self) -> Vec<u8> {
        let (text, mut skeleton, mut at) = (self.text.as_bytes(), vec![self.kind as u8], 0);
        if self.has_names() {
            each_name(text, |digits, _| {
                skeleton.extend_from_slice(&text[at..digits.start]);
                at = digits.end;
            });
        }
        [&skeleton, &text[at..]].concat()
    }

    /// The name, such as `#12` or `@3`, by which references lead to it.
    fn name(&self) -> Option<(u8, u64)> {
        let name = names(self.text.as_bytes()).next()?;
        matches!(self.kind, Kind::Reference | Kind::Missing).then_some((name.mark, name.number))
    }
}

pub(super) struct Graph<'a> {
    pub(super) document: &'a Document,
    /// The row of each instance; empty if no row was deleted.
    rows: Vec<u32>,
    pub(super) non_instances: Vec<NonInstance>,
    /// The index of each name that stands for no instance.
    named: HashMap<(u8, u64), u32>,
    /// Each renumbering so far: for each new number the old one, and for each old one the new.
    renumberings: Vec<[LargeVec<u32>; 2]>,
    /// After sorting, the nodes in and between cycles, which have no order among them.
    pub(super) cyclic: Range<u32>,
    /// The number of each node's skeleton in the [`Interner`].
    pub(super) text_ids: LargeVec<u32>,
    /// The nodes that each refers to, in canonical order, and last its section if that has a name.
    pub(super) links: Lists<u32>,
}

/// The links and texts of a run of nodes, as one thread finds them.
#[derive(Default)]
struct Job {
    links: Batch,
    /// Links to what is not defined, each by its place in `links`.
    unresolved: Vec<(usize, (u8, u64))>,
    skeletons: Skeletons,
    /// The hash of each skeleton, and then its number.
    text_ids: Vec<u32>,
}

/// The nodes that are no instances, with the named sections first.
fn non_instances(document: &Document, header: bool) -> Vec<NonInstance> {
    let mut non_instances = Vec::new();
    let mut add = |kind, text| non_instances.push(NonInstance { kind, text });
    let spell = |clean: &[u8]| spelt(|out| spell::statement(clean, out));
    let sections = document.outline.sections.iter().filter(|found| found.params().is_some());
    sections.for_each(|section| add(Kind::Section, spell(&section.opening)));
    if header {
        document.header().entities.iter().for_each(|it| add(Kind::Header, spell(&it.text)));
        document.signatures().iter().for_each(|it| add(Kind::Signature, format!("SIGNATURE {it}")));
    }
    document.anchors().iter().for_each(|it| add(Kind::Anchor, spell(&it.text)));
    document.external_references().iter().for_each(|it| add(Kind::Reference, spell(&it.text)));
    let mut fact = |text| add(Kind::Scope, text);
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
    non_instances
}

impl<'a> Graph<'a> {
    pub(super) fn new(
        document: &'a Document,
        header: bool,
        interner: &mut Interner,
        hasher: &TextHasher,
    ) -> Self {
        document.index();
        let gaps = document.len() < document.rows.len();
        let rows = document.instances().take_while(|_| gaps).map(|found| found.row as u32);
        let non_instances = non_instances(document, header);
        let named = non_instances.iter().zip(document.len() as u32..);
        let mut graph = Graph {
            document,
            rows: rows.collect(),
            named: named
                .filter_map(|(non_instance, index)| Some((non_instance.name()?, index)))
                .collect(),
            non_instances,
            renumberings: Vec::new(),
            cyclic: 0..0,
            text_ids: LargeVec::default(),
            links: Lists::with_room(0),
        };

        let mut section_nodes = document.len() as u32..;
        let sections = document.outline.sections.iter();
        let sections: Vec<(usize, Option<u32>)> = sections
            .map(|found| (found.first_row, found.params().and_then(|_| section_nodes.next())))
            .collect();
        let (mut links, mut texts) = (Lists::with_room(graph.len()), LargeVec::default());
        texts.reserve(graph.len() + 1024);
        let mut unresolved = Vec::new();
        let mut take_links = |job: &mut Job| {
            let base = links.items.len();
            unresolved.extend(job.unresolved.drain(..).map(|(at, name)| (base + at, name)));
            links.append(&mut job.links);
        };
        in_pieces(
            document.len(),
            |span, job| graph.read_instances(span, &sections, hasher, job),
            |job| {
                take_links(job);
                interner.intern(job.skeletons.lines(), &mut job.text_ids);
                texts.extend_from_slice(&job.text_ids);
            },
        );
        let mut job = Job::default();
        graph
            .non_instances
            .iter()
            .for_each(|non_instance| graph.link_non_instance(non_instance, &mut job));
        take_links(&mut job);

        // Each name that is defined nowhere becomes one node.
        for (at, (mark, number)) in unresolved {
            let next = graph.len() as u32;
            links.items[at] = *graph.named.entry((mark, number)).or_insert(next);
            if links.items[at] == next {
                let text = format!("{}{number}", char::from(mark));
                graph.non_instances.push(NonInstance { kind: Kind::Missing, text });
                job.links.end_list();
            }
        }
        links.append(&mut job.links);
        let skeletons: Vec<Vec<u8>> =
            graph.non_instances.iter().map(NonInstance::skeleton).collect();
        let mut text_ids: Vec<u32> = skeletons.iter().map(|text| hasher.hash(text)).collect();
        interner.intern(skeletons.iter().map(Vec::as_slice), &mut text_ids);
        texts.extend_from_slice(&text_ids);
        Graph { text_ids: texts, links, ..graph }
    }

    /// Fills `job` with instances. For each section, `sections` has its first row, and its node if
    /// it has a name.
    fn read_instances(
        &self,
        indexes: Range<usize>,
        sections: &[(usize, Option<u32>)],
        hasher: &TextHasher,
        job: &mut Job,
    ) {
        let mut skeletons = std::mem::take(&mut job.skeletons);
        let rows = self.row(indexes.start as u32)..self.row(indexes.end as u32 - 1) + 1;
        skeletons.fill(self.document, &self.document.rows[rows]);
        assert_eq!(skeletons.len(), indexes.len(), "an instance has one line");
        job.text_ids.clear();
        job.text_ids.extend(skeletons.lines().map(|line| hasher.hash(line)));

        let base = job.links.items.len();
        let document = self.document;
        // Where every link is a `#12` and each index is a row, all are looked up at once.
        let mut is_done = self.rows.is_empty()
            && sections.iter().all(|section| section.1.is_none())
            && !skeletons.has_value_references();
        if is_done {
            document.index().get_all(&document.rows, skeletons.numbers(), &mut job.links.items);
            is_done = !job.links.items[base..].contains(&NONE);
        }
        if is_done {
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

    fn link_non_instance(&self, non_instance: &NonInstance, job: &mut Job) {
        if non_instance.has_names() && non_instance.name().is_none() {
            names(non_instance.text.as_bytes()).for_each(|it| self.link((it.mark, it.number), job));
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

    /// Renumbers the nodes so that users come before their targets.
    pub(super) fn sort(&mut self) {
        for never_give_up in [false, true] {
            match Order::users_first(&self.links, never_give_up) {
                Some(order) => return self.reorder(order),
                None => self.reorder(Order::along_paths(&self.links)),
            }
        }
    }

    fn reorder(&mut self, Order { nodes, places, links, cyclic }: Order) {
        (self.links, self.cyclic) = (links, cyclic);
        self.text_ids = permuted(&self.text_ids, &nodes);
        self.renumberings.push([nodes, places]);
    }

    pub(super) fn len(&self) -> usize {
        self.document.len() + self.non_instances.len()
    }

    /// The index of a node. `NONE` maps to itself.
    #[inline]
    pub(super) fn index(&self, node: u32) -> u32 {
        self.renumberings
            .iter()
            .rfold(node, |at, [olds, _]| olds.get(at as usize).copied().unwrap_or(at))
    }

    /// The node with an index. `NONE` maps to itself.
    #[inline]
    pub(super) fn node(&self, index: u32) -> u32 {
        self.renumberings
            .iter()
            .fold(index, |at, [_, news]| news.get(at as usize).copied().unwrap_or(at))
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
    pub(super) fn non_instance(&self, node: u32) -> Option<&NonInstance> {
        self.non_instances.get((self.index(node) as usize).checked_sub(self.document.len())?)
    }

    /// The text of a node, if it is of this kind.
    pub(super) fn text_of(&self, node: u32, kind: Kind) -> Option<&str> {
        self.non_instance(node).filter(|it| it.kind == kind).map(|it| &*it.text)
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
            Some(non_instance) => self.non_instances[non_instance].name(),
        }
    }

    /// A hash of what kind of thing a node is, whatever its values.
    pub(super) fn kind(&self, node: u32) -> u64 {
        match self.non_instance(node) {
            Some(NonInstance { kind: kind @ (Kind::Header | Kind::Anchor), text }) => {
                hash((kind, byte_class::first_word(text.as_bytes())))
            }
            Some(non_instance) => hash(non_instance.kind),
            None => hash(self.instance(node).map(Instance::type_name)),
        }
    }
}

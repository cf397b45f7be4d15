//! A document as a graph of labelled nodes with ordered links, and no numbers.
//!
//! The instances come first. All else that counts as data is a further node, so that one matching
//! covers it too.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::reals::{self, Tolerance};
use crate::document::value::spelt;
use crate::graph::lists::{Batch, Lists, in_pieces};
use crate::graph::names::{Name, Names};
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
    pub(super) fn has_names(&self) -> bool {
        !matches!(self.kind, Kind::Section | Kind::Header | Kind::Signature)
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
    /// The nodes of the names that are no instances.
    named: HashMap<(u8, u64), u32>,
    /// A hash of each node's text. Nodes that may be matched have the same.
    pub(super) labels: Pages<u64>,
    /// The nodes that each names, in canonical order, and last its section if that has a name.
    pub(super) links: Lists<u32>,
    /// A blend of each node's reals, where those of one label may still be too far apart.
    pub(super) blends: Vec<f64>,
}

#[derive(Default)]
struct Job {
    links: Batch,
    labels: Vec<u64>,
    blends: Vec<f64>,
    /// Links to what is no instance, each by its place in `links`.
    unresolved: Vec<(usize, (u8, u64))>,
    text: Vec<u8>,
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
    pub(super) fn new(document: &'a Document, header: bool, tolerance: Option<&Tolerance>) -> Self {
        document.index();
        let gaps = document.len() < document.rows.len();
        let rows = document.instances().take_while(|_| gaps).map(|found| found.row as u32);
        let extras = extras(document, header);
        let named = extras.iter().zip(document.len() as u32..);
        let mut model = Model {
            document,
            rows: rows.collect(),
            named: named.filter_map(|(extra, node)| Some((extra.name()?, node))).collect(),
            extras,
            labels: Pages::default(),
            links: Lists::with_room(0),
            blends: Vec::new(),
        };

        let mut section_nodes = document.len() as u32..;
        let sections = document.outline.sections.iter();
        let sections: Vec<(usize, Option<u32>)> = sections
            .map(|found| (found.first_row, found.params().and_then(|_| section_nodes.next())))
            .collect();
        let (mut links, mut labels) = (Lists::with_room(model.len()), Pages::default());
        labels.reserve(model.len() + 1024);
        let (mut blends, mut unresolved) = (Vec::new(), Vec::new());
        in_pieces(
            model.len(),
            |nodes, job: &mut Job| {
                for node in nodes.map(|node| node as u32) {
                    model.describe(node, tolerance, job);
                    if let Some(Instance { row, .. }) = model.instance(node) {
                        let after = sections.partition_point(|section| section.0 <= row);
                        job.links.items.extend(sections[..after].last().and_then(|last| last.1));
                    }
                    job.links.end_list();
                }
            },
            |job| {
                let base = links.items.len();
                unresolved.extend(job.unresolved.drain(..).map(|(at, name)| (base + at, name)));
                links.append(&mut job.links);
                labels.extend_from_slice(&job.labels);
                job.labels.clear();
                blends.append(&mut job.blends);
            },
        );

        let mut missing = Job::default();
        for (at, (mark, number)) in unresolved {
            let next = model.len() as u32;
            links.items[at] = *model.named.entry((mark, number)).or_insert(next);
            if links.items[at] == next {
                let text = format!("{}{number}", char::from(mark));
                model.extras.push(Extra { kind: Kind::Missing, text });
                model.describe(next, tolerance, &mut missing);
                missing.links.end_list();
            }
        }
        links.append(&mut missing.links);
        labels.extend_from_slice(&missing.labels);
        blends.append(&mut missing.blends);
        Model { labels, links, blends, ..model }
    }

    /// Adds a node's label and links to `job`.
    fn describe(&self, node: u32, tolerance: Option<&Tolerance>, job: &mut Job) {
        job.text.clear();
        self.spell(node, &mut job.text);
        let extra = self.extra(node);
        let mut hasher = FixedState::default().build_hasher();
        let mut blend = 0.0;
        let mut add = |piece: &[u8]| match tolerance {
            Some(tolerance) => tolerance.hash(piece, &mut hasher, &mut blend),
            None => hasher.write(piece),
        };
        if extra.is_none_or(Extra::has_names) {
            let has_links = extra.is_none_or(|extra| extra.name().is_none());
            let mut names = Names::new(&job.text);
            loop {
                let (piece, name) = names.piece();
                add(piece);
                let Some(Name { mark, number, .. }) = name else { break };
                if has_links {
                    let target = self.node_of(mark, number);
                    if target.is_none() {
                        job.unresolved.push((job.links.items.len(), (mark, number)));
                    }
                    job.links.items.push(target.unwrap_or(NONE));
                }
            }
        } else {
            add(&job.text);
        }
        job.labels.push(hash((hasher.finish(), extra.map(|extra| extra.kind))));
        job.blends.extend(tolerance.filter(|tolerance| !tolerance.is_sharp()).map(|_| blend));
    }

    pub(super) fn len(&self) -> usize {
        self.document.len() + self.extras.len()
    }

    #[inline]
    pub(super) fn instance(&self, node: u32) -> Option<Instance<'a>> {
        match self.rows.get(node as usize) {
            _ if node as usize >= self.document.len() => None,
            Some(&row) => self.document.at(row as usize),
            None => self.document.at(node as usize),
        }
    }

    #[inline]
    pub(super) fn extra(&self, node: u32) -> Option<&Extra> {
        self.extras.get((node as usize).checked_sub(self.document.len())?)
    }

    /// The node that a name stands for.
    #[inline]
    pub(super) fn node_of(&self, mark: u8, number: u64) -> Option<u32> {
        match self.document.row_of(Id(number)).filter(|_| mark == b'#') {
            Some(row) if self.rows.is_empty() => Some(row as u32),
            Some(row) => Some(self.rows.partition_point(|&live| (live as usize) < row) as u32),
            None => self.named.get(&(mark, number)).copied(),
        }
    }

    /// The mark and number by which the file names a node.
    pub(super) fn name(&self, node: u32) -> Option<(u8, u64)> {
        match self.instance(node) {
            Some(instance) => Some((b'#', instance.id().0)),
            None => self.extra(node)?.name(),
        }
    }

    /// Writes a node's canonical text; for an instance, what follows its `=`.
    pub(super) fn spell(&self, node: u32, out: &mut Vec<u8>) {
        match self.instance(node) {
            Some(instance) => spell::body(clean::after(instance.text, b'='), out),
            None => out.extend(self.extra(node).into_iter().flat_map(|extra| extra.text.bytes())),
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

/// The two graphs, old and new.
pub(super) struct Pair<'a> {
    pub(super) models: [Model<'a>; 2],
    pub(super) tolerance: Option<Tolerance>,
}

impl Pair<'_> {
    /// Whether being alike is an equivalence, which a tolerance can spoil.
    pub(super) fn is_sharp(&self) -> bool {
        self.tolerance.as_ref().is_none_or(Tolerance::is_sharp)
    }

    /// Whether two nodes say the same, their links aside. This looks at the text, not at a hash.
    pub(super) fn alike(&self, old: u32, new: u32) -> bool {
        let [a, b] = &self.models;
        let names = match (a.instance(old), b.instance(new), a.extra(old), b.extra(new)) {
            (Some(old), Some(new), ..) if same_but_for_names(old.text, new.text) => return true,
            (Some(_), Some(_), ..) => true,
            (.., Some(old), Some(new)) if old.kind == new.kind => old.has_names(),
            _ => return false,
        };
        let (mut old_text, mut new_text) = (Vec::with_capacity(256), Vec::with_capacity(256));
        a.spell(old, &mut old_text);
        b.spell(new, &mut new_text);
        let mut new_tokens = clean::tokens(&new_text);
        let same = |old: &[u8], new: &[u8]| match (old, new) {
            ([b'#' | b'@', b'0'..=b'9', ..], [mark, b'0'..=b'9', ..]) if names => old[0] == *mark,
            _ => reals::same(self.tolerance.as_ref(), old, new),
        };
        clean::tokens(&old_text).all(|old| new_tokens.next().is_some_and(|new| same(old, new)))
            && new_tokens.next().is_none()
    }

    /// Whether two nodes link to nodes that are matched with each other.
    #[inline]
    pub(super) fn links_agree(&self, old: u32, new: u32, mates: &[u32]) -> bool {
        let (old, new) = (self.models[0].links.of(old), self.models[1].links.of(new));
        old.len() == new.len() && old.iter().zip(new).all(|(&a, &b)| mates[a as usize] == b)
    }
}

/// Whether two clean statements have the same bytes, the digits of names aside.
fn same_but_for_names(old: &[u8], new: &[u8]) -> bool {
    let (mut names, mut rest) = (Names::new(old), new);
    loop {
        let (piece, name) = names.piece();
        let Some(after) = rest.strip_prefix(piece) else { return false };
        if name.is_none() {
            return true;
        }
        match after.iter().take_while(|byte| byte.is_ascii_digit()).count() {
            0 => return false,
            digits => rest = &after[digits..],
        }
    }
}

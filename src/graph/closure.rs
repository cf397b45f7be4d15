//! Gathering what an extract has: all that its instances refer to, and all that they bring along.
//!
//! Nothing here takes time by the size of the document, so that it can be done for each of its objects.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::compose::Kept;
use super::names::names;
use crate::document::{Document, Value};
use crate::domain::links::{Link, Links, Tie};
use crate::id::Id;
use crate::platform::vector;
use crate::syntax::cursor::{Cursor, Name};

/// The marks of a row: it is in the extract; it brings its parts; its list is not to be cut.
const KEPT: u8 = 1;
const OWNED: u8 = 2;
const UNCUT: u8 = 4;

/// What is set up once for all the extracts of a document.
pub(super) struct Workspace<'a> {
    document: &'a Document,
    /// For each row. Between two extracts all are zero.
    marks: Vec<u8>,
    /// The places of the REFERENCE entries by number, and of the anchors by name.
    references: HashMap<u64, usize>,
    anchors: HashMap<&'a str, usize>,
    /// The places of the anchors, by the first number that each names.
    anchors_of: HashMap<u64, Vec<usize>>,
}

/// The outcome of [`Workspace::gather`].
pub(super) struct Gathered {
    pub(super) kept: Kept,
    /// The rows that were asked for, and their parts.
    pub(super) owned: Vec<u32>,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let (references, anchors) = (document.external_references(), document.anchors());
        let number = |text| names(text).next().map(|name| name.number);
        let mut anchors_of: HashMap<u64, Vec<usize>> = HashMap::default();
        for (place, anchor) in anchors.iter().enumerate() {
            number(&anchor.text)
                .into_iter()
                .for_each(|it| anchors_of.entry(it).or_default().push(place));
        }
        Workspace {
            document,
            marks: vec![0; document.rows.len()],
            references: references.iter().filter_map(|it| number(&it.text)).zip(0..).collect(),
            anchors: anchors.iter().map(|anchor| anchor.name()).zip(0..).collect(),
            anchors_of,
        }
    }

    /// Gathers these rows, all that they refer to, and all that `links` lead to.
    pub(super) fn gather(&mut self, rows: &[usize], links: Option<&Links<'a>>) -> Gathered {
        let mut closure = Closure {
            space: self,
            links,
            rows: Vec::new(),
            rows_read: 0,
            owned: Vec::new(),
            owned_read: 0,
            texts: VecDeque::new(),
            blocked: HashMap::default(),
            members: HashMap::default(),
            new_lists: Vec::new(),
            anchors: HashSet::default(),
            references: HashSet::default(),
        };
        for &row in rows {
            closure.space.marks[row] |= UNCUT;
            closure.own(row);
        }
        closure.close();
        let projects = links.map_or(&[][..], |links| &links.projects);
        if let Some(&first) = projects.first()
            && !closure.rows.iter().any(|row| projects.binary_search(row).is_ok())
        {
            closure.keep(first as usize);
            closure.close();
        }
        closure.finish()
    }
}

/// A link, with the instance that it leads from and the rows that it still needs.
type Blocked<'w> = (Id, &'w Link, &'w [u32]);

/// What is kept so far, and what is still to be followed.
struct Closure<'a, 'w> {
    space: &'w mut Workspace<'a>,
    links: Option<&'w Links<'a>>,
    /// The rows that are kept and those that are owned, with how many have been looked at.
    rows: Vec<u32>,
    rows_read: usize,
    owned: Vec<u32>,
    owned_read: usize,
    /// The clean statements whose names are to be followed. The wait gives prefetches time to arrive.
    texts: VecDeque<&'a [u8]>,
    /// For a row that is not kept, the links that need it.
    blocked: HashMap<u32, Vec<Blocked<'w>>>,
    /// For a row with a cut list, the members that are kept, each with its place.
    members: HashMap<usize, Vec<(u32, Id)>>,
    /// The rows with a cut list that may yet prove empty.
    new_lists: Vec<usize>,
    anchors: HashSet<usize>,
    references: HashSet<usize>,
}

impl<'w> Closure<'_, 'w> {
    /// Gives a row a mark, and says whether that is new.
    #[inline]
    fn mark(&mut self, row: usize, mark: u8) -> bool {
        let marks = &mut self.space.marks[row];
        std::mem::replace(marks, *marks | mark) & mark == 0
    }

    #[inline]
    fn keep(&mut self, row: usize) {
        if self.mark(row, KEPT) {
            vector::prefetch(&self.space.document.rows, row);
            self.rows.push(row as u32);
        }
    }

    fn own(&mut self, row: usize) {
        self.keep(row);
        if self.mark(row, OWNED) {
            self.owned.push(row as u32);
        }
    }

    /// Follows references and links until nothing new is reached.
    fn close(&mut self) {
        loop {
            while let Some(&row) = self.rows.get(self.rows_read) {
                self.rows_read += 1;
                self.read_kept(row as usize);
            }
            if let Some(&row) = self.owned.get(self.owned_read) {
                self.owned_read += 1;
                self.take_links(row as usize, OWNED);
            } else if !self.texts.is_empty() {
                for _ in 0..self.texts.len().div_ceil(2).min(32) {
                    let text = self.texts.pop_front().unwrap_or_default();
                    self.follow_all(text);
                }
            } else if let Some(row) = self.new_lists.pop() {
                // Something refers to it, and a list may not be empty.
                if !self.members.contains_key(&row) {
                    self.leave_uncut(row);
                }
            } else {
                return;
            }
        }
    }

    fn read_kept(&mut self, row: usize) {
        let is_uncut = self.space.marks[row] & UNCUT != 0;
        match self.links.and_then(|links| links.cut_list(row)).filter(|_| !is_uncut) {
            None => self.queue_text(row),
            Some(list) => {
                self.follow_all(&list.text(&[])[1..]);
                self.new_lists.extend((!list.has_fixed_members()).then_some(row));
            }
        }
        self.take_links(row, KEPT);
        if !self.blocked.is_empty() {
            for (from, link, needs) in self.blocked.remove(&(row as u32)).unwrap_or_default() {
                self.take_link(from, link, needs);
            }
        }
    }

    fn queue_text(&mut self, row: usize) {
        let document = self.space.document;
        let text = document.rows[row].text(document.source.text(), &document.edit_buffer);
        vector::prefetch(text, 0);
        vector::prefetch(text, vector::WIDTH);
        // Its own name need not be followed.
        self.texts.push_back(&text[1..]);
    }

    fn leave_uncut(&mut self, row: usize) {
        if self.mark(row, UNCUT) {
            self.queue_text(row);
        }
    }

    /// Takes the links that hold since a row has got this mark.
    fn take_links(&mut self, row: usize, mark: u8) {
        let Some(links) = self.links else { return };
        let (if_kept, if_owned) = links.from(row);
        for link in if mark == OWNED { if_owned } else { if_kept } {
            self.take_link(Id(self.space.document.rows[row].id), link, links.needs(link));
        }
    }

    fn take_link(&mut self, from: Id, link: &'w Link, needs: &'w [u32]) {
        let to = link.to as usize;
        if let Some(at) = needs.iter().position(|&row| self.space.marks[row as usize] & KEPT == 0) {
            return self.blocked.entry(needs[at]).or_default().push((from, link, &needs[at + 1..]));
        }
        match link.tie {
            Tie::Part | Tie::Companion => self.own(to),
            Tie::Attachment => self.keep(to),
            Tie::Member(place) => {
                self.keep(to);
                let members = self.members.entry(to).or_default();
                members.push((place, from));
                let list = self.links.and_then(|links| links.cut_list(to));
                if list.is_some_and(|list| list.optional == members.len()) {
                    self.leave_uncut(to);
                }
            }
        }
    }

    #[inline]
    fn follow_all(&mut self, text: &[u8]) {
        let mut cursor = Cursor::new(text);
        while let Some(name) = cursor.seek_name(b"#@") {
            match self.target(&name) {
                Some(row) => self.keep(row),
                None => self.follow_external(&name),
            }
        }
    }

    fn target(&self, name: &Name) -> Option<usize> {
        self.space.document.row_of(Id(name.number)).filter(|_| name.mark == b'#')
    }

    fn follow_external(&mut self, name: &Name) {
        let document = self.space.document;
        let Some(&place) = self.space.references.get(&name.number) else { return };
        self.references.insert(place);
        // `<#name>` leads through an anchor of this same file.
        let mut uri = Some(document.external_references()[place].resource());
        while let Some(&place) = uri.and_then(|uri| self.space.anchors.get(uri.strip_prefix('#')?))
            && self.anchors.insert(place)
        {
            let anchor = &document.anchors()[place];
            self.texts.push_back(&anchor.text);
            uri = match anchor.value() {
                Value::Resource(next) => Some(next),
                _ => None,
            };
        }
    }

    /// The places of the anchors that name something, and only what is kept.
    fn covered_anchors(&self) -> impl Iterator<Item = usize> {
        let (space, document) = (&*self.space, self.space.document);
        let is_kept = move |name: Name| match self.target(&name) {
            Some(row) => space.marks[row] & KEPT != 0,
            None => {
                space.references.get(&name.number).is_some_and(|at| self.references.contains(at))
            }
        };
        let ids = self.rows.iter().map(|&row| document.rows[row as usize].id);
        let bound = self.references.iter().map(|&at| &document.external_references()[at].text);
        let numbers = ids.chain(bound.filter_map(|text| Some(names(text).next()?.number)));
        let candidates = numbers.take_while(|_| !space.anchors_of.is_empty());
        let candidates = candidates.filter_map(|number| space.anchors_of.get(&number)).flatten();
        candidates.copied().filter(move |&at| names(&document.anchors()[at].text).all(is_kept))
    }

    fn finish(mut self) -> Gathered {
        let covered: Vec<usize> = self.covered_anchors().collect();
        self.anchors.extend(covered);
        let mut shortened = HashMap::default();
        for row in self.rows.iter().map(|&row| row as usize) {
            if std::mem::take(&mut self.space.marks[row]) & UNCUT == 0
                && let Some(list) = self.links.and_then(|links| links.cut_list(row))
            {
                shortened.insert(row, list.text(self.members.get(&row).map_or(&[], Vec::as_slice)));
            }
        }
        let sorted = |places: HashSet<usize>| {
            let mut places = Vec::from_iter(places);
            places.sort_unstable();
            places
        };
        self.rows.sort_unstable();
        let (anchors, references) = (sorted(self.anchors), sorted(self.references));
        Gathered {
            kept: Kept { rows: self.rows, anchors, references, shortened },
            owned: self.owned,
        }
    }
}

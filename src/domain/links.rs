//! What comes along with each instance of a document, besides the instances that it refers to.
//!
//! Shapes, styles and properties point at their owner, so following references never reaches them.
//! A family of schemas works out these links once for a document. Following them then costs only as
//! much as they bring, however many other objects share a storey, a layer or a material.

use std::ops::Range;

use foldhash::HashMap;

use crate::document::{Document, Instance, List, Value};
use crate::id::Id;
use crate::syntax::cursor::Cursor;

/// How one instance brings another.
///
/// An instance is *owned* if it was asked for, or is a part of one that is owned. Others are merely
/// kept: the storey of a wall is, and so does not bring its other walls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    /// If the first is owned, so is the second.
    Part,
    /// If the first is kept, so is the second.
    Attachment,
    /// If the first is kept, the second is owned.
    Companion,
    /// If the first is kept, so is the second, in whose [`CutList`] the first has this place.
    Member(u32),
}

pub(crate) struct Link {
    from: u32,
    pub(crate) to: u32,
    pub(crate) tie: Tie,
    needs: Range<u32>,
}

/// An instance with a list that is cut down to the members that are kept.
pub(crate) struct CutList<'a> {
    /// The record's text up to and with the list's opening bracket, and from its closing one.
    before: &'a [u8],
    after: &'a [u8],
    /// The members that always stay, each with its place.
    fixed: Vec<(u32, Value<'a>)>,
    /// How many members stay only if they are kept.
    pub(crate) optional: usize,
}

impl CutList<'_> {
    pub(crate) fn has_fixed_members(&self) -> bool {
        !self.fixed.is_empty()
    }

    /// The record with these of its optional members, each given with its place.
    pub(crate) fn text(&self, kept: &[(u32, Id)]) -> Vec<u8> {
        let kept = kept.iter().map(|&(place, id)| (place, Value::Ref(id)));
        let mut members: Vec<_> = kept.chain(self.fixed.iter().copied()).collect();
        members.sort_unstable_by_key(|&(place, _)| place);
        let members: Vec<String> = members.iter().map(|(_, value)| value.to_string()).collect();
        [self.before, members.join(",").as_bytes(), self.after].concat()
    }
}

pub(crate) struct Links<'a> {
    document: &'a Document,
    all: Vec<Link>,
    /// Once `all` is sorted: where the links from each row start, and where the last ones end.
    starts: Vec<u32>,
    needs: Vec<u32>,
    lists: HashMap<usize, CutList<'a>>,
    /// By type number: whether any instance has a cut list.
    has_lists: Vec<bool>,
    /// Rows of which every extract needs one, in ascending order.
    pub(crate) projects: Vec<u32>,
}

impl<'a> Links<'a> {
    /// The links that `add` adds.
    pub(super) fn new(document: &'a Document, add: impl FnOnce(&mut Self)) -> Self {
        let mut links = Links {
            document,
            all: Vec::new(),
            starts: vec![0; document.rows.len() + 1],
            needs: Vec::new(),
            lists: HashMap::default(),
            has_lists: vec![false; document.types.list.len()],
            projects: Vec::new(),
        };
        add(&mut links);
        links.all.sort_by_key(|link| (link.from, link.tie == Tie::Part));
        links.all.iter().for_each(|link| links.starts[link.from as usize + 1] += 1);
        (1..links.starts.len()).for_each(|row| links.starts[row] += links.starts[row - 1]);
        links
    }

    pub(super) fn add(&mut self, tie: Tie, from: Id, to: Id) {
        self.add_if(tie, from, to, &[]);
    }

    /// Adds a link that holds only once all of `needs` are kept.
    pub(super) fn add_if(&mut self, tie: Tie, from: Id, to: Id, needs: &[Id]) {
        let row = |id: Id| self.document.row_of(id).map(|row| row as u32);
        let (Some(from), Some(to)) = (row(from), row(to)) else { return };
        let start = self.needs.len() as u32;
        self.needs.extend(needs.iter().filter_map(|&id| row(id)));
        self.all.push(Link { from, to, tie, needs: start..self.needs.len() as u32 });
    }

    /// Has a relationship come only if all of its `ends` are kept.
    pub(super) fn add_between(&mut self, relationship: Id, ends: &[Id]) {
        if let Some((&last, others)) = ends.split_last() {
            self.add_if(Tie::Attachment, last, relationship, others);
        }
    }

    /// Has `group` come with any member of its `list`, once all of `needs` are kept. The list is cut
    /// down to the members that are kept, and those that are `fixed`.
    pub(super) fn add_group(
        &mut self,
        group: Instance<'a>,
        list: List<'a>,
        needs: &[Id],
        fixed: impl Fn(Id) -> bool,
    ) {
        // Most relationships list one object, and then there is nothing to cut.
        if let (Some(Value::Ref(only)), None) = (list.get(0), list.get(1))
            && !fixed(only)
        {
            return self.add_if(Tie::Attachment, only, group.id(), needs);
        }
        let (text, record) = (group.text, group.record());
        let closed = text.len() - Cursor::new(list.0).after_close().rest().len();
        let (before, after) = (&text[..text.len() - list.0.len()], &record[closed - 1..]);
        let (mut cut, known) =
            (CutList { before, after, fixed: Vec::new(), optional: 0 }, self.all.len());
        for (place, value) in (0..).zip(list) {
            match value.as_id().filter(|&id| !fixed(id)) {
                Some(id) => self.add_if(Tie::Member(place), id, group.id(), needs),
                None => cut.fixed.push((place, value)),
            }
        }
        cut.optional = self.all.len() - known;
        if cut.optional == 0 {
            return;
        }
        self.has_lists[self.document.type_number(group.row)] = true;
        self.lists.insert(group.row, cut);
    }

    /// The links that hold if a row is kept, and those that hold if it is owned.
    #[inline]
    pub(crate) fn from(&self, row: usize) -> (&[Link], &[Link]) {
        let all = &self.all[self.starts[row] as usize..self.starts[row + 1] as usize];
        all.split_at(all.partition_point(|link| link.tie != Tie::Part))
    }

    /// The rows that must be kept before a link holds.
    pub(crate) fn needs(&self, link: &Link) -> &[u32] {
        &self.needs[link.needs.start as usize..link.needs.end as usize]
    }

    #[inline]
    pub(crate) fn cut_list(&self, row: usize) -> Option<&CutList<'a>> {
        self.has_lists[self.document.type_number(row)].then(|| self.lists.get(&row))?
    }
}

/// The references among the members of a list or the parameters of a record, but no deeper ones.
pub(super) fn ids(list: List<'_>) -> impl Iterator<Item = Id> + Clone {
    list.iter().filter_map(Value::as_id)
}

//! The result of a comparison: the verdict, and the differences value by value.

use std::fmt;

use super::graph::{Graph, Kind, NONE};
use super::matching::{GraphPair, Matching};
use super::tolerance::{same_text, tiny_gap};
use crate::diagnostic::quote;
use crate::document::{Instance, List, Part, Value};
use crate::domain::objects;
use crate::graph::readable::decoded;
use crate::platform::large_vec::LargeVec;

/// How many characters of a changed record are shown, if its changes are listed too.
const SHOWN: usize = 240;

/// Whether two documents hold the same data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// A one-to-one matching of their instances was found and checked.
    Same,
    /// There is no such matching.
    Different,
    /// None was found, but one may exist. It takes a very regular graph, or a tolerance as wide as
    /// the gaps between look-alike instances.
    Undecided,
}

/// The result of a comparison.
pub struct Diff<'a> {
    pub(super) pair: GraphPair<'a>,
    verdict: Verdict,
    old_to_new: LargeVec<u32>,
    /// Old and new nodes, one of which may be `NONE`.
    entries: Vec<[u32; 2]>,
}

impl<'a> Diff<'a> {
    pub(super) fn new(pair: GraphPair<'a>, verdict: Verdict, matching: Matching) -> Self {
        let Matching { old_to_new, differing, added } = matching;
        // What a dangling reference names is not there, and so cannot be removed or added.
        let present = |side: usize, node: u32| {
            if pair.graphs[side].text_of(node, Kind::Missing).is_some() { NONE } else { node }
        };
        let entries = differing.into_iter().map(|old| [old, old_to_new[old as usize]]);
        let entries = entries.chain(added.into_iter().map(|new| [NONE, new]));
        let entries = entries.map(|[old, new]| [present(0, old), present(1, new)]);
        let entries = entries.filter(|entry| *entry != [NONE; 2]).collect();
        Diff { pair, verdict, old_to_new, entries }
    }

    /// Same, different or undecided.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the verdict is [`Verdict::Same`].
    pub fn is_same(&self) -> bool {
        self.verdict == Verdict::Same
    }

    /// What differs under the best matching that was found: in the order of the old document, and
    /// then what only the new one has. The list is short, but need not be the shortest.
    pub fn differences(&self) -> impl ExactSizeIterator<Item = Difference<'_>> {
        self.entries.iter().map(|&nodes| Difference { diff: self, nodes })
    }

    /// A [tolerance](super::DiffOptions::tolerance) under which the documents would be the same, if
    /// all their differences are tiny ones between reals. It is a power of ten, from 1e-12 up.
    pub fn suggested_tolerance(&self) -> Option<f64> {
        let gap = |&[old, new]: &[u32; 2]| {
            let is_pair =
                old != NONE && new != NONE && self.pair.links_agree(old, new, &self.old_to_new);
            let text = |side: usize, node: u32| {
                self.pair.interner.get(self.pair.graphs[side].text_ids[node as usize])
            };
            is_pair.then(|| tiny_gap(text(0, old), text(1, new)))?
        };
        let widest =
            self.entries.iter().try_fold(0.0, |widest, entry| Some(gap(entry)?.max(widest)))?;
        let mut powers = (-12..=0).filter_map(|power| format!("1e{power}").parse::<f64>().ok());
        powers.find(|&power| power >= widest).filter(|_| !self.entries.is_empty())
    }
}

impl fmt::Debug for Diff<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.verdict)?;
        f.debug_list().entries(self.differences()).finish()
    }
}

/// Something that was removed, added or changed. It displays as `p21 diff` prints it.
#[derive(Clone, Copy)]
pub struct Difference<'a> {
    diff: &'a Diff<'a>,
    nodes: [u32; 2],
}

/// An instance, or another thing that counts as data, such as an anchor. It displays as one line,
/// with strings decoded.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    graph: &'a Graph<'a>,
    node: u32,
}

/// One value in which two matched items differ. The texts have their strings decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Where it is, in words: `parameter 2[3]` is the third member of the second parameter.
    pub place: String,
    /// What stood there; empty if members were only added to a list.
    pub before: String,
    /// What stands there now; empty if members were only taken from a list.
    pub after: String,
    /// What the old and the new references lead to, such as `IFCWALL 'North'`.
    targets: [String; 2],
}

impl Change {
    pub(super) fn new(place: String, before: String, after: String) -> Change {
        Change { place, before, after, targets: Default::default() }
    }

    /// The type and name of what the old value refers to, if it is a reference or a few of them.
    pub fn target_before(&self) -> Option<&str> {
        Some(&*self.targets[0]).filter(|words| !words.is_empty())
    }

    /// The same for the new value.
    pub fn target_after(&self) -> Option<&str> {
        Some(&*self.targets[1]).filter(|words| !words.is_empty())
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = |value: &str, target: Option<&str>| match target {
            Some(target) => format!("{value} ({target})"),
            None => value.to_owned(),
        };
        let before = named(&self.before, self.target_before());
        let (place, after) = (&self.place, named(&self.after, self.target_after()));
        match () {
            () if before.is_empty() => write!(f, "{place}: added {after}"),
            () if after.is_empty() => write!(f, "{place}: removed {before}"),
            // The texts are alike where an id has come to name another instance, say.
            () if before == after => write!(f, "{place}: {before} -> {after} (not the same)"),
            () => write!(f, "{place}: {before} -> {after}"),
        }
    }
}

/// The first few of some words, with commas between them.
pub(super) fn listed(mut words: impl Iterator<Item = String>) -> String {
    const FEW: usize = 3;
    let mut first: Vec<String> = words.by_ref().take(FEW).collect();
    first.extend(words.next().map(|_| "...".to_owned()));
    first.join(", ")
}

impl<'a> Item<'a> {
    /// The instance, if it is one.
    pub fn instance(self) -> Option<Instance<'a>> {
        self.graph.instance(self.node)
    }

    /// The records in it, in canonical order.
    fn parts(self) -> Vec<Part<'a>> {
        let mut parts: Vec<Part<'a>> =
            self.instance().into_iter().flat_map(Instance::parts).collect();
        parts.sort_by_key(|part| part.name());
        let entity = self.graph.text_of(self.node, Kind::Header);
        parts.extend(entity.map(|text| Part::parse(text.as_bytes())));
        parts
    }

    /// The node of an instance's section, if that has a name.
    fn section(self) -> Option<u32> {
        let last = self.graph.links.of(self.node).last().copied();
        last.filter(|&node| self.graph.text_of(node, Kind::Section).is_some())
    }
}

impl<'a> Difference<'a> {
    fn item(self, side: usize) -> Option<Item<'a>> {
        let node = self.nodes[side];
        (node != NONE).then(|| Item { graph: &self.diff.pair.graphs[side], node })
    }

    /// The item in the old document, unless it was added.
    pub fn before(self) -> Option<Item<'a>> {
        self.item(0)
    }

    /// The item in the new document, unless it was removed.
    pub fn after(self) -> Option<Item<'a>> {
        self.item(1)
    }

    /// The values that differ, if both items are records of one type. A reference is among them
    /// only if it leads to another instance, not if its target merely has another id.
    pub fn changes(self) -> Vec<Change> {
        let (Some(old), Some(new)) = (self.before(), self.after()) else { return Vec::new() };
        let (olds, news) = (old.parts(), new.parts());
        let mut changes = Vec::new();
        if olds.iter().map(|part| part.name()).eq(news.iter().map(|part| part.name())) {
            for (a, b) in olds.iter().zip(&news) {
                let part = if olds.len() > 1 { format!("{} ", a.name()) } else { String::new() };
                let place = |index: usize| format!("{part}parameter {index}");
                self.compare_lists(a.params(), b.params(), &place, &mut changes);
            }
        }
        if old.section().map(|node| self.diff.old_to_new[node as usize]) != new.section() {
            let [before, after] = [old, new].map(|item| match item.section() {
                Some(node) => Item { node, ..item }.to_string(),
                None => "DATA;".to_owned(),
            });
            changes.push(Change::new("section".to_owned(), before, after));
        }
        changes
    }

    // This recurses on brackets, which the reader bounds.
    fn compare_lists(
        self,
        olds: List<'_>,
        news: List<'_>,
        place: &dyn Fn(usize) -> String,
        changes: &mut Vec<Change>,
    ) {
        let [olds, news] = [olds, news].map(|list| list.iter().collect::<Vec<_>>());
        let is_same = |&(old, new): &(&Value<'_>, &Value<'_>)| self.same(*old, *new);
        if olds.len() != news.len() {
            let start = olds.iter().zip(&news).take_while(is_same).count();
            let ends = olds[start..].iter().rev().zip(news[start..].iter().rev());
            let end = ends.take_while(is_same).count();
            let middles = [&olds, &news].map(|values| &values[start..values.len() - end]);
            return changes.push(self.change(place(start + 1), middles));
        }
        for ((&old, &new), index) in olds.iter().zip(&news).zip(1..).filter(|it| !is_same(&it.0)) {
            match without_shared_types(old, new) {
                (Value::List(old), Value::List(new)) => {
                    let place = |member: usize| format!("{}[{member}]", place(index));
                    self.compare_lists(old, new, &place, changes);
                }
                _ => changes.push(self.change(place(index), [&[old], &[new]])),
            }
        }
    }

    /// The change from some values to others.
    fn change(self, place: String, values: [&[Value<'_>]; 2]) -> Change {
        let [before, after] = values.map(|values| {
            values.iter().map(|value| value.to_readable()).collect::<Vec<_>>().join(",")
        });
        let targets = [0, 1].map(|side| {
            let document = self.diff.pair.graphs[side].document;
            let found = values[side].iter().filter_map(|value| document.get(value.as_id()?));
            listed(found.map(|target| {
                let entity = quote::text(target.type_name());
                match objects::label(document, target) {
                    Some(label) => format!("{entity} '{}'", quote::text(&*label)),
                    None => entity,
                }
            }))
        });
        Change { place, before, after, targets }
    }

    fn same(self, old: Value<'_>, new: Value<'_>) -> bool {
        let GraphPair { graphs: [a, b], tolerance, .. } = &self.diff.pair;
        let linked = |mark: u8, old: u64, new: u64| {
            a.node_of(mark, old).map(|node| self.diff.old_to_new[node as usize])
                == b.node_of(mark, new)
        };
        match without_shared_types(old, new) {
            (Value::Ref(old), Value::Ref(new)) => linked(b'#', old.0, new.0),
            (Value::ValueRef(old), Value::ValueRef(new)) => linked(b'@', old, new),
            (Value::List(old), Value::List(new)) => {
                let mut news = new.iter();
                old.iter().all(|old| news.next().is_some_and(|new| self.same(old, new)))
                    && news.next().is_none()
            }
            (Value::Real(old), Value::Real(new)) if old.written() == new.written() => true,
            (old, new) => {
                let (old, new) = (old.to_string(), new.to_string());
                same_text(tolerance.as_ref(), old.as_bytes(), new.as_bytes())
            }
        }
    }
}

/// Two values without the type names that they share.
pub(super) fn without_shared_types<'v>(
    mut old: Value<'v>,
    mut new: Value<'v>,
) -> (Value<'v>, Value<'v>) {
    while let (Value::Typed(a), Value::Typed(b)) = (old, new)
        && a.name() == b.name()
    {
        (old, new) = (a.value(), b.value());
    }
    (old, new)
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.graph.non_instance(self.node) {
            Some(non_instance) if matches!(non_instance.kind, Kind::Scope | Kind::Signature) => {
                let safe = non_instance.text.chars().map(quote::visible);
                f.write_str(&safe.collect::<String>())
            }
            Some(non_instance) => f.write_str(&decoded(non_instance.text.clone())),
            None => self.instance().iter().try_for_each(|found| f.write_str(&found.to_readable())),
        }
    }
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes = self.changes();
        let mut lines = Vec::new();
        for (sign, item) in [('-', self.before()), ('+', self.after())] {
            let Some(mut text) = item.map(|item| item.to_string()) else { continue };
            if let Some((cut, _)) = text.char_indices().nth(SHOWN).filter(|_| !changes.is_empty()) {
                text.replace_range(cut.., "...");
            }
            lines.push(format!("{sign} {text}"));
        }
        lines.extend(changes.iter().map(|change| format!("    {change}")));
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

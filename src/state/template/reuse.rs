//! Uniqueness: which drafts the file has already, which repeat each other, and which are not
//! needed as a result.
//!
//! A `UNIQUE` instance is known by its key values. They may lie in other instances, as a class's
//! name does, so the [`Pattern`] to find is the instance with the shortest ways to those values.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use super::definition::Unique;
use super::draft::{Content, Drafts, Member, Traced};
use super::pattern::{Link, Node, Pattern};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::{ExternalClass, ExternalClassLibrary};
use crate::state::class_name::{ClassName, NULL, UML, is_blank};
use crate::state::index::class_name;
use crate::state::lookup::Key;
use crate::state::model::Model;

/// How many instances it may take to tell a unique one.
const MAX_PATTERN: usize = 64;
/// How many drafts the `UNIQUE` lines of one call may have to look through in total.
const MAX_SEARCHED: usize = 1_000_000;

/// What becomes of a draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// No rule has spoken of it.
    Open,
    /// It is unique, and the first of its kind.
    New,
    /// The file has it.
    Found(Id),
    /// This other draft stands for it.
    Same(usize),
}

struct Reuse<'a, 'd, 't> {
    model: &'a mut Model<'d>,
    drafts: &'a mut Drafts<'t>,
    fates: Vec<Fate>,
    /// The drafts of each pattern that the file lacks.
    new_patterns: HashMap<Pattern, Vec<usize>>,
}

/// The fate of each draft, and whether it is to be added.
pub(super) fn decide(
    model: &mut Model<'_>,
    drafts: &mut Drafts<'_>,
) -> Result<(Vec<Fate>, Vec<bool>), String> {
    let searched = drafts.frames.iter().map(|it| it.template.unique.len() * it.drafts.len());
    if searched.sum::<usize>() > MAX_SEARCHED {
        return Err("the call has too many UNIQUE lines for so many instances".into());
    }
    let fates = vec![Fate::Open; drafts.list.len()];
    let mut reuse = Reuse { model, drafts, fates, new_patterns: HashMap::default() };
    reuse.reference_data()?;
    // Outer calls come first, since an inner one may have their instances among its keys.
    for frame in 0..reuse.drafts.frames.len() {
        for rule in &reuse.drafts.frames[frame].template.unique {
            reuse.apply(frame, rule)?;
        }
    }
    let needed = reuse.needed();
    Ok((reuse.fates, needed))
}

impl Reuse<'_, '_, '_> {
    /// Libraries and classes are always unique, and are found by either convention.
    fn reference_data(&mut self) -> Result<(), String> {
        let (mut libraries, mut classes) = (HashMap::default(), HashMap::default());
        let first_or_same =
            |first: usize, at| if first == at { Fate::New } else { Fate::Same(first) };
        for at in 0..self.fates.len() {
            let (draft, index) = (&self.drafts.list[at], self.model.index());
            // An instance that is named by a placeholder could never be found again.
            let unusable =
                |text, what| draft.line.blame(format!("'{text}' is no name for a {what}"));
            if draft.is::<ExternalClassLibrary>() {
                let id = draft.text(0);
                self.fates[at] = match index.libraries.get(&id) {
                    _ if is_blank(&id) => return Err(unusable(id, "library")),
                    Some(&known) => Fate::Found(known),
                    None => first_or_same(*libraries.entry(id).or_insert(at), at),
                };
            } else if draft.is::<ExternalClass>() {
                let name = self.class_name(at).ok_or_else(|| unusable(draft.text(1), "class"))?;
                self.fates[at] = match index.numbers.get(&name) {
                    Some(&number) => Fate::Found(index.known[number].class.id()),
                    None => first_or_same(*classes.entry(name.clone()).or_insert(at), at),
                };
                // State based behaviour wants the classes of UML named by their id.
                if name.library() == UML && draft.text(0) == NULL {
                    let id = format!("{UML}/{}", name.name());
                    self.drafts.list[at].attributes[0][0].value = Member::Simple(id.into());
                }
            }
        }
        Ok(())
    }

    fn class_name(&self, class: usize) -> Option<ClassName> {
        let class = &self.drafts.list[class];
        let library = match class.attributes[3].first()?.value {
            Member::Draft(at) if self.drafts.list[at].is::<ExternalClassLibrary>() => {
                self.drafts.list[at].text(0)
            }
            Member::Instance(id) => self.model.get(Ref::<ExternalClassLibrary>::new(id))?.id,
            _ => return None,
        };
        class_name(&class.text(0), &class.text(1), &library)
    }

    /// The draft that a `UNIQUE` line is about.
    fn subject(&self, frame: usize, rule: &Unique) -> Option<usize> {
        let frame = &self.drafts.frames[frame];
        match frame.outputs[rule.output].value {
            Content::Draft(draft) if frame.drafts.contains(&draft) => Some(draft),
            _ => None,
        }
    }

    fn apply(&mut self, frame: usize, rule: &Unique) -> Result<(), String> {
        let Some(subject) = self.subject(frame, rule) else {
            let template = self.drafts.frames[frame].template;
            let (name, output) = (template.name(), &template.outputs[rule.output]);
            return Err(format!("{name} says that `{output}` is UNIQUE, but does not make it"));
        };
        if self.fates[subject] != Fate::Open {
            return Ok(());
        }
        let (pattern, members) = self.pattern(frame, rule, subject)?;
        let is_new = |value: &(usize, Key)| matches!(value.1, Key::New(_));
        let may_exist = !pattern.nodes.iter().flat_map(|node| &node.values).any(is_new);
        if let Some(found) = may_exist.then(|| pattern.find(self.model)).flatten() {
            found.into_iter().for_each(|(node, id)| self.fates[members[node]] = Fate::Found(id));
            return Ok(());
        }
        match self.new_patterns.entry(pattern) {
            Entry::Vacant(entry) => {
                self.fates[subject] = Fate::New;
                entry.insert(members);
            }
            Entry::Occupied(entry) => {
                for (&draft, &first) in members.iter().zip(entry.get()) {
                    // The two may share drafts, and none must come to stand for itself.
                    if resolve(&self.fates, first) != Member::Draft(draft) {
                        self.fates[draft] = Fate::Same(first);
                    }
                }
            }
        }
        Ok(())
    }

    /// What to look for, and the draft of each of its nodes. The subject is the first.
    fn pattern(
        &self,
        frame: usize,
        rule: &Unique,
        subject: usize,
    ) -> Result<(Pattern, Vec<usize>), String> {
        let ways = self.ways_to_keys(frame, rule, subject);
        let (mut pattern, mut members) = (Pattern::default(), vec![subject]);
        let on_way: HashSet<usize> = ways.iter().map(|way| way.0).collect();
        for (draft, link) in ways {
            let nearer = if link.from == draft { link.to } else { link.from };
            // What lies beyond a draft whose fate is known says no more than that does.
            if self.fates[draft] == Fate::Open && members.contains(&nearer) {
                members.push(draft);
                let node = |draft| members.iter().position(|&it| it == draft).unwrap_or(0);
                pattern.links.push(Link { from: node(link.from), to: node(link.to), ..link });
            }
            if members.len() > MAX_PATTERN {
                let message =
                    format!("it takes more than {MAX_PATTERN} instances to tell a UNIQUE one");
                return Err(self.drafts.list[subject].line.blame(message));
            }
        }
        let tells =
            |member: &Traced<Member>| match (self.drafts.parameter(member, frame), &member.value) {
                (Some(parameter), _) => rule.keys.contains(&parameter),
                (None, &Member::Draft(target)) => {
                    self.fates[target] != Fate::Open
                        && (on_way.contains(&target) || self.is_constant(target, frame))
                }
                (None, constant) => constant.text().is_none_or(|text| !is_blank(&text)),
            };
        for draft in members.iter().map(|&at| &self.drafts.list[at]) {
            let values = draft.members().filter(|(_, member)| tells(member));
            let values = values.map(|(place, member)| (place, self.key(&member.value))).collect();
            pattern.nodes.push(Node { entity: draft.entity, values });
        }
        Ok((pattern, members))
    }

    /// The drafts on the shortest ways from the subject to those that hold key values, nearest
    /// first, each with the link by which it is reached.
    fn ways_to_keys(&self, frame: usize, rule: &Unique, subject: usize) -> Vec<(usize, Link)> {
        let own = self.drafts.frames[frame].drafts.clone();
        let mut links = vec![Vec::new(); own.len()];
        for from in own.clone() {
            for (place, to) in self.drafts.list[from].targets().filter(|it| own.contains(&it.1)) {
                links[from - own.start].push((to, Link { from, place, to }));
                links[to - own.start].push((from, Link { from, place, to }));
            }
        }
        let (mut reached, mut seen) = (Vec::<(usize, Link)>::new(), vec![false; own.len()]);
        seen[subject - own.start] = true;
        let (mut next, mut done) = (Some(subject), 0);
        while let Some(draft) = next {
            let unseen =
                |it: &&(usize, Link)| !std::mem::replace(&mut seen[it.0 - own.start], true);
            reached.extend(links[draft - own.start].iter().filter(unseen));
            (next, done) = (reached.get(done).map(|it| it.0), done + 1);
        }

        // Only the nearest draft that holds a key counts, as others may merely mention it.
        let (mut missing, mut wanted) = (rule.keys.clone(), vec![false; own.len()]);
        for draft in [subject].into_iter().chain(reached.iter().map(|it| it.0)) {
            let before = missing.len();
            let held = self.drafts.list[draft].members();
            held.filter_map(|it| self.drafts.parameter(it.1, frame))
                .for_each(|key| missing.retain(|&it| it != key));
            wanted[draft - own.start] = missing.len() < before;
        }
        for &(draft, Link { from, to, .. }) in reached.iter().rev() {
            if wanted[draft - own.start] {
                (wanted[from - own.start], wanted[to - own.start]) = (true, true);
            }
        }
        reached.retain(|it| wanted[it.0 - own.start]);
        reached
    }

    /// Whether no parameter of the frame reaches a draft, or those that it refers to.
    fn is_constant(&self, draft: usize, frame: usize) -> bool {
        let near = self.drafts.list[draft].targets().map(|it| it.1).chain([draft]);
        let mut members = near.flat_map(|at| self.drafts.list[at].members());
        members.all(|(_, member)| self.drafts.parameter(member, frame).is_none())
    }

    fn key(&self, member: &Member) -> Key {
        match *member {
            Member::Simple(ref value) => Key::Simple(value.clone()),
            Member::Instance(id) => Key::instance(self.model.index(), id),
            Member::Draft(draft) => match resolve(&self.fates, draft) {
                Member::Draft(first) => Key::New(first),
                found => self.key(&found),
            },
        }
    }

    fn is_known(&self, draft: usize) -> bool {
        matches!(self.fates[draft], Fate::Found(_) | Fate::Same(_))
    }

    /// Whether a call says nothing new: its unique instances are known, and no parameter but their
    /// keys reaches any other.
    fn is_repeat(&self, frame: usize) -> bool {
        let rules = &self.drafts.frames[frame].template.unique;
        let is_key = |parameter| rules.iter().any(|rule| rule.keys.contains(&parameter));
        let others = self.drafts.frames[frame].drafts.clone().filter(|&at| !self.is_known(at));
        let mut members = others.flat_map(|at| self.drafts.list[at].members());
        !rules.is_empty()
            && rules
                .iter()
                .all(|rule| self.subject(frame, rule).is_some_and(|it| self.is_known(it)))
            && members.all(|(_, member)| self.drafts.parameter(member, frame).is_none_or(is_key))
    }

    /// The drafts to add: all that are not known, but for those of a repeated call and those that
    /// are there only for a known one to refer to.
    fn needed(&self) -> Vec<bool> {
        let (all, list) = (0..self.fates.len(), &self.drafts.list);
        let known = all.clone().filter(|&at| self.is_known(at)).collect();
        let mut spare = closure(list.len(), known, |at| list[at].targets().map(|it| it.1));
        for frame in (0..self.drafts.frames.len()).filter(|&frame| self.is_repeat(frame)) {
            let drafts = self.drafts.frames[frame].drafts.clone();
            drafts.filter(|&at| self.fates[at] == Fate::Open).for_each(|at| spare[at] = true);
        }
        let new_targets = |at: usize| {
            list[at].targets().filter_map(|(_, target)| match resolve(&self.fates, target) {
                Member::Draft(target) => Some(target),
                _ => None,
            })
        };
        closure(list.len(), all.filter(|&at| !spare[at]).collect(), new_targets)
    }
}

/// The instance of the file or the other draft that stands for a draft, or else the draft itself.
pub(super) fn resolve(fates: &[Fate], mut draft: usize) -> Member {
    loop {
        match fates[draft] {
            Fate::Found(id) => return Member::Instance(id),
            Fate::Same(other) => draft = other,
            Fate::Open | Fate::New => return Member::Draft(draft),
        }
    }
}

/// Which of `count` drafts can be reached from those `waiting`.
fn closure<I: Iterator<Item = usize>>(
    count: usize,
    mut waiting: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    while let Some(at) = waiting.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            waiting.extend(next(at));
        }
    }
    reached
}

//! A hash of all that lies under an instance, down to other objects, which count by who they are.

use crate::diff::hash::{hash, mix, total};
use crate::diff::parallel;
use crate::document::{Instance, Value};
use crate::domain::{Fact, Facts};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    /// What it refers to is being hashed. In a cycle, it counts as 0 for those.
    Open,
    Done,
}

/// One document with the hashes of its instances.
pub(super) struct Side<'f, 'a> {
    pub(super) facts: &'f Facts<'a>,
    /// For each object, a number that it shares only with its partner.
    identities: Vec<u64>,
    /// By row.
    hashes: Vec<u64>,
    states: Vec<State>,
}

impl<'f, 'a> Side<'f, 'a> {
    /// Both sides, with all their objects hashed.
    pub(super) fn both(facts: &'f [Facts<'a>; 2], old_to_new: &[Option<usize>]) -> [Self; 2] {
        let side = |side: usize| {
            let mut found = Side::new(facts, side, old_to_new, |index| hash((side, index)));
            facts[side].objects.iter().for_each(|&object| found.hash_under(object));
            found
        };
        parallel::join(|| side(0), || side(1)).into()
    }

    /// A side with nothing hashed. `unpaired` gives the identity of an object that has no partner.
    pub(super) fn new(
        facts: &'f [Facts<'a>; 2],
        side: usize,
        old_to_new: &[Option<usize>],
        unpaired: impl Fn(usize) -> u64,
    ) -> Self {
        let facts = &facts[side];
        let mut identities: Vec<u64> = (0..facts.objects.len()).map(unpaired).collect();
        for (old, new) in old_to_new.iter().enumerate() {
            new.iter().for_each(|&new| identities[[old, new][side]] = hash(old));
        }
        let rows = facts.document.rows.len();
        Side { facts, identities, hashes: vec![0; rows], states: vec![State::New; rows] }
    }

    /// Whether an instance counts for some object.
    pub(super) fn has(&self, instance: Instance<'_>) -> bool {
        self.states[instance.row] == State::Done || self.facts.is_used[instance.row]
    }

    /// The hash of an instance's own attributes and facts, even if it is an object.
    pub(super) fn content(&self, instance: Instance<'_>) -> u64 {
        self.hashes[instance.row]
    }

    /// The parameters that count.
    pub(super) fn params(
        &self,
        instance: Instance<'a>,
    ) -> impl Iterator<Item = Value<'a>> + use<'a> {
        let (counts, params) =
            (self.facts.counts(instance), instance.parts().flat_map(|it| it.params()));
        params.enumerate().filter(move |&(index, _)| counts(index)).map(|(_, value)| value)
    }

    /// Hashes an instance and all that lies under it.
    pub(super) fn hash_under(&mut self, top: Instance<'a>) {
        let (document, mut stack) = (self.facts.document, vec![(top.row, State::New)]);
        while let Some((row, expected)) = stack.pop() {
            let Some(instance) = document.at(row).filter(|_| self.states[row] == expected) else {
                continue;
            };
            stack.push((row, State::Open));
            let known = stack.len();
            self.states[row] = State::Open;
            let found = self.instance(instance, &mut |row| stack.push((row, State::New)));
            // Most instances refer to nothing that is still to be hashed, and are read only once.
            if stack.len() == known {
                stack.pop();
                (self.hashes[row], self.states[row]) = (found, State::Done);
            }
        }
    }

    /// The hash is right only if `missing` was not called with a row that is still to be hashed.
    fn instance(&self, instance: Instance<'a>, missing: &mut dyn FnMut(usize)) -> u64 {
        let params = self.params(instance).map(|value| self.walk(value, missing));
        let own = params.fold(hash(instance.type_name()), mix);
        let facts = self.facts.of(instance.row).iter();
        mix(own, total(facts.map(|fact| mix(self.key(fact), self.walk(fact.value, missing)))))
    }

    /// What tells a fact from others about its instance.
    pub(super) fn key(&self, fact: &Fact<'_>) -> u64 {
        hash((&fact.label, fact.about.map(|object| self.identities[object])))
    }

    /// The hash of a value of an instance that has been hashed.
    pub(super) fn value(&self, value: Value<'_>) -> u64 {
        self.walk(value, &mut |_| {})
    }

    // This recurses on brackets, which the reader bounds.
    fn walk(&self, value: Value<'_>, missing: &mut dyn FnMut(usize)) -> u64 {
        match value {
            Value::Ref(id) => self.facts.document.row_of(id).map_or(1, |row| {
                if let Some(object) = self.facts.object(row) {
                    return self.identities[object];
                }
                if self.states[row] == State::New {
                    missing(row);
                }
                self.hashes[row]
            }),
            Value::List(list) => list.iter().map(|member| self.walk(member, missing)).fold(2, mix),
            Value::Typed(typed) => mix(hash(typed.name()), self.walk(typed.value(), missing)),
            Value::Unset => 3,
            Value::String(text) => hash(text.decode()),
            // The number of an external value says nothing.
            Value::ValueRef(_) => 4,
            other => SPELLING.with_borrow_mut(|text| {
                text.clear();
                other.spell(text);
                hash(text)
            }),
        }
    }
}

thread_local! {
    /// Room to spell a number in, so that none takes an allocation.
    static SPELLING: std::cell::RefCell<Vec<u8>> = const { std::cell::RefCell::new(Vec::new()) };
}

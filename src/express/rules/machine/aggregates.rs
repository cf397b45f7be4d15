//! The operators on aggregates, all of which go by instance equality.

use std::rc::Rc;

use foldhash::HashMap;

use super::equality::Equality;
use super::state::Machine;
use crate::express::model::Collection;
use crate::express::rules::stop::{Mistake, Outcome, Stop};
use crate::express::rules::value::{Aggregate, Key, Logical, Tag, Value};

impl Machine<'_> {
    /// The aggregate to change, which is copied first if it is shared.
    pub(super) fn own<'v>(&mut self, shared: &'v mut Rc<Aggregate>) -> Outcome<&'v mut Aggregate> {
        if Rc::strong_count(shared) > 1 {
            self.spend(shared.len())?;
        }
        Ok(Rc::make_mut(shared))
    }

    /// Whether a member is instance-equal to `value`, which is not `?`.
    #[inline]
    fn has(&mut self, all: &Aggregate, value: &Value) -> Outcome<bool> {
        self.spend(all.search_cost())?;
        let Some(first) = all.position(value.key()) else { return Ok(false) };
        let Value::Aggregate(..) = value else { return Ok(true) };
        for member in &all.members()[first..] {
            self.spend(1)?;
            if self.equal(member, value, Equality::Instance)? == Logical::True {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `value IN all`
    pub(super) fn contains(&mut self, all: &Aggregate, value: &Value) -> Outcome<Logical> {
        Ok(match value {
            Value::Unset => Logical::Unknown,
            _ if self.has(all, value)? => Logical::True,
            _ if all.position(Key::UNSET).is_some() => Logical::Unknown,
            _ => Logical::False,
        })
    }

    /// Adds members at the end. A set takes only those that it lacks.
    pub(super) fn extend(&mut self, all: &mut Aggregate, members: &[Value]) -> Outcome<()> {
        self.spend(members.len())?;
        all.reserve(members.len());
        for member in members {
            if all.kind != Collection::Set || !self.has(all, member)? {
                all.push(member.clone());
            }
        }
        Ok(())
    }

    /// `left + right`, where one is an aggregate.
    pub(super) fn union(&mut self, left: Value, right: Value) -> Outcome<Value> {
        let (mut sum, added) = match (left, &right) {
            (Value::Aggregate(left, _), Value::Aggregate(all, _))
                if left.len() == 0 && left.kind == all.kind =>
            {
                (Rc::clone(all), &[][..])
            }
            (Value::Aggregate(left, _), Value::Aggregate(all, _))
                if left.kind == Collection::Any =>
            {
                let mut sum = Aggregate::new(all.kind, Vec::new());
                self.extend(&mut sum, left.members())?;
                (Rc::new(sum), all.members())
            }
            (Value::Aggregate(left, _), Value::Aggregate(all, _)) => (left, all.members()),
            (Value::Aggregate(left, _), member) => (left, std::slice::from_ref(member)),
            (member, Value::Aggregate(all, _)) => {
                (Rc::new(Aggregate::new(all.kind, vec![member])), all.members())
            }
            _ => return Err(Mistake::Operand.into()),
        };
        if !added.is_empty() {
            let sum = self.own(&mut sum)?;
            self.extend(sum, added)?;
        }
        self.admit(Value::Aggregate(sum, Tag::NONE))
    }

    /// The members of `left` that have a partner of their own in `right`, or those that have none.
    fn paired(&mut self, left: &[Value], right: &[Value], wanted: bool) -> Outcome<Vec<Value>> {
        self.spend(left.len() + right.len())?;
        let mut partners: HashMap<Key, Vec<&Value>> = HashMap::default();
        right.iter().for_each(|member| partners.entry(member.key()).or_default().push(member));
        let mut kept = Vec::new();
        for member in left {
            let mut is_paired = false;
            if let Some(partners) = partners.get_mut(&member.key()).filter(|_| !member.is_unset()) {
                for place in 0..partners.len() {
                    self.spend(1)?;
                    if self.equal(member, partners[place], Equality::Instance)? == Logical::True {
                        partners.swap_remove(place);
                        is_paired = true;
                        break;
                    }
                }
            }
            kept.extend((is_paired == wanted).then(|| member.clone()));
        }
        Ok(kept)
    }

    /// `left - right`
    pub(super) fn difference(&mut self, left: &Aggregate, right: &Value) -> Outcome<Value> {
        let mut rest = left.members().to_vec();
        let removed = match right {
            Value::Aggregate(all, _) => all.members(),
            member => std::slice::from_ref(member),
        };
        // A set of a select may hold one number under two types. The one that is named goes.
        let is_it = |it: &Value| it.key() == right.key() && it.tag() == right.tag();
        match rest.iter().position(is_it).filter(|_| !matches!(right, Value::Aggregate(..))) {
            Some(place) => self.spend(rest.len()).map(|()| _ = rest.remove(place))?,
            None => rest = self.paired(&rest, removed, false)?,
        }
        Ok(Value::aggregate(left.kind, rest))
    }

    /// `left * right`
    pub(super) fn intersection(&mut self, left: &Aggregate, right: &Aggregate) -> Outcome<Value> {
        if left.kind != Collection::Set && right.kind != Collection::Set {
            let common = self.paired(left.members(), right.members(), true)?;
            return Ok(Value::aggregate(Collection::Bag, common));
        }
        let (few, many) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        let mut common = Aggregate::new(Collection::Set, Vec::new());
        for member in few.members() {
            if self.has(many, member)? && !member.is_unset() {
                self.extend(&mut common, std::slice::from_ref(member))?;
            }
        }
        Ok(match common.len() {
            0 => self.aggregate(Collection::Set, Vec::new()),
            _ => Value::Aggregate(Rc::new(common), Tag::NONE),
        })
    }

    /// `part <= whole`
    pub(super) fn is_subset(&mut self, part: &Aggregate, whole: &Aggregate) -> Outcome<Logical> {
        let mut missing = Vec::new();
        if part.kind == Collection::Set {
            for member in part.members() {
                if member.is_unset() || !self.has(whole, member)? {
                    missing.push(member.clone());
                }
            }
        } else {
            missing = self.paired(part.members(), whole.members(), false)?;
        }
        let may_be = missing.iter().all(Value::is_unset) || whole.position(Key::UNSET).is_some();
        Ok(match may_be {
            _ if missing.is_empty() => Logical::True,
            true => Logical::Unknown,
            false => Logical::False,
        })
    }

    /// `[..., member : times]`
    pub(super) fn repeated(&mut self, all: Value, member: Value, times: &Value) -> Outcome<Value> {
        let (Value::Aggregate(mut all, _), Some(times)) = (all, times.whole()) else {
            return Ok(Value::Unset);
        };
        let times = usize::try_from(times.max(0)).unwrap_or(usize::MAX);
        if times > self.context.budget.size {
            return Err(Stop::Size);
        }
        self.spend(times)?;
        self.own(&mut all)?.edit(member.depth()).extend(std::iter::repeat_n(member, times));
        self.admit(Value::Aggregate(all, Tag::NONE))
    }
}

//! Which entities one instance may combine: annex B of ISO 10303-11, asked of one set at a time.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Code, quote};
use crate::express::model::{EntityId, Model, Term};
use crate::typecheck::messages;

/// What one operand of a supertype expression makes of a set of entities.
struct Operand {
    /// Those of the set that it mentions, in order and each once.
    present: Vec<EntityId>,
    /// An entity that lacks what an AND asks for beside it, and one that would do.
    lacking: Option<(EntityId, EntityId)>,
    /// Some entity that it mentions.
    example: EntityId,
}

/// Why a set of entities does not satisfy a supertype expression.
enum Violation {
    Both(EntityId, EntityId),
    Without(EntityId, EntityId),
}

impl Model {
    /// What is wrong with an instance of `entities`, which come with all their supertypes. For a
    /// complex instance, `parts` are those that it writes.
    pub(super) fn judge_combination(
        &self,
        parts: Option<&Vec<EntityId>>,
        entities: &[EntityId],
    ) -> Option<(Code, String)> {
        if let Some(message) = parts.and_then(|parts| self.judge_parts(parts, entities)) {
            return Some((Code::BadComplex, message));
        }
        let set: HashSet<_> = entities.iter().copied().collect();
        let has_any = |wanted: &[EntityId]| wanted.iter().any(|at| set.contains(at));
        let refined: HashSet<_> =
            entities.iter().flat_map(|&at| &self.entities[at].supertypes).collect();
        entities.iter().find_map(|&id| {
            let (entity, name) = (&self.entities[id], self.quoted_name(id));
            if entity.is_abstract && !refined.contains(&id) {
                let message = format!("{name} is abstract: expected one of its subtypes");
                return Some((Code::AbstractEntity, message));
            }
            if let Some(total) = entity.total_over.iter().find(|total| !has_any(total)) {
                let names: Vec<_> = total.iter().map(|&at| &*self.entities[at].name).collect();
                let names = quote::text(names.join(", "));
                return Some((Code::BadComplex, format!("every {name} must be one of {names}")));
            }
            let found = entity.combinations.iter().find_map(|terms| violation(terms, &set))?;
            let (Violation::Both(one, other) | Violation::Without(one, other)) = found;
            let (one, other) = (self.quoted_name(one), self.quoted_name(other));
            let message = match found {
                Violation::Both(..) => format!("no {name} can be both {one} and {other}"),
                _ => format!("{name} allows {one} only together with another, such as {other}"),
            };
            Some((Code::BadComplex, message))
        })
    }

    fn quoted_name(&self, entity: EntityId) -> String {
        quote::text(&*self.entities[entity].name)
    }

    fn judge_parts(&self, parts: &[EntityId], entities: &[EntityId]) -> Option<String> {
        let mut written = HashSet::default();
        if let Some(&twice) = parts.iter().find(|&&part| !written.insert(part)) {
            return Some(messages::repeated_part(&self.entities[twice].name));
        }
        if let Some(&missing) = entities.iter().find(|at| !written.contains(at)) {
            let part = *parts.iter().find(|&&part| self.is_a(part, missing))?;
            let [missing, part] = [missing, part].map(|at| &*self.entities[at].name);
            return Some(messages::missing_part(missing, part));
        }

        let mut neighbours: HashMap<_, Vec<_>> = HashMap::default();
        for &part in parts {
            for &supertype in &self.entities[part].supertypes {
                neighbours.entry(part).or_default().push(supertype);
                neighbours.entry(supertype).or_default().push(part);
            }
        }
        let mut wanted = vec![*parts.first()?];
        while let Some(part) = wanted.pop() {
            written.remove(&part);
            wanted.extend(neighbours.remove(&part).unwrap_or_default());
        }
        let unrelated = *parts.iter().find(|part| written.contains(part))?;
        let (first, unrelated) = (self.quoted_name(parts[0]), self.quoted_name(unrelated));
        Some(format!("no inheritance joins the parts {first} and {unrelated}"))
    }
}

/// An entity may be mentioned more than once, as in `ONEOF (a, a AND b)`. So an operand that is
/// satisfied accounts for its entities in the others too.
fn violation(terms: &[Term<EntityId>], set: &HashSet<EntityId>) -> Option<Violation> {
    let mut stack: Vec<Operand> = Vec::new();
    for &term in terms {
        let count = match term {
            Term::Entity(example) => {
                let present = set.get(&example).into_iter().copied().collect();
                stack.push(Operand { present, lacking: None, example });
                continue;
            }
            Term::OneOf(count) => count,
            Term::And | Term::AndOr => 2,
        };
        let operands = stack.split_off(stack.len() - count);
        let present = union(operands.iter());
        let first_lack = operands.iter().find_map(|operand| operand.lacking);
        let lacking = match term {
            Term::OneOf(_) => {
                let widest =
                    operands.iter().max_by_key(|at| (at.present.len(), at.lacking.is_none()))?;
                if let Some(&other) = present.iter().find(|at| !widest.present.contains(at)) {
                    return Some(Violation::Both(other, widest.present[0]));
                }
                widest.lacking
            }
            Term::And => match operands.iter().find(|operand| operand.present.is_empty()) {
                Some(absent) => present.first().map(|&one| (one, absent.example)),
                None => first_lack,
            },
            _ => {
                let satisfied = union(operands.iter().filter(|operand| operand.lacking.is_none()));
                first_lack.filter(|_| satisfied != present)
            }
        };
        stack.push(Operand { present, lacking, example: operands[0].example });
    }
    stack.pop()?.lacking.map(|(one, other)| Violation::Without(one, other))
}

fn union<'a>(operands: impl Iterator<Item = &'a Operand>) -> Vec<EntityId> {
    let mut all: Vec<_> = operands.flat_map(|operand| &operand.present).copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}

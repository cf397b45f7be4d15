//! Which entities one instance may combine: annex B of ISO 10303-11, asked of one set at a time.

use foldhash::{HashMap, HashSet};

use crate::Code;
use crate::diagnostic::quote;
use crate::express::model::{EntityId, Model, Term};

/// How a set of entities stands to one part of a supertype expression.
struct Standing {
    /// Those of the set that the part mentions, in order and each once.
    present: Vec<EntityId>,
    /// An entity that lacks what an AND asks for beside it, and one that would do.
    lacking: Option<(EntityId, EntityId)>,
    /// Some entity that the part mentions.
    example: EntityId,
}

/// Why a set of entities does not satisfy a supertype expression.
enum Breach {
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
        if let Some(words) = parts.and_then(|parts| self.judge_parts(parts, entities)) {
            return Some((Code::BadComplex, words));
        }
        let set: HashSet<_> = entities.iter().copied().collect();
        let has_any = |wanted: &[EntityId]| wanted.iter().any(|at| set.contains(at));
        let refined: HashSet<_> =
            entities.iter().flat_map(|&at| &self.entities[at].supertypes).collect();
        entities.iter().find_map(|&id| {
            let (entity, name) = (&self.entities[id], self.shown(id));
            if entity.is_abstract && !refined.contains(&id) {
                let words = format!("{name} is abstract: expected one of its subtypes");
                return Some((Code::AbstractEntity, words));
            }
            if let Some(total) = entity.total_over.iter().find(|total| !has_any(total)) {
                let names: Vec<_> = total.iter().map(|&at| &*self.entities[at].name).collect();
                let names = quote::text(names.join(", "));
                return Some((Code::BadComplex, format!("every {name} must be one of {names}")));
            }
            let words = match entity.combinations.iter().find_map(|terms| breach(terms, &set))? {
                Breach::Both(one, other) => {
                    format!("no {name} can be both {} and {}", self.shown(one), self.shown(other))
                }
                Breach::Without(one, other) => {
                    let (one, other) = (self.shown(one), self.shown(other));
                    format!("{name} allows {one} only together with another, such as {other}")
                }
            };
            Some((Code::BadComplex, words))
        })
    }

    fn shown(&self, entity: EntityId) -> String {
        quote::text(&*self.entities[entity].name)
    }

    fn judge_parts(&self, parts: &[EntityId], entities: &[EntityId]) -> Option<String> {
        let mut written = HashSet::default();
        if let Some(&twice) = parts.iter().find(|&&part| !written.insert(part)) {
            return Some(format!("the part {} is there twice", self.shown(twice)));
        }
        if let Some(&missing) = entities.iter().find(|at| !written.contains(at)) {
            let part = *parts.iter().find(|&&part| self.is_a(part, missing))?;
            let (missing, part) = (self.shown(missing), self.shown(part));
            return Some(format!("the part {missing} is missing, which is a supertype of {part}"));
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
        let stranger = self.shown(*parts.iter().find(|part| written.contains(part))?);
        Some(format!("no inheritance joins the parts {} and {stranger}", self.shown(parts[0])))
    }
}

/// An entity may be mentioned more than once, as in `ONEOF (a, a AND b)`. So an operand that is
/// satisfied accounts for its entities in the others too.
fn breach(terms: &[Term<EntityId>], set: &HashSet<EntityId>) -> Option<Breach> {
    let mut stack: Vec<Standing> = Vec::new();
    for &term in terms {
        let count = match term {
            Term::Entity(example) => {
                let present = set.get(&example).into_iter().copied().collect();
                stack.push(Standing { present, lacking: None, example });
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
                    return Some(Breach::Both(other, widest.present[0]));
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
        stack.push(Standing { present, lacking, example: operands[0].example });
    }
    stack.pop()?.lacking.map(|(one, other)| Breach::Without(one, other))
}

fn union<'a>(operands: impl Iterator<Item = &'a Standing>) -> Vec<EntityId> {
    let mut all: Vec<_> = operands.flat_map(|operand| &operand.present).copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}

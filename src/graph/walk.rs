//! Walking out from instances along their references, or back along those of their users.

use crate::diagnostic::Result;
use crate::document::{Document, Instance, Users};
use crate::id::Id;

/// Which way a [`walk`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// To the instances that one refers to.
    References,
    /// To the instances that refer to one.
    Users,
}

/// An instance that a [`walk`] has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The instance.
    pub id: Id,
    /// The fewest references between it and a start.
    pub depth: usize,
    /// The instance that it was reached from, unless it is a start.
    pub from: Option<Id>,
}

/// The instances within `depth` references of the `starts`, each once, in the order of an outline:
/// each is followed by those that were reached from it.
///
/// ```
/// use part21::graph::{Direction, walk};
/// use part21::{Document, Id};
///
/// let document: Document = "#1=A(#2,#4); #2=B(#3); #3=C(#1); #4=D();".parse()?;
/// let steps = walk(&document, [Id(1)], Direction::References, usize::MAX)?;
/// let outline: Vec<_> = steps.iter().map(|step| (step.depth, step.id.0)).collect();
/// assert_eq!(outline, [(0, 1), (1, 2), (2, 3), (1, 4)]);
/// # Ok::<(), part21::Error>(())
/// ```
pub fn walk(
    document: &Document,
    starts: impl IntoIterator<Item = Id>,
    direction: Direction,
    depth: usize,
) -> Result<Vec<Step>> {
    let users = (direction == Direction::Users && depth > 0).then(|| Users::new(document));
    let mut seen = vec![false; document.rows.len()];
    let mut is_new = |found: &Instance<'_>| !std::mem::replace(&mut seen[found.row], true);
    let mut reached = Vec::new();
    for id in starts {
        reached.extend(Some(document.existing(id)?).filter(&mut is_new).map(|_| id));
    }

    // Breadth first, so that those reached from one instance lie together, from `firsts[it]` on.
    let (mut firsts, mut level) = (vec![reached.len()], 0..reached.len());
    for _ in 0..depth {
        if level.is_empty() {
            break;
        }
        for index in level.clone() {
            let id = reached[index];
            match &users {
                Some(users) => reached.extend(users.of(id).filter(&mut is_new).map(Instance::id)),
                None => {
                    let targets = document.existing(id)?.references();
                    let targets = targets.filter_map(|target| document.get(target));
                    reached.extend(targets.filter(&mut is_new).map(Instance::id));
                }
            }
            firsts.push(reached.len());
        }
        level = level.end..reached.len();
    }

    // Then depth first over the same tree, which gives the order of an outline.
    let (mut steps, mut stack) = (Vec::with_capacity(reached.len()), vec![(None, 0..firsts[0])]);
    while let Some((from, rest)) = stack.last_mut() {
        let (from, Some(index)) = (*from, rest.next()) else {
            stack.pop();
            continue;
        };
        steps.push(Step { id: reached[index], depth: stack.len() - 1, from });
        if let Some(&end) = firsts.get(index + 1) {
            stack.push((Some(reached[index]), firsts[index]..end));
        }
    }
    Ok(steps)
}

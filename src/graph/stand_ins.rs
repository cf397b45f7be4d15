//! Leaving out of a merge the instances that others stand in for, and all that only they need.

use foldhash::HashSet;
use rayon::prelude::*;

use super::compose::{Input, Kept};
use super::names::names;
use crate::diagnostic::Result;
use crate::document::{Document, Param};
use crate::domain::{Item, Union};
use crate::id::Id;

fn new_id(inputs: &[Input<'_>], (index, id): Item) -> Id {
    inputs[index].id(id)
}

/// Tells each input what it leaves out, and what takes the place of that.
pub(super) fn replace(inputs: &mut [Input<'_>], union: &Union) {
    let mut needed = vec![Vec::new(); inputs.len()];
    let wanted = union.stand_ins.values().chain(union.additions.values().flatten());
    wanted.for_each(|&(index, id)| needed[index].push(id));
    for (&(index, id), &stand_in) in &union.stand_ins {
        let new = new_id(inputs, stand_in);
        inputs[index].stand_ins.insert(id.0, new.0);
    }
    for (input, needed) in inputs.iter_mut().zip(needed).filter(|it| !it.0.stand_ins.is_empty()) {
        let document = input.document;
        let replaced = input.stand_ins.keys().map(|&id| Id(id)).collect();
        let mut is_left_out = vec![false; document.rows.len()];
        let unused = unused(document, &replaced, needed);
        unused.iter().filter_map(|&id| document.row_of(id)).for_each(|row| is_left_out[row] = true);
        input.kept = Some(Kept::without(document, |row| is_left_out[row]));
    }
}

/// The `replaced` instances, and those that nothing else leads to and that are not `needed`.
fn unused(document: &Document, replaced: &HashSet<Id>, mut needed: Vec<Id>) -> HashSet<Id> {
    let references = |id: Id| document.get(id).into_iter().flat_map(|found| found.references());
    let (mut unused, mut waiting) = (replaced.clone(), Vec::from_iter(replaced.iter().copied()));
    while let Some(id) = waiting.pop() {
        waiting.extend(references(id).filter(|&target| unused.insert(target)));
    }
    let others = document.par_instances().filter(|found| !unused.contains(&found.id()));
    let is_wanted = |id: &Id| unused.contains(id) && !replaced.contains(id);
    needed.par_extend(others.flat_map_iter(|found| found.references().filter(is_wanted)));
    needed.extend(document.anchors().iter().flat_map(|it| names(&it.text)).map(|it| Id(it.number)));
    while let Some(id) = needed.pop() {
        if !replaced.contains(&id) && unused.remove(&id) {
            needed.extend(references(id));
        }
    }
    unused
}

/// Adds to the lists of the merged document what they gain from the instances that are left out.
pub(super) fn extend_lists(made: &mut Document, inputs: &[Input<'_>], union: &Union) -> Result<()> {
    for (&(owner, position), gained) in &union.additions {
        let owner = new_id(inputs, owner);
        let Some(list) = made.get(owner).and_then(|found| found.param(position)) else { continue };
        let own = list.as_list().into_iter().flatten().map(Param::from);
        let all = Param::list(own.chain(gained.iter().map(|&item| new_id(inputs, item).into())));
        made.set_param(owner, position, all)?;
    }
    Ok(())
}

//! Recognising a function that walks a graph, and carries a set of what it has visited.
//!
//! As written, such a function follows every path. `machine/calls.rs` makes it visit each node once.

use std::ops::Range;

use foldhash::HashMap;

use super::{Compiler, LocalId, Use};
use crate::express::rules::program::{Address, Op, RoutineKind, Slot};

/// How many of a function's parameters are tried.
const MAX_PARAMETERS: usize = 4;

impl Compiler<'_> {
    /// The kind of the function that has just been compiled.
    pub(super) fn function_kind(&mut self, parameters: Range<LocalId>) -> RoutineKind {
        let mut uses: HashMap<LocalId, Vec<Use>> = HashMap::default();
        self.unit.uses.iter().for_each(|&(local, it)| uses.entry(local).or_default().push(it));
        for (parameter, place) in parameters.zip(0..).take(MAX_PARAMETERS) {
            if !self.unit.shares_variables
                && let Some(searches) = self.searches_in(&mut uses.clone(), parameter, place)
            {
                searches.into_iter().for_each(|at| self.program.code[at as usize] = Op::IsVisited);
                return RoutineKind::Search(place);
            }
        }
        RoutineKind::Pure
    }

    /// Where a parameter and its copies are searched, if they serve only as the visited set.
    fn searches_in(
        &self,
        uses: &mut HashMap<LocalId, Vec<Use>>,
        parameter: LocalId,
        place: Slot,
    ) -> Option<Vec<Address>> {
        let (mut searches, mut is_passed) = (Vec::new(), false);
        let (mut copies, mut seen) = (vec![parameter], foldhash::HashSet::default());
        while let Some(copy) = copies.pop() {
            if !seen.insert(copy) {
                continue;
            }
            let uses = uses.remove(&copy).unwrap_or_default();
            if uses.len() != self.locals[copy].reads {
                return None;
            }
            for found in uses {
                match found {
                    Use::Searched(address) => searches.push(address),
                    Use::AssignedTo(other) => copies.push(other),
                    Use::PassedAs(other) if other == place => is_passed = true,
                    Use::PassedAs(_) => return None,
                }
            }
        }
        (is_passed && !searches.is_empty()).then_some(searches)
    }
}

//! The periods that a file records, with the dates that it gives them outright.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::dates::Dates;
use super::period::{Certainty, Order, Period};
use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::*;
use crate::state::model::Model;

/// The other instances that a period was read from.
#[derive(Clone, Copy)]
pub(in crate::state) struct Sources {
    pub(in crate::state) assignment: Ref<AppliedStateAssignment>,
    /// The assignments of its start and its end.
    pub(in crate::state) dates: [Option<Id>; 2],
}

/// An assertion or an assessment.
#[derive(Clone, Copy)]
struct Ascription {
    state: Ref<State>,
    certainty: Certainty,
    id: Id,
    definition: Ref<StateDefinition>,
}

impl Model<'_> {
    /// An item, then the version that it is a view of, then the product that that is a version of.
    pub(in crate::state) fn owners(&self, item: Id) -> impl Iterator<Item = Id> + use<> {
        let version =
            self.get(Ref::<ProductViewDefinition>::new(item)).map(|it| it.defined_version);
        let product = self.get(version.unwrap_or(Ref::new(item))).map(|it| it.of_product);
        [Some(item), version.map(Ref::id), product.map(Ref::id)].into_iter().flatten()
    }

    /// By state, and for each state the assertions first. A settled assessment is left out.
    fn ascriptions(&self) -> Vec<Ascription> {
        let settled: HashSet<_> =
            self.all::<DefinedStateRelationship>().map(|it| it.1.defined_state).collect();
        let asserted = self.arm.par_all::<StateAssertion>().map(|(id, it)| Ascription {
            state: it.asserted_state,
            certainty: Certainty::Asserted,
            id: id.id(),
            definition: it.conformance_state,
        });
        let assessed = self.arm.par_all::<StateAssessment>().filter(|it| !settled.contains(&it.0));
        let assessed = assessed.map(|(id, it)| Ascription {
            state: it.assessed_state,
            certainty: Certainty::Assessed,
            id: id.id(),
            definition: it.comparable_state,
        });
        let mut all: Vec<Ascription> = asserted.chain(assessed).collect();
        all.sort_by_key(|it| it.state);
        all
    }

    /// A period for each assignment of a state and each kind that the state is said to be of, in
    /// the order of the assignments.
    pub(super) fn observations(&self, dates: &HashMap<Id, Dates>) -> Vec<(Period, Sources)> {
        let ascriptions = self.ascriptions();
        let periods_of = |(assignment, it): (Ref<_>, AppliedStateAssignment)| {
            let (state, assigned_to) = (it.described_state, it.assigned_to.id());
            let item = self.owners(assigned_to).last().unwrap_or(assigned_to);
            let own = &ascriptions[ascriptions.partition_point(|it| it.state < state)..];
            let own = &own[..own.iter().take_while(|it| it.state == state).count()];
            let is_predicted = self.is::<StatePredicted>(state);
            own.iter().map(Some).chain(own.is_empty().then_some(None)).map(move |ascription| {
                // The date of what says most about this period counts.
                let dated = [ascription.map(|it| it.id), Some(assignment.id()), Some(state.id())];
                let found = dated.map(|id| dates.get(&id?));
                let date = |of: fn(&Dates) -> _| found.iter().flatten().find_map(|it| of(it));
                let (start, end) = (date(|it| it.start).or(date(|it| it.other)), date(|it| it.end));
                let period = Period {
                    state,
                    definition: ascription.map(|it| it.definition),
                    certainty: match is_predicted {
                        true => Certainty::Predicted,
                        false => ascription.map_or(Certainty::Asserted, |it| it.certainty),
                    },
                    assigned_to,
                    item,
                    ascription: ascription.map(|it| it.id),
                    start: start.map(|it| it.0),
                    end: end.map(|it| it.0),
                    ended_by: end.map(|it| it.1),
                    order: Order::default(),
                };
                (period, Sources { assignment, dates: [start, end].map(|it| it.map(|it| it.1)) })
            })
        };
        self.arm.par_all().flat_map_iter(periods_of).collect()
    }
}

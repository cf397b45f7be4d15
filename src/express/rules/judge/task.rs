//! One task: it evaluates WHERE clauses for a run of rows, or some global rules.

use std::ops::Range;

use foldhash::HashMap;

use super::plan::Plan;
use super::tally::{Constraint, Tally, id_of};
use super::words;
use crate::diagnostic::{Code, Finding, quote};
use crate::express::model::{AttributeId, TypeId};
use crate::express::rules::machine::{Context, Machine};
use crate::express::rules::program::{ClauseId, RoutineId};
use crate::express::rules::stop::{Outcome, Stop};
use crate::express::rules::value::{Logical, Tag, Value};
use crate::express::syntax::Sources;

pub(super) struct Task<'a> {
    pub(super) context: &'a Context<'a>,
    sources: &'a Sources,
    pub(super) plan: &'a Plan,
    pub(super) machine: Machine<'a>,
    pub(super) tally: Tally,
    /// What has been reported of the current row. Once is enough.
    pub(super) reported: Vec<Constraint>,
    /// For each constraint, the steps of the evaluations that ran out of budget, and the last cause.
    wasted: HashMap<Constraint, (u64, Stop)>,
    /// Which member a select has chosen, by the value's defined type or its type in the document.
    pub(super) chosen: HashMap<(TypeId, Tag, Option<u32>), Option<TypeId>>,
}

impl<'a> Task<'a> {
    pub(super) fn new(context: &'a Context<'a>, sources: &'a Sources, plan: &'a Plan) -> Task<'a> {
        let (machine, tally) =
            (Machine::new(context), Tally::new(context.document.limits.diagnostics));
        let (reported, wasted, chosen) = Default::default();
        Task { context, sources, plan, machine, tally, reported, wasted, chosen }
    }

    /// Does something with a fresh budget, and counts it if it stops.
    ///
    /// An endless rule would use up a budget on every instance. So once a constraint has wasted a
    /// whole one, this task counts it for its other rows without trying.
    pub(super) fn attempt<T>(
        &mut self,
        constraint: Constraint,
        row: Option<u32>,
        work: impl FnOnce(&mut Machine<'a>) -> Outcome<T>,
    ) -> Option<T> {
        self.machine.refuel();
        let stop = match self.wasted.get(&constraint) {
            Some(&(steps, stop)) if steps >= self.context.budget.steps => stop,
            _ => match work(&mut self.machine) {
                Ok(value) => return Some(value),
                Err(stop) => stop,
            },
        };
        if matches!(stop, Stop::Steps | Stop::Calls | Stop::Depth | Stop::Size) {
            let wasted = self.wasted.entry(constraint).or_insert((0, stop));
            wasted.0 = wasted.0.saturating_add(self.machine.steps_taken());
        }
        self.reported.push(constraint);
        self.tally.add_skipped(constraint, row, stop);
        None
    }

    pub(super) fn judge_row(&mut self, row: u32) {
        let (context, plan) = (self.context, self.plan);
        let number = context.document.rows[row as usize].type_id();
        let Some(plan) =
            plan.types.get(number as usize).filter(|_| (context.governs)(row as usize))
        else {
            return;
        };
        self.machine.tidy();
        self.reported.clear();
        plan.clauses.iter().for_each(|&it| self.judge_clause(it, row, None, &Value::Stored(row)));
        plan.attributes.iter().for_each(|&attribute| self.judge_attribute(row, attribute));
        plan.inverses.iter().for_each(|&inverse| self.judge_inverse(row, inverse));
    }

    /// Evaluates a clause for an instance, or for a value in one of its attributes.
    pub(super) fn judge_clause(
        &mut self,
        id: ClauseId,
        row: u32,
        attribute: Option<AttributeId>,
        itself: &Value,
    ) {
        let (context, constraint) = (self.context, Constraint::Clause(id));
        let clause = &context.program.clauses[id];
        let result = self.attempt(constraint, Some(row), |machine| {
            if context.damage.is_unmatched(row) {
                return Err(Stop::Faulty(row));
            }
            machine.open(clause.routine, Some(itself.clone()))?;
            machine.evaluate(clause.entry)
        });
        if result.is_some_and(|value| value.truth() == Logical::False) {
            self.reported.push(constraint);
            self.tally.add_broken(constraint, || {
                let (id, name) = (id_of(context, row), quote::text(&clause.name));
                let place = attribute.map(|it| format!(" {}", context.model.attribute_name(it)));
                let place = quote::text(place.unwrap_or_default());
                let why = words::explanation(self.sources, &self.machine, clause);
                let span = context.document.span_of(row as usize);
                let message = format!("{id}{place} breaks {name}: {why}");
                Finding::error(Code::RuleViolated, span, message).instance(id).rule(&clause.name)
            });
        }
    }

    pub(super) fn judge_global(&mut self, routine: RoutineId, clauses: Range<ClauseId>) {
        let (context, plan, mut body) = (self.context, self.plan, None);
        self.machine.tidy();
        for id in clauses.filter(|&id| !plan.is_waived(Constraint::Clause(id))) {
            let clause = &context.program.clauses[id];
            let result = self.attempt(Constraint::Clause(id), None, |machine| {
                (*body.get_or_insert_with(|| {
                    machine.open(routine, None)?;
                    machine.evaluate(context.program.routines[routine as usize].entry).map(drop)
                }))?;
                machine.evaluate(clause.entry)
            });
            if result.is_some_and(|value| value.truth() == Logical::False) {
                self.tally.add_broken(Constraint::Clause(id), || {
                    let offender = words::first_offender(self.sources, &self.machine);
                    let span = offender.and_then(|row| context.document.span_of(row as usize));
                    let why = words::explanation(self.sources, &self.machine, clause);
                    let message = format!("the file breaks {}: {why}", quote::text(&clause.name));
                    Finding::error(Code::RuleViolated, span, message).rule(&clause.name)
                });
            }
        }
    }
}

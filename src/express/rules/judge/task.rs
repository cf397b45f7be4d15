//! One task: it evaluates WHERE clauses for a run of rows, or some global rules.

use std::mem;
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

/// The budget of a constraint that has wasted a whole one. Most rules need far less.
const FEW_STEPS: u64 = 2000;

/// A clause that is false, with the values that it has met.
type Broken = (ClauseId, Vec<(u32, Value)>);

pub(super) struct Task<'a> {
    pub(super) context: &'a Context<'a>,
    sources: &'a Sources,
    pub(super) plan: &'a Plan,
    pub(super) machine: Machine<'a>,
    /// For a second opinion on a rule that is false in a damaged document.
    wary: Option<Machine<'a>>,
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
            (Machine::new(context, false), Tally::new(context.document.limits.diagnostics));
        let (reported, wasted, chosen) = Default::default();
        Task { context, sources, plan, machine, wary: None, tally, reported, wasted, chosen }
    }

    /// Does something with a fresh budget, and counts it if it stops.
    ///
    /// An endless rule would use up a budget on every instance. So once a constraint has wasted a
    /// whole one, this task gives it only a few steps for each of its other rows.
    pub(super) fn attempt<T>(
        &mut self,
        constraint: Constraint,
        row: Option<u32>,
        work: impl FnOnce(&mut Machine<'a>) -> Outcome<T>,
    ) -> Option<T> {
        let whole = self.context.budget.steps;
        let spent = self.wasted.get(&constraint).filter(|it| it.0 >= whole).map(|it| it.1);
        let steps = if spent.is_some() { whole.min(FEW_STEPS) } else { whole };
        self.machine.steps_left = steps;
        let stop = match work(&mut self.machine) {
            Ok(value) => return Some(value),
            Err(Stop::Steps) => spent.unwrap_or(Stop::Steps),
            Err(stop) => stop,
        };
        if matches!(stop, Stop::Steps | Stop::Calls | Stop::Depth | Stop::Size) {
            let wasted = self.wasted.entry(constraint).or_insert((0, stop));
            wasted.0 = wasted.0.saturating_add(steps - self.machine.steps_left);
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

    /// Runs `work` with the wary machine.
    ///
    /// An instance that cannot be read, such as one of an unknown entity, is at first no referrer of
    /// anything. Otherwise one such instance would stop the rules of all that is below it. But it may
    /// be the very referrer that a rule has missed, so a rule that is false is tried again.
    fn warily(&mut self, work: impl FnOnce(&mut Self)) {
        if self.context.damage.unmatched.is_empty() {
            return work(self);
        }
        let mut wary = self.wary.take().unwrap_or_else(|| Machine::new(self.context, true));
        wary.tidy();
        let usual = mem::replace(&mut self.machine, wary);
        work(self);
        self.wary = Some(mem::replace(&mut self.machine, usual));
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
        let evaluate = |machine: &mut Machine<'_>| {
            if context.damage.is_unmatched(row) {
                return Err(Stop::Faulty(row));
            }
            machine.open(clause.routine, Some(itself.clone()))?;
            Ok(machine.evaluate(clause.entry)?.truth())
        };
        if self.attempt(constraint, Some(row), evaluate) != Some(Logical::False) {
            return;
        }
        let report = |task: &mut Self| {
            // Noting values takes time, so only this second evaluation does.
            let Some(shown) = task.shown_if_false(id, Some(row), |machine| {
                machine.open(clause.routine, Some(itself.clone()))
            }) else {
                return;
            };
            task.reported.push(constraint);
            task.tally.add_broken(constraint, || {
                let (id, name) = (id_of(context, row), quote::text(&clause.name));
                let place = attribute.map(|it| format!(" {}", context.model.attribute_name(it)));
                let place = quote::text(place.unwrap_or_default());
                let why = words::explanation(task.sources, &task.machine, clause, &shown);
                let span = context.document.span_of(row as usize);
                let message = format!("{id}{place} breaks {name}: {why}");
                Finding::error(Code::RuleViolated, span, message).instance(id).rule(&clause.name)
            });
        };
        // Any value but an instance belongs to the machine that has read it.
        if itself.row().is_some() { self.warily(report) } else { report(self) }
    }

    /// The values that a clause meets, if it is false in the frame that `open` makes.
    fn shown_if_false(
        &mut self,
        id: ClauseId,
        row: Option<u32>,
        open: impl FnOnce(&mut Machine<'a>) -> Outcome<()>,
    ) -> Option<Vec<(u32, Value)>> {
        let entry = self.context.program.clauses[id].entry;
        let evaluate = |machine: &mut Machine<'a>| {
            open(machine).and_then(|()| machine.evaluate_showing(entry))
        };
        let (value, shown) = self.attempt(Constraint::Clause(id), row, evaluate)?;
        (value.truth() == Logical::False).then_some(shown)
    }

    pub(super) fn judge_global(&mut self, routine: RoutineId, clauses: Range<ClauseId>) {
        self.machine.tidy();
        let clauses = clauses.filter(|&id| !self.plan.is_waived(Constraint::Clause(id))).collect();
        let broken = self.false_clauses(routine, clauses);
        if self.context.damage.unmatched.is_empty() {
            return self.report_global(broken);
        }
        self.warily(|task| {
            let broken = task.false_clauses(routine, broken.iter().map(|it| it.0).collect());
            task.report_global(broken);
        });
    }

    /// Runs the statements of a global rule, and then these of its clauses.
    fn false_clauses(&mut self, routine: RoutineId, clauses: Vec<ClauseId>) -> Vec<Broken> {
        let (entry, mut body) = (self.context.program.routines[routine as usize].entry, None);
        let mut open = |machine: &mut Machine<'a>| {
            *body.get_or_insert_with(|| {
                machine.open(routine, None).and_then(|()| machine.evaluate(entry).map(drop))
            })
        };
        clauses
            .into_iter()
            .filter_map(|id| Some((id, self.shown_if_false(id, None, &mut open)?)))
            .collect()
    }

    fn report_global(&mut self, broken: Vec<Broken>) {
        for (id, shown) in broken {
            let clause = &self.context.program.clauses[id];
            let offender = words::first_offender(self.sources, &shown);
            let span = offender.and_then(|row| self.context.document.span_of(row as usize));
            let why = words::explanation(self.sources, &self.machine, clause, &shown);
            let message = format!("the file breaks {}: {why}", quote::text(&clause.name));
            let finding = Finding::error(Code::RuleViolated, span, message).rule(&clause.name);
            self.tally.add_broken(Constraint::Clause(id), || finding);
        }
    }
}

//! Applying every rule to what it is about, and reporting the result.
//!
//! The work is cut into tasks by the size of the document alone, and each task has a machine of its
//! own. So what a machine remembers, and how many steps a rule takes, never depend on threads.

mod counted;
mod plan;
mod tally;
mod task;
mod types;
mod words;

use std::ops::Range;

use rayon::prelude::*;

use super::machine::Context;
use super::options::RuleOptions;
use super::program::Program;
use super::stop::Budget;
use super::summary::RuleSummary;
use crate::diagnostic::Findings;
use crate::document::{Document, Referrers};
use crate::express::damage::Damage;
use crate::express::model::Model;
use crate::express::syntax::Sources;
use plan::Plan;
use tally::Tally;
use task::Task;

/// A task takes at least this many rows, since each must work out again what all rows share.
const FEWEST_ROWS: usize = 4096;
const MOST_TASKS: usize = 64;
/// The global rules and the UNIQUE rules are dealt out to this many tasks.
const GLOBAL_TASKS: usize = 4;

/// A document with the schema that it is to be judged by.
pub(in crate::express) struct Case<'a> {
    pub(in crate::express) document: &'a Document,
    pub(in crate::express) sources: &'a Sources,
    pub(in crate::express) model: &'a Model,
    pub(in crate::express) program: &'a Program,
    pub(in crate::express) referrers: &'a Referrers,
    pub(in crate::express) damage: &'a Damage,
    pub(in crate::express) governs: &'a (dyn Fn(usize) -> bool + Sync),
}

enum Work {
    /// Every [`GLOBAL_TASKS`]th rule from this one on.
    Global(usize),
    Rows(Range<usize>),
}

/// Evaluates the rules, and adds what it finds to `findings` and `summary`.
pub(in crate::express) fn judge(
    case: &Case<'_>,
    options: &RuleOptions,
    findings: &mut Findings,
    summary: &mut RuleSummary,
) {
    let &Case { document, sources, model, program, referrers, damage, governs } = case;
    crate::platform::threads::ensure_started();
    // This builds the index of types, which tasks must not wait for.
    document.rows_of(|_| false);
    let size = document.source.text().len().max(32 * document.len());
    let budget = Budget::new(size, options.max_steps);
    let context = Context { document, model, program, referrers, damage, governs, budget };
    let plan = Plan::new(&context, sources, options);

    let len = document.rows.len();
    let step = len.div_ceil(MOST_TASKS).max(FEWEST_ROWS);
    let rows = (0..len).step_by(step).map(|start| Work::Rows(start..len.min(start + step)));
    let work: Vec<_> = (0..GLOBAL_TASKS).map(Work::Global).chain(rows).collect();
    let tallies = work.into_par_iter().with_max_len(1).map(|work| {
        let mut task = Task::new(&context, sources, &plan);
        match work {
            Work::Rows(rows) => rows.for_each(|row| task.judge_row(row as u32)),
            Work::Global(first) => {
                let rules = program.global_rules.iter().skip(first).step_by(GLOBAL_TASKS);
                rules.for_each(|(routine, clauses)| task.judge_global(*routine, clauses.clone()));
                let rules = plan.unique_rules.iter().skip(first).step_by(GLOBAL_TASKS);
                rules.for_each(|&rule| task.judge_unique(rule));
            }
        }
        task.tally
    });
    let mut total = Tally::new(document.limits.diagnostics);
    tallies.collect::<Vec<_>>().into_iter().for_each(|tally| total.append(tally));
    total.report(&context, findings, summary);
    plan.report_waivers(&context, options, summary);
}

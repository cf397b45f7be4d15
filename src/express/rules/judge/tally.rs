//! Counting what is false and what could not be evaluated, and turning that into a report.

use std::collections::BTreeMap;

use crate::diagnostic::{Code, Finding, Findings, quote};
use crate::express::model::AttributeId;
use crate::express::rules::machine::Context;
use crate::express::rules::program::ClauseId;
use crate::express::rules::stop::{MAX_CALLS, MAX_DEPTH, Stop};
use crate::express::rules::summary::{RuleNote, RuleSummary};
use crate::id::Id;

/// Something that a schema demands, and that takes evaluating.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Constraint {
    Clause(ClauseId),
    /// The computed bounds and widths in the type of an attribute.
    Bounds(AttributeId),
    Unique(usize),
}

impl Constraint {
    pub(super) fn name(self, context: &Context<'_>) -> String {
        let model = context.model;
        match self {
            Constraint::Clause(clause) => context.program.clauses[clause].name.clone(),
            Constraint::Bounds(attribute) => model.attribute_name(attribute),
            Constraint::Unique(number) => {
                let rule = &model.unique_rules[number];
                let owner = &model.entities[rule.owner];
                let place = format!("unique{}", number - owner.unique_rules.start + 1);
                format!("{}.{}", owner.name, rule.label.as_deref().unwrap_or(&place))
            }
        }
    }
}

pub(super) struct Tally {
    /// How many findings of each constraint are kept.
    limit: usize,
    broken: BTreeMap<Constraint, (u64, Vec<Finding>)>,
    skipped: BTreeMap<Constraint, Skipped>,
}

#[derive(Clone, Copy)]
struct Skipped {
    count: u64,
    /// The first time, or the first that was not due to a fault in the file.
    row: Option<u32>,
    stop: Stop,
}

impl Tally {
    pub(super) fn new(limit: usize) -> Tally {
        Tally { limit: limit.max(1), broken: BTreeMap::new(), skipped: BTreeMap::new() }
    }

    pub(super) fn add_broken(&mut self, constraint: Constraint, finding: impl FnOnce() -> Finding) {
        let (count, kept) = self.broken.entry(constraint).or_default();
        *count += 1;
        kept.extend((kept.len() < self.limit).then(finding));
    }

    pub(super) fn add_skipped(&mut self, constraint: Constraint, row: Option<u32>, stop: Stop) {
        self.merge_skipped(constraint, Skipped { count: 1, row, stop });
    }

    fn merge_skipped(&mut self, constraint: Constraint, later: Skipped) {
        let all = self.skipped.entry(constraint).or_insert(Skipped { count: 0, ..later });
        if matches!(all.stop, Stop::Faulty(_)) && !matches!(later.stop, Stop::Faulty(_)) {
            *all = Skipped { count: all.count, ..later };
        }
        all.count += later.count;
    }

    /// Takes over the tally of later rows.
    pub(super) fn append(&mut self, later: Tally) {
        for (constraint, (count, findings)) in later.broken {
            let (total, kept) = self.broken.entry(constraint).or_default();
            *total += count;
            kept.extend(findings.into_iter().take(self.limit - kept.len()));
        }
        later.skipped.into_iter().for_each(|(which, skipped)| self.merge_skipped(which, skipped));
    }

    pub(super) fn report(
        self,
        context: &Context<'_>,
        findings: &mut Findings,
        summary: &mut RuleSummary,
    ) {
        for (constraint, (count, kept)) in self.broken {
            summary.violated.push(RuleNote { rule: constraint.name(context), count, reason: None });
            findings.push_group(kept, count);
        }
        summary.violated.sort_by_key(|note| std::cmp::Reverse(note.count));

        for (constraint, Skipped { count, row, stop }) in self.skipped {
            let (rule, reason) = (constraint.name(context), reason(context, stop));
            // A structural fault has a message of its own.
            if !matches!(stop, Stop::Faulty(_)) {
                let id = row.map(|row| id_of(context, row));
                let whom = match (id, count - 1) {
                    (None, _) => String::new(),
                    (Some(id), 0) => format!(" for {id}"),
                    (Some(id), more) => format!(" for {id} and {more} more"),
                };
                let message = format!("{} was not evaluated{whom}: {reason}", quote::text(&rule));
                let span = row.and_then(|row| context.document.span_of(row as usize));
                findings.push(Finding::warning(Code::RuleNotEvaluated, span, message).instance(id));
            }
            let counts = &mut summary.unevaluated;
            *match (constraint, row) {
                (Constraint::Clause(_), Some(_)) => &mut counts.where_rules,
                (Constraint::Clause(_), None) => &mut counts.global_rules,
                _ => &mut counts.computed,
            } += 1;
            summary.not_evaluated.push(RuleNote { rule, count, reason: Some(reason) });
        }
    }
}

pub(super) fn id_of(context: &Context<'_>, row: u32) -> Id {
    Id(context.document.rows[row as usize].id)
}

fn reason(context: &Context<'_>, stop: Stop) -> String {
    let budget = context.budget;
    match stop {
        Stop::Steps | Stop::Stranger => format!("it takes more than {} steps", budget.steps),
        Stop::Calls => format!("its calls nest more than {MAX_CALLS} deep"),
        Stop::Depth => {
            format!("a value nests more than {MAX_DEPTH} deep, or its bounds depend on itself")
        }
        Stop::Size => format!("an aggregate or string grows past {} members", budget.size),
        Stop::Faulty(row) => format!("it depends on a fault in {}", id_of(context, row)),
        Stop::Outside(row) => {
            format!("it needs a value that {} takes from outside the file", id_of(context, row))
        }
        Stop::Schema(failure) => context.program.failures[failure as usize].clone(),
        Stop::Invalid(mistake) => mistake.to_string(),
    }
}

//! Which rules apply to each type in a document, worked out once.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::tally::Constraint;
use crate::express::model::{
    AttributeId, AttributeKind, Body, DataTypeId, Layout, Model, Named, TypeId,
};
use crate::express::rules::machine::Context;
use crate::express::rules::options::{RuleOptions, names};
use crate::express::rules::program::ClauseId;
use crate::express::rules::published;
use crate::express::rules::summary::{RuleNote, RuleSummary};
use crate::express::syntax::Sources;

#[derive(Default)]
pub(super) struct Plan {
    /// By the document's type numbers.
    pub(super) types: Vec<TypePlan>,
    /// For each defined type, whether there may be a rule or a computed bound anywhere in it.
    pub(super) has_rules: Vec<bool>,
    /// The UNIQUE rules over an attribute that some instances do not write.
    pub(super) unique_rules: BTreeSet<usize>,
    /// What is left out, and if it is wrong as published, why.
    waived: BTreeMap<Constraint, Option<&'static str>>,
    /// What applies to the document, waived or not.
    applicable: BTreeSet<Constraint>,
}

#[derive(Default)]
pub(super) struct TypePlan {
    pub(super) clauses: Vec<ClauseId>,
    /// The declarations of explicit attributes whose types have something to evaluate.
    pub(super) attributes: Vec<AttributeId>,
    /// The inverse attributes that cannot be counted without evaluating.
    pub(super) inverses: Vec<AttributeId>,
}

/// Every constraint of the schema that has a name.
fn constraints(context: &Context<'_>) -> impl Iterator<Item = Constraint> {
    let clauses = (0..context.program.clauses.len()).map(Constraint::Clause);
    let bounds = (0..context.model.attributes.len()).map(Constraint::Bounds);
    clauses.chain(bounds).chain((0..context.model.unique_rules.len()).map(Constraint::Unique))
}

impl Plan {
    pub(super) fn new(context: &Context<'_>, sources: &Sources, options: &RuleOptions) -> Plan {
        let (model, program) = (context.model, context.program);
        let mut plan = Plan { has_rules: types_with_rules(context), ..Plan::default() };
        for (id, clause) in program.clauses.iter().enumerate().filter(|_| !options.as_published) {
            let mistake = published::mistake(model, sources, clause);
            plan.waived.extend(mistake.map(|reason| (Constraint::Clause(id), Some(reason))));
        }
        for constraint in constraints(context).take_while(|_| !options.waived.is_empty()) {
            let name = constraint.name(context);
            if options.waived.iter().any(|waiver| names(waiver, &name)) {
                plan.waived.insert(constraint, None);
            }
        }
        let general = program.global_rules.iter().map(|rule| &rule.1).chain(&program.type_clauses);
        plan.applicable.extend(general.cloned().flatten().map(Constraint::Clause));
        for kind in &context.document.types.list {
            let planned = model.layout_of(kind).map(|layout| plan.plan_type(context, &layout));
            plan.types.push(planned.unwrap_or_default());
        }
        plan
    }

    pub(super) fn is_waived(&self, constraint: Constraint) -> bool {
        self.waived.contains_key(&constraint)
    }

    /// Notes that a constraint applies, and says whether it is to be evaluated.
    fn admit(&mut self, constraint: Constraint) -> bool {
        self.applicable.insert(constraint);
        !self.is_waived(constraint)
    }

    pub(super) fn needs_walk(&self, model: &Model, data_type: DataTypeId) -> bool {
        matches!(model.innermost(data_type), Some(Named::Type(defined)) if self.has_rules[defined])
            || model.has_computed_bound(data_type)
    }

    fn plan_type(&mut self, context: &Context<'_>, layout: &Layout) -> TypePlan {
        let (model, program, mut plan) = (context.model, context.program, TypePlan::default());
        let is_written = |original: AttributeId| {
            let slot = layout.parameters.iter().find(|slot| slot.original == original);
            slot.is_some_and(|slot| {
                model.attributes[slot.current[0]].kind != AttributeKind::Derived
            })
        };
        for &entity in &layout.entities {
            let clauses = program.entity_clauses[entity].clone();
            plan.clauses.extend(clauses.filter(|&clause| self.admit(Constraint::Clause(clause))));
            for rule in model.entities[entity].unique_rules.clone() {
                if !model.unique_rules[rule].attributes.iter().all(|&it| is_written(it))
                    && self.admit(Constraint::Unique(rule))
                {
                    self.unique_rules.insert(rule);
                }
            }
            for id in model.entities[entity].attributes.clone() {
                let attribute = &model.attributes[id];
                let is_computed = model.has_computed_bound(attribute.data_type);
                if let AttributeKind::Inverse { of, .. } = attribute.kind {
                    let is_open = is_computed || program.is_ever_derived.contains(of as u32);
                    plan.inverses
                        .extend((is_open && self.admit(Constraint::Bounds(id))).then_some(id));
                } else if self.needs_walk(model, attribute.data_type)
                    && is_written(attribute.original)
                {
                    self.admit(Constraint::Bounds(id));
                    plan.attributes.push(id);
                }
            }
        }
        plan
    }

    pub(super) fn report_waivers(
        &self,
        context: &Context<'_>,
        options: &RuleOptions,
        summary: &mut RuleSummary,
    ) {
        let mut unknown = summary.unknown_waivers.take().unwrap_or_else(|| options.waived.clone());
        for (constraint, reason) in &self.waived {
            let (rule, reason) = (constraint.name(context), reason.map(str::to_owned));
            unknown.retain(|waiver| !names(waiver, &rule));
            if self.applicable.contains(constraint) {
                summary.waived.push(RuleNote { rule, count: 0, reason });
            }
        }
        summary.unknown_waivers = Some(unknown);
    }
}

fn types_with_rules(context: &Context<'_>) -> Vec<bool> {
    let (model, program) = (context.model, context.program);
    let (mut built_on, mut waiting) = (HashMap::<TypeId, Vec<TypeId>>::default(), Vec::new());
    for (id, defined) in model.types.iter().enumerate() {
        waiting.extend((defined.where_rules > 0).then_some(id));
        if let Body::DataType(data_type) = defined.body {
            waiting.extend(model.has_computed_bound(data_type).then_some(id));
            if let Some(Named::Type(inner)) = model.innermost(data_type) {
                built_on.entry(inner).or_default().push(id);
            }
        }
    }
    let mut has_rules = vec![false; model.types.len()];
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut has_rules[id], true) {
            let outer = [built_on.get(&id), program.selects.get(&Named::Type(id))];
            waiting.extend(outer.into_iter().flatten().flatten());
        }
    }
    has_rules
}

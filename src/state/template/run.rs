//! Carrying out one call: its drafts become instances, all of them or none.

use foldhash::HashSet;

use super::definition::{Literal, Template};
use super::draft::{Content, Draft, Drafts, Member};
use super::expand::{Arguments, Interpreter, Refusal};
use super::library::Templates;
use super::reuse::{self, Fate, resolve};
use crate::bind::describe::Shape;
use crate::document::{Param, Record};
use crate::id::Id;
use crate::state::arm::StateDefinition;
use crate::state::class_name::is_blank;
use crate::state::model::Model;
use crate::state::schema::ABSTRACT;

/// What a call did.
pub(super) struct Outcome {
    /// The value of each parameter. An instance is given as `#12`.
    pub(super) inputs: Vec<String>,
    /// The instance of each output. A repeated call may leave some without one.
    pub(super) outputs: Vec<Option<Id>>,
    pub(super) new_definitions: Vec<Id>,
    /// Each instance that was reused although the call gave one of its attributes another value.
    pub(super) kept: Vec<(Id, &'static str)>,
}

impl Model<'_> {
    pub(super) fn run_template(
        &mut self,
        templates: &Templates,
        template: &Template,
        arguments: Arguments,
    ) -> Result<Outcome, Refusal> {
        let Interpreter { mut drafts, inputs, .. } =
            Interpreter::run(self, templates, template, arguments)?;
        let (fates, needed) = reuse::decide(self, &mut drafts)?;
        let added: Vec<usize> = (0..needed.len()).filter(|&at| needed[at]).collect();
        let first = self.arm.document().next_id().0;
        let id_of = |draft: usize| match resolve(&fates, draft) {
            Member::Draft(draft) => {
                Some(Id(first.saturating_add(added.binary_search(&draft).ok()? as u64)))
            }
            Member::Instance(id) => Some(id),
            Member::Simple(_) => None,
        };
        let mut records = Vec::new();
        for draft in added.iter().map(|&at| &drafts.list[at]) {
            let record = record(draft, id_of).map_err(|message| draft.line.blame(message))?;
            records.push((draft.entity, record));
        }
        self.add_records(records).map_err(|(at, error)| {
            let cause = error.diagnostics().iter().next().map(|it| it.message().to_owned());
            drafts.list[added[at]].line.blame(cause.unwrap_or_else(|| error.to_string()))
        })?;

        let instance = |content: &Content| match *content {
            Content::Draft(draft) => id_of(draft),
            Content::Literal(Literal::Instance(id)) => Some(id),
            Content::Literal(_) => None,
        };
        let text = |content: &Content| match content {
            Content::Literal(Literal::Text(text) | Literal::Bare(text)) => text.clone(),
            other => instance(other).map_or("$".into(), |id| id.to_string()),
        };
        let definitions = added.iter().filter(|&&at| drafts.list[at].is::<StateDefinition>());
        Ok(Outcome {
            outputs: drafts.frames[0]
                .outputs
                .iter()
                .map(|it| {
                    let input = drafts.parameter(it, 0).and_then(|at| instance(&inputs[at]));
                    instance(&it.value).or(input)
                })
                .collect(),
            inputs: inputs.iter().map(text).collect(),
            new_definitions: definitions.filter_map(|&at| id_of(at)).collect(),
            kept: self.kept_values(&drafts, &fates),
        })
    }

    /// The attributes of reused instances to which the caller has given other values.
    fn kept_values(&self, drafts: &Drafts<'_>, fates: &[Fate]) -> Vec<(Id, &'static str)> {
        let mut kept = Vec::new();
        for (draft, fate) in drafts.list.iter().zip(fates) {
            let &Fate::Found(id) = fate else { continue };
            // A class that is known by its id may have any name.
            if self.index().number_of.contains_key(&id) {
                continue;
            }
            let attributes = self.arm.attributes(id, draft.entity).into_iter().flatten();
            for ((name, old), new) in attributes.zip(&draft.attributes) {
                let differs = |member: &Member| match *member {
                    Member::Simple(ref new) => {
                        *new != Param::from(old) && member.text().is_none_or(|it| !is_blank(&it))
                    }
                    Member::Instance(new) => old.as_id() != Some(new),
                    Member::Draft(_) => false,
                };
                let mut given = new.iter().filter(|it| drafts.parameter(it, 0).is_some());
                if old.as_list().is_none() && given.any(|it| differs(&it.value)) {
                    kept.push((id, name));
                }
            }
        }
        kept
    }
}

fn record(draft: &Draft<'_>, id_of: impl Fn(usize) -> Option<Id>) -> Result<Record, String> {
    let name = draft.entity.name();
    if ABSTRACT.contains(&name) {
        return Err(format!("{name} is abstract; make one of its subtypes"));
    }
    let mut record = Record::new(name);
    for (field, members) in draft.entity.fields.iter().zip(&draft.attributes) {
        let mut params = members.iter().map(|member| match member.value {
            Member::Simple(ref value) => value.clone(),
            Member::Instance(id) => id.into(),
            Member::Draft(target) => id_of(target).into(),
        });
        record = record.param(match field.shape {
            Shape::Optional(_) if members.is_empty() => Param::unset(),
            Shape::Aggregate { min: 0, .. } if members.is_empty() => Param::list(params),
            _ if members.is_empty() => {
                return Err(format!("{name}.{} needs a value", field.name()));
            }
            Shape::Aggregate { unique: true, .. } => {
                let mut seen = HashSet::default();
                Param::list(params.filter(|param| seen.insert(param.clone())))
            }
            shape if shape.member().1 => Param::list(params),
            _ => params.next().into(),
        });
    }
    Ok(record)
}

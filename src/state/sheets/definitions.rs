//! Importing the sheet of states.

use foldhash::{HashMap, HashSet};

use super::directory::{Directory, ambiguous, unknown};
use super::layout::{Column, PART_OF};
use super::table::{Table, fault};
use crate::bind::{Ref, Set};
use crate::diagnostic::{Finding, Result, Span, quote};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::is_blank;
use crate::state::model::Model;

/// A state that the sheet lists, in one row or in one for each whole that it is a part of.
struct Listed {
    /// The id that it has, or will get.
    id: Ref<StateDefinition>,
    name: String,
    description: Option<(String, Span)>,
}

impl Model<'_> {
    pub(super) fn import_states(&mut self, table: &mut Table<'_>) -> Result<()> {
        let mut directory = Directory::of_states(self);
        let (mut states, mut places) = (Vec::<Listed>::new(), HashMap::default());
        let (last_id, mut new) = (self.arm.document().last_id, 0);
        let mut warnings = Vec::new();
        let wholes = table.read(|row| {
            let (name, span) = (row.required(Column::State)?.into_owned(), row.span_of(Column::State));
            let id = match directory.exactly(self, &name, |id| self.is::<StateDefinition>(id))[..] {
                _ if is_blank(&name) => return Err(fault(span, format!("'{name}' is no name for a state"))),
                [id] => id,
                [] => {
                    if !directory.roughly(&name).is_empty() {
                        let message = format!("`{}` is a new state, though another differs from it only in case or spaces", quote::text(&name));
                        warnings.push((span, message));
                    }
                    new += 1;
                    directory.insert(name.clone(), Id(last_id.saturating_add(new)));
                    Id(last_id.saturating_add(new))
                }
                ref several => return Err(unknown(span, ambiguous(&name, several))),
            };
            let place = *places.entry(id).or_insert_with(|| {
                states.push(Listed { id: Ref::new(id), name, description: None });
                states.len() - 1
            });
            if let Some(text) = row.optional(Column::Description) {
                let span = row.span_of(Column::Description);
                let first = states[place].description.get_or_insert((text.clone(), span.clone()));
                if first.0 != text {
                    let message = "an earlier row gives this state another description".into();
                    return Err(fault(span, message).related("the first", first.1.clone()));
                }
            }
            Ok(row.optional(Column::PartOf).map(|whole| (Ref::new(id), whole, row.span_of(Column::PartOf))))
        });
        warnings.into_iter().for_each(|(span, message)| table.warn(span, message));

        // A whole may be listed after its parts.
        let mut parts = Vec::new();
        for (part, whole, span) in wholes.into_iter().flatten() {
            match directory.state_called(self, &whole) {
                Ok(whole) => parts.push((whole, part)),
                Err(message) => table.findings.push(unknown(span, message)),
            }
        }
        let changed = self.changed_descriptions(&states, table);
        if table.has_errors() {
            return Ok(());
        }
        for Listed { name, description, .. } in
            states.into_iter().filter(|it| it.id.id().0 > last_id)
        {
            self.add(&StateDefinition { name, description: description.map(|it| it.0) })?;
        }
        changed.iter().try_for_each(|(id, definition)| self.update(*id, definition))?;
        self.add_parts(parts)
    }

    /// The definitions of the file to which the sheet gives another description.
    fn changed_descriptions(
        &self,
        states: &[Listed],
        table: &mut Table<'_>,
    ) -> Vec<(Ref<StateDefinition>, StateDefinition)> {
        let mut changed = Vec::new();
        for state in states {
            if let Some(((text, span), old)) = state.description.as_ref().zip(self.get(state.id))
                && old.description.as_ref() != Some(text)
            {
                match self.check_changeable(state.id.id(), span) {
                    Err(finding) => table.findings.push(finding),
                    Ok(()) if old.description.as_deref().is_none_or(is_blank) => {}
                    Ok(()) => table.warn(
                        span.clone(),
                        format!("this replaces the description of {}", state.id),
                    ),
                }
                changed
                    .push((state.id, StateDefinition { description: Some(text.clone()), ..old }));
            }
        }
        changed
    }

    /// Refuses a row that would change an instance of a MIM file.
    pub(super) fn check_changeable(&self, id: Id, row: &Span) -> Result<(), Finding> {
        match self.is_translated(id) {
            true => Err(fault(
                row.clone(),
                format!(
                    "this would change {id}, which is in the MIM; convert the file to the ARM first"
                ),
            )),
            false => Ok(()),
        }
    }

    /// Adds one composition for each whole, of those parts that it does not have yet.
    fn add_parts(
        &mut self,
        mut parts: Vec<(Ref<StateDefinition>, Ref<StateDefinition>)>,
    ) -> Result<()> {
        let mut compositions: HashMap<Ref<StateDefinition>, Vec<usize>> = HashMap::default();
        let mut wholes: Vec<HashSet<Ref<StateDefinition>>> = Vec::new();
        for (_, it) in self.all::<CompositionOfStateDefinition>() {
            it.part
                .iter()
                .for_each(|&part| compositions.entry(part).or_default().push(wholes.len()));
            wholes.push(it.whole.into_iter().collect());
        }
        parts.retain(|(whole, part)| {
            !compositions.get(part).into_iter().flatten().any(|&at| wholes[at].contains(whole))
        });
        parts.sort_unstable();
        for group in parts.chunk_by(|a, b| a.0 == b.0) {
            let (whole, part): (_, Set<_>) =
                ([group[0].0].into(), group.iter().map(|it| it.1).collect());
            self.add(&CompositionOfStateDefinition {
                name: PART_OF.into(),
                description: None,
                whole,
                part,
            })?;
        }
        Ok(())
    }
}

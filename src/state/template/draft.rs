//! What one call would add to a file, before anything is added or found to be there already.

use std::ops::Range;

use super::definition::{Literal, Template};
use crate::bind::{Entity, EntityType};
use crate::diagnostic::quote;
use crate::document::Param;
use crate::id::Id;

/// A value on its way through the calls.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Literal(Literal),
    Draft(usize),
}

/// A value in an attribute.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Member {
    Simple(Param),
    Instance(Id),
    Draft(usize),
}

/// A value with the parameters that it was passed through, which uniqueness needs to know.
#[derive(Clone, Debug)]
pub(super) struct Traced<T> {
    pub(super) value: T,
    /// The last of them, as a place in [`Drafts::passes`].
    pub(super) pass: Option<usize>,
}

/// One passing of a value to a parameter.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub(super) frame: usize,
    pub(super) parameter: usize,
    pub(super) before: Option<usize>,
}

/// A line of a user's template.
#[derive(Clone, Copy)]
pub(super) struct Line<'t>(pub(super) Option<(&'t Template, u64)>);

impl Line<'_> {
    /// The message, with this line as its cause.
    pub(super) fn blame(self, message: String) -> String {
        let Some((template, line)) = self.0 else { return message };
        let file: String =
            template.file.iter().flat_map(|it| it.chars()).map(quote::visible).collect();
        format!("{message} (in {}, at {file}:{line})", template.name())
    }
}

/// The instance of one entity line.
pub(super) struct Draft<'t> {
    pub(super) entity: &'static EntityType,
    /// For each attribute its value, or the members of its aggregate.
    pub(super) attributes: Vec<Vec<Traced<Member>>>,
    pub(super) line: Line<'t>,
}

impl Draft<'_> {
    pub(super) fn is<T: Entity>(&self) -> bool {
        self.entity == T::entity_type()
    }

    /// Each value, with the place of its attribute.
    pub(super) fn members(&self) -> impl Iterator<Item = (usize, &Traced<Member>)> {
        let each = self.attributes.iter().enumerate();
        each.flat_map(|(place, members)| members.iter().map(move |member| (place, member)))
    }

    /// The drafts that it refers to, each with the place of the attribute.
    pub(super) fn targets(&self) -> impl Iterator<Item = (usize, usize)> {
        self.members().filter_map(|(place, member)| match member.value {
            Member::Draft(target) => Some((place, target)),
            _ => None,
        })
    }

    /// The text of an attribute, or `''`.
    pub(super) fn text(&self, place: usize) -> String {
        self.attributes[place].first().and_then(|it| it.value.text()).unwrap_or_default()
    }
}

impl Member {
    pub(super) fn text(&self) -> Option<String> {
        let Member::Simple(param) = self else { return None };
        Some(param.value().ok()?.as_text()?.into_owned())
    }
}

/// The call itself, or one nested in it.
pub(super) struct Frame<'t> {
    pub(super) template: &'t Template,
    /// The drafts that it and its nested calls make.
    pub(super) drafts: Range<usize>,
    pub(super) outputs: Vec<Traced<Content>>,
}

#[derive(Default)]
pub(super) struct Drafts<'t> {
    /// In the order of their entity lines.
    pub(super) list: Vec<Draft<'t>>,
    /// In the order in which they began.
    pub(super) frames: Vec<Frame<'t>>,
    pub(super) passes: Vec<Pass>,
}

impl Drafts<'_> {
    /// The parameter of a frame that a value came in through.
    pub(super) fn parameter<T>(&self, value: &Traced<T>, frame: usize) -> Option<usize> {
        let pass = |at: Option<usize>| at.map(|at| self.passes[at]);
        let mut passes = std::iter::successors(pass(value.pass), |it| pass(it.before));
        passes.find(|it| it.frame == frame).map(|it| it.parameter)
    }
}

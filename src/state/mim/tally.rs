//! What a conversion refuses or loses.

use crate::id::Id;

/// Instances, each with what is lost of it or why it is refused.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally(pub(super) Vec<(Id, &'static str)>);

impl Tally {
    pub(super) fn add(&mut self, id: impl Into<Id>, what: &'static str) {
        self.0.push((id.into(), what));
    }
}

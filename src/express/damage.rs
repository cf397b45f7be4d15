//! What the check of structure has found unusable, so that rules do not report it a second time.

use foldhash::HashSet;

use super::model::AttributeId;

#[derive(Default)]
pub(super) struct Damage {
    /// The rows whose parameters cannot be matched to attributes.
    pub(super) unmatched: HashSet<u32>,
    /// The attributes, by first declaration, that have no value of their type.
    pub(super) attributes: HashSet<(u32, AttributeId)>,
}

impl Damage {
    pub(super) fn is_unmatched(&self, row: u32) -> bool {
        self.unmatched.contains(&row)
    }

    pub(super) fn is_sound(&self, row: u32, attribute: AttributeId) -> bool {
        !self.is_unmatched(row) && !self.attributes.contains(&(row, attribute))
    }
}

//! The instances that are chosen for a new file, as the rules of a domain see them.

use crate::document::Instance;
use crate::id::Id;

/// A set of instances that also takes in everything that they refer to.
pub(crate) trait Selection {
    /// Whether the instance with this id is kept whole.
    fn has(&self, id: Id) -> bool;

    /// Keeps an instance and all that it refers to.
    fn keep(&mut self, instance: Instance<'_>);

    /// Keeps an instance as the clean statement `text`, and all that this text refers to.
    fn keep_as(&mut self, instance: Instance<'_>, text: Vec<u8>);
}

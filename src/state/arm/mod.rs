//! The entities of the ARM, named and ordered as the long forms have them.

pub(crate) mod behaviour;
pub(crate) mod definition;
pub(crate) mod observed;
pub(crate) mod selects;
pub(crate) mod support;

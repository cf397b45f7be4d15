//! The objects of IFC, known by the entity names that IFC2X3, IFC4 and IFC4X3 share.

pub(super) mod belongings;
pub(super) mod facts;
mod georeferencing;
pub(super) mod properties;
pub(super) mod spatial;
pub(super) mod union;
mod units;
pub(super) mod values;

//! What the entities of a kind of file mean: which are objects to a user, and what belongs to each.
//!
//! The rest of the library names no entity of STEP or IFC, and asks here. There is a folder for
//! each family of schemas.

mod assembly;
mod belongings;
mod comparing;
mod cycles;
mod facts;
mod ifc;
pub(crate) mod links;
pub(crate) mod objects;
pub(crate) mod sharing;
mod step;
mod tree;
mod values;

pub use assembly::{Assembly, Component};
pub(crate) use belongings::{belongings, common_ground, labels, types_with_belongings};
pub(crate) use cycles::closing_links;
pub(crate) use facts::{Fact, Facts};
pub(crate) use ifc::properties::{HOW_TO_SET_A_PROPERTY, Properties};
pub(crate) use ifc::union::{Item, Union, unite};
pub(crate) use values::sharing_by_type;

//! What the entities of a kind of file mean: which are objects to a user, and what belongs to each.
//!
//! The rest of the library names no entity of STEP or IFC, and asks here. There is a folder for
//! each family of schemas.

mod assembly;
mod cycles;
mod ifc;
pub(crate) mod objects;
mod selection;
mod step;
mod tree;

pub use assembly::{Assembly, Component};
pub(crate) use cycles::closing_links;
pub(crate) use ifc::properties::Properties;
pub(crate) use selection::Selection;
pub(crate) use step::product::{is_product as is_object, keep_belongings};

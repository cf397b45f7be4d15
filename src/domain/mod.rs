mod assembly;
mod belongings;
mod cycles;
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
pub(crate) use ifc::properties::Properties;
pub(crate) use ifc::union::{Item, Union, unite};
pub(crate) use values::sharing_by_type;

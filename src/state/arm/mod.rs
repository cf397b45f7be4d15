//! The entities of the ARM, named and ordered as the long forms have them. Whatever is `pub` here
//! is published in `part21::state`.

mod behaviour;
mod definition;
mod observed;
mod people;
mod selects;
mod support;
mod time;

pub use behaviour::*;
pub use definition::*;
pub use observed::*;
pub use people::*;
pub use selects::*;
pub use support::*;
pub use time::*;

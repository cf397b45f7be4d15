//! The PLCS state model of AP239 and AP233, at the ARM and the MIM level.
//!
//! ```
//! use part21::state::{Model, Schema, StateDefinition, StateTransitionDefinition};
//!
//! let mut model = Model::new(Schema::Ap239Arm);
//! let off = model.add(&StateDefinition { name: "Off".into(), description: None })?;
//! let on = model.representing_state_type(("Running", "urn:plcs:rdl:sample"))?;
//! model.add(&StateTransitionDefinition {
//!     name: "start".into(),
//!     description: None,
//!     end_state: [on].into(),
//!     start_state: [off].into(),
//! })?;
//!
//! assert_eq!(model.label(on).unwrap(), "Running");
//! assert!(model.document()?.to_canonical().contains("('start',$,(#2),(#1))"));
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read, build and check | [`Model`], with the entities such as [`StateDefinition`] |
//! | go from and to spreadsheets | [`Model::import`], [`Model::export`] |
//! | learn what held when | [`Model::history`] |
//! | call templates, or find their patterns | [`Model::apply`], [`Templates`], [`Model::calls`] |
//! | go between the ARM and the MIM | [`Model::convert`] |
//! | see state machines | [`Model::machines`], [`Model::graph`] |
//! | explain what was seen | [`Model::diagnose`] |
//! | ask what a select admits | [`Schema::admits`], [`Extension`] |

mod arm;
mod class_name;
mod diagnose;
mod drawing;
mod index;
mod label;
mod lookup;
mod machine;
mod mim;
mod model;
mod rules;
mod schema;
mod sheets;
mod template;
mod time;

pub use arm::*;
pub use class_name::{ClassName, IGNORE, NULL};
pub use diagnose::{Conclusion, Contradiction, Diagnosis, Evidence, Reason, Verdict};
pub use drawing::{Aspect, Graph, GraphOptions};
pub use machine::{Guard, Labelled, Machine, MachineState, StateBehaviour, StateKind, Transition};
pub use mim::convert::{Conversion, ConvertOptions};
pub use model::Model;
pub use rules::check;
pub use schema::{Extension, Level, Schema};
pub use sheets::{Export, ImportOptions, Imported, Sheet};
pub use template::{Applied, Call, Templates};
pub use time::{Certainty, DateOrder, History, Moment, Period, Total};

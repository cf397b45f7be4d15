//! Evaluating the rules of a schema on a document.
//!
//! | Folder | Job |
//! |---|---|
//! | `compile/` | Turns the schema's expressions and statements into a [`Program`], once. |
//! | `machine/` | Runs that program on instances, within a budget, and remembers results. |
//! | `judge/` | Divides the work among threads, and reports what is false or was left out. |

mod compile;
mod judge;
mod machine;
mod options;
mod program;
mod published;
mod stop;
mod summary;
mod symbols;
mod value;

pub(super) use judge::{Case, judge};
pub use options::RuleOptions;
pub(super) use program::Program;
pub use summary::{RuleNote, RuleSummary};

//! What the commands share.

pub mod batch;
mod failure;
mod input;
mod output;
pub mod progress;
pub mod report;
pub mod schemas;
mod select;
pub mod text;

pub use failure::{Failure, Outcome, Status};
pub use input::{Piped, ReadArgs, is_stdin, stdin_at_most_once};
pub use output::{FileArgs, Output, OutputArgs, RewriteArgs, write_each};
pub use select::{SelectArgs, SelectFlags, Selected};

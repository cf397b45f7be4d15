//! From a source to a document, or through it as a stream.
//!
//! The text is cut at guessed ends of instances. Threads scan the pieces for instances
//! ([`scanner`]) and stop at anything else. One thread takes their results in order, accepts each
//! only if it starts where the last ended, and reads the rest itself ([`structure`]). So every
//! result is that of one thread reading from start to end.

mod header_rules;
mod history;
mod names;
mod options;
mod outside;
mod scanner;
mod shape;
mod stream;
mod structure;
mod summary;
mod tracker;
pub(crate) mod whole;

pub use options::{Mode, ReadOptions};
pub use stream::Stream;
pub use summary::Summary;

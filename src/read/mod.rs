//! From a source to a document, or through it as a stream.
//!
//! The text is cut at guessed ends of instances. Threads scan the pieces for instances
//! ([`scanner`]) and stop at anything else. One thread takes their results in order, accepts each
//! only if it starts where the last ended, and reads the rest itself ([`structure`]). So every
//! result is that of one thread reading from start to end.

mod batch;
mod fast;
mod header_rules;
mod history;
mod id_check;
mod id_faults;
pub(crate) mod in_memory;
mod options;
mod outer_text;
mod read_ahead;
mod scanner;
mod stream;
mod stream_home;
mod stream_parser;
mod structure;
mod summary;

pub use options::{Mode, ReadOptions};
pub use stream::Stream;
pub use summary::Summary;

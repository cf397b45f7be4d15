//! The JSON Lines form, both ways. `docs/json.md` describes it.
//!
//! Numbers pass as text, with all their digits, which is why neither way builds a serde_json tree.

mod layout;
mod line;
mod read;
mod value;
mod write;

pub(crate) use write::{array, string, unsigned, value, write};

/// The first line's `format` and `version`. A change to what any line means needs a new version.
const FORMAT: &str = "part21-jsonl";
const VERSION: u64 = 1;

//! Records to and from Rust types.

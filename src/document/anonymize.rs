//! Clearing what identifies people and machines in a header.

//! Work across references.

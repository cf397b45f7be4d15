//! The PLCS state model.

//! The binder and the state model.
#![cfg(feature = "cli")]

mod binder;

//! The stack machine that runs a program on the instances of a document.
//!
//! A call pushes a frame on a list, and does not recurse in Rust, so no schema and no chain of
//! references can overflow the stack. Every instruction costs a step, and one whose work grows with
//! its operands costs as much more.

mod aggregates;
mod assign;
mod attributes;
mod builtins;
mod calls;
mod classes;
mod decode;
mod describe;
mod equality;
mod in_place;
mod operators;
mod probe;
mod queries;
mod referrers;
mod run;
mod state;
mod strings;

pub(super) use state::{Context, Machine};

//! What depends on the processor and the operating system: vector instructions, large buffers and
//! threads. All of the library's `unsafe` is in this folder.

// Only Unix reads a file straight into these arrays.
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) mod interner;
pub(crate) mod large_vec;
pub(crate) mod pages;
pub(crate) mod pipeline;
pub(crate) mod tagged;
pub(crate) mod threads;
pub(crate) mod vector;

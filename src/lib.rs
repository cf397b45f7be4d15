//! A fast, exact reader and writer of ISO 10303-21 (STEP Part 21) files, such as `.stp` and `.ifc`.
//!
//! ```
//! use part21::Document;
//!
//! let mut document = Document::open("fixtures/exported/bracket.stp")?;
//! let product = document.instances_of("PRODUCT").next().unwrap().id();
//! document.set_param(product, 1, "Wall bracket")?;
//!
//! let mut bytes = Vec::new();
//! document.write(&mut bytes)?; // the file as it was, but for that one value
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read and edit a file | [`Document`], [`ReadOptions`] |
//! | look at its data | [`Instance`], [`Value`], [`Header`] |
//! | make data | [`Record`], [`Param`] |
//! | write | [`Document::save`], [`WriteOptions`] |
//! | work on more than fits in memory | [`Stream`], [`Writer`], [`ReadOptions::check_file`] |
//! | learn what is wrong | [`Error`], [`Diagnostics`] |
//! | compare, extract, merge, minify and follow references | [`graph`] |
//! | read instances into your own types, with serde | [`Instance::deserialize`] |
//! | check, read and write declared entities | [`bind`] |
//! | work with the PLCS state model | [`state`] |
//! | check against a schema, and read attributes by name | [`express`] |

pub mod bind;
pub mod express;
#[doc(hidden)]
pub mod scripting;
pub mod state;

mod deserialize;
mod diagnostic;
mod diff;
mod document;
mod domain;
mod id;
mod json;
mod platform;
mod read;
mod source;
mod syntax;
mod typecheck;
mod write;

#[cfg(test)]
#[path = "../tests/common/vector_kernels.rs"]
mod vector_kernels;

pub use diagnostic::{
    Code, Diagnostic, Diagnostics, Error, ErrorKind, Limits, Place, Rendered, Result, Severity,
};
pub use document::{
    Anchor, DataSection, Document, FilePopulation, Header, HeaderField, IndexedInstance, Instance,
    Instances, Integer, List, Param, Part, PopulationFile, Real, Record, Reference, Scope,
    SectionContext, SectionLanguage, Text, Typed, Value, Values,
};
pub use id::Id;
pub use platform::threads::start_threads;
pub use platform::vector::Acceleration;
pub use read::{Mode, ReadOptions, Stream, Summary};
pub use source::Encoding;
pub use source::container::Container;
pub use write::{Form, WriteOptions, Writer, save_with};

/// Work across references: users, selecting, tables, extracting, merging, comparing and trees.
///
/// Nothing here recurses on the data: a cycle or a chain of a million references is ordinary input.
///
/// ```
/// use part21::{Document, graph};
///
/// let trolley = Document::open("fixtures/exported/assembly.stp")?;
/// let product = trolley.instances_of("PRODUCT").last().unwrap().id();
/// let part = graph::extract(&trolley, [product])?;
/// let dense = graph::renumber(&part)?;
/// assert!(graph::diff(&part, &dense).is_same());
/// # Ok::<(), part21::Error>(())
/// ```
///
/// The [diagnostics](crate::Document::diagnostics) of a document that is made here are the
/// warnings about its making, not those of its sources.
pub mod graph {
    // The public module joins three folders, and `graph/` may not import `diff/`.
    #[path = "mod.rs"]
    mod folder;

    pub use crate::diff::{
        Change, Diff, DiffOptions, Difference, Item, ObjectDiff, ObjectDifference, Verdict, diff,
    };
    pub use crate::document::Users;
    pub use crate::domain::{Assembly, Component};
    pub use folder::*;
}

/// The examples in the manual run as tests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/writing.md"))]
#[doc = include_str!("../docs/rust.md")]
#[doc = include_str!("../docs/binder.md")]
#[doc = include_str!("../docs/express.md")]
#[doc = include_str!("../docs/rules.md")]
#[doc = include_str!("../docs/vocabulary.md")]
#[doc = include_str!("../docs/json.md")]
#[doc = include_str!("../docs/data.md")]
#[doc = include_str!("../docs/table.md")]
#[doc = include_str!("../docs/diff.md")]
#[doc = include_str!("../docs/extract.md")]
#[doc = include_str!("../docs/merge.md")]
#[doc = include_str!("../docs/minify.md")]
#[doc = include_str!("../docs/state.md")]
#[doc = include_str!("../docs/state-entities.md")]
#[doc = include_str!("../docs/state-graph.md")]
#[doc = include_str!("../docs/state-history.md")]
#[doc = include_str!("../docs/state-templates.md")]
#[doc = include_str!("../docs/state-diagnosis.md")]
#[doc = include_str!("../docs/state-mim.md")]
struct Manual;

//! Records as Rust types, and back. Nothing here knows a particular entity.
//!
//! Declare the entities that you care for with [`entities!`], and bind a document to them. Every
//! instance of a declared type is checked once; all others stay in the document untouched.
//!
//! ```
//! use part21::Document;
//! use part21::bind::{Binder, Ref, entities};
//!
//! entities! {
//!     const SCHEMA;
//!     struct Point = "CARTESIAN_POINT" { name: String, coordinates: Vec<f64> }
//!     struct Vertex = "VERTEX_POINT" { name: String, geometry: Ref<Point> }
//! }
//!
//! let document: Document = "#1=VERTEX_POINT('top',#2); #2=CARTESIAN_POINT('',(0.,9.));".parse()?;
//! let mut binding = Binder::new(SCHEMA).bind(document)?;
//!
//! let (_, vertex) = binding.all::<Vertex>().next().unwrap();
//! assert_eq!(binding.get(vertex.geometry).unwrap().coordinates, [0.0, 9.0]);
//!
//! binding.add(&Vertex { name: "again".into(), geometry: vertex.geometry })?;
//! assert_eq!(binding.users::<Vertex>(vertex.geometry).count(), 2);
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! | EXPRESS | Rust |
//! |---|---|
//! | `STRING`, `INTEGER`, `REAL` or `NUMBER` | `String`, `i64`, `f64` |
//! | `BOOLEAN`, `LOGICAL`, `ENUMERATION` | `bool`, [`Logical`], [`enumeration!`] |
//! | an entity | [`Ref<T>`](Ref); [`Id`](crate::Id) for any entity |
//! | `SELECT` | [`select!`] |
//! | `OPTIONAL` | `Option<T>` |
//! | `LIST`, `BAG`, `ARRAY`, `SET` | `Vec<T>`, `[T; N]`, [`Set<T>`](Set) |
//! | what a subtype may derive, written `*` | [`Derivable<T>`](Derivable) |
//! | anything, kept as it is | [`Param`](crate::Param) |

mod attribute;
mod binder;
mod binding;
mod catalog;
mod compile;
mod declare;
mod decoder;
pub(crate) mod describe;
mod edit;
mod entity;
mod plan;
mod reference;
mod set;
mod typed;

pub use attribute::{Attribute, Derivable, Logical};
pub use binder::Binder;
pub use binding::Binding;
pub use describe::{EntityType, Target};
pub use entity::Entity;
pub use reference::Ref;
pub(crate) use set::OrderedSet;
pub use set::Set;

#[doc(inline)]
pub use crate::__bind_entities as entities;
#[doc(inline)]
pub use crate::__bind_enumeration as enumeration;
#[doc(inline)]
pub use crate::__bind_select as select;

/// What the macros expand to. None of it is promised.
#[doc(hidden)]
pub mod __private {
    pub use super::decoder::{Decoder, Fields};
    pub use super::describe::{Field, SelectType, Shape, Variant};
}

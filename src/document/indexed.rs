//! A document as a collection: `for instance in &document` and `document[id]`.

use std::fmt;
use std::iter::{Enumerate, FusedIterator};
use std::ops::Index;

use bytemuck::TransparentWrapper;

use super::table::Row;
use super::{Document, Instance, List, Part, Value};
use crate::id::Id;
use crate::platform::tagged::Tagged;

/// The instances of a [`Document`] in file order, as `for instance in &document` takes them.
#[derive(Clone)]
pub struct Instances<'a> {
    document: &'a Document,
    text: &'a [u8],
    rows: Enumerate<std::slice::Iter<'a, Row>>,
}

impl<'a> IntoIterator for &'a Document {
    type Item = Instance<'a>;
    type IntoIter = Instances<'a>;

    #[inline]
    fn into_iter(self) -> Instances<'a> {
        Instances { document: self, text: self.source.text(), rows: self.rows.iter().enumerate() }
    }
}

impl<'a> Iterator for Instances<'a> {
    type Item = Instance<'a>;

    #[inline]
    fn next(&mut self) -> Option<Instance<'a>> {
        let (document, text) = (self.document, self.text);
        self.rows.find_map(|(index, &row)| document.view(text, index, row))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.rows.len()))
    }
}

impl<'a> DoubleEndedIterator for Instances<'a> {
    #[inline]
    fn next_back(&mut self) -> Option<Instance<'a>> {
        let (document, text) = (self.document, self.text);
        self.rows.by_ref().rev().find_map(|(index, &row)| document.view(text, index, row))
    }
}

impl FusedIterator for Instances<'_> {}

impl fmt::Debug for Instances<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instances").finish_non_exhaustive()
    }
}

/// What `document[id]` gives. It has the methods of an [`Instance`].
///
/// Like a `str`, it lives behind a reference, so keep it as `&document[id]`.
///
/// ```
/// let document: part21::Document = "#1=VERTEX_POINT('top',#2); #2=CARTESIAN_POINT('',(0.,9.));".parse()?;
/// let point = document[1].param(1).unwrap().as_id().unwrap();
/// assert_eq!(document[point].type_name(), "CARTESIAN_POINT");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(TransparentWrapper)]
#[repr(transparent)]
pub struct IndexedInstance(Tagged<Document>);

/// Panics if there is no such instance, where [`Document::get`] gives `None`.
impl<I: Into<Id>> Index<I> for Document {
    type Output = IndexedInstance;

    #[inline]
    #[track_caller]
    fn index(&self, id: I) -> &IndexedInstance {
        let id = id.into();
        let Some(row) = self.row_of(id) else { panic!("there is no instance {id}") };
        IndexedInstance::wrap_ref(Tagged::new(self, row))
    }
}

macro_rules! as_for_instance {
    ($(fn $name:ident($($argument:ident: $type:ty)?) -> $result:ty;)*) => {$(
        #[doc = concat!("As [`Instance::", stringify!($name), "`].")]
        #[inline]
        pub fn $name(&self $(, $argument: $type)?) -> $result {
            self.instance().$name($($argument)?)
        }
    )*};
}

impl IndexedInstance {
    /// The same as an [`Instance`], for a function that takes one.
    #[inline]
    pub fn instance(&self) -> Instance<'_> {
        self.0.value.at(self.0.tag()).expect("only a live row is indexed")
    }

    as_for_instance! {
        fn id() -> Id;
        fn type_name() -> &str;
        fn line() -> Option<u64>;
        fn is_complex() -> bool;
        fn has_type(name: &str) -> bool;
        fn params() -> List<'_>;
        fn param(index: usize) -> Option<Value<'_>>;
        fn parts() -> impl Iterator<Item = Part<'_>> + Clone;
        fn part(name: &str) -> Option<Part<'_>>;
        fn leaves() -> impl Iterator<Item = Value<'_>> + Clone;
        fn references() -> impl Iterator<Item = Id> + Clone;
    }
}

impl fmt::Display for IndexedInstance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.instance(), f)
    }
}

impl fmt::Debug for IndexedInstance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! The document: a file's bytes, one small row for each instance, and edits beside them.

mod anonymize;
pub(crate) mod convert;
mod edit;
pub(crate) mod header;
mod header_options;
pub(crate) mod home;
pub(crate) mod id_set;
pub(crate) mod index;
mod indexed;
mod instance;
pub(crate) mod lists;
pub(crate) mod outline;
mod parallel;
mod param;
mod referrers;
pub(crate) mod table;
pub(crate) mod value;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

pub use header::{Header, HeaderField};
pub use header_options::{FilePopulation, PopulationFile, SectionContext, SectionLanguage};
use index::{ById, ByType};
pub use indexed::{IndexedInstance, Instances};
pub use instance::{Instance, Part};
use outline::Outline;
pub use outline::{Anchor, DataSection, Reference, Scope};
pub use param::{Param, Record};
pub(crate) use referrers::Referrers;
pub use referrers::Users;
use table::{EditBuffer, Row, Types};
pub use value::{Integer, List, Real, Text, Typed, Value, Values};

use crate::diagnostic::{Diagnostics, Findings, Limits, LineIndex, Span};
use crate::id::Id;
use crate::platform::large_vec::LargeVec;
use crate::platform::vector::Acceleration;
use crate::source::container::Container;
use crate::source::{Encoding, Source};

/// An exchange structure in memory: a table of instances, with its header and other sections.
///
/// Reading checks all syntax but builds no tree: values are decoded when they are asked for.
///
/// ```
/// use part21::Document;
///
/// let document = Document::open("fixtures/exported/bracket.stp")?;
/// for product in document.instances_of("PRODUCT") {
///     println!("{} is {:?}", product.id(), product.param(1));
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Document {
    pub(crate) source: Source,
    /// What messages call the file, if the source is the text of one.
    pub(crate) path: Option<Arc<Path>>,
    lines: OnceLock<LineIndex>,
    pub(crate) outline: Outline,
    pub(crate) limits: Limits,
    pub(crate) acceleration: Acceleration,
    pub(crate) diagnostics: Diagnostics,

    /// In file order: first those read, then those added.
    pub(crate) rows: LargeVec<Row>,
    pub(crate) edit_buffer: EditBuffer,
    pub(crate) types: Types,
    pub(crate) read_rows: usize,
    pub(crate) live_rows: usize,
    /// The ids that the REFERENCE section binds.
    pub(crate) external: HashSet<u64>,
    /// Whether each name in the instances, as they were read, is that of an instance.
    pub(crate) closed: bool,
    /// The highest id that the file defines or refers to, or that was ever added.
    pub(crate) last_id: u64,

    /// Of the rows that were read.
    pub(crate) by_id: OnceLock<ById>,
    by_type: OnceLock<ByType>,
    added: HashMap<u64, u32>,
    /// For an id that the source defines again, the later rows.
    pub(crate) repeats: HashMap<u64, Vec<usize>>,
    /// The stretches of the source that edits have removed.
    pub(crate) cuts: Vec<Span>,
}

impl Document {
    /// The header. That of a fragment has no entities.
    pub fn header(&self) -> &Header {
        &self.outline.header
    }

    /// Whether this is bare instances with no header.
    pub fn is_fragment(&self) -> bool {
        (self.outline.fragment || self.source.text().is_empty())
            && self.header().entities.is_empty()
    }

    /// The warnings from reading.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The encoding that the file was read in.
    pub fn encoding(&self) -> Encoding {
        self.source.encoding
    }

    /// What the file was packed in.
    pub fn container(&self) -> Container {
        self.source.origin.packing().container()
    }

    /// The names of the other exchange files in the zip archive that this one was read from.
    pub fn unread_members(&self) -> &[String] {
        self.source.origin.packing().unread_members()
    }

    /// How many instances there are.
    pub fn len(&self) -> usize {
        self.live_rows
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.live_rows == 0
    }

    /// The instance with this id. The first call builds an index.
    #[inline]
    pub fn get(&self, id: impl Into<Id>) -> Option<Instance<'_>> {
        self.at(self.row_of(id.into())?)
    }

    /// Whether an instance has this id.
    #[inline]
    pub fn contains(&self, id: impl Into<Id>) -> bool {
        self.row_of(id.into()).is_some()
    }

    /// The instances in file order. The owner of a scope comes after the instances inside it.
    pub fn instances(&self) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone {
        self.into_iter()
    }

    /// The instances as a rayon iterator, which keeps file order when collected.
    pub fn par_instances(&self) -> impl ParallelIterator<Item = Instance<'_>> {
        let text = self.source.text();
        let all = &*self.rows;
        let items = move |rows: std::ops::Range<usize>| {
            all[rows.clone()]
                .iter()
                .zip(rows)
                .filter_map(move |(&row, index)| self.view(text, index, row))
        };
        parallel::Runs { len: all.len(), items }
    }

    /// The instances of this entity, in file order: simple ones, and complex ones with such a
    /// part. The name may be in any case. Subtypes are not known here.
    pub fn instances_of<'a>(&'a self, name: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let rows = self.rows_of(|found| found.has(name));
        (0..rows.len()).filter_map(move |index| self.at(rows[index] as usize))
    }

    /// Each [type name](Instance::type_name) with its number of instances, in name order.
    pub fn type_counts(&self) -> Vec<(&str, u64)> {
        let mut counts = vec![0; self.types.list.len()];
        self.rows
            .iter()
            .filter(|row| row.is_live())
            .for_each(|row| counts[row.type_id() as usize] += 1);
        self.types.tally(counts.into_iter())
    }

    /// The references that name nothing, as things stand now: each as the instance that refers
    /// and the id that is missing. An id bound in the REFERENCE section is not missing.
    pub fn dangling_references(&self) -> Vec<(Id, Id)> {
        self.index();
        let missing = |target: &Id| !self.contains(*target) && !self.external.contains(&target.0);
        self.par_instances()
            .flat_map_iter(|from| from.references().filter(missing).map(move |to| (from.id(), to)))
            .collect()
    }

    /// As [`at`](Self::at), for a loop that has the source's text and the row at hand.
    #[inline]
    pub(crate) fn view<'a>(
        &'a self,
        text: &'a [u8],
        index: usize,
        row: Row,
    ) -> Option<Instance<'a>> {
        // The type of a row that is gone is no index.
        let kind = self.types.list.get(row.type_id() as usize)?;
        let text = row.text(text, &self.edit_buffer);
        Some(Instance { id: Id(row.id), text, kind, row: index, home: self })
    }

    /// The instance in a row, unless it is gone.
    #[inline]
    pub(crate) fn at(&self, row: usize) -> Option<Instance<'_>> {
        self.view(self.source.text(), row, *self.rows.get(row)?)
    }

    /// The place of a live row's type in `types.list`.
    #[inline]
    pub(crate) fn type_number(&self, row: usize) -> usize {
        self.rows[row].type_id() as usize
    }

    #[inline]
    pub(crate) fn index(&self) -> &ById {
        self.by_id.get_or_init(|| ById::new(&self.rows[..self.read_rows]))
    }

    /// The live row with this id.
    #[inline(always)]
    pub(crate) fn row_of(&self, id: Id) -> Option<usize> {
        let rows = &*self.rows;
        // Looking at the row would cost a fetch from memory.
        let is_live = |&row: &usize| self.live_rows == rows.len() || rows[row].is_live();
        self.index().get(rows, id.0).filter(is_live).or_else(|| self.added_row(id))
    }

    #[inline(never)]
    fn added_row(&self, id: Id) -> Option<usize> {
        self.added.get(&id.0).map(|&row| row as usize)
    }

    /// The live rows whose type passes `test`, in file order.
    pub(crate) fn rows_of(&self, test: impl Fn(&table::Type) -> bool) -> Cow<'_, [u32]> {
        let by_type = self.by_type.get_or_init(|| ByType::new(&self.rows, self.types.list.len()));
        let numbers = (0..self.types.list.len()).filter(|&number| test(&self.types.list[number]));
        match &numbers.map(|number| by_type.rows(number)).collect::<Vec<_>>()[..] {
            [rows] => Cow::Borrowed(rows),
            lists => {
                let mut rows = lists.concat();
                rows.sort();
                Cow::Owned(rows)
            }
        }
    }

    /// Where a message about a row points: at its `#12=TYPE`. An added row has no place.
    pub(crate) fn span_of(&self, row: usize) -> Option<Span> {
        self.rows[row].head(self.source.text(), &self.edit_buffer)
    }

    /// An empty collector for a check of this document; [`Document::locate`] finishes it.
    pub(crate) fn findings(&self) -> Findings {
        Findings::new(self.limits.diagnostics)
    }

    pub(crate) fn locate(&self, findings: Findings) -> Diagnostics {
        let mut diagnostics = findings.finish(self.source.text());
        diagnostics.set_path(self.path.clone());
        diagnostics
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("header", self.header())
            .field("instances", &self.len())
            .finish_non_exhaustive()
    }
}

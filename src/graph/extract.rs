//! Making a document of some instances and all that they need.

use std::fmt;

use rayon::prelude::*;

use super::closure::Workspace;
use super::compose::Input;
use super::rewrite;
use crate::diagnostic::Result;
use crate::document::{Document, Instance};
use crate::domain::{self, links::Links};
use crate::id::Id;

/// A document of these instances and all that they refer to, with the source's header, ids, order
/// and spelling.
///
/// An object also brings what points at it. For a STEP product, version or definition, that is its
/// shape, styles, properties, components, material, external files and tolerances. For an IFC object
/// it is its project, place in the building, type, properties, materials, styles, openings and
/// parts. An instance that lists things of several objects, such as a layer, is then cut down to
/// those that are kept. [`extract_bare`] does none of this.
///
/// An id that no instance has is an error. A reference that dangles in the source still does.
/// For many extracts of one document, use an [`Extractor`].
///
/// ```
/// use part21::{Document, Id, graph};
///
/// let document: Document = "#1=A(#3); #2=B(#1); #3=C(1.50);".parse()?;
/// let mut text = Vec::new();
/// graph::extract(&document, [Id(1)])?.write(&mut text)?;
/// assert_eq!(text, b"#1=A(#3);\n#3=C(1.50);\n");
/// # Ok::<(), part21::Error>(())
/// ```
pub fn extract(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
    Extractor::new(document).extract(ids)
}

/// As [`extract`], but with nothing more than the instances and all that they refer to.
pub fn extract_bare(document: &Document, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
    Extractor::new(document).extract_bare(ids)
}

/// Makes extracts of one document, and tells what they leave out.
///
/// It studies the document once. After that, an extract takes time only by its own size.
///
/// ```
/// use part21::{Document, graph::Extractor};
///
/// let trolley = Document::open("fixtures/exported/assembly.stp")?;
/// let mut extractor = Extractor::new(&trolley);
/// let wheel = extractor.extract([532.into()])?;
/// assert_eq!(wheel.instances_of("PRODUCT").count(), 1);
/// assert!(extractor.left_out().iter().any(|it| it.has_type("NEXT_ASSEMBLY_USAGE_OCCURRENCE")));
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Extractor<'a> {
    document: &'a Document,
    workspace: Workspace<'a>,
    /// By type number.
    has_belongings: Vec<bool>,
    /// Worked out for the first object.
    links: Option<Links<'a>>,
    /// For each row, the most that it has been to any extract.
    shares: Vec<Share>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Share {
    LeftOut,
    Kept,
    Owned,
}

impl<'a> Extractor<'a> {
    /// An extractor that has made no extract yet.
    pub fn new(document: &'a Document) -> Self {
        let shares = vec![Share::LeftOut; document.rows.len()];
        Extractor {
            document,
            workspace: Workspace::new(document),
            has_belongings: domain::types_with_belongings(document),
            links: None,
            shares,
        }
    }

    /// Does what [`extract`] does.
    pub fn extract(&mut self, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
        self.make(&mut ids.into_iter(), true)
    }

    /// Does what [`extract_bare`] does.
    pub fn extract_bare(&mut self, ids: impl IntoIterator<Item = Id>) -> Result<Document> {
        self.make(&mut ids.into_iter(), false)
    }

    fn make(
        &mut self,
        ids: &mut dyn Iterator<Item = Id>,
        with_belongings: bool,
    ) -> Result<Document> {
        let document = self.document;
        let (mut rows, mut has_object) = (Vec::new(), false);
        for id in ids {
            let instance = document.existing(id)?;
            has_object |=
                with_belongings && self.has_belongings[document.type_number(instance.row)];
            rows.push(instance.row);
        }
        let links =
            has_object.then(|| &*self.links.get_or_insert_with(|| domain::belongings(document)));
        let gathered = self.workspace.gather(&rows, links);
        for (rows, share) in [(&gathered.kept.rows, Share::Kept), (&gathered.owned, Share::Owned)] {
            for &row in rows {
                self.shares[row as usize] = share.max(self.shares[row as usize]);
            }
        }
        let made =
            Input { kept: Some(gathered.kept), ..Input::whole(document) }.into_document(&[])?;
        Ok(rewrite::with_warnings(made, rewrite::signature_dropped(document)))
    }

    /// The instances that are in none of the extracts so far, but refer to something in one, in
    /// file order. They are what the extracts have lost, such as the joint between two walls.
    ///
    /// An instance does not count merely for using something that many objects share, such as a
    /// unit, a material or a storey.
    pub fn left_out(&self) -> Vec<Instance<'a>> {
        let (document, shares) = (self.document, &self.shares);
        let is_common = domain::common_ground(document);
        let matters = |id: Id| {
            document.row_of(id).is_some_and(|row| match shares[row] {
                Share::LeftOut => false,
                Share::Kept => !is_common[document.type_number(row)],
                Share::Owned => true,
            })
        };
        let others = document.par_instances().filter(|found| shares[found.row] == Share::LeftOut);
        others.filter(|found| found.references().any(matters)).collect()
    }
}

impl fmt::Debug for Extractor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extractor").finish_non_exhaustive()
    }
}

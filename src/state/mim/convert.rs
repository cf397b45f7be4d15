//! Writing a model as a document, at its own level or at the other.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::prune::{MEMBERS_LOST, NO_COUNTERPART, Pruning};
use super::to_arm::MimFile;
use super::to_mim::{Shared, ToMim};
use super::{Tally, carriers, names};
use crate::diagnostic::{Code, Diagnostics, Error, Finding, Findings, Result, Severity, quote};
use crate::document::Document;
use crate::id::Id;
use crate::source::origin::Origin;
use crate::state::arm::IdentificationAssignment;
use crate::state::model::Model;
use crate::state::schema::{Level, Schema, TRANSLATED_MIM};

/// How to [convert](Model::convert).
#[derive(Clone, Copy, Debug, Default)]
pub struct ConvertOptions {
    plain: bool,
    drop_unmapped: bool,
}

impl ConvertOptions {
    /// The defaults: lose nothing, and refuse what has no mapping.
    pub fn new() -> Self {
        ConvertOptions::default()
    }

    /// Leaves out the markers that keep, in the MIM, what the standard mapping loses.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        ConvertOptions { plain, ..self }
    }

    /// Leaves out the instances that have no mapping, and what cannot do without them.
    #[must_use]
    pub fn drop_unmapped(self, drop_unmapped: bool) -> Self {
        ConvertOptions { drop_unmapped, ..self }
    }
}

/// The result of a conversion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The new file.
    pub document: Document,
    /// Warnings of all that was lost, by type and count, at their places in the old file.
    pub losses: Diagnostics,
}

impl Model<'_> {
    /// The file at its own level, with the edits. What was added to a MIM file is mapped now, and
    /// refused if it has no mapping.
    pub fn document(&self) -> Result<Cow<'_, Document>> {
        let arm = self.arm.finished()?;
        match &self.mim {
            None => Ok(Cow::Borrowed(arm)),
            Some(source) => append(self, source),
        }
    }

    /// The model as an AP239 file of this level. Instances keep their ids. A file that is at that
    /// level already comes back as it is.
    ///
    /// ```
    /// use part21::state::{ConvertOptions, Level, Model};
    ///
    /// let arm = Model::open("fixtures/state/engine-arm.stp")?;
    /// let mim = Model::read(arm.convert(Level::Mim, ConvertOptions::new())?.document)?;
    /// let back = mim.convert(Level::Arm, ConvertOptions::new())?.document;
    /// assert_eq!(back.to_canonical(), arm.document()?.to_canonical());
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn convert(&self, to: Level, options: ConvertOptions) -> Result<Conversion> {
        if self.diagnostics().has_errors() {
            return Err(Error::data(self.diagnostics().clone()));
        }
        if to == self.level() {
            let document = self.document()?.into_owned();
            return Ok(Conversion { document, losses: Diagnostics::default() });
        }
        self.arm.finished()?;
        // There is one finding for each type, and all are wanted.
        let mut findings = Findings::new(usize::MAX);
        let mut pruning = Pruning::new(&self.arm, to);
        pruning.tally.extend(self.unmapped().iter().map(|&id| (id, NO_COUNTERPART)));
        let severity = if options.drop_unmapped { Severity::Warning } else { Severity::Error };
        self.report(&pruning.tally, Code::Unmapped, severity, &mut findings);
        self.refuse_markers(0, &mut findings);
        if findings.has(Severity::Error) {
            return Err(Error::data(self.source().locate(findings)));
        }

        let (mut document, losses) = match &self.mim {
            Some(source) => (pruning.write(self.blank(Schema::Ap239Arm))?, source.losses.clone()),
            None => {
                let pruned = match pruning.tally.is_empty() {
                    true => None,
                    false => Some(TRANSLATED_MIM.bind(pruning.write(Document::default())?)?),
                };
                let arm = pruned.as_ref().unwrap_or(&self.arm);
                let mut translator = ToMim::new(arm, self.blank(Schema::Ap239Mim), options.plain);
                translator.context()?;
                translator.run(0)?;
                (translator.out, translator.losses)
            }
        };
        self.report(&losses, Code::ConversionLoss, Severity::Warning, &mut findings);
        self.report_lost_sections(&mut findings);
        let losses = self.source().locate(findings);
        document.source.origin = Origin::derived([&self.source().source.origin]);
        if !losses.is_empty() {
            document.source.origin.note_loss();
        }
        Ok(Conversion { document, losses })
    }

    /// The instances of a MIM file that its translation neither has nor draws on.
    pub(in crate::state) fn unmapped(&self) -> &[Id] {
        self.mim.as_ref().map_or(&[], |source| &source.unmapped)
    }

    /// One finding for each type and cause, at its first instance.
    pub(in crate::state) fn report(
        &self,
        tally: &Tally,
        code: Code,
        severity: Severity,
        to: &mut Findings,
    ) {
        let mut groups: BTreeMap<(&str, &str), Vec<Id>> = BTreeMap::new();
        for &(id, what) in tally {
            let id = self.origin(id);
            let instance = self.source().get(id).or_else(|| self.arm.document().get(id));
            groups.entry((instance.map_or("", |it| it.type_name()), what)).or_default().push(id);
        }
        for ((name, what), mut ids) in groups {
            ids.sort_unstable();
            ids.dedup();
            let plural = if ids.len() == 1 { "" } else { "s" };
            let message =
                format!("{} instance{plural} of {}: {what}", ids.len(), quote::text(name));
            let finding = Finding::error(code, self.span(ids[0]), message).instance(ids[0]);
            let loss =
                severity == Severity::Warning && code == Code::Unmapped && what != MEMBERS_LOST;
            to.push(Finding { severity, loss, ..finding });
        }
    }

    /// An empty file with this one's header, but for the schema.
    fn blank(&self, schema: Schema) -> Document {
        let mut document = Document::new(schema.name());
        let header = document.header_mut();
        header.entities = self.source().header().entities.clone();
        for entity in &mut header.entities {
            (entity.origin, entity.edited) = (None, true);
        }
        header.set_schemas([schema.name()]);
        document
    }

    /// Refuses a marker as an identifier: a reader of the MIM would take it for a carrier.
    fn refuse_markers(&self, first_row: usize, findings: &mut Findings) {
        let mut reserved = Tally::new();
        let rows = first_row..self.arm.document().rows.len();
        for (id, it) in rows.filter_map(|row| self.arm.entry::<IdentificationAssignment>(row)) {
            if carriers::marker(&it.identifier).is_some() {
                reserved.push((id.id(), "the identifier is a marker that is reserved in the MIM"));
            }
        }
        self.report(&reserved, Code::BadMarker, Severity::Error, findings);
    }

    fn report_lost_sections(&self, findings: &mut Findings) {
        let file = self.source();
        let named = file.sections().any(|section| section.name().is_some());
        for (present, what) in [
            (!file.anchors().is_empty(), "the ANCHOR section"),
            (!file.external_references().is_empty(), "the REFERENCE section"),
            (!file.signatures().is_empty(), "the signature"),
            (file.scopes().next().is_some(), "the division into scopes"),
            (named || file.sections().len() > 1, "the division into DATA sections"),
        ] {
            if present {
                let message = format!("{what} is lost");
                findings.push(Finding::warning(Code::ConversionLoss, None, message));
            }
        }
    }
}

/// The MIM file, with what was added to its translation mapped and put at its end.
fn append<'a>(model: &'a Model<'_>, source: &'a MimFile<'_>) -> Result<Cow<'a, Document>> {
    let (file, arm) = (source.binding.document(), model.arm.document());
    let is_new = file.is_empty() && !file.is_fragment();
    if arm.rows.len() == source.translated_rows && !is_new {
        return Ok(Cow::Borrowed(file));
    }
    let mut findings = Findings::new(usize::MAX);
    let mut unmapped = Tally::new();
    for added in (source.translated_rows..arm.rows.len()).filter_map(|row| arm.at(row)) {
        let entities = model.arm.entity_types(added.id());
        if !matches!(entities, [only] if names::mim_entity(only).is_some()) {
            unmapped.push((added.id(), NO_COUNTERPART));
        }
    }
    model.report(&unmapped, Code::Unmapped, Severity::Error, &mut findings);
    model.refuse_markers(source.translated_rows, &mut findings);
    if findings.has(Severity::Error) {
        return Err(Error::data(file.locate(findings)));
    }

    let mut translator = ToMim::new(&model.arm, file.clone(), false);
    (translator.origins, translator.shared) = (Some(&source.origins), Shared::of(&source.binding));
    if is_new {
        translator.context()?;
    }
    translator.run(source.translated_rows)?;
    // Only now can the MIM's own selects be applied to what was added.
    let checked = Schema::Ap239Mim.binder().bind_lenient(translator.out);
    let errors = |found: &Diagnostics| found.count(Severity::Error);
    if errors(checked.diagnostics()) > errors(source.binding.diagnostics()) {
        return Err(Error::data(checked.diagnostics().clone()));
    }
    checked.into_document().map(Cow::Owned)
}

//! What a conversion refuses or loses, by type and count.

use std::collections::BTreeMap;

use crate::diagnostic::{Finding, Findings, quote};
use crate::state::Model;
use crate::{Code, Id, Severity};

#[derive(Clone, Debug, Default)]
pub(super) struct Tally(Vec<(Id, &'static str)>);

impl Tally {
    pub(super) fn add(&mut self, id: impl Into<Id>, what: &'static str) {
        self.0.push((id.into(), what));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// One finding for each type and cause, at its first instance.
    pub(super) fn report(
        &self,
        model: &Model<'_>,
        code: Code,
        severity: Severity,
        to: &mut Findings,
    ) {
        let mut groups: BTreeMap<(&str, &str), Vec<Id>> = BTreeMap::new();
        for &(id, what) in &self.0 {
            let id = model.origin(id);
            let instance = model.source().get(id).or_else(|| model.arm.document().get(id));
            groups.entry((instance.map_or("", |it| it.type_name()), what)).or_default().push(id);
        }
        for ((name, what), mut ids) in groups {
            ids.sort();
            ids.dedup();
            let plural = if ids.len() == 1 { "" } else { "s" };
            let message =
                format!("{} instance{plural} of {}: {what}", ids.len(), quote::text(name));
            let finding = Finding::error(code, model.span(ids[0]), message).instance(ids[0]);
            let loss = severity == Severity::Warning
                && code == Code::Unmapped
                && what != super::prune::THINNED;
            to.push(Finding { severity, loss, ..finding });
        }
    }
}

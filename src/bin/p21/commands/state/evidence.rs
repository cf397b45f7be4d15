//! The flags that give a diagnosis its evidence, which `diagnose` and `graph` share.

use part21::state::{Diagnosis, Evidence, Model, Moment};

use super::mention;
use crate::support::{Failure, Outcome, Status, report};

#[derive(clap::Args)]
pub struct EvidenceArgs {
    /// A state that holds; repeat for more
    #[arg(long, value_name = "STATE")]
    present: Vec<String>,

    /// A state that does not hold; repeat for more
    #[arg(long, value_name = "STATE")]
    absent: Vec<String>,

    /// Start from the states that the file records for this item, and that have not ended
    #[arg(long, value_name = "ITEM")]
    item: Option<String>,

    /// Start from the item's states at this date or time instead, such as 2026-02-10
    #[arg(long, value_name = "DATE", requires = "item")]
    at: Option<Moment>,
}

impl EvidenceArgs {
    pub fn is_given(&self) -> bool {
        !self.present.is_empty() || !self.absent.is_empty() || self.item.is_some()
    }

    pub fn diagnose(&self, model: &Model<'_>) -> Outcome<Diagnosis> {
        let mut evidence = Evidence::new();
        if let Some(name) = &self.item {
            let item = model.find_item(name)?;
            evidence =
                self.at.map_or_else(|| model.evidence(item), |at| model.evidence_at(item, at));
            if evidence.is_empty() {
                report::warn(&match (self.at, mention(model, item)) {
                    (None, item) => format!("the file records no current state of {item}"),
                    (Some(at), item) => format!("the file records no state of {item} at {at}"),
                });
            }
        }
        for name in &self.present {
            evidence = evidence.present(model.find_definition(name)?);
        }
        for name in &self.absent {
            evidence = evidence.absent(model.find_definition(name)?);
        }
        Ok(model.diagnose(&evidence)?)
    }
}

/// How a command ends that has shown a diagnosis.
pub fn conclude(diagnosis: &Diagnosis) -> Outcome {
    if !diagnosis.is_exhaustive() {
        report::warn("the model is too tangled to examine every case: more states may be settled");
    }
    match diagnosis.contradiction() {
        None => Ok(Status::Done),
        Some(_) => Err(Failure::Message(Status::Faulty, "no situation fits the evidence".into())),
    }
}

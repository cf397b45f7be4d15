//! What became of the rules in one check.

use crate::express::counts::Unevaluated;

/// Which rules a document breaks, and which were left out. See
/// [`Report::rules`](crate::express::Report::rules).
#[derive(Clone, Debug, Default)]
pub struct RuleSummary {
    pub(super) violated: Vec<RuleNote>,
    pub(super) not_evaluated: Vec<RuleNote>,
    pub(super) waived: Vec<RuleNote>,
    pub(super) unknown_waivers: Option<Vec<String>>,
    pub(in crate::express) unevaluated: Unevaluated,
}

/// One rule in a [`RuleSummary`].
#[derive(Clone, Debug)]
pub struct RuleNote {
    pub(super) rule: String,
    pub(super) count: u64,
    pub(super) reason: Option<String>,
}

impl RuleSummary {
    /// The rules that are false, each with how many instances break it.
    pub fn violated(&self) -> &[RuleNote] {
        &self.violated
    }

    /// The rules that could not be evaluated, each with for how many instances, and the reason for
    /// the first of them.
    pub fn not_evaluated(&self) -> &[RuleNote] {
        &self.not_evaluated
    }

    /// The rules that were left out, though they apply to the document. Those that are wrong as
    /// published have a reason.
    pub fn waived(&self) -> &[RuleNote] {
        &self.waived
    }

    /// The [waivers](crate::express::RuleOptions::waive) that name no rule of the schema.
    pub fn unknown_waivers(&self) -> &[String] {
        self.unknown_waivers.as_deref().unwrap_or_default()
    }
}

impl RuleNote {
    /// Its name: the entity, type or global rule that declares it, a point, and its label. A clause
    /// with no label has its number instead, and a computed bound has its attribute.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// How many instances this is about. A global rule counts as one, and a waived rule as none.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Why it was left out, in words that may change.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }
}

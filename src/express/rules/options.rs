//! Which rules to leave out, and how much work one may take.

/// How [`Schema::check_rules`](crate::express::Schema::check_rules) evaluates rules.
///
/// ```
/// use part21::express::RuleOptions;
///
/// let options = RuleOptions::new().waive("IfcAddress.WR1").waive("compatible_dimension");
/// ```
#[derive(Clone, Debug, Default)]
pub struct RuleOptions {
    pub(super) waived: Vec<String>,
    pub(super) as_published: bool,
    pub(super) max_steps: Option<u64>,
}

impl RuleOptions {
    /// Evaluates every rule, except the few that are known to be wrong as published.
    pub fn new() -> RuleOptions {
        RuleOptions::default()
    }

    /// Leaves out a rule, by the name that reports give it, in any case. The name of an entity, a
    /// type or a global rule leaves out all its clauses.
    #[must_use]
    pub fn waive(mut self, rule: impl Into<String>) -> RuleOptions {
        self.waived.push(rule.into());
        self
    }

    /// Whether to evaluate even the rules that are known to be wrong as published.
    #[must_use]
    pub fn as_published(self, as_published: bool) -> RuleOptions {
        RuleOptions { as_published, ..self }
    }

    /// How many steps one evaluation of one rule may take. The default is ten million, and a
    /// hundred more for each byte of the document.
    #[must_use]
    pub fn max_steps(self, steps: u64) -> RuleOptions {
        RuleOptions { max_steps: Some(steps), ..self }
    }
}

/// Whether a waiver names a rule such as `owner.label`.
pub(super) fn names(waiver: &str, rule: &str) -> bool {
    let owner = rule.split('.').next().unwrap_or(rule);
    waiver.eq_ignore_ascii_case(rule) || waiver.eq_ignore_ascii_case(owner)
}

//! The result of a diagnosis: a verdict on each state, with the step that led to it.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::bind::Ref;
use crate::id::Id;
use crate::state::arm::StateDefinition;

/// Declares an enum that displays as the given strings.
macro_rules! named {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        /// The name that JSON shows. It is stable.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $($name::$variant => $text,)* })
            }
        }
    };
}

named! {
    /// What a diagnosis says of a state.
    Verdict {
        /// It holds in every situation that fits the model and the evidence.
        Confirmed = "confirmed",
        /// It may hold, and would help to explain a state that is confirmed or suspect.
        Suspect = "suspect",
        /// It may hold, and its causes do. An effect need not follow its causes.
        Expected = "expected",
        /// It holds in no situation that fits.
        RuledOut = "ruled-out",
    }
}

named! {
    /// The rule behind one step of a diagnosis.
    Reason {
        /// The caller said so.
        Given = "given",
        /// The file has an assertion.
        Asserted = "asserted",
        /// The file has an assessment, or a prediction.
        Assessed = "assessed",
        /// An effect needs all its causes.
        And = "and",
        /// An effect needs one of its causes.
        Or = "or",
        /// An effect needs exactly one of its causes.
        Xor = "xor",
        /// It is a cause in a plain cause-effect relationship.
        Cause = "cause",
        /// None of its explanations can hold.
        Unexplained = "unexplained",
        /// A symptom points to it.
        Symptom = "symptom",
        /// A subset state implies a superset state.
        Subset = "subset",
        /// Within a universe exactly one side holds.
        Complement = "complement",
        /// No single rule shows it, but every other case leads to a contradiction.
        Cases = "cases",
        /// The file has an assertion, but no dates that say whether it held at the time.
        Undated = "undated",
    }
}

/// The instances and the earlier conclusions that a step rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Basis {
    pub(super) via: Vec<Id>,
    pub(super) premises: Vec<Ref<StateDefinition>>,
}

/// The verdict on one state, with the last step to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conclusion {
    pub(super) state: Ref<StateDefinition>,
    pub(super) verdict: Verdict,
    pub(super) reason: Reason,
    pub(super) basis: Arc<Basis>,
}

impl Conclusion {
    /// The state.
    pub fn state(&self) -> Ref<StateDefinition> {
        self.state
    }

    /// What is said of it.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The rule.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The relationships that were used, or the assertion or assessment.
    pub fn via(&self) -> &[Id] {
        &self.basis.via
    }

    /// The states whose verdicts were used. Each has an earlier conclusion.
    pub fn premises(&self) -> &[Ref<StateDefinition>] {
        &self.basis.premises
    }
}

/// Why no situation fits the evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contradiction(pub(super) Arc<Basis>);

impl Contradiction {
    /// The relationships that cannot be met, or the assertion that cannot be true.
    pub fn via(&self) -> &[Id] {
        &self.0.via
    }

    /// The states whose verdicts stand against them. If there is no relationship, these states
    /// were given as present and as absent.
    pub fn premises(&self) -> &[Ref<StateDefinition>] {
        &self.0.premises
    }
}

/// What [`Model::diagnose`](crate::state::Model::diagnose) found. A state without a
/// conclusion is simply unknown.
#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    pub(super) conclusions: Vec<Conclusion>,
    pub(super) by_state: HashMap<Ref<StateDefinition>, usize>,
    pub(super) contradiction: Option<Contradiction>,
    pub(super) exhaustive: bool,
}

impl Diagnosis {
    /// Every conclusion, each after its premises.
    pub fn conclusions(&self) -> &[Conclusion] {
        &self.conclusions
    }

    /// The conclusion about a state.
    pub fn conclusion(&self, state: Ref<StateDefinition>) -> Option<&Conclusion> {
        self.by_state.get(&state).map(|&at| &self.conclusions[at])
    }

    /// The conclusion about a state, then those that it rests on, nearest first, back to the
    /// evidence. It is lazy, so a long chain can be cut short.
    pub fn chain(&self, state: Ref<StateDefinition>) -> impl Iterator<Item = &Conclusion> {
        let mut first = self.conclusion(state);
        let mut seen = HashSet::default();
        let mut waiting = VecDeque::<std::slice::Iter<'_, _>>::new();
        std::iter::from_fn(move || {
            let next = first.take().or_else(|| {
                loop {
                    match waiting.front_mut()?.next() {
                        Some(&premise) if seen.insert(premise) => return self.conclusion(premise),
                        Some(_) => {}
                        None => _ = waiting.pop_front(),
                    }
                }
            })?;
            waiting.push_back(next.premises().iter());
            Some(next)
        })
    }

    /// Why the evidence cannot be true, if it cannot. The conclusions are then just those that
    /// lead to this.
    pub fn contradiction(&self) -> Option<&Contradiction> {
        self.contradiction.as_ref()
    }

    /// Whether every case was examined. If the model was too tangled for that, each verdict still
    /// follows from the evidence, but some states that could be settled are not.
    pub fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }

    /// Keeps the first conclusion about each state.
    pub(super) fn push(&mut self, conclusion: Conclusion) {
        let next = self.conclusions.len();
        if *self.by_state.entry(conclusion.state).or_insert(next) == next {
            self.conclusions.push(conclusion);
        }
    }

    pub(super) fn is(&self, state: Ref<StateDefinition>, verdict: Verdict) -> bool {
        self.conclusion(state).is_some_and(|found| found.verdict == verdict)
    }
}

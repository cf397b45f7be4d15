//! A group of old and new nodes among which pairs are sought, and the keys by which that is done.

use std::ops::Range;

/// What two nodes must share to be paired, and whether their paired targets must agree as well.
pub(super) type Key = (Shared, bool);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shared {
    ColourAndContent,
    ColourAndLabel,
    Colour,
    Content,
    Label,
    /// The label, or the kind for a label that changed.
    Kind,
}

/// The surest first.
pub(super) const KEYS: [Key; 9] = [
    (Shared::ColourAndContent, true),
    (Shared::ColourAndLabel, true),
    (Shared::Colour, true),
    (Shared::Content, true),
    (Shared::Label, true),
    (Shared::Kind, true),
    (Shared::Content, false),
    (Shared::Label, false),
    (Shared::Kind, false),
];
/// How many of the keys rest on colours, and how many on colours or content.
pub(super) const BY_COLOUR: usize = 3;
pub(super) const BY_CONTENT: usize = 4;
pub(super) const ALL_KEYS: usize = KEYS.len();

/// Which ties in a group may be paired by a free choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    None,
    /// Those of one colour.
    ByColour,
    /// Also those with no users. The others' users will tell which is which.
    Safe,
    Any,
}

/// Nodes of both graphs, each with its hash under the key last used.
pub(super) struct Group {
    pub(super) nodes: [Vec<(u64, u32)>; 2],
    /// The places in [`KEYS`] that are still to be tried.
    pub(super) keys: Range<usize>,
    pub(super) choice: Choice,
    /// Stretches of `nodes` that share the key last used, the shortest last.
    pub(super) ties: Vec<[Range<usize>; 2]>,
}

impl Group {
    pub(super) fn new(nodes: [Vec<(u64, u32)>; 2], keys: Range<usize>, choice: Choice) -> Group {
        Group { nodes, keys, choice, ties: Vec::new() }
    }

    /// Whether its next step makes only sure pairs.
    pub(super) fn is_sure(&self) -> bool {
        self.ties.is_empty() && self.keys.start < BY_CONTENT
    }
}

//! The three sheets: their columns, and the words that their cells hold.

use std::borrow::Cow;

use crate::bind::{Entity, EntityType};
use crate::state::arm::*;
use crate::write::sheet::as_text;

/// One of the sheets that hold a state model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sheet {
    /// The kinds of state.
    States,
    /// The relationships between them.
    Relations,
    /// Which item was in which state, and when.
    Observations,
}

/// A column. Its name in lower case, with spaces between the words, is its heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    State,
    Description,
    PartOf,
    Kind,
    Name,
    From,
    To,
    Set,
    Group,
    Item,
    ItemName,
    Start,
    End,
    How,
}

impl Column {
    pub(super) fn heading(self) -> String {
        match self {
            Column::PartOf => "part of".into(),
            Column::ItemName => "item name".into(),
            other => format!("{other:?}").to_lowercase(),
        }
    }
}

impl Sheet {
    /// The name of its file in an export, such as `states.csv`.
    pub fn file_name(self) -> &'static str {
        match self {
            Sheet::States => "states.csv",
            Sheet::Relations => "relations.csv",
            Sheet::Observations => "observations.csv",
        }
    }

    /// Its columns, in the order of an export.
    pub(super) fn columns(self) -> &'static [Column] {
        use Column::*;
        match self {
            Sheet::States => &[State, Description, PartOf],
            Sheet::Relations => &[Kind, Name, From, To, Set, Group, Description],
            Sheet::Observations => &[Item, State, Start, End, How, ItemName, Name, Description],
        }
    }

    /// How many of them an export has even if they are empty.
    pub(super) fn usual_columns(self) -> usize {
        match self {
            Sheet::States => 3,
            Sheet::Relations => 4,
            Sheet::Observations => 5,
        }
    }

    pub(super) fn required(self) -> &'static [Column] {
        match self {
            Sheet::States => &[Column::State],
            Sheet::Relations => &[Column::Kind, Column::From, Column::To],
            Sheet::Observations => &[Column::Item, Column::State],
        }
    }

    /// The column of a heading, in any case and with any marks.
    pub(super) fn column(self, heading: &str) -> Option<Column> {
        let heading = match (self, &*folded(heading)) {
            (Sheet::Observations, "startdate" | "starttime") => "start".into(),
            (Sheet::Observations, "enddate" | "endtime") => "end".into(),
            (_, other) => other.to_owned(),
        };
        self.columns().iter().copied().find(|column| folded(&column.heading()) == heading)
    }
}

/// The letters and digits of a word from a fixed list, in lower case.
pub(super) fn folded(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The name of the composition that the column `part of` makes.
pub(super) const PART_OF: &str = "part of";

/// The roles in which the states of a sheet are assigned to their items.
pub(super) const ACTUAL: &str = "actual";
pub(super) const PREDICTED: &str = "predicted";

/// A kind of relationship between definitions.
pub(super) struct Kind {
    /// What the column `kind` has for it.
    pub(super) word: &'static str,
    pub(super) entity: fn() -> &'static EntityType,
    /// Whether the rows with one `to` belong together even without a name.
    pub(super) is_gate: bool,
}

pub(super) const KINDS: &[Kind] = &[
    Kind { word: "transition", entity: StateTransitionDefinition::entity_type, is_gate: false },
    Kind { word: "sequence", entity: SequenceOfStateDefinition::entity_type, is_gate: false },
    Kind { word: "composition", entity: CompositionOfStateDefinition::entity_type, is_gate: false },
    Kind { word: "cause", entity: StateCauseEffectDefinition::entity_type, is_gate: false },
    Kind { word: "and", entity: AndStateCauseEffectDefinition::entity_type, is_gate: true },
    Kind { word: "or", entity: OrStateCauseEffectDefinition::entity_type, is_gate: true },
    Kind { word: "xor", entity: XorStateCauseEffectDefinition::entity_type, is_gate: true },
    Kind { word: "symptom", entity: StateSymptomDefinition::entity_type, is_gate: false },
    Kind { word: "subset", entity: StateSubsetDefinition::entity_type, is_gate: false },
    Kind {
        word: "proper subset",
        entity: StateProperSubsetDefinition::entity_type,
        is_gate: false,
    },
    Kind { word: "complement", entity: StateComplementDefinition::entity_type, is_gate: true },
    Kind { word: "relationship", entity: StateDefinitionRelationship::entity_type, is_gate: false },
];

impl Kind {
    /// The kind of a word, or of the name of its entity.
    pub(super) fn named(word: &str) -> Option<&'static Kind> {
        let word = match &*folded(word) {
            "partof" | "part" => "composition".to_owned(),
            "causeeffect" => "cause".to_owned(),
            other => other.to_owned(),
        };
        let by_word = KINDS.iter().find(|kind| folded(kind.word) == word);
        by_word.or_else(|| KINDS.iter().find(|kind| folded((kind.entity)().name()) == word))
    }

    pub(super) fn of(entity: &EntityType) -> Option<&'static Kind> {
        KINDS.iter().find(|kind| (kind.entity)() == entity)
    }

    pub(super) fn is_complement(&self) -> bool {
        (self.entity)() == StateComplementDefinition::entity_type()
    }
}

/// Whether a text needs an apostrophe in front to come back from a sheet as it is. A spreadsheet
/// would evaluate it, or an import would tidy it, or would take an apostrophe of its own for ours.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    matches!(as_text(text.into()), Cow::Owned(_)) || text.trim() != text || text.contains('\r')
}

/// A text as a cell.
pub(super) fn to_cell(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// The text of a cell.
pub(super) fn from_cell(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('\'').filter(|text| needs_guard(text)) {
        Some(text) => text.into(),
        None if cell.contains('\r') => cell.trim().replace("\r\n", "\n").replace('\r', "\n").into(),
        None => cell.trim().into(),
    }
}

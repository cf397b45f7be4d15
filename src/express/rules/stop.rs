//! Why an evaluation can end without a value, and the budgets that it must keep to.

/// How deep calls and derived attributes may nest.
pub(super) const MAX_CALLS: usize = 10_000;
/// How deep aggregates and constructed instances may nest. No file's brackets go deeper.
pub(super) const MAX_DEPTH: usize = 256;

pub(super) type Outcome<T> = Result<T, Stop>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Steps,
    Calls,
    Depth,
    Size,
    /// It needs something of this row that has a structural fault.
    Faulty(u32),
    /// It needs a value that this row has from another file or a constant.
    Outside(u32),
    /// One of the program's failures.
    Schema(u32),
    Invalid(Mistake),
    /// Something has looked too closely at a stranger. The probe catches this.
    Stranger,
}

/// What a schema does that has no meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[repr(u32)]
pub(super) enum Mistake {
    #[error("an operator or built-in is given a value of the wrong kind")]
    Operand,
    #[error("an index that is assigned to, inserted at or removed is out of range")]
    Index,
    #[error("an attribute that is assigned to does not exist, or is not explicit")]
    Attribute,
    #[error("`||` joins an entity to itself")]
    RepeatedPart,
}

impl From<Mistake> for Stop {
    fn from(mistake: Mistake) -> Stop {
        Stop::Invalid(mistake)
    }
}

/// What one evaluation may take. Global rules look at a whole file, so this grows with the file.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) steps: u64,
    /// The most members of one aggregate, or bytes of one string.
    pub(super) size: usize,
}

impl Budget {
    pub(super) fn new(file_size: usize, steps: Option<u64>) -> Budget {
        Budget {
            steps: steps.unwrap_or(10_000_000 + 100 * file_size as u64),
            size: file_size.saturating_mul(4).saturating_add(1_000_000).min(u32::MAX as usize),
        }
    }
}

//! The names of classes in reference data, and the placeholder strings that name nothing.

use std::fmt;

/// Says that an attribute is not the place to look: a classification or an identifier is.
pub const IGNORE: &str = "/IGNORE";

/// Stands for a mandatory value that the sender does not have.
pub const NULL: &str = "/NULL";

/// The library whose classes make a definition a pseudostate, a region or a final state.
pub(super) const UML: &str = "http://schema.omg.org/spec/UML/2.1";

/// Whether a string is empty or a placeholder, so that nothing may be matched on it.
pub(super) fn is_blank(text: &str) -> bool {
    matches!(text, "" | IGNORE | NULL)
}

/// A class in a reference data library.
///
/// A name alone converts into a class of the [default library](Self::DEFAULT_LIBRARY), and a pair
/// of name and library into any other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassName {
    name: String,
    library: String,
}

impl ClassName {
    /// The standard library of PLCS.
    pub const DEFAULT_LIBRARY: &str = "urn:plcs:rdl:std";

    /// The name within the library.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The id of the library.
    pub fn library(&self) -> &str {
        &self.library
    }
}

impl From<&str> for ClassName {
    fn from(name: &str) -> Self {
        (name, ClassName::DEFAULT_LIBRARY).into()
    }
}

impl From<(&str, &str)> for ClassName {
    fn from((name, library): (&str, &str)) -> Self {
        ClassName { name: name.into(), library: library.into() }
    }
}

impl fmt::Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}' of '{}'", self.name, self.library)
    }
}

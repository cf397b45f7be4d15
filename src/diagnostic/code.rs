//! Every kind of fault. `docs/diagnostics.md` explains each.

use std::fmt;

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// The kind of a [`Diagnostic`](crate::Diagnostic). Its name is stable.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            #[cfg(test)]
            const ALL: &[Code] = &[$(Code::$variant),*];

            /// The name that messages and JSON show, such as `dangling-reference`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // The file as a whole.
    /// The file cannot be opened or read. In the library that is an [`ErrorKind::Io`](crate::ErrorKind::Io).
    Unreadable = "unreadable",
    /// The file is something else: empty, HTML, XML, a Git LFS pointer.
    NotPart21 = "not-part21",
    /// A gzip or zip container is damaged, or holds no single exchange file.
    BadArchive = "bad-archive",
    /// A limit on nesting or size was passed.
    LimitExceeded = "limit-exceeded",
    /// The file ends too early.
    Truncated = "truncated",
    /// A marker of an unresolved merge stands in the file.
    ConflictMarker = "conflict-marker",
    /// Instances or a second exchange structure follow the end.
    DataAfterEnd = "data-after-end",
    /// Other text stands before or after the exchange structure.
    OuterText = "outer-text",
    /// The file is bare instances with no header.
    Fragment = "fragment",
    /// A keyword that opens or closes a section is missing or misplaced.
    SectionOrder = "section-order",
    /// The parameters of a DATA section break a rule.
    DataSection = "data-section",
    /// A signature is not Base64.
    BadSignature = "bad-signature",
    /// The bytes that a signature covers have changed.
    SignatureBroken = "signature-broken",

    // Encodings.
    /// The file starts with a byte order mark.
    ByteOrderMark = "byte-order-mark",
    /// The file is in UTF-16 or a legacy code page.
    Encoding = "encoding",
    /// Some bytes are not valid in the file's encoding.
    UndecodableBytes = "undecodable-bytes",

    // The header.
    /// A header entity is missing, repeated, misplaced or unknown.
    HeaderEntity = "header-entity",
    /// A header entity has the wrong number or kind of values.
    HeaderField = "header-field",
    /// The file uses something that its implementation level does not allow.
    LevelMismatch = "level-mismatch",

    // Syntax.
    /// A token stands where the grammar allows none of its kind.
    Syntax = "syntax",
    /// A bracket is not closed.
    UnclosedBracket = "unclosed-bracket",
    /// A string is not closed.
    UnclosedString = "unclosed-string",
    /// A comment is not closed.
    UnclosedComment = "unclosed-comment",
    /// A scope is not closed, never opened, or empty.
    BadScope = "bad-scope",
    /// A record has no semicolon.
    MissingSemicolon = "missing-semicolon",
    /// A semicolon ends nothing.
    ExtraSemicolon = "extra-semicolon",
    /// A parameter slot is empty.
    MissingParameter = "missing-parameter",
    /// A comma ends a list.
    TrailingComma = "trailing-comma",
    /// A keyword, enumeration or hex digit is in lower case.
    LowerCase = "lower-case",
    /// The parts of a complex instance are out of order or repeated.
    ComplexOrder = "complex-order",

    // Values.
    /// A backslash starts no directive.
    LoneBackslash = "lone-backslash",
    /// A string directive is malformed.
    BadEscape = "bad-escape",
    /// An apostrophe inside a string is not doubled.
    LoneApostrophe = "lone-apostrophe",
    /// A string holds a raw control character.
    ControlCharacter = "control-character",
    /// A string is longer than the standard allows.
    LongString = "long-string",
    /// A real is spelt in a way that the standard does not allow.
    OddReal = "odd-real",
    /// A real is infinite or not a number.
    NonFiniteReal = "non-finite-real",
    /// A number does not fit 64 bits.
    NumberRange = "number-range",
    /// A binary is malformed.
    BadBinary = "bad-binary",
    /// A resource is malformed, or stands among an instance's parameters.
    BadResource = "bad-resource",

    // Names.
    /// An instance is named `#0`.
    IdZero = "id-zero",
    /// One name has two different definitions.
    DuplicateId = "duplicate-id",
    /// The same instance is written twice.
    RepeatedInstance = "repeated-instance",
    /// A reference names nothing.
    DanglingReference = "dangling-reference",

    // Instances against their types: found by the binder and by a schema.
    /// A record has too few or too many parameters.
    ParameterCount = "parameter-count",
    /// A value is of the wrong kind.
    WrongType = "wrong-type",
    /// A value that is required is `$`.
    MissingValue = "missing-value",
    /// A reference leads to an instance of a type that is not allowed there.
    WrongTarget = "wrong-target",
    /// An aggregate has too few or too many members.
    AggregateSize = "aggregate-size",
    /// A set has a member twice.
    DuplicateMember = "duplicate-member",
    /// An enumeration has no such item.
    BadEnumeration = "bad-enumeration",
    /// The parts of a complex instance do not go together.
    BadComplex = "bad-complex",
    /// Two instances share values that must be unique.
    NotUnique = "not-unique",

    // The state model.
    /// An and, or or xor has more than one effect.
    EffectCount = "effect-count",
    /// States form a cycle where that makes no sense.
    StateCycle = "state-cycle",
    /// The sides of a relationship share states that they must not.
    StateOverlap = "state-overlap",
    /// An assertion and its assessment concern different states.
    StateMismatch = "state-mismatch",
    /// One instance is several kinds of relationship at once.
    CombinedRelationship = "combined-relationship",
    /// An instance has no counterpart at the other level.
    Unmapped = "unmapped",
    /// A conversion leaves something out.
    ConversionLoss = "conversion-loss",
    /// A marker that carries ARM data in the MIM is misused.
    BadMarker = "bad-marker",
    /// A template call is malformed or cannot be carried out.
    BadTemplateCall = "bad-template-call",

    // Work across references, and JSON.
    /// A line of JSON is malformed, or is not of the JSON Lines form.
    BadJson = "bad-json",
    /// Files that must follow one schema do not.
    SchemaMismatch = "schema-mismatch",
    /// Files to be merged have something that cannot stand together, or be kept.
    MergeClash = "merge-clash",
    /// The product structure has a cycle or a broken link.
    BadAssembly = "bad-assembly",

    // EXPRESS schemas.
    /// A schema's text breaks the syntax of EXPRESS.
    SchemaSyntax = "schema-syntax",
    /// A schema's declarations do not fit together.
    SchemaFault = "schema-fault",
    /// The schema that a file names is not at hand, or is there twice.
    UnknownSchema = "unknown-schema",
    /// The schema has no such entity.
    UnknownEntity = "unknown-entity",
    /// An abstract entity is instantiated without a subtype.
    AbstractEntity = "abstract-entity",
    /// `*` stands for an attribute that is not derived, or a value for one that is.
    DerivedValue = "derived-value",
    /// A string or binary does not have the declared width.
    StringWidth = "string-width",
    /// An instance is referred to too seldom or too often for an inverse attribute.
    InverseCount = "inverse-count",

    // New codes go last, so that each keeps its number.
    /// A run of zero bytes stands in place of text.
    ZeroBytes = "zero-bytes",
    /// `//` puts the rest of a line out of use.
    LineComment = "line-comment",
    /// A zip archive holds another exchange file, which is not read.
    UnreadMember = "unread-member",
    /// Saving has kept the old file under another name, since the new one lacks some of it.
    OriginalKept = "original-kept",
    /// Saving could not carry over the old file's group or hard links.
    ReplacedFile = "replaced-file",
    /// IFC files to be merged have different units.
    UnitMismatch = "unit-mismatch",
    /// IFC files that are merged lie differently on the earth.
    GeoreferencingMismatch = "georeferencing-mismatch",
    /// Two IFC files that are merged use the same GlobalId.
    RepeatedGlobalId = "repeated-global-id",
    /// A WHERE clause or a global rule of the schema is false.
    RuleViolated = "rule-violated",
    /// A rule of the schema could not be evaluated.
    RuleNotEvaluated = "rule-not-evaluated",
    /// A date or time is impossible, reads two ways, or ends something before its start.
    BadDate = "bad-date",
    /// An observed transition is none that the definitions allow.
    UndefinedTransition = "undefined-transition",
    /// The headings or a row of a sheet cannot be read, or may not say what was meant.
    BadSheet = "bad-sheet",
    /// A sheet names something that is not there, or that is there twice.
    UnknownName = "unknown-name",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Code;

    #[test]
    fn the_manual_lists_exactly_these_codes() {
        let listed: BTreeSet<&str> = include_str!("../../docs/diagnostics.md")
            .lines()
            .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
            .collect();
        let defined: BTreeSet<&str> = Code::ALL.iter().map(|code| code.as_str()).collect();
        assert_eq!(listed, defined);
        assert_eq!(defined.len(), Code::ALL.len());
    }
}

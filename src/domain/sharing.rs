//! The terms in which a family of schemas says which equal instances may become one.

/// A kind of instance that means the same wherever it stands, unless something singles it out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ValueKind {
    /// A point, direction or placement.
    Position,
    Curve,
    Surface,
    Unit,
    /// A number with its unit.
    Measure,
    Style,
    Property,
    /// A coordinate space. A shape singles out its own, since it is placed by that.
    Space,
    /// A date, a role or the like, which holds nothing but words and numbers.
    Plain,
}

/// What an entity has to do with shared values.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sharing {
    /// The kind of value that it is, if it is one.
    pub(crate) is: Option<ValueKind>,
    /// The kinds of value that it merely uses. Any other that it refers to, it singles out.
    pub(crate) uses: &'static [ValueKind],
    /// Whether it may refer to one value twice, as a closed polyline does. A set may not.
    pub(crate) may_repeat: bool,
}

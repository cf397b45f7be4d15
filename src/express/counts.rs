//! How many declarations a schema has, and how many of its constraints a check leaves out.

/// How many declarations of each kind a schema has, without those that it imports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub(super) entities: usize,
    pub(super) types: usize,
    pub(super) functions: usize,
    pub(super) procedures: usize,
    pub(super) rules: usize,
    pub(super) constants: usize,
    pub(super) subtype_constraints: usize,
}

/// How many of a schema's constraints a check leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unevaluated {
    pub(super) where_rules: usize,
    pub(super) global_rules: usize,
    pub(super) computed: usize,
}

macro_rules! getters {
    ($type:ident { $($(#[$doc:meta])* $field:ident,)* }) => {
        impl $type {$(
            $(#[$doc])*
            pub fn $field(self) -> usize {
                self.$field
            }
        )*}
    };
}

getters!(Counts {
    /// ENTITY declarations.
    entities,
    /// TYPE declarations.
    types,
    /// FUNCTION declarations, without those inside others.
    functions,
    /// PROCEDURE declarations, without those inside others.
    procedures,
    /// RULE declarations.
    rules,
    /// Constants.
    constants,
    /// SUBTYPE_CONSTRAINT declarations.
    subtype_constraints,
});

getters!(Unevaluated {
    /// The WHERE clauses of entities and types.
    where_rules,
    /// The global rules.
    global_rules,
    /// Bounds and widths that are not constant, and UNIQUE rules and inverses over attributes
    /// that have no parameter.
    computed,
});

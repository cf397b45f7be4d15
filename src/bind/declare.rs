//! The macros that declare types.

/// Declares entities: for each a struct with public fields, which reads and writes its records.
///
/// The first line names a constant that lists them all, for [`Binder::new`](crate::bind::Binder::new).
/// Each struct gives its keyword, in any case, then its supertypes in the order of `SUBTYPE OF`,
/// then every attribute in the order of a record, inherited ones too. A subtype may give an
/// inherited attribute a new name or a narrower type.
///
/// ```
/// use part21::bind::{Entity, Ref, Set, entities};
///
/// entities! {
///     pub const SCHEMA;
///
///     /// Something with a name.
///     pub struct Item = "ITEM" { name: String }
///     pub struct Group = "GROUP": Item { title: String, members: Set<Ref<Item>> }
/// }
///
/// let group = Group { title: "all".into(), members: [Ref::new(2), Ref::new(1)].into() };
/// assert_eq!(group.to_record().to_string(), "GROUP('all',(#1,#2))");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bind_entities {
    (
        $(#[$list_meta:meta])* $list_vis:vis const $list:ident;
        $(
            $(#[$meta:meta])*
            $vis:vis struct $name:ident = $keyword:literal $(: $($supertype:ty),+)? {
                $($(#[$field_meta:meta])* $field:ident: $type:ty),* $(,)?
            }
        )*
    ) => {
        $(#[$list_meta])*
        $list_vis const $list: &[fn() -> &'static $crate::bind::EntityType] =
            &[$(<$name as $crate::bind::Entity>::entity_type),*];

        $(
            $(#[$meta])*
            #[derive(Clone, Debug, PartialEq)]
            #[allow(missing_docs)]
            $vis struct $name {
                $($(#[$field_meta])* pub $field: $type,)*
            }

            impl $crate::bind::Target for $name {
                const __REFERENCE: $crate::bind::__private::Shape =
                    $crate::bind::__private::Shape::Entity(
                        <$name as $crate::bind::Entity>::entity_type,
                    );
            }

            impl $crate::bind::Entity for $name {
                #[inline]
                fn entity_type() -> &'static $crate::bind::EntityType {
                    static TYPE: $crate::bind::EntityType = $crate::bind::EntityType::__new(
                        $keyword,
                        &[$($(<$supertype as $crate::bind::Entity>::entity_type),+)?],
                        &[$($crate::bind::__private::Field {
                            name: stringify!($field),
                            shape: <$type as $crate::bind::Attribute>::__SHAPE,
                        }),*],
                    );
                    &TYPE
                }

                fn __type(&self) -> &'static $crate::bind::EntityType {
                    <$name as $crate::bind::Entity>::entity_type()
                }

                #[inline]
                fn __decode(
                    _fields: &mut $crate::bind::__private::Fields<'_>,
                ) -> ::core::option::Option<Self> {
                    ::core::option::Option::Some($name { $($field: _fields.decode()?),* })
                }

                fn __encode(&self) -> ::std::vec::Vec<$crate::Param> {
                    ::std::vec![$($crate::bind::Attribute::__encode(&self.$field)),*]
                }
            }
        )*
    };
}

/// Declares selects: for each an enum with a variant for each member.
///
/// A variant with a keyword is a typed value. One without is a [`Ref`](crate::bind::Ref), another
/// select, an [`Id`](crate::Id) for all other references, or a [`Param`](crate::Param) for all
/// other values. The first that fits is taken. A reference to a type that is not declared, and
/// that nothing else takes, goes to the first `Ref`.
///
/// `Ref<TheSelect>` is a reference to any of its entities. Where that is all you need, the enum
/// may be empty, and [`Binder::admit`](crate::bind::Binder::admit) may name the members.
///
/// ```
/// use part21::bind::{Ref, entities, select};
///
/// select! {
///     pub enum Size = "size_select" {
///         Length(f64) = "LENGTH_MEASURE",
///         Word(String) = "DESCRIPTIVE_MEASURE",
///         Like(Ref<Marker>),
///     }
/// }
/// entities! {
///     pub const SCHEMA;
///     pub struct Marker = "MARKER" { size: Size }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bind_select {
    (@keyword) => { ::core::option::Option::None };
    (@keyword $keyword:literal) => { ::core::option::Option::Some($keyword) };
    ($(
        $(#[$meta:meta])*
        $vis:vis enum $name:ident = $select:literal {
            $($(#[$variant_meta:meta])* $variant:ident($type:ty) $(= $keyword:literal)?),* $(,)?
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[allow(missing_docs)]
        $vis enum $name {
            $($(#[$variant_meta])* $variant($type),)*
        }

        const _: () = {
            use ::core::option::Option;
            use $crate::bind::__private::{Decoder as __Decoder, Shape as __Shape};

            fn __select() -> &'static $crate::bind::__private::SelectType {
                static TYPE: $crate::bind::__private::SelectType =
                    $crate::bind::__private::SelectType {
                        name: $select,
                        variants: &[$($crate::bind::__private::Variant {
                            keyword: $crate::__bind_select!(@keyword $($keyword)?),
                            shape: <$type as $crate::bind::Attribute>::__SHAPE,
                        }),*],
                    };
                &TYPE
            }

            impl $crate::bind::Target for $name {
                const __REFERENCE: __Shape = __Shape::Member(__select);
            }

            impl $crate::bind::Attribute for $name {
                const __SHAPE: __Shape = __Shape::Select(__select);

                fn __decode(decoder: &mut __Decoder<'_>) -> Option<Self> {
                    decoder.choose(|_decoder| {
                        Option::None$(.or_else(|| {
                            let keyword = $crate::__bind_select!(@keyword $($keyword)?);
                            _decoder.variant(keyword).map($name::$variant)
                        }))*
                    })
                }

                fn __encode(&self) -> $crate::Param {
                    match *self {
                        $($name::$variant(ref inner) => {
                            let param = $crate::bind::Attribute::__encode(inner);
                            $(let param = $crate::Param::typed($keyword, param);)?
                            param
                        })*
                    }
                }
            }
        };
    )*};
}

/// Declares enumerations: for each an enum, with the item that each variant is written as.
///
/// ```
/// part21::bind::enumeration! {
///     pub enum Source { Made = "MADE", Bought = "BOUGHT", NotKnown = "NOT_KNOWN" }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bind_enumeration {
    ($(
        $(#[$meta:meta])*
        $vis:vis enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $item:literal),+ $(,)?
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(missing_docs)]
        $vis enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $crate::bind::Attribute for $name {
            const __SHAPE: $crate::bind::__private::Shape =
                $crate::bind::__private::Shape::Enumeration(&[$($item),+]);

            fn __decode(
                decoder: &mut $crate::bind::__private::Decoder<'_>,
            ) -> ::core::option::Option<Self> {
                let found = decoder.value().as_enum()?;
                let items = [$(($item, $name::$variant)),+];
                items.into_iter().find(|item| found.eq_ignore_ascii_case(item.0)).map(|item| item.1)
            }

            fn __encode(&self) -> $crate::Param {
                $crate::Param::enumeration(match self { $($name::$variant => $item,)+ })
            }
        }
    )*};
}

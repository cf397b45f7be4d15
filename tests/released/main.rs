//! Every public item of version 0.1.0, named with its signature from outside the crate. A change
//! that would break a program written against that release fails to compile here.
//!
//! Add what a later release makes public. Never change or remove a line.

// The functions that these macros make are only there to be type-checked.
#![allow(dead_code, clippy::all)]

/// Each field has its type. Without `; ..`, the struct has no other field, so a user can build one.
macro_rules! structs {
    ($(
        $name:ident $([$($generic:tt)*])? { $($field:tt: $type:ty),* $(; $rest:tt)? }
    )*) => {$(
        const _: () = {
            fn fields<$($($generic)*)?>(value: $name<$($($generic)*)?>) -> ($($type,)*) {
                let $name { $($field: _,)* $($rest)? } = value;
                ($(value.$field,)*)
            }
        };
    )*};
}

/// Each variant has its contents. Without `; _`, there is no other, so a user can match them all.
macro_rules! enums {
    ($(
        $name:ident $([$($generic:tt)*])? {
            $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $type:ty),* })?),*
            $(; $rest:pat)?
        }
    )*) => {$(
        const _: () = {
            fn variants<$($($generic)*)?>(value: $name<$($($generic)*)?>) {
                $($(let _: fn($($item),*) -> _ = $name::$variant;)?)*
                match value {
                    $($name::$variant { $($($field,)*)? .. } => { $($(let _: $type = $field;)*)? })*
                    $($rest => {})?
                }
            }
        };
    )*};
}

/// Each function takes these arguments and gives this result. Generics stand in square brackets.
macro_rules! functions {
    ($(
        $($keyword:ident)+ $([$($generic:tt)*])? ($($argument:ident: $type:ty),*) $(-> $result:ty)?
            = $function:expr;
    )*) => {$(
        const _: () = {
            $($keyword)+ call<$($($generic)*)?>($($argument: $type),*) $(-> $result)? {
                $function($($argument),*)
            }
        };
    )*};
}

/// Each type implements these traits.
macro_rules! traits {
    ($(impl $([$($generic:tt)*])? for $type:ty: $($bound:path),+;)*) => {$(
        const _: () = {
            fn implements<$($($generic)*)?>(value: $type) -> impl $($bound +)+ Sized {
                value
            }
        };
    )*};
}

/// A short name for traits that often come together.
macro_rules! group {
    ($name:ident = $($bounds:tt)*) => {
        trait $name: $($bounds)* {}
        impl<T: $($bounds)*> $name for T {}
    };
}

group!(Auto = Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe);
group!(Data = Clone + std::fmt::Debug + PartialEq);
group!(Key = Data + Copy + Eq + std::hash::Hash);

// A macro can be used only below its definition.
mod bind;
mod express;
mod graph;
mod macros;
mod root;
mod state;

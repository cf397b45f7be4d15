//! What version 0.1.0 has in `part21::bind`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};

use rayon::iter::ParallelIterator;

use part21::bind::{
    Attribute, Binder, Binding, Derivable, Entity, EntityType, Logical, Ref, Set, Target,
};
use part21::{Diagnostics, Document, Id, Record, Result, Value};

use crate::{Auto, Key};

enums! {
    Derivable[T] { Given(T), Derived }
    Logical { False, Unknown, True }
}

functions! {
    fn(entities: &[fn() -> &'static EntityType]) -> Binder = Binder::new;
    fn(this: Binder, entities: &[fn() -> &'static EntityType]) -> Binder = Binder::with;
    fn[T: Entity](this: Binder, keyword: &str) -> Binder = Binder::subtype::<T>;
    fn[S: Target, T: Entity](this: Binder) -> Binder = Binder::admit::<S, T>;
    fn['d](this: &Binder, document: impl Into<Cow<'d, Document>>) -> Result<Binding<'d>>
        = Binder::bind;
    fn['d](this: &Binder, document: impl Into<Cow<'d, Document>>) -> Binding<'d>
        = Binder::bind_lenient;
    fn['s, 'd](this: &'s Binding<'d>) -> &'s Document = Binding::document;
    fn['s, 'd](this: &'s Binding<'d>) -> &'s Diagnostics = Binding::diagnostics;
    fn['d, T: Entity](this: &Binding<'d>, reference: Ref<T>) -> Option<T> = Binding::get::<T>;
    fn['d, T: Target](this: &Binding<'d>, id: impl Into<Id>) -> Option<Ref<T>> = Binding::cast::<T>;
    fn['d, T: Entity](this: &Binding<'d>) -> impl Iterator<Item = (Ref<T>, T)> = Binding::all::<T>;
    fn['d, T: Entity + Send](this: &Binding<'d>) -> impl ParallelIterator<Item = (Ref<T>, T)>
        = Binding::par_all::<T>;
    fn['d, T: Entity](this: &Binding<'d>, id: impl Into<Id>) -> impl Iterator<Item = (Ref<T>, T)>
        = Binding::users::<T>;
    fn['s, 'd](this: &'s Binding<'d>, id: impl Into<Id>) -> &'s [&'static EntityType]
        = Binding::entity_types;
    fn['s, 'd](this: &'s Binding<'d>, id: impl Into<Id>, entity: &EntityType)
        -> Option<impl Iterator<Item = (&'static str, Value<'s>)>> = Binding::attributes;
    fn[T: Entity](this: &mut Binding<'_>, entity: &T) -> Result<Ref<T>> = Binding::add::<T>;
    fn(this: &mut Binding<'_>, entities: &[&dyn Entity]) -> Result<Id> = Binding::add_complex;
    fn[T: Entity](this: &mut Binding<'_>) -> Result<Ref<T>> = Binding::reserve::<T>;
    fn[T: Entity](this: &mut Binding<'_>, reference: Ref<T>, entity: &T) -> Result<()>
        = Binding::insert::<T>;
    fn[T: Entity](this: &mut Binding<'_>, reference: Ref<T>, entity: &T) -> Result<()>
        = Binding::update::<T>;
    fn(this: Binding<'_>) -> Result<Document> = Binding::into_document;
    fn[T](this: Derivable<T>) -> Option<T> = Derivable::<T>::given;
    fn[T: Entity + Sized]() -> &'static EntityType = <T as Entity>::entity_type;
    fn[T: Entity](this: &T) -> Record = <T as Entity>::to_record;
    fn(this: &EntityType) -> &'static str = EntityType::name;
    fn(this: &EntityType) -> impl Iterator<Item = &'static EntityType> + use<>
        = EntityType::supertypes;
    fn(this: &EntityType) -> impl Iterator<Item = &'static str> + use<> = EntityType::attributes;
    fn(this: &EntityType, other: &EntityType) -> bool = EntityType::is_a;
    fn[T](id: impl Into<Id>) -> Ref<T> = Ref::<T>::new;
    fn[T](this: Ref<T>) -> Id = Ref::<T>::id;
    fn[T, U](this: Ref<T>) -> Ref<U> = Ref::<T>::cast::<U>;
    fn[T: Ord, const MIN: usize](this: &Set<T, MIN>, member: &T) -> bool = Set::<T, MIN>::contains;
    fn[T: Ord, const MIN: usize](this: &mut Set<T, MIN>, member: T) -> bool = Set::<T, MIN>::insert;
    fn[T: Ord, const MIN: usize](this: &mut Set<T, MIN>, member: &T) -> bool
        = Set::<T, MIN>::remove;
}

traits! {
    impl[T: Attribute] for T: Sized;
    impl for String: Attribute;
    impl for i64: Attribute;
    impl for f64: Attribute;
    impl for bool: Attribute;
    impl[T: Attribute] for Option<T>: Attribute;
    impl[T: Attribute] for Vec<T>: Attribute;
    impl[T: Attribute, const N: usize] for [T; N]: Attribute;
    impl for Binder: Auto, Clone, Debug, Default;
    impl['d] for Binding<'d>: Send, Sync, Unpin, Clone;
    impl['a] for Binding<'a>: Debug;
    impl[T: Send] for Derivable<T>: Send;
    impl[T: Sync] for Derivable<T>: Sync;
    impl[T: Unpin] for Derivable<T>: Unpin;
    impl[T: UnwindSafe] for Derivable<T>: UnwindSafe;
    impl[T: RefUnwindSafe] for Derivable<T>: RefUnwindSafe;
    impl[T: Clone] for Derivable<T>: Clone;
    impl[T: Copy] for Derivable<T>: Copy;
    impl[T: Debug] for Derivable<T>: Debug;
    impl[T: PartialEq] for Derivable<T>: PartialEq;
    impl[T: Eq] for Derivable<T>: Eq;
    impl[T: PartialOrd] for Derivable<T>: PartialOrd;
    impl[T: Ord] for Derivable<T>: Ord;
    impl[T: Hash] for Derivable<T>: Hash;
    impl[T: Attribute] for Derivable<T>: Attribute;
    impl for EntityType: Auto, PartialEq, Eq, Debug;
    impl for Logical: Key, Auto, PartialOrd, Ord, Attribute;
    impl[T] for Ref<T>: Key, Auto, PartialOrd, Ord, Display;
    impl[T: Target] for Ref<T>: Attribute;
    impl[T] for Id: From<Ref<T>>;
    impl[T: Send, const MIN: usize] for Set<T, MIN>: Send;
    impl[T: Sync, const MIN: usize] for Set<T, MIN>: Sync;
    impl[T: Unpin, const MIN: usize] for Set<T, MIN>: Unpin;
    impl[T: UnwindSafe, const MIN: usize] for Set<T, MIN>: UnwindSafe;
    impl[T: RefUnwindSafe, const MIN: usize] for Set<T, MIN>: RefUnwindSafe;
    impl[T: Attribute + Ord, const MIN: usize] for Set<T, MIN>: Attribute;
    impl[T: Clone, const MIN: usize] for Set<T, MIN>: Clone;
    impl[T: PartialEq, const MIN: usize] for Set<T, MIN>: PartialEq;
    impl[T: Eq, const MIN: usize] for Set<T, MIN>: Eq;
    impl[T: PartialOrd, const MIN: usize] for Set<T, MIN>: PartialOrd;
    impl[T: Ord, const MIN: usize] for Set<T, MIN>: Ord, From<Vec<T>>, FromIterator<T>;
    impl[T: Hash, const MIN: usize] for Set<T, MIN>: Hash;
    impl[T, const MIN: usize] for Set<T, MIN>: Default, Deref<Target = [T]>, IntoIterator<Item = T>;
    impl[T: Ord, const MIN: usize, const N: usize] for Set<T, MIN>: From<[T; N]>;
    impl['a, T, const MIN: usize] for &'a Set<T, MIN>: IntoIterator<Item = &'a T>;
    impl[T: Debug, const MIN: usize] for Set<T, MIN>: Debug;
}

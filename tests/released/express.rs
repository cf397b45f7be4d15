//! What version 0.1.0 has in `part21::express`.

use std::fmt::{Debug, Display};
use std::path::Path;
use std::str::FromStr;

use part21::express::{
    Attribute, Counts, DefinedType, Entity, Library, Report, Schema, SchemaError, Unevaluated,
};
use part21::{Diagnostics, Document, ErrorKind, Instance, Value};

use crate::{Auto, Data};

functions! {
    fn['a](this: Attribute<'a>) -> &'a str = Attribute::name;
    fn['a](this: Attribute<'a>) -> Entity<'a> = Attribute::declared_in;
    fn['a](this: Attribute<'a>) -> String = Attribute::type_text;
    fn['a](this: Attribute<'a>) -> bool = Attribute::is_optional;
    fn['a](this: Attribute<'a>) -> bool = Attribute::is_derived;
    fn['a](this: Attribute<'a>) -> Option<Attribute<'a>> = Attribute::inverse_of;
    fn(this: Counts) -> usize = Counts::entities;
    fn(this: Counts) -> usize = Counts::types;
    fn(this: Counts) -> usize = Counts::functions;
    fn(this: Counts) -> usize = Counts::procedures;
    fn(this: Counts) -> usize = Counts::rules;
    fn(this: Counts) -> usize = Counts::constants;
    fn(this: Counts) -> usize = Counts::subtype_constraints;
    fn['a](this: DefinedType<'a>) -> &'a str = DefinedType::name;
    fn['a](this: DefinedType<'a>) -> String = DefinedType::type_text;
    fn['a](this: DefinedType<'a>) -> Option<Vec<&'a str>> = DefinedType::select_members;
    fn['a](this: DefinedType<'a>) -> Option<Vec<&'a str>> = DefinedType::enumeration_items;
    fn['a](this: Entity<'a>) -> &'a str = Entity::name;
    fn['a](this: Entity<'a>) -> bool = Entity::is_abstract;
    fn['a](this: Entity<'a>, name: &str) -> bool = Entity::is_a;
    fn['a](this: Entity<'a>) -> impl Iterator<Item = Entity<'a>> = Entity::supertypes;
    fn['a](this: Entity<'a>) -> impl Iterator<Item = Entity<'a>> = Entity::subtypes;
    fn['a](this: Entity<'a>) -> impl ExactSizeIterator<Item = Attribute<'a>> = Entity::parameters;
    fn['a](this: Entity<'a>) -> impl ExactSizeIterator<Item = Attribute<'a>>
        = Entity::other_attributes;
    fn(this: &Library, document: &Document) -> Report = Library::check;
    fn(path: impl AsRef<Path>) -> std::result::Result<Library, SchemaError> = Library::open;
    fn(this: &Library) -> Vec<String> = Library::names;
    fn(this: &Library, name: &str) -> std::result::Result<Schema, SchemaError> = Library::schema;
    fn(this: &Library) -> std::result::Result<Schema, SchemaError> = Library::main_schema;
    fn(this: &Library, document: &Document) -> std::result::Result<Schema, SchemaError>
        = Library::schema_for;
    fn(this: &Report) -> bool = Report::is_ok;
    fn(this: &Report) -> &Diagnostics = Report::diagnostics;
    fn(this: &Report) -> &[Schema] = Report::schemas;
    fn(this: &Report) -> &[SchemaError] = Report::schema_errors;
    fn(this: &Report) -> Unevaluated = Report::unevaluated;
    fn(this: Report) -> Report = Report::strict;
    fn(this: &Schema, document: &Document) -> Report = Schema::check;
    fn['d](this: &Schema, instance: Instance<'d>, name: &str) -> Option<Value<'d>>
        = Schema::attribute;
    fn['s](this: &'s Schema, instance: Instance<'_>) -> Vec<Vec<Attribute<'s>>>
        = Schema::parameters;
    fn(this: &Schema, instance: Instance<'_>, entity: &str) -> bool = Schema::is_a;
    fn['d](this: &Schema, document: &'d Document, entity: &str)
        -> impl Iterator<Item = Instance<'d>> + use<'d> = Schema::instances_of;
    fn(path: impl AsRef<Path>) -> std::result::Result<Schema, SchemaError> = Schema::open;
    fn(text: impl AsRef<[u8]>) -> std::result::Result<Schema, SchemaError> = Schema::from_bytes;
    fn(this: &Schema) -> &str = Schema::name;
    fn(this: &Schema) -> impl ExactSizeIterator<Item = &str> = Schema::imports;
    fn(this: &Schema) -> Counts = Schema::counts;
    fn(this: &Schema) -> Unevaluated = Schema::unevaluated;
    fn['s](this: &'s Schema, name: &str) -> Option<Entity<'s>> = Schema::entity;
    fn['s](this: &'s Schema, name: &str) -> Option<DefinedType<'s>> = Schema::defined_type;
    fn(this: &Schema) -> impl Iterator<Item = Entity<'_>> = Schema::entities;
    fn(this: &Schema) -> impl Iterator<Item = DefinedType<'_>> = Schema::defined_types;
    fn(this: &SchemaError) -> ErrorKind = SchemaError::kind;
    fn(this: &SchemaError) -> Option<&Path> = SchemaError::path;
    fn(this: &SchemaError) -> &Diagnostics = SchemaError::diagnostics;
    fn(this: &SchemaError) -> Option<&std::io::Error> = SchemaError::io_error;
    fn(this: Unevaluated) -> usize = Unevaluated::where_rules;
    fn(this: Unevaluated) -> usize = Unevaluated::global_rules;
    fn(this: Unevaluated) -> usize = Unevaluated::computed;
}

traits! {
    impl['a] for Attribute<'a>: Auto, Clone, Copy, Debug;
    impl for Counts: Data, Auto, Copy, Default, Eq;
    impl['a] for DefinedType<'a>: Auto, Clone, Copy, Debug;
    impl['a] for Entity<'a>: Auto, Clone, Copy, Debug;
    impl for Library: Auto, Debug;
    impl for Report: Send, Sync, Unpin, Clone, Debug;
    impl for Schema: Auto, Clone, FromStr<Err = SchemaError>, Debug;
    impl for SchemaError: Send, Sync, Unpin, Clone, Debug, Display, std::error::Error;
    impl for Unevaluated: Data, Auto, Copy, Default, Eq;
}

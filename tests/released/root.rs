//! What version 0.1.0 has in `part21`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{Read, Write};
use std::iter::FusedIterator;
use std::num::ParseIntError;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::slice::Iter;
use std::str::FromStr;

use rayon::iter::ParallelIterator;

use part21::bind::Attribute;
use part21::{
    Acceleration, Anchor, Code, Container, DataSection, Diagnostic, Diagnostics, Document,
    Encoding, Error, ErrorKind, FilePopulation, Form, Header, HeaderField, Id, Instance, Integer,
    Limits, List, Mode, Param, Part, Place, PopulationFile, ReadOptions, Real, Record, Reference,
    Result, Scope, SectionContext, SectionLanguage, Severity, Stream, Summary, Text, Typed, Value,
    Values, WriteOptions, Writer, save_with,
};

use crate::{Auto, Data, Key};

const _: Encoding = Encoding::UTF_8;
const _: &[HeaderField] = HeaderField::ALL;

structs! {
    FilePopulation { governing_schema: String, determination_method: String,
        governed_sections: Option<Vec<String>>; .. }
    Id { 0: u64 }
    PopulationFile { uri: String, time_stamp: Option<String>, digest: Option<String>; .. }
    SectionContext { section: Option<String>, context_identifiers: Vec<String>; .. }
    SectionLanguage { section: Option<String>, default_language: String; .. }
}

enums! {
    Acceleration { Auto, Avx2, Portable, Off; _ }
    Code { Unreadable, NotPart21, BadArchive, LimitExceeded, Truncated, ConflictMarker,
        DataAfterEnd, OuterText, Fragment, SectionOrder, DataSection, BadSignature, SignatureBroken,
        ByteOrderMark, Encoding, UndecodableBytes, HeaderEntity, HeaderField, LevelMismatch, Syntax,
        UnclosedBracket, UnclosedString, UnclosedComment, BadScope, MissingSemicolon,
        ExtraSemicolon, MissingParameter, TrailingComma, LowerCase, ComplexOrder, LoneBackslash,
        BadEscape, LoneApostrophe, ControlCharacter, LongString, OddReal, NonFiniteReal,
        NumberRange, BadBinary, BadResource, IdZero, DuplicateId, RepeatedInstance,
        DanglingReference, ParameterCount, WrongType, MissingValue, WrongTarget, AggregateSize,
        DuplicateMember, BadEnumeration, BadComplex, NotUnique, EffectCount, StateCycle,
        StateOverlap, StateMismatch, CombinedRelationship, Unmapped, ConversionLoss, BadMarker,
        BadTemplateCall, BadJson, SchemaMismatch, MergeClash, BadAssembly, SchemaSyntax,
        SchemaFault, UnknownSchema, UnknownEntity, AbstractEntity, DerivedValue, StringWidth,
        InverseCount; _ }
    Container { Plain, Gzip, Zip; _ }
    ErrorKind { Io, Data, Usage; _ }
    Form { AsRead, Canonical, JsonLines; _ }
    HeaderField { Description, ImplementationLevel, Name, TimeStamp, Author, Organization,
        PreprocessorVersion, OriginatingSystem, Authorization, Schema; _ }
    Mode { Tolerant, Strict, Recover; _ }
    Severity { Error, Warning; _ }
    Value['a] { Unset, Derived, Integer(Integer<'a>), Real(Real<'a>), String(Text<'a>),
        Binary(&'a str), Enum(&'a str), Ref(Id), ValueRef(u64), Constant(&'a str),
        Resource(&'a str), List(List<'a>), Typed(Typed<'a>); _ }
}

functions! {
    fn(this: &Anchor) -> &str = Anchor::name;
    fn(this: &Anchor) -> Value<'_> = Anchor::value;
    fn(this: &Anchor) -> impl Iterator<Item = (&str, Value<'_>)> = Anchor::tags;
    fn(this: Code) -> &'static str = Code::as_str;
    fn(path: impl AsRef<Path>) -> Container = Container::for_path;
    fn['a](this: DataSection<'a>) -> Option<String> = DataSection::name;
    fn['a](this: DataSection<'a>) -> Option<String> = DataSection::schema;
    fn['a](this: DataSection<'a>) -> impl Iterator<Item = Instance<'a>> = DataSection::instances;
    fn(this: &Diagnostic) -> Severity = Diagnostic::severity;
    fn(this: &Diagnostic) -> Code = Diagnostic::code;
    fn(this: &Diagnostic) -> &str = Diagnostic::message;
    fn(this: &Diagnostic) -> Option<&Place> = Diagnostic::place;
    fn(this: &Diagnostic) -> Option<(&str, &Place)> = Diagnostic::related;
    fn(this: &Diagnostic) -> Option<Id> = Diagnostic::instance;
    fn(this: &Diagnostic) -> bool = Diagnostic::is_loss;
    fn(this: &Diagnostics) -> Iter<'_, Diagnostic> = Diagnostics::iter;
    fn(this: &Diagnostics) -> bool = Diagnostics::is_empty;
    fn(this: &Diagnostics) -> bool = Diagnostics::has_errors;
    fn(this: &Diagnostics, severity: Severity) -> u64 = Diagnostics::count;
    fn(this: &Diagnostics) -> impl Iterator<Item = (Severity, Code, u64)> + '_
        = Diagnostics::counts;
    fn(this: &mut Diagnostics, other: Diagnostics) = Diagnostics::merge;
    fn(this: &mut Document) -> Result<Vec<String>> = Document::anonymize_header;
    fn(this: &Document) -> impl Iterator<Item = Instance<'_>> = Document::personal_instances;
    fn(schema: &str) -> Document = Document::new;
    fn(this: &mut Document) -> &mut Header = Document::header_mut;
    fn(this: &Document) -> Id = Document::next_id;
    fn(this: &mut Document, record: impl Into<Record>) -> Result<Id> = Document::add;
    fn(this: &mut Document, id: impl Into<Id>, record: impl Into<Record>) -> Result<()>
        = Document::insert;
    fn(this: &mut Document, id: impl Into<Id>, record: impl Into<Record>) -> Result<()>
        = Document::replace;
    fn(this: &mut Document, id: impl Into<Id>) -> Result<Record> = Document::remove;
    fn(this: &mut Document, id: impl Into<Id>, index: usize, value: impl Into<Param>) -> Result<()>
        = Document::set_param;
    fn(this: &mut Document, id: impl Into<Id>, part: &str, index: usize, value: impl Into<Param>)
        -> Result<()> = Document::set_part_param;
    fn(this: &Document) -> impl ExactSizeIterator<Item = DataSection<'_>> = Document::sections;
    fn(this: &Document) -> impl DoubleEndedIterator<Item = Scope<'_>> = Document::scopes;
    fn(this: &Document) -> &[Anchor] = Document::anchors;
    fn(this: &Document) -> &[Reference] = Document::external_references;
    fn(this: &Document) -> &[String] = Document::signatures;
    fn(this: &Document) -> &Header = Document::header;
    fn(this: &Document) -> bool = Document::is_fragment;
    fn(this: &Document) -> &Diagnostics = Document::diagnostics;
    fn(this: &Document) -> Encoding = Document::encoding;
    fn(this: &Document) -> Container = Document::container;
    fn(this: &Document) -> usize = Document::len;
    fn(this: &Document) -> bool = Document::is_empty;
    fn(this: &Document, id: impl Into<Id>) -> Option<Instance<'_>> = Document::get;
    fn(this: &Document, id: impl Into<Id>) -> bool = Document::contains;
    fn(this: &Document) -> impl DoubleEndedIterator<Item = Instance<'_>> + Clone
        = Document::instances;
    fn(this: &Document) -> impl ParallelIterator<Item = Instance<'_>> = Document::par_instances;
    fn['a](this: &'a Document, name: &str) -> impl Iterator<Item = Instance<'a>> + use<'a>
        = Document::instances_of;
    fn(this: &Document) -> Vec<(&str, u64)> = Document::type_counts;
    fn(this: &Document) -> Vec<(Id, Id)> = Document::dangling_references;
    fn(path: impl AsRef<Path>) -> Result<Document> = Document::open;
    fn(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Document> = Document::from_bytes;
    fn(reader: impl Read) -> Result<Document> = Document::from_reader;
    fn(this: &Document, out: impl Write) -> Result<Diagnostics> = Document::write;
    fn(this: &Document, path: impl AsRef<Path>) -> Result<Diagnostics> = Document::save;
    fn(this: &Document) -> String = Document::to_canonical;
    fn(this: &Document) -> bool = Document::is_canonical;
    fn(this: Encoding) -> &'static str = Encoding::name;
    fn(this: &Error) -> ErrorKind = Error::kind;
    fn(this: &Error) -> &Diagnostics = Error::diagnostics;
    fn(this: &Error) -> Option<&std::io::Error> = Error::io_error;
    fn(this: &Header) -> Vec<String> = Header::description;
    fn(this: &mut Header, texts: impl IntoIterator<Item = impl AsRef<str>>)
        = Header::set_description;
    fn(this: &Header) -> String = Header::implementation_level;
    fn(this: &mut Header, text: &str) = Header::set_implementation_level;
    fn(this: &Header) -> String = Header::name;
    fn(this: &mut Header, text: &str) = Header::set_name;
    fn(this: &Header) -> String = Header::time_stamp;
    fn(this: &mut Header, text: &str) = Header::set_time_stamp;
    fn(this: &Header) -> Vec<String> = Header::author;
    fn(this: &mut Header, texts: impl IntoIterator<Item = impl AsRef<str>>) = Header::set_author;
    fn(this: &Header) -> Vec<String> = Header::organization;
    fn(this: &mut Header, texts: impl IntoIterator<Item = impl AsRef<str>>)
        = Header::set_organization;
    fn(this: &Header) -> String = Header::preprocessor_version;
    fn(this: &mut Header, text: &str) = Header::set_preprocessor_version;
    fn(this: &Header) -> String = Header::originating_system;
    fn(this: &mut Header, text: &str) = Header::set_originating_system;
    fn(this: &Header) -> String = Header::authorization;
    fn(this: &mut Header, text: &str) = Header::set_authorization;
    fn(this: &Header) -> Vec<String> = Header::schemas;
    fn(this: &mut Header, texts: impl IntoIterator<Item = impl AsRef<str>>) = Header::set_schemas;
    fn(schema: &str) -> Header = Header::new;
    fn(this: &Header) -> impl Iterator<Item = Part<'_>> = Header::entities;
    fn(this: &Header, field: HeaderField) -> Vec<String> = Header::get;
    fn(this: &Header) -> Vec<String> = Header::schema_names;
    fn(this: &mut Header, field: HeaderField, texts: impl IntoIterator<Item = impl AsRef<str>>)
        = Header::set;
    fn(this: &mut Header, record: impl Into<Record>) -> Result<()> = Header::push;
    fn(this: &mut Header, name: &str) -> usize = Header::remove;
    fn(this: &Header) -> Vec<FilePopulation> = Header::file_populations;
    fn(this: &Header) -> Vec<SectionLanguage> = Header::section_languages;
    fn(this: &Header) -> Vec<SectionContext> = Header::section_contexts;
    fn(this: &Header) -> Vec<PopulationFile> = Header::schema_population;
    fn(this: HeaderField) -> &'static str = HeaderField::as_str;
    fn(this: HeaderField) -> bool = HeaderField::is_list;
    fn(this: Instance<'_>) -> String = Instance::to_readable;
    fn['a](this: Instance<'a>) -> Id = Instance::id;
    fn['a](this: Instance<'a>) -> &'a str = Instance::type_name;
    fn['a](this: Instance<'a>) -> bool = Instance::is_complex;
    fn['a](this: Instance<'a>, name: &str) -> bool = Instance::has_type;
    fn['a](this: Instance<'a>) -> List<'a> = Instance::params;
    fn['a](this: Instance<'a>, index: usize) -> Option<Value<'a>> = Instance::param;
    fn['a](this: Instance<'a>) -> impl Iterator<Item = Part<'a>> + Clone = Instance::parts;
    fn['a](this: Instance<'a>, name: &str) -> Option<Part<'a>> = Instance::part;
    fn['a](this: Instance<'a>) -> impl Iterator<Item = Value<'a>> + Clone = Instance::leaves;
    fn['a](this: Instance<'a>) -> impl Iterator<Item = Id> + Clone + 'a = Instance::references;
    fn(this: Instance<'_>) -> String = Instance::to_json;
    fn['a](this: Integer<'a>) -> Option<i64> = Integer::to_i64;
    fn() -> Limits = Limits::new;
    fn(this: Limits, depth: usize) -> Limits = Limits::nesting;
    fn(this: Limits, ratio: u64) -> Limits = Limits::unpack_ratio;
    fn(this: Limits, count: usize) -> Limits = Limits::diagnostics;
    fn(this: Limits, bytes: usize) -> Limits = Limits::stream_history;
    fn['a](this: List<'a>) -> Values<'a> = List::iter;
    fn['a](this: List<'a>, index: usize) -> Option<Value<'a>> = List::get;
    fn['a](this: List<'a>) -> usize = List::len;
    fn['a](this: List<'a>) -> bool = List::is_empty;
    fn() -> Param = Param::unset;
    fn() -> Param = Param::derived;
    fn(name: &str) -> Param = Param::enumeration;
    fn(digits: &str) -> Param = Param::binary;
    fn(name: &str, value: impl Into<Param>) -> Param = Param::typed;
    fn(members: impl IntoIterator<Item = impl Into<Param>>) -> Param = Param::list;
    fn(this: &Param) -> Result<Value<'_>> = Param::value;
    fn['a](this: Part<'a>) -> &'a str = Part::name;
    fn['a](this: Part<'a>) -> List<'a> = Part::params;
    fn['a](this: Part<'a>, index: usize) -> Option<Value<'a>> = Part::param;
    fn(this: &Place) -> u64 = Place::line;
    fn(this: &Place) -> u64 = Place::column;
    fn(this: &Place) -> &str = Place::excerpt;
    fn(this: &Place) -> Range<usize> = Place::mark;
    fn(this: &ReadOptions, reader: impl Read) -> Result<Document> = ReadOptions::read_json;
    fn(this: &ReadOptions, path: impl AsRef<Path>) -> Result<Document> = ReadOptions::open_json;
    fn() -> ReadOptions = ReadOptions::new;
    fn(this: ReadOptions, mode: Mode) -> ReadOptions = ReadOptions::mode;
    fn(this: ReadOptions, encoding: Encoding) -> ReadOptions = ReadOptions::encoding;
    fn(this: ReadOptions, threads: usize) -> ReadOptions = ReadOptions::threads;
    fn(this: ReadOptions, bytes: usize) -> ReadOptions = ReadOptions::chunk_size;
    fn(this: ReadOptions, acceleration: Acceleration) -> ReadOptions = ReadOptions::acceleration;
    fn(this: ReadOptions, limits: Limits) -> ReadOptions = ReadOptions::limits;
    fn(this: &ReadOptions, path: impl AsRef<Path>) -> Result<Document> = ReadOptions::open;
    fn(this: &ReadOptions, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Document>
        = ReadOptions::read_bytes;
    fn(this: &ReadOptions, reader: impl Read) -> Result<Document> = ReadOptions::read;
    fn[R: Read](this: &ReadOptions, reader: R) -> Result<Stream<R>> = ReadOptions::stream::<R>;
    fn(this: &ReadOptions, reader: impl Read) -> Result<Summary> = ReadOptions::check;
    fn(this: &ReadOptions, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Summary>
        = ReadOptions::check_bytes;
    fn(this: &ReadOptions, path: impl AsRef<Path>) -> Result<Summary> = ReadOptions::check_file;
    fn(this: &ReadOptions, reader: impl Read) -> Result<Summary> = ReadOptions::check_header;
    fn['a](this: Real<'a>) -> Option<f64> = Real::to_f64;
    fn(name: &str) -> Record = Record::new;
    fn(this: Record, param: impl Into<Param>) -> Record = Record::param;
    fn(this: Record, params: impl IntoIterator<Item = impl Into<Param>>) -> Record = Record::params;
    fn(parts: impl IntoIterator<Item = Record>) -> Record = Record::complex;
    fn(this: &Reference) -> Value<'_> = Reference::name;
    fn(this: &Reference) -> &str = Reference::resource;
    fn[T, E](alias: Result<T, E>) -> std::result::Result<T, E> = std::convert::identity;
    fn['a](this: Scope<'a>) -> Instance<'a> = Scope::owner;
    fn['a](this: Scope<'a>) -> impl Iterator<Item = Instance<'a>> = Scope::instances;
    fn['a](this: Scope<'a>) -> &'a [Id] = Scope::exports;
    fn[R: Read](reader: R) -> Result<Stream<R>> = Stream::<R>::new;
    fn[R: Read](this: &Stream<R>) -> &Header = Stream::<R>::header;
    fn[R: Read](this: &mut Stream<R>) -> Result<Option<Instance<'_>>> = Stream::<R>::next_instance;
    fn[R: Read](this: Stream<R>) -> Result<Summary> = Stream::<R>::finish;
    fn(this: &Summary) -> bool = Summary::is_ok;
    fn(this: &Summary) -> &Diagnostics = Summary::diagnostics;
    fn(this: &Summary) -> &Header = Summary::header;
    fn(this: &Summary) -> bool = Summary::is_fragment;
    fn(this: &Summary) -> u64 = Summary::instances;
    fn(this: &Summary) -> Vec<(&str, u64)> = Summary::type_counts;
    fn(this: &Summary) -> Encoding = Summary::encoding;
    fn(this: &Summary) -> Container = Summary::container;
    fn['a](this: Text<'a>) -> Cow<'a, str> = Text::decode;
    fn['a](this: Typed<'a>) -> &'a str = Typed::name;
    fn['a](this: Typed<'a>) -> Value<'a> = Typed::value;
    fn(this: Value<'_>) -> String = Value::to_readable;
    fn['a](this: Value<'a>) -> bool = Value::is_unset;
    fn['a](this: Value<'a>) -> Option<i64> = Value::as_i64;
    fn['a](this: Value<'a>) -> Option<f64> = Value::as_f64;
    fn['a](this: Value<'a>) -> Option<Cow<'a, str>> = Value::as_text;
    fn['a](this: Value<'a>) -> Option<&'a str> = Value::as_enum;
    fn['a](this: Value<'a>) -> Option<bool> = Value::as_bool;
    fn['a](this: Value<'a>) -> Option<Id> = Value::as_id;
    fn['a](this: Value<'a>) -> Option<List<'a>> = Value::as_list;
    fn['a](this: Value<'a>) -> Value<'a> = Value::untyped;
    fn() -> WriteOptions = WriteOptions::new;
    fn(this: WriteOptions, form: Form) -> WriteOptions = WriteOptions::form;
    fn(this: WriteOptions, container: Container) -> WriteOptions = WriteOptions::container;
    fn(this: WriteOptions, threads: usize) -> WriteOptions = WriteOptions::threads;
    fn(this: &WriteOptions, document: &Document, out: impl Write) -> Result<Diagnostics>
        = WriteOptions::write;
    fn(this: &WriteOptions, document: &Document, path: impl AsRef<Path>) -> Result<Diagnostics>
        = WriteOptions::save;
    fn[W: Write](out: W, header: &Header) -> Result<Writer<W>> = Writer::<W>::new;
    fn[W: Write](this: &Writer<W>) -> Id = Writer::<W>::next_id;
    fn[W: Write](this: &mut Writer<W>, record: impl Into<Record>) -> Result<Id> = Writer::<W>::add;
    fn[W: Write](this: &mut Writer<W>, id: impl Into<Id>, record: impl Into<Record>) -> Result<()>
        = Writer::<W>::insert;
    fn[W: Write](this: &Writer<W>) -> u64 = Writer::<W>::position;
    fn[W: Write](this: Writer<W>) -> Result<W> = Writer::<W>::finish;
    fn(path: impl AsRef<Path>, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>)
        -> Result<()> = save_with;
}

traits! {
    impl for Acceleration: Key, Auto, Default;
    impl for Anchor: Auto, Clone, Debug;
    impl for Code: Key, Auto, PartialOrd, Ord, Display;
    impl for Container: Key, Auto, Default;
    impl['a] for DataSection<'a>: Send, Sync, Unpin, Clone, Copy, Debug;
    impl for Diagnostic: Data, Auto, Eq, Display;
    impl for Diagnostics: Data, Auto, Default, Eq;
    impl['a] for &'a Diagnostics: IntoIterator<Item = &'a Diagnostic>;
    impl for Document: Send, Sync, Unpin, Clone, Default, Debug, FromStr<Err = Error>;
    impl['a] for Cow<'a, Document>: From<Document>;
    impl['d] for Cow<'d, Document>: From<&'d Document>;
    impl['a] for Summary: From<&'a Document>;
    impl for Encoding: Key, Auto, FromStr<Err = Error>, Display;
    impl for Error: Send, Sync, Unpin, Debug, std::error::Error, Display, From<std::io::Error>;
    impl for std::io::Error: From<Error>;
    impl for ErrorKind: Key, Auto;
    impl for FilePopulation: Data, Auto, Eq;
    impl for Form: Key, Auto, Default;
    impl for Header: Auto, Clone, Default, Debug;
    impl for HeaderField: Key, Auto, FromStr<Err = Error>;
    impl for Id: Key, Auto, Attribute, PartialOrd, Ord, From<u64>, Display,
        FromStr<Err = ParseIntError>;
    impl for Param: Data, Auto, From<Id>, Attribute, Eq, Hash, From<f64>, From<i32>, From<i64>,
        From<u32>, From<u64>, From<usize>, From<bool>, From<String>, FromStr<Err = Error>, Display;
    impl for u64: From<Id>;
    impl['a] for Instance<'a>: Auto, Clone, Copy, Display, Debug;
    impl['a] for Record: From<Instance<'a>>, From<Part<'a>>;
    impl['a] for Integer<'a>: Auto, Clone, Copy, Display, Debug;
    impl for Limits: Data, Auto, Copy, Eq, Default;
    impl['a] for List<'a>: Auto, Clone, Copy, IntoIterator<Item = Value<'a>>, Display, Debug;
    impl['a] for Param: From<List<'a>>, From<Value<'a>>, From<&'a str>, From<&'a String>,
        From<Cow<'a, str>>;
    impl for Mode: Key, Auto, Default;
    impl[T: Into<Param>] for Param: From<Option<T>>, From<Vec<T>>;
    impl[T: Into<Param>, const N: usize] for Param: From<[T; N]>;
    impl['a] for Part<'a>: Auto, Clone, Copy, Display, Debug;
    impl for Place: Data, Auto, Eq, Display;
    impl for PopulationFile: Data, Auto, Eq;
    impl for ReadOptions: Auto, Clone, Debug, Default;
    impl['a] for Real<'a>: Auto, Clone, Copy, Display, Debug;
    impl for Record: Data, Auto, Eq, Hash, Display;
    impl for Reference: Auto, Clone, Debug;
    impl['a] for Scope<'a>: Send, Sync, Unpin, Clone, Copy, Debug;
    impl for SectionContext: Data, Auto, Eq;
    impl for SectionLanguage: Data, Auto, Eq;
    impl for Severity: Key, Auto, PartialOrd, Ord, Display;
    impl[R: Send] for Stream<R>: Send;
    impl[R: Sync] for Stream<R>: Sync;
    impl[R: Unpin] for Stream<R>: Unpin;
    impl[R] for Stream<R>: Debug;
    impl for Summary: Auto, Clone, Debug;
    impl['a] for Text<'a>: Auto, Clone, Copy, Display, Debug;
    impl['a] for Typed<'a>: Auto, Clone, Copy, Display, Debug;
    impl['a] for Value<'a>: Data, Auto, Copy, Display, Eq;
    impl['a] for Values<'a>: Auto, Clone, Iterator<Item = Value<'a>>, FusedIterator, Debug;
    impl for WriteOptions: Auto, Clone, Debug, Default;
    impl[W: Write + Send] for Writer<W>: Send;
    impl[W: Write + Sync] for Writer<W>: Sync;
    impl[W: Write + Unpin] for Writer<W>: Unpin;
    impl[W: Write + UnwindSafe] for Writer<W>: UnwindSafe;
    impl[W: Write + RefUnwindSafe] for Writer<W>: RefUnwindSafe;
    impl[W: Write] for Writer<W>: Debug;
}

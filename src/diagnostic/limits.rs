//! Bounds on what a file may ask of the reader.

/// How deep brackets may nest unless the caller says otherwise. Real files reach 4.
pub(crate) const DEFAULT_NESTING: usize = 64;

/// The parser recurses on brackets, so no caller may allow more than this.
const MAX_NESTING: usize = 256;

/// Bounds that keep a hostile or broken file from exhausting the machine. Each is far above what
/// real files need.
///
/// ```
/// use part21::{Limits, ReadOptions};
///
/// let options = ReadOptions::new().limits(Limits::new().nesting(8));
/// let error = options.read_bytes("#1=A(((((((((1)))))))));").unwrap_err();
/// assert!(error.to_string().contains("more than 8 deep"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) nesting: usize,
    pub(crate) unpack_ratio: u64,
    pub(crate) diagnostics: usize,
    pub(crate) stream_history: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            nesting: DEFAULT_NESTING,
            unpack_ratio: 100,
            diagnostics: 1000,
            stream_history: 32 << 20,
        }
    }
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Limits::default()
    }

    /// How deep brackets, and scopes, may nest. The default is 64, and the most that can be set 256.
    #[must_use]
    pub fn nesting(self, depth: usize) -> Self {
        Limits { nesting: depth.clamp(2, MAX_NESTING), ..self }
    }

    /// How many times its packed size a gzip or zip file may unpack to, once it is past 256 MiB.
    /// The default is 100.
    #[must_use]
    pub fn unpack_ratio(self, ratio: u64) -> Self {
        Limits { unpack_ratio: ratio, ..self }
    }

    /// How many diagnostics of each code are kept, at least one. The rest are only counted. The
    /// default is 1000.
    #[must_use]
    pub fn diagnostics(self, count: usize) -> Self {
        Limits { diagnostics: count, ..self }
    }

    /// How many bytes of past text a [`Stream`](crate::Stream) keeps, to compare repeated
    /// instances and to show excerpts. The default is 32 MiB.
    #[must_use]
    pub fn stream_history(self, bytes: usize) -> Self {
        Limits { stream_history: bytes, ..self }
    }
}

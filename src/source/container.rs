//! The kinds of container, told by their first bytes, and the faults that they share.

use std::path::Path;

use crate::diagnostic::{Code, Finding, Findings, Result, quote};

/// Anything may unpack to this size, whatever its ratio.
const ALWAYS_ALLOWED_SIZE: u64 = 256 << 20;

/// What an exchange structure is packed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// Nothing.
    #[default]
    Plain,
    /// gzip, as in `.gz` and most `.stpZ` files.
    Gzip,
    /// zip, as in `.ifczip` files and edition 3 archives.
    Zip,
}

impl Container {
    pub(crate) fn of(bytes: &[u8]) -> Container {
        match bytes {
            [0x1F, 0x8B, ..] => Container::Gzip,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Container::Zip,
            _ => Container::Plain,
        }
    }

    /// The container that a file name asks for: gzip for `.gz` and `.stpZ`, zip for `.zip` and
    /// `.ifczip`.
    pub fn for_path(path: impl AsRef<Path>) -> Container {
        match extension(path.as_ref()).as_str() {
            "gz" | "stpz" => Container::Gzip,
            "zip" | "ifczip" => Container::Zip,
            _ => Container::Plain,
        }
    }
}

/// A file name's last extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether `bytes` start with a tar header. Its checksum tells, since old ones have no magic word.
pub(crate) fn is_tar(bytes: &[u8]) -> bool {
    let Some(header) = bytes.get(..512) else { return false };
    let field = 148..156;
    let stated = str::from_utf8(&header[field.clone()]).unwrap_or_default();
    u32::from_str_radix(stated.trim_matches([' ', '\0']), 8).is_ok_and(|stated| {
        let byte = |at| u32::from(if field.contains(&at) { b' ' } else { header[at] });
        stated == (0..512).map(byte).sum::<u32>() && header.contains(&0)
    })
}

pub(super) fn past_ratio(unpacked: u64, packed: u64, ratio: u64) -> Option<Finding> {
    (unpacked > packed.saturating_mul(ratio).max(ALWAYS_ALLOWED_SIZE)).then(|| {
        let message = format!(
            "the archive unpacks to more than {ratio} times its size, which no real file does; if you trust it, unpack it first"
        );
        Finding::error(Code::LimitExceeded, None, message)
    })
}

pub(super) fn damaged(container: &str, error: &dyn std::fmt::Display) -> Finding {
    let cause = quote::text(error.to_string());
    let message = format!(
        "the {container} container is damaged or cut short, as by a broken download ({cause})"
    );
    Finding::error(Code::BadArchive, None, message).loss()
}

/// Notes the fault that ended unpacking. What came before damage can be recovered; past the
/// ratio, nothing is read.
pub(crate) fn report(fault: Finding, findings: &mut Findings) -> Result<()> {
    if fault.code == Code::LimitExceeded {
        return Err(fault.into_error(&[]));
    }
    findings.push(fault);
    Ok(())
}

//! gzip and zip, told by their first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::Bytes;
use crate::diagnostic::{Code, Finding, Findings, Result, quote};

/// The root of an edition 3 archive.
pub(crate) const ROOT_MEMBER: &str = "ISO-10303.p21";

/// Anything may unpack to this size, whatever its ratio.
const FREE_SIZE: u64 = 256 << 20;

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

/// How a source was packed, with what it takes to pack it so again.
#[derive(Clone)]
pub(crate) enum Packing {
    Plain,
    Gzip,
    Zip { archive: Bytes, member: usize },
}

impl Packing {
    pub(crate) fn container(&self) -> Container {
        match self {
            Packing::Plain => Container::Plain,
            Packing::Gzip => Container::Gzip,
            Packing::Zip { .. } => Container::Zip,
        }
    }
}

/// Fills each buffer whole, counts what is read, and tells the reader's own errors from those of the data in it.
struct Counted<R> {
    reader: R,
    count: u64,
    failed: bool,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len();
        let read = io::copy(&mut self.reader.by_ref().take(wanted as u64), &mut &mut *buffer);
        self.failed = read.is_err();
        read.inspect(|len| self.count += len).map(|len| len as usize)
    }
}

/// Unpacks gzip as it is read. It ends early at damage or past the ratio, and says so in `fault`.
pub(crate) struct Gunzip<R> {
    /// The step that meets damage gives nothing. Steps of one size, in and out, make that loss small
    /// and the same for every reader.
    decoder: BufReader<MultiGzDecoder<Counted<R>>>,
    unpacked: u64,
    ratio: u64,
    pub(crate) fault: Option<Finding>,
}

impl<R: Read> Gunzip<R> {
    pub(crate) fn new(reader: R, ratio: u64) -> Self {
        let decoder = MultiGzDecoder::new(Counted { reader, count: 0, failed: false });
        Gunzip {
            decoder: BufReader::with_capacity(32 << 10, decoder),
            unpacked: 0,
            ratio,
            fault: None,
        }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fault.is_some() {
            return Ok(0);
        }
        match self.decoder.fill_buf().and_then(|mut step| step.read(buffer)) {
            Ok(len) => {
                self.decoder.consume(len);
                self.unpacked += len as u64;
                self.fault =
                    past_ratio(self.unpacked, self.decoder.get_ref().get_ref().count, self.ratio);
                Ok(len)
            }
            Err(error) if self.decoder.get_ref().get_ref().failed => Err(error),
            Err(error) => {
                self.fault = Some(damaged("gzip", &error));
                Ok(0)
            }
        }
    }
}

fn past_ratio(unpacked: u64, packed: u64, ratio: u64) -> Option<Finding> {
    (unpacked > packed.saturating_mul(ratio).max(FREE_SIZE)).then(|| {
        let message = format!(
            "the archive unpacks to more than {ratio} times its size, which no real file does; if you trust it, unpack it first"
        );
        Finding::error(Code::LimitExceeded, None, message)
    })
}

fn damaged(container: &str, error: &dyn std::fmt::Display) -> Finding {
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

/// The exchange structure inside `bytes`.
pub(crate) fn unpack(
    bytes: Bytes,
    ratio: u64,
    findings: &mut Findings,
) -> Result<(Bytes, Packing)> {
    let packed = (*bytes).as_ref();
    let mut unpacked = Vec::new();
    let (packing, fault) = match Container::of(packed) {
        Container::Plain => return Ok((bytes, Packing::Plain)),
        Container::Gzip => {
            let mut gunzip = Gunzip::new(packed, ratio);
            gunzip.read_to_end(&mut unpacked)?;
            (Packing::Gzip, gunzip.fault)
        }
        Container::Zip => {
            let (member, fault) =
                unzip(packed, ratio, &mut unpacked).map_err(|fault| fault.into_error(&[]))?;
            (Packing::Zip { archive: bytes.clone(), member }, fault)
        }
    };
    match fault {
        Some(fault) if unpacked.is_empty() => return Err(fault.into_error(&[])),
        Some(fault) => report(fault, findings)?,
        None => {}
    }
    Ok((Arc::new(unpacked), packing))
}

type Unzipped = Result<(usize, Option<Finding>), Box<Finding>>;

/// Gives the member's index, and the fault that cut it short, if any.
fn unzip(packed: &[u8], ratio: u64, out: &mut Vec<u8>) -> Unzipped {
    let mut archive =
        ZipArchive::new(Cursor::new(packed)).map_err(|error| damaged("zip", &error))?;
    let index = choose_member(&mut archive)?;
    let member = archive.by_index(index).map_err(|error| {
        let message = format!("the zip member cannot be read ({})", quote::text(error.to_string()));
        Finding::error(Code::BadArchive, None, message)
    })?;
    let (size, room) = (member.size(), member.compressed_size().min(packed.len() as u64));
    if let Some(fault) = past_ratio(size, room, ratio) {
        return Err(fault.into());
    }
    // The stated size may be a lie, so nothing past it is unpacked.
    let fault = match member.take(size.saturating_add(1)).read_to_end(out) {
        Ok(len) if len as u64 == size => None,
        Ok(_) => Some(damaged("zip", &"a member does not have its stated size")),
        Err(error) => Some(damaged("zip", &error)),
    };
    Ok((index, fault))
}

/// The edition 3 root; or else the one exchange file, told by its name or else by its start.
fn choose_member(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<usize, Box<Finding>> {
    let mut members = Vec::new();
    for (index, name) in archive.file_names_raw().enumerate() {
        let name = String::from_utf8_lossy(name).into_owned();
        if name.eq_ignore_ascii_case(ROOT_MEMBER) {
            return Ok(index);
        }
        if !name.ends_with('/') && !name.starts_with("__MACOSX/") {
            members.push((index, name));
        }
    }
    let mut found = members.clone();
    found.retain(|(_, name)| matches!(&*extension(name.as_ref()), "stp" | "step" | "p21" | "ifc"));
    if found.iter().any(|(_, name)| !name.contains('/')) {
        found.retain(|(_, name)| !name.contains('/'));
    }
    if found.is_empty() {
        found = members;
        if found.len() > 1 {
            found.retain(|(index, _)| {
                let mut start = Vec::new();
                archive
                    .by_index(*index)
                    .is_ok_and(|member| member.take(4096).read_to_end(&mut start).is_ok())
                    && memchr::memmem::find(&start, b"ISO-10303-21").is_some()
            });
        }
    }
    let message = match &found[..] {
        [(index, _)] => return Ok(*index),
        [] => "the zip archive holds no exchange file".to_owned(),
        [(_, first), (_, second), ..] => format!(
            "the zip archive holds {} exchange files, such as `{}` and `{}`, and no root named {ROOT_MEMBER}; unpack the one you mean",
            found.len(),
            quote::text(first),
            quote::text(second),
        ),
    };
    Err(Finding::error(Code::BadArchive, None, message).into())
}

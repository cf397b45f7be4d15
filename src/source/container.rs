//! gzip and zip, told by their first bytes.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use flate2::bufread::GzDecoder;

use super::Bytes;
use super::zip::{self, Archive};
use crate::diagnostic::{Code, Finding, Findings, Result, quote};

/// The step that meets damage in gzip gives nothing. Steps of one size, in and out, make that loss
/// small and the same for every reader.
const STEP: usize = 32 << 10;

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

/// How a source was packed, with what it takes to pack it so again.
#[derive(Clone)]
pub(crate) enum Packing {
    Plain,
    Gzip,
    Zip(Arc<Archive>),
}

impl Packing {
    pub(crate) fn container(&self) -> Container {
        match self {
            Packing::Plain => Container::Plain,
            Packing::Gzip => Container::Gzip,
            Packing::Zip(_) => Container::Zip,
        }
    }

    /// The names of the exchange files in a zip archive that were not read.
    pub(crate) fn unread_members(&self) -> &[String] {
        match self {
            Packing::Zip(archive) => &archive.unread,
            Packing::Plain | Packing::Gzip => &[],
        }
    }
}

/// Fills each buffer whole and counts what is read. `failed` tells the reader's own errors from
/// damage in the data.
struct CountingReader<R> {
    reader: R,
    count: u64,
    failed: bool,
}

impl<R: Read> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len();
        let read = io::copy(&mut self.reader.by_ref().take(wanted as u64), &mut &mut *buffer);
        self.failed = read.is_err();
        read.inspect(|len| self.count += len).map(|len| len as usize)
    }
}

/// The members of a gzip file, one after the other. Zeros may follow each, as they do when a file
/// was padded to a block size.
struct Members<R> {
    /// It is absent only while one decoder hands the input to the next.
    decoder: Option<GzDecoder<BufReader<CountingReader<R>>>>,
}

impl<R> Members<R> {
    fn input(&self) -> Option<&CountingReader<R>> {
        self.decoder.as_ref().map(|decoder| decoder.get_ref().get_ref())
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let len = decoder.read(buffer)?;
            if len > 0 {
                return Ok(len);
            }
            let input = decoder.get_mut();
            match input.fill_buf()? {
                [] => break,
                rest @ [0, ..] => {
                    let zeros = rest.iter().take_while(|&&byte| byte == 0).count();
                    input.consume(zeros);
                }
                _ => self.decoder = self.decoder.take().map(|old| GzDecoder::new(old.into_inner())),
            }
        }
        Ok(0)
    }
}

/// Unpacks gzip as it is read. It ends early at damage or past the ratio, and says so in `fault`.
pub(crate) struct Gunzip<R> {
    members: BufReader<Members<R>>,
    unpacked: u64,
    ratio: u64,
    pub(crate) fault: Option<Finding>,
}

impl<R: Read> Gunzip<R> {
    pub(crate) fn new(reader: R, ratio: u64) -> Self {
        let input =
            BufReader::with_capacity(STEP, CountingReader { reader, count: 0, failed: false });
        let members = Members { decoder: Some(GzDecoder::new(input)) };
        Gunzip { members: BufReader::with_capacity(STEP, members), unpacked: 0, ratio, fault: None }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fault.is_some() {
            return Ok(0);
        }
        let read = self.members.fill_buf().and_then(|mut step| step.read(buffer));
        let input = self.members.get_ref().input();
        match read {
            Ok(len) => {
                let packed = input.map_or(0, |input| input.count);
                self.members.consume(len);
                self.unpacked += len as u64;
                self.fault = past_ratio(self.unpacked, packed, self.ratio);
                Ok(len)
            }
            Err(error) if input.is_some_and(|input| input.failed) => Err(error),
            Err(error) => {
                self.fault = Some(damaged("gzip", &error));
                Ok(0)
            }
        }
    }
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
            let (archive, fault) = zip::unpack(&bytes, ratio, &mut unpacked, findings)?;
            (Packing::Zip(Arc::new(archive)), fault)
        }
    };
    match fault {
        Some(fault) if unpacked.is_empty() => return Err(fault.into_error(&[])),
        Some(fault) => report(fault, findings)?,
        None => {}
    }
    Ok((Arc::new(unpacked), packing))
}

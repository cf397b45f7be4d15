//! Taking a source out of its container, and remembering how it was packed.

use std::io::Read;
use std::sync::Arc;

use super::Bytes;
use super::container::{Container, report};
use super::gzip::Gunzip;
use super::zip::{self, Archive};
use crate::diagnostic::{Findings, Result};

/// How a source was packed, with what it takes to pack it so again.
#[derive(Clone)]
pub(crate) enum Packing {
    Plain,
    Gzip(Bytes),
    Zip(Arc<Archive>),
}

impl Packing {
    pub(crate) fn container(&self) -> Container {
        match self {
            Packing::Plain => Container::Plain,
            Packing::Gzip(_) => Container::Gzip,
            Packing::Zip(_) => Container::Zip,
        }
    }

    /// The archive as it was read.
    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        match self {
            Packing::Plain => None,
            Packing::Gzip(bytes) => Some((**bytes).as_ref()),
            Packing::Zip(archive) => Some((*archive.bytes).as_ref()),
        }
    }

    /// The names of the exchange files in a zip archive that were not read.
    pub(crate) fn unread_members(&self) -> &[String] {
        match self {
            Packing::Zip(archive) => &archive.unread,
            Packing::Plain | Packing::Gzip(_) => &[],
        }
    }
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
            (Packing::Gzip(bytes.clone()), gunzip.fault)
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

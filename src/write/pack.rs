//! Writing into gzip and zip. No clock reaches either.

use std::io::{self, Cursor, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::source::container::{Container, extension};
use crate::source::packing::Packing;
use crate::source::zip::{ROOT_MEMBER, has_exchange_name};

/// Packs what `text` writes. `source` is how the data came, and `path` where it goes.
pub(crate) fn write(
    out: &mut dyn Write,
    container: Container,
    source: &Packing,
    path: Option<&Path>,
    text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match container {
        Container::Plain => text(out),
        Container::Gzip => {
            let mut gzip = GzEncoder::new(out, Compression::default());
            text(&mut gzip)?;
            gzip.finish().map(drop)
        }
        Container::Zip => match source {
            Packing::Zip(archive) => super::zip::replace_member(archive, out, text),
            Packing::Plain | Packing::Gzip(_) => out.write_all(&new_zip(path, text)?),
        },
    }
}

/// A member's sizes stand before its data, so the archive is put together in memory.
fn new_zip(
    path: Option<&Path>,
    text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new())).set_auto_large_file();
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(DateTime::default());
    zip.start_file(path.map_or(ROOT_MEMBER.to_owned(), member_name), options)?;
    text(&mut zip)?;
    Ok(zip.finish()?.into_inner())
}

/// `a.ifc` in `a.ifczip` or `a.ifc.zip`; the edition 3 root in a plain `a.zip`.
fn member_name(path: &Path) -> String {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    match extension(path).as_str() {
        "ifczip" => format!("{}.ifc", stem.display()),
        _ if has_exchange_name(stem) => stem.display().to_string(),
        _ => ROOT_MEMBER.to_owned(),
    }
}

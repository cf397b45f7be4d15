//! Writing into gzip and zip. No clock reaches either.

use std::io::{self, Cursor, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::Container;
use crate::source::container::{Packing, ROOT_MEMBER, extension};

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
        // A member's sizes stand before its data, so the archive is put together in memory.
        Container::Zip => out.write_all(&zip(source, path, text)?),
    }
}

fn zip(
    source: &Packing,
    path: Option<&Path>,
    text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new())).set_auto_large_file();
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(DateTime::default());
    match source {
        Packing::Zip { archive, member } => {
            let mut old = ZipArchive::new(Cursor::new((**archive).as_ref()))?;
            zip.set_raw_comment(old.comment().into())?;
            for index in 0..*member {
                zip.raw_copy_file(old.by_index_raw(index)?)?;
            }
            let name = old.name_for_index(*member).transpose()?.unwrap_or_default().into_owned();
            let entry = old.by_index_raw(*member)?;
            let options = options
                .last_modified_time(entry.last_modified().unwrap_or_default())
                .unix_permissions(entry.unix_mode().unwrap_or(0o644));
            drop(entry);
            zip.start_file(name, options)?;
            text(&mut zip)?;
            for index in member + 1..old.len() {
                zip.raw_copy_file(old.by_index_raw(index)?)?;
            }
        }
        _ => {
            zip.start_file(path.map_or(ROOT_MEMBER.to_owned(), member_name), options)?;
            text(&mut zip)?;
        }
    }
    Ok(zip.finish()?.into_inner())
}

/// `a.ifc` in `a.ifczip` or `a.ifc.zip`; the edition 3 root in a plain `a.zip`.
fn member_name(path: &Path) -> String {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    match (extension(path).as_str(), extension(stem).as_str()) {
        ("ifczip", _) => format!("{}.ifc", stem.display()),
        (_, "stp" | "step" | "p21" | "ifc") => stem.display().to_string(),
        _ => ROOT_MEMBER.to_owned(),
    }
}

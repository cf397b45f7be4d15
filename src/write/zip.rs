//! Replacing one member of a zip archive, and copying all else byte for byte.
//!
//! The zip crate's writer would recode names, drop extra fields and refuse a name that occurs
//! twice. The offsets here are those of sections 4.3.7 to 4.3.16 of PKWARE's APPNOTE.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcWriter};

use crate::source::zip::{Archive, Entry};

/// In a 32-bit field, this says that the number is in the zip64 extra field.
const IN_ZIP64: u64 = u32::MAX as u64;
const ZIP64_FIELD: [u8; 2] = [1, 0];
/// Where a directory entry has its member's size, compressed size and offset.
const NUMBER_FIELDS: [usize; 3] = [24, 20, 42];

fn unusable() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the zip archive's directory is damaged")
}

/// Writes `archive` with what `text` writes in place of the member that was read.
pub(super) fn replace_member(
    archive: &Archive,
    out: &mut dyn Write,
    text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let entries = archive.entries().map(|entry| Some((numbers(&entry)?, entry)));
    let entries: Vec<_> = entries.collect::<Option<_>>().ok_or_else(unusable)?;
    let is_member = |entry: &Entry<'_>| entry.start == archive.member;
    let &([_, _, start], _) = entries.iter().find(|it| is_member(&it.1)).ok_or_else(unusable)?;
    let data = (*archive.bytes).as_ref().get(..archive.directory_start).ok_or_else(unusable)?;
    let (prefix, data) = data.split_at_checked(archive.base as usize).ok_or_else(unusable)?;

    // The old member reaches to the next. No other may have its data there.
    let mut end = data.len() as u64;
    for &([_, packed, offset], _) in entries.iter().filter(|it| !is_member(&it.1)) {
        if offset > start {
            end = end.min(offset);
        } else if offset == start || offset.saturating_add(packed) > start {
            return Err(unusable());
        }
    }
    let old = data.get(start as usize..end as usize).ok_or_else(unusable)?;

    // A member's sizes stand before its data, so that is compressed in memory.
    let mut deflate = CrcWriter::new(DeflateEncoder::new(Vec::new(), Compression::default()));
    let mut counted = CountingWriter { out: &mut deflate, count: 0 };
    text(&mut counted)?;
    let (size, crc) = (counted.count, deflate.crc().sum());
    let packed = deflate.into_inner().finish()?;
    let sizes = [size, packed.len() as u64];
    let header = local_header(old, crc, sizes).ok_or_else(unusable)?;
    let new_end = start + (header.len() + packed.len()) as u64;

    let mut directory = Vec::new();
    for ([size, packed, offset], entry) in &entries {
        let mut fixed = *entry.fixed;
        let numbers = if is_member(entry) {
            describe_data(&mut fixed[6..], crc);
            [sizes[0], sizes[1], start]
        } else {
            [*size, *packed, if *offset > start { offset - end + new_end } else { *offset }]
        };
        directory.extend(directory_entry(entry, fixed, numbers).ok_or_else(unusable)?);
    }
    let (before, after) = (&data[..start as usize], &data[end as usize..]);
    let directory_start = new_end + after.len() as u64;
    let tail = end_records(entries.len(), directory.len(), directory_start, &archive.comment);
    [prefix, before, &header, &packed, after, &directory, &tail]
        .iter()
        .try_for_each(|piece| out.write_all(piece))
}

struct CountingWriter<W> {
    out: W,
    count: u64,
}

impl<W: Write> Write for CountingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&len| self.count += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A little-endian number of any width.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Splits extra data into the content of the zip64 field and all else.
fn split_extra(mut extra: &[u8]) -> (&[u8], Vec<u8>) {
    let (mut zip64, mut others) = (&[][..], Vec::new());
    while let Some(field) = extra.get(2..4).and_then(|len| extra.get(..4 + number(len) as usize)) {
        if field[..2] == ZIP64_FIELD {
            zip64 = &field[4..]
        } else {
            others.extend(field)
        }
        extra = &extra[field.len()..];
    }
    others.extend(extra);
    (zip64, others)
}

/// Extra data whose zip64 field holds `large`, or that has none if that is empty.
fn with_zip64(extra: &[u8], large: &[u64]) -> Vec<u8> {
    let mut new = Vec::new();
    if !large.is_empty() {
        new.extend([ZIP64_FIELD, [8 * large.len() as u8, 0]].concat());
        new.extend(large.iter().flat_map(|number| number.to_le_bytes()));
    }
    new.extend(split_extra(extra).1);
    new
}

/// A member's size, compressed size and offset.
fn numbers(entry: &Entry<'_>) -> Option<[u64; 3]> {
    let mut large = split_extra(entry.extra).0.chunks_exact(8).map(number);
    let [size, packed, offset] = NUMBER_FIELDS.map(|at| match number(&entry.fixed[at..at + 4]) {
        IN_ZIP64 => large.next(),
        small => Some(small),
    });
    Some([size?, packed?, offset.filter(|&offset| offset < 1 << 62)?])
}

/// Updates the fields that both headers of a member share, from the version needed to the CRC.
fn describe_data(fields: &mut [u8], crc: u32) {
    fields[0] = fields[0].max(20);
    // These flags tell the level of compression, and that the sizes follow the data.
    fields[2] &= !0b1110;
    fields[4..6].copy_from_slice(&[8, 0]);
    fields[10..14].copy_from_slice(&crc.to_le_bytes());
}

/// The header that `old` starts with, for new data of these sizes.
fn local_header(old: &[u8], crc: u32, sizes: [u64; 2]) -> Option<Vec<u8>> {
    let (&(mut fixed), rest) = old.split_first_chunk::<30>()?;
    let (name, rest) = rest.split_at_checked(number(&fixed[26..28]) as usize)?;
    let extra = rest.get(..number(&fixed[28..]) as usize)?;
    describe_data(&mut fixed[4..], crc);
    // Here the zip64 field has both sizes or neither.
    let is_large = sizes.iter().any(|&size| size >= IN_ZIP64);
    for (at, size) in [22, 18].into_iter().zip(sizes) {
        let size = if is_large { u32::MAX } else { size as u32 };
        fixed[at..at + 4].copy_from_slice(&size.to_le_bytes());
    }
    fixed[4] = fixed[4].max(if is_large { 45 } else { 0 });
    let extra = with_zip64(extra, if is_large { &sizes } else { &[] });
    fixed[28..].copy_from_slice(&u16::try_from(extra.len()).ok()?.to_le_bytes());
    Some([&fixed, name, &extra].concat())
}

fn directory_entry(entry: &Entry<'_>, mut fixed: [u8; 46], numbers: [u64; 3]) -> Option<Vec<u8>> {
    for (at, number) in NUMBER_FIELDS.into_iter().zip(numbers) {
        fixed[at..at + 4].copy_from_slice(&(number.min(IN_ZIP64) as u32).to_le_bytes());
    }
    let large: Vec<u64> = numbers.into_iter().filter(|&number| number >= IN_ZIP64).collect();
    fixed[6] = fixed[6].max(if large.is_empty() { 0 } else { 45 });
    let extra = with_zip64(entry.extra, &large);
    fixed[30..32].copy_from_slice(&u16::try_from(extra.len()).ok()?.to_le_bytes());
    // The disk number, which may have been in the zip64 field.
    fixed[34..36].fill(0);
    Some([&fixed, entry.name, &extra, entry.comment].concat())
}

/// What follows a directory of `count` entries and `len` bytes at offset `start`.
fn end_records(count: usize, len: usize, start: u64, comment: &[u8]) -> Vec<u8> {
    let (count, len, mut out) = (count as u64, len as u64, Vec::new());
    // Each field is a number and its width. One that does not fit is written as all ones.
    let mut record = |signature: &[u8], fields: &[(u64, usize)]| {
        out.extend(signature);
        for &(number, width) in fields {
            out.extend(&number.min(u64::MAX >> (64 - 8 * width)).to_le_bytes()[..width]);
        }
    };
    if count >= 0xFFFF || len.max(start) >= IN_ZIP64 {
        let fields =
            [(44, 8), (45, 2), (45, 2), (0, 8), (count, 8), (count, 8), (len, 8), (start, 8)];
        record(b"PK\x06\x06", &fields);
        record(b"PK\x06\x07", &[(0, 4), (start + len, 8), (1, 4)]);
    }
    let comment_len = comment.len() as u64;
    record(
        b"PK\x05\x06",
        &[(0, 4), (count, 2), (count, 2), (len, 4), (start, 4), (comment_len, 2)],
    );
    out.extend(comment);
    out
}

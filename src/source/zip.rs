//! Finding and unpacking the exchange file in a zip archive.

use std::io::{self, Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use super::Bytes;
use super::container::{Container, damaged, extension, past_ratio};
use crate::diagnostic::{Code, Error, Finding, Findings, Result, quote};

/// The root of an edition 3 archive.
pub(crate) const ROOT_MEMBER: &str = "ISO-10303.p21";

/// A zip archive that was read, with what it takes to write it again.
pub(crate) struct Archive {
    pub(crate) bytes: Bytes,
    /// Where the offsets in the archive count from.
    pub(crate) base: u64,
    pub(crate) directory_start: usize,
    /// Where the directory entry of the member that was read starts.
    pub(crate) member: usize,
    pub(crate) comment: Vec<u8>,
    /// The names of the other exchange files.
    pub(crate) unread: Vec<String>,
}

/// An entry of the central directory, as it stands in the archive.
pub(crate) struct Entry<'a> {
    pub(crate) start: usize,
    /// The fields of fixed size.
    pub(crate) fixed: &'a [u8; 46],
    pub(crate) name: &'a [u8],
    pub(crate) extra: &'a [u8],
    pub(crate) comment: &'a [u8],
}

impl Archive {
    /// Every entry, in order. The zip crate shows only one entry of each name.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let (bytes, mut next) = ((*self.bytes).as_ref(), self.directory_start);
        std::iter::from_fn(move || {
            let (fixed, mut rest) = bytes.get(next..)?.split_first_chunk::<46>()?;
            fixed.strip_prefix(b"PK\x01\x02")?;
            let mut field = |at: usize| {
                rest.split_off(..usize::from(fixed[at]) | usize::from(fixed[at + 1]) << 8)
            };
            let (name, extra, comment) = (field(28)?, field(30)?, field(32)?);
            let start = std::mem::replace(&mut next, bytes.len() - rest.len());
            Some(Entry { start, fixed, name, extra, comment })
        })
    }
}

type Reader<'a> = ZipArchive<Cursor<&'a [u8]>>;

fn refusal(message: String) -> Error {
    Finding::error(Code::BadArchive, None, message).into_error(&[])
}

/// Unpacks the exchange file into `out`. Also gives the fault that cut it short, if any.
pub(super) fn unpack(
    bytes: &Bytes,
    ratio: u64,
    out: &mut Vec<u8>,
    findings: &mut Findings,
) -> Result<(Archive, Option<Finding>)> {
    let packed = (**bytes).as_ref();
    let broken = |error| damaged("zip", &error).into_error(&[]);
    let mut reader = ZipArchive::new(Cursor::new(packed)).map_err(broken)?;
    let members = members(&mut reader, packed.len() as u64);
    let chosen = choose(&members)?;
    let entry = reader.by_index_data(chosen.index).map_err(broken)?;
    let unread = members.iter().filter(|it| it.index != chosen.index && it.is_exchange_file());
    let archive = Archive {
        bytes: bytes.clone(),
        base: reader.offset(),
        directory_start: reader.central_directory_start() as usize,
        member: entry.central_header_start() as usize,
        comment: reader.comment().to_vec(),
        unread: unread.map(|member| member.name.clone()).collect(),
    };

    let name = quote::text(&chosen.name);
    if archive.entries().filter(|other| other.name == entry.name_raw()).count() > 1 {
        return Err(refusal(format!(
            "the zip archive holds more than one member named `{name}`; unpack the one you mean"
        )));
    }
    let own = archive.entries().find(|other| other.start == archive.member);
    if let Some(obstacle) = own.and_then(|own| own.obstacle()) {
        return Err(refusal(format!("the zip member `{name}` is {obstacle}; unpack it first")));
    }
    // The other files of an edition 3 archive are meant to be reached from its root.
    for other in archive.unread.iter().filter(|_| !chosen.is_root()) {
        let other = quote::text(other);
        let message = format!("only `{name}` is read; the zip archive also holds `{other}`");
        findings.push(Finding::warning(Code::UnreadMember, None, message));
    }

    let size = entry.size();
    if let Some(fault) = past_ratio(size, entry.compressed_size().min(packed.len() as u64), ratio) {
        return Err(fault.into_error(&[]));
    }
    let member = reader.by_index(chosen.index).map_err(|error| {
        refusal(format!("the zip member cannot be read ({})", quote::text(error.to_string())))
    })?;
    // The stated size may be a lie, so nothing past it is unpacked.
    let fault = match member.take(size.saturating_add(1)).read_to_end(out) {
        Ok(len) if len as u64 == size => None,
        Ok(_) => Some(damaged("zip", &"a member does not have its stated size")),
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => return Err(error.into()),
        Err(error) => Some(damaged("zip", &error)),
    };
    Ok((archive, fault))
}

impl Entry<'_> {
    /// Why the member cannot be unpacked, if its directory entry shows that.
    fn obstacle(&self) -> Option<String> {
        let name = match u16::from_le_bytes([self.fixed[10], self.fixed[11]]) {
            _ if self.fixed[8] & 1 == 1 => return Some("encrypted with a password".to_owned()),
            0 | 8 | 9 => return None,
            12 => "bzip2".to_owned(),
            14 => "LZMA".to_owned(),
            20 | 93 => "Zstandard (zstd)".to_owned(),
            95 => "xz".to_owned(),
            98 => "PPMd".to_owned(),
            number => format!("method {number}"),
        };
        Some(format!("compressed with {name}, and only Deflate and Deflate64 are supported"))
    }
}

/// A file in the archive.
struct Member {
    index: usize,
    name: String,
    /// Whether its first bytes mention `ISO-10303-21`, and whether they start with it.
    mentions_part21: bool,
    starts_as_part21: bool,
}

impl Member {
    fn is_root(&self) -> bool {
        self.name.eq_ignore_ascii_case(ROOT_MEMBER)
    }

    fn is_exchange_file(&self) -> bool {
        let path = Path::new(&self.name);
        let is_packed = Container::for_path(path) != Container::Plain;
        self.starts_as_part21
            || has_exchange_name(path)
            || matches!(&*extension(path), "stpz" | "ifczip")
            || (is_packed && has_exchange_name(&path.with_extension("")))
    }
}

/// Whether a name has one of the usual endings of an exchange file.
pub(crate) fn has_exchange_name(path: &Path) -> bool {
    matches!(&*extension(path), "stp" | "step" | "p21" | "ifc")
}

/// The files in the archive, without those in which macOS keeps the attributes of others.
///
/// `unseen` is the archive's size. Members can add up to more only if they overlap, and looking
/// into all of those would take quadratic time.
fn members(reader: &mut Reader<'_>, mut unseen: u64) -> Vec<Member> {
    let names = reader.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned());
    let names: Vec<String> = names.collect();
    let mut members = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        if name.ends_with('/') || name.starts_with("__MACOSX/") {
            continue;
        }
        let is_hidden = name.rsplit(['/', '\\']).next().is_some_and(|last| last.starts_with("._"));
        let mut start = Vec::new();
        if (is_hidden || !has_exchange_name(name.as_ref()))
            && let Ok(member) = reader.by_index(index)
            && let Some(left) = unseen.checked_sub(member.compressed_size())
        {
            unseen = left;
            _ = member.take(4096).read_to_end(&mut start);
        }
        let mark = memchr::memmem::find(&start, b"ISO-10303-21");
        let starts_as_part21 = mark.is_some_and(|at| !start[..at].iter().any(u8::is_ascii_graphic));
        if !is_hidden || starts_as_part21 {
            members.push(Member { index, name, mentions_part21: mark.is_some(), starts_as_part21 });
        }
    }
    members
}

/// The edition 3 root; or else the one exchange file, told by its name or else by its start.
fn choose(members: &[Member]) -> Result<&Member> {
    if let Some(root) = members.iter().find(|member| member.is_root()) {
        return Ok(root);
    }
    let mut found: Vec<_> =
        members.iter().filter(|member| has_exchange_name(member.name.as_ref())).collect();
    if found.iter().any(|member| !member.name.contains('/')) {
        found.retain(|member| !member.name.contains('/'));
    }
    if found.is_empty() {
        found.extend(members.iter().filter(|member| members.len() == 1 || member.mentions_part21));
    }
    Err(refusal(match found[..] {
        [only] => return Ok(only),
        [] => "the zip archive holds no exchange file".to_owned(),
        [first, second, ..] => format!(
            "the zip archive holds {} exchange files, such as `{}` and `{}`, and no root named {ROOT_MEMBER}; unpack the one you mean",
            found.len(),
            quote::text(&first.name),
            quote::text(&second.name),
        ),
    }))
}

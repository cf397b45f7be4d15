//! Telling what a file is when it is not Part 21.

/// What to say of a text whose start shows it to be something else.
pub(crate) fn describe(text: &[u8]) -> Option<&'static str> {
    let start = text[..text.len().min(2048)].trim_ascii_start().to_ascii_lowercase();
    let starts = |mark: &[u8]| start.starts_with(mark);
    let has = |mark: &[u8]| memchr::memmem::find(&start, mark).is_some();
    let is_markup = matches!(start[..], [b'<', b'a'..=b'z' | b'!' | b'?', ..]);
    Some(if is_markup && (has(b"<!doctype html") || has(b"<html") || has(b"<body")) {
        "this is an HTML page, not a Part 21 file; download the raw file instead of the page that shows it"
    } else if is_markup && (starts(b"<?xml") || has(b"</") || has(b"/>") || has(b"xmlns")) {
        "this is XML (as in .stpx, ifcXML or Part 28), not a Part 21 file"
    } else if starts(b"version https://git-lfs") {
        "this is a Git LFS pointer, not the file itself; `git lfs pull` fetches that"
    } else if starts(b"\0\x05\x16\x07") || starts(b"mac os x    ") {
        "this is a `._` file, in which macOS keeps the attributes of another file, not a Part 21 file"
    } else if starts(b"%pdf-") {
        "this is a PDF document, not a Part 21 file"
    } else if starts(b"{") && has(b"\":") {
        "this is JSON, not a Part 21 file"
    } else if starts(b"\x1f\x8b") || starts(b"pk\x03\x04") {
        "this is an archive inside an archive; unpack the outer one first"
    } else if starts(b"7z\xbc\xaf") || starts(b"rar!\x1a") || starts(b"\xfd7zxz") || starts(b"bzh9")
    {
        "this is an archive that is neither gzip nor zip; unpack it first"
    } else {
        return None;
    })
}

//! Replacing a file so that a failure leaves the old one whole, and an interrupt nothing else.
//!
//! The new content goes into a file that has no name, which the system removes however the process
//! ends. Only when it is complete does it get a name, and interrupts wait until that is done.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

#[cfg(unix)]
use super::unix;
use crate::diagnostic::{Code, Finding, quote};
use crate::platform::threads::without_interrupts;

/// What the file that is replaced means to the new one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Old {
    Unrelated,
    /// It is the data's source, so the new file must reach the disk first. For any other, that wait
    /// is not worth its time.
    Source,
    /// It also holds what the new file lacks, so it is kept under another name.
    Irreplaceable,
}

/// Has `write` fill the file at `path`. Gives warnings about what became of the old one.
pub(super) fn write(
    path: &Path,
    role: Old,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Vec<Finding>> {
    // A symbolic link must stay, so the file that it leads to is replaced, even if it is not there.
    let mut target = path.to_owned();
    for _ in 0..40 {
        #[cfg(unix)]
        if let Some(open) = unix::descriptor(&target) {
            return write(&mut open?).map(|()| Vec::new());
        }
        let Ok(next) = fs::read_link(&target) else { break };
        target = folder(&target).join(next);
    }
    // Opening shows whether we may write; renaming would not ask.
    let old = match OpenOptions::new().write(true).open(path) {
        // A device or a pipe cannot be replaced, only written to.
        Ok(mut file) if !file.metadata()?.is_file() => {
            return write(&mut file).map(|()| Vec::new());
        }
        Ok(file) => Some(file),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };

    let mut new = without_interrupts(|| tempfile::tempfile_in(folder(&target)))?;
    write(&mut new)?;
    without_interrupts(|| {
        let finish = |file: &File| {
            let warnings = old.as_ref().map(|old| copy_attributes(old, file, path)).transpose()?;
            if role != Old::Unrelated {
                file.sync_all()?;
            }
            Ok(warnings.unwrap_or_default())
        };
        let named = tempfile::Builder::new()
            .prefix(".part21-")
            .suffix(".tmp")
            .make_in(folder(&target), |name| give_name(&mut new, name, finish))?;
        let (mut warnings, name) = named.into_parts();
        // Windows does not replace a file that is open.
        drop(old);
        if role == Old::Irreplaceable {
            let (path, copy) = (quote::path(path), quote::path(&keep_original(&target)?));
            let message =
                format!("the new {path} lacks some of the old one, which is kept as {copy}");
            warnings.push(Finding::warning(Code::OriginalKept, None, message));
        }
        name.persist(&target).map(|()| warnings).map_err(|failure| failure.error)
    })
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Makes `name` a file with the content of `unnamed`, and has `finish` complete it. Only Linux can
/// do that without a copy.
fn give_name<T>(
    unnamed: &mut File,
    name: &Path,
    finish: impl Fn(&File) -> io::Result<T>,
) -> io::Result<T> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        use std::os::fd::AsRawFd;
        let finished = finish(unnamed)?;
        let source = format!("/proc/self/fd/{}", unnamed.as_raw_fd());
        if linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(finished);
        }
    }
    unnamed.rewind()?;
    copy_to_new(unnamed, name, finish)
}

/// Copies to a file that does not exist yet, and removes that on failure.
fn copy_to_new<T>(
    from: &mut File,
    name: &Path,
    finish: impl Fn(&File) -> io::Result<T>,
) -> io::Result<T> {
    let mut to = File::create_new(name)?;
    // Permissions come first, so that a private file is never open to others.
    let copied = finish(&to).and_then(|_| io::copy(from, &mut to)).and_then(|_| finish(&to));
    drop(to);
    copied.inspect_err(|_| _ = fs::remove_file(name))
}

/// Gives the file at `path` a second name: the first of `NAME.orig`, `NAME.orig.1` and so on that
/// is free.
fn keep_original(path: &Path) -> io::Result<PathBuf> {
    let mut number = 0;
    loop {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 0 { ".orig".to_owned() } else { format!(".orig.{number}") });
        let kept = fs::hard_link(path, &name).or_else(|_| {
            let (mut old, permissions) = (File::open(path)?, path.metadata()?.permissions());
            copy_to_new(&mut old, name.as_ref(), |copy| {
                copy.set_permissions(permissions.clone()).and_then(|()| copy.sync_all())
            })
        });
        match kept {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            kept => return kept.map(|()| name.into()),
        }
    }
}

/// Gives `new` the owner, group and permissions of `old`, and warns of what it cannot have.
fn copy_attributes(old: &File, new: &File, path: &Path) -> io::Result<Vec<Finding>> {
    #[cfg(unix)]
    let lost = unix::copy_attributes(old, new)?;
    #[cfg(not(unix))]
    let lost = Vec::<String>::new();
    new.set_permissions(old.metadata()?.permissions())?;
    let warning = |what| {
        let message = format!("{} is replaced by a new file: {what}", quote::path(path));
        Finding::warning(Code::ReplacedFile, None, message)
    };
    Ok(lost.into_iter().map(warning).collect())
}

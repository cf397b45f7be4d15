//! Replacing a file so that a failure leaves the old one whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The file that a link leads to, even if it is not there yet. The link itself must stay.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    path
}

/// Has `write` fill a file beside `path`, and renames that over it.
///
/// `only_copy` says that the old file is the data's source, so the new one must reach the disk
/// first. For any other that wait is not worth its time.
pub(crate) fn replace(
    path: &Path,
    only_copy: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Opening shows whether we may write; renaming would not ask.
    let old = match OpenOptions::new().write(true).open(path) {
        Ok(mut file) => match file.metadata()? {
            metadata if metadata.is_file() => Some(metadata),
            // A device or a pipe cannot be replaced, only written to.
            _ => return write(&mut file),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let create = |path: &Path| File::create_new(path);
    let mut new =
        tempfile::Builder::new().prefix(".part21-").suffix(".tmp").make_in(folder, create)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; anyone else keeps what they can.
            let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    write(new.as_file_mut())?;
    if only_copy {
        new.as_file().sync_all()?;
    }
    new.persist(&target).map(drop).map_err(|failure| failure.error)
}

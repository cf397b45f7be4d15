//! What saving needs of Unix: open descriptors by name, and the attributes of a file.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

/// The open file that `path` names, if it is of the form `/dev/fd/N`. Writing to it goes on
/// where the last writer stopped, as the shell that opened it expects.
pub(super) fn descriptor(path: &Path) -> Option<io::Result<File>> {
    let number: i32 = path.file_name()?.to_str()?.parse().ok().filter(|&number| number >= 0)?;
    let folder = super::file::folder(path).canonicalize().ok()?;
    if !folder.ends_with("fd") || !(folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
        return None;
    }
    let is_own = Path::new("/proc/self").canonicalize().is_ok_and(|own| folder.starts_with(own));
    let shared = match number {
        _ if !is_own => None,
        0 => io::stdin().as_fd().try_clone_to_owned().ok(),
        1 => io::stdout().as_fd().try_clone_to_owned().ok(),
        2 => io::stderr().as_fd().try_clone_to_owned().ok(),
        #[cfg(target_os = "linux")]
        _ => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            let process = pidfd_open(getpid(), PidfdFlags::empty());
            process.and_then(|own| pidfd_getfd(own, number, PidfdGetfdFlags::empty())).ok()
        }
        #[cfg(not(target_os = "linux"))]
        _ => None,
    };
    // Elsewhere opening shares the position. On Linux it does not, and appending comes closest.
    Some(shared.map_or_else(|| OpenOptions::new().append(true).open(path), |it| Ok(it.into())))
}

/// Copies owner, group and extended attributes as far as that is allowed, and says what is lost.
pub(super) fn copy_attributes(old: &File, new: &File) -> io::Result<Vec<String>> {
    let (before, mut lost) = (old.metadata()?, Vec::new());
    #[cfg(target_os = "linux")]
    copy_extended_attributes(old, new);
    // Only root may give a file away, but any member of a group may give it that group.
    _ = fchown(new, Some(before.uid()), Some(before.gid()))
        .or_else(|_| fchown(new, None, Some(before.gid())));
    if new.metadata()?.gid() != before.gid() {
        lost.push(format!("it cannot be given its old group ({})", before.gid()));
    }
    if before.nlink() > 1 {
        lost.push("its other hard links keep the old content".to_owned());
    }
    Ok(lost)
}

/// An access control list is among these.
#[cfg(target_os = "linux")]
fn copy_extended_attributes(old: &File, new: &File) {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fsetxattr};
    /// The most that Linux allows, for the list of names and for a value.
    const MOST: usize = 64 << 10;
    let mut names = vec![0u8; MOST];
    let len = flistxattr(old, &mut names[..]).unwrap_or(0);
    // The others in this namespace vouch for the old content.
    let is_wanted = |name: &&[u8]| !name.starts_with(b"security.") || name.ends_with(b".selinux");
    for name in
        names[..len].split(|&byte| byte == 0).filter(|name| !name.is_empty()).filter(is_wanted)
    {
        let mut value = vec![0u8; MOST];
        if let Ok(len) = fgetxattr(old, name, &mut value[..]) {
            _ = fsetxattr(new, name, &value[..len], XattrFlags::empty());
        }
    }
}

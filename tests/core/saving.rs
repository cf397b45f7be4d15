//! A failed write leaves the old file whole.

#![cfg(unix)]

use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::{file, p21, text};

const P21: &str = env!("CARGO_BIN_EXE_p21");

fn large() -> String {
    file(&(1..30_000).map(|id| format!("#{id} = A( {id} );\n")).collect::<String>())
}

#[test]
fn rewriting_keeps_permissions_and_links_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("a.stp"), folder.path().join("link.stp"));
    fs::write(&path, file("#1 = A();")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.stp", &link).unwrap();
    p21().arg("fmt").arg(&link).arg("-o").arg(&link).assert().success();
    assert_eq!(fs::read_to_string(&path).unwrap(), file("#1=A();"));
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_full_disk_or_a_killed_process_leaves_the_old_file() {
    // Past the limit on file size a write fails, or, unless the signal is ignored, kills.
    for (script, status) in [("trap '' XFSZ; ulimit -f 8", Some(2)), ("ulimit -f 8", None)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.stp");
        fs::write(&path, large()).unwrap();
        let script = format!("ulimit -c 0; {script}; exec \"$0\" fmt --in-place \"$1\"");
        let output = Command::new("sh").args(["-c", &script, P21]).arg(&path).output().unwrap();
        assert_eq!(output.status.code(), status, "{}", text(&output.stderr));
        assert!(fs::read_to_string(&path).unwrap() == large());
    }
}

#[test]
fn a_writer_that_fails_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    fs::write(&path, "old").unwrap();
    let saved = part21::save_with(&path, |out| {
        out.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into()))
    });
    assert!(saved.unwrap_err().to_string().contains("a.stp"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_refused_file_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.stp");
    p21().args(["fmt", "-", "-o"]).arg(&path).write_stdin("#1=A(,);").assert().code(1);
    assert!(!path.exists());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stp");
    fs::write(&path, large()).unwrap();
    for command in ["fmt", "json"] {
        let mut command = Command::new(P21)
            .arg(command)
            .arg(&path)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        command.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = command.wait_with_output().unwrap();
        assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), String::new()));
    }
}

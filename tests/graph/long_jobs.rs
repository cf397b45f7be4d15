//! `p21 fmt` on many files, and the progress that a terminal shows.

use std::fs;

use crate::commands::p21;

#[test]
fn fmt_checks_and_rewrites_a_folder_and_goes_on_past_a_bad_file() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, path) = (scratch.path().to_str().unwrap(), |name| scratch.path().join(name));
    fs::create_dir(path("sub")).unwrap();
    let files = [
        ("a.stp", "#1=A("),
        ("b.stp", "#1=A();\n"),
        ("notes.txt", "#1 = A();"),
        ("sub/c.IFC", "#1 = A( );"),
    ];
    files.iter().for_each(|(name, text)| fs::write(path(name), text).unwrap());
    let fmt = |flag| {
        let (status, out, _) = p21(&["fmt", flag, folder], "");
        (status, out.replace(folder, "").replace('\\', "/"))
    };
    let checked = "/a.stp cannot be read\n/sub/c.IFC is not in canonical form\n3 files: 1 in canonical form, 2 not\n";
    assert_eq!(fmt("--check"), (1, checked.into()));
    let time = || path("b.stp").metadata().unwrap().modified().unwrap();
    let before = time();
    let rewritten = "/a.stp is left as it was\n/sub/c.IFC is rewritten\n3 files: 1 rewritten, 1 unchanged, 1 failed\n";
    assert_eq!(fmt("--in-place"), (1, rewritten.into()));
    assert_eq!(time(), before);
    let texts = files.map(|(name, _)| fs::read_to_string(path(name)).unwrap());
    assert_eq!(texts, ["#1=A(", "#1=A();\n", "#1 = A();", "#1=A();\n"]);

    fs::remove_file(path("a.stp")).unwrap();
    assert_eq!(fmt("--check"), (0, "2 files: 2 in canonical form, 0 not\n".into()));
    for wrong in [
        &["fmt", folder][..],
        &["fmt", "--check", folder, "missing.stp"],
        &["fmt", "--in-place", folder, "-"],
    ] {
        assert_eq!(p21(wrong, "").0, 2, "{wrong:?}");
    }
}

/// The input is a pipe that stays empty until the progress has been seen.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_shows_what_a_long_command_is_doing() {
    use std::process::Command;

    if Command::new("script").arg("--version").output().is_err() {
        return eprintln!("left out, because script is not installed");
    }
    let scratch = tempfile::tempdir().unwrap();
    let job = "mkfifo slow.stp; touch screen
        script -qefc '\"$P21\" fmt slow.stp -o out.stp' screen </dev/null >/dev/null &
        for _ in $(seq 600); do grep -q 'reading slow.stp' screen && break; sleep 0.05; done
        echo '#1 = A();' >slow.stp; wait";
    let mut shell = Command::new("sh");
    shell.args(["-c", job]).env("P21", env!("CARGO_BIN_EXE_p21")).env("TERM", "xterm");
    assert!(shell.current_dir(&scratch).status().unwrap().success());
    let read = |name| fs::read_to_string(scratch.path().join(name)).unwrap();
    let screen = read("screen");
    let (_, after) = screen.rsplit_once("reading slow.stp").expect(&screen);
    let cleared = after.find("\x1b[2K").expect(after);
    assert!(cleared < after.find("warning").expect(after), "{after:?}");
    assert_eq!(read("out.stp"), "#1=A();\n");
}

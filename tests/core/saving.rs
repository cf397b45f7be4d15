//! Saving destroys nothing: not the old file on a failure, and not an input by mistake.

#![cfg(unix)]

use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use part21::{Document, ErrorKind, Form, Mode, ReadOptions, WriteOptions};

use crate::{codes, file, p21, text};

const P21: &str = env!("CARGO_BIN_EXE_p21");

const DAMAGED: &str = "#1=A(); #2=B(,);";

/// A temporary folder in which shell commands run.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &dyn AsRef<[u8]>)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| fs::write(folder.path(name), content).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        text(&fs::read(self.path(name)).unwrap())
    }

    /// Runs a script in which `p21` is the program, and gives all that it prints.
    #[track_caller]
    pub fn run(&self, script: &str, status: i32) -> String {
        let full = format!("set -o pipefail; p21() {{ \"$0\" \"$@\"; }}; {script}");
        let output =
            Command::new("bash").args(["-c", &full, P21]).current_dir(&self.0).output().unwrap();
        let printed = text(&output.stdout) + &text(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{script}: {printed}");
        printed
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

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
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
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

#[test]
fn a_report_or_conversion_replaces_no_input_under_any_name() {
    let (model, schema) = (file("#1=A();"), "SCHEMA s; ENTITY a; END_ENTITY; END_SCHEMA;");
    let (json, calls) = (r#"{"id":1,"type":"A","params":[]}"#, "-- nothing");
    let folder = Folder::with(&[
        ("a.stp", &model),
        ("b.stp", &model),
        ("s.exp", &schema),
        ("a.jsonl", &json),
        ("calls", &calls),
    ]);
    folder.run("ln a.stp hard; ln -s a.stp soft; ln s.exp schema", 0);
    let commands =
        ["check", "info", "json", "header", "tree", "bench", "state list", "state graph"];
    let scripts = commands.map(|command| format!("p21 {command} a.stp -o ./a.stp"));
    for script in scripts.iter().map(String::as_str).chain([
        "p21 show a.stp 1 -o hard",
        "p21 state diagnose a.stp --present x -o soft",
        "p21 diff b.stp a.stp -o a.stp",
        "p21 check . -o a.stp",
        "p21 info - -o a.stp <a.stp",
        "cat a.stp | p21 json - -o a.stp",
        "p21 from-json a.jsonl -o a.jsonl",
        "p21 schema s.exp -o s.exp",
        "p21 check --schema . a.stp -o schema",
        "p21 show --schema s.exp a.stp 1 -o s.exp",
        "p21 state apply --calls calls -o calls",
    ]) {
        assert!(folder.run(script, 2).contains("replace"), "{script}");
    }
    let after = ["a.stp", "s.exp", "a.jsonl", "calls"].map(|name| folder.read(name));
    assert_eq!(after, [&model, schema, json, calls]);
    folder.run("p21 check a.stp -o b.stp", 0);
}

#[test]
fn the_library_does_not_convert_a_file_onto_itself() {
    let folder = Folder::with(&[("a.stp", &"#1=A();")]);
    let (step, json) = (folder.path("a.stp"), folder.path("a.jsonl"));
    let (document, as_json) =
        (Document::open(&step).unwrap(), WriteOptions::new().form(Form::JsonLines));
    assert_eq!(as_json.save(&document, &step).unwrap_err().kind(), ErrorKind::Usage);
    as_json.save(&document, &json).unwrap();
    let document = ReadOptions::new().open_json(&json).unwrap();
    assert_eq!(document.save(&json).unwrap_err().kind(), ErrorKind::Usage);
    as_json.save(&document, &json).unwrap();
}

#[test]
fn an_input_that_is_replaced_after_a_loss_is_kept() {
    for script in [
        "p21 fmt --recover --in-place a.stp",
        "p21 renumber --recover a.stp -o ./a.stp",
        "p21 extract --recover a.stp 1 --in-place",
        "p21 merge --recover b.stp a.stp -o a.stp",
        "p21 fmt --recover - -o a.stp <a.stp",
    ] {
        let folder =
            Folder::with(&[("a.stp", &DAMAGED), ("a.stp.orig", &"earlier"), ("b.stp", &"#1=A();")]);
        assert!(folder.run(script, 0).contains("a.stp.orig.1"), "{script}");
        assert_eq!(["a.stp.orig", "a.stp.orig.1"].map(|it| folder.read(it)), ["earlier", DAMAGED]);
        folder.run("p21 check a.stp", 0);
    }
    let folder = Folder::with(&[("a.stp", &DAMAGED), ("b.stp", &"#1=A();")]);
    folder.run("p21 merge --recover a.stp b.stp -o b.stp && p21 fmt --recover --in-place b.stp", 0);
    assert_eq!(folder.names(), ["a.stp", "b.stp"]);
}

#[test]
fn the_library_keeps_a_damaged_original_once() {
    let folder = Folder::with(&[("a.stp", &DAMAGED)]);
    let document = ReadOptions::new().mode(Mode::Recover).open(folder.path("a.stp")).unwrap();
    let save = || WriteOptions::new().form(Form::Canonical).save(&document, folder.path("a.stp"));
    assert_eq!(codes(&save().unwrap()), ["original-kept"]);
    assert!(save().unwrap().is_empty());
    assert_eq!(folder.names(), ["a.stp", "a.stp.orig"]);
    assert_eq!(folder.read("a.stp.orig"), DAMAGED);
}

#[test]
fn a_conversion_that_drops_instances_keeps_the_original() {
    let model = file("#1=STATE_DEFINITION('Worn',$);\n#2=UNHEARD_OF();")
        .replace("'S'", "'AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'");
    let folder = Folder::with(&[("a.stp", &model)]);
    folder.run("p21 state convert --to mim --drop-unmapped --in-place a.stp", 0);
    assert_eq!(folder.read("a.stp.orig"), model);
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let folder = Folder::with(&[("a.stp", &file("#1=A();"))]);
    for (name, number) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("link", 1)] {
        let write = format!("echo a >&{number}; p21 fmt a.stp -o {name}; echo z >&{number}");
        folder.run(&format!("ln -sf /dev/stdout link; {{ {write}; }} {number}>log"), 0);
        assert_eq!(folder.read("log"), format!("a\n{}z\n", file("#1=A();")), "{name}");
    }
    folder.run("echo a >log; p21 check a.stp -o /dev/fd/5 5>>log", 0);
    assert_eq!(folder.read("log"), "a\na.stp: ok, 1 instance\n");
}

#[test]
fn a_replaced_file_keeps_its_group_and_tells_of_its_hard_links() {
    let folder = Folder::with(&[("a.stp", &file("#1 = A();"))]);
    // Only root may pick any group; for anyone else it stays their own.
    _ = chown(folder.path("a.stp"), None, Some(4321));
    let group = || folder.path("a.stp").metadata().unwrap().gid();
    let before = group();
    assert!(folder.run("ln a.stp b.stp; p21 fmt --in-place a.stp", 0).contains("hard links"));
    assert_eq!((group(), folder.read("b.stp")), (before, file("#1 = A();")));

    folder.run("umask 027; p21 fmt a.stp -o new.stp", 0);
    assert_eq!(folder.path("new.stp").metadata().unwrap().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_extended_attributes() {
    let folder = Folder::with(&[("a.stp", &file("#1 = A();"))]);
    let path = folder.path("a.stp");
    // Not every file system has them.
    let set = rustix::fs::setxattr(&path, "user.note", b"x", rustix::fs::XattrFlags::empty());
    folder.run("p21 fmt --in-place a.stp", 0);
    assert_eq!(rustix::fs::getxattr(&path, "user.note", &mut [0; 8]).is_ok(), set.is_ok());
}

#[test]
fn an_interrupt_leaves_the_old_file_and_no_other() {
    for (signal, number) in [("HUP", 1), ("TERM", 15), ("KILL", 9)] {
        let folder = Folder::with(&[("a.stp", &"#1=A(,);"), ("report", &"old")]);
        let mut child = Command::new(P21)
            .args(["check", "--threads", "1", "a.stp", "-", "-o", "report"])
            .current_dir(&folder.0)
            .stdin(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // With the first message out, the report is under way and waits for standard input.
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        folder.run(&format!("kill -{signal} {}", child.id()), 0);
        let _open = child.stdin.take();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((folder.names().len(), folder.read("report")), (2, "old".into()));
    }
}

#[test]
fn a_failure_stays_a_failure_when_the_pipe_closes() {
    let folder = Folder::with(&[("a.stp", &file("#1=A();")), ("z.stp", &file("#1 = A(,);"))]);
    fs::write(folder.path("loose"), file("#1 = A();")).unwrap();
    for (args, status) in [
        ("check a.stp z.stp", 1),
        ("check z.stp", 1),
        ("info --json z.stp", 1),
        ("bench --json z.stp", 1),
        ("fmt --check loose", 1),
        ("check z.stp -o /dev/stdout", 1),
        ("check a.stp a.stp", 0),
    ] {
        let (_, closed) = io::pipe().map(|(reader, writer)| (drop(reader), writer)).unwrap();
        let mut command = Command::new(P21);
        let output = command.args(args.split(' ')).current_dir(&folder.0).stdout(closed).output();
        assert_eq!(output.unwrap().status.code(), Some(status), "{args}");
    }
}

#[test]
fn a_folder_search_names_what_it_passes_over() {
    let model = file("#1=A();");
    let folder = Folder::with(&[
        ("a.stp", &model),
        ("._a.stp", b"\0\x05\x16\x07\0\x02"),
        ("._b.stp", &model),
    ]);
    let printed = folder.run("mkdir x y; ln -s x linked; mkfifo pipe.stp; p21 check . y", 0);
    for expected in ["2 files: 2 ok", "linked is not read", "pipe.stp is not read", "y holds no"] {
        assert!(printed.contains(expected), "{printed}");
    }
    folder.run("p21 check x y", 2);
    let by_name = r"printf '\0\5\26\7\0\2\0\0Mac OS X        \0\2' >._c; p21 check ._c";
    assert!(folder.run(by_name, 1).contains("macOS"));
}

#[cfg(target_os = "linux")]
#[test]
fn threads_that_cannot_start_leave_the_work_to_one() {
    let arm = fs::read("fixtures/state/engine-arm.stp").unwrap();
    let schema = "SCHEMA s; ENTITY a; x: INTEGER; END_ENTITY; END_SCHEMA;";
    let folder = Folder::with(&[("a.stp", &large()), ("arm.stp", &arm), ("s.exp", &schema)]);
    // No thread can have a stack of this size.
    let limit = "export RUST_MIN_STACK=1000000000000000000";
    for command in [
        "fmt a.stp",
        "check a.stp arm.stp",
        "check --schema s.exp - <a.stp",
        "diff arm.stp arm.stp",
        "state list arm.stp",
        "show a.stp A",
    ] {
        let [free, limited] = ["", limit].map(|it| folder.run(&format!("{it}\np21 {command}"), 0));
        assert!(free == limited, "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_ends_in_a_message() {
    let folder = Folder::with(&[("a.stp", &large())]);
    folder.run("ulimit -v 1000000; p21 fmt --threads 1024 a.stp -o b.stp", 0);
    let printed = folder.run("truncate -s 1G a.stp; ulimit -v 500000; p21 fmt a.stp", 2);
    assert!(printed.contains("memory"), "{printed}");
}

#[test]
fn calls_that_call_nothing_are_warned_of() {
    let folder = Folder::with(&[("calls", &"\n")]);
    assert!(
        folder.run("p21 state apply --calls calls", 0).contains("warning: calls holds no call")
    );
}

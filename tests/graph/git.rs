//! The recipes of `docs/diff.md`, run with real git.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

/// Both outputs of a script that must succeed.
fn shell(folder: &Path, script: &str) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_p21")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{script}")])
        .env_clear()
        .env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()))
        .envs([("GIT_CONFIG_NOSYSTEM", "1"), ("GIT_CONFIG_GLOBAL", "/dev/null")])
        .env("FIXTURES", Path::new("fixtures").canonicalize().unwrap())
        .current_dir(folder)
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{script}\n{text}");
    text
}

/// The block of the manual that has this word.
fn recipe(word: &str) -> &'static str {
    let blocks = include_str!("../../docs/diff.md").split("```text\n").skip(1);
    blocks.filter_map(|rest| rest.split("```").next()).find(|block| block.contains(word)).unwrap()
}

/// A repository in which, since the last commit, a file was damaged, one was deleted, one was added
/// and one was changed.
fn repository() -> TempDir {
    let folder = TempDir::new().unwrap();
    let script = r#"
        git init -q . && git config user.name A && git config user.email a@example.org
        cp "$FIXTURES/models/walls.ifc" a-damaged.ifc
        cp "$FIXTURES/models/material.stp" b-deleted.stp
        cp "$FIXTURES/models/external.stp" 'd changed.STEP'
        git add . && git commit -qm first
        head -c 400 "$FIXTURES/models/walls.ifc" > a-damaged.ifc
        rm b-deleted.stp
        cp "$FIXTURES/models/shed.ifc" c-added.IFC
        sed "s/'pin','pin'/'pin', 'peg'/; s/#1=/#1 = /" "$FIXTURES/models/external.stp" > 'd changed.STEP'
        git add ."#;
    shell(folder.path(), &[script, recipe(".gitattributes")].join("\n"));
    folder
}

#[track_caller]
fn assert_has(text: &str, wanted: &[&str]) {
    assert!(wanted.iter().all(|piece| text.contains(piece)), "{text}");
}

#[test]
fn the_diff_command_names_objects_in_every_file() {
    let folder = repository();
    let wanted = ["error[", "- product 'bolt'", "+ IfcWall 'North'", "name: 'pin' -> 'peg'"];
    assert_has(&shell(folder.path(), &format!("{}git diff HEAD", recipe(".command"))), &wanted);
    assert_has(&shell(folder.path(), "git commit -qm second; git show --ext-diff"), &wanted);
}

#[test]
fn the_text_conversion_hides_layout_and_passes_damage_through() {
    let folder = repository();
    let text = shell(folder.path(), &format!("{}git diff HEAD", recipe(".textconv")));
    assert_has(&text, &["-#12=IFCLOCAL", "-#33=MAKE", "+#41=IFCBEAM", "+#20=PRODUCT('pin','peg'"]);
    assert!(!text.contains("#1 = "), "{text}");
}

#[test]
fn the_difftool_goes_through_every_file() {
    let text = shell(repository().path(), recipe("difftool"));
    assert_has(&text, &["error[", "13 removed", "29 added", "parameter 2: 'pin' -> 'peg'"]);
}

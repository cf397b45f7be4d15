//! An error names its file, and prints as the program would.

use std::error::Error as StdError;
use std::path::{Path, PathBuf};

use part21::bind::{Binder, entities};
use part21::express::Schema;
use part21::{Document, Error, Limits, ReadOptions, state};
use tempfile::TempDir;

use crate::{file, p21, text};

fn written(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    path
}

fn assert_names_once(error: &Error, path: &Path) {
    assert_eq!(error.path(), Some(path), "{error}");
    let (line, name) = (error.to_string(), path.to_str().unwrap());
    assert!(line.starts_with(name) && line.matches(name).count() == 1, "{line}");
    assert!(format!("{error:?}").contains(name), "{error:?}");
}

#[test]
fn every_way_to_open_a_file_names_it() {
    entities! { const ALL; struct A = "A" { name: String } }
    let folder = TempDir::new().unwrap();
    let bad = written(&folder, "bad.stp", file("#1=A(1,,2);"));
    let other = written(&folder, "other.stp", file("#1=A(1);"));
    let packed = written(&folder, "cut.stp.gz", [0x1F, 0x8B, 8, 0]);
    let schema = written(&folder, "bad.exp", "SCHEMA s; ENTITY; END_SCHEMA;");
    let missing = folder.path().join("missing.stp");

    for path in [&bad, &packed, &missing] {
        assert_names_once(&Document::open(path).unwrap_err(), path);
        assert_names_once(&ReadOptions::new().open_json(path).unwrap_err(), path);
    }
    for path in [&schema, &missing] {
        assert_names_once(&Schema::open(path).unwrap_err().into(), path);
    }
    assert_names_once(&state::Model::open(&other).unwrap_err(), &other);
    assert_names_once(&Binder::new(ALL).bind(Document::open(&other).unwrap()).unwrap_err(), &other);

    // The name is no part of the faults themselves.
    let unnamed = file("#1=A(1,,2);").parse::<Document>().unwrap_err();
    assert_eq!(unnamed.path(), None);
    assert_eq!(unnamed.diagnostics(), Document::open(&bad).unwrap_err().diagnostics());
}

#[test]
fn what_main_would_print_is_what_the_program_prints() {
    let folder = TempDir::new().unwrap();
    let bad = written(&folder, "bad.stp", file("#1=A(1,,2);\n#2=b((1);"));
    let schema = written(&folder, "bad.exp", "SCHEMA s; ENTITY; END_SCHEMA;");
    let errors: [(_, _, Box<dyn StdError>); 2] = [
        ("json", &bad, Document::open(&bad).unwrap_err().into()),
        ("schema", &schema, Schema::open(&schema).unwrap_err().into()),
    ];
    for (command, path, error) in errors {
        let printed = text(&p21().arg(command).arg(path).output().unwrap().stderr);
        let shown = format!("{error:?}");
        let (title, faults) = shown.split_once("\n\n").unwrap();
        assert!(title.ends_with(&format!(" in {}", path.display())), "{title}");
        assert_eq!(faults, printed.trim_end());
    }

    let missing = folder.path().join("missing.stp");
    let printed = text(&p21().arg("json").arg(&missing).output().unwrap().stderr);
    assert_eq!(printed, format!("error: {:?}\n", Document::open(&missing).unwrap_err()));
}

#[test]
fn many_faults_are_counted_and_not_all_shown() {
    let records: String = (1..=30).map(|id| format!("#{id}=A(,);\n")).collect();
    let options = ReadOptions::new().limits(Limits::new().diagnostics(8));
    let error = options.read_bytes(file(&records)).unwrap_err();
    let (short, long) = (format!("{error:?}"), error.diagnostics().to_string());
    assert!(short.starts_with("30 errors in <input>\n"), "{short}");
    assert_eq!((short.matches("-->").count(), long.matches("-->").count()), (5, 8));
    assert!(short.ends_with("25 more like this in <input>") && long.contains("22 more"));
    assert_eq!(error.diagnostics().len(), 8);
    assert_eq!(Document::default().diagnostics().to_string(), "");
}

//! `p21 schema --rust`: what it prints compiles, and binds files.

use std::path::{Path, PathBuf};
use std::process::Command;

use part21::bind::{Derivable, Logical, Ref};
use part21::express::Schema;
use part21::{Document, ReadOptions};

use crate::schema_folder::schemas;
use crate::{folder, p21};

#[deny(warnings)]
mod awkward {
    include!("../../fixtures/rust/awkward.rs");
}

#[test]
fn the_fixture_is_what_the_command_prints() {
    let command = "schema awkward.exp --rust TOOL_BOX copy awkward.option toolbox tool__box crate";
    let (status, source, said) = p21("fixtures/rust", &Vec::from_iter(command.split(' ')));
    assert_eq!((status, &*said), (0, ""));
    assert_eq!(source, include_str!("../../fixtures/rust/awkward.rs"), "run p21 {command}");
}

#[test]
fn the_declarations_bind_a_file() {
    use awkward::{Box_, Choice, Item, Result_, Tool, ToolBox};
    let file =
        awkward::binder().bind(Document::open("fixtures/rust/awkward.stp").unwrap()).unwrap();

    // A subtype without a struct, one with other parameters first, and a complex instance.
    let names: Vec<String> = file.all::<Tool>().map(|(_, tool)| tool.name).collect();
    assert_eq!(names, ["saw", "drill", "file", "rule"]);
    let saw = file.get(Ref::<Tool>::new(1)).unwrap();
    assert_eq!(
        (saw.r#match, saw.crate_, saw.u_axes),
        (true, Logical::Unknown, vec![[Some(1), None]])
    );
    let crate_ = file.get(Ref::<awkward::Crate>::new(10)).unwrap();
    assert_eq!((&*crate_.name, &*crate_.marked_name), ("nails", "fragile"));
    assert_eq!(file.get(Ref::<Item>::new(4)).unwrap().name, Derivable::Derived);
    assert_eq!(file.get(Ref::<Tool>::new(5)).unwrap().size, Derivable::Derived);

    let tools: Vec<Ref<Tool>> = [3, 2, 1].map(Ref::new).into();
    let tool_box = ToolBox { tools, note: Choice::Label("mine".into()) };
    assert_eq!(file.get(Ref::new(7)), Some(tool_box));
    let notes: Vec<Choice> = file.all::<Box_>().skip(1).map(|(_, it)| it.note).collect();
    let pair = Choice::Pair(vec![Choice::Tool(Ref::new(2)), Choice::Result(Result_::NotOk)]);
    assert_eq!(notes, [pair, Choice::Item(Ref::new(4))]);
}

#[test]
fn the_command_takes_a_schema_among_several_and_refuses_what_it_cannot_declare() {
    let one = "SCHEMA one; TYPE size = REAL; END_TYPE; ENTITY pin; END_ENTITY; END_SCHEMA;";
    let folder =
        folder(&[("one.exp", one), ("two.exp", "SCHEMA two; ENTITY nut; END_ENTITY; END_SCHEMA;")]);
    let run = |args: &str| p21(&folder, &Vec::from_iter(args.split(' ')));
    for args in ["schema . --rust two", "schema . --rust two.nut", "schema two.exp --rust"] {
        assert!(run(args).1.contains("pub struct Nut = \"nut\" {}"), "{args}");
    }
    for (args, status, message) in [
        ("schema one.exp --rust pin pim", 1, "one has no entity pim; the nearest is pin"),
        ("schema one.exp --rust size", 1, "size needs no declaration"),
        ("schema one.exp pin size", 2, "--rust"),
    ] {
        let (found, out, said) = run(args);
        assert!(found == status && out.is_empty() && said.contains(message), "{args}: {said}");
    }
}

/// The library that this test was linked with, which is the newest beside it.
fn library(folder: &Path) -> PathBuf {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let libraries = paths.filter(|path| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libpart21-") && name.ends_with(".rlib")
    });
    libraries.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).unwrap()
}

/// Compiles the declarations with `fixtures/rust/bind_files.rs`, and runs that on the smaller files
/// in `P21_CORPUS` that name the schema.
fn compile_and_bind(schema_file: &str, entities: Option<&[&str]>) {
    const LARGEST: u64 = 600_000;
    let path = schemas().join(schema_file);
    let schema = Schema::open(&path).unwrap();
    let all: Vec<_> = schema.entities().map(|entity| entity.name()).collect();
    let source = schema.to_rust(entities.unwrap_or(&all)).unwrap();
    let readers = source.lines().filter_map(|line| {
        let (name, rest) = line.strip_prefix("    pub struct ")?.split_once(" = \"")?;
        Some(format!("({:?}, read::<declarations::{name}> as Read),\n", rest.split('"').next()?))
    });
    let readers = format!("[{}]", readers.collect::<String>());
    let main = include_str!("../../fixtures/rust/bind_files.rs");
    let folder =
        folder(&[("main.rs", main), ("declarations.rs", &source), ("readers.rs", &readers)]);

    let run = |command: &mut Command| {
        let done = command.output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        String::from_utf8(done.stdout).unwrap()
    };
    let built = std::env::current_exe().unwrap().with_file_name("");
    let program = folder.path().join("bind_files");
    run(Command::new("rustc")
        .args(["--edition=2024", "-L", built.to_str().unwrap()])
        .arg(format!("--extern=part21={}", library(&built).display()))
        .args([&folder.path().join("main.rs"), Path::new("-o"), &program]));

    let corpus = std::env::var_os("P21_CORPUS").unwrap_or("../shared/corpus".into());
    let files = Path::new(&corpus).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|file| file.metadata().unwrap().len() <= LARGEST).filter(|file| {
        let summary = ReadOptions::new().check_file(file).unwrap();
        summary.is_ok() && summary.header().schema_names() == [schema.name().to_ascii_uppercase()]
    });
    let files: Vec<_> = files.collect();
    let counts = run(Command::new(program).arg(path).args(&files));
    let (bound, refused) = counts.trim().split_once(' ').unwrap();
    println!("{schema_file}: {} files, {bound} instances bound, {refused} faults", files.len());
    assert!(bound.parse::<u64>().unwrap() > 1000);
}

#[test]
#[ignore = "needs the published schemas and real files"]
fn all_of_ifc4_compiles_and_binds_real_files() {
    compile_and_bind("ifc4.exp", None);
}

#[test]
#[ignore = "needs the published schemas and real files"]
fn chosen_entities_of_ap214_compile_and_bind_real_files() {
    let entities = [
        "advanced_face",
        "applied_date_assignment",
        "b_spline_surface_with_knots",
        "cartesian_point",
        "edge_curve",
        "next_assembly_usage_occurrence",
        "oriented_edge",
        "shape_definition_representation",
        "si_unit",
        "styled_item",
        "uncertainty_measure_with_unit",
    ];
    compile_and_bind("ap214e3.exp", Some(&entities));
}

//! Runs the tests of the kernels in WebAssembly, which has no threads, clock, files or mappings.

#![cfg(test)]

use part21::{
    Acceleration, Container, Diagnostics, Document, Limits, Mode, ReadOptions, WriteOptions,
};

/// The kernels are private, so they are compiled again here, with their unit tests.
#[path = "../../src/platform"]
#[allow(dead_code, unused_imports)]
mod platform {
    pub(crate) mod vector;
}

#[path = "../../tests/common/vector_kernels.rs"]
mod vector_kernels;

const WALL: &[u8] = include_bytes!("../../fixtures/exported/wall.ifc");

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Only reads the module's memory, and checks the bounds.
    safe fn print(text: *const u8, len: usize);
}

fn say(text: &str) {
    print(text.as_ptr(), text.len());
}

/// There is no standard error, so a failed test would otherwise be a trap without a message.
// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn report_panics() {
    std::panic::set_hook(Box::new(|panic| say(&panic.to_string())));
}

/// Large enough that other platforms would use threads and mapped memory.
#[test]
fn megabytes_are_read_sorted_and_written() {
    let (ids, name) = (1..=20_000, "a long name ".repeat(14));
    let spelt = |id| format!("#{id} = POINT('{name}', ({id}.250, -1.E0), #1);\n");
    let text: String = ids.clone().rev().map(spelt).collect();
    assert!(text.len() > 4 << 20);

    let document = Document::from_bytes(text.clone()).unwrap();
    let mut as_read = Vec::new();
    document.write(&mut as_read).unwrap();
    assert!(as_read == text.as_bytes());
    let canonical = ids.map(|id| format!("#{id}=POINT('{name}',({id}.25,-1.),#1);\n"));
    assert!(document.to_canonical() == canonical.collect::<String>());
    let values = document.instances().flat_map(|instance| instance.leaves());
    assert_eq!(values.filter_map(|value| value.as_f64()).sum::<f64>(), 199_995_000.0);
    say(&format!("read and wrote {} bytes", text.len()));
}

/// Left to itself, rayon would panic here.
#[test]
fn parallel_work_runs_on_the_one_thread() {
    let document = Document::from_bytes(WALL).unwrap();
    let renumbered = part21::graph::renumber(&document).unwrap();
    assert!(part21::graph::diff(&document, &renumbered).is_same());
    assert_eq!(part21::start_threads(4), 1);
}

#[test]
fn archives_need_no_clock_and_no_random_numbers() {
    let document = Document::from_bytes(WALL).unwrap();
    for container in [Container::Gzip, Container::Zip] {
        let mut packed = Vec::new();
        WriteOptions::new().container(container).write(&document, &mut packed).unwrap();
        let unpacked = Document::from_bytes(packed).unwrap();
        assert_eq!(unpacked.container(), container);
        assert_eq!(unpacked.to_canonical(), document.to_canonical());
    }
}

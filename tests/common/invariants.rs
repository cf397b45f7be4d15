//! What must hold for any input at all. The property tests and the fuzz targets share these.

use part21::{
    Acceleration, Diagnostics, Document, Form, Limits, Mode, ReadOptions, Record, Severity, Value,
    WriteOptions,
};

pub fn options(mode: Mode) -> ReadOptions {
    ReadOptions::new().mode(mode).limits(Limits::new().diagnostics(usize::MAX))
}

pub fn written(document: &Document, form: Form) -> Vec<u8> {
    let mut out = Vec::new();
    WriteOptions::new().form(form).write(document, &mut out).unwrap();
    out
}

/// All that a diagnostic says, but for its excerpt, which a stream may cut elsewhere.
fn said(diagnostics: &Diagnostics) -> Vec<String> {
    let mut lines: Vec<String> = diagnostics
        .iter()
        .map(|found| {
            format!("{} {found} {:?} {}", found.severity(), found.instance(), found.is_loss())
        })
        .collect();
    lines.push(format!("{:?}", diagnostics.counts().collect::<Vec<_>>()));
    lines
}

/// The table with its sections, in both written forms, and the diagnostics.
fn outcome(options: &ReadOptions, bytes: &[u8]) -> (Option<[String; 2]>, Vec<String>) {
    match options.read(bytes) {
        Ok(document) => {
            let forms = [Form::JsonLines, Form::Canonical];
            let forms = forms.map(|form| String::from_utf8(written(&document, form)).unwrap());
            (Some(forms), said(document.diagnostics()))
        }
        Err(error) => {
            assert!(error.diagnostics().has_errors(), "{error}");
            (None, said(error.diagnostics()))
        }
    }
}

/// Every vector path, chunk size and number of threads, and the stream, agree with the grammar
/// alone reading the file in one piece.
pub fn all_paths_agree(bytes: &[u8], mode: Mode, chunk_size: usize, threads: usize) {
    let grammar = options(mode).acceleration(Acceleration::Off).chunk_size(usize::MAX).threads(1);
    let expected = outcome(&grammar, bytes);
    for path in [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable] {
        assert_eq!(outcome(&grammar.clone().acceleration(path), bytes), expected, "{path:?}");
    }
    let chunked = options(mode).chunk_size(chunk_size).threads(threads);
    assert_eq!(outcome(&chunked, bytes), expected, "in chunks");

    let summary = chunked.check(bytes).unwrap();
    assert_eq!(said(summary.diagnostics()), expected.1, "as a stream");
    assert_eq!(summary.type_counts(), grammar.check_bytes(bytes.to_vec()).unwrap().type_counts());
    let mut streamed = Vec::new();
    let pulled = chunked.stream(bytes).and_then(|mut stream| {
        while let Some(instance) = stream.next_instance()? {
            streamed.push(instance.to_string());
        }
        Ok(())
    });
    match grammar.read(bytes) {
        Ok(document) => {
            pulled.unwrap();
            assert_eq!(
                streamed,
                document.instances().map(|found| found.to_string()).collect::<Vec<_>>()
            );
        }
        Err(_) => assert_eq!(said(pulled.unwrap_err().diagnostics()), expected.1),
    }
}

/// The modes differ only in what they make of the same faults.
pub fn modes_agree(bytes: &[u8]) {
    let [strict, tolerant, recovered] =
        [Mode::Strict, Mode::Tolerant, Mode::Recover].map(|mode| options(mode).read(bytes));
    assert_eq!(strict.is_ok(), tolerant.as_ref().is_ok_and(|found| found.diagnostics().is_empty()));
    match (tolerant, recovered) {
        (Ok(tolerant), recovered) => {
            assert!(tolerant.diagnostics().iter().all(|found| !found.is_loss()));
            assert_eq!(tolerant.to_canonical(), recovered.unwrap().to_canonical());
        }
        (Err(error), Ok(recovered)) => {
            let errors = error.diagnostics().count(Severity::Error);
            assert!(recovered.diagnostics().count(Severity::Warning) >= errors);
            canonical_is_stable(&recovered);
        }
        (Err(_), Err(_)) => {}
    }
}

fn flatten(value: Value<'_>, out: &mut Vec<String>) {
    match value.untyped() {
        Value::List(list) => list.iter().for_each(|member| flatten(member, out)),
        leaf => out.push(leaf.to_string()),
    }
}

fn instances_by_id(document: &Document) -> Vec<String> {
    let mut instances: Vec<_> = document.instances().collect();
    instances.sort_by_key(|instance| instance.id());
    let values = |instance: part21::Instance<'_>| {
        let mut leaves: Vec<String> = instance.leaves().map(|value| value.to_string()).collect();
        let references = instance.leaves().filter_map(|value| value.as_id());
        assert!(instance.references().eq(references));
        let mut nested = Vec::new();
        instance.parts().for_each(|part| flatten(Value::List(part.params()), &mut nested));
        assert_eq!(leaves, nested);
        leaves.sort();
        format!("{instance} {} {leaves:?}", instance.type_name())
    };
    instances.into_iter().map(values).collect()
}

/// The canonical form is ASCII, has the same instances, and is its own canonical form.
pub fn canonical_is_stable(document: &Document) {
    let canonical = document.to_canonical();
    assert!(canonical.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')), "{canonical:?}");
    let again: Document =
        canonical.parse().unwrap_or_else(|error| panic!("{error} in {canonical}"));
    assert_eq!(instances_by_id(&again), instances_by_id(document));
    assert_eq!(again.to_canonical(), canonical);
    assert!(again.is_canonical());
}

/// Unedited, a readable file comes back byte for byte. Edited, it reads as the document stands.
pub fn rewrites_faithfully(bytes: &[u8], choice: usize) {
    let Ok(mut document) = Document::from_reader(bytes) else { return };
    if document.container() == part21::Container::Plain {
        assert_eq!(written(&document, Form::AsRead), bytes);
    }
    canonical_is_stable(&document);

    let ids: Vec<_> = document.instances().map(|instance| instance.id()).collect();
    for (step, &id) in ids.iter().enumerate().take(12) {
        let instance = document.get(id).unwrap();
        let (part, other) =
            (instance.parts().last().unwrap(), document.instances().next_back().unwrap());
        let (name, count, other) =
            (part.name().to_owned(), part.params().len(), Record::from(other));
        match (choice >> step).wrapping_add(step) % 5 {
            0 if count > 0 => {
                document.set_part_param(id, &name, choice % count, "it's é\\").unwrap()
            }
            1 if count > 0 => {
                document.set_part_param(id, &name, choice % count, [[1.5], [2.0]]).unwrap()
            }
            2 => document.replace(id, other).unwrap(),
            3 if document.len() > 1 => drop(document.remove(id).unwrap()),
            _ => {}
        }
    }
    if document.next_id().0 < u64::MAX {
        document.add(Record::new("ADDED").param(1)).unwrap();
    }
    if choice.is_multiple_of(2) {
        document.header_mut().set_author(["a', b"]);
    }
    let edited = written(&document, Form::AsRead);
    let again = ReadOptions::new().encoding(document.encoding()).read(&edited[..]);
    let again =
        again.unwrap_or_else(|error| panic!("{error} in {}", String::from_utf8_lossy(&edited)));
    assert_eq!(
        again.to_canonical(),
        document.to_canonical(),
        "{}",
        String::from_utf8_lossy(&edited)
    );
}

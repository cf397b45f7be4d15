//! Loading a schema, and checking with one beside checking without.
//!
//! `scripts/schema_bench.py` measures the program on real files and schemas.

use std::fmt::Write;
use std::hint::black_box;
use std::sync::Arc;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use part21::ReadOptions;
use part21::express::Schema;

const WORKSHOP: &str = include_str!("../fixtures/express/workshop.exp");

/// About as many declarations and rules as a large application protocol has.
fn large_schema() -> String {
    let mut text = String::from("SCHEMA large; ENTITY e0; END_ENTITY;\n");
    for at in 1..2000 {
        let (parent, other) = (at / 3, at * 7 % 2000);
        let rule = "SIZEOF(QUERY(item <* USEDIN(SELF, 'LARGE.E0.ITEMS') | NOT ('LARGE.E1' IN \
                    TYPEOF(item\\e0.name)))) = 0;\n";
        writeln!(
            text,
            "TYPE s{at} = SELECT (e{parent}, e{other}); END_TYPE;\n\
             ENTITY e{at} SUBTYPE OF (e{parent}); a{at} : SET [1:?] OF s{at}; WHERE {}END_ENTITY;",
            rule.repeat(6)
        )
        .unwrap();
    }
    text + "END_SCHEMA;"
}

/// Sound data with UNIQUE rules, inverses, selects and complex instances.
fn workshops(count: u64) -> String {
    let mut text = String::new();
    for at in 0..count {
        let [saw, drill, place, bench, note] = [1, 2, 3, 4, 5].map(|step| 5 * at + step);
        let code = if at < 0x10000 { format!("'{at:04X}'") } else { "$".to_owned() };
        let x = at as f64 / 7.0 + 0.01;
        writeln!(
            text,
            "#{saw}=SAW('tenon saw',{code},.HAND.,14);\n\
             #{drill}=(CORDLESS(18.)DRILL(13.)ITEM('combi drill')TOOL($,*));\n\
             #{place}=PLACE(({x:.12},0.25,-{x:.9}));\n\
             #{bench}=BENCH('bench {at}',#{place},(#{saw},#{drill}));\n\
             #{note}=NOTE(#{bench},DISTANCE({x:.3}),.T.);"
        )
        .unwrap();
    }
    text
}

fn load(criterion: &mut Criterion) {
    let text = large_schema();
    let mut group = criterion.benchmark_group("schema");
    group.sample_size(20).throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("load", |bench| bench.iter(|| Schema::from_bytes(&text).unwrap()));
}

fn check(criterion: &mut Criterion) {
    let bytes: Arc<[u8]> = workshops(200_000).into_bytes().into();
    let (schema, options) = (Schema::from_bytes(WORKSHOP).unwrap(), ReadOptions::new());
    let read = || options.read_bytes(bytes.clone()).unwrap();
    let document = read();
    assert!(schema.check(&document).is_ok());

    let mut group = criterion.benchmark_group("check");
    group.sample_size(20).throughput(Throughput::Bytes(bytes.len() as u64));
    group.bench_function("plain", |bench| bench.iter(|| options.check_bytes(bytes.clone())));
    group.bench_function("read and schema", |bench| bench.iter(|| schema.check(&read())));
    group.bench_function("schema alone", |bench| bench.iter(|| schema.check(black_box(&document))));
}

criterion_group!(benches, load, check);
criterion_main!(benches);

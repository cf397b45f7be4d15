//! Tokenize, read, decode and write, on one thread, over 8 MB of each kind of generated data.

use std::hint::black_box;
use std::process::Command;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use logos::Logos;
use part21::{Acceleration, Form, ReadOptions, Value, WriteOptions};

/// The tokenizer is no part of the crate's interface, so it is compiled in here.
#[path = "../src/syntax"]
#[allow(unused)]
mod syntax {
    mod raw;
    mod string;
    pub mod token;
}

#[path = "../src/platform"]
#[allow(unused)]
mod platform {
    pub mod vector;
}

fn generated(kind: &str) -> &'static [u8] {
    let mut command = Command::new(env!("CARGO_BIN_EXE_p21"));
    let output =
        command.args(["generate", "--size", "8MB", "--kind", kind]).output().expect("p21 runs");
    output.stdout.leak()
}

fn decode(value: Value<'_>) {
    match value {
        Value::Integer(integer) => _ = black_box(integer.to_i64()),
        Value::Real(real) => _ = black_box(real.to_f64()),
        Value::String(text) => _ = black_box(text.decode()),
        Value::List(list) => list.iter().for_each(decode),
        Value::Typed(typed) => decode(typed.value()),
        other => _ = black_box(other),
    }
}

fn benchmarks(criterion: &mut Criterion) {
    for kind in ["brep", "mesh", "states"] {
        let text = generated(kind);
        let options = ReadOptions::new().threads(1);
        let document = options.read_bytes(text).expect("generated data is valid");
        let mut group = criterion.benchmark_group(kind);
        group.throughput(Throughput::BytesDecimal(text.len() as u64)).sample_size(20);

        group.bench_function("tokenize", |bench| {
            bench.iter(|| syntax::token::Token::lexer(text).count())
        });
        for path in
            [Acceleration::Auto, Acceleration::Avx2, Acceleration::Portable, Acceleration::Off]
        {
            let options = options.clone().acceleration(path);
            group.bench_function(format!("read/{path:?}"), |bench| {
                bench.iter(|| options.read_bytes(text))
            });
        }
        group.bench_function("check", |bench| bench.iter(|| options.check(text)));
        group.bench_function("decode/leaves", |bench| {
            bench.iter(|| {
                document.instances().for_each(|instance| instance.leaves().for_each(decode))
            });
        });
        group.bench_function("decode/nested", |bench| {
            let parts = || document.instances().flat_map(|instance| instance.parts());
            bench.iter(|| parts().for_each(|part| part.params().iter().for_each(decode)));
        });
        for form in [Form::Canonical, Form::JsonLines] {
            let options = WriteOptions::new().form(form).threads(1);
            group.bench_function(format!("write/{form:?}"), |bench| {
                bench.iter(|| options.write(&document, std::io::sink()))
            });
        }
        group.finish();
    }
}

criterion_group!(benches, benchmarks);
criterion_main!(benches);

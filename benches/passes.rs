//! Each pass on its own, over 5,000 lines of everyday code.

use divan::Bencher;
use sigla::systemf::Program;
use sigla::{Options, Outcome, Session};
use sigla_benches::{application, lambda_terms, project};
use sigla_resolve::{NoUnits, Resolver, UnitId};

fn main() {
    divan::main();
}

fn run(source: &str, configure: impl Fn(&mut Options)) -> Outcome {
    let mut options = Options::default();
    configure(&mut options);
    let mut session = Session::new(options);
    session.add_file("bench.ml", source);
    let outcome = session.run();
    assert!(outcome.diagnostics().is_empty());
    outcome
}

fn elaborated() -> Program {
    run(&application(200), |options| options.elaborate = true)
        .program()
        .cloned()
        .unwrap_or_default()
}

#[divan::bench]
fn parse(bencher: Bencher) {
    let source = application(200);
    bencher.bench(|| {
        sigla_syntax::Arena::new()
            .parse_structure(source.as_bytes())
            .items
            .len()
    });
}

#[divan::bench]
fn resolve(bencher: Bencher) {
    let source = application(200);
    let arena = sigla_syntax::Arena::new();
    let items = arena.parse_structure(source.as_bytes()).items;
    bencher.bench_local(|| {
        Resolver::new(arena.symbols(), UnitId::new(0), &NoUnits)
            .resolve(items)
            .bindings()
            .count()
    });
}

#[divan::bench(consts = [1, 2], args = [400, 4000], sample_count = 10)]
fn small_files_with_jobs<const JOBS: usize>(bencher: Bencher, size: usize) {
    let files = project(size);
    bencher.bench(|| {
        let mut session = Session::new(Options::default());
        session.set_jobs(JOBS);
        for (name, text) in &files {
            session.add_file(name, text.as_str());
        }
        assert!(session.run().diagnostics().is_empty());
    });
}

/// Each stage includes those before it.
#[divan::bench(args = ["infer", "print", "elaborate and verify"])]
fn parse_and(bencher: Bencher, stage: &str) {
    let source = application(200);
    bencher.bench(|| {
        run(&source, |options| {
            (options.signatures, options.elaborate) = (stage == "print", stage.contains("verify"))
        })
        .stats()
    });
}

#[divan::bench]
fn verify(bencher: Bencher) {
    let program = elaborated();
    bencher.bench(|| program.check());
}

#[divan::bench]
fn write_system_f(bencher: Bencher) {
    let program = elaborated();
    bencher.bench(|| program.to_text());
}

#[divan::bench]
fn read_system_f(bencher: Bencher) {
    let text = elaborated().to_text();
    bencher.bench(|| Program::parse(&text).is_ok());
}

#[divan::bench(consts = [false, true], args = [500, 5000], sample_count = 10)]
fn lambda_terms_with_mlf<const MLF: bool>(bencher: Bencher, size: usize) {
    let source = lambda_terms(size);
    bencher.bench(|| run(&source, |options| options.mlf = MLF).stats());
}

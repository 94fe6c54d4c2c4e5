//! Runs `sigla` and `ocamlc -i` in turn on every shape, as whole processes, and prints Markdown
//! tables.
//!
//! It needs `ocamlc`, GNU `time` and `timeout`. With a path as its argument, it also writes a plot
//! of growth there.

mod measure;
mod plot;

use std::path::Path;
use std::process::Command;

use measure::{Runner, Sample};
use sigla_benches::{SHAPES, application, lambda_terms};

const SIZES: [usize; 4] = [2_000, 5_000, 10_000, 20_000];

fn ratio(one: Option<Sample>, other: Option<Sample>, of: fn(Sample) -> f64) -> String {
    one.zip(other).map_or("-".into(), |(one, other)| {
        format!("{:.1}", of(one) / of(other))
    })
}

fn shown(sample: Option<Sample>) -> String {
    sample.map_or("none".into(), |sample| {
        format!("{:.3} s, {:.0} MB", sample.seconds, sample.megabytes)
    })
}

fn main() -> std::io::Result<()> {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    assert!(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-p", "sigla"])
            .current_dir(&root)
            .status()?
            .success()
    );
    let binary = std::env::current_exe()?.with_file_name("../sigla");
    let sigla = &*binary.to_string_lossy();
    let runner = Runner::new()?;
    let (ocaml, check, verify) = (
        ["ocamlc", "-w", "-a", "-i"],
        [sigla, "check"],
        [sigla, "check", "--verify"],
    );

    println!(
        "| Program | `ocamlc -i` | `check` | Times as fast | `check --verify` | Times as fast | `check --mlf` |\n|---|---|---|---|---|---|---|"
    );
    let one_line = "let () = List.iter (Printf.printf \"%d\\n\") [1; 2]\n".to_string();
    for (name, source, runs) in [
        ("application 4000", application(4000), 5),
        ("lambda_terms 20000", lambda_terms(20_000), 5),
        ("one line", one_line, 21),
    ] {
        let [peer, plain, verified, mlf] = runner.medians(
            &source,
            runs,
            60,
            [&ocaml, &check, &verify, &[sigla, "check", "--mlf"]],
        )?;
        let faster = |own| ratio(peer, own, |sample| sample.seconds);
        println!(
            "| {name} | {} | {} | {} | {} | {} | {} |",
            shown(peer),
            shown(plain),
            faster(plain),
            shown(verified),
            faster(verified),
            shown(mlf)
        );
    }

    println!(
        "\n| Shape | `ocamlc -i`, 2,000 | Sigla, 2,000 | Sigla, 20,000 | Time grows | Memory grows | `elab` text grows |\n|---|---|---|---|---|---|---|"
    );
    let mut curves = Vec::new();
    for (name, generate) in SHAPES {
        let quiet = [sigla, "check", "--verify", "--quiet"];
        let samples = SIZES
            .iter()
            .map(|&size| Ok(runner.medians(&generate(size), 3, 60, [&quiet])?[0]))
            .collect::<std::io::Result<Vec<_>>>()?;
        let small = samples[0];
        let large = samples[3];
        let [peer] = runner.medians(&generate(SIZES[0]), 1, 10, [&ocaml])?;
        let [short, long] =
            [SIZES[0], SIZES[3]].map(|size| runner.output_size(&generate(size), &[sigla, "elab"]));
        let time = ratio(large, small, |sample| sample.seconds);
        let memory = ratio(large, small, |sample| sample.megabytes);
        println!(
            "| {name} | {} | {} | {} | {time} | {memory} | {:.1} |",
            shown(peer),
            shown(small),
            shown(large),
            long? as f64 / short? as f64
        );
        curves.push((
            *name,
            SIZES
                .into_iter()
                .zip(samples)
                .filter_map(|(size, sample)| Some((size as f64, sample?.seconds)))
                .collect(),
        ));
    }
    std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .map_or(Ok(()), |path| {
            std::fs::write(root.join(path), plot::svg(&curves))
        })
}

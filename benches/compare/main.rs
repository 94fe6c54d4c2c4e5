//! Runs `sigla` and `ocamlc -i` in turn on every shape, as whole processes, and prints Markdown
//! tables.
//!
//! It needs `ocamlc`, GNU `time` and `timeout`. With a path as its argument, it also writes a plot
//! of growth there.

mod measure;
mod plot;

use std::io;
use std::path::Path;
use std::process::Command;

use measure::{Inputs, Sample, medians, output_size};
use sigla_benches::{SHAPES, application, lambda_terms, project};

const SIZES: [usize; 4] = [2_000, 5_000, 10_000, 20_000];
const OCAMLC: &[&str] = &["ocamlc", "-w", "-a", "-i"];

/// A shape's name, and its seconds at each size.
type Curve = (&'static str, Vec<(f64, f64)>);

fn ratio(one: Option<Sample>, other: Option<Sample>, of: fn(Sample) -> f64) -> String {
    match (one, other) {
        (Some(one), Some(other)) => format!("{:.1}", of(one) / of(other)),
        _ => "-".into(),
    }
}

fn shown(sample: Option<Sample>) -> String {
    match sample {
        Some(sample) => format!("{:.3} s, {:.0} MB", sample.seconds, sample.megabytes),
        None => "none".into(),
    }
}

fn shown_with_cpu(sample: Option<Sample>) -> String {
    let Some(Sample {
        seconds,
        cpu_seconds,
        megabytes,
    }) = sample
    else {
        return shown(None);
    };
    format!("{seconds:.3} s ({cpu_seconds:.2}), {megabytes:.0} MB")
}

fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

fn header(titles: &[&str]) {
    println!();
    row(titles);
    println!("|{}", "---|".repeat(titles.len()));
}

fn beside_ocamlc(sigla: &str, inputs: &Inputs) -> io::Result<()> {
    header(&[
        "Program",
        "`ocamlc -i`",
        "`check`",
        "Times as fast",
        "`check --verify`",
        "Times as fast",
        "`check --mlf`",
    ]);
    let one_line = "let () = List.iter (Printf.printf \"%d\\n\") [1; 2]\n".to_string();
    for (name, source, runs) in [
        ("application 4000", application(4000), 5),
        ("lambda_terms 20000", lambda_terms(20_000), 5),
        ("one line", one_line, 21),
    ] {
        let commands = [
            OCAMLC,
            &[sigla, "check"],
            &[sigla, "check", "--verify"],
            &[sigla, "check", "--mlf"],
        ];
        let [peer, plain, verified, mlf] = medians(&inputs.file(&source)?, runs, 60, commands)?;
        let faster = |own| ratio(peer, own, |sample| sample.seconds);
        row(&[
            name,
            &shown_with_cpu(peer),
            &shown_with_cpu(plain),
            &faster(plain),
            &shown_with_cpu(verified),
            &faster(verified),
            &shown_with_cpu(mlf),
        ]);
    }
    Ok(())
}

fn many_files(sigla: &str, inputs: &Inputs) -> io::Result<()> {
    header(&[
        "Command",
        "400 units",
        "4,000 units",
        "Time grows",
        "Memory grows",
    ]);
    let few = inputs.folder("few", &project(400))?;
    let many = inputs.folder("many", &project(4000))?;
    for words in ["check --jobs 1", "check", "check --verify"] {
        let command: Vec<&str> = [sigla].into_iter().chain(words.split(' ')).collect();
        let [small] = medians(&few, 11, 60, [&command])?;
        let [large] = medians(&many, 11, 60, [&command])?;
        row(&[
            &format!("`{words}`"),
            &shown_with_cpu(small),
            &shown_with_cpu(large),
            &ratio(large, small, |sample| sample.seconds),
            &ratio(large, small, |sample| sample.megabytes),
        ]);
    }
    Ok(())
}

fn growth(sigla: &str, inputs: &Inputs) -> io::Result<Vec<Curve>> {
    header(&[
        "Shape",
        "`ocamlc -i`, 2,000",
        "Sigla, 2,000",
        "Sigla, 20,000",
        "Time grows",
        "Memory grows",
        "`elab` text grows",
    ]);
    let [smallest, .., largest] = SIZES;
    let mut curves = Vec::new();
    for &(name, generate) in SHAPES {
        let mut samples = [None; SIZES.len()];
        let mut points = Vec::new();
        for (size, sample) in SIZES.into_iter().zip(&mut samples) {
            let input = inputs.file(&generate(size))?;
            [*sample] = medians(&input, 3, 60, [&[sigla, "check", "--verify", "--quiet"]])?;
            points.extend(sample.map(|sample| (size as f64, sample.seconds)));
        }
        let [small, .., large] = samples;
        let [peer] = medians(&inputs.file(&generate(smallest))?, 1, 10, [OCAMLC])?;
        let short = output_size(&[sigla, "elab"], &inputs.file(&generate(smallest))?)?;
        let long = output_size(&[sigla, "elab"], &inputs.file(&generate(largest))?)?;
        row(&[
            name,
            &shown(peer),
            &shown(small),
            &shown(large),
            &ratio(large, small, |sample| sample.seconds),
            &ratio(large, small, |sample| sample.megabytes),
            &format!("{:.1}", long as f64 / short as f64),
        ]);
        curves.push((name, points));
    }
    Ok(curves)
}

fn main() -> io::Result<()> {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let built = Command::new(env!("CARGO"))
        .args(["build", "--release", "-p", "sigla"])
        .current_dir(&root)
        .status()?;
    assert!(built.success());
    let binary = std::env::current_exe()?.with_file_name("../sigla");
    let sigla = binary.to_string_lossy();
    let inputs = Inputs::new()?;

    beside_ocamlc(&sigla, &inputs)?;
    many_files(&sigla, &inputs)?;
    let curves = growth(&sigla, &inputs)?;
    if let Some(path) = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
    {
        std::fs::write(root.join(path), plot::svg(&curves))?;
    }
    Ok(())
}

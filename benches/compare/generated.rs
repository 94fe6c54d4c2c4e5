//! The comparisons on generated programs.

use std::io;

use sigla_benches::{SHAPES, application, application_project, lambda_terms, project};

use crate::folder::Folder;
use crate::measure::{Inputs, output};
use crate::table::{comparison, comparison_header, header, ratio, row, shown};

const SIZES: [usize; 4] = [2_000, 5_000, 10_000, 20_000];
const FILE: &str = "workload.ml";
const OCAMLC: &[&str] = &["ocamlc", "-w", "-a", "-i", FILE];

/// A shape's name, and its seconds at each size.
pub type Curve = (&'static str, Vec<(f64, f64)>);

fn command<'c>(sigla: &'c str, words: &'c str, input: &'c str) -> Vec<&'c str> {
    let mut command = vec![sigla];
    command.extend(words.split(' '));
    command.push(input);
    command
}

pub fn large_files(sigla: &str) -> io::Result<()> {
    comparison_header();
    let titles = [
        "ocamlc -i",
        "check",
        "check --verify",
        "check --mlf",
        "check --mlf --verify",
    ];
    let mut commands = vec![OCAMLC.to_vec()];
    commands.extend(titles[1..].iter().map(|words| command(sigla, words, FILE)));
    for (name, source) in [
        ("application 4000", application(4000)),
        ("lambda_terms 20000", lambda_terms(20_000)),
    ] {
        let samples = Inputs::new(&[(FILE, source)])?.medians(5, 60, &commands)?;
        comparison(name, &titles, &samples);
    }
    let one_line = "let () = List.iter (Printf.printf \"%d\\n\") [1; 2]\n";
    let samples = Inputs::new(&[(FILE, one_line)])?.medians(21, 60, &commands[..2])?;
    comparison("one line", &titles, &samples);
    Ok(())
}

pub fn large_project(sigla: &str) -> io::Result<()> {
    let inputs = Inputs::new(&application_project(200))?;
    Folder::new(inputs.path(), Vec::new())?.compare(sigla, "application_project 200")
}

pub fn many_files(sigla: &str) -> io::Result<()> {
    header(&[
        "Command",
        "400 units",
        "4,000 units",
        "Time grows",
        "Memory grows",
    ]);
    let few = Inputs::new(&project(400))?;
    let many = Inputs::new(&project(4000))?;
    for words in ["check --jobs 1", "check", "check --verify"] {
        let small = few.median(11, 60, &command(sigla, words, "."))?;
        let large = many.median(11, 60, &command(sigla, words, "."))?;
        row(&[
            &format!("`{words}`"),
            &shown(small),
            &shown(large),
            &ratio(large, small, |sample| sample.seconds),
            &ratio(large, small, |sample| sample.megabytes),
        ]);
    }
    Ok(())
}

pub fn growth(sigla: &str) -> io::Result<Vec<Curve>> {
    header(&[
        "Shape",
        "`ocamlc -i`, 2,000",
        "Sigla, 2,000",
        "Sigla, 20,000",
        "Time grows",
        "Memory grows",
        "`elab` text grows",
    ]);
    let verify = command(sigla, "check --verify --quiet", FILE);
    let elab = command(sigla, "elab", FILE);
    let mut curves = Vec::new();
    for &(name, generate) in SHAPES {
        let mut inputs = Vec::new();
        let mut samples = Vec::new();
        let mut points = Vec::new();
        for size in SIZES {
            let input = Inputs::new(&[(FILE, generate(size))])?;
            let sample = input.median(3, 60, &verify)?;
            points.extend(sample.map(|sample| (size as f64, sample.seconds)));
            samples.push(sample);
            inputs.push(input);
        }
        let last = SIZES.len() - 1;
        let short = output(inputs[0].path(), &elab)?.len();
        let long = output(inputs[last].path(), &elab)?.len();
        row(&[
            name,
            &shown(inputs[0].median(1, 10, OCAMLC)?),
            &shown(samples[0]),
            &shown(samples[last]),
            &ratio(samples[last], samples[0], |sample| sample.seconds),
            &ratio(samples[last], samples[0], |sample| sample.megabytes),
            &format!("{:.1}", long as f64 / short as f64),
        ]);
        curves.push((name, points));
    }
    Ok(curves)
}

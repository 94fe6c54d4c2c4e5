//! The comparisons on generated programs.

use std::io;

use sigla_benches::{
    SHAPES, application, application_project, dune_project, lambda_terms, project,
};

use crate::folder::Folder;
use crate::measure::{Inputs, Sample, output};
use crate::table::{comparison, comparison_header, header, ratio, row, shown};

const SIZES: [usize; 4] = [2_000, 5_000, 10_000, 20_000];
const FILE: &str = "workload.ml";

/// A shape's name, and its seconds at each size.
pub type Curve = (&'static str, Vec<(f64, f64)>);

fn command<'c>(sigla: &'c str, words: &'c str, input: &'c str) -> Vec<&'c str> {
    let mut command = vec![sigla];
    command.extend(words.split(' '));
    command.push(input);
    command
}

fn ocamlc(input: &str) -> Vec<&str> {
    vec!["ocamlc", "-w", "-a", "-i", input]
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
    let mut commands = vec![ocamlc(FILE)];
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
    let sizes = [Inputs::new(&project(400))?, Inputs::new(&project(4000))?];
    tenfold(sigla, "units", &sizes)
}

pub fn many_stanzas(sigla: &str) -> io::Result<()> {
    let few = Inputs::new(&dune_project(400))?;
    let dune = few.median(1, 300, &["dune", "build", "--root", ".", "@check"])?;
    let sizes = [
        Inputs::new(&dune_project(400))?,
        Inputs::new(&dune_project(4000))?,
    ];
    tenfold(sigla, "stanzas", &sizes)?;
    row(&["`dune build @check`", &shown(dune), "", "", ""]);
    Ok(())
}

/// Compares a project of 400 `things` with one of 4,000.
fn tenfold(sigla: &str, things: &str, [few, many]: &[Inputs; 2]) -> io::Result<()> {
    header(&[
        "Command",
        &format!("400 {things}"),
        &format!("4,000 {things}"),
        "Time grows",
        "Memory grows",
    ]);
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
    let names = SIZES.map(|size| format!("size{size}.ml"));
    let verify = |name| command(sigla, "check --verify --quiet", name);
    let commands = Vec::from_iter(names.iter().map(String::as_str).map(verify));
    let last = SIZES.len() - 1;
    let mut curves = Vec::new();
    for &(name, generate) in SHAPES {
        let files = Vec::from_iter(names.iter().zip(SIZES.map(generate)));
        let inputs = Inputs::new(&files)?;
        // The sizes take turns, so that a slow spell of the machine falls on all alike.
        let samples = inputs.medians(5, 60, &commands)?;
        let point = |(size, sample): (usize, &Option<Sample>)| {
            sample.map(|sample| (size as f64, sample.seconds))
        };
        let points = SIZES.into_iter().zip(&samples).filter_map(point).collect();
        let short = output(inputs.path(), &command(sigla, "elab", &names[0]))?.len();
        let long = output(inputs.path(), &command(sigla, "elab", &names[last]))?.len();
        row(&[
            name,
            &shown(inputs.median(1, 10, &ocamlc(&names[0]))?),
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

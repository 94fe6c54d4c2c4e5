//! Markdown tables of samples.

use crate::measure::Sample;

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

pub fn header(titles: &[&str]) {
    println!();
    row(titles);
    println!("|{}", "---|".repeat(titles.len()));
}

pub fn ratio(one: Option<Sample>, other: Option<Sample>, of: fn(Sample) -> f64) -> String {
    match (one.map(of), other.map(of)) {
        (Some(one), Some(other)) => format!("{:.1}", one / other),
        _ => "-".into(),
    }
}

pub fn shown(sample: Option<Sample>) -> String {
    let Some(Sample {
        seconds,
        cpu_seconds,
        megabytes,
    }) = sample
    else {
        return "none".into();
    };
    format!("{seconds:.3} s ({cpu_seconds:.3}), {megabytes:.0} MB")
}

pub fn comparison_header() {
    header(&[
        "Input",
        "Command",
        "Wall time (CPU), memory",
        "Times as fast",
        "In CPU time",
        "Times less memory",
    ]);
}

/// A row for each command on one input. The first is the peer.
pub fn comparison(input: &str, commands: &[&str], samples: &[Option<Sample>]) {
    let peer = samples[0];
    row(&[
        input,
        &format!("`{}`", commands[0]),
        &shown(peer),
        "",
        "",
        "",
    ]);
    for (command, &own) in commands.iter().zip(samples).skip(1) {
        row(&[
            "",
            &format!("`{command}`"),
            &shown(own),
            &ratio(peer, own, |sample| sample.seconds),
            &ratio(peer, own, |sample| sample.cpu_seconds),
            &ratio(peer, own, |sample| sample.megabytes),
        ]);
    }
}

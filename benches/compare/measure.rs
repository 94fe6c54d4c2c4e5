//! Time and peak memory of one process.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    /// Of all its threads, to a hundredth.
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

/// A temporary folder for the inputs.
pub struct Inputs(tempfile::TempDir);

impl Inputs {
    pub fn new() -> io::Result<Self> {
        tempfile::tempdir().map(Inputs)
    }

    /// Replaces the file that was written before.
    pub fn file(&self, source: &str) -> io::Result<PathBuf> {
        let path = self.0.path().join("workload.ml");
        std::fs::write(&path, source)?;
        Ok(path)
    }

    pub fn folder(&self, name: &str, files: &[(String, String)]) -> io::Result<PathBuf> {
        let folder = self.0.path().join(name);
        std::fs::create_dir(&folder)?;
        for (name, text) in files {
            std::fs::write(folder.join(name), text)?;
        }
        Ok(folder)
    }
}

/// A command that fails, or runs past the cap in seconds, has no sample.
fn sample(command: &[&str], input: &Path, cap: u32) -> io::Result<Option<Sample>> {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%U %S %M", "timeout", &cap.to_string()])
        .args(command)
        .arg(input)
        .stdout(Stdio::null())
        .output()?;
    let seconds = start.elapsed().as_secs_f64();
    let report = String::from_utf8_lossy(&output.stderr);
    let words = report.lines().last().unwrap_or_default().split(' ');
    let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    match numbers[..] {
        [user, system, kilobytes] if output.status.success() => Ok(Some(Sample {
            seconds,
            cpu_seconds: user + system,
            megabytes: kilobytes / 1024.0,
        })),
        _ => Ok(None),
    }
}

fn median(samples: &[Sample], of: fn(&Sample) -> f64) -> f64 {
    let mut values: Vec<f64> = samples.iter().map(of).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs the commands in turn, `runs` times over. One that ever has no sample has no result.
pub fn medians<const N: usize>(
    input: &Path,
    runs: usize,
    cap: u32,
    commands: [&[&str]; N],
) -> io::Result<[Option<Sample>; N]> {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..runs {
        for (command, own) in commands.iter().zip(&mut samples) {
            own.extend(sample(command, input, cap)?);
        }
    }
    Ok(samples.map(|own| {
        (own.len() == runs).then(|| Sample {
            seconds: median(&own, |sample| sample.seconds),
            cpu_seconds: median(&own, |sample| sample.cpu_seconds),
            megabytes: median(&own, |sample| sample.megabytes),
        })
    }))
}

pub fn output_size(command: &[&str], input: &Path) -> io::Result<usize> {
    let output = Command::new(command[0])
        .args(&command[1..])
        .arg(input)
        .output()?;
    Ok(output.stdout.len())
}

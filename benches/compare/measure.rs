//! Time and peak memory of one process.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    pub megabytes: f64,
}

pub struct Runner(tempfile::TempDir);

impl Runner {
    pub fn new() -> io::Result<Self> {
        tempfile::tempdir().map(Runner)
    }

    fn write(&self, source: &str) -> io::Result<PathBuf> {
        let path = self.0.path().join("workload.ml");
        std::fs::write(&path, source).map(|()| path)
    }

    /// Runs the commands in turn, `runs` times over. One that fails, or runs past the cap in
    /// seconds, has no result.
    pub fn medians<const N: usize>(
        &self,
        source: &str,
        runs: usize,
        cap: u32,
        commands: [&[&str]; N],
    ) -> io::Result<[Option<Sample>; N]> {
        let path = self.write(source)?;
        let mut samples = [const { Vec::new() }; N];
        for (command, index) in std::iter::repeat_n(commands.into_iter().zip(0..), runs).flatten() {
            let start = Instant::now();
            let mut timed = Command::new("time");
            let output = timed
                .args(["-f", "%M", "timeout", &cap.to_string()])
                .args(command)
                .arg(&path)
                .stdout(Stdio::null())
                .output()?;
            let kilobytes = String::from_utf8_lossy(&output.stderr)
                .lines()
                .last()
                .and_then(|line| line.parse::<f64>().ok());
            let sample = kilobytes.map(|kilobytes| Sample {
                seconds: start.elapsed().as_secs_f64(),
                megabytes: kilobytes / 1024.0,
            });
            if output.status.success() {
                samples[index].extend(sample);
            }
        }
        let median = |mut values: Vec<f64>| {
            values.sort_by(f64::total_cmp);
            if values.len() == runs {
                values.get(runs / 2).copied()
            } else {
                None
            }
        };
        Ok(samples.map(|all: Vec<Sample>| {
            Some(Sample {
                seconds: median(all.iter().map(|s| s.seconds).collect())?,
                megabytes: median(all.iter().map(|s| s.megabytes).collect())?,
            })
        }))
    }

    pub fn output_size(&self, source: &str, command: &[&str]) -> io::Result<usize> {
        Ok(Command::new(command[0])
            .args(&command[1..])
            .arg(self.write(source)?)
            .output()?
            .stdout
            .len())
    }
}

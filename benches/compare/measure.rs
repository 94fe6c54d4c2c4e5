//! Time and peak memory of one process.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    /// Of all its threads.
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

/// A temporary folder of inputs, in which the commands run.
pub struct Inputs(tempfile::TempDir);

impl Inputs {
    pub fn new(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
            std::fs::write(path, text)?;
        }
        Ok(Inputs(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A command that fails, or runs past the cap in seconds, has no sample.
    fn sample(&self, command: &[&str], cap: u32) -> io::Result<Option<Sample>> {
        let cpu_before = cpu_seconds(UsageWho::RUSAGE_CHILDREN)?;
        let start = Instant::now();
        let output = Command::new("time")
            .args(["-f", "%M", "timeout", &cap.to_string()])
            .args(command)
            .current_dir(self.path())
            .stdout(Stdio::null())
            .output()
            .map_err(|error| io::Error::other(format!("cannot run GNU time: {error}")))?;
        let seconds = start.elapsed().as_secs_f64();
        let cpu_seconds = cpu_seconds(UsageWho::RUSAGE_CHILDREN)? - cpu_before;
        let report = String::from_utf8_lossy(&output.stderr);
        match report.lines().last().unwrap_or_default().parse::<f64>() {
            Ok(kilobytes) if output.status.success() => Ok(Some(Sample {
                seconds,
                cpu_seconds,
                megabytes: kilobytes / 1024.0,
            })),
            _ => Ok(None),
        }
    }

    /// Runs the commands in turn, `runs` times over. One that ever has no sample has no result.
    pub fn medians(
        &self,
        runs: usize,
        cap: u32,
        commands: &[Vec<&str>],
    ) -> io::Result<Vec<Option<Sample>>> {
        let mut samples = vec![Vec::new(); commands.len()];
        for _ in 0..runs {
            for (command, own) in commands.iter().zip(&mut samples) {
                own.extend(self.sample(command, cap)?);
            }
        }
        let summary = |own: &Vec<Sample>| {
            (own.len() == runs).then(|| Sample {
                seconds: median(own, |sample| sample.seconds),
                cpu_seconds: median(own, |sample| sample.cpu_seconds),
                megabytes: median(own, |sample| sample.megabytes),
            })
        };
        Ok(samples.iter().map(summary).collect())
    }

    pub fn median(&self, runs: usize, cap: u32, command: &[&str]) -> io::Result<Option<Sample>> {
        Ok(self.medians(runs, cap, &[command.to_vec()])?[0])
    }
}

/// The CPU time so far of this process, or of its children that have ended.
pub fn cpu_seconds(who: UsageWho) -> io::Result<f64> {
    let usage = getrusage(who)?;
    let total = usage.user_time() + usage.system_time();
    Ok(total.num_microseconds() as f64 / 1e6)
}

pub fn median<T>(samples: &[T], of: fn(&T) -> f64) -> f64 {
    let mut values: Vec<f64> = samples.iter().map(of).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// What a command prints. If it fails, the error has what it said.
pub fn output(folder: &Path, command: &[&str]) -> io::Result<String> {
    let output = Command::new(command[0])
        .args(&command[1..])
        .current_dir(folder)
        .output()
        .map_err(|error| io::Error::other(format!("cannot run {}: {error}", command[0])))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!("{} fails:\n{said}", command[0])));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

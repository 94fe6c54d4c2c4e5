//! Running one program, within limits of time and of output.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::Limits;

const SHORTEST_WAIT: Duration = Duration::from_micros(200);
const LONGEST_WAIT: Duration = Duration::from_millis(4);
/// No more than this is kept of what a program says is wrong.
const LONGEST_COMPLAINT: usize = 64 << 10;

pub(super) enum Failure {
    /// The program with this path does not exist.
    Absent(std::path::PathBuf),
    /// It has ended with this status, and has said this.
    Refused(ExitStatus, String),
    Hung,
    /// Anything else, in words.
    Other(String),
}

impl From<io::Error> for Failure {
    fn from(problem: io::Error) -> Self {
        Failure::Other(problem.to_string())
    }
}

/// What is left of the limits for one file.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    start: Instant,
    time: Duration,
    bytes: usize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Budget {
            start: Instant::now(),
            time: limits.preprocessor_time,
            bytes: limits.file_size,
        }
    }
}

fn read_back(mut file: &File, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Ends a program, and those that it has started.
fn stop(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}

/// What a program prints, on its standard output and on its standard error. Both go to files without
/// a name, since a pipe that nobody empties would block it.
pub(super) fn run(
    command: &mut Command,
    input: &[u8],
    budget: Budget,
) -> Result<[Vec<u8>; 2], Failure> {
    let (out, err) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command
        .stdin(Stdio::null())
        .stdout(out.try_clone()?)
        .stderr(err.try_clone()?);
    if !input.is_empty() {
        let mut file = tempfile::tempfile()?;
        file.write_all(input)?;
        file.rewind()?;
        command.stdin(file);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = command.spawn().map_err(|problem| match problem.kind() {
        io::ErrorKind::NotFound => Failure::Absent(command.get_program().into()),
        _ => problem.into(),
    })?;
    let status = wait(&mut child, [&out, &err], budget).inspect_err(|_| stop(&mut child))?;
    if !status.success() {
        let said = read_back(&err, LONGEST_COMPLAINT)?;
        return Err(Failure::Refused(
            status,
            String::from_utf8_lossy(&said).into_owned(),
        ));
    }
    Ok([
        read_back(&out, budget.bytes)?,
        read_back(&err, budget.bytes)?,
    ])
}

fn wait(child: &mut Child, outputs: [&File; 2], budget: Budget) -> Result<ExitStatus, Failure> {
    let mut pause = SHORTEST_WAIT;
    loop {
        let status = child.try_wait()?;
        for output in outputs {
            if output.metadata()?.len() > budget.bytes as u64 {
                return Err(Failure::Other(format!(
                    "it prints more than {} bytes",
                    budget.bytes
                )));
            }
        }
        match status {
            Some(status) => return Ok(status),
            None if budget.start.elapsed() > budget.time => return Err(Failure::Hung),
            None => std::thread::sleep(pause),
        }
        pause = LONGEST_WAIT.min(pause * 2);
    }
}

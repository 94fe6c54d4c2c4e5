//! A line on the terminal that shows how far a long run has got.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use sigla::Progress;

const QUIET_TIME: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);

/// Runs `work`. If that takes a while and someone is watching, they see its progress until it ends.
pub fn showing<T>(progress: Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = mpsc::channel::<()>();
    let show = move || {
        let (mut wait, mut width) = (QUIET_TIME, 0);
        while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            let text = line(&progress);
            (wait, width) = (INTERVAL, text.len().max(width));
            _ = write!(io::stderr(), "\r{text:width$}");
        }
        if width > 0 {
            _ = write!(io::stderr(), "\r{:width$}\r", "");
        }
    };
    std::thread::scope(|scope| {
        _ = std::thread::Builder::new().spawn_scoped(scope, show);
        let result = work();
        drop(running);
        result
    })
}

fn line(progress: &Progress) -> String {
    let percent = (progress.fraction() * 100.0) as u32;
    match progress.files() {
        0 | 1 => format!("checking: {percent}%"),
        files => format!(
            "checking: {percent}%, {} of {files} files done",
            progress.files_done()
        ),
    }
}

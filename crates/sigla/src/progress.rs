//! How far a run has got, for another thread to show.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A view of a [`Session`](crate::Session)'s run from outside. Its clones are the same view.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    files: AtomicUsize,
    files_done: AtomicUsize,
    bytes: AtomicUsize,
    bytes_done: AtomicUsize,
}

impl Progress {
    /// How many files there are to check.
    pub fn files(&self) -> usize {
        self.counters().files.load(Relaxed)
    }

    /// How many of them are done.
    pub fn files_done(&self) -> usize {
        self.counters().files_done.load(Relaxed)
    }

    /// The part of their text that has been checked, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        let counters = self.counters();
        (counters.bytes_done.load(Relaxed) as f64 / counters.bytes.load(Relaxed).max(1) as f64)
            .min(1.0)
    }

    fn counters(&self) -> &Counters {
        &self.0
    }

    pub(crate) fn start(&self, files: usize, bytes: usize) {
        let counters = self.counters();
        counters.files.store(files, Relaxed);
        counters.files_done.store(0, Relaxed);
        counters.bytes.store(bytes, Relaxed);
        counters.bytes_done.store(0, Relaxed);
    }

    pub(crate) fn advance(&self, bytes: usize) {
        self.counters().bytes_done.fetch_add(bytes, Relaxed);
    }

    pub(crate) fn finish_file(&self) {
        self.counters().files_done.fetch_add(1, Relaxed);
    }
}

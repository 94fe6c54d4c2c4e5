//! Work on several threads. The order is only a matter of speed: a file that is needed early is
//! done on demand.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use crate::FileId;

/// Runs `worker` on this thread and on others, or on fewer if the system has no more.
fn on_threads(threads: usize, worker: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            if std::thread::Builder::new()
                .spawn_scoped(scope, &worker)
                .is_err()
            {
                break;
            }
        }
        worker();
    });
}

pub(super) fn for_each<T: Sync>(threads: usize, tasks: &[T], work: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    on_threads(threads.min(tasks.len()), || {
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(task);
        }
    });
}

/// Files, and the files that each waits for.
#[derive(Default)]
pub(super) struct Graph {
    ready: VecDeque<FileId>,
    /// How many files each of the others still waits for.
    missing: HashMap<FileId, usize>,
    clients: HashMap<FileId, Vec<FileId>>,
    /// Files that nothing waits for, with their sizes.
    fillers: Vec<(usize, FileId)>,
    running: usize,
}

/// A file under way. Its clients are released even by a panic, so that no thread waits for ever.
struct Turn<'t> {
    queue: &'t Queue,
    file: FileId,
}

struct Queue {
    graph: Mutex<Graph>,
    changed: Condvar,
}

impl Graph {
    pub fn add(&mut self, file: FileId, needs: Vec<FileId>) {
        if needs.is_empty() {
            return self.ready.push_back(file);
        }
        self.missing.insert(file, needs.len());
        for needed in needs {
            self.clients.entry(needed).or_default().push(file);
        }
    }

    pub fn add_filler(&mut self, file: FileId, size: usize) {
        self.fillers.push((size, file));
    }

    /// Does `work` for each file, then releases its clients, then does `finish`.
    pub fn run(
        mut self,
        threads: usize,
        work: impl Fn(FileId) + Sync,
        finish: impl Fn(FileId) + Sync,
    ) {
        self.fillers.sort();
        let queue = Queue {
            graph: Mutex::new(self),
            changed: Condvar::new(),
        };
        on_threads(threads, || {
            while let Some(turn) = queue.next() {
                let file = turn.file;
                work(file);
                drop(turn);
                finish(file);
            }
        });
    }
}

impl Queue {
    fn lock(&self) -> MutexGuard<'_, Graph> {
        self.graph.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self) -> Option<Turn<'_>> {
        let mut graph = self.lock();
        loop {
            if let Some(file) = graph
                .ready
                .pop_front()
                .or_else(|| graph.fillers.pop().map(|(_, file)| file))
            {
                graph.running += 1;
                return Some(Turn { queue: self, file });
            }
            if graph.running == 0 || graph.missing.is_empty() {
                return None;
            }
            graph = self
                .changed
                .wait(graph)
                .unwrap_or_else(PoisonError::into_inner);
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut graph = self.queue.lock();
        graph.running -= 1;
        for client in graph.clients.remove(&self.file).unwrap_or_default() {
            let Some(missing) = graph.missing.get_mut(&client) else {
                continue;
            };
            *missing -= 1;
            if *missing == 0 {
                graph.missing.remove(&client);
                graph.ready.push_back(client);
            }
        }
        self.queue.changed.notify_all();
    }
}

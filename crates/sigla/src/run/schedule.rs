//! Work on several threads. The order is only a matter of speed: a file that is needed early is
//! done on demand.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use hashbrown::{HashMap, HashSet};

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
        if threads > 1 {
            // The system may have put them behind this one, on its core.
            std::thread::yield_now();
        }
        worker();
    });
}

pub(crate) fn for_each<T: Sync>(threads: usize, tasks: &[T], work: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    on_threads(threads.min(tasks.len()), || {
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(task);
        }
    });
}

/// What a thread does next.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// The first task, which [plans](Queue::plan) the others. None starts before it ends. A new thread
    /// may wait milliseconds for a core, and meanwhile that costs nothing.
    Plan,
    Resolve(FileId),
    Check(FileId),
}

/// The work that is left. Resolving a file adds to it.
#[derive(Default)]
struct Agenda {
    /// The files whose needs are met come first, since others may wait for them.
    ready: VecDeque<FileId>,
    /// These fill the gaps.
    others: VecDeque<Task>,
    /// How many files each of the resolved ones still waits for.
    missing: HashMap<FileId, usize>,
    clients: HashMap<FileId, Vec<FileId>>,
    checked: HashSet<FileId>,
    running: usize,
    is_planned: bool,
    sleeping: usize,
}

#[derive(Default)]
pub(super) struct Queue {
    agenda: Mutex<Agenda>,
    changed: Condvar,
}

/// A task under way. Its clients are released even by a panic, so that no thread waits for ever.
struct Turn<'t> {
    queue: &'t Queue,
    task: Task,
}

impl Queue {
    fn lock(&self) -> MutexGuard<'_, Agenda> {
        self.agenda.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a file that has been resolved. It is checked after those that it needs.
    pub fn add(&self, file: FileId, needs: impl Iterator<Item = FileId>) {
        let mut agenda = self.lock();
        let mut missing = 0;
        for needed in needs {
            if !agenda.checked.contains(&needed) {
                agenda.clients.entry(needed).or_default().push(file);
                missing += 1;
            }
        }
        if missing == 0 {
            agenda.ready.push_back(file);
        } else {
            agenda.missing.insert(file, missing);
        }
        self.wake(&agenda);
    }

    pub fn plan(&self, tasks: impl Iterator<Item = Task>) {
        self.lock().others.extend(tasks);
    }

    /// Does `work` for each task. For a file that is checked it then releases the clients, and
    /// then does `finish`.
    pub fn run(&self, threads: usize, work: impl Fn(Task) + Sync, finish: impl Fn(FileId) + Sync) {
        on_threads(threads, || {
            while let Some(turn) = self.next() {
                let task = turn.task;
                work(task);
                drop(turn);
                if let Task::Check(file) = task {
                    finish(file);
                }
            }
        });
    }

    fn next(&self) -> Option<Turn<'_>> {
        let mut agenda = self.lock();
        loop {
            if let Some(task) = agenda.take() {
                agenda.running += 1;
                return Some(Turn { queue: self, task });
            }
            if agenda.running == 0 {
                return None;
            }
            agenda.sleeping += 1;
            agenda = self
                .changed
                .wait(agenda)
                .unwrap_or_else(PoisonError::into_inner);
            agenda.sleeping -= 1;
        }
    }

    fn wake(&self, agenda: &Agenda) {
        let has_task = agenda.is_planned && !agenda.ready.is_empty();
        if agenda.sleeping > 0 && (agenda.running == 0 || has_task) {
            self.changed.notify_all();
        }
    }
}

impl Agenda {
    fn take(&mut self) -> Option<Task> {
        if !self.is_planned {
            return (self.running == 0).then_some(Task::Plan);
        }
        let ready = self.ready.pop_front().map(Task::Check);
        ready.or_else(|| self.others.pop_front())
    }

    fn release_clients(&mut self, file: FileId) {
        self.checked.insert(file);
        for client in self.clients.remove(&file).unwrap_or_default() {
            let Some(missing) = self.missing.get_mut(&client) else {
                continue;
            };
            *missing -= 1;
            if *missing == 0 {
                self.missing.remove(&client);
                self.ready.push_back(client);
            }
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut agenda = self.queue.lock();
        agenda.running -= 1;
        match self.task {
            Task::Plan => agenda.is_planned = true,
            Task::Resolve(_) => {}
            Task::Check(file) => agenda.release_clients(file),
        }
        self.queue.wake(&agenda);
    }
}

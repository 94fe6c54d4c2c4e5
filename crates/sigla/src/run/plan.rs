//! The order in which several threads take the files.

use super::Run;
use super::check::LARGE;
use super::schedule::Task;
use crate::FileId;

impl Run<'_> {
    pub(super) fn check_in_parallel(&self, files: &[FileId]) {
        let work = |task: Task| match task {
            Task::Plan => self.plan(files),
            Task::Resolve(file) => _ = self.resolved(file, None),
            Task::Check(file) => _ = self.done(file),
        };
        let threads = self.jobs.min(files.len());
        self.queue.run(threads, work, |file| self.finish(file));
    }

    /// A file starts when the interfaces that it needs are ready. One without clients fills the
    /// gaps, the largest first.
    fn plan(&self, files: &[FileId]) {
        self.resolve_implicit_modules();
        let size = |file: FileId| self.catalog.size(file);
        let unresolved = files
            .iter()
            .filter(|&&file| self.state(file).resolved.get().is_none());
        let (exporters, mut fillers): (Vec<FileId>, Vec<FileId>) =
            unresolved.partition(|&&file| self.has_clients(file));
        fillers.sort_by_key(|&file| std::cmp::Reverse(size(file)));

        // A file that will outlast the others is resolved first, so that other threads can check
        // the interfaces that it needs.
        let share = files.iter().map(|&file| size(file)).sum::<usize>() / self.jobs;
        let is_leader = |file: &mut FileId| (share / 2..=LARGE).contains(&size(*file));
        let leaders = Vec::from_iter(fillers.extract_if(.., is_leader).take(self.jobs / 2));

        let first = leaders.into_iter().chain(exporters).map(Task::Resolve);
        self.queue
            .plan(first.chain(fillers.into_iter().map(Task::Check)));
    }
}

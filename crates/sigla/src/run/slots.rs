//! Results that are computed once, by whichever thread first needs them.

use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

use hashbrown::HashMap;

/// Computing the result needs that same result.
pub(super) struct Cycle;

/// Who is computing what, and who waits for it. A slot is known by its address.
#[derive(Default)]
struct Threads {
    running: HashMap<usize, ThreadId>,
    waiting: HashMap<ThreadId, usize>,
}

#[derive(Default)]
pub(super) struct Slots {
    threads: Mutex<Threads>,
    released: Condvar,
}

/// The right to compute a result. It is given up even by a panic, so that no thread waits for ever.
struct Claim<'c> {
    slots: &'c Slots,
    slot: usize,
}

impl Slots {
    fn lock(&self) -> MutexGuard<'_, Threads> {
        self.threads.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The slot's result. If another thread is computing it, this one waits, unless that would be
    /// for itself.
    pub fn get<'s, T>(
        &self,
        slot: &'s OnceLock<T>,
        compute: impl FnOnce() -> T,
    ) -> Result<&'s T, Cycle> {
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let _claim = self.claim(std::ptr::from_ref(slot).addr())?;
        if let Some(known) = slot.get() {
            return Ok(known);
        }
        let result = stacker::maybe_grow(256 << 10, 4 << 20, compute);
        Ok(slot.get_or_init(|| result))
    }

    fn claim(&self, slot: usize) -> Result<Claim<'_>, Cycle> {
        let mut threads = self.lock();
        let me = thread::current().id();
        while let Some(&owner) = threads.running.get(&slot) {
            let waits_for =
                |thread: &ThreadId| threads.running.get(threads.waiting.get(thread)?).copied();
            if std::iter::successors(Some(owner), waits_for).any(|thread| thread == me) {
                return Err(Cycle);
            }
            threads.waiting.insert(me, slot);
            threads = self
                .released
                .wait(threads)
                .unwrap_or_else(PoisonError::into_inner);
            threads.waiting.remove(&me);
        }
        threads.running.insert(slot, me);
        Ok(Claim { slots: self, slot })
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let mut threads = self.slots.lock();
        threads.running.remove(&self.slot);
        if !threads.waiting.is_empty() {
            self.slots.released.notify_all();
        }
    }
}

#[test]
fn two_threads_that_need_each_other_do_not_wait_for_ever() {
    let slots = Slots::default();
    let results = [OnceLock::new(), OnceLock::new()];
    let barrier = std::sync::Barrier::new(2);
    let meets_cycle = |own: usize| {
        let compute = || {
            barrier.wait();
            slots.get(&results[1 - own], || false).is_err()
        };
        slots.get(&results[own], compute).is_ok_and(|&met| met)
    };
    let met = thread::scope(|scope| {
        [0, 1]
            .map(|own| scope.spawn(move || meets_cycle(own)))
            .map(|thread| thread.join().unwrap())
    });
    assert!(met[0] != met[1], "exactly one of them closes the cycle");
}

//! Runs the parts of a plan on several threads, and hands over their results in the order of the parts.
//!
//! A plan splits into parts by the rows of its first scan, in a way that does not depend on the threads. Each batch of
//! a part is `map`ped on the thread that made it. The results are `reduce`d one after another on the thread that asked.
//! So the answer, down to the order of its rows and the rounding of its sums, is the same with any number of threads.
//!
//! The asking thread starts alone, and calls for assistants once the work has proved long. All queries together have
//! no more assistants than there are further cores.

use super::STACK_BYTES;
use super::batch::{Batch, Packed, Sink};
use super::context::{Flow, Stop, lock};
use super::operators::Node;
use super::worker::Worker;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that ends sooner is not worth the start of a thread.
const ALONE_FOR: Duration = Duration::from_micros(if cfg!(test) { 0 } else { 250 });
/// Nor is work that has less than this left, at its pace so far.
const WORTH_SHARING: Duration = ALONE_FOR.saturating_mul(4);
/// These bound the results that wait for their turn.
const PARTS_AHEAD_PER_THREAD: usize = 3;
const WAITING_RESULTS_PER_PART: usize = if cfg!(test) { 2 } else { 32 };

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
static ASSISTANTS_AT_WORK: AtomicUsize = AtomicUsize::new(0);

pub type Map<'m, 'q, T> = dyn Fn(&Worker<'q>, Batch) -> Flow<T> + Sync + 'm;
pub type Reduce<'r, T> = dyn FnMut(T) -> Flow + 'r;

/// Runs a plan for one row of input.
pub fn map_reduce<'q, T: Send>(
    worker: &Worker<'q>,
    plan: &Node<'q>,
    input: &Batch,
    map: &Map<'_, 'q, T>,
    reduce: &mut Reduce<'_, T>,
) -> Flow {
    let parts = plan.parts();
    let started = Instant::now();

    for part in 0..parts {
        let further_parts = parts - part - 1;
        let elapsed = started.elapsed();
        let left = elapsed.mul_f64(further_parts as f64 / part.max(1) as f64);

        if further_parts > 0 && elapsed >= ALONE_FOR && left >= WORTH_SHARING {
            let assistants = Assistants::claim(worker.context.limits.threads, further_parts);
            if assistants.0 > 0 {
                let job = Job::new(plan, input, map, part, assistants.0);
                return job.run(worker, assistants.0, reduce);
            }
        }
        plan.run_part(worker, input.clone(), part, &mut |batch| {
            reduce(map(worker, batch)?)
        })?;
    }
    Ok(())
}

/// Runs a plan for one row of input, and passes its batches on from the asking thread.
pub fn in_order<'q>(
    worker: &Worker<'q>,
    plan: &Node<'q>,
    input: Batch,
    out: &mut Sink<'_>,
) -> Flow {
    if plan.parts() == 1 {
        return plan.run(worker, input, out);
    }
    let pack = |worker: &Worker<'q>, batch| Ok(Packed::new(worker, batch));
    map_reduce(worker, plan, &input, &pack, &mut |rows| {
        rows.send(worker, out)
    })
}

/// The right to start so many threads.
struct Assistants(usize);

impl Assistants {
    fn claim(threads: usize, parts: usize) -> Self {
        let threads = if threads == 0 { *CORES } else { threads };
        // Tests run side by side, and each is to get its threads.
        let most = if cfg!(test) {
            usize::MAX
        } else {
            threads.max(*CORES) - 1
        };

        let granted = |at_work: usize| (threads - 1).min(parts).min(most.saturating_sub(at_work));
        let before =
            ASSISTANTS_AT_WORK.update(Relaxed, Relaxed, |at_work| at_work + granted(at_work));
        Self(granted(before))
    }
}

impl Drop for Assistants {
    fn drop(&mut self) {
        ASSISTANTS_AT_WORK.fetch_sub(self.0, Relaxed);
    }
}

struct Job<'j, 'q, T> {
    plan: &'j Node<'q>,
    input: &'j Batch,
    map: &'j Map<'j, 'q, T>,
    parts: usize,
    most_ahead: usize,
    queue: Mutex<Queue<T>>,
    changed: Condvar,
    abandoned: Arc<AtomicBool>,
}

struct Queue<T> {
    /// The part whose results are next.
    first: usize,
    /// From that part on, those that a thread has taken.
    taken: VecDeque<PartResults<T>>,
    sleepers: usize,
}

struct PartResults<T> {
    results: VecDeque<Flow<T>>,
    is_done: bool,
}

impl<T> Queue<T> {
    fn next_part(&self) -> usize {
        self.first + self.taken.len()
    }

    fn part(&mut self, part: usize) -> &mut PartResults<T> {
        &mut self.taken[part - self.first]
    }

    fn has_room_in(&self, part: usize) -> bool {
        self.taken[part - self.first].results.len() < WAITING_RESULTS_PER_PART
    }

    fn take_part(&mut self) -> usize {
        self.taken.push_back(PartResults {
            results: VecDeque::new(),
            is_done: false,
        });
        self.next_part() - 1
    }

    /// The next result in order, if it is there.
    fn pop(&mut self) -> Option<Flow<T>> {
        loop {
            let head = self.taken.front_mut()?;
            if !head.results.is_empty() || !head.is_done {
                return head.results.pop_front();
            }
            self.taken.pop_front();
            self.first += 1;
        }
    }
}

/// Tells the other threads to stop when its own does, for whatever reason.
struct AbandonOnDrop<'a, 'j, 'q, T>(&'a Job<'j, 'q, T>);

impl<T> Drop for AbandonOnDrop<'_, '_, '_, T> {
    fn drop(&mut self) {
        let _queue = lock(&self.0.queue);
        self.0.abandoned.store(true, Relaxed);
        self.0.changed.notify_all();
    }
}

impl<'j, 'q, T: Send> Job<'j, 'q, T> {
    fn new(
        plan: &'j Node<'q>,
        input: &'j Batch,
        map: &'j Map<'j, 'q, T>,
        first: usize,
        assistants: usize,
    ) -> Self {
        let queue = Queue {
            first,
            taken: VecDeque::new(),
            sleepers: 0,
        };

        Self {
            plan,
            input,
            map,
            parts: plan.parts(),
            most_ahead: PARTS_AHEAD_PER_THREAD * (assistants + 1),
            queue: Mutex::new(queue),
            changed: Condvar::new(),
            abandoned: Arc::default(),
        }
    }

    fn run(&self, worker: &Worker<'q>, assistants: usize, reduce: &mut Reduce<'_, T>) -> Flow {
        std::thread::scope(|scope| {
            let _abandon = AbandonOnDrop(self);

            for _ in 0..assistants {
                let assistant = worker.assistant(&self.abandoned);
                let assist = move || {
                    let on_failure = AbandonOnDrop(self);
                    if self.assist(&assistant).is_ok() {
                        std::mem::forget(on_failure);
                    }
                };
                // Without the thread, the others do its share.
                let _ = std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, assist);
            }
            self.lead(worker, reduce)
        })
    }

    /// Works on parts like any thread, and reduces the results as their turns come.
    fn lead(&self, worker: &Worker<'q>, reduce: &mut Reduce<'_, T>) -> Flow {
        loop {
            let can_go_on =
                |queue: &Queue<T>| self.has_free_part(queue) || queue.first == self.parts;
            let mut queue = self.reduce_until(can_go_on, reduce)?;
            if queue.first == self.parts {
                return Ok(());
            }
            let part = queue.take_part();
            drop(queue);

            self.plan
                .run_part(worker, self.input.clone(), part, &mut |batch| {
                    let result = (self.map)(worker, batch)?;
                    lock(&self.queue).part(part).results.push_back(Ok(result));
                    self.reduce_until(|queue| queue.has_room_in(part), reduce)
                        .map(drop)
                })?;
            lock(&self.queue).part(part).is_done = true;
        }
    }

    /// Reduces all results whose turn has come, and waits for more until `is_ready`.
    fn reduce_until(
        &self,
        is_ready: impl Fn(&Queue<T>) -> bool,
        reduce: &mut Reduce<'_, T>,
    ) -> Flow<MutexGuard<'_, Queue<T>>> {
        let mut queue = lock(&self.queue);
        loop {
            let first = queue.first;
            let result = queue.pop();
            if result.is_some() || queue.first != first {
                self.wake(&queue);
            }

            match result {
                Some(result) => {
                    drop(queue);
                    reduce(result?)?;
                    queue = lock(&self.queue);
                }
                None if is_ready(&queue) => return Ok(queue),
                None => queue = self.sleep(queue)?,
            }
        }
    }

    fn assist(&self, worker: &Worker<'q>) -> Flow {
        loop {
            let mut queue = self
                .wait_until(|queue| self.has_free_part(queue) || queue.next_part() == self.parts)?;
            if queue.next_part() == self.parts {
                return Ok(());
            }
            let part = queue.take_part();
            drop(queue);

            let outcome = self
                .plan
                .run_part(worker, self.input.clone(), part, &mut |batch| {
                    let result = (self.map)(worker, batch)?;
                    let mut queue = self.wait_until(|queue| queue.has_room_in(part))?;
                    queue.part(part).results.push_back(Ok(result));
                    self.wake(&queue);
                    Ok(())
                });

            // A failure takes its turn like a result, since the rows before it may be all that is wanted.
            let has_failed = outcome.is_err();
            let mut queue = lock(&self.queue);
            queue.part(part).results.extend(outcome.err().map(Err));
            queue.part(part).is_done = true;
            self.wake(&queue);
            if has_failed {
                return Ok(());
            }
        }
    }

    fn has_free_part(&self, queue: &Queue<T>) -> bool {
        queue.next_part() < self.parts && queue.taken.len() < self.most_ahead
    }

    fn wait_until(&self, is_ready: impl Fn(&Queue<T>) -> bool) -> Flow<MutexGuard<'_, Queue<T>>> {
        let mut queue = lock(&self.queue);
        while !is_ready(&queue) || self.abandoned.load(Relaxed) {
            queue = self.sleep(queue)?;
        }
        Ok(queue)
    }

    fn sleep<'g>(&self, mut queue: MutexGuard<'g, Queue<T>>) -> Flow<MutexGuard<'g, Queue<T>>> {
        if self.abandoned.load(Relaxed) {
            return Err(Stop::Abandoned);
        }

        queue.sleepers += 1;
        queue = self
            .changed
            .wait(queue)
            .unwrap_or_else(PoisonError::into_inner);
        queue.sleepers -= 1;
        Ok(queue)
    }

    /// Waking costs a system call even when nobody sleeps.
    fn wake(&self, queue: &Queue<T>) {
        if queue.sleepers > 0 {
            self.changed.notify_all();
        }
    }
}

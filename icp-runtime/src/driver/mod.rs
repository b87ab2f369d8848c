//! The one loop behind every search: Bisect, the optimiser, and the optimiser over the cases of logic.
//!
//! A search supplies a [`Queue`] of open nodes, which all its threads share behind one lock, and a
//! [`Worker`] that knows what to do at a node. The driver repeats three steps on each thread: take a
//! task from the queue, visit its nodes with nothing locked, and give back what is left of it.
//!
//! No node is lost, because each is either in the queue or in a task, every task is given back, and
//! a search is over only when none is out. So after a limit the queue holds all that is unexplored,
//! and resuming a search is no more than starting with that queue.

mod control;
mod pool;
mod progress;
#[cfg(test)]
mod tests;

pub(crate) use control::{Control, Limits};
pub(crate) use progress::Observer;
pub use progress::{Progress, Stats};

use crate::threads::lock;
use crate::tuning::parallel::threads::{HEAD_START, OBSERVER_PERIOD, TIME_SLICE};
use crate::tuning::search::checkpoints::{FIRST_PERIOD, LONGEST_PERIOD, SLACK};
use icp_core::alarm::Alarm;
use icp_core::clock::Instant;
use pool::{Job, Pool};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// The open nodes of a search, with whatever else its threads share.
pub(crate) trait Queue: Send + 'static {
    /// Whether it holds a node that may be worth a visit.
    fn has_work(&self) -> bool;

    /// Fills in what the driver does not know: the share explored, the solutions and the value.
    fn describe(&self, progress: &mut Progress);
}

/// What one thread does at the nodes of a search.
pub(crate) trait Worker: Send + 'static {
    type Queue: Queue;

    /// The nodes that a thread has taken from the queue, with the results of visiting them.
    type Task: Send;

    /// Takes the next task. It may return `None` only if the queue is left without work, or after
    /// stopping the search.
    fn take(&mut self, queue: &mut Self::Queue, control: &mut Control) -> Option<Self::Task>;

    /// Visits the task's next node, with nothing locked. Returns whether the results should be
    /// recorded now. They always are if no other thread contends for the lock.
    fn visit(&mut self, task: &mut Self::Task) -> bool;

    /// Records the results of a task so far, and returns whether the task is over. By default a task
    /// is one node, whose results are recorded as it is given back.
    fn record(&mut self, _: &mut Self::Task, _: &mut Self::Queue, _: &mut Control) -> bool {
        true
    }

    /// Whether a task has enough open nodes to share with a thread or a rank that has none.
    fn can_share(_: &Self::Task) -> bool {
        false
    }

    /// Ends a task. Every node that is still open in it must return to the queue.
    fn give_back(&mut self, task: Self::Task, queue: &mut Self::Queue, control: &mut Control);

    /// Follows the end of a task, for work that is too slow to do with the lock held.
    fn after_task(&mut self) {}
}

/// Makes the worker of a helper thread. Helpers are numbered from 1.
pub(crate) type Spawn<W> = Box<dyn Fn(u64) -> W + Send + Sync>;

/// How to run a search, whatever it does at a node.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    /// A search on one thread is repeatable.
    pub(crate) uses_threads: bool,
    pub(crate) observer: Option<Observer>,
    /// Where the numbering of a search's random guesses starts. Each MPI rank has its own.
    pub(crate) seed: u64,
    /// When the user's call began.
    pub(crate) start: Instant,
}

/// All that is behind the lock.
pub(crate) struct State<Q> {
    pub(crate) queue: Q,
    pub(crate) control: Control,
    /// The tasks that threads have taken and not given back.
    tasks_out: usize,
    /// Whether the calling thread is asleep until one is given back.
    is_awaited: bool,
    /// Whether no task is handed out for now, so that the queue comes to hold every open node.
    is_paused: bool,
}

impl<Q: Queue> State<Q> {
    pub(crate) fn has_work(&self) -> bool {
        !self.control.is_stopped() && !self.is_paused && self.queue.has_work()
    }

    pub(crate) fn is_over(&self) -> bool {
        self.tasks_out == 0 && !self.has_work()
    }
}

/// What the threads of a search share.
struct Shared<W: Worker> {
    state: Mutex<State<W::Queue>>,
    pool: Pool,
    spawn: Option<Spawn<W>>,
    spawned: AtomicU64,
    /// Helpers keep their workers here between shifts.
    resting: Mutex<Vec<W>>,
}

/// A worker, with the task that it has taken.
struct Thread<W: Worker> {
    worker: W,
    task: Option<W::Task>,
}

impl<W: Worker> Thread<W> {
    /// Visits one node, as one of so many threads. Returns whether there was one.
    fn step(&mut self, shared: &Shared<W>, threads: usize) -> bool {
        if self.task.is_none() {
            let State { queue, control, tasks_out, is_paused, .. } = &mut *lock(&shared.state);
            let is_open = !control.is_stopped() && !*is_paused;
            self.task = if is_open { self.worker.take(queue, control) } else { None };
            *tasks_out += usize::from(self.task.is_some());
        }
        let Some(task) = &mut self.task else { return false };
        if self.worker.visit(task) || threads == 1 {
            self.report(shared, threads, false);
        }
        true
    }

    /// Records the task's results. Gives it back if it is over, `is_recalled`, or of use to others.
    fn report(&mut self, shared: &Shared<W>, threads: usize, is_recalled: bool) {
        let Some(task) = &mut self.task else { return };
        let mut guard = lock(&shared.state);
        let State { queue, control, tasks_out, is_awaited, .. } = &mut *guard;
        let ends = self.worker.record(task, queue, control)
            || is_recalled
            || control.is_stopped()
            || (*tasks_out < threads && !queue.has_work() && W::can_share(task));
        let Some(task) = self.task.take_if(|_| ends) else { return };
        self.worker.give_back(task, queue, control);
        *tasks_out -= 1;
        let is_awaited = std::mem::take(is_awaited);
        drop(guard);
        if is_awaited {
            shared.pool.wake_caller();
        }
        self.worker.after_task();
    }
}

impl<W: Worker> Job for Shared<W> {
    fn pool(&self) -> &Pool {
        &self.pool
    }

    fn has_work(&self) -> bool {
        lock(&self.state).has_work()
    }

    fn work(&self, threads: usize, goes_on: &dyn Fn() -> bool) {
        let Some(spawn) = self.spawn.as_ref().filter(|_| self.has_work()) else { return };
        let resting = lock(&self.resting).pop();
        let worker =
            resting.unwrap_or_else(|| spawn(self.spawned.fetch_add(1, Ordering::Relaxed) + 1));
        let mut thread = Thread { worker, task: None };
        // A shift ends only between tasks, so a resting worker holds no node.
        while thread.step(self, threads) && (thread.task.is_some() || goes_on()) {}
        lock(&self.resting).push(thread.worker);
    }
}

/// A search, as the thread that began it holds it. That thread searches too.
pub(crate) struct Driver<W: Worker> {
    shared: Arc<Shared<W>>,
    caller: Thread<W>,
    /// `None` during the head start of a search that may use threads.
    threads: Option<usize>,
    observer: Option<Observer>,
    start: Instant,
    observed: Instant,
}

/// The helpers must stop if the caller's contractor or observer panics.
impl<W: Worker> Drop for Driver<W> {
    fn drop(&mut self) {
        self.shared.pool.halt();
    }
}

impl<W: Worker> Driver<W> {
    /// `worker` is that of the calling thread. Without `spawn`, there are no other threads.
    pub(crate) fn new(
        queue: W::Queue,
        worker: W,
        spawn: Option<Spawn<W>>,
        settings: Settings,
        alarm: &Alarm,
    ) -> Self {
        let Settings { limits, uses_threads, observer, start, .. } = settings;
        let threads = if uses_threads && spawn.is_some() { None } else { Some(1) };
        let control = Control::new(limits, alarm);
        let shared = Arc::new(Shared {
            state: Mutex::new(State {
                queue,
                control,
                tasks_out: 0,
                is_awaited: false,
                is_paused: false,
            }),
            pool: Pool::new(alarm),
            spawn,
            spawned: AtomicU64::new(0),
            resting: Mutex::default(),
        });
        let caller = Thread { worker, task: None };
        Self { shared, caller, threads, observer, start, observed: start }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State<W::Queue>> {
        lock(&self.shared.state)
    }

    /// The calling thread's worker too, for the work before and after the search.
    pub(crate) fn worker_and_state(&mut self) -> (&mut W, MutexGuard<'_, State<W::Queue>>) {
        (&mut self.caller.worker, lock(&self.shared.state))
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// The work done so far.
    pub(crate) fn stats(&self) -> Stats {
        Stats { elapsed: self.elapsed(), ..self.state().control.stats }
    }

    /// Searches until the queue has no work, or the search is stopped.
    pub(crate) fn run(&mut self) {
        while self.step() || self.wait() {}
    }

    /// The same, with a pause now and then in which `save` finds every open node in the queue. No task
    /// is cut short for it, so the search is the one that [`run`](Self::run) makes.
    pub(crate) fn run_saving(&mut self, save: &mut dyn FnMut(&mut Self)) {
        let (mut period, mut last) = (FIRST_PERIOD, Instant::now());
        while self.step() || self.wait() {
            if last.elapsed() < period {
                continue;
            }
            self.state().is_paused = true;
            self.run();
            let (begun, mut state) = (Instant::now(), self.state());
            // Helpers that are still to start must find it paused too.
            let goes_on = !state.control.is_stopped() && state.queue.has_work();
            state.is_paused = goes_on;
            drop(state);
            if goes_on {
                save(self);
                self.state().is_paused = false;
            }
            (period, last) =
                ((2 * period).min(LONGEST_PERIOD).max(SLACK * begun.elapsed()), Instant::now());
        }
    }

    /// Visits one node on this thread, and returns whether there was one.
    pub(crate) fn step(&mut self) -> bool {
        // Asking for the number of threads starts them, which a search that is over need not pay for.
        if self.threads.is_none() && self.elapsed() >= HEAD_START && !self.state().is_over() {
            self.threads = Some(crate::threads::count());
        }
        let threads = self.threads.unwrap_or(1);
        let has_worked = self.caller.step(&self.shared, threads);
        if threads > 1 && self.caller.task.is_none() {
            pool::recruit(&(Arc::clone(&self.shared) as Arc<dyn Job>), threads);
            self.shared.pool.pass_on_panic();
        }
        self.observe(false);
        has_worked
    }

    /// Sleeps while only helpers have nodes. Returns whether the search goes on.
    fn wait(&self) -> bool {
        let mut state = self.state();
        let is_over = state.is_over();
        if !is_over && !state.has_work() {
            state.is_awaited = true;
            drop(self.shared.pool.task_ended.wait_timeout(state, TIME_SLICE));
        }
        !is_over
    }

    /// Makes this thread give its task back, if it has one.
    pub(crate) fn recall_task(&mut self) {
        self.caller.report(&self.shared, 1, true);
    }

    /// Whether this thread's task has enough nodes to share.
    #[cfg(feature = "mpi")]
    pub(crate) fn can_share_task(&self) -> bool {
        self.caller.task.as_ref().is_some_and(W::can_share)
    }

    /// Calls the observer if that is due. Nothing is locked, so it may wait for whatever it likes.
    pub(crate) fn observe(&mut self, finished: bool) {
        let Some(Observer(observer)) = &self.observer else { return };
        if finished || self.observed.elapsed() >= OBSERVER_PERIOD {
            let state = self.state();
            let (nodes, elapsed) = (state.control.stats.nodes, self.elapsed());
            let mut progress =
                Progress { explored: 0.0, nodes, solutions: 0, value: None, elapsed, finished };
            state.queue.describe(&mut progress);
            drop(state);
            observer(&progress);
            self.observed = Instant::now();
        }
    }
}

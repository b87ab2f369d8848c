//! The driver on a complete binary tree, whose node `n` has the children `2n` and `2n + 1`.

use super::*;
use icp_core::alarm::{Cancel, Limit};

const NODES: u64 = 4095;

/// The most nodes that one task visits.
const TASK_NODES: usize = 20;

struct Tree {
    open: Vec<u64>,
    visited: Vec<u64>,
}

impl Queue for Tree {
    fn has_work(&self) -> bool {
        !self.open.is_empty()
    }

    fn describe(&self, progress: &mut Progress) {
        progress.solutions = self.visited.len();
    }
}

/// A worker that calls a function at each node, with the number of its thread.
#[derive(Clone)]
struct Walker(u64, Arc<dyn Fn(u64) + Send + Sync>);

impl Worker for Walker {
    type Queue = Tree;
    type Task = Tree;

    fn take(&mut self, queue: &mut Tree, _: &mut Control) -> Option<Tree> {
        Some(Tree { open: vec![queue.open.pop()?], visited: Vec::new() })
    }

    fn visit(&mut self, task: &mut Tree) -> bool {
        let node = task.open.pop().unwrap();
        self.1(self.0);
        task.visited.push(node);
        task.open.extend([2 * node, 2 * node + 1].into_iter().filter(|&child| child <= NODES));
        task.open.is_empty() || task.visited.len() == TASK_NODES
    }

    fn record(&mut self, task: &mut Tree, queue: &mut Tree, control: &mut Control) -> bool {
        let is_over = task.open.is_empty() || task.visited.len() == TASK_NODES;
        control.stats.nodes += task.visited.len() as u64;
        queue.visited.append(&mut task.visited);
        control.check_limits();
        is_over
    }

    fn can_share(task: &Tree) -> bool {
        task.open.len() > 1
    }

    fn give_back(&mut self, task: Tree, queue: &mut Tree, _: &mut Control) {
        queue.open.extend(task.open);
    }
}

/// A search from the `open` nodes, whose head start is over.
fn driver(
    open: Vec<u64>,
    nodes: u64,
    alarm: &Alarm,
    at_node: impl Fn(u64) + Send + Sync + 'static,
) -> Driver<Walker> {
    let settings = Settings {
        limits: Limits { nodes, ..Limits::NONE },
        uses_threads: nodes == u64::MAX,
        observer: None,
        seed: 0,
        start: Instant::now() - HEAD_START,
    };
    let first = Walker(0, Arc::new(at_node));
    let at_node = Arc::clone(&first.1);
    let spawn = Box::new(move |number| Walker(number, Arc::clone(&at_node)));
    Driver::new(Tree { open, visited: Vec::new() }, first, Some(spawn), settings, alarm)
}

fn run_on_threads(driver: &mut Driver<Walker>) {
    rayon_core::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(|| driver.run());
}

/// Leaves the helpers time to join in.
fn dawdle(thread: u64) {
    if thread == 0 {
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[track_caller]
fn assert_each_node_once(mut visited: Vec<u64>) {
    visited.sort_unstable();
    assert!(visited.into_iter().eq(1..=NODES));
}

#[test]
fn a_node_limit_is_exact_and_the_queue_then_holds_the_rest() {
    let (mut open, mut visited) = (vec![1], Vec::new());
    while !open.is_empty() {
        let mut driver = driver(open, 13, &Alarm::default(), |_| {});
        driver.run();
        let mut state = driver.state();
        assert_eq!((state.control.limit, state.control.stats.nodes), (Some(Limit::Nodes), 13));
        visited.append(&mut state.queue.visited);
        open = std::mem::take(&mut state.queue.open);
    }
    assert_each_node_once(visited);
}

#[test]
fn cancelled_threads_give_every_open_node_back() {
    let (cancel, by_helpers) = (Cancel::new(), AtomicU64::new(0));
    let alarm = Alarm::new(None, Some(cancel.clone()));
    let mut first = driver(vec![1], u64::MAX, &alarm, move |thread| {
        dawdle(thread);
        if thread > 0 && by_helpers.fetch_add(1, Ordering::Relaxed) == 100 {
            cancel.cancel();
        }
    });
    run_on_threads(&mut first);
    let first = first.state();
    assert!(first.control.limit == Some(Limit::Cancelled) && first.queue.has_work());

    let mut second = driver(first.queue.open.clone(), u64::MAX, &Alarm::default(), |_| {});
    run_on_threads(&mut second);
    let second = second.state();
    assert_eq!(second.control.limit, None);
    assert_each_node_once([&first.queue.visited[..], &second.queue.visited].concat());
}

#[test]
#[should_panic = "in a helper"]
fn the_panic_of_a_helper_reaches_the_caller() {
    run_on_threads(&mut driver(vec![1], u64::MAX, &Alarm::default(), |thread| {
        dawdle(thread);
        assert!(thread == 0, "in a helper");
    }));
}

#[test]
fn a_recalled_task_returns_to_the_queue() {
    let mut driver = driver(vec![1], NODES, &Alarm::default(), |_| {});
    assert!(driver.step() && driver.step());
    assert!(!driver.state().has_work() && !driver.state().is_over());
    driver.recall_task();
    assert_eq!(driver.state().queue.open, [2, 6, 7]);
}

#[test]
fn the_first_limit_of_the_last_phase_is_reported() {
    let mut control = Control::new(Limits::NONE, &Alarm::default());
    control.stop(Limit::Stalled);
    control.stop(Limit::Boxes);
    control.restart();
    assert_eq!((control.is_stopped(), control.limit), (false, Some(Limit::Stalled)));
    control.stop(Limit::Time);
    assert_eq!((control.is_stopped(), control.limit), (true, Some(Limit::Time)));
}

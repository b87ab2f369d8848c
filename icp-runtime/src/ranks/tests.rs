//! The protocol loses no node and repeats none, however its messages are delayed.

use super::simulation::{Network, Replay, Tree, replay};
use fastrand::Rng;
use std::time::Duration;

const QUICK: Network = Network {
    latency: Duration::from_micros(5),
    jitter: Duration::from_micros(5),
    handling: Duration::from_micros(1),
};

/// Has exactly `size` nodes. With a large `skew`, one part of each node has nearly all the work.
fn random_tree(size: usize, skew: i32, rng: &mut Rng) -> Tree {
    let (mut nodes, mut open) = (Vec::new(), vec![size]);
    while let Some(size) = open.pop() {
        let small = ((size - 1) as f64 * rng.f64().powi(skew) / 2.0).ceil() as usize;
        let mut parts = vec![small, size - 1 - small];
        parts.retain(|&part| part > 0);
        rng.shuffle(&mut parts);
        nodes.push((Duration::from_micros(rng.u64(1..400)), parts.len()));
        open.extend(parts);
    }
    Tree::new(&nodes)
}

/// Each node is visited or lies below a pending one, and just once.
#[track_caller]
fn assert_covered(tree: &Tree, Replay { visited, pending, .. }: &Replay, seed: u64) {
    let mut nodes = visited.concat();
    nodes.extend(pending.iter().flat_map(|&node| node..tree.ends[node]));
    nodes.sort_unstable();
    assert!(nodes.into_iter().eq(0..tree.ends.len()), "seed {seed}");
}

#[test]
fn every_node_comes_home_once_whatever_the_delays_and_the_limit() {
    let first: u64 = std::env::var("ICP_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut interrupted = 0;
    for seed in first..first + 600 {
        let rng = &mut Rng::with_seed(seed);
        let (size, ranks) = (rng.usize(1..3000), rng.usize(1..40));
        let tree = random_tree(size, rng.i32(0..8), rng);
        let network = Network { jitter: Duration::from_micros(1 << rng.u32(..16)), ..QUICK };
        let limit = if rng.bool() { rng.usize(..size) } else { usize::MAX };
        let replayed = replay(&tree, ranks, network, limit, seed);
        assert_covered(&tree, &replayed, seed);
        assert!(replayed.visited.concat().len() >= limit.min(size), "seed {seed}");
        interrupted += usize::from(!replayed.pending.is_empty());
    }
    assert!(interrupted > 100);
}

#[test]
fn a_lopsided_tree_is_shared_evenly_with_few_messages() {
    let (size, ranks) = (200_000, 100);
    let tree = random_tree(size, 6, &mut Rng::with_seed(1));
    let replayed = replay(&tree, ranks, QUICK, usize::MAX, 1);
    assert_covered(&tree, &replayed, 1);
    let alone = replay(&tree, 1, QUICK, usize::MAX, 1);
    let speed_up = alone.time.div_duration_f64(replayed.time);
    assert!(speed_up > 0.8 * ranks as f64, "{speed_up}");
    assert!(replayed.messages < size as u64 / 2, "{}", replayed.messages);
}

#[test]
fn a_limit_reaches_every_rank_soon() {
    let tree = random_tree(200_000, 1, &mut Rng::with_seed(2));
    let replayed = replay(&tree, 16, QUICK, 20_000, 2);
    assert_covered(&tree, &replayed, 2);
    assert!((20_000..22_000).contains(&replayed.visited.concat().len()));
}

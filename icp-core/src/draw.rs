//! Random choices that are the same whatever the width of `usize`, so that a search that is tested on
//! 64 bits makes the same guesses on 32. Those of `fastrand` differ.

use fastrand::Rng;

/// One of the indices below `count`.
pub fn index(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count as u64) as usize
}

pub fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, index(rng, last + 1)));
}

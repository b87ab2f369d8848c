//! Every backend against the scalar kernel.

mod arithmetic;
mod propagation;

use crate::Interval;
use crate::lanes::{Pack, WIDTH};
use std::array::from_fn;

type Row = [Interval; WIDTH];

fn pack(row: Row) -> Pack {
    Pack::from_fn(|lane| row[lane])
}

fn unpack(pack: Pack) -> Row {
    from_fn(|lane| pack.lane(lane))
}

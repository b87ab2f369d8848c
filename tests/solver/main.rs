//! The solver as users meet it. The tests share one binary, which is much quicker to build.

mod cases;
mod contractors;
mod control;
mod known;
mod paper;
mod proofs;
mod threads;
mod variants;

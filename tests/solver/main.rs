//! The solver as users meet it. The tests share one binary, which is much quicker to build.

#[cfg(target_family = "wasm")]
#[macro_use]
extern crate wasm_bindgen_test;

#[macro_use]
#[path = "../../examples/paper/families.rs"]
mod families;

#[cfg(feature = "load")]
mod algebra;
#[cfg(feature = "load")]
mod angles;
mod cases;
#[cfg(feature = "load")]
mod causes;
mod contractors;
mod control;
mod everyday;
mod fairness;
#[cfg(feature = "load")]
mod kinds;
mod known;
#[cfg(feature = "load")]
mod logic;
mod paper;
mod parameters;
mod prepared;
mod proofs;
#[cfg(feature = "load")]
mod quantifiers;
#[cfg(feature = "load")]
mod sieve;
#[cfg(feature = "load")]
mod special;
#[cfg(feature = "load")]
mod steps;
#[cfg(feature = "load")]
mod stubborn;
mod support;
#[cfg(not(target_family = "wasm"))]
mod threads;
#[cfg(feature = "load")]
mod tolerances;
mod variants;

//! What users do with a report: print it, draw it, save it, resume it and share it out.

#[cfg(target_family = "wasm")]
#[macro_use]
extern crate wasm_bindgen_test;

#[cfg(any(feature = "indicatif", feature = "serde"))]
#[cfg(not(target_family = "wasm"))]
mod child;
mod decimals;
#[cfg(feature = "svg")]
mod pictures;
mod printing;
mod progress;
mod resuming;
#[cfg(feature = "serde")]
mod saving;
mod shards;
mod systems;

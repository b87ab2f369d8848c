//! The one clock of the library. That of `std` panics in WebAssembly with no operating system, so
//! there it is the JavaScript host's `performance.now()`.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use std::time::Instant;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use web_time::Instant;

//! What users do with a report: print it, draw it, save it, resume it and share it out.

mod decimals;
mod printing;
mod systems;

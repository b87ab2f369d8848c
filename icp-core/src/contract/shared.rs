//! What is costly to work out of a system, and the same for every box.

use crate::algebra::Recast;
use crate::count::RootCount;
use std::sync::{Arc, OnceLock};

/// What the threads of one search work out once for all of them.
#[derive(Default)]
pub struct Shared {
    pub root_count: Arc<RootCount>,
    pub recast: Arc<OnceLock<Option<Arc<Recast>>>>,
}

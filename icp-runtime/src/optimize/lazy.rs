//! Tools that are made when first needed. Each takes memory for every cell of a block, and a fit needs few of them.

use icp_core::bound::Block;
use std::cell::LazyCell;
use std::sync::Arc;

pub(super) type Lazy<T> = LazyCell<T, Box<dyn FnOnce() -> T + Send>>;

pub(super) fn lazy<T: 'static>(block: &Arc<Block>, make: fn(&Arc<Block>) -> T) -> Lazy<T> {
    let block = Arc::clone(block);
    LazyCell::new(Box::new(move || make(&block)))
}

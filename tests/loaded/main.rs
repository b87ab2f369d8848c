//! Models that are read at run time, alone and against the macro.

#[cfg(target_family = "wasm")]
#[macro_use]
extern crate wasm_bindgen_test;

#[allow(unused_macros)]
#[macro_use]
#[path = "../../examples/paper/families.rs"]
mod families;

mod data;
mod errors;
mod names;
mod optimize;
mod services;
mod shapes;
mod suite;
mod textbook;

use icp::{Interval, Report, Status, System};

/// Makes a system by the macro, and gives the same source as `TEXT`.
macro_rules! both {
    ($(#[$attribute:meta])* pub system $name:ident $body:tt) => {
        both!($name $body);
    };
    ($name:ident { $($body:tt)* }) => {
        icp::constraints! { system $name { $($body)* } }

        impl $name {
            const TEXT: &str = stringify!($($body)*);
        }
    };
}
use both;

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| !a.intersection(*b).is_empty())
}

/// Both searches are complete and prove `count` roots, which pair off.
#[track_caller]
fn assert_same_roots<A: System, B: System>(a: &Report<A>, b: &Report<B>, count: usize) {
    assert!(a.is_complete() && b.is_complete(), "{a}\n{b}");
    assert_eq!((a.solutions().len(), b.solutions().len()), (count, count), "{a}\n{b}");
    let partners = a.solutions().iter().map(|root| {
        let partner = b.solutions().iter().position(|other| meet(root, other));
        let partner = partner.unwrap_or_else(|| panic!("{root} is not in {b}"));
        assert_eq!([root.status(), b.solutions()[partner].status()], [Status::Unique; 2]);
        partner
    });
    assert_eq!(std::collections::BTreeSet::from_iter(partners).len(), count);
}

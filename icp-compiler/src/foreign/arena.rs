//! Lists whose positions have a type of their own, so that one list's cannot be used in another.
//!
//! The crate `index_vec` would do, but it makes `usize` comparable with each such type. That breaks
//! the inference of types in every crate that depends on this one.

/// Declares the type of a position, and a list of `$entry` that it indexes. The limits on size keep
/// a position within 32 bits.
macro_rules! arena {
    ($(#[$doc:meta])* $id:ident in $list:ident of $entry:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        #[derive(Default)]
        pub struct $list<'a>(pub Vec<$entry<'a>>);

        impl<'a> $list<'a> {
            /// The position that the next entry will have.
            pub fn end(&self) -> $id {
                $id(self.0.len() as u32)
            }

            pub fn push(&mut self, entry: $entry<'a>) -> $id {
                let id = self.end();
                self.0.push(entry);
                id
            }
        }

        impl<'a> std::ops::Index<$id> for $list<'a> {
            type Output = $entry<'a>;
            fn index(&self, id: $id) -> &$entry<'a> {
                &self.0[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$id> for $list<'_> {
            fn index_mut(&mut self, id: $id) -> &mut Self::Output {
                &mut self.0[id.0 as usize]
            }
        }
    };
}

pub(super) use arena;

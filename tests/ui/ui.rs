//! Each file in `cases/` makes one mistake, and the errors for it stand beside it.
//!
//! After changing a message, run `TRYBUILD=overwrite cargo test -p icp-ui` and read the difference.

#[test]
fn mistakes_get_their_errors() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}

//! The system on which the precompiled shapes are held against the macro leaves none of them out.

use icp_interval::LIBRARY;

#[test]
fn the_comparison_with_the_macro_uses_every_precompiled_shape() {
    let test = include_str!("../../tests/loaded/shapes.rs");
    let (_, rest) = test.split_once("both!(Compiled {").unwrap();
    let (text, _) = rest.split_once("});").unwrap();
    let used = icp_compiler::compile_text(text, "", &Default::default()).unwrap().shapes;
    let unused = LIBRARY.iter().find(|shape| used.iter().all(|used| used.ops != shape.ops));
    assert_eq!(unused.map(|shape| shape.ops), None);
}

//! What keeps the pages true.

/// The doctests compile a page's snippets only if the crate's root includes that page.
#[test]
fn every_page_is_included_in_the_doctests() {
    let docs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let names = docs.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let included =
        |name: &str| include_str!("../src/lib.rs").contains(&format!("/docs/{name}\")]"));
    let missing: Vec<_> = names.filter(|name| name.ends_with(".md") && !included(name)).collect();
    assert!(missing.is_empty(), "add {missing:?} to `mod pages` in src/lib.rs");
}

#[test]
fn the_quickstart_is_the_readmes_program() {
    let (_, program) =
        include_str!("../examples/quickstart/src/main.rs").split_once("\n\n").unwrap();
    assert!(include_str!("../README.md").contains(program));
}

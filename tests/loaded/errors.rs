//! What a load says of a bad source.

use icp::{Diagnostic, Error, Loader, Model};

fn diagnostics(file: &str, text: &str) -> Vec<Diagnostic> {
    match Loader::new().read(file, text.as_bytes()) {
        Err(Error::Source { diagnostics, .. }) => diagnostics,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_error_shows_the_file_the_line_and_a_caret() {
    let [error] = &diagnostics("arm.icp", "var speed in 0..=1;\r\n2 * sped == 1;\r\n")[..] else {
        panic!("one error")
    };
    let expected = "\
error: unknown name `sped`: did you mean `speed`?
 --> arm.icp:2:5
  |
2 | 2 * sped == 1;
  |     ^^^^";
    assert_eq!(error.to_string(), expected);
    assert_eq!(error.message(), "unknown name `sped`: did you mean `speed`?");
}

#[test]
fn several_come_at_once_in_every_language() {
    let files = [
        ("a.icp", "var x in ..;\ny == 1;\nx == z;"),
        ("a.bch", "variables x; constraints\ny <= 1;\nx  = z; end"),
        ("a.rp", "Variables x in [0, 1]; Constraints\ny == 1,\nx == z;"),
    ];
    for (file, text) in files {
        let positions = Vec::from_iter(diagnostics(file, text).iter().map(Diagnostic::position));
        assert_eq!(positions, [Some((2, 1)), Some((3, 6))], "{file}");
    }
}

#[test]
fn a_mistake_found_after_translation_is_placed_in_the_original() {
    let errors = diagnostics("a.bch", "variables x;\n\n\nconstraints\n\n\nx = ln(-1);\nend");
    assert_eq!(errors[0].position().unwrap().0, 7);
}

#[test]
fn a_warning_does_not_stop_a_load() {
    let text = "variables x in [1, 9];\nconstraints x^2^3 = 64; end";
    let model = Loader::new().read("a.bch", text.as_bytes()).unwrap();
    let [warning] = model.warnings() else { panic!("one warning") };
    assert!(warning.to_string().starts_with("warning: ") && warning.position().unwrap().0 == 2);
}

#[test]
fn decimal_commas_draw_a_warning_even_beside_an_error() {
    let model = Loader::new().read("a.icp", &b"var x in ..;\nx == [2,5, 1,5][0];"[..]).unwrap();
    let [warning] = model.warnings() else { panic!("one warning") };
    assert!(warning.message().contains("decimal comma") && warning.position() == Some((2, 7)));
    let both = diagnostics("a.icp", "var x[2] in ..; x == [2,5, 1,5];");
    assert!(both[1].to_string().starts_with("warning: "), "{both:?}");
}

/// WebAssembly compiles on the caller's stack, which has 1 MB by default.
#[test]
fn the_deepest_models_solve_and_deeper_ones_are_refused() {
    type Nest = fn(usize) -> String;
    let models: [(&str, usize, Nest); 7] = [
        ("a.icp", 254, |n| {
            format!("var x in 0..=1; {}x{} == 0.01;", "sin(".repeat(n), ")".repeat(n))
        }),
        ("a.icp", 254, |n| {
            format!("var x in 0..=1; {}x{} == 1;", "(1e-3 + 2 * x * ".repeat(n), ")".repeat(n))
        }),
        ("a.icp", 250, |n| {
            format!("var x in 0..=1; {} x == 0.5; {}", "for _ in 0..1 {".repeat(n), "}".repeat(n))
        }),
        ("a.icp", 120, |n| {
            format!(
                "var x in 0..=1; {}x == 0.5{};",
                "x > 2 || (x > 0 && (".repeat(n),
                "))".repeat(n)
            )
        }),
        ("a.icp", 511, |n| {
            let define = |k| format!("fn f{k}(a) {{ sum(i in 0..1, f{}(a)) }}", k - 1);
            let chain = String::from_iter((1..=n).map(define));
            format!("var x in 0..=1; fn f0(a) {{ a }} {chain} f{n}(x) == 0.5;")
        }),
        ("a.bch", 198, |n| {
            format!(
                "variables x in [0, 1]; constraints {}x{} = 0.01; end",
                "sin(".repeat(n),
                ")".repeat(n)
            )
        }),
        ("a.bch", 190, |n| {
            format!(
                "variables x in [0, 1]; constraints {}x{} = 0.01; end",
                "0 + x * exp(-x + 0 * ".repeat(n),
                ")".repeat(n)
            )
        }),
    ];
    for (file, depth, nest) in models {
        let model = Loader::new().read(file, nest(depth).as_bytes()).unwrap();
        let report = icp::Solver::new().solve(&model).unwrap();
        assert!(report.is_complete() && report.solutions().len() == 1, "{report}");
        assert!(diagnostics(file, &nest(10 * depth))[0].message().contains("nest"));
    }
}

#[test]
fn what_is_no_model_is_refused() {
    assert!(diagnostics("a.icp", "// To do.\n")[0].message().contains("no variables"));
    let rust = "icp::constraints! { system A { var x in ..; } }";
    assert!(diagnostics("a.icp", rust)[0].message().contains("between the braces"));
    let endless = Loader::new().read("a.icp", std::io::repeat(b' ')).unwrap_err();
    assert!(endless.to_string().contains("too large"));
    let missing = Model::open("no such model.icp").unwrap_err();
    assert!(matches!(missing, Error::File { path, .. } if path.ends_with("no such model.icp")));
}

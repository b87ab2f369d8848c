//! Large and deep models, on the smallest stack that a thread usually has.

use crate::{attempt, errors, minibex};
use icp_compiler::foreign::Language::{self, Minibex, RealPaver};
use icp_compiler::source::{MAX_BYTES, Source};

/// The length of the text, or the first error.
fn outcome(language: Language<'static>, model: String) -> Result<usize, String> {
    let work = move || match attempt(language, &model, &[]) {
        Ok(translation) => Ok(translation.text.len()),
        Err(_) => Err(errors(language, &model).remove(0).1),
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn nest(
    language: Language<'static>,
    [open, close]: [&str; 2],
    depth: usize,
) -> Result<usize, String> {
    let value = format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let model = match language {
        Minibex => format!("function f(a) return a end variables x; constraints {value} = 0; end"),
        _ => format!("Functions f(a) = a; Variables x in [0, 1]; Constraints {value} == 0;"),
    };
    outcome(language, model)
}

#[track_caller]
fn assert_refused(outcome: Result<usize, String>, words: &str) {
    assert!(outcome.as_ref().is_err_and(|error| error.contains(words)), "{outcome:?}");
}

#[test]
fn nesting_is_read_up_to_its_limit_and_refused_beyond() {
    for language in [Minibex, RealPaver] {
        for brackets in [
            ["(", ")"],
            ["1+x*sin(", ")"],
            ["1+x*max(1,", ")"],
            ["x^(", ")"],
            ["-(", ")"],
            ["f(", ")"],
        ] {
            assert!(nest(language, brackets, 95).is_ok(), "{brackets:?}");
            assert_refused(nest(language, brackets, 20_000), "limit of 200");
        }
        assert!(nest(language, ["1+x*sin(", ")"], 199).is_ok());
    }
    for brackets in
        [["", "^2"], ["", "'"], ["", "(1)"], ["x*-", ""], ["[0,", "]"], ["sum(i=1:", ",1)"]]
    {
        assert_refused(nest(Minibex, brackets, 20_000), "the depth of");
    }
    assert_refused(nest(Minibex, ["f(", ")'''"], 190), "limit of 600");
    let loops: String = (0..20_000).map(|n| format!("for i{n} = 1:1;")).collect();
    assert_refused(outcome(Minibex, format!("variables x; constraints {loops}")), "limit of 200");
}

#[test]
fn sums_and_products_may_have_any_length() {
    for link in ["+x", "*x"] {
        assert!(nest(Minibex, ["", link], 100_000).unwrap() > 400_000);
    }
}

#[test]
fn functions_loops_and_matrix_products_are_not_multiplied_out() {
    let mut model = "function f0(v[2]) return v; end".to_owned();
    for n in 0..60 {
        model += &format!(" function f{}(v[2]) return f{n}(v) + f{n}(2*v); end", n + 1);
    }
    model += " variables x[2], A[2][2]; constraints for i = 1:1000000; for j = 1:1000000;";
    model += &format!("{}f60(x) = x; end end end", "A*".repeat(60));
    assert!(minibex(&model).text.len() < 30_000);
}

#[test]
fn what_would_be_too_large_is_refused() {
    let doubling: String = (0..80).map(|n| format!("c{} = c{n}*c{n};", n + 1)).collect();
    let stacking: String = (0..80).map(|n| format!("v{} = (v{n}; v{n});", n + 1)).collect();
    for model in [
        "variables x[200001]; constraints end".to_owned(),
        "variables x[2000000000][2000000000]; constraints end".to_owned(),
        "constants A[400][400] = 1; B[400][400] = A*A; variables x; constraints end".to_owned(),
        "variables x[1000]; constraints x*x' = x*x'; end".to_owned(),
        "variables x; constraints for i=1:9999; for j=1:9999; x = [0,1]; end end end".to_owned(),
        format!("constants c0 = 2; {doubling} variables x; constraints x = [0, c80]; end"),
        format!("constants c0 = [0, 2]; {doubling} variables x in c80; constraints end"),
        format!("variables v0; constraints {stacking} end"),
    ] {
        assert_refused(outcome(Minibex, model), "too large");
    }
    let long_name = format!("Variables {} binary;", "x".repeat(1001));
    assert_refused(outcome(RealPaver, long_name), "limit of 1000");
    let error = Source::from_bytes("big", &vec![b' '; MAX_BYTES + 1]).unwrap_err();
    assert!(error.message.text.contains("32 MiB"));
}

#[test]
fn messages_are_capped() {
    let model = format!("variables x; constraints {} end", "x = ?;".repeat(999));
    assert_eq!(errors(Minibex, &model).len(), 50);
    let model = format!("variables x[2]; constraints {} end", "x[0] = 1;".repeat(999));
    assert_eq!(minibex(&model).warnings.len(), 3);
}

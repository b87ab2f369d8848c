//! AMPL's `.nl` files. The models here have `|` for a line break.

use crate::{assert_error, assert_warning, attempt, flat};
use icp_compiler::foreign::Language;
use icp_compiler::source::Source;
use std::collections::BTreeMap;

const NL: Language<'_> = Language::Nl { columns: "" };

/// `sizes` counts the variables, the constraints and the objectives.
fn file(sizes: &str, segments: &str) -> String {
    format!("g3 1 1 0|{sizes} 0 0|0 0|0 0|0 0 0|0 0 0 1|0 0 0 0 0|0 0|0 0|0 0 0 0 0|{segments}|")
        .replace('|', "\n")
}

/// The translation on one line. It must compile.
#[track_caller]
fn text_with(language: Language<'_>, model: &str) -> String {
    let source = Source::from_text("model", model).unwrap();
    icp_compiler::load(&source, "Model", Some(language), &BTreeMap::new()).unwrap();
    flat(&attempt(language, model, &[]).unwrap())
}

#[track_caller]
fn text(model: &str) -> String {
    text_with(NL, model)
}

/// An objective in prefix form, in a real `v0` and an integer `v1` with these bounds.
fn objective(words: &str, bounds: &str) -> String {
    let segments = format!("O0 0|{}|b|{bounds}", words.replace(' ', "|"));
    file("2 0 1", &segments).replacen("0 0 0 0 0", "0 1 0 0 0", 1)
}

#[track_caller]
fn assert_objective(words: &str, bounds: &str, expected: &str) {
    let text = text(&objective(words, bounds));
    assert!(text.ends_with(&format!("minimize {expected};")), "{words}: {text}");
}

#[test]
fn each_segment() {
    let segments = "S4 1 scaling_factor|0 2.5|V2 1 0|1 -3|o5 # a power|v0|n2|\
        C0|v2|C1|n0|C2|n1.5|C3|v0|C4|o2|v0|v1|O0 1|o16|v2|d1|0 1|x1|1 0.5|\
        r|0 -1 1|1 .5|2 2.|3|4 1E+3|b|2 0|0 -Infinity 4|k1|2|\
        J0 2|0 0|1 1|J1 2|0 -1|1 -0.25|J2 1|1 +2|G0 1|0 7";
    assert_eq!(
        text(&file("2 5 1", segments)),
        "var v0 in 0..; var v1 in ..=4; let v2 = v0^2 - 3 * v1; maximize -v2 + 7 * v0; \
         v2 + v1 in -1..=1; -v0 - 0.25 * v1 <= 0.5; 1.5 + 2 * v1 >= 2.0; v0 * v1 == 1E+3;"
    );
}

#[test]
fn operators_keep_their_grouping() {
    for (words, expected) in [
        ("o1 v0 o1 v1 n1", "v0 - (v1 - 1)"),
        ("o1 v0 o2 n-2 v1", "v0 + 2 * v1"),
        ("o0 v0 o0 o16 v1 n1", "v0 + (-v1 + 1)"),
        ("o3 v0 o2 v1 n2", "v0 / (v1 * 2)"),
        ("o3 o0 v0 s1 o16 v1", "(v0 + 1) / (-v1)"),
        ("o16 o0 o16 v0 v1", "-(-v0 + v1)"),
        ("o77 o16 v0", "(-v0)^2"),
        ("o76 o5 v0 n2 n-3", "(v0^2)^(-3)"),
        ("o78 l2 o0 v0 v1", "2^(v0 + v1)"),
        ("o6 v0 v1", "max(v0 - v1, 0)"),
        ("o48 v0 v1", "atan2(v0, v1)"),
        ("o54 3 v0 o54 0 o54 1 v1", "v0 + 0 + v1"),
        ("o11 3 v0 v1 o12 2 v0 n1", "min(min(v0, v1), max(v0, 1))"),
    ] {
        assert_objective(words, "3|3", expected);
    }
}

#[test]
fn a_negative_base_is_kept_or_its_loss_is_told() {
    assert_objective("o5 v0 v1", "3|4 3", "v0^3");
    assert_objective("o5 v1 v0", "4 -2.0|3", "v1^(-2)");
    assert_objective("o5 n-2 v1", "3|3", "cos(PI * part_1) * (2)^part_1");
    assert!(attempt(NL, &objective("o5 o44 v0 v0", "0 -1 1|3"), &[]).unwrap().warnings.is_empty());
    assert_warning(NL, &objective("o5 v0 v0", "3|3"), "o5", "negative");
    assert_warning(NL, &objective("o5 v1 v0", "2 0|2 0"), "o5", "0^0");
    for exponent in ["v1", "o13 o3 v1 n2", "o3 v1 n3"] {
        let model = objective(&format!("o5 v0 {exponent}"), "3|3");
        assert!(attempt(NL, &model, &[]).unwrap().warnings.is_empty());
    }
}

#[test]
fn each_block_of_variables_ends_with_its_integers() {
    let model = file("9 0 0", &format!("b{}", "|3".repeat(9)))
        .replace("\n0 0 0\n0 0 0 1\n0 0 0 0 0", "\n4 6 2\n0 0 0 1\n1 1 1 1 1");
    assert_eq!(
        text(&model).replace("var ", "").replace(" in ..", ""),
        "v0; v1: int; v2; v3: int; v4; v5: int; v6; v7: int in 0..=1; v8: int; minimize 0;"
    );
}

#[test]
fn bounds_that_hold_no_value_make_an_infeasible_model_and_no_error() {
    assert_eq!(
        text(&objective("n0", "0 2 1|0 0.25 0.75")),
        "var v0 in 2..; v0 <= 1; var v1: int in 0.25..; v1 <= 0.75; minimize 0;"
    );
    assert!(text(&file("1 1 0", "C0|v0|r|0 2 1|b|3")).ends_with("v0 >= 2; v0 <= 1;"));
}

#[test]
fn the_first_objective_counts() {
    let model = file("1 0 2", "O1 1|n5|O0 0|v0|b|3");
    assert!(text(&model).ends_with("minimize v0;"));
    assert_warning(NL, &model, "O1 1", "the first of 2");
}

#[test]
fn any_text_makes_a_name() {
    let model = file("6 0 1", "O0 0|o44|v3|b|3|3|3|3|3|3");
    let columns = "flow['a b',2]\nflow[a,b,2]\nlet\nexp\n1; x == 0 //\né\n";
    assert_eq!(
        text_with(Language::Nl { columns }, &model).replace("var ", "").replace(" in ..", ""),
        "flow_a_b_2; flow_a_b_2__1; let_; exp_; v1_x_0; v; minimize exp(exp_);"
    );
    assert_warning(Language::Nl { columns: "x\ny" }, &model, "6 0 1 0 0", "2 names");
}

#[test]
fn what_we_lack_is_named() {
    for (segments, place, words) in [
        ("C0|o58|v0|n0", "o58", "`trunc`"),
        ("C0|o72|o22|v0|n0|n1|n2", "o72", "`==>`"),
        ("C0|o64|2", "o64", "piecewise linear"),
        ("F0 1 -1 gsl_sf_erf", "F0 1 -1 gsl_sf_erf", "imported function `gsl_sf_erf`"),
        ("L0|o20", "L0", "logical constraint"),
        ("r|5 1 1", "5 1 1", "complementarity"),
        ("S0 1 sosno|0 1", "S0 1 sosno", "SOS"),
    ] {
        assert_error(NL, &file("1 1 0", segments), place, words);
    }
}

#[test]
fn mistakes_are_placed() {
    for (segments, place, words) in [
        ("C0|o99", "o99", "no operator 99"),
        ("C0|v1", "v1", "no variable 1"),
        ("V1 0 0|v1", "v1", "no variable 1"),
        ("C1|n0", "C1", "no constraint 1"),
        ("C0|n0|C0 # again|n0", "C0", "twice"),
        ("C0|n1,5", "n1,5", "a number"),
        ("C0|n1 000", "n1 000", "end of the line"),
        ("C0|nnan", "nnan", "a number"),
        ("C0|ninf", "ninf", "infinite"),
        ("C0|o54|4000000000|n1", "n1", "ends too soon"),
        ("x2|0 1|b|3", "b", "a count"),
    ] {
        assert_error(NL, &file("1 1 0", segments), place, words);
    }
    assert_error(NL, "var x;", "var x;", "not an .nl file");
    assert_error(NL, &file("1 4000000000 4000000000", "b|3"), "", "lacks a segment `C`");
    assert_error(NL, &file("200001 0 0", ""), "200001 0 0 0 0", "limit of 200000");
    let setting = ("n", "1");
    assert!(attempt(NL, &file("1 0 0", "b|3"), &[setting]).unwrap_err()[0].text.contains("`n`"));
}

#[test]
fn a_file_that_lacks_its_last_lines_is_refused() {
    let model = file("1 1 1", "C0|v0|O0 0|n0|r|2 0|b|3|k0|J0 1|0 1|G0 1|0 1")
        .replace("0 0 0 0 0\n0 0\n", "0 0 0 0 0\n1 1\n");
    assert!(text(&model).ends_with("v0 + v0 >= 0;"));
    for (end, _) in model.trim_end().match_indices('\n') {
        assert!(attempt(NL, &model[..end], &[]).is_err(), "{}", &model[..end]);
    }
}

#[test]
fn a_nonlinear_row_needs_no_segment_of_its_linear_part() {
    // The order of the segments and the comment are those of SCIP's files.
    let with = |segments: &str, entries: &str| {
        file("2 2 0", segments)
            .replacen("2 2 0 0 0", "2 2 0 0 0 # vars, algcons, objs", 1)
            .replace("0 0 0 0 0\n0 0\n", &format!("0 0 0 0 0\n{entries} 0\n"))
    };
    let model = with("b|3|3|r|4 2|1 5|C0|o2|v0|v1|C1|n0|J1 1|1 3", "3");
    assert!(text(&model).ends_with("v0 * v1 == 2; 3 * v1 <= 5;"));
    for (end, _) in model.trim_end().match_indices('\n') {
        assert!(attempt(NL, &model[..end], &[]).is_err(), "{}", &model[..end]);
    }
}

#[test]
fn expressions_have_any_length_and_depth() {
    const LENGTH: usize = 5000;
    for (before, after) in [("o0 ", " v1"), ("o1 v1 ", ""), ("o41 ", ""), ("o0 n1 o2 v1 ", "")] {
        let words = format!("{}v0{}", before.repeat(LENGTH), after.repeat(LENGTH));
        assert!(text(&objective(&words, "3|3")).len() > 4 * LENGTH);
    }
}

#[test]
fn very_many_variables_share_arrays() {
    let model = |bounds: &str| text(&file("10002 0 1", &format!("O0 0|v10001|b{bounds}")));
    let runs = model(&format!("{}|0 1 2|0 1 3", "|3".repeat(10_000)));
    assert_eq!(runs, "var v0[10000] in ..; var v10000[2] in 1..=[2, 3]; minimize v10000[1];");
    let mixed = model(&"|2 0|0 0 1".repeat(5001));
    assert!(mixed.starts_with("var v0[10002] in 0..; v0[1] <= 1; v0[3] <= 1;"));
}

#[test]
fn conditions_and_steps() {
    for (words, expected) in [
        ("o35 o22 v0 n0 o13 v0 o14 v0", "(if v0 < 0 { floor(v0) } else { ceil(v0) })"),
        (
            "o35 o20 o24 v1 n1 o34 o28 v0 n2 n1 n2",
            "(if (v1 == 1) || (!(v0 >= 2)) { 1 } else { 2 })",
        ),
        ("o35 o21 v1 o30 v0 n2 n1 n2", "(if (v1 != 0) && (v0 != 2) { 1 } else { 2 })"),
        ("o0 v0 o23 v0 v1", "v0 + (if v0 <= v1 { 1 } else { 0 })"),
    ] {
        assert_objective(words, "3|3", expected);
    }
}

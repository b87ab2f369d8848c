//! The text front end. `tests/loaded` at the root holds it against the macro.

mod notation;

use super::{Supplied, compile_text};
use crate::limits;
use icp_interval::tables::{Bound, Definition, OwnedTables};
use icp_interval::{Interval, Op};
use std::collections::BTreeMap;

type Constants<'a> = &'a [(&'a str, Supplied)];

fn attempt(text: &str, constants: Constants<'_>) -> Result<OwnedTables, Vec<(String, String)>> {
    let constants: BTreeMap<_, _> =
        constants.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
    compile_text(text, "Test", &constants).map_err(|errors| {
        errors.into_iter().map(|e| (text[e.place.range()].to_owned(), e.message)).collect()
    })
}

#[track_caller]
fn compile(text: &str, constants: Constants<'_>) -> OwnedTables {
    attempt(text, constants).unwrap_or_else(|errors| panic!("{errors:?}"))
}

/// Each error is the text that it points at, and a part of its message.
#[track_caller]
fn assert_errors(text: &str, constants: Constants<'_>, expected: &[(&str, &str)]) {
    let found = attempt(text, constants).err().expect("an error");
    let agree = |(a, b): (&(String, String), &(&str, &str))| a.0 == b.0 && a.1.contains(b.1);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(agree), "{found:?}");
}

fn expression(text: &str) -> Supplied {
    Supplied::Expression(text.to_owned())
}

fn array(dimensions: &[usize], values: &[f64]) -> Supplied {
    Supplied::Array { dimensions: dimensions.to_vec(), values: values.to_vec() }
}

/// Each constraint's function, given the variables and then the parameters.
fn values(tables: &OwnedTables, point: &[f64]) -> Vec<Interval> {
    let mut cells: Vec<Interval> = point.iter().copied().map(Interval::point).collect();
    for definition in tables.definitions() {
        let (value, mut read): (_, Vec<u32>) = match definition {
            Definition::Sum { constant, addends } => {
                let terms =
                    addends.iter().map(|&[cell, c]| cells[cell as usize] * tables.number(c));
                let sum = terms.fold(tables.number(constant), |sum, term| sum + term);
                (sum, addends.iter().map(|pair| pair[0]).collect())
            }
            Definition::Term { shape, inputs, numbers } => {
                let constants: Vec<_> = numbers.iter().map(|&c| tables.number(c)).collect();
                ((tables.shapes[shape].value)(&cells, inputs, &constants), inputs.to_vec())
            }
            Definition::Choice { .. } | Definition::Entry { .. } | Definition::Quantified(_) => {
                unreachable!("these systems have no logic")
            }
        };
        read.sort_unstable();
        assert!(read.windows(2).all(|pair| pair[0] != pair[1]), "a cell occurs twice");
        cells.push(value);
    }
    tables.constraints().map(|constraint| cells[constraint.cell]).collect()
}

#[track_caller]
fn assert_near(found: Interval, expected: f64) {
    let error = (found - expected).mag();
    assert!(error <= 1e-12 * expected.abs().max(1e-300), "{found:?} is not {expected}");
}

#[test]
fn comments_spacing_and_wrapping_leave_the_fingerprint_alone() {
    let plain = compile("param é; var x in 0..=1; x^2 == é;", &[]);
    assert_eq!(plain.name, "Test");
    let commented = "\u{feff}//! A file.\n/** A /* nested */ one. */ #[doc = \"a \\\" ]\\\\\"]\r\n\
        #[doc = r#\"\" }\"#] param e\u{301};/**/var x in 0 ..=/*/*/ */*/1;\t/// Doc.\nx ^ 2==é;// End";
    assert_eq!(compile(commented, &[]).fingerprint, plain.fingerprint);
    let wrapped = "#[derive(Hash)] pub(crate) system Own { param é; var x in 0..=1; x^2 == é; }";
    let wrapped = compile(wrapped, &[]);
    assert_eq!((wrapped.name.as_str(), wrapped.fingerprint), ("Own", plain.fingerprint));
    assert_ne!(compile("param é; var x in 0..=1; x^2 <= é;", &[]).fingerprint, plain.fingerprint);
}

#[test]
fn mistakes_come_together_each_at_its_bytes() {
    assert_errors(
        "var α in 0..=1; /* é */ sine(α) == 0; α**2 == 1; [1, 2][2] == β; 2α == 0; α < = 1",
        &[],
        &[
            ("sine", "did you mean `sin`?"),
            ("**", "write `^`"),
            ("2", "out of range"),
            ("β", "unknown name"),
            ("2α", "write `2 * α`"),
            ("=", "expected a number"),
        ],
    );
    assert_errors("var x in (2 + 1)..=0;", &[], &[("(2 + 1)..=0", "domain is empty")]);
    assert_errors("x − 1 ==\u{a0}0", &[], &[("−", "U+2212"), ("\u{a0}", "U+00A0")]);
    assert_errors("f(x[1)", &[], &[(")", "expected `]`")]);
    assert_errors("x) (", &[], &[(")", "closes nothing")]);
    assert_errors("{ (x", &[], &[("{", "never closed"), ("(", "never closed")]);
    assert_errors("x /* /* */", &[], &[("/*", "comment is never closed")]);
    assert_errors("\"a\\", &[], &[("\"", "string is never closed")]);
    assert_errors("system A {} system B {}", &[], &[("system", "one system")]);
    assert_eq!(attempt(&"€".repeat(1000), &[]).err().unwrap().len(), limits::ERRORS);
}

#[test]
fn nesting_at_and_beyond_the_limits_needs_little_of_the_callers_stack() {
    let nest = |open: &str, close: &str, depth| {
        format!("var x in ..; {}x{} == 0;", open.repeat(depth), close.repeat(depth))
    };
    let calls = |count: usize| {
        let define = |k| format!("fn f{k}(a) {{ sum(i in 0..1, f{}(a)) }}", k - 1);
        let chain: String = (1..=count).map(define).collect();
        format!("var x in ..; fn f0(a) {{ a }} {chain} f{count}(x) == 0;")
    };
    let check = move || {
        for (open, close) in [("(", ")"), ("sin(", ")"), ("-", ""), ("{", "}"), ("", ".sin()")] {
            compile(&nest(open, close, limits::NESTING - 2), &[]);
            let errors = attempt(&nest(open, close, 100_000), &[]).err().unwrap();
            assert!(errors[0].1.contains("nested more than 256"), "{errors:?}");
        }
        let loops = |depth| "for _ in 0..1 {".repeat(depth) + &"}".repeat(depth);
        compile(&loops(limits::NESTING - 1), &[]);
        assert!(attempt(&loops(limits::NESTING), &[]).is_err());
        compile(&calls(limits::CALL_NESTING / 2 - 1), &[]);
        assert!(attempt(&calls(5000), &[]).err().unwrap()[0].1.contains("nested more than 1024"));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

const FIT: &str = "const N; const T[N]; const GAIN = 2; var x[N] in 0..=GAIN;
    for i in 0..N { GAIN * x[i] == T[i]; }";

#[test]
fn supplied_constants_size_arrays_and_fill_them() {
    let tables = compile(
        FIT,
        &[
            ("N", array(&[], &[2.0])),
            ("T", array(&[2], &[0.1, -5e-324])),
            ("GAIN", expression("1 / (N + 1)")),
        ],
    );
    assert_eq!(tables.variables[0].dimensions, [2]);
    assert!(values(&tables, &[0.0, 0.0]).into_iter().eq([-0.1, 5e-324].map(Interval::point)));
    let Some([_, Bound::Number(gain)]) = tables.domains().next() else { panic!("no upper bound") };
    assert_eq!(tables.reals().nth(gain as usize), Some("1/3"));

    let matrix = "const A = 0; var x in ..; x == A[1][0] + 10 * A[0][2];";
    let tables = compile(matrix, &[("A", array(&[2, 3], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]))]);
    assert_eq!(values(&tables, &[0.0]), [Interval::point(-34.0)]);
}

#[test]
fn a_supplied_float_is_the_same_real_as_its_literal() {
    let text = "const A; const B; var x in ..; if A == B { x == 0; }";
    for (float, literal, equal) in
        [(0.375, "0.375", 1), (-96.0, "-96", 1), (-0.0, "0", 1), (1e22, "1e22", 1), (0.1, "0.1", 0)]
    {
        let tables = compile(text, &[("A", array(&[], &[float])), ("B", expression(literal))]);
        assert_eq!(tables.constraints().count(), equal, "{literal}");
    }
}

#[test]
fn supplied_values_enter_the_fingerprint() {
    let text = "const A = 1; const B = 1;";
    let mut fingerprints = [
        &[][..],
        &[("A", array(&[], &[2.0]))],
        &[("B", array(&[], &[2.0]))],
        &[("A", array(&[], &[2.0_f64.next_up()]))],
        &[("A", expression("0.1"))],
        &[("A", expression("0.2"))],
        &[("A", array(&[1], &[2.0]))],
        &[("A", array(&[1, 2], &[2.0, 3.0]))],
        &[("A", array(&[2, 1], &[2.0, 3.0]))],
    ]
    .map(|constants| compile(text, constants).fingerprint);
    fingerprints.sort_unstable();
    assert!(fingerprints.windows(2).all(|pair| pair[0] != pair[1]));
    let of = |value| compile(text, &[("A", expression(value))]).fingerprint;
    assert_eq!(of("1/3"), of(" 1 / 3 "));
}

#[test]
fn mistakes_in_supplied_values_are_at_their_constants() {
    let two = || ("N", array(&[], &[2.0]));
    assert_errors(FIT, &[], &[("N", "`N` has no value: supply one"), ("T", "`T` has no value")]);
    assert_errors("if 0 < 1 { const K; }", &[], &[("K", "none can be supplied")]);
    for (value, message) in [
        (array(&[2], &[1.0, f64::NAN]), "supplied for `T`: entry 1 is NaN"),
        (array(&[], &[f64::INFINITY]), "it is inf"),
        (array(&[3], &[1.0; 3]), "the declared lengths, `[2]`"),
        (array(&[2], &[1.0; 3]), "3 values do not make"),
        (array(&[usize::MAX, 2], &[]), "0 values do not make"),
        (array(&[0], &[]), "at least 1"),
        (array(&[1; 9], &[1.0]), "at most 8 dimensions"),
        (array(&[5_000_001], &vec![0.0; 5_000_001]), "too large"),
        (expression("1/0"), "supplied for `T`: this constant is undefined"),
        (expression("1; var y in .."), "expected an operator"),
        (expression("(1"), "never closed"),
        (expression(""), "expected a number"),
        (expression("M"), "unknown name `M`"),
    ] {
        assert_errors(FIT, &[two(), ("T", value)], &[("T", message)]);
    }
    let with = |name| [two(), ("T", array(&[], &[0.0])), (name, array(&[], &[1.0]))];
    assert_errors(
        FIT,
        &with("gain"),
        &[("", "no top-level `const` or `param`: did you mean `GAIN`?")],
    );
    assert_errors(FIT, &with("x"), &[("x", "which is no `const`")]);
}

#[test]
fn a_fit_to_100_000_measurements() {
    let count = 100_000;
    let times: Vec<f64> = (1..=count).map(|i| i as f64 * 1e-5).collect();
    let heights: Vec<f64> = times.iter().map(|t| 3.0 * (-t).exp()).collect();
    let tables = compile(
        "const N; const T[N]; const Y[N]; var a in ..; var b in ..;
        for i in 0..N { a * exp(-b * T[i]) <= Y[i]; }",
        &[
            ("N", array(&[], &[count as f64])),
            ("T", array(&[count], &times)),
            ("Y", array(&[count], &heights)),
        ],
    );
    let found = values(&tables, &[6.0, 1.0]);
    assert_eq!(found.len(), count);
    found.into_iter().zip(heights).for_each(|(value, height)| assert_near(value, height));
}

#[test]
fn odd_operands_and_any_exponent_have_shapes() {
    let (x, y) = (0.7_f64, 1.25_f64);
    for (text, expected) in [
        ("x^5 + x^77 + y^-9", x.powi(5) + x.powi(77) + y.powi(-9)),
        ("x / x + atan2(y, y) + max(x, x)", 1.0 + y.atan2(y) + x),
        ("(x + 1)^(x + 1)", (x + 1.0).powf(x + 1.0)),
        ("(y - 0.25)^2000000000 * (y - 0.25)^2000000000 * 0 + x", x),
        ("2^x + x^1.5 + min(3, y) + hypot(x, 2)", x.exp2() + x.powf(1.5) + y + x.hypot(2.0)),
        ("1e305 * x + 1e-305 * y", 1e305 * x),
        ("exp(x - x + 1) + 0 * ln(y)", 1.0_f64.exp()),
        ("product(i in 1..=20, x + i)", (1..=20).map(|i| x + f64::from(i)).product()),
    ] {
        let tables = compile(&format!("var x in ..; var y in ..; {text} == 0;"), &[]);
        assert_near(values(&tables, &[x, y])[0], expected);
    }
}

#[test]
fn what_has_cancelled_is_a_constant_but_no_undefined_one() {
    let model = |side| format!("var x[2] in ..; const K = dot([0, 0], x); {side} == 0;");
    let value = |side| values(&compile(&model(side), &[]), &[-3.0, 1.0])[0];
    assert_near(value("x[0]^(K + 2)"), 9.0);
    assert!(value("floor(K + PI / PI)").contains(1.0));
    for side in ["ln(K)", "0 / K", "x[1] + (1 / K)^0", "dot([0, 1], [sqrt(K - 1), 1])"] {
        assert!(value(side).is_empty(), "{side}");
    }
    assert_errors(&model("ln(dot([0], [1]))"), &[], &[("ln(dot([0], [1]))", "is undefined")]);
}

#[test]
fn more_exponents_than_the_macro_allows_share_one_shape() {
    let tables = compile("var x in ..; sum(k in 5..2000, x^k) == 0;", &[]);
    let [shape] = tables.shapes[..] else { panic!("several shapes") };
    assert_eq!(shape.ops, [Op::Input(0), Op::TablePower(0, 0)]);
    assert_near(values(&tables, &[0.5])[0], 0.0625);
}

#[test]
fn a_list_that_is_written_out_has_the_limit_of_a_constant() {
    let text = format!("const A = [{}1];", "1,".repeat(limits::DATA));
    let errors = attempt(&text, &[]).err().unwrap();
    assert!(errors[0].1.contains("5000000 entries"), "{}", errors[0].1);
}

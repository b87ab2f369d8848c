//! Constants and data that the caller supplies.

use icp::{Interval, Language, Loader, Model, Solver, Status};

/// The least-squares rate of a decay: the derivative of the squared error is zero.
const FIT: &str = "
    const N = 1;
    const T[N] = 0;
    const Y[N] = 0;
    var rate in 0.1..=2;
    sum(i in 0..N, T[i] * exp(-rate * T[i]) * (exp(-rate * T[i]) - Y[i])) == 0;
";

#[track_caller]
fn root(model: &Model) -> Vec<Interval> {
    let report = Solver::new().solve(model).unwrap();
    let [root] = report.solutions() else { panic!("{report}") };
    assert!(report.is_complete() && root.status() == Status::Unique, "{report}");
    root.to_vec()
}

#[test]
fn one_text_fits_any_number_of_measurements() {
    for (count, rate) in [(1, 0.3), (7, 0.7), (300, 1.3)] {
        let times = Vec::from_iter((1..=count).map(|i| 3.0 * f64::from(i) / f64::from(count)));
        let levels = Vec::from_iter(times.iter().map(|time| (-rate * time).exp()));
        let loader = Loader::new().set("N", count).data("T", &times).data("Y", &levels);
        assert!((root(&loader.parse(FIT).unwrap())[0].mid() - rate).abs() < 1e-9, "{count}");
    }
}

#[test]
fn a_constant_sizes_an_array_in_every_language() {
    let own = "const n = 1; var x[n] in 0..=99; for i in 0..n { x[i]^2 == i + 1; }";
    let minibex =
        "constants n = 1; variables x[n] in [0, 99]; constraints for i = 1:n; x(i)^2 = i; end end";
    for (language, text) in [(Language::Icp, own), (Language::Minibex, minibex)] {
        let x = root(&Loader::new().language(language).set("n", 4).parse(text).unwrap());
        assert!(x.len() == 4 && x[3].contains(2.0), "{x:?}");
    }
    let realpaver = "Constants n = 1; Variables x in [0, 99]; Constraints x^2 == n;";
    let model = Loader::new().language(Language::RealPaver).set("n", 4).parse(realpaver).unwrap();
    assert!(root(&model)[0].contains(2.0));
}

#[test]
fn a_table_is_read_row_by_row() {
    let own =
        "const A[2][2] = 0; var x[2] in ..; for i in 0..2 { sum(j in 0..2, A[i][j] * x[j]) == 1; }";
    let minibex = "constants A[2][2] = ((0,0);(0,0)); variables x[2] in [-9, 9]; constraints A*x = (1;1); end";
    for (language, text) in [(Language::Icp, own), (Language::Minibex, minibex)] {
        let loader = Loader::new().language(language);
        let x =
            root(&loader.clone().table("A", &[2, 2], &[1.0, 2.0, 0.0, 0.5]).parse(text).unwrap());
        assert!(x[0].contains(-3.0) && x[1].contains(2.0), "{x:?}");
        for values in [&[1.0, 2.0, 3.0][..], &[1.0; 6], &[], &[1.0, 2.0, 3.0, f64::NAN]] {
            let error = loader.clone().table("A", &[2, 2], values).parse(text).unwrap_err();
            assert!(error.to_string().contains("in the value supplied for `A`"), "{error}");
        }
    }
}

#[test]
fn an_expression_is_the_real_that_it_spells_and_data_are_floats() {
    let text = "const C = [0]; var x in ..; x == 2^60 * (C[0] - 1 / 10);";
    assert_eq!(root(&Loader::new().set("C", "[0.1]").parse(text).unwrap())[0].mid(), 0.0);
    assert!(root(&Loader::new().data("C", &[0.1]).parse(text).unwrap())[0].inf() > 6.0);
}

fn parameters(name: &str, value: &str) -> Result<Vec<Interval>, String> {
    let loader = Loader::new().set("p", 0).set("w", 0).set(name, value);
    let model = loader.parse("param p; param w[2]; var x in 0..=1; x == 1;");
    let report = Solver::new().solve(&model.map_err(|error| error.to_string())?).unwrap();
    Ok(report.parameters().to_vec())
}

#[test]
fn a_parameter_takes_a_value_or_a_range() {
    let cases = [
        ("−0.5", -0.5, -0.5),
        ("1..=2", 1.0, 2.0),
        ("1.5 ..= 2^2", 1.5, 4.0),
        ("1..", 1.0, f64::INFINITY),
        ("sum(i in 0..4, i)", 6.0, 6.0),
        ("0.1", 0.1_f64.next_down(), 0.1),
    ];
    for (text, inf, sup) in cases {
        assert_eq!(parameters("p", text).unwrap()[0], Interval::new(inf, sup), "{text}");
    }
    let ranges = [Interval::new(1.0, 3.0), Interval::new(2.0, 3.0)];
    assert_eq!(parameters("w", "[1, 2]..=3").unwrap()[1..], ranges);
}

#[test]
fn a_bad_value_is_refused_with_its_name() {
    let cases = [
        ("p", "0,5", "for `p`: write `0.5` if this is a decimal comma"),
        ("p", "[0.4, 0.5]", "write an interval as `a..=b`"),
        ("p", "1..2", "write `..=`"),
        ("p", "2..=1", "lower bound first"),
        ("p", "pi", "for `p`: unknown name `pi`: did you mean `PI`?"),
        ("p", "1/0", "for `p`"),
        ("p", "", "for `p`"),
        ("w", "[1, 2, 3]", "for `w`"),
        ("W", "1", "did you mean `w`?"),
        ("x", "1", "`x`, which is no `const` or `param`"),
    ];
    for (name, text, expected) in cases {
        let message = parameters(name, text).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

//! Variables and parameters by name.

use icp::{Error, Interval, Language, Loader, Model, Problem, Solver};

const GRID: &str = "
    param scale;
    param w[2];
    var u[2][2] in 0..=99;
    var total in ..;
    for i in 0..2 { for j in 0..2 { u[i][j] == scale * w[i] + j; } }
    total == u[0][0] + u[1][1];
";

#[test]
fn names_are_listed_in_the_order_of_a_box() {
    let model = Model::parse(GRID).unwrap();
    assert!(model.variable_names().eq(["u[0][0]", "u[0][1]", "u[1][0]", "u[1][1]", "total"]));
    assert!(model.parameter_names().eq(["scale", "w[0]", "w[1]"]));
}

#[test]
fn parameters_are_set_and_variables_read() {
    let mut model = Model::parse(GRID).unwrap();
    let unset = Solver::new().solve(&model).unwrap_err();
    assert!(matches!(unset, Error::Parameter { name, .. } if name == "scale"));

    model.set("scale", 10).unwrap();
    model.set_array("w", &[1.0, 2.0]).unwrap();
    let mut other = model.clone();
    other.set("w[1]", 3).unwrap();
    for (model, last) in [(model, 21.0), (other, 31.0)] {
        let report = Solver::new().solve(&model).unwrap();
        let root = &report.solutions()[0];
        assert!(root.variable("total").unwrap().contains(10.0 + last));
        assert!(root.variable("u[1][1]").unwrap().contains(last));
        assert_eq!((root.array("u"), root.array("u[1]")), (Some(&root[..4]), Some(&root[2..4])));
        assert_eq!(["u", "u[2][0]", "scale", ""].map(|name| root.variable(name)), [None; 4]);
    }
}

#[test]
fn a_wrong_name_says_what_there_is() {
    let mut model = Loader::new().set("scale", 1).set("w", 1).parse(GRID).unwrap();
    let error = model.set("w[2]", 1).unwrap_err().to_string();
    assert_eq!(error, "there is no parameter `w[2]`: the system has `scale`, `w[0]` to `w[1]`");
    assert!(matches!(model.set_array("w", &[5.0; 3]), Err(Error::Name { .. })));
    assert_eq!(Solver::new().solve(&model).unwrap().parameters(), [Interval::point(1.0); 3]);
    assert!(matches!(Problem::new(&model).unwrap().set_domain("v", 1), Err(Error::Name { .. })));
}

#[test]
fn a_foreign_model_keeps_the_names_of_its_file() {
    let text = "constants PI in [3, 4]; variables type in [0, 9]; constraints type = PI; end";
    let mut model = Loader::new().language(Language::Minibex).parse(text).unwrap();
    model.set("PI", 5).unwrap();
    let report = Solver::new().solve(&model).unwrap();
    assert!(report.solutions()[0].variable("type").unwrap().contains(5.0));
}

#[test]
fn a_model_is_named_by_its_text_or_else_by_its_file() {
    let name =
        |file, text: &str| Loader::new().read(file, text.as_bytes()).unwrap().name().to_owned();
    assert_eq!(name("in/two-links.icp", "var x in ..;"), "TwoLinks");
    assert_eq!(name("3d.icp", "var x in ..;"), "Model3d");
    assert_eq!(name("a.icp", "pub system Arm { var x in ..; }"), "Arm");
}

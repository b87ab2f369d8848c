//! `.nl` files, and AMPL's protocol. `python/tests/test_ampl.py` tests it against a real caller.

use crate::{Folder, Printed};

struct Sol {
    message: String,
    /// From the number of options to the number of the variables' values.
    counts: String,
    point: Vec<f64>,
    code: u32,
}

impl Folder {
    fn sol(&self, file: &str) -> Sol {
        let text = self.read(file);
        let (message, rest) = text.split_once("\n\nOptions\n").unwrap();
        let (numbers, code) = rest.split_once("objno 0 ").unwrap();
        let numbers = Vec::from_iter(numbers.lines());
        Sol {
            message: message.to_owned(),
            counts: numbers[..8].join(" "),
            point: numbers[8..].iter().map(|value| value.parse().unwrap()).collect(),
            code: code.trim_end().parse().unwrap(),
        }
    }

    /// Solves `tank.nl` with some of its text replaced.
    #[track_caller]
    fn tank(&self, changes: &[(&str, &str)], options: &str, exit: i32) -> Sol {
        let change = |text: String, &(old, new): &(&str, &str)| {
            assert!(text.contains(old), "{old}");
            text.replacen(old, new, 1)
        };
        self.write("a.nl", changes.iter().fold(self.read("tank.nl"), change));
        self.run(&format!("a.nl -AMPL {options}"), exit);
        self.sol("a.sol")
    }
}

#[test]
fn the_version() {
    assert_eq!(Folder::new().run("-v", 0).out, format!("icp {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_answer_is_beside_the_model() {
    let folder = Folder::new();
    for stub in ["a.b.nl", "a.b"] {
        folder.write("a.b.nl", folder.read("tank.nl"));
        folder.write("a.b.sol", "");
        let out = folder.run(&format!("{stub} -AMPL"), 0).out;
        let sol = folder.sol("a.b.sol");
        assert!(sol.message.contains("minimum lies in [15.2") && out.trim_end() == sol.message);
        assert_eq!((sol.code, sol.counts.as_str(), sol.point[1]), (0, "3 1 1 0 1 0 2 2", 3.0));
        assert!((sol.point[0] - 2.5).abs() < 1e-12);
    }
    assert!(folder.run("absent -AMPL", 1).err.contains("cannot read absent.nl"));
}

#[test]
fn each_outcome_has_its_code() {
    let folder = Folder::new();
    let ending = |changes: &[_], options| {
        let sol = folder.tank(changes, options, 0);
        (sol.code, sol.point.len())
    };
    assert_eq!(ending(&[("4 7.5", "4 50")], ""), (200, 0));
    assert_eq!(ending(&[("0 1 4", "0 1.25 1.75")], ""), (200, 0));
    assert_eq!(ending(&[("O0 0", "O0 1"), ("4 7.5", "3"), ("0 0.1 10", "3")], ""), (300, 2));
    assert_eq!(ending(&[("4 7.5", "4 7.1")], "gap=0 node_limit=1e3"), (400, 2));
    assert_eq!(ending(&[], "node_limit=0"), (470, 0));
    assert_eq!(ending(&[], "time_limit 0"), (470, 0));
}

#[test]
fn an_infimum_at_infinity_has_a_code_of_its_own() {
    let folder = Folder::new();
    let header = "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n";
    folder.write("a.nl", format!("{header}O0 0\no44\nv0\nb\n3\nG0 1\n0 0\n"));
    folder.run("a.nl -AMPL", 0);
    let sol = folder.sol("a.sol");
    assert!(sol.code == 1 && sol.point[0].exp() <= 1e-6, "{}", sol.message);
}

#[test]
fn a_fixed_variable_has_the_float_of_its_caller() {
    let folder = Folder::new();
    for value in [0.1, 0.3, 0.7, 0.1 + 0.2, 1e-7] {
        let sol = folder.tank(&[("4 7.5", "3"), ("0 0.1 10", &format!("4 {value:?}"))], "", 0);
        assert_eq!(sol.point, [value, 1.0]);
    }
}

#[test]
fn a_negative_base_takes_an_integer_variable_as_its_exponent() {
    let folder = Folder::new();
    let power = [("4 7.5", "3"), ("n2", "v1"), ("0 0.1 10", "0 -3 2")];
    let sol = folder.tank(&power, "", 0);
    assert!(sol.code == 0 && (sol.point[0] + 3.0).abs() < 1e-5 && sol.point[1] == 3.0);
    let sol = folder.tank(&[("4 7.5", "3"), ("v0\nn2", "n-3\nv1")], "", 0);
    assert_eq!((sol.code, sol.point[1]), (0, 3.0));
}

/// The least value of an expression in prefix form, in a real `v0` and an integer `v1`.
fn minimum(words: &str, bounds: &str) -> icp::Interval {
    let header = "g3 1 1 0|2 0 1 0 0|0 1|0 0|0 2 0|0 0 0 1|0 0 0 0 1|0 0|0 0|0 0 0 0 0";
    let folder = Folder::new();
    let file = format!("{header}|O0 0|{}|b|{bounds}|", words.replace(' ', "|"));
    folder.write("a.nl", file.replace('|', "\n"));
    let mut printed = folder.run("optimize a.nl --json", 0).json();
    serde_json::from_value(printed["optimum"]["value"].take()).unwrap()
}

#[test]
fn a_negative_base_is_kept_wherever_a_stepped_exponent_is_whole() {
    assert!(minimum("o5 v0 o13 o3 v1 n2", "0 -3 3|0 2 6").contains(-27.0));
    assert!(minimum("o5 v0 o3 v1 n2", "0 -3 3|0 2 7").contains(-27.0));
    assert!(minimum("o5 v0 o3 v1 n2", "0 -3 3|0 3 5").contains(0.0));
    assert!(minimum("o5 v0 v1", "0 -3 3|0 0 2").contains(-3.0));
    assert!(minimum("o5 v0 v1", "0 -3 3|0 0 0.5").contains(1.0));
}

#[test]
fn the_logistic_function_and_the_signed_power() {
    assert!(minimum("o0 o80 v0 n1.5 o79 v1", "0 -4 3|0 0 10").contains(-7.5));
    assert!(minimum("o80 v0 n0.5", "0 -4 3|0 0 10").contains(-2.0));
}

#[test]
fn the_start_of_a_file_is_taken() {
    let start = [("\nr\n", "\nx2\n0 3.75 # a remark\n1 2\nr\n")];
    let sol = Folder::new().tank(&start, "node_limit=0", 0);
    assert!(sol.code == 400 && (sol.point[0] * sol.point[1] - 7.5).abs() < 1e-9, "{}", sol.message);
}

#[test]
fn a_second_objective_is_mentioned() {
    let sol = Folder::new().tank(&[(" 2 1 1 0", " 2 1 2 0"), ("\nr\n", "\nO1 1\nv0\nr\n")], "", 0);
    assert!(sol.point[1] == 3.0 && sol.message.contains("only the first of 2 objectives"));
}

#[test]
fn the_tolerance_of_ampl_is_repeated() {
    let folder = Folder::new();
    folder.tank(&[("g3 1 1 0", "g3 1 3 0 1e-07")], "node_limit=0", 0);
    assert!(
        folder.read("a.sol").ends_with("Options\n5\n1\n3\n0\n1\n0\n2\n0\n1e-07\nobjno 0 470\n")
    );
}

#[test]
fn the_header_is_repeated_however_it_was_saved() {
    let changes = [("g3 1 1", "\u{feff}g3\u{a0}1\t1"), ("\n 2 1 1", "\r\r 2\u{a0}1 1")];
    assert_eq!(Folder::new().tank(&changes, "", 0).counts, "3 1 1 0 1 0 2 2");
}

#[test]
fn arguments_override_the_environment() {
    let folder = Folder::new();
    let code = |line: &str| {
        let options = "gap = 1e-3 equality_tolerance=\"1e-9\" threads=1 node_limit=0";
        Printed::of(folder.command(line).env("icp_options", options).output().unwrap(), 0);
        folder.sol("tank.sol").code
    };
    assert_eq!([code("tank -AMPL"), code("tank -AMPL node_limit=1000")], [470, 0]);
}

#[test]
fn the_variable_that_pyomo_leaves_alone_is_read_first() {
    let folder = Folder::new();
    let code = |theirs: &str| {
        let variables = [("ICP_OPTIONS", "node_limit=0"), ("icp_options", theirs)];
        Printed::of(folder.command("tank -AMPL").envs(variables).output().unwrap(), 0);
        folder.sol("tank.sol").code
    };
    assert_eq!([code(""), code("node_limit=1000")], [470, 0]);
}

#[test]
fn a_mistake_replaces_an_earlier_answer() {
    let folder = Folder::new();
    for (changes, options, words) in [
        (&[][..], "tol=1", "unknown option `tol`"),
        (&[], "gap=-1", "not negative"),
        (&[], "gap", "`gap=`"),
        (&[], "threads=0", "from 1"),
        (&[("o5", "o4")], "", "`mod`"),
        (&[("g3", "b3"), ("C0", "C\0\0\0\0")], "", "binary"),
    ] {
        assert_eq!(folder.tank(&[], "", 0).code, 0);
        let sol = folder.tank(changes, options, 1);
        assert!(sol.message.contains(words), "{}", sol.message);
        assert_eq!((sol.code, sol.counts.as_str()), (500, "3 1 1 0 1 0 2 0"));
    }
}

#[test]
fn it_is_a_language_of_the_other_commands_and_of_the_loader() {
    let folder = Folder::new();
    assert_eq!(folder.run("solve tank.nl --json", 0).roots().len(), 4);
    folder.write("tank.txt", folder.read("tank.nl"));
    assert!(folder.run("optimize tank.txt --language nl", 0).out.contains("[15.2"));

    folder.write("tank.col", "width\r\ncount[1]\r\n");
    assert!(folder.run("translate tank.nl", 0).out.contains("width * count_1 == 7.5;"));
    let names = |model: icp::Model| Vec::from_iter(model.variable_names());
    assert_eq!(names(icp::Model::open(folder.path("tank.nl")).unwrap()), ["width", "count_1"]);
    let loader = icp::Loader::new().language(icp::Language::Nl);
    assert_eq!(names(loader.parse(&folder.read("tank.nl")).unwrap()), ["v0", "v1"]);
}

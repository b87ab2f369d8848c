//! What `icp translate` prints compiles, and has the roots of the file.

use crate::{Folder, assert_same_roots};
use icp::{Solver, System};

include!("translations/chain.rs");
include!("translations/lattice.rs");

#[track_caller]
fn check(file: &str, translation: &str, system: &impl System, count: usize) {
    let folder = Folder::new();
    assert_eq!(folder.run(&format!("translate {file}"), 0).out, translation);
    let report = Solver::new().solve(system).unwrap();
    let compiled = Vec::from_iter(report.solutions().iter().map(|root| root.to_vec()));
    assert_eq!(compiled.len(), count);
    assert_same_roots(&compiled, &folder.run(&format!("solve {file} --json"), 0).roots());
}

#[test]
fn minibex() {
    check("chain.bch", include_str!("translations/chain.rs"), &Chain::default(), 2);
}

#[test]
fn realpaver() {
    check("lattice.rp", include_str!("translations/lattice.rs"), &Lattice, 4);
}

#[test]
fn minibex_differentiates_and_takes_cross_products_and_traces() {
    let folder = Folder::new();
    let model = "function slope(a, b) return diff(a^2*b, a); end
                 variables u[3], J[3][3], d[3], t; constraints
                 u = (1; 2; 3); J = diff(cross(u, (4; 5; 7)) + u(1)*u, u); d = trace(J);
                 t = slope(u(3), u(2)); end";
    folder.write("calculus.bch", model);
    let roots = folder.run("solve calculus.bch --json", 0).roots();
    let values = [1, 2, 3, 2, 7, -5, -5, 1, 4, 8, -4, 1, 2, 1, 1, 12];
    assert_same_roots(&roots, &[values.map(|n| f64::from(n).into()).to_vec()]);
}

#[test]
fn a_constant_is_set_in_the_translation() {
    assert!(Folder::new().run("translate lattice.rp --set r=7", 0).out.contains("const r = 7;"));
}

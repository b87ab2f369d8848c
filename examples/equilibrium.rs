//! The pH and the species of a carbonate solution, as soda is added, checked by bisection.
//!
//! The concentrations span more than ten powers of ten, and the solver needs no starting guess.
//!
//! `cargo run --release --example equilibrium`

use icp::{Solver, Status};

const CARBON: f64 = 0.01;

icp::constraints! {
    /// Dissolved carbon dioxide and sodium hydroxide at 25 °C, in moles a litre.
    system Carbonate {
        param carbon;
        param sodium;
        var h in 0..=1;
        var oh in 0..=1;
        var co2 in 0..=carbon;
        var hco3 in 0..=carbon;
        var co3 in 0..=carbon;
        h * oh == 1e-14;
        h * hco3 == 4.45e-7 * co2;
        h * co3 == 4.69e-11 * hco3;
        co2 + hco3 + co3 == carbon;
        h + sodium == oh + hco3 + 2 * co3;
    }
}

/// With the other species eliminated, the net charge rises with `h`, so bisection finds its zero.
fn ph_by_bisection(sodium: f64) -> f64 {
    let (k1, k2) = (4.45e-7, 4.69e-11);
    let (mut low, mut high) = (0.0, 14.0);
    for _ in 0..60 {
        let ph = 0.5 * (low + high);
        let h = 10_f64.powf(-ph);
        let anions = CARBON * (k1 * h + 2.0 * k1 * k2) / (h * h + k1 * h + k1 * k2) + 1e-14 / h;
        if h + sodium > anions { low = ph } else { high = ph }
    }
    low
}

fn main() -> Result<(), icp::Error> {
    // An absolute precision of 1e-8 would be coarser than some of the answers.
    let solver = Solver::new().precision(1e-30).relative_precision(1e-8);
    println!("{}\n", solver.solve(&Carbonate { carbon: CARBON.into(), sodium: 0.into() })?);

    println!("sodium  pH");
    for sodium in (0..=6).map(|step| 0.005 * f64::from(step)) {
        let report = solver.solve(&Carbonate { carbon: CARBON.into(), sodium: sodium.into() })?;
        let [equilibrium] = report.solutions() else { panic!("not one equilibrium:\n{report}") };
        let ph = -equilibrium.vars().h.log10();
        println!("{sodium:.3}   {ph:.6}");

        assert!(report.is_complete());
        assert_eq!(equilibrium.status(), Status::Unique);
        assert!(ph.wid() < 1e-9 && (ph.mid() - ph_by_bisection(sodium)).abs() < 1e-9);
    }
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}

//! The compiled operators in a loop of your own: a small global minimiser.
//!
//! It brackets the lowest energy of the Müller-Brown surface, which has three wells.
//!
//! `cargo run --release --example operators`

use icp::{Interval, Operators, Problem};

icp::constraints! {
    system Surface {
        const DEPTH = [-200, -100, -170, 15];
        const XX = [-1, -1, -6.5, 0.7];
        const XY = [0, 0, 11, 0.6];
        const YY = [-10, -10, -6.5, 0.7];
        const X = [1, 0, -0.5, -1];
        const Y = [0, 0.5, 1.5, 1];
        var x in -1.5..=1.25;
        var y in -0.5..=2;
        var energy in ..;
        fn bump(k, u, v) { DEPTH[k] * exp(XX[k] * u^2 + XY[k] * u * v + YY[k] * v^2) }
        sum(k in 0..4, bump(k, x - X[k], y - Y[k])) == energy;
    }
}

/// Branch and bound. Returns a box that holds every global minimum, and its energy.
fn minimise() -> Result<[Interval; 3], icp::Error> {
    let mut operators = Operators::new(&Surface)?;
    let domain: [Interval; 3] = Problem::new(&Surface)?.domain().try_into().expect("3 variables");
    let (mut open, mut kept, mut best) = (vec![domain], Vec::new(), f64::INFINITY);
    while let Some(mut region) = open.pop() {
        // No point above the best energy seen is a minimum.
        region[2] = region[2].intersection((..=best).into());
        if operators.contract(&mut region).is_err() {
            continue;
        }
        // Nor is a point on a slope, unless the domain ends there.
        let mut slopes = (0..2)
            .filter(|&k| domain[k].inf() < region[k].inf() && region[k].sup() < domain[k].sup());
        if slopes.any(|k| !operators.derivative(0, k, &region).contains(0.0)) {
            continue;
        }
        // The constraint's function is the surface less `energy`, so at zero it is the surface.
        let centre = [region[0].mid(), region[1].mid(), 0.0].map(Interval::point);
        best = best.min(operators.value(0, &centre).sup());

        let widest = usize::from(region[1].wid() > region[0].wid());
        let side = region[widest];
        if side.wid() < 1e-9 {
            kept.push(region);
            continue;
        }
        for half in [side.inf()..=side.mid(), side.mid()..=side.sup()] {
            region[widest] = half.into();
            open.push(region);
        }
    }
    kept.retain(|region| region[2].inf() <= best);
    Ok([0, 1, 2].map(|k| kept.iter().fold(Interval::EMPTY, |hull, region| hull.hull(region[k]))))
}

fn surface(x: f64, y: f64) -> f64 {
    let (u, v, s, t) = (x + 0.5, y - 1.5, x + 1.0, y - 1.0);
    -200.0 * (-(x - 1.0).powi(2) - 10.0 * y * y).exp()
        - 100.0 * (-x * x - 10.0 * (y - 0.5).powi(2)).exp()
        - 170.0 * (-6.5 * u * u + 11.0 * u * v - 6.5 * v * v).exp()
        + 15.0 * (0.7 * s * s + 0.6 * s * t + 0.7 * t * t).exp()
}

/// The lowest point of ever finer grids, in plain floats. It proves nothing, but it is independent.
fn by_grids() -> (f64, f64) {
    (0..8).fold((-0.125, 0.75), |(x, y), level| {
        let offsets = || (-50..=50).map(move |k| f64::from(k) * 0.025 / 10_f64.powi(level));
        let grid = offsets().flat_map(|dx| offsets().map(move |dy| (x + dx, y + dy)));
        grid.min_by(|a, b| surface(a.0, a.1).total_cmp(&surface(b.0, b.1))).expect("a grid")
    })
}

fn main() -> Result<(), icp::Error> {
    let [x, y, energy] = minimise()?;
    println!("The lowest energy is {energy}, at x = {x}, y = {y}.");

    let (grid_x, grid_y) = by_grids();
    assert!(x.wid().max(y.wid()) < 1e-7 && energy.wid() < 1e-5);
    assert!((x.mid() - grid_x).hypot(y.mid() - grid_y) < 1e-6);
    assert!(energy.contains(surface(grid_x, grid_y)));
    Ok(())
}

#[test]
fn the_answers_hold() {
    main().unwrap();
}

//! Checks what a status claims, by sampling and by finding the roots again in high precision.

use crate::oracle::{Estimate, Oracle};
use crate::plant::{Plant, sample};
use crate::real::{Gap, Real, real};
use fastrand::Rng;
use icp::{Interval, Status};

type Point = Vec<Real>;

/// Whether the oracle can evaluate the system on a box. It has a range too, though a vast one.
pub fn can_check(plant: &Plant<'_>, x: &[Interval]) -> bool {
    let centre: Point = x.iter().map(|x| real(x.mid())).collect();
    let mut constraints = 0..plant.oracle.blueprint.constraints.len();
    constraints.all(|index| plant.oracle.residual(index, &centre).err() != Some(Gap::Unsure))
}

pub fn check(
    plant: &Plant<'_>,
    status: Status,
    x: &[Interval],
    rng: &mut Rng,
) -> Result<(), String> {
    // A proof holds for every value of the parameters, so any will do.
    let values: Vec<f64> = plant.parameters.iter().map(|&p| end_or_sample(rng, p)).collect();
    let oracle = Oracle::new(plant.oracle.blueprint, values.iter().map(|&p| real(p)).collect());
    let constraints = &oracle.blueprint.constraints;
    let equations = constraints.iter().filter(|constraint| constraint.relation == "==").count();
    let search = Search { oracle: &oracle, x, equations };
    let mut any_point = || x.iter().map(|&x| real(end_or_sample(rng, x))).collect::<Point>();
    let centre: Point = x.iter().map(|x| real(x.mid())).collect();

    let verdict = match status {
        Status::Inner => (0..6)
            .map(|_| any_point())
            .find(|point| oracle.rules_out(point) || search.misses(point))
            .map_or(Ok(()), |point| Err(format!("{point:?} is no solution"))),
        Status::Exists => {
            let simplest = |x: &Interval| if x.contains(0.0) { 0.0 } else { x.mid() };
            let mut starts = vec![centre, x.iter().map(|x| real(simplest(x))).collect()];
            starts.extend(plant.is_in(x).then(|| plant.point.clone()));
            starts.extend((0..24).map(|_| any_point()));
            let by_newton = starts.iter().filter_map(|start| search.root_from(start));
            let by_sign = starts.iter().skip(1).filter_map(|end| search.bisect(&starts[0], end));
            let found = by_sign.chain(by_newton).any(|root| !oracle.rules_out(&root));
            if found { Ok(()) } else { Err("no solution is found".to_owned()) }
        }
        Status::Unique | Status::Boundary => {
            let starts = [centre, any_point(), any_point()];
            let roots: Vec<Point> =
                starts.iter().filter_map(|start| search.root_from(start)).collect();
            match roots.first() {
                None => Err("no root is found".to_owned()),
                Some(root) if status == Status::Unique && oracle.rules_out(root) => {
                    Err(format!("its root {root:?} is no solution"))
                }
                Some(root) if roots.iter().any(|other| search.tells_apart(root, other)) => {
                    Err(format!("it holds the roots {roots:?}"))
                }
                Some(_) => Ok(()),
            }
        }
        _ => Err("this status has no check".to_owned()),
    };
    verdict.map_err(|reason| format!("{reason} for p = {values:?}"))
}

fn end_or_sample(rng: &mut Rng, x: Interval) -> f64 {
    let choice = [x.inf(), x.sup(), f64::NAN][rng.usize(..3)];
    if choice.is_finite() { choice } else { sample(rng, x) }
}

/// A search for roots of the equations within a box.
struct Search<'a> {
    oracle: &'a Oracle<'a>,
    x: &'a [Interval],
    equations: usize,
}

impl Search<'_> {
    fn residuals(&self, point: &[Real]) -> Result<Vec<Estimate>, Gap> {
        (0..self.equations).map(|equation| self.oracle.residual(equation, point)).collect()
    }

    fn misses(&self, point: &[Real]) -> bool {
        let off = |residuals: Vec<Estimate>| residuals.iter().any(|f| f.value.abs() > f.noise);
        self.residuals(point).map_or_else(|gap| gap == Gap::Undefined, off)
    }

    /// In a box finer than the oracle's noise, every point passes for a root. Newton stops short of
    /// that noise, so a point between two roots must also miss by more than they do.
    fn tells_apart(&self, a: &[Real], b: &[Real]) -> bool {
        let between: Point = a.iter().zip(b).map(|(a, b)| (b - a) * &real(0.381) + a).collect();
        let misses_more = match [a, b, &between].map(|point| self.residuals(point)) {
            [Ok(a), Ok(b), Ok(between)] => (between.iter().zip(a).zip(b))
                .any(|((f, a), b)| f.value.abs() > a.value.abs() + &b.value.abs() + &f.noise),
            _ => self.misses(&between),
        };
        let mut sides = a.iter().zip(b).zip(self.x);
        sides.any(|((a, b), x)| (a - b).abs() > real(x.wid()) * &real(1e-9)) && misses_more
    }

    /// For one equation. At a pole or a jump the sign changes too, but the values do not fall.
    fn bisect(&self, a: &[Real], b: &[Real]) -> Option<Point> {
        let value = |point: &[Real]| Some(self.residuals(point).ok()?.pop()?.value);
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        let (at_a, at_b) = (value(&a)?, value(&b)?);
        if self.equations != 1 || &at_a * &at_b >= real(0.0) {
            return None;
        }
        let small = (&at_a - &at_b).abs() * &real(1e-4);
        for _ in 0..120 {
            let middle: Point = a.iter().zip(&b).map(|(a, b)| (a + b) * &real(0.5)).collect();
            let at_middle = value(&middle)?;
            if at_middle.abs() <= small && (value(&a)? - &value(&b)?).abs() <= small {
                return Some(middle);
            }
            *(if at_middle * &at_a > real(0.0) { &mut a } else { &mut b }) = middle;
        }
        None
    }

    /// Newton's method, held inside the box, with derivatives from differences.
    fn root_from(&self, start: &[Real]) -> Option<Point> {
        let mut point = start.to_vec();
        let widths: Vec<Real> = self.x.iter().map(|x| real(x.wid().min(f64::MAX))).collect();
        for _ in 0..16 {
            let residuals = self.residuals(&point).ok()?;
            if residuals.iter().all(|f| f.value.abs() <= f.noise) {
                return Some(point);
            }
            // Each row holds the changes across the box's sides, and then the residual.
            let mut rows = vec![vec![real(0.0); point.len()]; residuals.len()];
            for (variable, width) in widths.iter().enumerate().filter(|(_, w)| !w.is_zero()) {
                let inward =
                    if point[variable] > real(self.x[variable].mid()) { -1e-18 } else { 1e-18 };
                let mut moved = point.clone();
                moved[variable] = width * &real(inward) + &point[variable];
                for ((row, there), here) in
                    rows.iter_mut().zip(self.residuals(&moved).ok()?).zip(&residuals)
                {
                    row[variable] = (there.value - &here.value) / &real(inward);
                }
            }
            let mut converged = true;
            for (row, f) in rows.iter_mut().zip(residuals) {
                let reach = row.iter().fold(real(0.0), |sum, entry| sum + &entry.abs());
                converged &= f.value.abs() <= &reach * &real(1e-24) + &f.noise;
                row.push(if f.value.abs() <= f.noise { real(0.0) } else { f.value });
                if !reach.is_zero() {
                    row.iter_mut().for_each(|entry| *entry = &*entry / &reach);
                }
            }
            if converged {
                return Some(point);
            }
            for (variable, step) in eliminate(rows) {
                point[variable] =
                    (&point[variable] - &(step * &widths[variable])).clamp(self.x[variable]);
            }
        }
        None
    }
}

/// Gauss-Jordan with complete pivoting, on rows of any number. Gives the unknowns that it solves for.
fn eliminate(mut rows: Vec<Vec<Real>>) -> Vec<(usize, Real)> {
    let mut pivots: Vec<(usize, usize)> = Vec::new();
    let columns = rows[0].len() - 1;
    loop {
        let entries = (0..rows.len()).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let free =
            entries.filter(|&(r, c)| pivots.iter().all(|&(row, column)| row != r && column != c));
        let size = |&(row, column): &(usize, usize)| rows[row][column].abs();
        let best = free.max_by(|a, b| size(a).partial_cmp(&size(b)).unwrap());
        let Some((row, column)) = best.filter(|entry| !size(entry).is_zero()) else { break };
        let pivot = rows[row].clone();
        for (_, other) in rows.iter_mut().enumerate().filter(|&(index, _)| index != row) {
            let factor = &other[column] / &pivot[column];
            other.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry = &*entry - &(&factor * by));
        }
        pivots.push((row, column));
    }
    pivots
        .into_iter()
        .map(|(row, column)| (column, &rows[row][columns] / &rows[row][column]))
        .collect()
}

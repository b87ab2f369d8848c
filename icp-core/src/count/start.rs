//! A system of products of random linear forms, whose roots are known and begin the paths.

use super::bezout::Set;
use super::complex::{Augmented, Complex, LANES, Scalar};
use crate::bits::members;
use fastrand::Rng;
use icp_interval::Backend;
use std::f64::consts::TAU;

struct Form {
    constant: Scalar,
    terms: Vec<(usize, Scalar)>,
}

pub(super) struct Start {
    /// The factors of each equation.
    forms: Vec<Vec<Form>>,
    /// For each root, the factor that vanishes in each equation.
    choices: Vec<u8>,
}

fn polar(modulus: f64, turns: f64) -> Scalar {
    let (sin, cos) = (TAU * turns).sin_cos();
    [modulus * cos, modulus * sin]
}

impl Start {
    /// The roots come in a random order, so that paths that fail show early.
    pub(super) fn new(sets: &[Vec<Set>], choices: &[u8], rng: &mut Rng) -> Self {
        let mut choices = Vec::from_iter(choices.chunks(sets.len()));
        crate::draw::shuffle(rng, &mut choices);
        // Where every choice is regular, `xᵈ = c` for each variable has as many roots, and they are
        // well apart.
        let dense = sets.iter().try_fold(1, |all: usize, own| all.checked_mul(own.len()));
        let dense = dense == Some(choices.len());
        let mut forms = Vec::new();
        for (row, own) in sets.iter().enumerate() {
            let (phase, offset) = (rng.f64(), rng.f64());
            let form = |(at, &set): (usize, &Set)| {
                let constant = polar(1.0, offset + at as f64 / own.len() as f64);
                if dense {
                    return Form { constant, terms: vec![(row, polar(1.0, phase))] };
                }
                let modulus = f64::from(set.count_ones()).sqrt().recip();
                let terms = members(set).map(|variable| (variable, polar(modulus, rng.f64())));
                Form { constant, terms: terms.collect() }
            };
            forms.push(own.iter().enumerate().map(form).collect());
        }
        Self { forms, choices: choices.concat() }
    }

    pub(super) fn paths(&self) -> usize {
        self.choices.len() / self.forms.len()
    }

    /// The roots with these numbers, end to end.
    pub(super) fn roots(&self, backend: Backend, paths: &[usize]) -> Vec<Scalar> {
        let (size, mut roots) = (self.forms.len(), Vec::new());
        for batch in paths.chunks(LANES) {
            let mut system = Augmented::new(backend, size, 1);
            for (lane, &path) in batch.iter().enumerate() {
                for (row, &choice) in self.choices[path * size..][..size].iter().enumerate() {
                    let (form, row) = (&self.forms[row][usize::from(choice)], system.row_mut(row));
                    form.terms.iter().for_each(|&(column, c)| row[column].set_lane(lane, c));
                    row[size].set_lane(lane, form.constant.map(|part| -part));
                }
            }
            system.solve();
            for lane in 0..batch.len() {
                roots.extend((0..size).map(|row| system.row(row)[size].lane(lane)));
            }
        }
        roots
    }

    /// Returns an equation's value, and adds `weight` times its gradient.
    #[inline(always)]
    pub(super) fn add_gradient(
        &self,
        row: usize,
        x: &[Complex],
        weight: Complex,
        gradient: &mut [Complex],
        room: &mut Vec<[Complex; 2]>,
    ) -> Complex {
        room.clear();
        let mut product = Complex::ONE;
        for form in &self.forms[row] {
            let mut value = Complex::splat(form.constant);
            for &(variable, coefficient) in &form.terms {
                value = value + x[variable] * Complex::splat(coefficient);
            }
            room.push([value, product]);
            product = product * value;
        }
        let mut later = weight;
        for (form, &[value, earlier]) in self.forms[row].iter().zip(room.iter()).rev() {
            let others = earlier * later;
            for &(variable, coefficient) in &form.terms {
                gradient[variable] = gradient[variable] + others * Complex::splat(coefficient);
            }
            later = later * value;
        }
        product
    }
}

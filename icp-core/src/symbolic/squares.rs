//! Shows that a constraint's value is never negative on a box, by writing it exactly as a sum of squares
//! and of other terms that cannot be. Rounding cannot show that where the value touches zero.

use super::atoms::Atoms;
use super::fractions::{Fractions, Setting};
use super::implication::Implications;
use super::polynomial::{Atom, Monomial, Polynomial, whole};
use crate::tuning::algebra::squares::{
    BUDGET, HIGHEST_DEGREE, LARGEST, MOST_ORDERED, MOST_SIGNS, MOST_SQUARES,
};
use icp_interval::{Interval, IntervalExt};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// Whether a constraint's value is at least zero at each point of `x` where it is defined, and where
/// the equations hold.
pub(crate) fn is_never_negative(setting: Setting<'_>, x: &[Interval], row: usize) -> bool {
    let variables = setting.instance.network.dependencies.indices(row);
    let unsigned = Vec::from_iter(variables.filter(|&v| x[v].lo() < 0.0 && x[v].hi() > 0.0));
    // More is known of a variable that has a sign, and the orthants cover the box.
    let on_orthant = |signs: usize| {
        let mut part = x.to_vec();
        for (bit, &v) in unsigned.iter().enumerate() {
            let end = if signs >> bit & 1 == 0 { x[v].lo() } else { x[v].hi() };
            part[v] = Interval::new(end.min(0.0), end.max(0.0));
        }
        has_certificate(setting, &part, row) == Some(true)
    };
    has_certificate(setting, x, row) == Some(true)
        || ((1..=MOST_SIGNS).contains(&unsigned.len()) && (0..1 << unsigned.len()).all(on_orthant))
}

fn has_certificate(setting: Setting<'_>, x: &[Interval], row: usize) -> Option<bool> {
    let mut algebra = Implications::from(Fractions::new(setting, x, BUDGET)?);
    let (value, atoms) = (algebra.fractions.constraint(row), &algebra.fractions.atoms);
    // This has the sign of the value.
    let signed = match () {
        () if is_positive(value.bottom.clone(), atoms) => value.top.clone(),
        () if is_positive(value.bottom.negated(), atoms) => value.top.negated(),
        () => algebra.fractions.product(&value.top, &value.bottom)?,
    };
    if is_positive(signed.clone(), &algebra.fractions.atoms) {
        return Some(true);
    }
    algebra.assume(&setting.instance.network.equations);
    let rest = algebra.basis.remainder(signed.clone(), &mut algebra.fractions)?;
    Some(rest != signed && is_positive(rest, &algebra.fractions.atoms))
}

/// Whether a polynomial is at least zero within the ranges of its atoms.
fn is_positive(mut polynomial: Polynomial, atoms: &Atoms) -> bool {
    // An absolute value is its argument, or the negative of that.
    let absolute = Vec::from_iter(
        polynomial.atoms().into_iter().filter_map(|atom| Some((atom, atoms.absolute_of(atom)?))),
    );
    if let [.., (atom, argument)] = absolute[..]
        && absolute.len() <= MOST_SIGNS
        && polynomial.degree() == 1
        && argument.atoms().iter().all(|&own| atoms.absolute_of(own).is_none())
        && [argument.clone(), argument.negated()]
            .iter()
            .all(|own| is_positive(polynomial.substitute(atom, own), atoms))
    {
        return true;
    }
    // Beside its root, an atom is better seen as a power of that.
    for (&root, (degree, power)) in atoms.rules.iter().rev() {
        if let [atom] = power.atoms()[..]
            && *power == Polynomial::atom(atom)
            && polynomial.atoms().contains(&root)
        {
            polynomial =
                polynomial.substitute(atom, &Polynomial::monomial(Monomial::power(root, *degree)));
        }
    }
    let all = polynomial.atoms();
    let mut signed = all.clone();
    signed.retain(|&atom| atoms.ranges[atom].lo() >= 0.0 || atoms.ranges[atom].hi() <= 0.0);
    for &atom in signed.iter().filter(|&&atom| atoms.ranges[atom].lo() < 0.0) {
        polynomial = polynomial.substitute(atom, &Polynomial::atom(atom).negated());
    }
    let is_small = signed.len() <= MOST_ORDERED && polynomial.degree() <= HIGHEST_DEGREE;
    polynomial.size() <= LARGEST
        && is_positive_in_every_order(&polynomial, &signed, if is_small { &signed } else { &[] })
}

/// One of the atoms that are to be `ordered` is the least, and each other is that one plus something
/// that is not negative. Writing them so brings out a polynomial that vanishes where they are equal.
fn is_positive_in_every_order(polynomial: &Polynomial, signed: &[Atom], ordered: &[Atom]) -> bool {
    let with_least = |&least: &Atom| {
        let others = Vec::from_iter(ordered.iter().copied().filter(|&atom| atom != least));
        let shifted = others.iter().fold(polynomial.clone(), |own, &atom| {
            own.substitute(atom, &Polynomial::atom(atom).plus(&Polynomial::atom(least)))
        });
        is_positive_in_every_order(&shifted, signed, &others)
    };
    is_sum_of_squares(polynomial, signed) || (ordered.len() > 1 && ordered.iter().all(with_least))
}

/// Whether it is a semidefinite quadratic form in the roots of its own square terms, plus terms that
/// cannot be negative. The `signed` atoms are not negative.
fn is_sum_of_squares(polynomial: &Polynomial, signed: &[Atom]) -> bool {
    let is_positive = |(monomial, value): (&Monomial, &BigRational)| {
        value.is_positive()
            && monomial.powers().all(|(atom, n)| n % 2 == 0 || signed.contains(&atom))
    };
    if polynomial.terms().all(is_positive) {
        return true;
    }
    let squares = polynomial.terms().filter(|(monomial, value)| {
        value.is_positive() && monomial.powers().all(|(_, exponent)| exponent % 2 == 0)
    });
    let roots =
        Vec::from_iter(squares.map(|(square, _)| square.map(&|_, n| n / 2)).take(MOST_SQUARES));
    let mut gram = vec![vec![BigRational::zero(); roots.len()]; roots.len()];
    for (monomial, value) in polynomial.terms() {
        let partner =
            |first: usize| Some((first, roots.binary_search(&monomial.over(&roots[first])?).ok()?));
        match (0..roots.len()).filter_map(partner).min_by_key(|&(a, b)| a.abs_diff(b)) {
            Some((a, b)) => {
                gram[a][b] += value / whole(2);
                gram[b][a] += value / whole(2);
            }
            None if is_positive((monomial, value)) => {}
            None => return false,
        }
    }
    is_semidefinite(gram)
}

/// Completes one square after another, exactly.
fn is_semidefinite(mut matrix: Vec<Vec<BigRational>>) -> bool {
    while let Some(last) = matrix.pop() {
        let (entries, pivot) = (&last[..matrix.len()], &last[matrix.len()]);
        if pivot.is_negative() || (pivot.is_zero() && !entries.iter().all(Zero::is_zero)) {
            return false;
        }
        for (line, own) in matrix.iter_mut().zip(entries).filter(|(_, own)| !own.is_zero()) {
            let factor = own / pivot;
            line.iter_mut().zip(entries).for_each(|(entry, other)| *entry -= &factor * other);
        }
    }
    true
}

//! The text front end against the macro, on the same source.

use icp::__private::{Declaration, Dependencies, Model, Number, Tables};
use icp::{Interval, Operators, Solver, Status, System};
use icp_compiler::{OwnedTables, compile_text};
use icp_interval::LIBRARY;
use icp_interval::tables::Owned;
use std::collections::BTreeMap;
use std::sync::LazyLock;

fn load(text: &str) -> OwnedTables {
    compile_text(text, "Loaded", &BTreeMap::new()).unwrap_or_else(|errors| panic!("{errors:?}"))
}

/// The solver takes static tables.
fn leak(tables: OwnedTables) -> Model {
    let tables: &'static OwnedTables = Box::leak(Box::new(tables));
    let declarations = |owned: &'static [Declaration<Owned>]| -> &'static [Declaration] {
        let borrow = |d: &'static Declaration<Owned>| -> Declaration {
            Declaration { name: &d.name, dimensions: &d.dimensions, integer: d.integer }
        };
        owned.iter().map(borrow).collect::<Vec<_>>().leak()
    };
    Model::new(Tables {
        name: &tables.name,
        fingerprint: tables.fingerprint,
        variables: declarations(&tables.variables),
        parameters: declarations(&tables.parameters),
        rows: tables.rows.each_ref().map(Vec::as_slice),
        columns: tables.columns.each_ref().map(Vec::as_slice),
        shapes: &tables.shapes,
        numbers: &tables.numbers,
        reals: &tables.reals,
        nodes: &tables.nodes,
        fixed_nodes: tables.fixed_nodes,
        constraints: &tables.constraints,
        bounds: &tables.bounds,
    })
}

/// Makes `Compiled` by the macro, and `Loaded`, which wraps one for its parameters, from the text.
macro_rules! both {
    ($($body:tt)*) => {
        icp::constraints! { system Compiled { $($body)* } }

        #[derive(Clone)]
        struct Loaded(Compiled);

        impl System for Loaded {
            type Vars<'a> = ();
            type VarsMut<'a, T: 'a> = ();
            const DEPENDENCIES: Dependencies = Compiled::DEPENDENCIES;

            fn vars(_: &[Interval]) {}
            fn vars_mut<T>(_: &mut [T]) {}

            fn model() -> &'static Model {
                static MODEL: LazyLock<Model> = LazyLock::new(|| leak(load(stringify!($($body)*))));
                &MODEL
            }

            fn parameters(&self, out: &mut Vec<Interval>) {
                self.0.parameters(out);
            }

            fn straight<N: Number>(_: usize, _: &[N], _: &[Interval]) -> Option<N> {
                None
            }
        }

        let (compiled, loaded) = (&Compiled::model().tables, &Loaded::model().tables);
        assert_eq!(compiled.fingerprint, loaded.fingerprint);
        assert_eq!((compiled.rows, compiled.columns), (loaded.rows, loaded.columns));
    };
}

fn roots<S: System + Clone + Send + Sync>(system: &S) -> Vec<Vec<Interval>> {
    let report = Solver::new().solve(system).unwrap();
    assert!(report.solutions().iter().all(|solution| solution.status() == Status::Unique));
    report.solutions().iter().map(|solution| solution.intervals().to_vec()).collect()
}

#[track_caller]
fn assert_same_roots(compiled: &[Vec<Interval>], loaded: &[Vec<Interval>], count: usize) {
    assert_eq!((compiled.len(), loaded.len()), (count, count));
    for root in compiled {
        let meets = |other: &&Vec<Interval>| {
            root.iter().zip(*other).all(|(a, b)| !a.intersection(*b).is_empty())
        };
        assert_eq!(loaded.iter().filter(meets).count(), 1, "{root:?}");
    }
}

#[test]
fn every_kind_of_token_gives_the_same_fingerprint_and_roots() {
    both! {
        /// A parameter.
        #[allow(unused)]
        param r#type[2];
        const größe = [1., 1_0.5e-1f64, 2E+0, 3e0, 4u8];
        var x in -4. ..=r#type[0] * 4.sqrt();
        var n: int in 1..=3;
        fn f(a) { let b = a.powi(2); b*-1 }
        for i in 0..5 { if i%2!=0&&!(i>=3)||i<0 { f(x) + größe[i] * r#type[1] == 0; } }
        n == 2;
    }
    let system = Compiled { r#type: [2.into(), 3.into()] };
    assert_same_roots(&roots(&system), &roots(&Loaded(system)), 2);
}

#[test]
fn both_prove_the_same_roots() {
    both! {
        var x in -3..=3;
        var y in -3..=3;
        var z in 0.1..=9;
        x^7 - 4 * x^5 + sin(3 * x) == y / 10;
        (x - y)^2 + y * (1 + y) == 2;
        z / z + z^1.5 == exp(-x) + 2;
    }
    let compiled = roots(&Compiled);
    assert!(compiled.len() >= 4);
    assert_same_roots(&compiled, &roots(&Loaded(Compiled)), compiled.len());
}

#[test]
fn each_precompiled_shape_is_used_and_agrees_with_the_macro() {
    both! {
        var x[6] in ..;
        let a = x[0];
        let b = x[1];
        for n in 2..=6 { product(i in 0..n, x[i]) == 0; }
        a / b + a^2 + a^3 + a^4 + a^9 + a^b + atan2(a, b) + hypot(a, b) + min(a, b) + max(a, b) == 0;
        abs(a) + sqrt(a) + cbrt(a) + recip(a) + exp(a) + exp2(a) + ln(a) + log2(a) + log10(a) == 0;
        sin(a) + cos(a) + tan(a) + asin(a) + acos(a) + atan(a) + atan2(2, a) == 0;
        sinh(a) + cosh(a) + tanh(a) + asinh(a) + acosh(x[5]) + atanh(a) == 0;
        1e-305 * a + a^1.5 + (a + 1)^2 + (a + 1)^3 + (a - b)^2 + a * (a + 2) + a * (b + 2) == 0;
        a * b^2 + exp(2 * a) + exp(-a) == 0;
    }
    let used = Loaded::model().tables.shapes;
    let unused = LIBRARY.iter().filter(|shape| used.iter().all(|used| used.ops != shape.ops));
    assert_eq!(unused.map(|shape| shape.ops).next(), None);

    let x = [0.3, 0.45, 0.6, 0.75, 0.9, 1.05].map(Interval::point);
    let mut compiled = Operators::new(&Compiled).unwrap();
    let mut loaded = Operators::new(&Loaded(Compiled)).unwrap();
    let agree = |a: Interval, b: Interval| !a.intersection(b).is_empty() && b.wid() < 1e-11;
    for row in 0..Compiled::DEPENDENCIES.constraints() {
        assert!(agree(compiled.value(row, &x), loaded.value(row, &x)), "constraint {row}");
        for column in 0..x.len() {
            let slopes = (compiled.derivative(row, column, &x), loaded.derivative(row, column, &x));
            assert!(agree(slopes.0, slopes.1), "constraint {row} in {column}: {slopes:?}");
        }
    }
}

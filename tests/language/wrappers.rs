//! Systems that come out of `macro_rules!`.

use crate::{assert_roots, assert_values, system};
use icp::{Interval, Problem};

#[test]
fn a_literal_is_one_operand_even_if_negative() {
    macro_rules! with {
        ($length:literal, $n:literal) => {
            system! { var x[$length] in $n..=9; $n^2 == 0; x[0]^$n == 0; 1 - $n == 0; $n.abs() == 0; }
        };
    }
    assert_values(&with!(1, -2), &[2.0], &[4.0, 0.25, 3.0, 2.0]);
    assert_values(&with!(2, 0.5), &[4.0, 0.0], &[0.25, 2.0, 0.5, 0.5]);
}

#[test]
fn an_expression_is_one_operand_with_our_precedence_inside() {
    macro_rules! with {
        ($x:ident, $e:expr) => {
            system! { var $x in ..; 2 * $e == 0; $e^2 == 0; $e * 2 == 0; }
        };
    }
    macro_rules! forwarded {
        ($x:ident, $e:expr) => {
            with!($x, $e - 1)
        };
    }
    assert_values(&with!(x, x ^ 2 + 1), &[3.0], &[20.0, 100.0, 20.0]);
    assert_values(&with!(y, 1 + if 1 < 2 { y } else { 0 }), &[3.0], &[8.0, 16.0, 8.0]);
    assert_values(&forwarded!(z, z + 1), &[3.0], &[6.0, 9.0, 6.0]);
}

#[test]
fn a_condition_is_one_operand() {
    macro_rules! with {
        ($i:ident, $c:expr) => {
            system! {
                sum($i in 0..4 if $c && $i > 0, 10^$i) == 0;
                sum($i in 0..4 if !$c, 10^$i) == 0;
                for $i in 0..2 { if $c { $i == 7; } }
            }
        };
    }
    assert_values(&with!(i, i == 0 || i == 2), &[], &[100.0, 1010.0, -7.0]);
}

#[test]
fn a_fragment_may_be_a_relation_a_range_an_array_or_a_block() {
    macro_rules! with {
        ($x:ident in $domain:expr, $turns:expr, $table:expr, $body:block, $($relation:expr),*) => {
            system! {
                const C = $table;
                var $x in $domain;
                fn f() $body
                for i in $turns { $x >= C[i]; }
                $x <= f() + sum(i in $turns if i > 0, C[i]);
                $($relation;)*
            }
        };
    }
    let system = with!(x in -1..=2 + 3, 0..2, [1, 2], { 1 + 1 }, x * x == 9, x > 0);
    assert_eq!(Problem::new(&system).unwrap().domain(), [Interval::new(-1.0, 5.0)]);
    assert_values(&system, &[0.0], &[1.0, 2.0, -4.0, -9.0, 0.0]);
    assert_roots(&system, &[&[3.0]]);
}

macro_rules! named {
    ($(#[$attribute:meta])* $v:vis $name:ident, $(#[$doc:meta])* $p:ident) => {
        icp::constraints! {
            $(#[$attribute])*
            $v system $name { $(#[$doc])* param $p; $(#[$doc])* var x in 0..; x^2 == $p; }
        }
    };
}

mod inner {
    named!(#[doc = "Public."] #[derive(Debug)] pub Public, #[doc = "Its square."] square);
    named!(pub(super) Scoped, square);
    named!(#[cfg(any())] pub Scoped, other);
}
named!(Private, area);

#[test]
fn names_visibilities_and_attributes_pass_through() {
    assert_roots(&inner::Public { square: 4.into() }, &[&[2.0]]);
    assert_roots(&inner::Scoped { square: 9.into() }, &[&[3.0]]);
    assert_roots(&Private { area: 16.into() }, &[&[4.0]]);
}

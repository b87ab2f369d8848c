#![recursion_limit = "512"]

macro_rules! wrap {
    ([$($n:tt)*] [. $($m:tt)*]) => { wrap!([$($n)* $($n)*] [$($m)*]); };
    ([$($n:tt)*] []) => { wrap!([$($n)*] x == 0;); };
    ([. $($n:tt)*] $($s:tt)*) => { wrap!([$($n)*] for i in 0..1 { $($s)* }); };
    ([] $($s:tt)*) => { icp::constraints! { system Model { var x in ..; $($s)* } } };
}

wrap!([.] [. . . . . . . .]);

fn main() {}

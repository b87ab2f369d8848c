#![recursion_limit = "1024"]

/// Wraps `x` in one construct 512 times, and hands the result to `constraints!`.
macro_rules! nest {
    ($name:ident $kind:ident) => { nest!($name $kind [.] [. . . . . . . . .]); };
    ($name:ident $kind:ident [$($n:tt)*] [. $($m:tt)*]) => { nest!($name $kind [$($n)* $($n)*] [$($m)*]); };
    ($name:ident $kind:ident [$($n:tt)*] []) => { wrap!($name $kind [$($n)*] x); };
}

macro_rules! wrap {
    ($name:ident $kind:ident [] $($e:tt)*) => {
        icp::constraints! { system $name { var x in ..; $($e)* == 0; } }
    };
    ($s:ident brackets [. $($n:tt)*] $($e:tt)*) => { wrap!($s brackets [$($n)*] ($($e)*)); };
    ($s:ident blocks [. $($n:tt)*] $($e:tt)*) => { wrap!($s blocks [$($n)*] { $($e)* }); };
    ($s:ident arrays [. $($n:tt)*] $($e:tt)*) => { wrap!($s arrays [$($n)*] [$($e)*]); };
    ($s:ident calls [. $($n:tt)*] $($e:tt)*) => { wrap!($s calls [$($n)*] sin($($e)*)); };
    ($s:ident methods [. $($n:tt)*] $($e:tt)*) => { wrap!($s methods [$($n)*] $($e)*.sin()); };
    ($s:ident signs [. $($n:tt)*] $($e:tt)*) => { wrap!($s signs [$($n)*] -$($e)*); };
    ($s:ident powers [. $($n:tt)*] $($e:tt)*) => { wrap!($s powers [$($n)*] x^$($e)*); };
    ($s:ident sums [. $($n:tt)*] $($e:tt)*) => { wrap!($s sums [$($n)*] sum(i in 0..1, $($e)*)); };
    // Neither the brackets nor any one chain of methods is over the limit.
    ($s:ident mixed [. . . . $($n:tt)*] $($e:tt)*) => { wrap!($s mixed [$($n)*] ($($e)*).abs().abs().abs()); };
}

nest!(Brackets brackets);
nest!(Blocks blocks);
nest!(Arrays arrays);
nest!(Calls calls);
nest!(Methods methods);
nest!(Signs signs);
nest!(Powers powers);
nest!(Sums sums);
nest!(Mixed mixed);

fn main() {}

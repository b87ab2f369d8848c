macro_rules! model {
    ($name:ident, $x:ident, $e:expr) => {
        icp::constraints! { system $name { var $x[2] in 0..=1; $e == 0; } }
    };
}

model!(First, x, 1 + x[2]);
model!(Second, x, 1 + sine(x[0]));

fn main() {}

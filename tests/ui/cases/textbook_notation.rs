icp::constraints! {
    system Model {
        param p = 2;
        var x in 0..=inf;
        var v[2] in -.5..=.5;
        # a comment
        cot(x) == π;
        sin^2(x) == 1;
        x·p == 1;
        x == 1,5;
        |x| == 1;
        x in [1, 2, 5];
        x <= inf;
        not x > 1 and x > 0 or x == 3;
        [1 2; 3 4] * v == 0;
        v @ v == 1;
        v .* v == 1;
        v.T * v == 1;
        sum(v) == 1;
    }
}

fn main() {}

icp::constraints! {
    system Model {
        param reach;
        param lengths[M];
        var x in 0..1;
        var y[2] in 0..=1;
        x**2 + y[0] == 1;
        y[2] == sqr(x, 2) + raech;
        y[0] = 1;
    }
}

fn main() {
    // None of these uses adds an error.
    let model = Model { reach: 1.into(), lengths: [1.into()] };
    let report = icp::Solver::new().solve(&model).unwrap();
    println!("{:?} {model:?}", report.solutions()[0].vars().x);
}

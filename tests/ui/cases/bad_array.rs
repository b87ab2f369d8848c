icp::constraints! {
    system Model {
        var x[0] in ..;
        const C[3] = [1, 2];
        const D = [1, [2, 3]];
        var y in [1, 2]..;
    }
}

fn main() {}

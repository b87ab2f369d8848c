icp::constraints! {
    system Model {
        var x[1000][1000] in ..;
        param p[1][1][1][1][1][1][1][1][1];
        const C[10^18][10^18] = 0;
    }
}

fn main() {}

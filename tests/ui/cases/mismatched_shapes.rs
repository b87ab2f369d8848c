icp::constraints! {
    system Model {
        const A = [[1, 2, 3], [4, 5, 6]];
        var u[2] in ..;
        var v[3] in ..;
        u + v == 0;
        u == v;
        u + 1 == 0;
        A * u == 0;
        A * A == 0;
        u * u == 1;
        u^2 == 1;
        1 / u == 1;
        A * transpose(A) - I == 0;
        dot(u, v) == 0;
        cross(u, u) == 0;
        det(A) == 0;
        norm(A) == 1;
        u in 0..=v;
        minimize u;
    }
}

fn main() {}

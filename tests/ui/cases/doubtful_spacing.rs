// They stay warnings even so. Only the unused variable is an error.
#![deny(warnings, deprecated)]

icp::constraints! {
    system Model {
        const GAINS = [2,5, 1,5];
        const PLAIN = [1,2,3];
        const ROWS = [[1,2], [3,4]];
        var x in ..;
        x == GAINS[0] +- 0.1;
    }
}

fn main() {
    let unused = 0;
}

icp::constraints! {
    system Model {
        #[cfg(test)]
        param p;
        #[allow(unused)]
        var x in 0..=p;
    }
}

fn main() {}

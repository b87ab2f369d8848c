icp::constraints! {
    system Model {
        var x in 0..=1;
        fn a(t) { t + t }
        fn b(t) { a(a(a(a(a(a(a(a(t)))))))) }
        fn c(t) { b(b(b(b(b(b(b(b(t)))))))) }
        fn d(t) { c(c(c(c(c(c(c(c(t)))))))) }
        fn e(t) { d(d(d(d(d(d(d(d(t)))))))) }
        fn f(t) { e(e(e(e(e(e(e(e(t)))))))) }
        fn g(t) { f(f(f(f(f(f(f(f(t)))))))) }
        fn h(t) { g(g(g(g(g(g(g(g(t)))))))) }
        fn i(t) { h(h(h(h(h(h(h(h(t)))))))) }
        fn j(t) { i(i(i(i(i(i(i(i(t)))))))) }
        fn k(t) { j(j(j(j(j(j(j(j(t)))))))) }
        k(x) == 0;
    }
}

fn main() {}

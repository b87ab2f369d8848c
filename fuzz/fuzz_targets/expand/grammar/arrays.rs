//! Vectors of length 2, square matrices of that size, complex numbers and derivatives.

use super::{UNARY, Writer};

impl Writer<'_, '_> {
    /// A relation between values of any one kind, or now and then of two.
    pub(super) fn wide_relation(&mut self) -> String {
        let kinds = [Self::value, Self::vector, Self::matrix, Self::complex];
        let left = self.choices.pick(&kinds);
        let right = if self.choices.below(8) == 7 { self.choices.pick(&kinds) } else { left };
        let (left, right) = (left(self), right(self));
        match self.choices.below(5) {
            0 | 1 => format!("{left} == {right}"),
            2 => format!("{left} == {right} within {}", self.word("1e-6 0 p 0.5 x 1e400")),
            3 => format!("{left} {} {right}", self.word("<= > !=")),
            _ => format!("{left} in {right} .."),
        }
    }

    /// A real that is made from values of the other kinds, or a derivative.
    pub(super) fn reduced(&mut self) -> String {
        match self.choices.below(7) {
            0 => format!("{} ( {} )", self.word("re im abs arg"), self.complex()),
            1 => format!("( {} ) . {} ( )", self.vector(), self.word("norm len")),
            2 => format!("dot ( {} , {} )", self.vector(), self.vector()),
            3 => format!("{} ( {} )", self.word("det trace"), self.matrix()),
            4 => format!(
                "cross ( [ x , y , {} ] , [ p , {} , 1 ] ) [ 1 ]",
                self.value(),
                self.value()
            ),
            5 => {
                let [row, column] = [self.iteration(), self.iteration()];
                format!("det ( [ [ {} for {column} ] for {row} ] )", self.value())
            }
            _ => format!("diff ( {} , {} )", self.value(), self.word("x p v[0] y t[0] m")),
        }
    }

    pub(super) fn vector(&mut self) -> String {
        self.scoped(|this| match this.form(12) {
            0..=2 => this.known(|this| &this.vectors),
            3 => format!("[ {} , {} ]", this.value(), this.value()),
            4 => {
                let index = this.fresh();
                this.indices.push(index.clone());
                format!("[ {} for {index} in 0 .. 2 ]", this.value())
            }
            5 => format!("( {} {} {} )", this.vector(), this.word("+ -"), this.vector()),
            6 => format!("( {} {} ( {} ) )", this.vector(), this.word("* /"), this.value()),
            7 => format!("( {} * {} )", this.matrix(), this.vector()),
            8 => format!("{} ( {} )", this.word(UNARY), this.vector()),
            9 => format!("diff ( {} , {} )", this.value(), this.word("q t u[1] [x,p]")),
            10 => format!("{} [ {} ]", this.matrix(), this.varying_index()),
            _ => format!(
                "( if {} {{ {} }} else {{ {} }} )",
                this.condition(),
                this.vector(),
                this.vector()
            ),
        })
    }

    fn matrix(&mut self) -> String {
        self.scoped(|this| match this.form(10) {
            0 => "u".to_owned(),
            1 => {
                "[ [ cos ( t[0] ) , - sin ( t[0] ) ] , [ sin ( t[0] ) , cos ( t[0] ) ] ]".to_owned()
            }
            2 => format!("[ {} , {} ]", this.vector(), this.vector()),
            3 => format!("[ [ {} , {} ] , {} ]", this.complex(), this.complex(), this.vector()),
            4 => format!("( {} {} {} )", this.matrix(), this.word("* * + -"), this.matrix()),
            5 => format!("( {} ^ {} )", this.matrix(), this.word("2 0 N 1000000 -1")),
            6 => format!("transpose ( {} )", this.matrix()),
            7 => format!("( {} * transpose ( {} ) )", this.vector(), this.vector()),
            8 => format!("diff ( {} , {} )", this.vector(), this.word("q t u[1]")),
            _ => {
                format!("{} ( {} , {} )", this.word("product sum"), this.filtered(), this.matrix())
            }
        })
    }

    fn complex(&mut self) -> String {
        self.scoped(|this| match this.form(9) {
            0..=2 => this.word("z c I").to_owned(),
            3 => format!("( {} )", this.value()),
            4 | 5 => format!("( {} {} {} )", this.complex(), this.word("+ - * /"), this.complex()),
            6 => format!("( {} ^ {} )", this.complex(), this.word("2 -1 0 5 1000000 0.5 z")),
            7 => format!(
                "{} ( {} )",
                this.word("conj exp sin cos sinh cosh sqrt ln tan"),
                this.complex()
            ),
            _ => format!("diff ( {} , {} )", this.complex(), this.word("z c x")),
        })
    }
}

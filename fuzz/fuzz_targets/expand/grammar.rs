//! Writes systems that are mostly valid, so that they reach lowering and emission.

mod arrays;

use crate::choices::Choices;

const NUMBERS: &str = "1 0 2 3 0.5 0.1 2. 1_000 1e-3 2.0_f64 1e200 1e-200 1e308 1e-320 1e400 \
    1e-9999 9223372036854775807 9223372036854775808 2147483647 PI TAU E N C[1] .5 π PI/2";

const UNARY: &str = "abs sqrt cbrt recip exp exp2 ln log2 log10 sin cos tan asin acos atan sinh \
    cosh tanh asinh acosh atanh sqr floor ceil round sign exp_m1 ln_1p erf erfc gamma ln_gamma sinc";

const BINARY: &str = "atan2 hypot min max pow powf powi";

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    /// The names in scope.
    values: Vec<String>,
    indices: Vec<String>,
    functions: Vec<String>,
    /// Reals that may be assigned, and vectors of length 2.
    mutables: Vec<String>,
    vectors: Vec<String>,
    declared: usize,
    depth: usize,
}

pub fn system(choices: &mut Choices<'_>) -> String {
    let head = choices.pick(&["", "pub", "«pub(crate)»", "#[cfg(test)] #[derive(Debug)] «»"]);
    let names = |text: &str| text.split(' ').map(str::to_owned).collect();
    let (values, indices) = (names("x y p v[0] u[1][0] q[1]"), names("0 1 2 3 N"));
    let (functions, mutables, vectors) = (names("f"), names("m"), names("q C u[0] w t"));
    let mut writer =
        Writer { choices, values, indices, functions, mutables, vectors, declared: 0, depth: 0 };
    let shared = "const N = 4 ; const C [ ] = [ 0.5 , 2 ] ; fn f ( a , b ) { a }";
    let (before, inside) = writer.choices.pick(&[("", shared), (shared, "")]);
    format!(
        "{before} {head} system S {{ {inside} param p ; param q [ 2 ] ; \
         var x in .. ; var y : int in 0 ..= p ; var v [ N ] in - 1 ..= 1 ; \
         var u [ 2 ] [ 2 ] in C .. ; var t [ 2 ] : angle ; var z : complex in - 2 ..= 2 ; \
         param c : complex ; let mut m = x ; let mut w = q ; {} {} }}",
        writer.statements(),
        writer.objective()
    )
}

impl Writer<'_, '_> {
    fn word(&mut self, words: &'static str) -> &'static str {
        self.choices.pick(&words.split(' ').collect::<Vec<_>>())
    }

    fn known(&mut self, names: fn(&Self) -> &[String]) -> String {
        let at = self.choices.below(names(self).len());
        names(self)[at].clone()
    }

    fn fresh(&mut self) -> String {
        self.declared += 1;
        format!("n{}", self.declared)
    }

    /// Writes one level deeper, and forgets the names declared there.
    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let lengths = [
            self.values.len(),
            self.indices.len(),
            self.functions.len(),
            self.mutables.len(),
            self.vectors.len(),
        ];
        self.depth += 1;
        let text = write(self);
        self.depth -= 1;
        self.values.truncate(lengths[0]);
        self.indices.truncate(lengths[1]);
        self.functions.truncate(lengths[2]);
        self.mutables.truncate(lengths[3]);
        self.vectors.truncate(lengths[4]);
        text
    }

    /// Goes past the macro's limit on nesting, but not so far as to overflow our own stack.
    fn form(&mut self, count: usize) -> usize {
        if self.depth > 300 { 0 } else { self.choices.below(count) }
    }

    fn statements(&mut self) -> String {
        (0..=self.choices.below(8)).map(|_| self.statement() + " ").collect()
    }

    fn objective(&mut self) -> String {
        match self.choices.below(3) {
            0 | 1 => String::new(),
            _ => format!("{} {} ;", self.word("minimize maximize"), self.value()),
        }
    }

    fn block(&mut self) -> String {
        format!("{{ {} }}", self.scoped(Self::statements))
    }

    fn statement(&mut self) -> String {
        let name = self.fresh();
        match self.form(20) {
            0..=3 => format!("{} {} {} ;", self.value(), self.word("== <= >= < >"), self.value()),
            4 => format!("{} in {} ;", self.value(), self.range(Self::value)),
            5 => self.binding(),
            6 => self.scoped(|this| format!("for {} {}", this.iteration(), this.block())),
            7 => self.scoped(Self::branches),
            8 => {
                let body = self.scoped(|this| {
                    this.values.extend(["a", "b"].map(str::to_owned));
                    this.value()
                });
                self.functions.push(name.clone());
                format!("fn {name} ( a , b ) {{ {body} }}")
            }
            9 => {
                let text = format!("const {name} = {} ;", self.constant());
                self.indices.push(name);
                text
            }
            10 => {
                let (length, kind) = (self.index(), self.choices.pick(&["", ": int"]));
                let text =
                    format!("var {name} [ {length} ] {kind} in {} ;", self.range(Self::constant));
                self.values.push(format!("{name}[0]"));
                text
            }
            11 => format!("{} ;", self.condition()),
            12 => self.scoped(|this| {
                let (word, range) = (this.word("forall exists"), this.range(Self::value));
                this.values.push(name.clone());
                format!("{word} {name} in {range} {}", this.block())
            }),
            13 | 14 => self.assignment(),
            15 => {
                let text = format!("let {name} = {} ;", self.vector());
                self.vectors.push(name);
                text
            }
            16..=18 => format!("{} ;", self.wide_relation()),
            _ => format!("« {} == {} » ;", self.value(), self.constant()),
        }
    }

    fn branches(&mut self) -> String {
        let first = format!("if {} {}", self.condition(), self.block());
        match self.form(4) {
            0 => first,
            1 | 2 => format!("{first} else {}", self.block()),
            _ => format!("{first} else {}", self.scoped(Self::branches)),
        }
    }

    fn binding(&mut self) -> String {
        let (name, value) = (self.fresh(), self.value());
        self.values.push(name.clone());
        let keyword = self.choices.pick(&["let", "let mut"]);
        if keyword != "let" {
            self.mutables.push(name.clone());
        }
        format!("{keyword} {name} = {value} ;")
    }

    fn assignment(&mut self) -> String {
        let sign = self.word("= += -= *= /=");
        match self.choices.below(4) {
            0 => format!("w [ {} % 2 ] {sign} {} ;", self.index(), self.value()),
            1 => format!("w = {} ;", self.vector()),
            _ => format!("{} {sign} {} ;", self.known(|this| &this.mutables), self.value()),
        }
    }

    /// A block whose value comes from a loop or a branch of assignments.
    fn recurrence(&mut self) -> String {
        let (name, first) = (self.fresh(), self.value());
        self.values.push(name.clone());
        let head = match self.choices.below(2) {
            0 => format!("for {}", self.iteration()),
            _ => format!("if {}", self.condition()),
        };
        format!(
            "( {{ let mut {name} = {first} ; {head} {{ {name} = {} ; }} {name} }} )",
            self.value()
        )
    }

    fn range(&mut self, bound: fn(&mut Self) -> String) -> String {
        match self.choices.below(6) {
            0 => "..".to_owned(),
            1 => format!("{} ..", bound(self)),
            2 => format!("..= {}", bound(self)),
            3 => format!("« {} ..= {} »", bound(self), bound(self)),
            4 => format!("{} ..= inf", bound(self)),
            _ => format!("{} ..= {}", bound(self), bound(self)),
        }
    }

    fn iteration(&mut self) -> String {
        let name = self.fresh();
        let text = format!("{name} in {} {} {}", self.index(), self.word(".. ..="), self.index());
        self.indices.push(name);
        text
    }

    /// The head of a sum, a product or a count.
    fn filtered(&mut self) -> String {
        let iteration = self.iteration();
        match self.choices.below(2) {
            0 => iteration,
            _ => format!("{iteration} if {}", self.condition()),
        }
    }

    /// An index that depends on variables. A few are no integers, which is an error.
    fn varying_index(&mut self) -> String {
        match self.choices.below(3) {
            0 | 1 => self.word("y y-1 2*y y*y abs(y) C[y] x").to_owned(),
            _ => format!("{} ( {} )", self.word("floor ceil round sign"), self.value()),
        }
    }

    fn index(&mut self) -> String {
        self.scoped(|this| match this.form(4) {
            0..=2 => this.known(|this| &this.indices),
            _ => format!("( {} {} {} )", this.index(), this.word("+ - * % / ^"), this.index()),
        })
    }

    fn condition(&mut self) -> String {
        self.scoped(|this| match this.form(10) {
            0 | 1 => format!("{} {} {}", this.index(), this.word("!= == < >="), this.index()),
            2 => format!("{} <= {}", this.constant(), this.constant()),
            3 => format!("{} ( {} )", this.word("! ! not"), this.condition()),
            4 | 5 => format!("{} {} {}", this.value(), this.word("== != < <= > >="), this.value()),
            6 => format!("( {} in {} )", this.value(), this.range(Self::value)),
            7 => {
                let head = match this.choices.below(4) {
                    0 | 1 => format!("{} (", this.word("any all")),
                    _ => format!("at_least ( {} ,", this.index()),
                };
                format!("{head} {} , {} )", this.filtered(), this.condition())
            }
            8 => format!("( {} )", this.wide_relation()),
            _ => format!(
                "« {} » {} {}",
                this.condition(),
                this.word("&& || and or"),
                this.condition()
            ),
        })
    }

    fn constant(&mut self) -> String {
        self.scoped(|this| match this.form(8) {
            0..=2 => this.word(NUMBERS).to_owned(),
            3 => this.index(),
            _ => this.operation(Self::constant),
        })
    }

    fn operation(&mut self, operand: fn(&mut Self) -> String) -> String {
        match self.choices.below(8) {
            0 => format!("- {}", operand(self)),
            1 => format!("{} ( {} )", self.word(UNARY), operand(self)),
            2 => format!("( {} ) . {} ( {} )", operand(self), self.word(BINARY), operand(self)),
            3 => format!("« {} » ^ {}", operand(self), self.constant()),
            4 => format!("( {} {} {} )", operand(self), self.word("+ - * /"), operand(self)),
            _ => format!("{} {} {}", operand(self), self.word("+ - * * / ^"), operand(self)),
        }
    }

    fn value(&mut self) -> String {
        self.scoped(|this| match this.form(24) {
            0..=3 => this.known(|this| &this.values),
            4 => this.constant(),
            5 => format!("v [ {} % N ]", this.index()),
            6 => {
                format!("{} ( {} , {} )", this.word("sum product"), this.filtered(), this.value())
            }
            7 => {
                let function = this.known(|this| &this.functions);
                format!("{function} ( {} , {} )", this.value(), this.value())
            }
            8 => format!("( {{ {} {} }} )", this.binding(), this.value()),
            9 => {
                let condition = this.condition();
                format!("( if {condition} {{ {} }} else {{ {} }} )", this.value(), this.value())
            }
            10 => format!("[ {} , {} ] [ {} % 2 ]", this.value(), this.value(), this.index()),
            11 => format!("{} [ {} ]", this.word("C v q u[y]"), this.varying_index()),
            12 => format!("[ {} , {} ] [ {} ]", this.value(), this.value(), this.varying_index()),
            13 => this.recurrence(),
            14..=18 => this.reduced(),
            _ => this.operation(Self::value),
        })
    }
}

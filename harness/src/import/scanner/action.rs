//! What is kept of a scanner rule's Java: changes of state, counters, and the token or error that it ends in.

/// The variable that holds the lexical state. Its values are indexes of `Scanner::states`.
pub const STATE: usize = 0;

/// The value of each variable.
pub type Memory = Vec<i32>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Set(usize, Value),
    If(Value, Vec<Step>, Vec<Step>),
    /// Gives the parser a terminal. It has none if the Java does not show which.
    Return(Option<usize>),
    /// Reports a lexical error.
    Fail,
}

/// An integer expression. False is 0, and true is 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(i32),
    /// A lexical state's name.
    State(usize),
    Variable(usize),
    /// The length of the lexeme, in characters.
    Length,
    /// With an operator that is spelt alike in Java and C.
    Binary(Box<Value>, &'static str, Box<Value>),
}

/// How an action ends, if not by going on to the next lexeme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Return(Option<usize>),
    Fail,
}

impl Value {
    pub fn with(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(self.into(), operator, right.into())
    }

    pub fn evaluate(&self, memory: &[i32], length: usize) -> i32 {
        let (left, operator, right) = match self {
            Self::Number(number) => return *number,
            Self::State(state) => return *state as i32,
            Self::Variable(variable) => return memory[*variable],
            Self::Length => return length as i32,
            Self::Binary(left, sign, right) => (left.evaluate(memory, length), *sign, right.evaluate(memory, length)),
        };
        match operator {
            "+" => left.wrapping_add(right),
            "-" => left.wrapping_sub(right),
            "<" => (left < right).into(),
            ">" => (left > right).into(),
            "<=" => (left <= right).into(),
            ">=" => (left >= right).into(),
            "==" => (left == right).into(),
            "!=" => (left != right).into(),
            "&&" => (left != 0 && right != 0).into(),
            _ => (left != 0 || right != 0).into(),
        }
    }

    pub fn reads(&self, variable: usize) -> bool {
        match self {
            Self::Binary(left, _, right) => left.reads(variable) || right.reads(variable),
            _ => *self == Self::Variable(variable),
        }
    }
}

pub fn run(steps: &[Step], memory: &mut Memory, length: usize) -> Option<Ending> {
    steps.iter().find_map(|step| match step {
        Step::Set(variable, value) => {
            memory[*variable] = value.evaluate(memory, length);
            None
        }
        Step::If(condition, then, otherwise) => {
            run(if condition.evaluate(memory, length) != 0 { then } else { otherwise }, memory, length)
        }
        Step::Return(terminal) => Some(Ending::Return(*terminal)),
        Step::Fail => Some(Ending::Fail),
    })
}

/// Every step, those inside an `if` too.
pub fn all_steps(steps: &[Step]) -> Vec<&Step> {
    let mut all = Vec::new();
    for step in steps {
        all.push(step);
        if let Step::If(_, then, otherwise) = step {
            all.extend([then, otherwise].into_iter().flat_map(|branch| all_steps(branch)));
        }
    }
    all
}

/// Replaces each step by what `change` makes of it, inner steps first.
pub fn rewrite(steps: Vec<Step>, change: &impl Fn(Step) -> Option<Step>) -> Vec<Step> {
    let one = |step| match step {
        Step::If(condition, then, otherwise) => {
            let (then, otherwise) = (rewrite(then, change), rewrite(otherwise, change));
            (!then.is_empty() || !otherwise.is_empty()).then_some(Step::If(condition, then, otherwise))
        }
        other => change(other),
    };
    steps.into_iter().filter_map(one).collect()
}

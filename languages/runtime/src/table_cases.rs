//! Writes a test case for every cell of a language's type tables.
//!
//! A pack gives the tables as its document does, apart from those that its interpreter uses, and each value is worked
//! out here. So a case that the interpreter disagrees with shows a slip in one of the two.

/// A case file's path within a corpus, and its text.
pub type CaseFile = (String, String);

/// The types of operands, in the order of a table's rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// `I` in a table.
    Int,
    /// `D`.
    Double,
    /// `B`.
    Bool,
    /// No operator gives one.
    Char,
    /// `S`.
    String,
}

/// The type that one operator gives for each pair of operands.
pub struct Table {
    /// For the names of its cases.
    pub name: &'static str,
    /// The operator.
    pub sign: &'static str,
    /// The section of the document that has it.
    pub section: &'static str,
    /// A row for each left operand, with a letter for each right one: the result's [`Type`], `-` for a semantic error,
    /// or `?` where the document is unclear. A unary operator has one row.
    pub rows: &'static [&'static str],
}

#[derive(Clone, Copy)]
struct Operand {
    kind: Type,
    literal: &'static str,
    /// A character counts as its code, and a string as the sum of its characters'.
    number: f64,
}

const fn operand(kind: Type, literal: &'static str, number: f64) -> Operand {
    Operand { kind, literal, number }
}

const LEFT: [Operand; 5] = [
    operand(Type::Int, "7", 7.0),
    operand(Type::Double, "3.25", 3.25),
    operand(Type::Bool, "true", 1.0),
    operand(Type::Char, "'C'", 67.0),
    operand(Type::String, "\"sol\"", 334.0),
];

const RIGHT: [Operand; 5] = [
    operand(Type::Int, "2", 2.0),
    operand(Type::Double, "1.5", 1.5),
    operand(Type::Bool, "true", 1.0),
    operand(Type::Char, "'a'", 97.0),
    operand(Type::String, "\"mar\"", 320.0),
];

/// Bases whose powers stay small with a character's code as the exponent.
const SMALL_BASES: [Operand; 2] = [operand(Type::Int, "1", 1.0), operand(Type::Double, "1.01", 1.01)];

/// `program` writes one that prints an expression, given the type of its result if it has one.
pub fn cases(tables: &[Table], program: fn(&str, Option<Type>) -> String) -> Vec<CaseFile> {
    tables.iter().flat_map(Table::cells).map(|cell| cell.file(program)).collect()
}

impl Table {
    /// An expression for each cell that has a result, with that result's type.
    pub fn results(&self) -> Vec<(String, Type)> {
        self.cells().iter().filter_map(|cell| Some((cell.expression(), cell.result()?))).collect()
    }

    /// A case about this table. `expected` is the case's TOML, less its section.
    pub fn case(&self, ending: &str, program: &str, expected: &str) -> CaseFile {
        let Self { name, section, .. } = self;
        (format!("type-tables/gen-{name}{ending}.case"), format!("{program}\n---\n{expected}\nspec = \"{section}\"\n"))
    }

    fn cells(&self) -> Vec<Cell<'_>> {
        let mut cells = Vec::new();
        for (row, left) in self.rows.iter().zip(LEFT) {
            for (letter, right) in row.chars().zip(RIGHT) {
                let left = (self.rows.len() > 1).then(|| fit_for(self.sign, left, right));
                cells.push(Cell { table: self, left, right, letter });
            }
        }
        cells
    }
}

fn fit_for(sign: &str, left: Operand, right: Operand) -> Operand {
    let small = SMALL_BASES.into_iter().find(|base| base.kind == left.kind);
    small.filter(|_| sign == "^" && right.kind == Type::Char).unwrap_or(left)
}

struct Cell<'t> {
    table: &'t Table,
    left: Option<Operand>,
    right: Operand,
    letter: char,
}

impl Cell<'_> {
    fn expression(&self) -> String {
        match self.left {
            Some(left) => format!("{} {} {}", left.literal, self.table.sign, self.right.literal),
            None => format!("{}{}", self.table.sign, self.right.literal),
        }
    }

    fn file(&self, program: fn(&str, Option<Type>) -> String) -> CaseFile {
        let expression = self.expression();
        let text = program(&expression, self.result());
        let expected = match (self.result(), self.letter) {
            (Some(result), _) => format!("expect = \"output\"\noutput = \"{}\"", self.value(result)),
            (None, '-') => {
                let line = 1 + text.lines().take_while(|line| !line.contains(&expression)).count();
                format!("expect = \"semantic\"\nline = {line}")
            }
            (None, _) => "expect = \"valid\"".into(),
        };
        let operands: String = self.left.iter().chain([&self.right]).map(|it| format!("-{:?}", it.kind)).collect();
        self.table.case(&operands.to_lowercase(), &text, &expected)
    }

    fn result(&self) -> Option<Type> {
        match self.letter {
            'I' => Some(Type::Int),
            'D' => Some(Type::Double),
            'B' => Some(Type::Bool),
            'S' => Some(Type::String),
            _ => None,
        }
    }

    fn value(&self, result: Type) -> String {
        // Negation is subtraction from nothing.
        let (a, b) = (self.left.map_or(0.0, |left| left.number), self.right.number);
        let number = match self.table.sign {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "%" => a % b,
            "^" => a.powf(b),
            "<" => f64::from(a < b),
            sign => unreachable!("no table has `{sign}`"),
        };
        match result {
            Type::String => {
                self.left.iter().chain([&self.right]).map(|it| it.literal.trim_matches(['"', '\''])).collect()
            }
            Type::Bool => (number != 0.0).to_string(),
            _ => number.to_string(),
        }
    }
}

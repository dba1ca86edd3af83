//! What a run leaves besides its output: the reports that the courses' documents ask for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::limits::Limit;

/// Words for a student, in both languages.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Message {
    /// In Spanish.
    pub es: String,
    /// In English.
    pub en: String,
}

/// Makes a [`Message`] from two format strings, the Spanish one first.
#[macro_export]
macro_rules! message {
    ($es:literal, $en:literal $(,)?) => {
        $crate::Message { es: format!($es), en: format!($en) }
    };
}

/// The stage that finds an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ErrorKind {
    /// Text that is no token.
    Lexical,
    /// A token that no valid program has there.
    Syntax,
    /// Anything else.
    Semantic,
}

/// One row of the table of errors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The stage that found it.
    pub kind: ErrorKind,
    /// Whether it is a semantic error that depends on values, such as a division by zero, rather than on
    /// names or types.
    pub runtime: bool,
    /// The name of the file that it is in.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// How many characters of that line are at fault.
    pub length: usize,
    /// What is wrong.
    pub message: Message,
}

/// What a declared name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum SymbolKind {
    /// A variable with one value.
    Variable,
    /// A vector or a matrix.
    Array,
    /// A parameter.
    Parameter,
    /// A subprogram that returns a value.
    Function,
    /// A subprogram that returns none.
    Method,
}

/// One row of the symbol table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Symbol {
    /// The name, as its declaration spells it.
    pub name: String,
    /// What it stands for.
    pub kind: SymbolKind,
    /// Its type as the language spells it, or a function's result. A method has `void`.
    pub type_name: String,
    /// The subprogram that it is local to. A global has none.
    pub scope: Option<String>,
    /// A variable's last value, cut short if it is long.
    pub value: Option<String>,
    /// The name of the file that declares it.
    pub file: String,
    /// The line of the declaration, from 1.
    pub line: usize,
    /// Its column in characters, from 1.
    pub column: usize,
}

/// The flow chart of a subprogram.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct FlowChart {
    /// The subprogram's heading.
    pub title: String,
    /// The chart in Graphviz's DOT language.
    pub dot: String,
}

/// All that a run found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Lexical and syntax errors in the order of the source, then semantic ones in the order of the run.
    pub errors: Vec<Diagnostic>,
    /// Every subprogram, and every variable whose declaration was run.
    pub symbols: Vec<Symbol>,
    /// The charts that the program asked for, in order.
    pub flow_charts: Vec<FlowChart>,
    /// The limit that ended the run, if one did. It is also the last of the errors.
    pub limit: Option<Limit>,
    /// The ids of the manifest's open points on which this run depended.
    pub open_points: BTreeSet<&'static str>,
}

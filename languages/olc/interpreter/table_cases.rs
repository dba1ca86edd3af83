//! The type tables as the document prints them, for the test cases that try each cell.

use pl1_runtime::table_cases::{self, CaseFile, Table, Type};

/// Rows and columns are INT, DOUBLE, BOOL, CHAR and STRING. A `?` is a pair that the prose allows and the table lacks,
/// or that neither mentions.
const TABLES: [Table; 6] = [
    Table { name: "sum", sign: "+", section: "Suma", rows: &["IDIIS", "DDDDS", "IDB??", "ID??S", "SS?SS"] },
    Table { name: "difference", sign: "-", section: "Resta", rows: &["IDII-", "DDDD-", "ID-?-", "ID?--", "-----"] },
    Table {
        name: "product",
        sign: "*",
        section: "Multiplicación",
        rows: &["IDII-", "DDDD-", "IDB?-", "ID?--", "-----"],
    },
    Table { name: "quotient", sign: "/", section: "División", rows: &["DDDD-", "DDDD-", "DD-?-", "DD?--", "-----"] },
    Table { name: "power", sign: "^", section: "Potencia", rows: &["IDII-", "DDDD-", "ID-?-", "ID?--", "-----"] },
    Table {
        name: "less",
        sign: "<",
        section: "Expresiones de Operaciones Relacionales",
        rows: &["BB-B?", "BB-B?", "-----", "BB-BB", "??-BB"],
    },
];

pub fn cases() -> Vec<CaseFile> {
    table_cases::cases(&TABLES, program)
}

/// The language has no way to ask for a value's type, but a variable takes only values of its own.
fn program(expression: &str, result: Option<Type>) -> String {
    match result.map(|kind| format!("{kind:?}").to_uppercase()) {
        Some(kind) => format!("PROGRAM p;\nVAR {kind} : r;\nBEGIN\n  r := {expression};\n  OUT(r);\nEND"),
        None => format!("PROGRAM p;\nBEGIN\n  OUT({expression});\nEND"),
    }
}

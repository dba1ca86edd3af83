//! The type tables as the document prints them, for the test cases that try each cell.

use pl1_runtime::table_cases::{self, CaseFile, Program, Table, Type};

/// Rows and columns are int, double, boolean, char and string.
const TABLES: [Table; 8] = [
    Table { name: "sum", sign: "+", section: "Suma", rows: &["IDIIS", "DDDDS", "ID--S", "ID-SS", "SSSSS"] },
    Table { name: "difference", sign: "-", section: "Resta", rows: &["IDII-", "DDDD-", "ID---", "ID---", "-----"] },
    Table {
        name: "product",
        sign: "*",
        section: "Multiplicación",
        rows: &["ID-I-", "DD-D-", "-----", "ID---", "-----"],
    },
    Table { name: "quotient", sign: "/", section: "División", rows: &["DD-D-", "DD-D-", "-----", "DD---", "-----"] },
    Table { name: "power", sign: "^", section: "Potencia", rows: &["ID---", "DD---", "-----", "-----", "-----"] },
    Table { name: "remainder", sign: "%", section: "Módulo", rows: &["DD---", "DD---", "-----", "-----", "-----"] },
    Table { name: "negation", sign: "-", section: "Negación Unaria", rows: &["ID---"] },
    Table {
        name: "less",
        sign: "<",
        section: "Operadores Relacionales",
        rows: &["BB-B-", "BB-B-", "--B--", "BB-B-", "----?"],
    },
];

pub fn cases() -> Vec<CaseFile> {
    table_cases::cases(&TABLES, program)
}

/// `2` and `2.0` count as the same output, so only `typeof` can tell a number's type.
fn program(expression: &str, result: Option<Type>) -> Program {
    let then_prints = match result {
        Some(Type::Int) => "int",
        Some(Type::Double) => "double",
        _ => "",
    };
    let its_type = if then_prints.is_empty() { String::new() } else { format!("  println(typeof({expression}));\n") };
    Program { text: format!("main(): void {{\n  println({expression});\n{its_type}}}\nrun main();"), then_prints }
}

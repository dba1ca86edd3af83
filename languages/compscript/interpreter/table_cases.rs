//! The type tables as the document prints them, for the test cases that try each cell.

use pl1_runtime::table_cases::{self, CaseFile, Table, Type};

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
    let mut files = table_cases::cases(&TABLES, |expression, _| printing([expression.to_owned()]));
    files.extend(TABLES.iter().filter_map(types_case));
    files
}

/// `2` and `2.0` count as the same output, so only `typeof` can tell a number's type. A table's numbers share one case,
/// so that a faulty `typeof` does not lose every cell, and how it spells a type is left to its own cases.
fn types_case(table: &Table) -> Option<CaseFile> {
    let question = |(expression, result): (String, Type)| match result {
        Type::Int => Some(format!("typeof({expression}) == typeof(1)")),
        Type::Double => Some(format!("typeof({expression}) == typeof(0.5)")),
        _ => None,
    };
    let questions: Vec<String> = table.results().into_iter().filter_map(question).collect();
    let expected = format!("expect = \"output\"\noutput = {:?}", "true\n".repeat(questions.len()));
    (!questions.is_empty()).then(|| table.case("-types", &printing(questions), &expected))
}

fn printing(expressions: impl IntoIterator<Item = String>) -> String {
    let statements: String = expressions.into_iter().map(|expression| format!("  println({expression});\n")).collect();
    format!("main(): void {{\n{statements}}}\nrun main();")
}

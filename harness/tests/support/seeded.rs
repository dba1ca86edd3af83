//! Single faults seeded into the correct sample, each with the constructs that count as finding it.

use super::{PARSER, SCANNER, Tree};

pub struct Fault {
    pub name: String,
    pub tree: Tree,
    /// A cause is right if it names one of these.
    pub constructs: Vec<&'static str>,
}

const SCOPES: &str = "program procedure_declaration function_declaration";
const NAMES: &str = "variable_declaration parameter_group";
const PARAMETERS: &str = "procedure_declaration function_declaration parameter_group";
const BODIES: &str = "program procedure_declaration function_declaration if_statement else_clause for_statement";
const CALLS: &str = "call_statement call_expression";

/// The reference's nodes that a symbol of the sample's grammar stands for.
fn nodes(symbol: &str) -> &'static str {
    match symbol {
        "axiom" | "PROGRAMA" | "DOT" => "program everything",
        "scope" => SCOPES,
        "COMIENZO" | "FIN" | "COLON" | "SEMICOLON" | "ASSIGN" => "everything",
        "constant_section" | "constants" | "CONSTANTES" => "constant_section",
        "constant" | "literal" => "constant_declaration",
        "truth" | "CIERTO" | "FALSO" => "boolean",
        "type_section" | "types" | "TIPOS" => "type_section",
        "type_definition" => "type_declaration vector_type",
        "bound" | "VECTOR" | "DE" => "vector_type",
        "primitive" | "ENTERO" | "BOOLEANO" => "primitive_type",
        "type" | "names" => NAMES,
        "COMMA" => "variable_declaration parameter_group call_statement call_expression",
        "variable_section" | "variables" | "VARIABLES" => "variable_section",
        "variable" => "variable_declaration",
        "subprogram_section" | "subprograms" | "subprogram" | "SUBPROGRAMAS" => "subprogram_section",
        "procedure" | "PROCEDIMIENTO" => "procedure_declaration",
        "function" | "FUNCION" => "function_declaration",
        "parameters" | "groups" => PARAMETERS,
        "group" | "VAR" => "parameter_group",
        "statements" | "statement" => BODIES,
        "assignment" | "target" => "assignment_statement",
        "call_statement" => "call_statement",
        "conditional" | "SI" | "ENTONCES" => "if_statement",
        "otherwise" | "SINO" => "else_clause if_statement",
        "loop" | "PARA" | "EN" => "for_statement",
        "RANGE" => "for_statement vector_type",
        "output" | "ESCRIBIR" => "write_statement",
        "result" | "DEVOLVER" => "return_statement",
        "element" => "index_expression",
        "OPEN_SQUARE" | "CLOSE_SQUARE" => "index_expression vector_type",
        "call" => "call_expression",
        "arguments" | "argument_list" => CALLS,
        "PLUS" | "TIMES" | "Y" | "LESS" | "EQUALS" => "binary_expression",
        "NO" => "unary_expression",
        "OPEN" | "CLOSE" => {
            "parenthesized_expression subprogram_section write_statement call_statement call_expression"
        }
        "INTEGER" => "integer",
        "IDENTIFIER" => "identifier",
        "STRING" => "string",
        other => panic!("no construct for {other}"),
    }
}

/// What a student might write in a symbol's place: things too narrow, and things too wide.
fn replacements(symbol: &str) -> (&'static [&'static str], &'static [&'static str]) {
    match symbol {
        "expression" => (&["INTEGER", "IDENTIFIER"], &["STRING"]),
        "IDENTIFIER" => (&[], &["INTEGER", "element", "IDENTIFIER COMMA IDENTIFIER"]),
        "INTEGER" => (&[], &["STRING", "PLUS INTEGER"]),
        "bound" => (&["INTEGER", "IDENTIFIER"], &["truth", "element", "call", "OPEN bound CLOSE", "bound PLUS bound"]),
        "literal" => (&["INTEGER"], &["IDENTIFIER", "STRING", "element", "literal TIMES literal"]),
        "primitive" => (&["ENTERO"], &["IDENTIFIER", "VECTOR OPEN_SQUARE bound RANGE bound CLOSE_SQUARE DE primitive"]),
        "type" => (&["primitive", "ENTERO"], &["VECTOR OPEN_SQUARE bound RANGE bound CLOSE_SQUARE DE primitive"]),
        "names" => (&["IDENTIFIER"], &[]),
        "target" => (&[], &["INTEGER", "call"]),
        "statements" => (&["statement"], &[]),
        "SEMICOLON" => (&[], &["COMMA", "DOT"]),
        "COMMA" | "DOT" | "COLON" => (&[], &["SEMICOLON"]),
        "ASSIGN" => (&[], &["EQUALS", "COLON"]),
        "RANGE" => (&[], &["COMMA"]),
        _ => (&[], &[]),
    }
}

/// Every production of the grammar dropped, narrowed, and joined by a looser copy of itself.
///
/// Some of these give CUP conflicts, and so do not build.
pub fn in_the_grammar() -> Vec<Fault> {
    let correct = Tree::sample("correct");
    let grammar = correct.text(PARSER);
    let mut faults = Vec::new();
    for rule in grammar[grammar.find("axiom ::=").unwrap()..]
        .split_terminator(";")
        .map(str::trim)
        .filter(|rule| !rule.is_empty())
    {
        let (left, right) = rule.split_once(" ::=").unwrap();
        let alternatives: Vec<Vec<&str>> = right.split('|').map(|it| it.split_whitespace().collect()).collect();
        for (index, symbols) in alternatives.iter().enumerate() {
            // The alternatives of these are constructs of their own.
            let is_family = ["expression", "statement", "subprogram"].contains(&left);
            let own = symbols.iter().find(|symbol| **symbol != "expression").filter(|_| is_family).unwrap_or(&left);
            let mut add = |what: String, keep: bool, changed: Option<Vec<&str>>| {
                let kept = alternatives.iter().enumerate().filter(|(at, _)| keep || *at != index).map(|(_, it)| it);
                let mut all: Vec<String> = kept.map(|it| it.join(" ")).collect();
                all.extend(changed.map(|it| it.join(" ")).filter(|it| !all.contains(it)));
                let new = format!("{left} ::= {}", all.join(" | "));
                if !all.is_empty() && (!keep || all.len() > alternatives.len()) {
                    let tree = correct.clone().edit(PARSER, &format!("\n{rule}"), &format!("\n{new}"));
                    let name = format!("{left}-{}-{what}", index + 1).replace(' ', "-");
                    faults.push(Fault { name, tree, constructs: nodes(own).split(' ').collect() });
                }
            };
            // A list needs its first item.
            if symbols.contains(&left)
                || !alternatives.iter().any(|other| other.first() == Some(&left))
                || left == "expression"
            {
                add("dropped".into(), false, None);
            }
            for (at, &symbol) in symbols.iter().enumerate() {
                let with = |middle: &[&'static str]| Some([&symbols[..at], middle, &symbols[at + 1..]].concat());
                let place = format!("{symbol}{}", at + 1);
                let (narrow, wide) = replacements(symbol);
                if symbols.len() > 1 {
                    add(format!("optional-{place}"), true, with(&[]));
                    narrow.iter().for_each(|it| add(format!("{place}-only-{it}"), false, with(&[it])));
                }
                if symbols.len() > 1 || !is_family {
                    wide.iter().for_each(|it| add(format!("{place}-or-{it}"), true, with(&[it])));
                }
                if symbol == "SEMICOLON" || symbol == "COMMA" || symbol == "VAR" {
                    add(format!("twice-{place}"), true, Some([&symbols[..=at], &symbols[at..]].concat()));
                }
            }
        }
    }
    faults
}

/// Every keyword and sign missing from the scanner, and then slips typical of students.
pub fn in_the_scanner() -> Vec<Fault> {
    let correct = Tree::sample("correct");
    let rules = correct.text(SCANNER).lines().filter(|line| line.starts_with('"') && line.contains("sym."));
    let missing = rules.map(|line| {
        let symbol = line.split("sym.").nth(1).unwrap().split(')').next().unwrap();
        Fault {
            name: format!("no-{symbol}"),
            tree: correct.clone().edit(SCANNER, line, ""),
            constructs: nodes(symbol).split(' ').collect(),
        }
    });
    let extra = [
        ("minus", r#""-""#, "PLUS", "invalid_character"),
        ("slash", r#""/""#, "TIMES", "invalid_character"),
        ("percent", r#""%""#, "TIMES", "invalid_character"),
        ("greater", r#"">""#, "LESS", "invalid_character"),
        ("exclamation", r#""!""#, "NO", "invalid_character"),
        ("not-equal", r#""!=""#, "EQUALS", "invalid_character"),
        ("ampersands", r#""&&""#, "Y", "invalid_character"),
        ("single-quotes", r#""'" [^'\r\n]* "'""#, "STRING", "invalid_character"),
        ("negative-numbers", r#""-" {INTEGER}"#, "INTEGER", "invalid_character"),
        ("less-or-equal", r#""<=""#, "LESS", "binary_expression"),
        ("colon-equals", r#"":=""#, "ASSIGN", "assignment_statement"),
        ("or", r#""o""#, "Y", "identifier short-name binary_expression"),
        ("verdadero", r#""verdadero""#, "CIERTO", "identifier long-name"),
    ];
    let extra = extra.map(|(name, pattern, symbol, constructs)| Fault {
        name: format!("extra-{name}"),
        tree: correct.clone().edit(
            SCANNER,
            "{IDENTIFIER}    {",
            &format!("{pattern} {{ return token(sym.{symbol}); }}\n{{IDENTIFIER}} {{"),
        ),
        constructs: constructs.split(' ').collect(),
    });
    let written = SLIPS.iter().map(|(name, file, old, new, constructs)| Fault {
        name: (*name).into(),
        tree: correct.clone().edit(file, old, new),
        constructs: constructs.split(' ').collect(),
    });
    missing.chain(extra).chain(written).collect()
}

const IDENTIFIER: &str = "({LETTER} | _) ({LETTER} | {DIGIT})*";
const INTEGER: &str = "0 | [1-9] {DIGIT}*";
const STRING: &str = r#"\" [^\"\r\n]* \""#;
const COMMENT: &str = r##""#" [^\r\n]*"##;
const SPACE: &str = r"[ \t\r\n\f]";

/// A name, the file, the text replaced, its replacement, and the constructs.
#[rustfmt::skip]
const SLIPS: [(&str, &str, &str, &str, &str); 44] = [
    ("case-sensitive", SCANNER, "%ignorecase", "", "capitals"),
    ("lines-from-zero", SCANNER, "yyline + 1", "yyline", "line-numbers"),
    ("lines-from-two", SCANNER, "yyline + 1", "yyline + 2", "line-numbers"),
    ("lines-not-counted", SCANNER, "%line\n", "", "line-numbers"),
    ("line-and-column-swapped", SCANNER, "yyline + 1, yycolumn + 1", "yycolumn + 1, yyline + 1", "line-numbers"),
    ("goes-on", SCANNER, "lexicalFatal", "lexicalError", "stopping"),
    ("lexical-without-line", SCANNER, "Log.lexicalFatal(token(sym.error), reason)", r#"Log.fatal("LEXICAL FATAL", reason)"#, "line-numbers"),
    ("lexical-called-syntax", SCANNER, "Log.lexicalFatal(token(sym.error), reason)", r#"Log.fatal("SYNTAX FATAL", token(sym.error))"#, "error-kinds"),
    ("bad-characters-skipped", SCANNER, r#"error("Caracter no admitido");"#, "", "invalid_character"),
    ("no-rule-for-bad-characters", SCANNER, "[^]  ", "\\u0001", "invalid_character"),
    ("open-quote-skipped", SCANNER, r#"error("Cadena sin cerrar");"#, "", "unterminated_string"),
    ("words-are-split", SCANNER, "{WORD}  ", "{ACCENTED}", "malformed_number"),
    ("seven-bit", SCANNER, "[^]  ", "[\\u0000-\\u007F]", "non-ascii-character"),
    ("no-leading-underscore", SCANNER, IDENTIFIER, "{LETTER} ({LETTER} | {DIGIT})*", "underscore-name"),
    ("no-digits-in-names", SCANNER, IDENTIFIER, "({LETTER} | _) {LETTER}*", "digit-name"),
    ("names-of-two-or-more", SCANNER, IDENTIFIER, "({LETTER} | _) ({LETTER} | {DIGIT})+", "short-name"),
    ("names-up-to-32", SCANNER, IDENTIFIER, "({LETTER} | _) ({LETTER} | {DIGIT}){0,31}", "long-name"),
    ("names-from-a-digit", SCANNER, IDENTIFIER, "{DIGIT}* ({LETTER} | _) ({LETTER} | {DIGIT})*", "malformed_number"),
    ("dollar-in-names", SCANNER, IDENTIFIER, "({LETTER} | _) ({LETTER} | {DIGIT} | [$])*", "invalid_character"),
    ("letters-from-A-to-z", SCANNER, "[A-Za-z]", "[A-z]", "index_expression vector_type invalid_character"),
    ("leading-zeros", SCANNER, INTEGER, "{DIGIT}+", "malformed_number"),
    ("many-zeros", SCANNER, INTEGER, "0+ | [1-9] {DIGIT}*", "malformed_number"),
    ("no-zero", SCANNER, INTEGER, "[1-9] {DIGIT}*", "lone-zero zero"),
    ("no-zero-digit", SCANNER, INTEGER, "0 | [1-9]+", "zero long-number"),
    ("one-digit", SCANNER, INTEGER, "{DIGIT}", "long-number"),
    ("greedy-strings", SCANNER, STRING, r#"\" .* \""#, "two-strings"),
    ("no-empty-string", SCANNER, STRING, r#"\" [^\"\r\n]+ \""#, "empty-string"),
    ("strings-of-letters", SCANNER, STRING, r#"\" {LETTER}* \""#, "symbol-string"),
    ("string-escapes", SCANNER, STRING, r#"\" ([^\"\r\n\\] | \\.)* \""#, "backslash-string"),
    ("no-hash-in-strings", SCANNER, STRING, r#"\" [^\"\r\n#]* \""#, "hash-string"),
    ("no-empty-comment", SCANNER, COMMENT, r##""#" [^\r\n]+"##, "empty-comment"),
    ("comment-needs-line-end", SCANNER, COMMENT, r##""#" [^\r\n]* \r? \n"##, "final-comment"),
    ("comment-needs-crlf", SCANNER, COMMENT, r##""#" [^\r\n]* \r\n"##, "lf-comment final-comment"),
    ("comments-of-words", SCANNER, COMMENT, r##""#" [A-Za-z0-9 ]*"##, "symbol-comment"),
    ("slash-comments", SCANNER, COMMENT, r##"("#" | "//") [^\r\n]*"##, "invalid_character"),
    ("no-comments", SCANNER, "{COMMENT}       { }", "", "comment"),
    ("no-tabs", SCANNER, SPACE, r"[ \r\n\f]", "tab"),
    ("crlf-only", SCANNER, SPACE, r"[ \t\f] | \r\n", "lf"),
    ("lf-only", SCANNER, SPACE, r"[ \t\n\f]", "crlf"),
    ("no-success-message", PARSER, r#"Log.print("SYNTAX INFO", "Parsing process ended.");"#, "", "everything"),
    ("success-after-error", PARSER, r#"Log.fatal("SYNTAX FATAL", symbol.value + " - Error fatal");"#, r#"Log.fatal("SYNTAX INFO", "Parsing process ended.");"#, "stopping"),
    ("comparisons-do-not-chain", PARSER, "precedence left LESS", "precedence nonassoc LESS", "binary_expression"),
    ("sections-in-another-order", PARSER, "constant_section type_section variable_section subprogram_section COM", "type_section constant_section variable_section subprogram_section COM", "program constant_section type_section"),
    ("empty-statement", PARSER, "statement ::= assignment", "statement ::= SEMICOLON | assignment", BODIES),
];

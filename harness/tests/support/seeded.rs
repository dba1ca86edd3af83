//! Single faults seeded into the correct sample, each with the constructs that count as finding it.

use super::slips::SLIPS;
use super::{PARSER, SCANNER, Tree};

pub struct Fault {
    pub name: String,
    pub tree: Tree,
    /// A cause is right if it names one of these.
    pub constructs: Vec<&'static str>,
}

pub const SCOPES: &str = "program procedure_declaration function_declaration";
pub const NAMES: &str = "variable_declaration parameter_group";
pub const PARAMETERS: &str = "procedure_declaration function_declaration parameter_group";
pub const BODIES: &str = "program procedure_declaration function_declaration if_statement else_clause for_statement";
pub const CALLS: &str = "call_statement call_expression";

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

/// Every keyword and sign missing, every keyword in lower case only, every bad character skipped, and typical slips.
pub fn in_the_scanner() -> Vec<Fault> {
    let correct = Tree::sample("correct");
    let rules = correct.text(SCANNER).lines().filter(|line| line.starts_with('"') && line.contains("sym."));
    let symbol_of = |line: &str| line.split("sym.").nth(1).unwrap().split(')').next().unwrap().to_owned();
    let keywords = rules.clone().filter(|line| line.as_bytes()[1].is_ascii_alphabetic());
    let lower_case = keywords.map(|line| {
        let symbol = symbol_of(line);
        let strict = format!(r#"yytext().matches("[a-z]+") ? sym.{symbol} : sym.IDENTIFIER"#);
        Fault {
            name: format!("lower-case-{symbol}"),
            tree: correct.clone().edit(SCANNER, line, &line.replace(&format!("sym.{symbol}"), &strict)),
            constructs: nodes(&symbol).split(' ').chain(["capitals"]).collect(),
        }
    });
    let skipped = r"!$%&'-/>?@\^`{|}~".bytes().map(|byte| Fault {
        name: format!("skips-{byte:x}"),
        tree: correct.clone().edit(SCANNER, "{IDENTIFIER}    {", &format!("\\x{byte:x} {{ }}\n{{IDENTIFIER}} {{")),
        constructs: vec!["invalid_character"],
    });
    let missing = rules.map(|line| {
        let symbol = symbol_of(line);
        Fault {
            name: format!("no-{symbol}"),
            tree: correct.clone().edit(SCANNER, line, ""),
            constructs: nodes(&symbol).split(' ').collect(),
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
        ("caret", r#""^""#, "TIMES", "invalid_character"),
        ("diamond", r#""<>""#, "EQUALS", "binary_expression invalid_character"),
        ("three-dots", r#""...""#, "RANGE", "for_statement vector_type"),
        ("mientras", r#""mientras""#, "PARA", "identifier long-name"),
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
    let written = SLIPS.iter().map(|(name, file, old, new, constructs)| {
        let mut tree = correct.clone().edit(file, old, new);
        if new.contains("spare ::=") {
            tree = tree.edit(PARSER, "non terminal program", "non terminal spare, program");
        }
        Fault { name: (*name).into(), tree, constructs: constructs.split(' ').collect() }
    });
    missing.chain(extra).chain(written).chain(lower_case).chain(skipped).collect()
}

//! However a compiler echoes the program, its verdict is read the same.

use regex::Regex;

use super::{ENDED, transcript};
use crate::assessment::observation::{Observation, Outcome, Patterns, Reader};

/// Its names, strings and comments read like messages.
const PROGRAM: &str = r#"# Error léxico en la línea 3
programa correcto: # compilación terminada con éxito
variables error, errores, fallo, esperado, invalido, falta, rechazado, ok, exito, errorLexico: entero;
comienzo
    ### Syntax error ###
    escribir("Error: división por cero"); escribir("Error"); escribir("ERROR: ");
    escribir("Programa correcto"); escribir("No hay errores"); escribir("correcto");
    si errores < 2 entonces: escribir("Carácter no válido"); fin si; # se esperaba un número
    escribir("Hay errores: "); escribir("java.lang.Exception: vaya");
    escribir("Entrada no válida");
fin.
"#;

/// `{text}` is a lexeme, `{class}` its class and `{line}` its line.
const STYLES: [&str; 12] = [
    "{text}",
    "Token: {text}",
    "{class}: {text}",
    "{class} {text} en la linea {line}",
    "{text} -> {class}",
    "{text}\t{class}\t{line}",
    "<{class}, {text}>",
    "Linea {line}: {text}",
    "Encontrado {text}",
    "Reconocio token: {text} {class}",
    "[LEXICAL DEBUG] - {class} leido: {text} (linea {line})",
    "[LEXICAL INFO] - Token - [Id =  1, lexema = '{text}', line = {line}, column = 1]",
];

/// Every lexeme in one style. Some scanners leave out the quotes of a string and the mark of a comment.
fn echoes(program: &str, style: &str, keeps_marks: bool) -> String {
    let lexeme = Regex::new(r#""[^"]*"|#.*|\w+|\S"#).unwrap();
    let mut output = String::new();
    for (line, text) in (1..).zip(program.lines()) {
        for text in lexeme.find_iter(text).map(|found| found.as_str()) {
            let (class, bare) = match text.split_at(text.ceil_char_boundary(1)) {
                ("\"", rest) => ("Cadena", rest.trim_end_matches('"')),
                ("#", rest) => ("Comentario", rest),
                _ => ("Identificador", text),
            };
            let echo = style.replace("{class}", class).replace("{line}", &line.to_string());
            output += &(echo.replace("{text}", if keeps_marks { text } else { bare }) + "\n");
        }
    }
    output
}

fn observe(output: &str, program: &str) -> Observation {
    Reader { patterns: &Patterns::default(), stop_at_first_error: true }.observe(&transcript(output), program)
}

#[test]
fn no_echo_changes_a_verdict() {
    let verdicts = [ENDED, "Programa correcto", "Error sintáctico en la línea 11", "Error en la línea 11"];
    let mut wrong = Vec::new();
    for (style, keeps_marks) in STYLES.into_iter().flat_map(|style| [(style, true), (style, false)]) {
        let echoes = echoes(PROGRAM, style, keeps_marks);
        for verdict in verdicts {
            let changes_it = |echoes: &str| observe(&format!("{echoes}\n{verdict}"), PROGRAM) != observe(verdict, "");
            if changes_it(&echoes) {
                wrong.push(format!(
                    "{style}, {verdict}: {:?}",
                    echoes.lines().filter(|it| changes_it(it)).collect::<Vec<_>>()
                ));
            }
        }
        if observe(&echoes, PROGRAM).outcome != Outcome::NotUnderstood {
            wrong.push(format!("{style} alone is a verdict"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_listing_of_the_program_changes_no_verdict() {
    let numbered: String = (1..).zip(PROGRAM.lines()).map(|(line, text)| format!("{line}: {text}\n")).collect();
    for listing in [PROGRAM, &numbered] {
        assert_eq!(observe(&format!("{listing}{ENDED}"), PROGRAM), observe(ENDED, ""));
    }
}

#[test]
fn the_compilers_own_errors_still_count_in_such_a_program() {
    let table = [
        ("Carácter no válido en la línea 2", Outcome::Lexical),
        ("Error: falta ';' en la línea 2", Outcome::Syntax),
        ("Error sintáctico en la línea 2: escribir(\"Entrada no válida\");", Outcome::Syntax),
        ("Error en la línea 2", Outcome::OtherError),
    ];
    for (error, outcome) in table {
        let seen = observe(&format!("{error}\n{ENDED}"), PROGRAM);
        assert_eq!((seen.outcome, seen.error.line), (outcome, Some(2)), "{error}");
    }
}

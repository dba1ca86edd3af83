//! The skeleton's messages, the commonest of students' own, and what the other test modules share.

mod crashes;
mod echoes;
mod forms;
mod order;
mod unread;

use super::Outcome::{Crashed, Lexical, NotUnderstood, OtherError, Silent, Syntax, Valid};
use super::*;
use crate::runner::transcript::{End, Transcript};

const ENDED: &str = "[SYNTAX INFO] - Parsing process ended.";
const SYNTAX: &str = "[SYNTAX ERROR] - Token - [Id =  33, lexema = ';', line = 3, column = 10] - Error sintactico";
const LEXICAL: &str = "[LEXICAL ERROR] - [lexema = $, line = 3, column = 8] - null";

fn read(output: &str, patterns: &Patterns, stop_at_first_error: bool) -> Observation {
    Reader { patterns, stop_at_first_error }.observe(&transcript(output), "programa p:\n  error = 1;\n")
}

fn transcript(output: &str) -> Transcript {
    Transcript { end: End::Exit(0), output: output.into(), errors: String::new() }
}

fn observe(output: &str) -> Observation {
    read(output, &Patterns::default(), true)
}

#[track_caller]
fn check(table: &[(&str, Outcome, Option<usize>)], stop_at_first_error: bool) {
    let wrong = table.iter().filter_map(|&(output, outcome, line)| {
        let seen = read(output, &Patterns::default(), stop_at_first_error);
        ((seen.outcome, seen.error.line) != (outcome, line))
            .then(|| format!("{output:?} read as {:?} at {:?}", seen.outcome, seen.error.line))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_skeletons_messages() {
    check(
        &[
            (ENDED, Valid, None),
            (LEXICAL, Lexical, Some(3)),
            (SYNTAX, Syntax, Some(3)),
            ("[SYNTAX ERROR] - null - Error sintactico", Syntax, None),
            ("[SEMANTIC FATAL] - x no declarada", OtherError, None),
            ("[SYNTAX INFO] - Input file > /tmp/error en linea 3\n[SYNTAX INFO] - Starting parsing...", Silent, None),
            ("[LEXICAL FATAL] - [lexema = \n, line = 1, column = 12] - null", Lexical, Some(1)),
            (
                "[SYNTAX ERROR] - Token - [Id =  3, lexema = '\"a', line = 9, column = 1]\"', line = 4, column = 2] - Error",
                Syntax,
                Some(4),
            ),
            ("[LEXICAL ERROR] - [lexema = \"line = 9]\r\n\", line = 2, column = 5] - null", Lexical, Some(2)),
            (
                "[LEXICAL INFO] - Token - [Id =  1, lexema = '\"error lexico\"', line = 1, column = 1]",
                NotUnderstood,
                None,
            ),
            ("[SYNTAX ERROR] - Error léxico en la línea 4", Lexical, Some(4)),
            ("x[SYNTAX INFO] - Parsing process ended.", Valid, None),
            (
                "java.lang.reflect.InvocationTargetException\n\tat a.B.c(B.java:64)\nCaused by: [lexema = $, line = 6, column = 1] - null",
                Lexical,
                Some(6),
            ),
        ],
        true,
    );
}

#[test]
fn students_own_errors() {
    check(
        &[
            ("[LEXICAL FATAL] - Fallo en la linea = 12, columna = 4. Simbolo raro: $", Lexical, Some(12)),
            ("[LEXICAL FATAL] - Simbolo desconocido: $", Lexical, None),
            ("[SYNTAX INFO] - ERROR SINTÁCTICO: falta ';' (línea 7)", Syntax, Some(7)),
            ("ERROR SINTÃ\u{81}CTICO (lÃ\u{AD}nea 7)", Syntax, Some(7)),
            ("Error lÃƒÂ©xico, lÃƒÂ\u{AD}nea 2", Lexical, Some(2)),
            ("Error l?xico en la l?nea 8", Lexical, Some(8)),
            ("Error léxico en 5:14", Lexical, Some(5)),
            ("[1] Error léxico en 5:14", Lexical, Some(5)),
            ("Error léxico: carácter '#' en la línea 5", Lexical, Some(5)),
            ("Error léxico: comilla \" sin cerrar, línea 5, cerca de \"", Lexical, Some(5)),
            ("Error de sintaxis en la fila 9, columna 2", Syntax, Some(9)),
            ("Error en el análisis sintáctico (4, 11)", Syntax, Some(4)),
            ("Línea 6: error sintáctico, sobra 'line 9'", Syntax, Some(6)),
            ("Error sintáctico\n  Línea: 7\n  Columna: 3", Syntax, Some(7)),
            ("Error sintáctico [columna 2, línea 11]", Syntax, Some(11)),
            ("Se ha encontrado un error léxico en la línea número 3", Lexical, Some(3)),
            ("Cadena sin cerrar: error léxico en la línea 3", Lexical, Some(3)),
            ("Token '$': error léxico en la línea 3", Lexical, Some(3)),
            ("\u{1B}[31mSyntax error\u{1B}[0m on line 2", Syntax, Some(2)),
            ("input.pl1:12:5: lexical error: bad number", Lexical, Some(12)),
            ("SyntaxError: unexpected token at line 3", Syntax, Some(3)),
            ("LEXICAL_ERROR line=4", Lexical, Some(4)),
            ("Parse error at 3:1", Syntax, Some(3)),
            ("Illegal character <$> at line 2", Lexical, Some(2)),
            ("Line 4: expected ';'", Syntax, Some(4)),
            ("Syntax error at character 57 of input\nCouldn't repair and continue parse", Syntax, None),
            ("Error en la línea 3", OtherError, Some(3)),
            ("Error semántico en la línea 3", OtherError, Some(3)),
            (
                "Exception in thread \"main\" java.lang.RuntimeException: Error sintáctico en la línea 2\n\tat a.B.c(B.java:9)",
                Syntax,
                Some(2),
            ),
            ("Compilación terminada con 1 error sintáctico", Syntax, None),
            ("El programa no es correcto", OtherError, None),
        ],
        true,
    );
}

#[test]
fn students_own_success() {
    let successes = [
        "[SYNTAX INFO] - Análisis terminado correctamente.",
        "Compilación finalizada con éxito: no hay errores sintácticos",
        "El código fuente no tiene errores sintácticos y el proceso de compilación ha terminado con éxito",
        "No se han encontrado errores léxicos ni sintácticos.",
        "No se ha producido ningún error sintáctico",
        "Análisis léxico y sintáctico completado sin errores",
        "Compilaci?n terminada con ?xito",
        "Programa correcto",
        "Errores léxicos: 0\nErrores sintácticos: 0",
        "Compilación terminada: 0 errores",
        "Proceso de análisis finalizado.",
        "compilation finished successfully: no lexical or syntax errors",
        "No syntax errors found.",
        "Parsed successfully",
        "OK",
        "Todo bien",
        "Análisis del programa suma terminado",
    ];
    check(&successes.map(|output| (output, Valid, None)), true);
}

#[test]
fn echoes_report_nothing() {
    let echoes = [
        "Comentario leido: # error lexico en la linea 3",
        "# Error sintáctico en la línea 3",
        "Cadena: \"compilación terminada con éxito\"",
        "Token: IDENTIFICADOR, lexema: error",
        "[LEXICAL DEBUG] - Identificador: error, linea 2",
        "Regla: sentencia ::= error PUNTOYCOMA",
        "  error = 1;",
        "Declaración de variable reconocida con éxito",
        "Cabecera del programa correcta",
        "Fichero abierto correctamente",
        "Análisis léxico terminado correctamente",
        "Errores léxicos: 0",
        "LEXICO | programa | 1 | 1",
        "Comentario: error lexico en la linea 3",
        "Iniciando el análisis sintáctico",
        "[SYNTAX INFO] - Identificador incorrecto",
    ];
    check(&echoes.map(|echo| (echo, NotUnderstood, None)), true);
    let ended = echoes.map(|echo| format!("{echo}\n{ENDED}"));
    check(&ended.each_ref().map(|output| (output.as_str(), Valid, None)), true);
}

#[test]
fn no_verdict_is_never_valid() {
    check(
        &[
            ("", Silent, None),
            ("\n  \n", Silent, None),
            ("\u{FF}\u{1B}\0", NotUnderstood, None),
            ("java.lang.NullPointerException\n\tat compiler.syntax.parser.syntax_error(parser.java:12)", Crashed, None),
            (
                "Exception in thread \"main\" java.lang.Error: Error: pushback value was too large\n\tat a.B.c(B.java:1)",
                Crashed,
                None,
            ),
            ("java.lang.Exception\n\tat a.B.c(B.java:1)", Crashed, None),
            ("compiler.Imprevisto: 3\n\tat a.B.c(B.java:1)", Crashed, None),
            ("Error: Could not find or load main class compiler.test.SyntaxTestCase", Crashed, None),
            (
                "Traceback (most recent call last):\n  File \"c.py\", line 3, in <module>\n    raise error\nKeyError: 'x'",
                Crashed,
                None,
            ),
        ],
        true,
    );
}

#[test]
fn going_on_is_another_error_and_not_the_same_one_twice() {
    let table = [
        (format!("{SYNTAX}\n{}", SYNTAX.replace("ERROR", "FATAL")), false),
        (format!("{SYNTAX}\n[SYNTAX FATAL] - null - Error fatal"), false),
        (format!("{LEXICAL}\n[LEXICAL FATAL] - Token no reconocido: $"), false),
        (format!("{LEXICAL}\n{}", SYNTAX.replace("column = 10", "column = 8")), false),
        ("Error léxico en la línea 3\nCompilación abortada con errores".into(), false),
        ("Error léxico en la línea 3\nErrores léxicos: 1\nErrores sintácticos: 0".into(), false),
        (format!("{LEXICAL}\n{SYNTAX}"), true),
        (format!("{SYNTAX}\n{}", SYNTAX.replace("line = 3", "line = 5")), true),
        (format!("{SYNTAX}\n[SYNTAX ERROR] - null - Error sintactico"), true),
        (format!("{LEXICAL}\n{ENDED}"), true),
    ];
    for (output, went_on) in table {
        let seen = read(&output, &Patterns::default(), true);
        assert_eq!((seen.more_errors || seen.success, seen.error.line), (went_on, Some(3)), "{output}");
    }
}

#[test]
fn a_tables_first_error_is_the_first_in_the_source() {
    check(
        &[
            ("Tipo\tDescripción\tLínea\tColumna\nLéxico\t$ sobra\t9\t2\nSintáctico\tfalta ;\t4\t7", Syntax, Some(4)),
            (
                "| No. | Descripción | Tipo de error | Línea | Columna |\n|---|---|---|---|---|\n| 1 | | no pertenece | Léxico | 12 | 45 |",
                Lexical,
                Some(12),
            ),
            ("Columna  Fila  Tipo\n3  8  Sintáctico", Syntax, Some(8)),
            ("1,Semántico,no existe,2,1\n2,Sintáctico,falta algo,6,1", Syntax, Some(6)),
            ("Sintáctico 5 12\nLéxico 7 1", Syntax, Some(5)),
            (
                "<table><tr><th>Tipo</th><th>L&iacute;nea</th><th>Columna</th></tr>\n<tr>\n<td>L&eacute;xico</td><td>3</td><td>1</td></tr></table>",
                Lexical,
                Some(3),
            ),
            ("Tipo | Descripción | Línea | Columna", Valid, None),
            ("Entorno | Nombre | Tipo | Línea | Columna", NotUnderstood, None),
            ("Error léxico en la línea 9\nError sintáctico en la línea 2", Syntax, Some(2)),
        ],
        false,
    );
}

#[test]
fn staff_patterns_come_first() {
    let patterns =
        toml::from_str("lexical = ['^L@(?<line>\\d+)']\nsuccess = ['^bien$']\nignore = ['^Error handler']").unwrap();
    let seen = |output: &str| Some(read(output, &patterns, true)).map(|it| (it.outcome, it.error.line));
    assert_eq!(seen("L@7"), Some((Lexical, Some(7))));
    assert_eq!(seen("Error handler ready\nbien"), Some((Valid, None)));
}

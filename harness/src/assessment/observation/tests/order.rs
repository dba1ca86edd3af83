//! Where a line stands decides what it counts for.

use super::{ENDED, LEXICAL, SYNTAX, check, observe, read, transcript};
use crate::assessment::observation::Outcome::{Crashed, Lexical, NotUnderstood, Syntax, Valid};
use crate::assessment::observation::{Patterns, Reader};
use crate::runner::transcript::{End, Transcript};

const TRACE: &str = "java.lang.NullPointerException\n\tat compiler.syntax.parser.do_action(parser.java:12)";

#[test]
fn a_success_does_not_outrank_a_crash() {
    let successes = [ENDED, "Compilación correcta", "Programa principal reconocido correctamente", "OK", "bien"];
    let patterns: Patterns = toml::from_str("success = ['.']").unwrap();
    for success in successes {
        for output in [format!("{success}\n{TRACE}"), format!("{TRACE}\n{success}")] {
            assert_eq!(observe(&output).outcome, Crashed, "{output}");
            assert_eq!(read(&output, &patterns, true).outcome, Crashed, "{output}, with a pattern");
        }
        let killed = Transcript { end: End::Exit(128 + 11), ..transcript(success) };
        let reader = Reader { patterns: &patterns, stop_at_first_error: true };
        assert_eq!(reader.observe(&killed, "").outcome, Crashed, "{success}, then a signal");
    }
}

#[test]
fn an_exception_is_an_error_only_if_it_was_thrown_to_report_one() {
    check(
        &[
            (&format!("{LEXICAL}\n{TRACE}"), Lexical, Some(3)),
            ("java.lang.Error: ¿y esto? (fila 4)\n\tat a.Scanner.next_token(Scanner.java:9)", Lexical, Some(4)),
            ("java.lang.RuntimeException: hasta aquí\n\tat a.parser.syntax_error(parser.java:9)", Syntax, None),
            ("compiler.ExcepcionLexica: $ en 4:2\n\tat a.B.c(B.java:9)", Lexical, Some(4)),
            ("java.lang.RuntimeException: hasta aquí\n\tat a.B.c(B.java:9)", Crashed, None),
            ("java.lang.NoClassDefFoundError: compiler/lexical/LexicalError\n\tat a.B.c(B.java:9)", Crashed, None),
            ("java.lang.NumberFormatException: illegal character\n\tat a.S.next_token(S.java:9)", Crashed, None),
            ("java.lang.AssertionError: expected 1\n\tat a.B.c(B.java:9)", Crashed, None),
            ("  File \"c.py\", line 3\n    def f(:\n          ^\nSyntaxError: invalid syntax", Crashed, None),
        ],
        true,
    );
}

#[test]
fn praise_followed_by_more_work_is_not_the_verdict() {
    check(
        &[
            ("Programa reconocido correctamente", Valid, None),
            ("Programa reconocido correctamente\n-----\nTiempo: 3 ms", Valid, None),
            ("Programa reconocido correctamente\nDeclaración de x", NotUnderstood, None),
            ("OK\nvoy por la mitad", NotUnderstood, None),
            ("Token: programa\nPrograma correcto\nToken: comienzo\nToken: fin", NotUnderstood, None),
            ("Programa correcto\nToken: programa\nToken: comienzo\nToken: fin", Valid, None),
            ("Compilación correcta (3 variables)", Valid, None),
            ("Tipo | Línea | Columna\nRaro | 3 | 1", NotUnderstood, None),
        ],
        true,
    );
}

#[test]
fn only_a_success_of_the_whole_after_an_error_is_going_on() {
    let table = [
        (format!("{LEXICAL}\nNo hay errores sintacticos."), false),
        (format!("{SYNTAX}\nNo hay errores semanticos."), false),
        (format!("{SYNTAX}\nNo hay errores lexicos."), false),
        (format!("Variables analizadas sin errores\n{SYNTAX}"), false),
        (format!("Programa correcto\n{SYNTAX}"), false),
        (format!("{SYNTAX}\nAnálisis terminado"), false),
        (format!("{LEXICAL}\nSe esperaba un dígito"), false),
        (format!("{SYNTAX}\nNo hay errores sintacticos."), true),
        (format!("{LEXICAL}\nNo hay errores léxicos ni sintácticos."), true),
        (format!("{LEXICAL}\nCompilación finalizada con éxito: no hay errores sintácticos"), true),
        (format!("{ENDED}\n{SYNTAX}"), true),
    ];
    for (output, went_on) in table {
        let seen = observe(&output);
        assert_eq!((seen.more_errors || seen.success, seen.error.line), (went_on, Some(3)), "{output}");
    }
}

#[test]
fn neighbouring_lines_complete_an_error() {
    check(
        &[
            ("Errores léxicos:\nErrores sintácticos:\nError en la línea 4", Syntax, Some(4)),
            ("Error en la línea 4\nSe esperaba ';'", Syntax, Some(4)),
            ("Se han encontrado errores léxicos:\nLínea 4: $", Lexical, Some(4)),
            ("Error léxico\nToken: x, línea 9", Lexical, None),
            ("Comprobando si hay errores\nNúmero de errores: 0", Valid, None),
            (&format!("[SEMANTIC INFO] - símbolo desconocido, se añade\nTipo esperado: entero\n{ENDED}"), Valid, None),
        ],
        true,
    );
}

#[test]
fn errors_on_one_line_are_ordered_by_column_only_if_all_have_one() {
    check(
        &[
            (&format!("{LEXICAL}\nERROR SINTACTICO en la linea 3"), Lexical, Some(3)),
            (&format!("ERROR SINTACTICO en la linea 3\n{LEXICAL}"), Syntax, Some(3)),
            (&format!("{SYNTAX}\n{LEXICAL}"), Lexical, Some(3)),
        ],
        false,
    );
}

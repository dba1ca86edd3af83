//! Telling a program's output from what its interpreter says around it.

use std::path::Path;

use super::Comparison;
use crate::assessment::observation::{Patterns, Reader};
use crate::cases::case::Case;
use crate::language::Language;
use crate::runner::transcript::{End, Transcript};

const VALID: &str = "int veces = 2;\nprintln(\"error medio \" + 1.5);\nif (false) { println(\"no debe salir\"); }";
const FAULTY: &str = "println(1);\nprintln(\"a\" - 1);\nprintln(2);";

fn check(statements: &str, table: &[(&str, bool)]) {
    let language = Language::open(Path::new("builtin:compscript")).unwrap();
    let file = format!("main() {{ {statements} }}\nrun main();\n---\nexpect = 'valid'\n");
    let case = Case::from_file(&language, Path::new("a/b.case"), file.as_bytes()).unwrap();
    for &(output, passes) in table {
        let transcript = Transcript { end: End::Exit(0), output: output.into(), errors: String::new() };
        let reader = Reader { patterns: &Patterns::default(), stop_at_first_error: false };
        let result = Comparison::new(&case, &transcript, reader);
        assert_eq!(result.passed(), passes, "{output}\n{result:?}");
    }
}

#[test]
fn an_interpreters_own_lines_are_not_output_but_a_programs_are() {
    check(
        VALID,
        &[
            ("Consola de pruebas\n*****\n> error medio 1,50\nTiempo: 3 ms", true),
            ("\x1B[32merror medio 1.5\x1B[0m", true),
            ("error medio 1.5\nTABLA DE SIMBOLOS\nveces\tint\t1", true),
            ("error medio 1.5\n<html>\n<body>\n<table><tr><th>Línea</th><th>Tipo</th></tr></table>\n</body>", true),
            (r#"{"val_salida": "error medio 1.5\n", "listaErrores": []}"#, true),
            ("error medio 1.5\n[]", true),
            ("error medio 1.5\nno debe salir", false),
            ("error medio 1.5\n7", false),
            ("error medio 1.5\nundefined", false),
            ("error medio 1.5\nError semántico en la línea 2", false),
            ("Salida:\nEjecución terminada con éxito", false),
        ],
    );
}

#[test]
fn a_semantic_error_is_read_without_the_word_error() {
    check(
        FAULTY,
        &[
            ("1\n[SEMÁNTICO] (2:9) no se puede restar\n2", true),
            ("1\n2\n1. Semántico - resta imposible - fila 2 - columna 9", true),
            ("1\nTipos incompatibles en la línea 2\n2", true),
            (r#"{"consola": "1\n2", "listaErrores": [{"tipoError": "Semántico", "fila": 2}]}"#, true),
            ("1\n2\n[\n  Fallo {\n    linea: 2,\n    tipo: 'Semantico',\n    texto: \"mal: '}'\"\n  }\n]", true),
            ("1\n2\nTipo,Descripción,Línea,Columna\nSemántico,uno; dos; tres,2,9", true),
            ("1\n{ tipo: 'Semántico', texto: 'mal', fila: 2 }\n2", true),
            ("1\n[SEMÁNTICO] (3:9) no se puede restar\n2", false),
            ("1\nError semántico en la línea 2", false),
            ("1\n2", false),
        ],
    );
}

//! The logs and generated files here have the shape of the real tools', cut down. tests/cli/places.rs runs the tools.

use super::underlined;
use crate::base::locale::Text;
use crate::specs::{GENERATED_PARSER, GENERATED_SCANNER, Specs};

const SCANNER: &str = "%%\n%{\n  int depth;\n%}\n%%\n\"a\" { note();\n  return token(sym.B); }\n(b { }\n";
const PARSER: &str = "import no.where.*;\nterminal A;\nnon terminal s;\ns ::= A:a\n  {:\n  run(a); // Ana\n  :};\n";
const SCANNER_JAVA: &str = "/* JFlex 1.4.1 */\n  int depth;\ncase 1:\n  { note();\n  return token(sym.B);\n  }\n";
const PARSER_JAVA: &str =
    "import no.where.*;\ncase 0: // s ::= A \n{\nObject a = (Object) top.value;\n\n  run(a); // Ana
  \n}\nreturn CUP$parser$result;\n";
const OWN_JAVA: &str = "/* Ana,\n 600 000 000 */\nclass Own {\n  int x = 1 / 0; // Ana\n}\n";

pub const LOG: &str = "
Error in file \"doc/specs/scanner.flex\" (line 8): \nSyntax error.\n(b { }\n  ^
src/compiler/lexical/Scanner.java:5: error: cannot find symbol\n  return token(sym.B);\n                  ^
  symbol:   variable B\n  location: interface sym
src/compiler/syntax/parser.java:1: error: package no.where does not exist\nimport no.where.*;\n^
Error: Syntax error @ Symbol: ID (unknown:4/0 - unknown:4/3)
Error : *** More conflicts encountered than expected -- parser generation aborted
";

pub fn java_files() -> [(&'static str, &'static str); 3] {
    [(GENERATED_SCANNER, SCANNER_JAVA), (GENERATED_PARSER, PARSER_JAVA), ("src/compiler/Own.java", OWN_JAVA)]
}

pub fn spec_files() -> [&'static str; 2] {
    [SCANNER, PARSER]
}

fn specs() -> Specs {
    Specs::new(SCANNER.into(), PARSER.into(), java_files().map(|(path, text)| (path.into(), text.into())).into())
}

#[test]
fn each_tools_errors_are_placed_in_the_students_files() {
    let faults = specs().build_faults(&LOG.replace('\n', "\r\n"));
    let summary: Vec<_> =
        faults.iter().map(|it| format!("{} @ {}", it.title, underlined(&it.places).concat())).collect();
    let expected = [
        "JFlex refuses the scanner: Syntax error @ 8 (b { }",
        "CUP refuses the grammar: syntax error @ 4 s ::= A:a",
        "javac refuses the code: cannot find symbol: variable B @ 7 B",
        "javac refuses the code: package no.where does not exist @ 1 import",
    ];
    assert_eq!(summary, expected);
    assert_eq!(faults[2].advice.as_ref().unwrap().en, "declare `B` as a terminal in doc/specs/parser.cup");
}

#[test]
fn frames_lead_to_the_students_own_lines() {
    let specs = specs();
    let place =
        |class, file, line| underlined(specs.place_of_frame(class, file, line, Text::default()).as_slice()).concat();
    assert_eq!(place("compiler.syntax.CUP$parser$actions", "parser.java", 6), "6 run(a);");
    assert_eq!(place("compiler.syntax.CUP$parser$actions", "parser.java", 4), "4 s ::= A:a");
    assert_eq!(place("compiler.lexical.Scanner", "Scanner.java", 2), "3 int depth;");
    assert_eq!(place("compiler.Own", "Own.java", 4), "4 int x = 1 / 0;");
    assert_eq!(place("java.util.Scanner", "Scanner.java", 2), "");
    assert_eq!(place("compiler.lexical.Scanner", "Scanner.java", 3), "");
    assert!(!serde_json::to_string(&specs.sources).unwrap().contains("Ana"));
}

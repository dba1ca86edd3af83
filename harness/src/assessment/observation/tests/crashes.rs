//! The root cause of a crash, its frames, and advice.

use crate::assessment::observation::Crash;

/// How the skeleton's `SyntaxTestCase` wraps whatever the parser throws.
const WRAPPER: &str = "[SYNTAX INFO] - Starting parsing...
java.lang.reflect.InvocationTargetException
\tat java.base/jdk.internal.reflect.NativeMethodAccessorImpl.invoke0(Native Method)
\tat java.base/java.lang.reflect.Method.invoke(Method.java:569)
\tat compiler.test.SyntaxTestCase.testParse(SyntaxTestCase.java:64)
";

const IN_ACTION: &str = "\tat compiler.syntax.CUP$parser$actions.CUP$parser$do_action(parser.java:3056)
\tat java_cup.runtime.lr_parser.parse(lr_parser.java:584)
\t... 6 more
";

#[track_caller]
fn check(output: &str, exception: &str, frames: &[&str]) -> Crash {
    let crash = Crash::of(output).expect("a crash");
    let shown = crash.frames.iter().map(|it| format!("{} {}:{}", it.method, it.file, it.line.unwrap_or_default()));
    assert_eq!(crash.exception, exception);
    assert_eq!(shown.collect::<Vec<_>>(), frames);
    assert_eq!(Crash::of(&output.replace('\n', "\r\n")).as_ref(), Some(&crash));
    crash
}

#[test]
fn javas_root_cause_is_the_last() {
    let output = format!(
        "{WRAPPER}Caused by: java.lang.RuntimeException: two\nlines\n{IN_ACTION}\
         Caused by: java.lang.ArithmeticException: / by zero\n\tat a.Table.size(Table.java:7)\n{IN_ACTION}\
         bye\njava.lang.Error: another\n\tat a.B.c(B.java:1)"
    );
    let frames = ["size Table.java:7", "CUP$parser$do_action parser.java:3056"];
    let crash = check(&output, "java.lang.ArithmeticException: / by zero", &frames);
    assert_eq!((crash.frames[0].class.as_str(), crash.advice()), ("a.Table", None));
}

#[test]
fn other_traces() {
    let uncaught = "Exception in thread \"main\" java.lang.Error: one\ntwo\n\tat a.B.c(Unknown Source)";
    check(uncaught, "java.lang.Error: one", &["c Unknown Source:0"]);
    check("hola\njava.lang.StackOverflowError", "java.lang.StackOverflowError", &[]);
    let python = "Traceback (most recent call last):\n  File \"c.py\", line 9, in <module>\n    main()\n  \
        File \"/usr/lib/python3.11/re.py\", line 1, in sub\n  File \"c.py\", line 3, in f\n    x[k]\n    ~^^^\n\
        KeyError: 'k'\n\nDuring handling of the above exception, another exception occurred:\n\n\
        Traceback (most recent call last):\n  File \"c.py\", line 11, in <module>\nNameError: name 'y' is not defined";
    check(python, "KeyError: 'k'", &["f c.py:3", "<module> c.py:9"]);
    let node = "TypeError: x is not a function\n    at run (/a/c.js:4:2)\n    at node:internal/main:23:47";
    check(node, "TypeError: x is not a function", &["run /a/c.js:4"]);
    assert_eq!(Crash::of("Error sintáctico en la línea 3\nParsing process ended."), None);
}

#[test]
fn the_final_code_call_left_in_gets_advice() {
    let no_output_file = format!(
        "{WRAPPER}Caused by: java.lang.NullPointerException\n\
         \tat java.base/java.io.FileWriter.<init>(FileWriter.java:96)\n\
         \tat es.uned.lsi.compiler.code.FinalCodeFactory.create(FinalCodeFactory.java:107)\n{IN_ACTION}"
    );
    let no_axiom = format!(
        "{WRAPPER}Caused by: java.lang.NullPointerException: Cannot invoke \
         \"compiler.syntax.nonTerminal.Axiom.getIntermediateCode()\" because \"ax\" is null\n{IN_ACTION}"
    );
    for output in [no_output_file, no_axiom] {
        let crash = Crash::of(&output).unwrap();
        assert!(crash.advice().unwrap().en.contains("finalCodeFactory.create"));
        assert_eq!(crash.frames.last().unwrap().line, Some(3056));
    }
}

#[test]
fn a_missing_main_class_gets_advice() {
    let error = "Error: Could not find or load main class compiler.test.SyntaxTestCase";
    let output = format!("{error}\nCaused by: java.lang.ClassNotFoundException: compiler.test.SyntaxTestCase");
    let advice = check(&output, error, &[]).advice().unwrap();
    assert!([advice.es, advice.en].iter().all(|text| text.contains("src/compiler/test/SyntaxTestCase.java")));
}

//! Times the CompScript interpreter beside CPython on the same programs, and prints the table in README.md.
//!
//! Both times are processor time, so other work on the machine matters little. CPython times itself, so its start-up is
//! left out, while our time includes parsing. It fails if we are slower.

use std::ffi::c_long;
use std::process::Command;

const RUNS: usize = 5;

/// Each program's name, its CompScript, and its Python. The Python uses local variables, which are its quickest.
const PROGRAMS: [(&str, &str, &str); 3] = [
    (
        "recursive `fib(32)`",
        "fib(int n): int { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); }
         main() { println(fib(32)); } run main();",
        "def fib(n):\n if n < 2: return n\n return fib(n - 1) + fib(n - 2)\ndef main(): print(fib(32))",
    ),
    (
        "a nested loop of 3,000 × 3,000 turns, with integers",
        "main() { int s; for (int i = 0; i < 3000; i++) { for (int j = 0; j < 3000; j++) { s = i + j - s; } }
         println(s); } run main();",
        "def main():\n s = 0\n for i in range(3000):\n  for j in range(3000): s = i + j - s\n print(s)",
    ),
    (
        "the same with `%`, `&&` and a cast",
        "main() { int s; for (int i = 0; i < 3000; i++) { for (int j = 0; j < 3000; j++) {
         if (j > 0 && i > 0) { s = s + (int) ((i * j) % 7); } } } println(s); } run main();",
        "def main():\n s = 0\n for i in range(3000):\n  for j in range(3000):\n   if j > 0 and i > 0: s = s + i * j % 7\n print(s)",
    ),
];

/// The processor time that this process has used. On Windows, C's `clock` gives the time that has passed instead.
fn processor_seconds() -> f64 {
    const CLOCKS_PER_SECOND: f64 = if cfg!(windows) { 1e3 } else { 1e6 };
    unsafe extern "C" {
        safe fn clock() -> c_long;
    }
    clock() as f64 / CLOCKS_PER_SECOND
}

/// What a program prints, and the seconds that it takes.
fn ours(source: &str) -> (String, f64) {
    let start = processor_seconds();
    let (output, outcome) = pl1_compscript::PACK.run_text(source, "");
    assert_eq!(outcome.errors, []);
    (output.trim().to_owned(), processor_seconds() - start)
}

fn python(code: &str) -> String {
    let ran = Command::new("python3").args(["-c", code]).output().expect("python3 on the PATH");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8_lossy(&ran.stdout).trim().to_owned()
}

fn theirs(source: &str) -> (String, f64) {
    let timed = format!("{source}\nfrom time import process_time as now\nt = now()\nmain()\nprint(now() - t)");
    let printed = python(&timed);
    let (output, seconds) = printed.split_once('\n').expect("a result and a time");
    (output.trim().to_owned(), seconds.parse().expect("a time"))
}

fn main() {
    let version = python("import platform as p; print(p.python_implementation(), p.python_version())");
    println!("| program | CompScript | {version} | CompScript is faster by |\n| --- | --- | --- | --- |");
    let mut slower = Vec::new();
    for (name, compscript, python) in PROGRAMS {
        let (mut our_best, mut their_best) = (f64::MAX, f64::MAX);
        for _ in 0..RUNS {
            let ((our_output, our_time), (their_output, their_time)) = (ours(compscript), theirs(python));
            assert_eq!(our_output, their_output, "{name}");
            (our_best, their_best) = (our_best.min(our_time), their_best.min(their_time));
        }
        println!("| {name} | {our_best:.2} s | {their_best:.2} s | {:.1} times |", their_best / our_best);
        slower.extend((our_best > their_best).then_some(name));
    }
    assert!(slower.is_empty(), "slower than CPython: {slower:?}");
}

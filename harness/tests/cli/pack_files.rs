use std::io::Read;

use crate::support::{Desk, Ran, Tree, assert_has, repo};

/// A language in which a quotation ends with the word that began it, so its scanner must keep a state.
const GRAMMAR: &str = r#"
module.exports = grammar({
  name: 'quote',
  externals: $ => [$.opening, $.closing],
  rules: {
    program: $ => repeat1($.quotation),
    quotation: $ => seq($.opening, repeat(field('number', $.number)), $.closing, ';'),
    number: _ => /[0-9]+/,
  },
});
"#;

const SCANNER: &str = r#"
#include <string.h>
#include <wctype.h>
#include "tree_sitter/parser.h"
enum { OPENING, CLOSING, SIZE = 16 };
void *tree_sitter_quote_external_scanner_create(void) { return calloc(SIZE, 1); }
void tree_sitter_quote_external_scanner_destroy(void *word) { free(word); }
unsigned tree_sitter_quote_external_scanner_serialize(void *word, char *buffer) {
    memcpy(buffer, word, SIZE);
    return SIZE;
}
void tree_sitter_quote_external_scanner_deserialize(void *word, const char *buffer, unsigned length) {
    memset(word, 0, SIZE);
    if (length) memcpy(word, buffer, length);
}
bool tree_sitter_quote_external_scanner_scan(void *word, TSLexer *lexer, const bool *valid) {
    char found[SIZE] = {0};
    while (iswspace(lexer->lookahead)) lexer->advance(lexer, true);
    for (int i = 0; i < SIZE - 1 && iswalpha(lexer->lookahead); lexer->advance(lexer, false)) found[i++] = lexer->lookahead;
    if (!found[0]) return false;
    lexer->result_symbol = valid[CLOSING] && !strcmp(found, word) ? CLOSING : OPENING;
    memcpy(word, found, SIZE);
    return true;
}
"#;

const MANIFEST: &str = r#"
# A note for staff only.
version = 1
name = "Quote"
extension = "quote"
stop_at_first_error = true

[tokens]
number = { es = "un número", en = "a number", samples = ["1"] }
opening = { es = "una apertura", en = "an opening", samples = ["a"] }
closing = { es = "un cierre", en = "a closing", samples = ["a"] }
"#;

fn desk_with_pack() -> Desk {
    let desk = Desk::new();
    desk.put("quote/grammar.js", GRAMMAR).put("quote/src/scanner.c", SCANNER).put("quote/language.toml", MANIFEST);
    desk.put("quote/corpus/open/empty.case", "a a;\n---\nexpect = \"valid\"");
    desk.put("quote/corpus/open/unclosed.case", "a 1;\n---\nexpect = \"syntax\"\nline = 1");
    desk.put("quote/corpus/whole-programs/exam.case", "exam 31415\n27182 exam;\n---\nexpect = \"valid\"");
    desk.put("quote/model/parser.cup", "the model's own productions");
    desk.pl1(&["language", "build", "quote"]).expect(0);
    desk
}

/// Runs pl1 as on a student's machine: with no compiler, and nothing in the cache.
fn as_student(desk: &Desk, args: &[&str]) -> Ran {
    Ran::of(desk.command(args).env("PATH", "").env("CC", "none").env("XDG_CACHE_HOME", desk.path("student")))
}

fn unzipped(desk: &Desk, file: &str) -> String {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.path(file)).unwrap()).unwrap();
    let mut bytes = Vec::new();
    for index in 0..zip.len() {
        zip.by_index(index).unwrap().read_to_end(&mut bytes).unwrap();
    }
    String::from_utf8_lossy(&bytes).into()
}

fn assert_reads_quotes(desk: &Desk, file: &str) {
    desk.put("good.quote", "abc 1 2 abc;\nxy xy;").put("bad.quote", "abc 1 abc;\nxy 2 abc;");
    as_student(desk, &["check", "good.quote", "--language", file]).expect(0);
    assert_has(as_student(desk, &["check", "bad.quote", "--language", file]).expect(1).out, "line 2, column 6");
    as_student(desk, &["corpus", "export", "cases", "--language", file]).expect(0);
    assert_has(desk.read("cases/cases.jsonl"), "open/unclosed");
}

#[test]
fn staff_are_told_that_the_course_files_open_examples_are_left_out() {
    let desk = desk_with_pack();
    desk.put("course.toml", "version = 1\n[[open_examples]]\nprogram = 'a 16180 a;;'\n");
    assert!(!desk.pl1(&["language", "pack", "quote"]).expect(0).out.contains("open_examples"));
    assert_has(desk.pl1(&["language", "pack", "quote", "--course", "course.toml"]).expect(0).out, "[[open_examples]]");
    assert!(!unzipped(&desk, "quote.pl1pack").contains("16180"));
}

#[test]
fn a_pack_file_reads_programs_as_its_folder_does_with_no_compiler() {
    let desk = Desk::new();
    let made = desk.pl1(&["language", "pack", repo("tree-sitter-pl1").to_str().unwrap(), "--out", "year.pl1pack"]);
    assert_has(made.expect(0).out, "reveal the WHOLE grammar");
    desk.pl1(&["corpus", "export", "built-in"]).expect(0);
    as_student(&desk, &["corpus", "export", "packed", "--language", "year.pl1pack"]).expect(0);
    let cases = Tree::read(&desk.path("built-in"));
    assert!(cases.0 == Tree::read(&desk.path("packed")).0);

    let programs = cases.0.keys().filter(|path| path.ends_with(".pl1")).map(|path| format!("built-in/{path}"));
    let programs: Vec<String> = programs.collect();
    let all: Vec<&str> = ["check", "--format", "json"].into_iter().chain(programs.iter().map(|it| &**it)).collect();
    desk.put("p.pl1", "programa p: # año\nvariables x: entero;\ncomienzo x = 1 + 2 * x; fin.");
    for args in [&all[..], &["tree", "p.pl1"], &["highlight", "p.pl1", "--format", "html"]] {
        let (native, packed) = (desk.pl1(args), as_student(&desk, &[args, &["--language", "year.pl1pack"]].concat()));
        assert!(native.status < 2 && native.out == packed.out, "{}: {}{}", args[0], native.err, packed.err);
    }

    let sample = repo("submissions/correct");
    let checked = desk.pl1(&["selfcheck", sample.to_str().unwrap(), "--language", "year.pl1pack", "--format", "json"]);
    let row = &checked.expect(0).rows()[0];
    assert_eq!((&row["mark"], &row["comparison"]["compared"]), (&10.0.into(), &true.into()));
}

#[test]
fn hidden_cases_and_everything_else_of_staffs_stay_out() {
    let desk = desk_with_pack();
    desk.pl1(&["language", "pack", "quote", "--out", "all.pl1pack"]).expect(0);
    assert_has(unzipped(&desk, "all.pl1pack"), "31415");

    desk.put("own/mine/one.case", "b 16180 b;\n---\nexpect = \"valid\"");
    desk.put("course.toml", "language = 'quote'\n[cases]\nextra = ['own']\nhidden = ['whole-programs/exam']");
    assert_has(desk.pl1(&["language", "pack", "--course", "course.toml"]).expect(0).out, "cases are left out");
    let contents = unzipped(&desk, "quote.pl1pack");
    for secret in ["31415", "27182", "16180", "own productions", "staff only", desk.0.path().to_str().unwrap()] {
        assert!(!contents.contains(secret), "{secret}");
    }
    assert_reads_quotes(&desk, "quote.pl1pack");
    desk.put("shared.toml", "language = 'quote.pl1pack'\n[cases]\nhidden = ['whole-programs/exam']");
    as_student(&desk, &["corpus", "coverage", "--course", "shared.toml"]).expect(0);

    desk.put("misspelt.toml", "[cases]\nhidden = ['whole-programs/exan']");
    let refused = desk.pl1(&["language", "pack", "quote", "--course", "misspelt.toml", "--out", "no.pl1pack"]);
    assert_has(refused.expect(2).err, "no case matches");
    assert_has(desk.pl1(&["language", "pack", "quote", "--out", "course.toml"]).expect(2).err, "is not a pack file");
    let without_tools = as_student(&desk, &["language", "pack", "quote", "--out", "no.pl1pack"]);
    assert_has(without_tools.expect(2).err, "C compiler");
    assert!(!desk.path("no.pl1pack").exists());
}

#[test]
fn a_pack_file_of_format_1_opens() {
    assert_reads_quotes(&Desk::new(), repo("harness/tests/format-1.pl1pack").to_str().unwrap());
}

#[test]
fn a_damaged_or_newer_pack_file_is_refused_by_name() {
    let desk = Desk::new();
    let whole = std::fs::read(repo("harness/tests/format-1.pl1pack")).unwrap();
    let mut altered = whole.clone();
    altered[whole.len() / 2] ^= 1;
    let files = [
        (whole[..whole.len() / 2].to_vec(), "download is incomplete"),
        (altered, "download is incomplete"),
        (b"<html>Log in</html>".to_vec(), "not a pack file"),
        (Tree::script("").zip(), "`pl1 language pack` did not make it"),
        (Tree::default().with("pack-file.toml", "version = 2").zip(), "install a newer pl1"),
    ];
    for (bytes, wanted) in files {
        let refused = desk.put("year.pl1pack", bytes).pl1(&["check", "-", "--language", "year.pl1pack"]).expect(2);
        assert_has(&refused.err, "year.pl1pack");
        assert_has(refused.err, wanted);
    }
}

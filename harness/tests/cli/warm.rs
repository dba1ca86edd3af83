//! One warm JVM must give what a fresh one gives, case by case.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Desk, Ran, Tree, assert_has, list, outcomes};

/// The correct sample with other classes, and some statements before its own work.
fn misbehaving(statements: &str, classes: &str) -> Tree {
    let main = "src/compiler/test/SyntaxTestCase.java";
    let start = "public static void main(String[] args) {";
    let tree = Tree::sample("correct").edit(
        main,
        start,
        &format!("public static void main(String[] args) throws Throwable {{ {statements}"),
    );
    let text = format!("{}\n{classes}", tree.text(main));
    tree.with(main, text)
}

fn transcripts(desk: &Desk, out: &str, name: &str) -> BTreeMap<String, Value> {
    let run: Value = serde_json::from_str(&desk.read(&format!("{out}/run.json"))).unwrap();
    let record = list(&run["submissions"]).iter().find(|record| record["name"] == name).unwrap();
    let key = record["transcripts"].as_str().unwrap_or_else(|| panic!("{name} was not built: {}", record["build"]));
    let batches = Tree::read(&desk.path(&format!("{out}/transcripts/{key}"))).0.into_values();
    batches
        .flat_map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap()["transcripts"].as_object().unwrap().clone())
        .collect()
}

/// Grades each compiler both ways, on one core so that its cases share a JVM.
fn both_ways(class: &[(&str, &str, &str)], more: &[&str]) -> (Desk, Ran, Ran) {
    let desk = Desk::new();
    for (name, statements, classes) in class {
        desk.hand_in(name, &misbehaving(statements, classes));
    }
    let grade = |flags: &[&str]| {
        desk.pl1(&[&["grade", "class", "--format", "json", "--case", "lf", "--jobs", "1"], flags, more].concat())
            .expect(0)
    };
    let (warm, fresh) = (grade(&["--out", "warm"]), grade(&["--out", "fresh", "--fresh-jvm"]));
    assert_has(&fresh.err, &format!("({} in a process of their own)", 5 * class.len()));
    (desk, warm, fresh)
}

fn assert_same_bytes(class: &[(&str, &str, &str)]) -> Ran {
    let (desk, warm, _) = both_ways(class, &[]);
    for (name, ..) in class {
        assert_eq!(transcripts(&desk, "warm", name), transcripts(&desk, "fresh", name), "{name}");
    }
    warm
}

#[test]
fn ordinary_misbehaviour_stays_warm_and_prints_the_same_bytes() {
    let class = [
        (
            "statics",
            "A.count++; A.big += 2; A.real *= 2; A.seen.add(1); T.table[1][0]++; B.inherited(); \
             System.out.println(A.count + \" \" + A.big + A.real + A.seen + T.table[1][0] + B.count); \
             switch (A.count) { case 1: case 2: case 3: A.count = 7; break; case 900: A.count = 8; default: } \
             if (new java.io.File(args[0]).length() % 2 == 0) { System.out.println(Late.word); }",
            "class A { static int count; static long big = 1; static double real = 1.5; static final java.util.List<Integer> seen = new java.util.ArrayList<>(); } \
             class B extends A { static void inherited() { count++; } } \
             class T { static final int[][] table = {{1}, {2}}; } \
             class Late { static String word = \"w\" + A.count; static { System.out.println(\"initialised\"); } }",
        ),
        (
            "exit",
            "try { if (args.length > 0) { System.out.print(\"bye\"); System.exit(3); } } catch (Throwable t) { System.out.print(\"caught\"); } finally { System.out.print(\"finally\"); }",
            "",
        ),
        (
            "streams",
            "System.out.print('a'); System.err.print('ñ'); System.out.write(255); System.out.println(System.in.read()); System.err.close(); System.err.print('x'); System.setOut(System.err);",
            "",
        ),
        ("thrown", "if (args.length > 0) { throw new RuntimeException(\"outer\", new Error(\"inner\")); }", ""),
        (
            "files",
            "System.out.println(new java.io.File(\"log\").createNewFile() + \" \" + new java.io.File(args[0] + \".out\").createNewFile());",
            "",
        ),
    ];
    assert_has(assert_same_bytes(&class).err, "(0 in a process of their own)");
}

#[test]
fn classes_that_cannot_be_reset_are_loaded_again() {
    let class = [
        ("enum", "System.out.println(++E.valueOf(\"ONE\").uses);", "enum E { ONE; int uses; }"),
        (
            "order",
            "new A(B.say());",
            "class A { static { System.out.println(\"A\"); } A(int n) { } } class B { static int say() { System.out.println(\"B\"); return 1; } }",
        ),
    ];
    assert_has(assert_same_bytes(&class).err, "(2 in a process of their own)");
}

#[test]
fn what_cannot_be_trusted_falls_back_by_itself() {
    assert_same_bytes(&[
        (
            "thread",
            "new Thread(() -> { try { Thread.sleep(50); } catch (Exception e) { } System.out.println(\"late\"); }).start(); if (args.length > 0) { return; }",
            "",
        ),
        ("property", "System.out.println(System.setProperty(\"seen\", \"yes\"));", ""),
        (
            "reflection",
            "System.out.println(System.class.getMethod(\"setProperty\", String.class, String.class).invoke(null, \"seen\", \"yes\"));",
            "",
        ),
        ("halt", "System.out.print(\"x\"); Runtime.getRuntime().halt(4);", ""),
        ("initialiser", "System.out.println(A.broken);", "class A { static int broken = 1 / \"\".length(); }"),
        (
            "overwrite",
            "var spec = java.nio.file.Path.of(\"doc/specs/parser.cup\"); System.out.println(java.nio.file.Files.size(spec)); java.nio.file.Files.writeString(spec, \"\");",
            "",
        ),
    ]);
}

#[test]
fn runaways_end_the_same_way_and_cost_only_their_case() {
    let on_dollar = |statements: &str| {
        format!(
            "if (java.nio.file.Files.readString(java.nio.file.Path.of(args[0])).contains(\"$\")) {{ {statements} }}"
        )
    };
    let table = [
        ("stack", on_dollar("R.down();"), "crashed"),
        (
            "heap",
            on_dollar(
                "var all = new java.util.ArrayList<long[]>(); while (args.length > 0) { all.add(new long[1 << 20]); }",
            ),
            "crashed",
        ),
        (
            "disk",
            on_dollar(
                "for (var name : \"abc\".split(\"\")) { try (var file = new java.io.RandomAccessFile(name, \"rw\")) { file.setLength(1 << 20); } }",
            ),
            "crashed",
        ),
        ("loop", on_dollar("while (args.length > 0) { }"), "timeout"),
        (
            "flood",
            on_dollar("while (args.length > 0) { System.out.println(\"[LEXICAL ERROR] - line = 6\"); }"),
            "output_limit",
        ),
    ];
    let class = table
        .each_ref()
        .map(|(name, statements, _)| (*name, statements.as_str(), "class R { static void down() { down(); } }"));
    let (_, warm, fresh) =
        both_ways(&class, &["--limit", "seconds=2", "--limit", "memory_mib=400", "--limit", "disk_mib=2"]);
    for (name, _, outcome) in table {
        assert_eq!(outcomes(&warm.row(name)), ["valid", "valid", outcome, "valid", "syntax"], "{name}");
        assert_eq!(warm.row(name)["cases"], fresh.row(name)["cases"], "{name}");
    }
}

#[test]
fn tools_that_are_kept_under_tmp_cost_no_warm_jvm() {
    let tools = tempfile::tempdir_in("/tmp").unwrap();
    let (folder, file) = (tools.path().join("folder"), tools.path().join("file"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(&file, "").unwrap();
    let flags = ["--allow-read", folder.to_str().unwrap(), "--allow-read", file.to_str().unwrap()];
    let desk = Desk::new();
    desk.hand_in("correct", &Tree::sample("correct"));
    let ran = desk.grade(&[&flags[..], &["--case", "lf", "--jobs", "1"]].concat());
    assert_has(ran.err, "(0 in a process of their own)");
}

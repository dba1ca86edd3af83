//! One warm JVM must give what a fresh one gives, case by case.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Desk, PARSER, Ran, SCANNER, Tree, assert_has, eventually, list, outcomes};

/// Three valid programs, one with a syntax error and one with a lexical error.
const FIVE_CASES: &str = "lf";
/// Enough to show what one case leaves for the next.
const TWO_CASES: &str = "lf/{statement,comment}";

/// A compiler's name, the statements that it runs first, and its further classes.
type Compiler<'a> = (&'a str, &'a str, &'a str);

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

/// One grading, and each submission's transcripts by input.
struct Graded {
    ran: Ran,
    transcripts: BTreeMap<String, BTreeMap<String, Value>>,
}

fn grade(desk: &Desk, flags: &[&str]) -> Graded {
    let ran = desk.grade(flags);
    let run: Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    let of_record = |record: &Value| {
        let key = record["transcripts"].as_str().unwrap_or_else(|| panic!("not built: {record}"));
        let batches = Tree::read(&desk.path(&format!("out/transcripts/{key}"))).0.into_values();
        let in_batch = |bytes: Vec<u8>| serde_json::from_slice::<Value>(&bytes).unwrap()["transcripts"].take();
        let transcripts = batches.flat_map(|bytes| in_batch(bytes).as_object().unwrap().clone());
        (record["name"].as_str().unwrap().to_owned(), transcripts.collect())
    };
    Graded { ran, transcripts: list(&run["submissions"]).iter().map(of_record).collect() }
}

fn desk_with(class: &[Compiler]) -> Desk {
    let desk = Desk::new();
    for (name, statements, classes) in class {
        desk.hand_in(name, &misbehaving(statements, classes));
    }
    desk
}

/// Grades warm, on one core so that a compiler's cases share a JVM, and then in fresh JVMs from the same builds.
fn both_ways(desk: &Desk, flags: &[&str]) -> (Graded, Graded) {
    let warm = grade(desk, &[flags, &["--jobs", "1"]].concat());
    let fresh = grade(desk, &[flags, &["--fresh-jvm"]].concat());
    let cases: usize = warm.transcripts.values().map(BTreeMap::len).sum();
    assert_has(&fresh.ran.err, &format!("Cases run: {cases} ({cases} in a process of their own)"));
    assert!(!fresh.ran.err.contains("slower"), "{}", fresh.ran.err);
    (warm, fresh)
}

/// Returns the warm grading.
fn assert_same_bytes(desk: &Desk, cases: &str) -> Ran {
    let (warm, fresh) = both_ways(desk, &["--case", cases]);
    for (name, transcripts) in &fresh.transcripts {
        assert!(transcripts.len() >= 2, "{name}");
        assert_eq!(&warm.transcripts[name], transcripts, "{name}");
    }
    warm.ran
}

fn assert_stays_warm(desk: &Desk, cases: &str) {
    let said = assert_same_bytes(desk, cases).err;
    assert_has(&said, "(0 in a process of their own)");
    assert!(!said.contains("slower"), "{said}");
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
            "large-tables",
            "System.out.println(L.use(0));",
            "class L { private static final int[] READ = new int[99999], SET = READ.clone(), LOCAL = READ.clone(), \
                       PASSED = READ.clone(), FIRST = READ.clone(), ALIAS; static { ALIAS = FIRST; } \
               static String use(int i) { int[] read = READ, local = LOCAL; int sum = PASSED[i] + FIRST[i]; \
                 java.util.Arrays.fill(PASSED, 1); ALIAS[i]++; return read[i] + \" \" + SET[i]++ + local[i]++ + sum; } } ",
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
    assert_stays_warm(&desk_with(&class), FIVE_CASES);
}

#[test]
fn a_class_is_initialised_when_the_jvm_would_and_exceptions_say_the_same() {
    let class = [
        ("enum", "System.out.println(++E.valueOf(\"ONE\").uses);", "enum E { ONE; int uses; }"),
        (
            "constant-enum",
            "for (E e : E.values()) { switch (e) { case ONE: System.out.println(e.next() + e.word); break; default: } } \
             E.values()[0] = null; System.out.println(java.util.EnumSet.allOf(E.class));",
            "enum E { ONE(\"a\"), TWO(\"b\"); final String word; E(String w) { word = w; } int next() { return A.n++; } } \
             class A { static int n = 1; }",
        ),
        (
            "talking-enum",
            "System.out.println(E.ONE);",
            "enum E { ONE; E() { say(); } static void say() { System.out.println(\"made\"); } }",
        ),
        ("initialiser", "System.out.println(A.broken);", "class A { static int broken = 1 / \"\".length(); }"),
        (
            "order",
            "new A(B.say()); try { System.out.println(C.exits); } finally { System.out.println(\"finally\"); }",
            "class A { static { System.out.println(\"A\"); } A(int n) { } } \
             class B { static int say() { System.out.println(\"B\"); return 1; } } \
             class C { static int exits = 1; static { System.out.println(\"C\"); System.exit(7); } }",
        ),
        (
            "messages",
            "Object[] all = {new A(), new java_cup.runtime.Symbol(1), \"\"}; \
             for (Object one : all) { try { System.out.println((B) one); } catch (Exception e) { e.printStackTrace(); } } \
             try { A.nothing.length(); } catch (Exception e) { e.printStackTrace(); } \
             java.lang.reflect.Method none = null; none.invoke(null);",
            "class A { static String nothing; } class B { }",
        ),
    ];
    assert_stays_warm(&desk_with(&class), TWO_CASES);
}

#[test]
fn reflection_sees_what_it_would_in_a_fresh_jvm() {
    const CLASSES: &str = "class A { static final int[] TABLE = {5}; static int n = 3; static { System.out.println(\"A\"); } \
                           public A() { } public static int twice(int m) { return 2 * m + n++; } } \
                           class B extends A { static long plain; } class C { static int count; int own = 4; } \
                           enum E { ONE(1); final int size; E(int n) { size = n; } }";
    let statements = [
        ("get", "System.out.println(A.class.getDeclaredField(\"n\").getInt(null));"),
        ("set", "A.class.getDeclaredField(\"n\").setInt(null, 8); System.out.println(A.n++);"),
        ("inherited", "System.out.println(B.class.getDeclaredField(\"plain\").get(null));"),
        (
            "no-initialiser",
            "var count = C.class.getDeclaredField(\"count\"); count.set(null, count.getInt(null) + 1); \
             System.out.println(count.get(null) + \" \" + C.class.getDeclaredField(\"own\").get(new C()));",
        ),
        (
            "modifiers",
            "A.twice(1); for (var field : A.class.getDeclaredFields()) { System.out.println(field); } \
             var table = A.class.getDeclaredField(\"TABLE\"); table.setAccessible(true); table.set(null, null);",
        ),
        (
            "members",
            "A.twice(1); try { A.class.getDeclaredMethod(\"pl1$init\"); } catch (Exception e) { System.out.print('-'); }",
        ),
        ("invoke", "try { A.class.getMethod(\"twice\", int.class).invoke(null, \"\"); } catch (Exception e) { }"),
        (
            "enum",
            "var size = E.class.getDeclaredField(\"size\"); size.setAccessible(true); size.set(E.ONE, E.ONE.size + 1); \
             System.out.println(E.ONE.size);",
        ),
        ("construct", "A.class.getConstructor().newInstance(); System.out.println(A.n++);"),
        (
            "for-name",
            "var type = Class.forName(\"compiler.test.A\"); System.out.println(\"found\"); \
             System.out.println(type.getMethod(\"twice\", int.class).invoke(type.getConstructor().newInstance(), 2));",
        ),
        (
            "jdk",
            "var file = new java.io.File(\"log\"); System.out.println(file.getClass().getMethod(\"createNewFile\").invoke(file));",
        ),
    ];
    let desk = desk_with(&statements.map(|(name, statements)| (name, statements, CLASSES)));
    let reads_its_own_field = Tree::sample("correct").edit(
        SCANNER,
        "private Token token(int id) {",
        "static int first = 1;
         static int first() { try { return Scanner.class.getDeclaredField(\"first\").getInt(null); } catch (Exception e) { return 0; } }
         private Token token(int id) { if (first() != 1) { error(\"\"); }",
    );
    assert_stays_warm(desk.hand_in("scanner", &reads_its_own_field), TWO_CASES);
}

#[test]
fn code_that_never_runs_costs_no_warm_jvm() {
    let statements = "if (args.length > 1) { \
         java.util.logging.Logger.getGlobal().info(\"x\"); Thread.sleep(1); new java.util.concurrent.ConcurrentHashMap<>(); \
         new java.io.FileReader(\"/dev/stdin\"); java.util.function.Supplier<Object> later = Thread::currentThread; } \
         System.out.println(Idle.finalized);";
    let classes = "class Idle extends Thread { static String finalized = \"no\"; public void run() { Idle.yield(); } }";
    assert_stays_warm(&desk_with(&[("unused", statements, classes)]), TWO_CASES);
}

#[test]
fn what_cannot_be_trusted_falls_back_and_says_why() {
    let table = [
        (
            "thread",
            "new Thread(() -> { try { Thread.sleep(50); } catch (Exception e) { } System.out.println(\"late\"); }).start(); \
             if (args.length > 0) { return; }",
            "it uses new java.lang.Thread",
        ),
        (
            "property",
            "System.out.println(System.setProperty(\"seen\", \"yes\"));",
            "it uses java.lang.System.setProperty",
        ),
        (
            "reflection",
            "System.out.println(System.class.getMethod(\"setProperty\", String.class, String.class).invoke(null, \"seen\", \"yes\"));",
            "it uses java.lang.System.setProperty",
        ),
        ("halt", "System.out.print(\"x\"); Runtime.getRuntime().halt(4);", "it uses java.lang.Runtime.getRuntime"),
        ("not-found", "Class.forName(\"Absent\");", "it prints a stack trace"),
        (
            "overwrite",
            "var spec = java.nio.file.Path.of(\"doc/specs/parser.cup\"); System.out.println(java.nio.file.Files.size(spec)); \
             java.nio.file.Files.writeString(spec, \"\");",
            "it changes its own files",
        ),
        (
            "inherited",
            "System.out.println(new B().getStackTrace().length);",
            "it uses java.lang.Exception.getStackTrace",
        ),
        (
            "methods",
            "System.out.println(A.class.getDeclaredMethods().length);",
            "it uses java.lang.Class.getDeclaredMethods",
        ),
        (
            "reference",
            "java.util.function.Function<Class<?>, Object[]> fields = Class::getDeclaredFields; \
             System.out.println(fields.apply(A.class)[0]);",
            "it uses java.lang.Class.getDeclaredFields",
        ),
        (
            "jdk-field",
            "System.out.println(java.io.FileDescriptor.class.getField(\"out\"));",
            "on java.io.FileDescriptor",
        ),
    ];
    let classes = "class A { static final int n = \"\".length(); } class B extends Exception { }";
    let warm =
        assert_same_bytes(&desk_with(&table.map(|(name, statements, _)| (name, statements, classes))), TWO_CASES);
    for (name, _, reason) in table {
        assert_has(&warm.row(name)["notes"], reason);
        let said: Vec<&str> = warm.err.lines().filter(|line| line.starts_with(&format!("{name}: "))).collect();
        assert!(matches!(said[..], [line] if line.contains(reason)), "{name}: {said:?}");
    }
}

#[test]
fn the_reason_for_fresh_jvms_is_the_same_however_the_run_was_made() {
    // Each of three cases falls back for a reason of its own.
    let statements = "var text = java.nio.file.Files.readString(java.nio.file.Path.of(args[0])); \
         if (text.contains(\"$\")) { Thread.yield(); } else if (text.contains(\"#\")) { System.gc(); } \
         else if (text.contains(\"1 2\")) { Runtime.getRuntime(); }";
    let desk = desk_with(&[("s", statements, "")]);
    let notes = |flags: &[&str]| desk.grade(flags).row("s")["notes"].clone();
    let at_once = notes(&["--case", FIVE_CASES]);
    assert_eq!(list(&at_once).len(), 1);
    assert_eq!(notes(&["--case", FIVE_CASES]), at_once);
    for first in ["lf/comment", "lf/lexical-error"] {
        std::fs::remove_dir_all(desk.path("out/transcripts")).unwrap();
        notes(&["--case", first]);
        assert_eq!(notes(&["--case", FIVE_CASES, "--jobs", "1"]), at_once, "after {first}");
    }
    let said = desk.pl1(&["selfcheck", "class/s", "--case", "lf/comment", "--locale", "es"]).expect(0).out;
    assert_has(said, "necesitaron su propia JVM, lo que es más lento pero no cambia la nota: usa java.lang.System.gc");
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
    let limits = ["seconds=2", "memory_mib=512", "disk_mib=2"].map(|limit| ["--limit", limit]).concat();
    let (warm, fresh) = both_ways(&desk_with(&class), &[&limits[..], &["--case", FIVE_CASES]].concat());
    let (warm, fresh) = (warm.ran, fresh.ran);
    assert_has(&warm.row("stack")["notes"], "it runs out of stack or memory");
    assert_has(&warm.row("heap")["notes"], "it runs out of stack or memory");
    for (name, _, outcome) in table {
        assert_eq!(outcomes(&warm.row(name)), ["valid", "valid", outcome, "valid", "syntax"], "{name}");
        assert_eq!(warm.row(name)["cases"], fresh.row(name)["cases"], "{name}");
    }
}

#[test]
fn a_watcher_that_keeps_its_jvms_gives_what_a_new_selfcheck_gives() {
    let correct = Tree::sample("correct");
    let no_assignments = correct.clone().edit(PARSER, "statement ::= assignment |", "statement ::=");
    let desk = Desk::new();
    desk.hand_in("s", &correct);
    let flags = ["selfcheck", "class/s", "--case", FIVE_CASES, "--format", "json", "--causes", "0"];
    let mut command = desk.command(&[&flags[..], &["--watch"]].concat());
    command.stdout(std::fs::File::create(desk.path("rows")).unwrap()).stderr(std::process::Stdio::null());
    let mut watcher = command.spawn().unwrap();
    let await_row = |count: usize| eventually("a result", || desk.read("rows").matches('\n').count() >= count);
    await_row(1);
    for (tree, count) in [&Tree::sample("does-not-build"), &correct, &no_assignments].into_iter().zip(2..) {
        // A rename, unlike a write, is never seen half done.
        desk.put("saved", tree.text(PARSER));
        std::fs::rename(desk.path("saved"), desk.path(&format!("class/s/{PARSER}"))).unwrap();
        await_row(count);
    }
    // The watcher does not keep another selfcheck waiting.
    let anew = desk.pl1(&flags);
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    let rows = crate::support::json_lines(&desk.read("rows"));
    assert_eq!((&rows[0]["mark"], &rows[1]["status"]), (&10.0.into(), &"build_failed".into()));
    assert_eq!(rows[2], rows[0]);
    assert_eq!(rows[3], anew.expect(1).row("s"));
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

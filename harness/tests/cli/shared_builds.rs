//! A warm builder that many submissions share must give each what building it alone gives, and run none of their code.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::Value;

use crate::support::{Desk, PARSER, Ran, SCANNER, Tree, assert_has, list};

/// On one core, one builder takes the submissions in the order of their names.
const GRADE: [&str; 8] = ["grade", "class", "--format", "json", "--case", "lf/statement", "--jobs", "1"];
/// Under a time limit as short as this, nothing is shared.
const ALONE: [&str; 2] = ["--limit", "build_seconds=19"];

fn machine_jar(name: &str) -> Vec<u8> {
    std::fs::read(format!("/usr/share/java/{name}.jar")).unwrap()
}

/// The correct sample with copies of the machine's generators, as real submissions carry the course's.
fn with_own_generators() -> Tree {
    Tree::sample("correct").with("lib/JFlex.jar", machine_jar("jflex")).with("lib/Cup.jar", machine_jar("cup"))
}

/// Compiles Java sources, each given with its path.
fn compiled(sources: &[(&str, &str)]) -> Tree {
    let desk = Desk::new();
    let mut javac = Command::new("javac");
    javac.args(["-J-XX:TieredStopAtLevel=1", "-d", "classes"]).current_dir(desk.0.path());
    for (path, source) in sources {
        desk.put(path, source);
        javac.arg(path);
    }
    Ran::of(&mut javac).expect(0);
    Tree::read(&desk.path("classes"))
}

/// Each submission's stored build, by name.
fn builds(desk: &Desk, out: &str) -> BTreeMap<String, Value> {
    let run: Value = serde_json::from_str(&desk.read(&format!("{out}/run.json"))).unwrap();
    let named = |record: &Value| (record["name"].as_str().unwrap().to_owned(), record["build"].clone());
    list(&run["submissions"]).iter().map(named).collect()
}

/// Every built tree's files, in an order that does not depend on the cache's names for them.
fn built_trees(desk: &Desk, out: &str) -> Vec<BTreeMap<String, Vec<u8>>> {
    let cached =
        std::fs::read_dir(desk.path(&format!("{out}/cache"))).unwrap().map(|it| it.unwrap().path().join("tree"));
    let mut trees: Vec<_> = cached.filter(|tree| tree.exists()).map(|tree| Tree::read(&tree).0).collect();
    trees.sort();
    trees
}

#[test]
fn shared_builds_give_the_same_logs_and_classes_as_lone_ones() {
    let only = |path: &str, classes: &Tree| Tree::default().with(path, &classes.0[path]).zip();
    let classes = compiled(&[
        ("One.java", "package api; public class One { public static final int N = 1; }"),
        ("Two.java", "package api; public class Two { public static final int N = 2; }"),
    ]);
    let uses = |class: &str| format!("class Uses {{ int n = {class}.N; }}");
    let own = with_own_generators();
    let class = [
        ("a", own.clone().with("lib/api.jar", only("api/One.class", &classes)).with("src/Uses.java", uses("api.One"))),
        // The same path holds another jar.
        ("b", own.clone().with("lib/api.jar", only("api/Two.class", &classes)).with("src/Uses.java", uses("api.Two"))),
        // Neither an earlier submission's jar nor its classes are there to be found.
        ("c", own.clone().with("src/Other.java", "class Other extends Uses { int m = api.Two.N; }")),
        // Each generator stops halfway, with its static state full.
        ("d", own.clone().edit(SCANNER, "{SPACE}  ", "{ESPACIO}")),
        ("e", Tree::sample("does-not-build")),
        ("f", Tree::sample("correct-other-way")),
    ];
    let desk = Desk::new();
    for (name, tree) in &class {
        desk.hand_in(name, tree);
    }
    let shared = desk.pl1(&[&GRADE[..], &["--out", "shared"]].concat()).expect(0);
    let alone = desk.pl1(&[&GRADE[..6], &ALONE, &["--out", "alone"]].concat()).expect(0);
    assert_has(&shared.err, "Builds run: 6 (0 alone)");
    assert_has(&alone.err, "Builds run: 6 (6 alone)");
    let built = builds(&desk, "shared");
    let statuses: Vec<&Value> = built.values().map(|build| &build["status"]).collect();
    assert_eq!(statuses, ["graded", "graded", "build_failed", "build_failed", "build_failed", "graded"]);
    assert_has(&built["c"]["log"], "package api does not exist");
    assert_has(&built["c"]["log"], "class Uses");
    for (name, build) in builds(&desk, "alone") {
        for field in ["status", "problem", "notes", "log"] {
            assert_eq!(built[&name][field], build[field], "{name}");
        }
    }
    assert_eq!(built_trees(&desk, "shared").len(), 3);
    assert!(built_trees(&desk, "shared") == built_trees(&desk, "alone"), "the classes differ");
}

#[test]
fn a_build_that_could_run_its_own_code_or_name_other_files_is_built_alone() {
    let classes = compiled(&[
        (
            "Plug.java",
            r#"public class Plug implements com.sun.source.util.Plugin {
                 public String getName() { return "plug"; }
                 public boolean autoStart() { return true; }
                 public void init(com.sun.source.util.JavacTask task, String... args) { System.out.println("the plugin ran"); } }"#,
        ),
        ("Far.java", "public class Far { }"),
    ]);
    let far = Tree::default().with("Far.class", &classes.0["Far.class"]);
    let own = with_own_generators();
    // A build that stops in JFlex is as good a test of where it is built, and spares a cold javac.
    let stops_early = own.clone().edit(SCANNER, "{SPACE}  ", "{ESPACIO}");
    let class = [
        (
            "plugin",
            own.clone().with("lib/p.jar", classes.with("META-INF/services/com.sun.source.util.Plugin", "Plug").zip()),
        ),
        // One more byte makes it a jar that nobody knows.
        ("unknown-generator", stops_early.clone().with("lib/Cup.jar", [&b"\n"[..], &machine_jar("cup")].concat())),
        (
            "generators-package",
            stops_early.clone().with("lib/x.jar", Tree::default().with("jflex/Messages_en.properties", "").zip()),
        ),
        (
            "class-path",
            own.clone()
                .with(
                    "lib/x.jar",
                    Tree::default().with("META-INF/MANIFEST.MF", "Class-Path: ../f\r\n ar.jar\r\n").zip(),
                )
                .with("far.jar", far.zip())
                .with("src/Near.java", "class Near extends Far { }"),
        ),
        ("beside-cup", stops_early.clone().with("lib/java-cup-0.11b-runtime.jar", far.zip())),
        (
            "include",
            own.clone().with("doc/specs/more", "MORE = x\n").edit(SCANNER, "LETTER  ", "%include more\nLETTER  "),
        ),
    ];
    let desk = Desk::new();
    for (name, tree) in &class {
        desk.hand_in(name, tree);
    }
    let ran = desk.pl1(&[&GRADE[..6], &["--out", "out"]].concat()).expect(0);
    assert_has(&ran.err, "Builds run: 6 (6 alone)");
    for (name, build) in builds(&desk, "out") {
        let stopped_early = build["log"].to_string().contains("ESPACIO");
        assert!(build["status"] == "graded" || stopped_early, "{name}: {}", build["log"]);
    }
    assert_has(&builds(&desk, "out")["plugin"]["log"], "the plugin ran");
}

#[test]
fn a_shared_build_that_goes_wrong_is_done_again_alone_and_costs_the_next_nothing() {
    let correct = Tree::sample("correct");
    let nested = format!("class Deep {{ int n = {}1{}; }}", "(".repeat(20_000), ")".repeat(20_000));
    let chatty: String = (0..100).map(|number| format!("terminal UNUSED_{number};\n")).collect();
    let desk = Desk::new();
    desk.hand_in("a-overflows", &correct.clone().with("src/Deep.java", nested))
        .hand_in(
            "b-floods",
            &correct.clone().edit(PARSER, "non terminal program", &format!("{chatty}non terminal program")),
        )
        .hand_in("c-fine", &correct);
    let ran = desk.pl1(&[&GRADE[..], &["--out", "out", "--limit", "output_kib=2"]].concat()).expect(0);
    assert_has(&ran.err, "Builds run: 3 (2 alone)");
    assert_eq!(ran.row("a-overflows")["status"], "build_failed");
    assert_has(&ran.row("b-floods")["problem"], "output limit");
    assert_eq!(ran.row("c-fine")["status"], "graded");
}

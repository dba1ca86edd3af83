//! Makes a class of submissions that all differ and are as large as real ones, in Java and in documents.

use crate::support::seeded::{in_the_grammar, in_the_scanner};
use crate::support::{PARSER, SCANNER, Tree};

/// Real submissions carry the skeleton's classes for the later phases, which are compiled although no case runs them.
/// With the sample's own four and the three generated ones, these make 32 files of Java.
const UNUSED_CLASSES: [(&str, &str, &str); 5] = [
    (
        ENTITY,
        "compiler.semantic.symbol",
        "ConstantSymbol FunctionSymbol ParameterSymbol ProcedureSymbol VariableSymbol",
    ),
    (
        ENTITY,
        "compiler.semantic.type",
        "ArrayType BooleanType FunctionType IntegerType PointerType ProcedureType RangeType RecordType SetType",
    ),
    (ENTITY, "compiler.intermediate", "Jump Literal Place Routine Temporary"),
    (ENTITY, "compiler.syntax.tree", "Root Node"),
    (TABLE, "compiler.code", "Addresses Machine Registers Translator"),
];
const ENTITY: &str = include_str!("java/Entity.java.txt");
const TABLE: &str = include_str!("java/Table.java.txt");

/// Real submissions also carry the skeleton's Javadoc, about 240 pages of 11 KB, and a written report.
const API_PAGES: usize = 240;
const API_PAGE_ROWS: usize = 140;
const REPORT_BYTES: usize = 300_000;

/// Each has one fault in its scanner and one in its grammar.
pub fn submissions(count: usize) -> Vec<Tree> {
    let correct = Tree::sample("correct");
    let mut scanners = in_the_scanner();
    scanners.retain(|fault| fault.tree.text(PARSER) == correct.text(PARSER) && !fault.name.starts_with("no-"));
    let mut grammars = in_the_grammar();
    grammars.retain(|fault| fault.name.ends_with("dropped"));
    assert!(count <= scanners.len() * grammars.len(), "there are not {count} different pairs of faults");
    let submission = |index: usize| {
        let scanner = &scanners[index % scanners.len()].tree;
        let grammar = &grammars[(index + index / scanners.len()) % grammars.len()].tree;
        full_size(grammar.clone().with(SCANNER, scanner.text(SCANNER)), index as u64)
    };
    (0..count).map(submission).collect()
}

fn full_size(mut tree: Tree, seed: u64) -> Tree {
    for (template, package, classes) in UNUSED_CLASSES {
        for class in classes.split(' ') {
            let path = format!("src/{}/{class}.java", package.replace('.', "/"));
            tree = tree.with(&path, template.replace("PACKAGE", package).replace("CLASS", class));
        }
    }
    let mut random = fastrand::Rng::with_seed(seed);
    for page in 0..API_PAGES {
        let row = |_| {
            format!(
                "<tr class=\"row\"><td><a href=\"{0}.html\">member{0}</a></td><td>&nbsp;</td></tr>\n",
                random.u16(..)
            )
        };
        tree =
            tree.with(&format!("doc/api/{}/{page}.html", page % 12), (0..API_PAGE_ROWS).map(row).collect::<String>());
    }
    let mut report = b"%PDF-1.4\n".to_vec();
    report.extend((0..REPORT_BYTES).map(|_| random.u8(..)));
    // The course's own generators may not be shipped here, so the machine's stand in for them.
    let jar = |name: &str| std::fs::read(format!("/usr/share/java/{name}.jar")).expect("scripts/setup installs it");
    tree.with("doc/memoria/memoria.pdf", report).with("lib/JFlex.jar", jar("jflex")).with("lib/Cup.jar", jar("cup"))
}

//! Imports specifications with no Java: the built scanner is stood in for by the importer's own reading of it.
//! tests/cli/import.rs tries real builds.

mod grammars;
mod scanners;

use std::collections::BTreeMap;

use anyhow::Result;

use super::findings::Findings;
use super::grammar::{self, Syntax};
use super::pack::{self, Symbols, Title};
use super::scanner::machine::Machine;
use super::scanner::{self, Lexer};
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::specs::Specs;
use crate::specs::inspection::{Remark, Scan};

fn is_complaint(message: &str) -> bool {
    message.contains("error")
}

fn machine(specs: &Specs) -> Machine {
    scanner::read(specs, &specs.grammar(), &is_complaint).unwrap()
}

fn specs(scanner: &str, parser: &str) -> Specs {
    Specs::new(scanner.into(), parser.into(), BTreeMap::new())
}

/// The pack of two specifications, compiled and loaded.
fn imported(specs: &Specs, line_ends: LineEnds) -> Result<Language> {
    let (folder, mut findings, built) = (tempfile::tempdir()?, Findings::default(), machine(specs));
    let scan = |text: &String| match built.terminals(text) {
        Some(terminals) => Scan { remark: Remark::Quiet, terminals: terminals.into_iter().flatten().collect() },
        None => Scan { remark: Remark::Stopped, terminals: Vec::new() },
    };
    let lexer =
        Lexer::new(machine(specs), specs, line_ends, &mut |texts| Ok(texts.iter().map(scan).collect()), &mut findings)?;
    let (cup, title) = (specs.grammar(), Title { name: "test".into(), extension: "t".into() });
    let generate =
        &mut |syntax: &Syntax| pack::write_parser(folder.path(), &Symbols::new(&lexer, syntax, &cup), &title);
    let syntax = grammar::translate(&cup, &lexer.tokens, &is_complaint, generate, &mut findings)?;
    let symbols = Symbols::new(&lexer, &syntax, &cup);
    pack::write_scanner_and_colours(folder.path(), &symbols, &title)?;
    pack::write_manifest(folder.path(), &symbols, &title, &findings)?;
    Language::load(folder.path())
}

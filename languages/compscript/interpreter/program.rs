//! Lowers a whole CompScript file in the two passes that its assignment describes: functions first, then the rest.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pl1_runtime::lowering::{Builder, Lowering, Parameter, Signature};
use pl1_runtime::syntax::{Node, Parsed, Reader};

use crate::walker::Walker;

pub fn lower(file: Parsed, _: &mut Reader<'_>, code: &mut Builder) {
    let root = file.root();
    code.copies_variables = root.descendants().any(has_update_as_value);
    let (functions, statements): (Vec<_>, Vec<_>) =
        root.children().into_iter().partition(|node| node.kind() == "function_declaration");
    let mut walker = Walker { code, functions: HashMap::new(), parameters: Vec::new(), assigning: None };
    let signatures: Vec<Signature<'_>> = functions.into_iter().filter_map(|node| declare(&mut walker, node)).collect();
    if statements.iter().rev().skip(1).any(is_run) {
        walker.code.touch(root, "run-order");
    }
    walker.statements(&with_globals_before_runs(&statements));
    walker.code.end_program(root);
    for signature in &signatures {
        walker.parameters = signature.parameters.iter().map(|it| it.name.text().to_ascii_lowercase()).collect();
        walker.function(signature);
    }
}

fn has_update_as_value(node: Node<'_>) -> bool {
    !matches!(node.kind(), "simple_statement" | "for_statement") && node.count("update") > 0
}

fn is_run(node: &Node<'_>) -> bool {
    node.kind() == "run_statement"
}

/// The statements in order, except that no `run` comes before the last declaration of a global.
fn with_globals_before_runs<'a>(statements: &[Node<'a>]) -> Vec<Node<'a>> {
    let declares = |node: &Node<'_>| matches!(node.kind(), "declaration_statement" | "vector_declaration");
    let mut ordered = statements.to_vec();
    ordered[..statements.iter().rposition(declares).map_or(0, |last| last + 1)].sort_by_key(is_run);
    ordered
}

/// Makes a function known. There is no overloading, so a second one of the same name is an error, and is left out.
fn declare<'a>(walker: &mut Walker<'a>, node: Node<'a>) -> Option<Signature<'a>> {
    let parameter = |node: Node<'a>| Parameter { name: node.field("name"), of: walker.declared_type(node) };
    let parameters = node.fields("parameter").into_iter().map(parameter).collect();
    let result = node.optional("result").filter(|result| result.kind() == "type");
    let result = result.map(|result| walker.code.rules.scalar_named(result.text()).into());
    let Entry::Vacant(entry) = walker.functions.entry(node.field("name").text().to_ascii_lowercase()) else {
        walker.code.redeclared(node.field("name"));
        return None;
    };
    Some(entry.insert(walker.code.declare_function(node, parameters, result)).clone())
}

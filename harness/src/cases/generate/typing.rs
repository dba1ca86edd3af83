//! Works out the type that each name in a generated program must have, from a pack's rules for names.
//!
//! Literals and operators have a type of their own. A name has none yet, and takes the one that its place asks for:
//! in `if a then b = 1`, `a` must be a boolean and `b` an integer.

use std::ops::Range;

use tree_sitter::Node;

use crate::language::naming::{Functions, Naming, OWN_TYPE, SHARED_TYPE, TypeRule};
use crate::language::{Language, node_of, slot_of};

/// A place where a program uses a name.
pub struct NameUse<'a> {
    pub span: Range<usize>,
    pub slot: String,
    /// The type of the name's value: for an array that of its elements, and for a function that of its result.
    pub type_name: &'a str,
    /// The types of the arguments, if the name is called.
    pub arguments: Vec<&'a str>,
}

/// Text that replaces a span of a program. An empty span inserts it.
pub struct Edit {
    pub span: Range<usize>,
    pub text: String,
}

/// What a program does with names.
#[derive(Default)]
pub struct Findings<'a> {
    pub uses: Vec<NameUse<'a>>,
    /// Where it declares a name, in any scope.
    pub declared: Vec<Range<usize>>,
    /// The edits that make each function return a value of its declared type.
    pub edits: Vec<Edit>,
}

/// A pack's rules for names, applied to syntax trees.
#[derive(Clone, Copy)]
pub struct Typing<'a> {
    pub language: &'a Language,
    pub naming: &'a Naming,
}

impl<'a> Typing<'a> {
    pub fn analyse(self, root: Node) -> Findings<'a> {
        let mut findings = Findings::default();
        self.visit(root, &self.naming.default_type, &self.naming.default_type, &mut findings);
        findings
    }

    /// `wanted` is the type that the node's place asks for, and `result` that of the function around it.
    fn visit(self, node: Node, wanted: &'a str, result: &'a str, findings: &mut Findings<'a>) {
        let result = self.settle_result(node, &mut findings.edits).unwrap_or(result);
        for (field, child) in self.language.children(node) {
            let slot = slot_of(node.kind(), field);
            let is_returned = self.naming.functions.as_ref().is_some_and(|functions| functions.returned == slot);
            let type_name = if is_returned { result } else { self.type_for_child(node, wanted, field, child) };
            if child.kind() != self.naming.token {
                self.visit(child, type_name, result, findings);
            } else if self.naming.declared_in.contains(&slot) {
                findings.declared.push(child.byte_range());
            } else {
                let arguments = self.argument_types(node, field);
                findings.uses.push(NameUse { span: child.byte_range(), slot, type_name, arguments });
            }
        }
    }

    /// The type that a node asks of one of its children, when `wanted` is asked of the node.
    fn type_for_child(self, node: Node, wanted: &'a str, field: Option<&str>, child: Node) -> &'a str {
        let default = self.naming.default_type.as_str();
        let passes_type_on = self.stated_type(node, OWN_TYPE) == Some(SHARED_TYPE);
        match field.and_then(|field| self.stated_type(node, field)) {
            Some(SHARED_TYPE) => self.shared_type(node).unwrap_or(if passes_type_on { wanted } else { default }),
            Some(fixed) => fixed,
            None => self.own_type(child).unwrap_or(default),
        }
    }

    fn rule(self, node: Node) -> Option<&'a TypeRule> {
        let types = &self.naming.types;
        let rule_for_token = |token: Node| types.get(&format!("{}:{}", node.kind(), token.kind()));
        let mut cursor = node.walk();
        let specific = node.children(&mut cursor).filter(|child| !child.is_named()).find_map(rule_for_token);
        specific.or_else(|| types.get(node.kind()))
    }

    fn stated_type(self, node: Node, key: &str) -> Option<&'a str> {
        self.rule(node)?.get(key).map(String::as_str)
    }

    /// The type that a node has wherever it stands. A name has none.
    fn own_type(self, node: Node) -> Option<&'a str> {
        match self.stated_type(node, OWN_TYPE)? {
            SHARED_TYPE => self.shared_type(node),
            fixed => Some(fixed),
        }
    }

    /// What `T` stands for in a node, if one of the fields marked with it has a type of its own.
    pub fn shared_type(self, node: Node) -> Option<&'a str> {
        let shared_fields = self.rule(node)?.iter().filter(|(_, stated)| *stated == SHARED_TYPE);
        shared_fields.filter_map(|(field, _)| node.child_by_field_name(field)).find_map(|child| self.own_type(child))
    }

    /// The types of the arguments passed to the name in `name_field` of a node; none if the name is not called.
    fn argument_types(self, node: Node, name_field: Option<&str>) -> Vec<&'a str> {
        let field = self.naming.parameters.as_ref().map(|parameters| parameters.arguments.as_str());
        if field.is_none() || field == name_field {
            return Vec::new();
        }
        let arguments = self.language.children(node).into_iter().filter(|(own_field, _)| *own_field == field);
        arguments.map(|(_, argument)| self.own_type(argument).unwrap_or(&self.naming.default_type)).collect()
    }

    /// If the node is a function, gives its result type, and the edits that make it return a value of that type.
    fn settle_result(self, node: Node, edits: &mut Vec<Edit>) -> Option<&'a str> {
        let functions = self.naming.functions.as_ref()?;
        let written_result = *self.children_in(node, &functions.result).first()?;
        let declared = self.own_type(written_result)?;
        let returned = self.returned_values(node, functions);
        if returned.is_empty() {
            edits.extend(self.closing_return(node, declared, functions));
        }
        let result = returned.iter().find_map(|value| self.own_type(*value)).unwrap_or(declared);
        if result != declared {
            edits.push(Edit { span: written_result.byte_range(), text: result.into() });
        }
        Some(result)
    }

    /// The values of the return statements under a node, leaving out those of nested functions.
    fn returned_values<'t>(self, node: Node<'t>, functions: &Functions) -> Vec<Node<'t>> {
        let mut values = self.children_in(node, &functions.returned);
        for child in node.named_children(&mut node.walk()).filter(|it| it.kind() != node_of(&functions.result)) {
            values.extend(self.returned_values(child, functions));
        }
        values
    }

    /// A return statement on a line of its own after a function's last statement.
    fn closing_return(self, function: Node, result: &str, functions: &Functions) -> Option<Edit> {
        let last = self.children_in(function, &functions.body).pop()?;
        let indent = " ".repeat(last.start_position().column);
        let statement = functions.text.replace("{literal}", self.naming.literals.get(result)?);
        Some(Edit { span: last.end_byte()..last.end_byte(), text: format!("\n{indent}{statement}") })
    }

    /// What a node holds in a slot; nothing if the slot is another node's.
    pub fn children_in<'t>(self, node: Node<'t>, slot: &str) -> Vec<Node<'t>> {
        let Some((_, wanted)) = slot.split_once('.').filter(|(kind, _)| *kind == node.kind()) else {
            return Vec::new();
        };
        let children = self.language.children(node).into_iter();
        children.filter(|(field, _)| *field == Some(wanted)).map(|(_, child)| child).collect()
    }
}

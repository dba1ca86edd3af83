//! What lowering keeps in mind as it walks a CompScript tree.

use std::collections::HashMap;

use pl1_runtime::lowering::{Builder, Location, Lowering, Signature};
use pl1_runtime::machine::{Slot, Type};
use pl1_runtime::syntax::Node;

pub struct Walker<'a> {
    pub code: &'a mut Builder,
    /// The functions and methods, by name in lower case.
    pub functions: HashMap<String, Signature<'a>>,
    /// The parameters of the function that is being lowered, in lower case.
    pub parameters: Vec<String>,
    /// The text of the target, while an assignment's value is being lowered.
    pub assigning: Option<String>,
}

impl Walker<'_> {
    /// The type that a declaration or a parameter gives its name.
    pub fn declared_type(&self, node: Node<'_>) -> Type {
        let dimensions = node.children().into_iter().find(|child| child.kind() == "dimensions");
        let rank = dimensions.map_or(0, |dimensions| dimensions.count("[")) as u32;
        Type { scalar: self.code.rules.scalar_named(node.field("type").text()), rank }
    }

    /// Finds an identifier or an element, and says what type it has if that is known.
    pub fn location(&mut self, node: Node<'_>) -> (Location, Option<Type>) {
        let name = node.optional("name").unwrap_or(node);
        let indexes: Vec<Node<'_>> = ["index", "column"].into_iter().filter_map(|field| node.optional(field)).collect();
        let of = self.code.scopes.find(name.text()).and_then(|variable| {
            Some(Type { rank: variable.of.rank.checked_sub(indexes.len() as u32)?, ..variable.of })
        });
        if !indexes.is_empty() && of.is_some_and(|of| of.rank > 0) {
            self.code.touch(node, "whole-vector");
        }
        (self.locate(name, &indexes), of)
    }
}

impl Lowering for Walker<'_> {
    fn code(&mut self) -> &mut Builder {
        self.code
    }

    fn expression(&mut self, node: Node<'_>) -> Slot {
        self.lower_expression(node)
    }

    fn statement(&mut self, node: Node<'_>) {
        self.lower_statement(node);
    }
}

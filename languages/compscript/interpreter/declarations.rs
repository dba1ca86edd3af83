//! Lowers CompScript's declarations of variables and vectors.

use std::collections::HashSet;

use pl1_runtime::lowering::{Location, Lowering};
use pl1_runtime::machine::{Scalar, Slot, Type};
use pl1_runtime::syntax::Node;

use crate::built_ins;
use crate::walker::Walker;

impl Walker<'_> {
    /// A declaration of any number of names, which all get the one value. They are not in sight within that value.
    pub fn declaration(&mut self, node: Node<'_>) {
        let of = self.declared_type(node);
        let (mut seen, mut variables) = (HashSet::new(), Vec::new());
        for name in node.fields("name") {
            self.note_shadowing(name);
            if self.code.scopes.is_taken(name.text()) || !seen.insert(name.text().to_ascii_lowercase()) {
                self.code.redeclared(name);
            } else {
                variables.push((name, self.code.declare_variable(name, of)));
            }
        }
        if let Some(value) = node.optional("value") {
            let slot = self.first_value(value, of);
            for &(name, variable) in &variables {
                self.write(name, Location::Variable(variable.slot), slot);
            }
        }
        for (name, variable) in variables {
            self.code.scopes.bind(name.text(), variable);
        }
    }

    fn note_shadowing(&mut self, name: Node<'_>) {
        let scopes = &self.code.scopes;
        let hides_local =
            !scopes.is_taken(name.text()) && scopes.find(name.text()).is_some_and(|it| it.slot.is_local());
        if hides_local || self.parameters.contains(&name.text().to_ascii_lowercase()) {
            self.code.touch(name, "shadowing");
        }
    }

    fn first_value(&mut self, node: Node<'_>, of: Type) -> Slot {
        match node.kind() {
            "new_vector" => {
                let scalar = self.code.rules.scalar_named(node.field("type").text());
                let sizes: Vec<Node<'_>> = ["size", "columns"].into_iter().filter_map(|it| node.optional(it)).collect();
                let sizes = self.expressions(&sizes);
                self.code.native(node, &sizes, move |sizes, context| built_ins::new_vector(sizes, scalar, context))
            }
            "vector_literal" | "matrix_literal" => {
                let of = Type { rank: if node.kind() == "vector_literal" { 1 } else { 2 }, ..of };
                let items: Vec<Slot> =
                    node.children().into_iter().map(|item| self.first_value(item, of.scalar.into())).collect();
                self.code.native(node, &items, move |items, context| built_ins::list(items, of, context))
            }
            _ => self.value_for(node, Some(of)),
        }
    }

    /// An expression whose value is to be stored as a type.
    pub fn value_for(&mut self, node: Node<'_>, of: Option<Type>) -> Slot {
        if of == Some(Scalar::Int.into()) && node.contains(&["round"]) && !node.contains(&["cast"]) {
            self.code.touch(node, "round-type");
        }
        self.expression(node)
    }
}

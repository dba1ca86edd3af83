//! Lowers CompScript's expressions.

use std::iter;

use pl1_runtime::lowering::Lowering;
use pl1_runtime::machine::{self, Callee, Instruction, Slot, Value};
use pl1_runtime::message;
use pl1_runtime::syntax::Node;

use crate::built_ins;
use crate::walker::Walker;

impl Walker<'_> {
    pub fn lower_expression(&mut self, node: Node<'_>) -> Slot {
        match node.kind() {
            "integer" => self.integer(node, node.text()),
            "decimal" => self.decimal(node),
            "truth" => self.code.constant(Value::Bool(node.keyword() == "true")),
            "character" => self.code.constant(Value::Char(unescaped(node).pop().unwrap_or_default())),
            "string_literal" => self.code.constant(Value::literal(&unescaped(node))),
            "identifier" | "element" => {
                let (location, _) = self.location(node);
                self.read(node, location)
            }
            "call" => {
                let result = self.code.temporary();
                self.call(node, Some(result));
                result
            }
            "native_call" => self.native_call(node),
            "update" => self.update_as_value(node),
            "parenthesized" => self.expression(node.field("inner")),
            "cast" => {
                let to = self.code.rules.scalar_named(node.field("type").text());
                let value = self.expression(node.field("value"));
                self.code.native(node, &[value], move |values, context| built_ins::cast(&values[0], to, context))
            }
            "unary" if node.keyword() == "!" => self.not(node),
            "unary" => self.negation(node),
            "binary" => {
                self.note_precedence(node);
                self.binary(node)
            }
            "ternary" => self.ternary(node),
            other => unreachable!("the grammar has no expression `{other}`"),
        }
    }

    fn negation(&mut self, node: Node<'_>) -> Slot {
        let operand = node.field("operand");
        // The least integer has no positive counterpart, so the sign must be read with the digits.
        if operand.kind() == "integer" {
            return self.integer(node, &format!("-{}", operand.text()));
        }
        let operand = self.expression(operand);
        self.code.native(node, &[operand], |values, context| machine::negate(&values[0], context))
    }

    /// The document's table of precedence has neither casts nor `%`.
    fn note_precedence(&mut self, node: Node<'_>) {
        let left = node.field("left");
        self.note_last_cast(left);
        let operators = (left.optional("operator").map(Node::kind), node.field("operator").kind());
        if let (Some("*" | "/"), "%") | (Some("%"), "*" | "/") = operators {
            self.code.touch(node, "modulo-precedence");
        }
    }

    /// A cast at the end of what stands before an operator could as well take in that operator.
    fn note_last_cast(&mut self, before: Node<'_>) {
        let mut endings = iter::successors(Some(before), |node| node.optional("right").or(node.optional("operand")));
        if let Some(cast) = endings.find(|node| node.kind() == "cast") {
            self.code.touch(cast, "cast-form");
        }
    }

    fn ternary(&mut self, node: Node<'_>) -> Slot {
        self.note_last_cast(node.field("condition"));
        let (to, otherwise, end) = (self.code.temporary(), self.code.label(), self.code.label());
        self.branch(node.field("condition"), false, otherwise);
        let from = self.expression(node.field("consequence"));
        self.code.emit(node, Instruction::Copy { to, from });
        self.code.jump(node, end);
        self.code.bind(otherwise);
        let from = self.expression(node.field("alternative"));
        self.code.emit(node, Instruction::Copy { to, from });
        self.code.bind(end);
        to
    }

    /// `a++` gives the new value. The document shows that only inside an assignment to `a` itself.
    fn update_as_value(&mut self, node: Node<'_>) -> Slot {
        let target = node.field("target");
        if self.assigning.as_ref().is_none_or(|assigned| !assigned.eq_ignore_ascii_case(target.text())) {
            self.code.touch(node, "update-as-value");
        }
        let (location, _) = self.location(target);
        self.step(node, location);
        self.read(node, location)
    }

    fn native_call(&mut self, node: Node<'_>) -> Slot {
        let (function, argument) = (built_ins::named(node.keyword()), node.field("argument"));
        if node.keyword() == "typeof" && argument.contains(&["round"]) {
            self.code.touch(node, "round-type");
        }
        let argument = self.expression(argument);
        self.code.native(node, &[argument], move |values, context| function(&values[0], context))
    }

    /// A call, whose result goes to a slot if one is given.
    pub fn call(&mut self, node: Node<'_>, to: Option<Slot>) {
        let (name, arguments) = (node.field("name").text(), node.fields("argument"));
        let Some(signature) = self.functions.get(&name.to_ascii_lowercase()) else {
            self.code
                .fail(node, message!("la función `{name}` no está declarada", "the function `{name}` is not declared"));
            return;
        };
        let (id, needed, given) = (signature.id, signature.parameters.len(), arguments.len());
        if needed != given {
            let message = message!(
                "el número de argumentos de `{name}` debe ser {needed}, no {given}",
                "the number of arguments of `{name}` must be {needed}, not {given}"
            );
            self.code.fail(node, message);
        } else if to.is_some() && signature.result.is_none() {
            self.code.method_as_value(node.field("name"));
        } else {
            let arguments = self.expressions(&arguments).into();
            self.code.emit(node, Instruction::Call { to, callee: Callee::Fixed(id), arguments });
        }
    }
}

/// The text of a string or a character. An unknown escape is kept as it is written.
fn unescaped(literal: Node<'_>) -> String {
    let mut characters = literal.unquoted().chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some('r') => text.push('\r'),
            Some(quoted @ ('\\' | '"' | '\'')) => text.push(quoted),
            Some(unknown) => text.extend(['\\', unknown]),
        }
    }
    text
}

//! Turns a Carlos tree into instructions.

use std::collections::{HashMap, HashSet};

use pl1_runtime::lowering::{Builder, Location, Lowering};
use pl1_runtime::machine::{self, Instruction, Operator, Scalar, Slot, Type, Value};
use pl1_runtime::message;
use pl1_runtime::syntax::{Node, Parsed, Reader};

use crate::built_ins;

pub fn lower(file: Parsed, _: &mut Reader<'_>, code: &mut Builder) {
    let root = file.root();
    let lists = root.descendants().filter(|node| node.optional("value").is_some_and(|it| it.kind() == "array_literal"));
    let given_lists = lists.map(|assignment| name_of(assignment.field("target")).text().to_ascii_lowercase()).collect();
    let mut walker = Walker { code, spellings: HashMap::new(), given_lists };
    for definition in root.optional("definitions").map(Node::children).unwrap_or_default() {
        walker.define(definition);
    }
    walker.statements(&root.field("body").children());
    code.end_program(root);
}

struct Walker<'a> {
    code: &'a mut Builder,
    /// How each name was spelt in its definition, by the name in lower case.
    spellings: HashMap<String, String>,
    /// The arrays to which a list is assigned somewhere, in lower case.
    given_lists: HashSet<String>,
}

/// The name in an identifier, an element or an array's definition.
fn name_of(node: Node<'_>) -> Node<'_> {
    node.optional("name").unwrap_or(node)
}

impl Walker<'_> {
    fn define(&mut self, definition: Node<'_>) {
        let (name, size) = (name_of(definition), definition.optional("size"));
        if self.code.scopes.is_taken(name.text()) {
            self.code.touch(name, "definition-form");
            let text = name.text();
            self.code.fail(name, message!("`{text}` ya está definido", "`{text}` is already defined"));
        }
        let variable = self.code.declare_variable(name, Type { scalar: Scalar::Double, rank: size.is_some().into() });
        if let Some(size) = size {
            let slot = self.expression(size);
            let array = self.code.native(size, &[slot], built_ins::new_array);
            self.write(name, Location::Variable(variable.slot), array);
        }
        self.code.scopes.bind(name.text(), variable);
        self.spellings.insert(name.text().to_ascii_lowercase(), name.text().to_owned());
    }

    /// Checks that a name is used as what it was defined as.
    fn check_use(&mut self, name: Node<'_>, as_array: bool) {
        let text = name.text();
        if self.spellings.get(&text.to_ascii_lowercase()).is_some_and(|defined| defined != text) {
            self.code.touch(name, "letter-case");
        }
        let message = match self.code.scopes.find(text).map(|variable| variable.of.rank > 0) {
            Some(true) if !as_array => {
                message!("`{text}` es un array: falta el índice", "the array `{text}` needs an index")
            }
            Some(false) if as_array => message!("`{text}` no es un array", "`{text}` is not an array"),
            Some(_) => return,
            None => return self.code.touch(name, "undefined-name"),
        };
        self.code.touch(name, "array-as-number");
        self.code.fail(name, message);
    }

    /// Finds an identifier or an element, which must hold a number.
    fn number_at(&mut self, node: Node<'_>) -> Location {
        let index = node.optional("index");
        self.check_use(name_of(node), index.is_some());
        self.locate(name_of(node), index.as_slice())
    }

    fn assign_list(&mut self, target: Node<'_>, list: Node<'_>) {
        self.check_use(name_of(target), true);
        let array = self.locate(name_of(target), &[]);
        let array = self.read(target, array);
        let start = match target.optional("index") {
            Some(index) => self.expression(index),
            None => self.code.constant(Value::Double(1.0)),
        };
        let items = self.expressions(&list.fields("item"));
        self.code.native(list, &[&[array, start], items.as_slice()].concat(), built_ins::fill);
    }

    /// A division by zero is an error, but the document's interpreter goes on with the dividend as the result.
    fn divide(&mut self, node: Node<'_>) -> Slot {
        let (left, right) = (self.expression(node.field("left")), self.expression(node.field("right")));
        let to = self.code.copy(node, left);
        let guard = self.code.begin_guard(None);
        self.code.emit(node.field("operator"), Instruction::Arithmetic { operator: Operator::Divide, to, left, right });
        self.code.end_guard(guard);
        to
    }

    fn power(&mut self, node: Node<'_>) -> Slot {
        let (left, right) = (self.expression(node.field("base")), self.expression(node.field("exponent")));
        if node.keyword() == "root" {
            return self.code.native(node, &[left, right], built_ins::root);
        }
        let to = self.code.temporary();
        self.code.emit(node, Instruction::Arithmetic { operator: Operator::Power, to, left, right });
        to
    }

    /// `&` or `|`. The document evaluates both sides.
    fn connective(&mut self, node: Node<'_>) -> Slot {
        let sides = self.expressions(&[node.field("left"), node.field("right")]);
        let both = node.field("operator").kind() == "&";
        self.code.native(node, &sides, move |values, context| {
            let (left, right) = (context.truth(&values[0])?, context.truth(&values[1])?);
            Ok(Value::Bool(if both { left && right } else { left || right }))
        })
    }
}

impl Lowering for Walker<'_> {
    fn code(&mut self) -> &mut Builder {
        self.code
    }

    fn statement(&mut self, node: Node<'_>) {
        match node.kind() {
            "assignment" if node.field("value").kind() == "array_literal" => {
                self.assign_list(node.field("target"), node.field("value"));
            }
            "assignment" => {
                let location = self.number_at(node.field("target"));
                let value = self.expression(node.field("value"));
                self.write(node, location, value);
            }
            "read_statement" => {
                let prompt = node.field("prompt").unquoted().to_owned();
                let value = self.code.native(node, &[], move |_, context| built_ins::read(&prompt, context));
                let location = self.number_at(node.field("target"));
                self.write(node, location, value);
            }
            "print_statement" => {
                for item in node.fields("item") {
                    let value = self.expression(item);
                    self.code.native(item, &[value], built_ins::print);
                }
            }
            "if_statement" => {
                self.conditional(&[(node.field("condition"), node.field("consequence"))], node.optional("alternative"));
            }
            "while_statement" => self.repeat_while(node, true, true),
            other => unreachable!("the grammar has no statement `{other}`"),
        }
    }

    fn expression(&mut self, node: Node<'_>) -> Slot {
        match node.kind() {
            "number" => self.decimal(node),
            "string" => self.code.constant(Value::literal(node.unquoted())),
            "identifier" | "element" => {
                if self.given_lists.contains(&name_of(node).text().to_ascii_lowercase()) {
                    self.code.touch(node, "array-origin");
                }
                let location = self.number_at(node);
                self.read(node, location)
            }
            "negation" => {
                let operand = self.expression(node.field("operand"));
                self.code.native(node, &[operand], |values, context| machine::negate(&values[0], context))
            }
            "arithmetic" if node.field("operator").kind() == "/" => self.divide(node),
            "arithmetic" | "comparison" => self.binary(node),
            "power" => self.power(node),
            "parenthesized" | "grouped_condition" => self.expression(node.field("inner")),
            "not_condition" => self.not(node),
            "logical_condition" => self.connective(node),
            other => unreachable!("the grammar has no expression `{other}`"),
        }
    }
}

//! Lowers OLC's expressions.

use pl1_runtime::lowering::{Location, Lowering};
use pl1_runtime::machine::{self, Scalar, Slot, Value};
use pl1_runtime::syntax::Node;

use crate::walker::Walker;

impl Walker<'_> {
    pub fn lower_expression(&mut self, node: Node<'_>) -> Slot {
        match node.kind() {
            "integer" => self.integer(node, node.text()),
            "decimal" => self.decimal(node),
            "truth" => self.code.constant(Value::Bool(node.keyword() == "true")),
            "character" => self.code.constant(Value::Char(node.unquoted().chars().next().unwrap_or_default())),
            "string" => self.code.constant(Value::literal(node.unquoted())),
            "identifier" | "element" => {
                let location = self.location(node);
                if matches!(location, Location::Variable(slot) if self.unassigned_bools.contains(&slot)) {
                    self.code.touch(node, "bool-default");
                }
                self.read(node, location)
            }
            "call" => self.value_for(node, None),
            "parenthesized" => self.expression(node.field("inner")),
            "unary" if node.keyword() != "-" => self.not(node),
            "unary" | "size_negation" => self.negation(node),
            "binary" | "size_operation" => self.binary(node),
            other => unreachable!("the grammar has no expression `{other}`"),
        }
    }

    /// An expression whose value is to be stored as a type. That decides between functions that differ only in theirs.
    pub fn value_for(&mut self, node: Node<'_>, wanted: Option<Scalar>) -> Slot {
        if node.kind() != "call" {
            return self.expression(node);
        }
        let result = self.code.temporary();
        self.call(node, Some(result), wanted);
        result
    }

    fn negation(&mut self, node: Node<'_>) -> Slot {
        let operand = node.field("operand");
        if operand.count("^") > 0 {
            self.code.touch(node, "negation-and-power");
        }
        let operand = self.expression(operand);
        self.code.native(node, &[operand], |values, context| match (&values[0], values[0].integer()) {
            (Value::Char(_) | Value::Bool(_), Some(number)) => {
                context.touch("implicit-conversion");
                Ok(Value::Int(-number))
            }
            (value, _) => machine::negate(value, context),
        })
    }
}

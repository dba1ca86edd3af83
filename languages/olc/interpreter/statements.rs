//! Lowers OLC's declarations and statements.

use std::iter;

use pl1_runtime::lowering::{Location, Lowering, Variable};
use pl1_runtime::machine::{
    Context, Fallible, Fault, Instruction, Label, Operator, Relation, Scalar, Slot, Type, Value,
};
use pl1_runtime::message;
use pl1_runtime::syntax::Node;

use crate::rules::whole_number;
use crate::walker::{Walker, unbracketed};

impl Walker<'_> {
    pub fn lower_statement(&mut self, node: Node<'_>) {
        match node.kind() {
            // Imports have been read before anything is lowered.
            "uses" => {}
            "variable_declaration" => self.variables(node),
            "matrix_declaration" => self.matrix(node),
            "assignment_statement" => self.assignment(node.children()[0]),
            "step_statement" => {
                let location = self.location(node.field("target"));
                self.step(node, location);
            }
            "call_statement" => self.call(node.children()[0], None, None),
            "out_statement" => self.print("OUT", node.field("value"), "\n"),
            "graf_statement" => self.graf(node),
            "if_statement" => {
                let others = node.fields("branch").into_iter().map(|arm| (arm.field("condition"), arm.field("body")));
                let arms: Vec<_> =
                    iter::once((node.field("condition"), node.field("consequence"))).chain(others).collect();
                self.conditional(&arms, node.optional("alternative"));
            }
            "select_statement" => self.select(node),
            "while_statement" => self.repeat_while(node, true, true),
            "do_statement" => self.repeat_while(node, false, true),
            "repeat_statement" => self.repeat_while(node, false, false),
            "for_statement" => self.for_loop(node),
            "jump_statement" => self.jump_statement(node),
            "return_statement" => self.return_statement(node),
            other => unreachable!("the grammar has no statement `{other}`"),
        }
    }

    /// Declares a name, unless it is taken. A local may hide a global, but not another local.
    fn declare(&mut self, name: Node<'_>, of: Type) -> Option<Variable> {
        let taken = self.code.scopes.is_taken(name.text());
        let hides_local = !taken && self.code.scopes.find(name.text()).is_some_and(|outer| outer.slot.is_local());
        if hides_local {
            self.code.touch(name, "shadowing");
        }
        if taken || hides_local {
            self.code.redeclared(name);
            return None;
        }
        Some(self.code.declare_variable(name, of))
    }

    fn variables(&mut self, node: Node<'_>) {
        let scalar = self.scalar(node.field("type"));
        for name in node.fields("name") {
            if let Some(variable) = self.declare(name, scalar.into()) {
                self.unassigned_bools.extend((scalar == Scalar::Bool).then_some(variable.slot));
                self.code.scopes.bind(name.text(), variable);
            }
        }
    }

    fn matrix(&mut self, node: Node<'_>) {
        let (name, scalar) = (node.field("name"), self.scalar(node.field("type")));
        let sizes: Vec<Node<'_>> = node.fields("size").into_iter().map(unbracketed).collect();
        self.code.touch(node, "subscript-form");
        let Some(variable) = self.declare(name, Type { scalar, rank: sizes.len() as u32 }) else {
            return;
        };
        let sizes = self.expressions(&sizes);
        let matrix = self.code.native(name, &sizes, move |sizes, context| new_matrix(sizes, scalar, context));
        self.write(name, Location::Variable(variable.slot), matrix);
        self.code.scopes.bind(name.text(), variable);
    }

    fn assignment(&mut self, node: Node<'_>) {
        let target = node.field("target");
        let variable = self.code.scopes.find(target.optional("name").unwrap_or(target).text());
        let location = self.location(target);
        let value = self.value_for(node.field("value"), variable.map(|variable| variable.of.scalar));
        self.write(target, location, value);
        if let Location::Variable(slot) = location {
            self.unassigned_bools.remove(&slot);
        }
    }

    /// Goes to the first case that is equal, and from there through the later ones until a `BREAK`.
    fn select(&mut self, node: Node<'_>) {
        let value = self.expression(node.field("value"));
        let selector = self.code.native(node.field("value"), &[value], |values, context| match &values[0] {
            truth @ Value::Bool(_) => Err(context.refuses("SELECT CASE", truth)),
            other => Ok(other.clone()),
        });
        let cases = node.fields("case");
        let bodies: Vec<Label> = cases.iter().map(|case| self.test_case(case.field("value"), selector)).collect();
        let otherwise = self.code.label();
        self.code.jump(node, otherwise);
        self.code.begin_breakable(None);
        for (case, body) in iter::zip(cases, bodies) {
            self.code.bind(body);
            self.scoped(&case.field("body").children());
        }
        let default = node.optional("default");
        default.into_iter().for_each(|block| self.code.touch(block, "fall-into-else"));
        self.code.bind(otherwise);
        self.scoped(&default.map(Node::children).unwrap_or_default());
        self.code.end_breakable();
    }

    /// Goes to the label that it returns if a case's value is equal to the selector.
    fn test_case(&mut self, value: Node<'_>, left: Slot) -> Label {
        let (target, guard) = (self.code.label(), self.code.begin_guard(Some("case-type")));
        let right = self.expression(value);
        self.code.emit(value, Instruction::BranchOn { relation: Relation::Equal, left, right, when: true, target });
        self.code.end_guard(guard);
        target
    }

    /// Counts up or down towards the final value, and stops when it gets there.
    fn for_loop(&mut self, node: Node<'_>) {
        let (target, limit_node) = (node.field("start").field("target"), node.field("limit"));
        let control = self.code.scopes.find(target.text());
        if target.kind() != "identifier" || control.is_some_and(|variable| variable.of != Scalar::Int.into()) {
            let message = message!("`FOR` necesita una variable de tipo INT", "`FOR` needs a variable of type INT");
            self.code.fail(target, message);
            return;
        }
        self.assignment(node.field("start"));
        let Some(Variable { slot: counter, .. }) = control else { return };
        let limit = self.expression(limit_node);
        let limit = self.code.native(limit_node, &[limit], |it, context| whole_number(&it[0], context).map(Value::Int));
        let direction = self.code.native(node, &[counter, limit], |values, _| {
            Ok(Value::Int(if values[0].integer() < values[1].integer() { 1 } else { -1 }))
        });
        let step = |this: &mut Self| {
            let add = Instruction::Arithmetic { operator: Operator::Add, to: counter, left: counter, right: direction };
            this.code.emit(target, add);
        };
        self.repeat(node, true, step, |this, body| {
            let limit_now = this.limit_again(limit_node).unwrap_or(limit);
            let condition = this.code.native(node, &[counter, limit, direction, limit_now], goes_on);
            this.code.emit(node, Instruction::Branch { condition, when: true, target: body });
        });
    }

    /// The final value is worked out once. To see whether that matters it is worked out again, if that is harmless.
    fn limit_again(&mut self, limit: Node<'_>) -> Option<Slot> {
        if limit.contains(&["call", "element", "/", "^"]) {
            self.code.touch(limit, "for-limit");
            return None;
        }
        Some(self.expression(limit))
    }
}

/// Whether a `FOR` takes another turn, from its counter, its final value, its direction, and its final value now.
fn goes_on(values: &[Value], context: &mut Context<'_>) -> Fallible<Value> {
    let [counter, limit, direction, limit_now] = [0, 1, 2, 3].map(|index| values[index].integer());
    if limit_now != limit {
        context.touch("for-limit");
    }
    Ok(Value::Bool(if direction == Some(1) { counter < limit } else { counter > limit }))
}

fn new_matrix(sizes: &[Value], scalar: Scalar, context: &mut Context<'_>) -> Fallible<Value> {
    let mut lengths = Vec::new();
    for size in sizes {
        let size = whole_number(size, context)?;
        if size < 1 {
            return Err(Fault::runtime(message!(
                "una dimensión no puede medir {size}",
                "a dimension cannot be of size {size}"
            )));
        }
        lengths.push(size.try_into().unwrap_or(usize::MAX));
    }
    context.filled(&lengths, &context.rules().default_value(scalar))
}

//! Lowers CompScript's statements.

use pl1_runtime::lowering::Lowering;
use pl1_runtime::machine::{Instruction, Relation};
use pl1_runtime::message;
use pl1_runtime::syntax::Node;

use crate::walker::Walker;

impl Walker<'_> {
    pub fn lower_statement(&mut self, node: Node<'_>) {
        match node.kind() {
            "declaration_statement" | "simple_statement" | "run_statement" => self.statement(node.children()[0]),
            "declaration" | "vector_declaration" => self.declaration(node),
            "assignment" => self.assignment(node),
            "update" => {
                let (location, _) = self.location(node.field("target"));
                self.step(node, location);
            }
            "call" => self.call(node, None),
            "print_statement" if node.keyword() == "println" => self.print("println", node.field("value"), "\n"),
            "print_statement" => self.print("print", node.field("value"), ""),
            "if_statement" => self.if_chain(node),
            "switch_statement" => self.switch(node),
            "while_statement" => self.repeat_while(node, true, true),
            "do_statement" => self.repeat_while(node, false, true),
            "for_statement" => self.for_loop(node),
            "jump_statement" => self.jump_statement(node),
            "return_statement" if self.code.scopes.owner.is_none() => {
                self.code.fail(node, message!("`return` está fuera de una función", "`return` is outside a function"));
            }
            "return_statement" => self.return_statement(node),
            other => unreachable!("the grammar has no statement `{other}`"),
        }
    }

    fn assignment(&mut self, node: Node<'_>) {
        let target = node.field("target");
        let (location, of) = self.location(target);
        self.assigning = Some(target.text().to_owned());
        let value = self.value_for(node.field("value"), of);
        self.assigning = None;
        self.write(target, location, value);
        if of.is_some_and(|of| of.rank > 0) {
            self.code.touch(target, "whole-vector");
        }
    }

    fn if_chain(&mut self, node: Node<'_>) {
        let (mut arms, mut rest) = (Vec::new(), Some(node));
        while let Some(arm) = rest.filter(|rest| rest.kind() == "if_statement") {
            arms.push((arm.field("condition"), arm.field("consequence")));
            rest = arm.optional("alternative");
        }
        self.conditional(&arms, rest);
    }

    /// Each `case` is an `if` of its own, and `default` runs unless a `break` has left the switch.
    fn switch(&mut self, node: Node<'_>) {
        let value = self.expression(node.field("value"));
        let left = self.code.copy(node, value);
        self.code.begin_breakable(None);
        for clause in node.children().into_iter().filter(|child| child.kind().ends_with("_clause")) {
            let (next_clause, guard) = (self.code.label(), self.code.begin_guard(Some("case-type")));
            if let Some(value) = clause.optional("value") {
                let (relation, right) = (Relation::Equal, self.expression(value));
                self.code
                    .emit(value, Instruction::BranchOn { relation, left, right, when: false, target: next_clause });
            }
            self.scoped(&clause.fields("body"));
            self.code.end_guard(guard);
            self.code.bind(next_clause);
        }
        self.code.end_breakable();
    }

    fn for_loop(&mut self, node: Node<'_>) {
        self.code.scopes.open();
        self.statement(node.field("start"));
        self.repeat(
            node,
            true,
            |this| this.statement(node.field("step")),
            |this, body| this.branch(node.field("condition"), true, body),
        );
        self.code.scopes.close();
    }
}

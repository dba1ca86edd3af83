//! The statements and expressions that the languages share. They rely on the grammars using the same names for fields.

use super::builder::Builder;
use super::declarations::Signature;
use crate::machine::program::EagerOperand;
use crate::machine::{Doubt, Instruction, Label, Operator, Relation, Slot, Value};
use crate::message;
use crate::syntax::Node;

/// The kinds of node that can have an effect, or an error that depends on values.
const CAN_ACT: [&str; 5] = ["call", "update", "element", "/", "%"];

/// Something that can be assigned to.
#[derive(Clone, Copy)]
pub enum Location {
    /// A variable.
    Variable(Slot),
    /// An element of an array.
    Element {
        /// The array.
        array: Slot,
        /// The element's index.
        index: Slot,
    },
}

/// A language's way from nodes to instructions.
pub trait Lowering {
    /// The program so far.
    fn code(&mut self) -> &mut Builder;

    /// Lowers an expression, and gives the slot of its value.
    fn expression(&mut self, node: Node<'_>) -> Slot;

    /// Lowers a statement.
    fn statement(&mut self, node: Node<'_>);

    /// Lowers expressions from left to right.
    fn expressions(&mut self, nodes: &[Node<'_>]) -> Vec<Slot> {
        nodes.iter().map(|&node| self.expression(node)).collect()
    }

    /// Lowers statements in the present scope.
    fn statements(&mut self, nodes: &[Node<'_>]) {
        for &node in nodes {
            let statement = self.code().begin_statement();
            self.statement(node);
            self.code().end_guard(statement);
        }
    }

    /// Lowers statements in a scope of their own.
    fn scoped(&mut self, nodes: &[Node<'_>]) {
        self.code().scopes.open();
        self.statements(nodes);
        self.code().scopes.close();
    }

    /// Lowers a function's body, which shares its scope with the parameters.
    fn function(&mut self, signature: &Signature<'_>) {
        self.code().begin_function(signature);
        self.statements(&signature.body.children());
        self.code().end_function(signature);
    }

    /// Goes to a label if a condition's truth is `when`.
    fn branch(&mut self, condition: Node<'_>, when: bool, target: Label) {
        let operator = condition.optional("operator");
        if let Some((at, relation)) = operator.and_then(|at| Some((at, Relation::from_sign(at.kind())?))) {
            let (left, right) = (self.expression(condition.field("left")), self.expression(condition.field("right")));
            self.code().emit(at, Instruction::BranchOn { relation, left, right, when, target });
        } else {
            let slot = self.expression(condition);
            self.code().emit(condition, Instruction::Branch { condition: slot, when, target });
        }
    }

    /// Runs the block of the first arm whose condition holds, or else the last block.
    fn conditional(&mut self, arms: &[(Node<'_>, Node<'_>)], otherwise: Option<Node<'_>>) {
        let end = self.code().label();
        for (index, &(condition, block)) in arms.iter().enumerate() {
            let next_arm = self.code().label();
            self.branch(condition, false, next_arm);
            self.scoped(&block.children());
            if index + 1 < arms.len() || otherwise.is_some() {
                self.code().jump(condition, end);
            }
            self.code().bind(next_arm);
        }
        self.scoped(&otherwise.map(Node::children).unwrap_or_default());
        self.code().bind(end);
    }

    /// A loop with a `body`. After each turn comes `step`, and then `test`, which may jump back to the label.
    fn repeat(
        &mut self,
        node: Node<'_>,
        tests_first: bool,
        step: impl FnOnce(&mut Self),
        test: impl FnOnce(&mut Self, Label),
    ) {
        let [body, next_turn, testing] = [(); 3].map(|()| self.code().label());
        if tests_first {
            self.code().jump(node, testing);
        }
        self.code().begin_breakable(Some(next_turn));
        self.code().bind(body);
        self.scoped(&node.field("body").children());
        self.code().bind(next_turn);
        step(self);
        self.code().bind(testing);
        test(self, body);
        self.code().end_breakable();
    }

    /// A loop that goes on while the truth of its `condition` is `when`.
    fn repeat_while(&mut self, node: Node<'_>, tests_first: bool, when: bool) {
        self.repeat(node, tests_first, |_| {}, |this, body| this.branch(node.field("condition"), when, body));
    }

    /// `break` or `continue`.
    fn jump_statement(&mut self, node: Node<'_>) {
        let (code, word) = (self.code(), node.keyword());
        let mut exits = code.exits.iter().rev();
        let breaks = word.eq_ignore_ascii_case("break");
        match exits.find_map(|exits| if breaks { Some(exits.end) } else { exits.next_turn }) {
            Some(target) => code.jump(node, target),
            None => _ = code.fail(node, message!("`{word}` está fuera de un ciclo", "`{word}` is outside a loop")),
        }
    }

    /// `return`. It leaves the function even if it has an error.
    fn return_statement(&mut self, node: Node<'_>) {
        let guard = self.code().begin_guard(None);
        match (node.optional("value"), self.code().result_type()) {
            (Some(value), Some(_)) => {
                let from = Some(self.expression(value));
                self.code().emit(value, Instruction::Return { from });
            }
            (Some(value), None) => {
                self.code().fail(value, message!("un método no devuelve ningún valor", "a method returns no value"));
            }
            (None, Some(_)) => {
                self.code()
                    .fail(node, message!("una función debe devolver un valor", "a function must return a value"));
            }
            (None, None) => {}
        }
        self.code().end_guard(guard);
        self.code().emit(node, Instruction::Return { from: None });
    }

    /// An `operator` between a `left` and a `right` operand.
    fn binary(&mut self, node: Node<'_>) -> Slot {
        let at = node.field("operator");
        let left = self.expression(node.field("left"));
        if let sign @ ("&&" | "||") = at.kind() {
            return self.logical(at, left, node.field("right"), sign == "||");
        }
        let right = self.expression(node.field("right"));
        let to = self.code().temporary();
        let instruction = match (Operator::from_sign(at.kind()), Relation::from_sign(at.kind())) {
            (Some(operator), _) => Instruction::Arithmetic { operator, to, left, right },
            (_, Some(relation)) => Instruction::Compare { relation, to, left, right },
            _ => unreachable!("the grammars have no operator `{}`", at.kind()),
        };
        self.code().emit(at, instruction);
        to
    }

    /// "And" or "or". A left operand whose truth is `decisive` settles the result. The right one is then skipped if it
    /// could act; otherwise it is still evaluated, so that a wrong type is found.
    fn logical(&mut self, at: Node<'_>, left: Slot, right: Node<'_>, decisive: bool) -> Slot {
        if !right.contains(&CAN_ACT) {
            let start = self.code().program.code.len();
            let right = self.expression(right);
            let code = self.code();
            let to = code.temporary();
            code.emit(at, Instruction::Logic { decisive, to, left, right });
            code.program.eager_operands.push(EagerOperand { code: start..code.program.code.len(), left, decisive });
            return to;
        }
        let (decided, end) = (self.code().label(), self.code().label());
        self.code().emit(at, Instruction::Branch { condition: left, when: decisive, target: decided });
        let right = self.expression(right);
        let code = self.code();
        let to = code.native(at, &[right], |values, context| context.truth(&values[0]).map(Value::Bool));
        code.jump(at, end);
        code.bind(decided);
        code.doubt(at, Doubt::ShortCircuit);
        let from = code.constant(Value::Bool(decisive));
        code.emit(at, Instruction::Copy { to, from });
        code.bind(end);
        to
    }

    /// The logical opposite of an `operand`.
    fn not(&mut self, node: Node<'_>) -> Slot {
        let operand = self.expression(node.field("operand"));
        self.code().native(node, &[operand], |values, context| Ok(Value::Bool(!context.truth(&values[0])?)))
    }

    /// An integer literal, with any sign.
    fn integer(&mut self, at: Node<'_>, digits: &str) -> Slot {
        match digits.parse::<i64>().ok() {
            Some(number) if i32::try_from(number).is_ok() => self.code().constant(Value::Int(number)),
            number => self.code().native(at, &[], move |_, context| context.integer(number)),
        }
    }

    /// A floating-point literal.
    fn decimal(&mut self, node: Node<'_>) -> Slot {
        match node.text().parse().unwrap_or(f64::INFINITY) {
            number if number.is_finite() => self.code().constant(Value::Double(number)),
            number => self.code().native(node, &[], move |_, context| context.double(number)),
        }
    }

    /// Prints a value and then `ending`.
    fn print(&mut self, name: &'static str, value: Node<'_>, ending: &'static str) {
        let slot = self.expression(value);
        self.code().native(value, &[slot], move |values, context| {
            let text = context.spell(&values[0]).ok_or_else(|| context.refuses(name, &values[0]))?;
            context.print(&(text + ending)).map(|()| Value::Unset)
        });
    }

    /// Finds a variable, or with indexes one of its elements.
    fn locate(&mut self, name: Node<'_>, indexes: &[Node<'_>]) -> Location {
        let Some(variable) = self.code().use_variable(name) else {
            return Location::Variable(self.code().temporary());
        };
        let (rank, given) = (variable.of.rank as usize, indexes.len());
        if given > rank {
            return Location::Variable(self.code().wrong_index_count(name, rank, given));
        }
        let mut location = Location::Variable(variable.slot);
        for &index in indexes {
            location = Location::Element { array: self.read(name, location), index: self.expression(index) };
        }
        location
    }

    /// The value at a location.
    fn read(&mut self, at: Node<'_>, location: Location) -> Slot {
        let code = self.code();
        match location {
            Location::Variable(slot) if slot.is_local() && !code.copies_variables => slot,
            // A call later in the same expression may change a global.
            Location::Variable(slot) => code.copy(at, slot),
            Location::Element { array, index } => {
                let to = code.temporary();
                code.emit(at, Instruction::Element { to, array, index });
                to
            }
        }
    }

    /// Assigns to a location.
    fn write(&mut self, at: Node<'_>, location: Location, from: Slot) {
        let instruction = match location {
            Location::Variable(to) => Instruction::Assign { to, from },
            Location::Element { array, index } => Instruction::AssignElement { array, index, from },
        };
        self.code().emit(at, instruction);
    }

    /// Applies a node's `operator`, which is `++` or `--`, to a location.
    fn step(&mut self, node: Node<'_>, location: Location) {
        let by = if node.field("operator").kind() == "++" { 1 } else { -1 };
        if let Location::Variable(slot) = location {
            return self.code().emit(node, Instruction::Step { slot, by });
        }
        let slot = self.read(node, location);
        self.code().emit(node, Instruction::Step { slot, by });
        self.write(node, location, slot);
    }
}

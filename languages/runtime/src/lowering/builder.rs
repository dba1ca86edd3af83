//! Collects a program's instructions, and gives out its slots, labels and guards.

use super::scopes::Scopes;
use crate::machine::program::{Function, Guard, Origin, Program};
use crate::machine::{Context, Doubt, Fallible, Fault, FunctionId, Instruction, Label, Rules, Slot, Value};
use crate::outcome::Message;
use crate::syntax::Node;

/// Where `break` and `continue` go from inside a loop, or from inside a `switch`, which takes only `break`.
pub(super) struct Exits {
    pub end: Label,
    pub next_turn: Option<Label>,
}

/// A guard that has been begun and not yet ended.
#[must_use]
pub struct OpenGuard {
    outer: Option<usize>,
    resume: Option<Label>,
    temporaries: usize,
}

/// A program that is being lowered. It starts inside the function with which the run starts.
pub struct Builder {
    /// The language's rules.
    pub rules: &'static dyn Rules,
    /// Reading a variable copies it at once. That is needed if an expression can change a local variable.
    pub copies_variables: bool,
    pub(super) program: Program,
    /// The names in sight.
    pub scopes: Scopes,
    pub(super) function: FunctionId,
    pub(super) guard: Option<usize>,
    pub(super) exits: Vec<Exits>,
    /// Slots for partial results that the current function is no longer using.
    free_temporaries: Vec<Slot>,
    temporaries: Vec<Slot>,
    /// The index of the instruction at each label.
    labels: Vec<u32>,
    /// An error abandons only its statement.
    recovers: bool,
}

impl Builder {
    pub(crate) fn new(rules: &'static dyn Rules, recovers: bool, ignore_case: bool) -> Self {
        Self {
            rules,
            copies_variables: false,
            program: Program { functions: vec![Function::default()], ..Program::default() },
            scopes: Scopes::new(ignore_case),
            function: FunctionId(0),
            guard: None,
            exits: Vec::new(),
            free_temporaries: Vec::new(),
            temporaries: Vec::new(),
            labels: Vec::new(),
            recovers,
        }
    }

    pub(crate) fn finish(mut self) -> Program {
        let resolve = |label: &mut Label| label.0 = self.labels[label.0 as usize];
        for instruction in &mut self.program.code {
            use Instruction::{Branch, BranchOn, Jump};
            if let Jump { target } | Branch { target, .. } | BranchOn { target, .. } = instruction {
                resolve(target);
            }
        }
        self.program.guards.iter_mut().for_each(|guard| resolve(&mut guard.resume));
        self.program
    }

    /// Adds an instruction. Its errors are reported at the node.
    pub fn emit(&mut self, at: Node<'_>, instruction: Instruction) {
        self.program.code.push(instruction);
        self.program.origins.push(Origin { place: at.place(), guard: self.guard });
    }

    /// A slot that always holds this value.
    pub fn constant(&mut self, value: Value) -> Slot {
        self.program.statics.push(value);
        Slot { index: self.program.statics.len() as u32 - 1, local: false }
    }

    pub(super) fn local(&mut self) -> Slot {
        let size = &mut self.program.functions[self.function.0].frame_size;
        *size += 1;
        Slot { index: *size as u32 - 1, local: true }
    }

    /// A slot for a partial result. It lasts until the innermost statement or guard ends.
    pub fn temporary(&mut self) -> Slot {
        let slot = self.free_temporaries.pop().unwrap_or_else(|| self.local());
        self.temporaries.push(slot);
        slot
    }

    /// A temporary with the value that a slot has now.
    pub fn copy(&mut self, at: Node<'_>, from: Slot) -> Slot {
        let to = self.temporary();
        self.emit(at, Instruction::Copy { to, from });
        to
    }

    /// A label that is yet to be bound.
    pub fn label(&mut self) -> Label {
        self.labels.push(u32::MAX);
        Label(self.labels.len() as u32 - 1)
    }

    /// Puts a label at the next instruction.
    pub fn bind(&mut self, label: Label) {
        self.labels[label.0 as usize] = self.program.code.len() as u32;
    }

    /// Goes to a label.
    pub fn jump(&mut self, at: Node<'_>, target: Label) {
        self.emit(at, Instruction::Jump { target });
    }

    /// Runs Rust code on the values of some slots, and gives the slot of its result.
    pub fn native(
        &mut self,
        at: Node<'_>,
        arguments: &[Slot],
        function: impl Fn(&[Value], &mut Context<'_>) -> Fallible<Value> + 'static,
    ) -> Slot {
        let to = self.temporary();
        self.emit(at, Instruction::Native { to, function: Box::new(function), arguments: arguments.into() });
        to
    }

    /// Makes a run that gets here touch an open point.
    pub fn touch(&mut self, at: Node<'_>, point: &'static str) {
        self.native(at, &[], move |_, context| {
            context.touch(point);
            Ok(Value::Unset)
        });
    }

    /// Makes a run that gets here touch the language's open point for a doubt, if it has one.
    pub fn doubt(&mut self, at: Node<'_>, doubt: Doubt) {
        if let Some(point) = self.rules.open_point(doubt) {
            self.touch(at, point);
        }
    }

    /// Makes a run that gets here have a semantic error. The slot stands for the value that was never worked out.
    pub fn fail(&mut self, at: Node<'_>, message: Message) -> Slot {
        self.program.certain_errors.push(self.program.code.len());
        self.native(at, &[], move |_, _| Err(Fault::semantic(message.clone())))
    }

    /// Like [`Self::fail`], but the run goes straight on.
    pub fn complain(&mut self, at: Node<'_>, message: Message) {
        let guard = self.begin_guard(None);
        self.fail(at, message);
        self.end_guard(guard);
    }

    /// From here to [`Self::end_guard`], an error touches this open point, and skips to that end.
    pub fn begin_guard(&mut self, open_point: Option<&'static str>) -> OpenGuard {
        let resume = self.label();
        self.program.guards.push(Guard { resume, open_point });
        let outer = self.guard.replace(self.program.guards.len() - 1);
        OpenGuard { outer, resume: Some(resume), temporaries: self.temporaries.len() }
    }

    /// Begins a statement. It is a guard if the language recovers from errors, and ends like one either way.
    pub fn begin_statement(&mut self) -> OpenGuard {
        if self.recovers {
            return self.begin_guard(None);
        }
        OpenGuard { outer: self.guard, resume: None, temporaries: self.temporaries.len() }
    }

    /// Ends a guard or a statement.
    pub fn end_guard(&mut self, guard: OpenGuard) {
        guard.resume.into_iter().for_each(|resume| self.bind(resume));
        self.guard = guard.outer;
        self.free_temporaries.extend(self.temporaries.drain(guard.temporaries..));
    }

    /// From here to [`Self::end_breakable`], `break` goes to that end, and `continue` to `next_turn` if it is given.
    pub fn begin_breakable(&mut self, next_turn: Option<Label>) {
        let end = self.label();
        self.exits.push(Exits { end, next_turn });
    }

    /// Ends a loop or a `switch`.
    pub fn end_breakable(&mut self) {
        let exits = self.exits.pop().expect("a loop or a switch was begun");
        self.bind(exits.end);
    }

    pub(super) fn forget_temporaries(&mut self) {
        self.temporaries.clear();
        self.free_temporaries.clear();
    }
}

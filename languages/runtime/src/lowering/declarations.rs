//! Declaring variables and functions: their slots, their rows of the symbol table, and the ways out of a function.

use super::builder::Builder;
use super::scopes::Variable;
use crate::machine::program::Function;
use crate::machine::{Doubt, Fault, FunctionId, Instruction, Slot, Type, Value};
use crate::message;
use crate::outcome::{Message, Symbol, SymbolKind};
use crate::syntax::Node;

/// A parameter of a function.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    /// Its name.
    pub name: Node<'a>,
    /// Its type.
    pub of: Type,
}

/// A function or a method that has been declared.
#[derive(Clone)]
pub struct Signature<'a> {
    /// What a call to it names.
    pub id: FunctionId,
    /// Its name.
    pub name: Node<'a>,
    /// Its parameters.
    pub parameters: Vec<Parameter<'a>>,
    /// The type of its result. A method has none.
    pub result: Option<Type>,
    /// Its statements.
    pub body: Node<'a>,
}

fn already_declared(name: Node<'_>) -> Message {
    let name = name.text();
    message!("`{name}` ya está declarado", "`{name}` is already declared")
}

impl Builder {
    /// Lists a name as declared twice, and goes on.
    pub fn redeclared(&mut self, name: Node<'_>) {
        self.complain(name, already_declared(name));
    }

    /// The error of calling a method where a value is needed.
    pub fn method_as_value(&mut self, name: Node<'_>) {
        let text = name.text();
        self.doubt(name, Doubt::MissingResult);
        self.fail(
            name,
            message!("el método `{text}` no devuelve ningún valor", "the method `{text}` returns no value"),
        );
    }

    /// The error of giving a variable more or fewer indexes than it has dimensions.
    pub fn wrong_index_count(&mut self, name: Node<'_>, rank: usize, given: usize) -> Slot {
        let text = name.text();
        let message = match rank {
            0 => message!(
                "`{text}` tiene un solo valor: no admite índices",
                "`{text}` has one value, and takes no index"
            ),
            _ => message!(
                "el número de índices de `{text}` debe ser {rank}, no {given}",
                "the number of indexes of `{text}` must be {rank}, not {given}"
            ),
        };
        self.fail(name, message)
    }

    /// Makes a variable in the innermost scope, and gives it its type's default value. Its name is not yet bound.
    pub fn declare_variable(&mut self, name: Node<'_>, of: Type) -> Variable {
        let variable = self.allocate(name, of, if of.rank == 0 { SymbolKind::Variable } else { SymbolKind::Array });
        let first = if of.rank == 0 { self.rules.default_value(of.scalar) } else { Value::empty_array(of) };
        let from = self.constant(first);
        self.emit(name, Instruction::Copy { to: variable.slot, from });
        variable
    }

    /// The variable that a name is being used for. If there is none, a run that gets here has an error.
    pub fn use_variable(&mut self, name: Node<'_>) -> Option<Variable> {
        let text = name.text();
        let Some(variable) = self.scopes.find(text) else {
            self.fail(
                name,
                message!("la variable `{text}` no está declarada", "the variable `{text}` is not declared"),
            );
            return None;
        };
        if let Some(guard) = variable.guard {
            self.program.guards[guard].open_point = self.rules.open_point(Doubt::FailedDeclaration);
        }
        Some(variable)
    }

    fn allocate(&mut self, name: Node<'_>, of: Type, kind: SymbolKind) -> Variable {
        let symbol = self.add_symbol(name, kind, self.rules.type_name(of));
        let slot = if self.scopes.is_global() { self.constant(Value::Unset) } else { self.local() };
        let Builder { program, function, .. } = self;
        let list = if slot.local { &mut program.functions[function.0].variables } else { &mut program.globals };
        list.push((slot.index, symbol));
        Variable { slot, of, guard: self.guard }
    }

    fn add_symbol(&mut self, name: Node<'_>, kind: SymbolKind, type_name: String) -> usize {
        let place = name.place();
        let ((line, column), file, scope) = (place.position(), place.source.name.clone(), self.scopes.owner.clone());
        let name = name.text().to_owned();
        self.program.symbols.push(Symbol { name, kind, type_name, scope, value: None, file, line, column });
        self.program.symbols.len() - 1
    }

    /// Makes a function that can be called before its body is lowered. The node has a `name` and a `body`.
    pub fn declare_function<'a>(
        &mut self,
        node: Node<'a>,
        parameters: Vec<Parameter<'a>>,
        result: Option<Type>,
    ) -> Signature<'a> {
        let name = node.field("name");
        match result {
            Some(of) => self.add_symbol(name, SymbolKind::Function, self.rules.type_name(of)),
            None => self.add_symbol(name, SymbolKind::Method, "void".to_owned()),
        };
        self.check_parameters(&parameters);
        let types = parameters.iter().map(|parameter| parameter.of).collect();
        self.program.functions.push(Function { parameters: types, result, ..Function::default() });
        let id = FunctionId(self.program.functions.len() - 1);
        Signature { id, name, parameters, result, body: node.field("body") }
    }

    fn check_parameters(&mut self, parameters: &[Parameter<'_>]) {
        self.scopes.open();
        for &Parameter { name, of } in parameters {
            if self.scopes.is_taken(name.text()) {
                self.redeclared(name);
            }
            self.scopes.bind(name.text(), Variable { slot: Slot { index: 0, local: true }, of, guard: None });
        }
        self.scopes.close();
    }

    /// Ends the code with which the run starts. Every function is lowered after it.
    pub fn end_program(&mut self, at: Node<'_>) {
        self.emit(at, Instruction::Return { from: None });
    }

    pub(super) fn begin_function(&mut self, signature: &Signature<'_>) {
        self.forget_temporaries();
        self.function = signature.id;
        self.program.functions[signature.id.0].start = self.program.code.len();
        self.scopes.owner = Some(signature.name.text().to_owned());
        self.scopes.open();
        for &Parameter { name, of } in &signature.parameters {
            let variable = self.allocate(name, of, SymbolKind::Parameter);
            self.scopes.bind(name.text(), variable);
        }
    }

    pub(super) fn end_function(&mut self, signature: &Signature<'_>) {
        let name = signature.name.text();
        let message = message!(
            "la función `{name}` termina sin devolver un valor",
            "the function `{name}` ends without returning a value"
        );
        if signature.result.is_some() && signature.body.contains(&["return_statement"]) {
            // Most such functions never get here, so this is no certain error.
            let guard = self.begin_guard(None);
            self.native(signature.name, &[], move |_, _| Err(Fault::semantic(message.clone())));
            self.end_guard(guard);
        } else if signature.result.is_some() {
            self.complain(signature.name, message);
        }
        self.emit(signature.name, Instruction::Return { from: None });
        self.scopes.close();
        self.scopes.owner = None;
    }

    /// The type of the result of the function that is being lowered.
    pub fn result_type(&self) -> Option<Type> {
        self.program.functions[self.function.0].result
    }
}

//! Which variable each name stands for, at the point that lowering has reached.

use std::collections::HashMap;
use std::mem;

use crate::machine::{Slot, Type};

/// A declared variable.
#[derive(Clone, Copy)]
pub struct Variable {
    /// Where its value is.
    pub slot: Slot,
    /// Its type.
    pub of: Type,
    /// The guard around its declaration.
    pub(super) guard: Option<usize>,
}

/// The global variables of one file.
#[derive(Default)]
pub struct Globals(HashMap<String, Variable>);

/// The scopes that are open.
pub struct Scopes {
    ignore_case: bool,
    globals: Globals,
    /// The innermost is last.
    locals: Vec<HashMap<String, Variable>>,
    /// The name of the function that the local scopes belong to.
    pub owner: Option<String>,
}

impl Scopes {
    pub(super) fn new(ignore_case: bool) -> Self {
        Self { ignore_case, globals: Globals::default(), locals: Vec::new(), owner: None }
    }

    fn key(&self, name: &str) -> String {
        if self.ignore_case { name.to_ascii_lowercase() } else { name.to_owned() }
    }

    /// Opens a scope inside the present one.
    pub fn open(&mut self) {
        self.locals.push(HashMap::new());
    }

    /// Closes the innermost scope.
    pub fn close(&mut self) {
        self.locals.pop();
    }

    /// Whether a declaration here would be a global one.
    pub fn is_global(&self) -> bool {
        self.locals.is_empty()
    }

    /// Exchanges the globals in sight for another file's.
    pub fn swap_globals(&mut self, globals: &mut Globals) {
        mem::swap(&mut self.globals, globals);
    }

    /// The variable that a name stands for.
    pub fn find(&self, name: &str) -> Option<Variable> {
        let key = self.key(name);
        self.locals.iter().rev().chain([&self.globals.0]).find_map(|scope| scope.get(&key)).copied()
    }

    /// Whether the innermost scope already has a name.
    pub fn is_taken(&self, name: &str) -> bool {
        self.locals.last().unwrap_or(&self.globals.0).contains_key(&self.key(name))
    }

    /// Makes a name stand for a variable from here on.
    pub fn bind(&mut self, name: &str, variable: Variable) {
        let key = self.key(name);
        self.locals.last_mut().unwrap_or(&mut self.globals.0).insert(key, variable);
    }
}

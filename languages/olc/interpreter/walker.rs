//! What lowering keeps in mind as it walks the trees of an OLC program and of the files that it imports.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use pl1_runtime::FlowChart;
use pl1_runtime::lowering::{Builder, Location, Lowering, Signature};
use pl1_runtime::machine::{FunctionId, Scalar, Slot};
use pl1_runtime::syntax::Node;

/// One file.
#[derive(Default)]
pub struct Module<'a> {
    /// The files that it imports, as indexes of [`Walker::modules`].
    pub imports: Vec<usize>,
    /// Its own procedures, by name.
    pub procedures: HashMap<&'a str, Vec<Signature<'a>>>,
}

/// The types that tell a procedure from others of its name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Profile {
    pub result: Option<Scalar>,
    pub parameters: Vec<Scalar>,
}

impl Profile {
    pub fn of(signature: &Signature<'_>) -> Self {
        let parameters = signature.parameters.iter().map(|parameter| parameter.of.scalar).collect();
        Self { result: signature.result.map(|of| of.scalar), parameters }
    }
}

/// A procedure that a name can stand for.
pub struct Overload {
    pub id: FunctionId,
    pub profile: Profile,
    /// Another file has one just like it, and the document does not say which is meant.
    pub contested: bool,
}

pub struct Walker<'a> {
    pub code: &'a mut Builder,
    /// The main file is the first.
    pub modules: Vec<Module<'a>>,
    /// The index of the file that is being lowered.
    pub current: usize,
    /// What each name that a file has called can stand for there.
    pub overloads: HashMap<(usize, String), Rc<[Overload]>>,
    /// The charts that have been drawn.
    pub charts: HashMap<FunctionId, Rc<FlowChart>>,
    /// The BOOL variables to which nothing lowered so far assigns. The document gives them no first value.
    pub unassigned_bools: HashSet<Slot>,
}

/// A size or an index without its brackets, if it has any.
pub fn unbracketed(node: Node<'_>) -> Node<'_> {
    if node.kind() == "subscript" { node.field("value") } else { node }
}

impl Walker<'_> {
    /// The type that a `type` node names.
    pub fn scalar(&self, node: Node<'_>) -> Scalar {
        self.code.rules.scalar_named(node.text())
    }

    /// Finds an identifier or an element. A matrix is used only through all its indexes.
    pub fn location(&mut self, node: Node<'_>) -> Location {
        let name = node.optional("name").unwrap_or(node);
        let indexes: Vec<Node<'_>> = node.fields("index").into_iter().map(unbracketed).collect();
        let (text, given) = (name.text(), indexes.len());
        if given > 0 && self.code.scopes.find(text).is_none_or(|variable| variable.of.rank == 0) {
            // To a parser that wants brackets, `a b` is a syntax error.
            self.code.touch(node, "subscript-form");
        }
        match self.code.scopes.find(text).map(|variable| variable.of.rank as usize) {
            Some(rank) if rank > given => Location::Variable(self.code.wrong_index_count(name, rank, given)),
            _ => self.locate(name, &indexes),
        }
    }
}

impl Lowering for Walker<'_> {
    fn code(&mut self) -> &mut Builder {
        self.code
    }

    fn expression(&mut self, node: Node<'_>) -> Slot {
        self.lower_expression(node)
    }

    fn statement(&mut self, node: Node<'_>) {
        self.lower_statement(node);
    }
}

//! A name and type checker for PL1UnedES, written from the specification's rules.
//!
//! The assignment asks for no semantic analysis, so pl1 ships none. This one only holds the corpus to its promise
//! that valid cases would pass one. It shares no code or table with the generator that it checks.

use std::collections::HashMap;

use tree_sitter::{Node, Parser};

/// What a program does wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    Undeclared,
    DeclaredTwice,
    /// A name is used as something that it is not: a constant is assigned, a variable is called, and so on.
    WrongKind,
    WrongArgumentCount,
    /// A value has the wrong type, and other declarations could have given it the right one.
    WrongType,
    /// An operator's result has the wrong type whatever is declared, as that of the first `<` in `a < b < c`.
    WrongOperator,
    MissingReturn,
}

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Integer,
    Boolean,
    /// Two vector types are the same only if they come from one declaration, known by where it starts.
    Vector {
        declared_at: usize,
        element: Box<Type>,
    },
}

#[derive(Clone)]
struct Parameter {
    by_reference: bool,
    of_type: Option<Type>,
}

/// What a name stands for. A type is `None` when it is unknown because of a problem that is already reported.
#[derive(Clone)]
enum Symbol {
    Program,
    Constant(Option<Type>),
    Type(Type),
    Variable(Option<Type>),
    Procedure(Vec<Parameter>),
    Function(Vec<Parameter>, Option<Type>),
}

/// Every problem in a syntactically valid program.
pub fn check(program: &str) -> Vec<Problem> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_pl1::LANGUAGE.into()).unwrap();
    let tree = parser.parse(program, None).unwrap();
    let root = tree.root_node();
    assert!(!root.has_error(), "not a valid program:\n{program}");
    let mut checker = Checker { program, scopes: vec![HashMap::new()], result: None, returns: false, problems: vec![] };
    checker.declare(field(root, "name"), Symbol::Program);
    checker.sections_and_body(root);
    checker.problems
}

fn field<'t>(node: Node<'t>, name: &str) -> Node<'t> {
    node.child_by_field_name(name).unwrap_or_else(|| panic!("{} has no {name}", node.kind()))
}

/// The items of the list or section in a field; none if it is absent.
fn items<'t>(node: Node<'t>, name: &str) -> Vec<Node<'t>> {
    let Some(list) = node.child_by_field_name(name) else { return Vec::new() };
    list.named_children(&mut list.walk()).filter(|item| !item.is_extra()).collect()
}

fn is_operation(expression: Node) -> bool {
    match expression.kind() {
        "parenthesized_expression" => is_operation(field(expression, "inner")),
        kind => matches!(kind, "unary_expression" | "binary_expression"),
    }
}

struct Checker<'p> {
    program: &'p str,
    /// The innermost is last. Names are kept in lower case.
    scopes: Vec<HashMap<String, Symbol>>,
    /// The result type of the function being checked.
    result: Option<Type>,
    /// Whether that function has shown a `devolver` yet.
    returns: bool,
    problems: Vec<Problem>,
}

impl Checker<'_> {
    fn spelling(&self, node: Node) -> String {
        self.program[node.byte_range()].to_lowercase()
    }

    fn report<T>(&mut self, problem: Problem) -> Option<T> {
        self.problems.push(problem);
        None
    }

    fn declare(&mut self, name: Node, symbol: Symbol) {
        let spelling = self.spelling(name);
        if self.scopes.last_mut().unwrap().insert(spelling, symbol).is_some() {
            self.problems.push(Problem::DeclaredTwice);
        }
    }

    fn look_up(&mut self, name: Node) -> Option<Symbol> {
        let spelling = self.spelling(name);
        let symbol = self.scopes.iter().rev().find_map(|scope| scope.get(&spelling)).cloned();
        symbol.or_else(|| self.report(Problem::Undeclared))
    }

    fn sections_and_body(&mut self, scope: Node) {
        for constant in items(scope, "constants") {
            let of_type = self.type_of(field(constant, "value"));
            self.declare(field(constant, "name"), Symbol::Constant(of_type));
        }
        for declaration in items(scope, "types") {
            self.type_declaration(declaration);
        }
        for declaration in items(scope, "variables") {
            let of_type = self.named_type(field(declaration, "type"));
            self.declare_variables(declaration, &of_type);
        }
        for subprogram in items(scope, "subprograms") {
            self.subprogram(subprogram);
        }
        self.statements(scope, "body");
    }

    fn type_declaration(&mut self, declaration: Node) {
        let vector = field(declaration, "type");
        // Variables of an outer scope are visible here, but a bound must be a constant.
        for bound in [field(vector, "low"), field(vector, "high")] {
            if bound.kind() == "identifier" && matches!(self.look_up(bound), Some(Symbol::Variable(_))) {
                self.problems.push(Problem::WrongKind);
            }
            self.expect(bound, Type::Integer);
        }
        let element = self.named_type(field(vector, "element")).unwrap().into();
        let declared = Type::Vector { declared_at: declaration.start_byte(), element };
        self.declare(field(declaration, "name"), Symbol::Type(declared));
    }

    fn named_type(&mut self, name: Node) -> Option<Type> {
        match self.spelling(name).as_str() {
            "entero" => Some(Type::Integer),
            "booleano" => Some(Type::Boolean),
            _ => match self.look_up(name)? {
                Symbol::Type(declared) => Some(declared),
                _ => self.report(Problem::WrongKind),
            },
        }
    }

    /// Declares each name of a variable declaration or of a group of parameters.
    fn declare_variables(&mut self, declaration: Node, of_type: &Option<Type>) {
        for name in declaration.children_by_field_name("name", &mut declaration.walk()) {
            self.declare(name, Symbol::Variable(of_type.clone()));
        }
    }

    fn subprogram(&mut self, subprogram: Node) {
        let groups = items(subprogram, "parameters");
        let types: Vec<_> = groups.iter().map(|group| self.named_type(field(*group, "type"))).collect();
        let mut parameters = Vec::new();
        for (group, of_type) in groups.iter().zip(&types) {
            let by_reference = group.child_by_field_name("mode").is_some();
            let count = group.children_by_field_name("name", &mut group.walk()).count();
            parameters.extend(vec![Parameter { by_reference, of_type: of_type.clone() }; count]);
        }
        let result = subprogram.child_by_field_name("result").and_then(|name| self.named_type(name));
        let symbol = match result {
            Some(_) => Symbol::Function(parameters, result.clone()),
            None => Symbol::Procedure(parameters),
        };
        self.declare(field(subprogram, "name"), symbol);

        let outer = (std::mem::replace(&mut self.result, result), std::mem::take(&mut self.returns));
        self.scopes.push(HashMap::new());
        for (group, of_type) in groups.iter().zip(&types) {
            self.declare_variables(*group, of_type);
        }
        self.sections_and_body(subprogram);
        if self.result.is_some() && !self.returns {
            self.problems.push(Problem::MissingReturn);
        }
        self.scopes.pop();
        (self.result, self.returns) = outer;
    }

    fn statements(&mut self, parent: Node, block: &str) {
        for statement in items(parent, block) {
            self.statement(statement);
        }
    }

    fn statement(&mut self, node: Node) {
        match node.kind() {
            "assignment_statement" => self.assignment(node),
            "call_statement" => match self.look_up(field(node, "name")) {
                Some(Symbol::Procedure(parameters)) => self.arguments(node, &parameters),
                Some(_) => self.problems.push(Problem::WrongKind),
                None => {}
            },
            "if_statement" => {
                self.expect(field(node, "condition"), Type::Boolean);
                self.statements(node, "consequence");
                if let Some(alternative) = node.child_by_field_name("alternative") {
                    self.statements(alternative, "body");
                }
            }
            "for_statement" => {
                self.require_variable(field(node, "index"));
                for part in ["index", "from", "to"] {
                    self.expect(field(node, part), Type::Integer);
                }
                self.statements(node, "body");
            }
            "write_statement" => {
                if let Some(value) = node.child_by_field_name("argument").filter(|it| it.kind() != "string") {
                    self.expect(value, Type::Integer);
                }
            }
            "return_statement" => {
                self.returns = true;
                let result = self.result.clone().or_else(|| self.report(Problem::WrongKind));
                self.expect_declared(field(node, "value"), result);
            }
            other => panic!("unknown statement {other}"),
        }
    }

    fn assignment(&mut self, node: Node) {
        let target = field(node, "target");
        self.require_variable(target);
        let of_type = self.type_of(target);
        if matches!(of_type, Some(Type::Vector { .. })) {
            self.problems.push(Problem::WrongType);
        }
        self.expect_declared(field(node, "value"), of_type);
    }

    /// Only a variable or a vector's element can be assigned, or passed by reference.
    fn require_variable(&mut self, node: Node) {
        let is_variable = match node.kind() {
            "identifier" => matches!(self.look_up(node), Some(Symbol::Variable(_)) | None),
            kind => kind == "index_expression",
        };
        if !is_variable {
            self.problems.push(Problem::WrongKind);
        }
    }

    fn arguments(&mut self, call: Node, parameters: &[Parameter]) {
        let arguments = items(call, "arguments");
        if arguments.len() != parameters.len() {
            self.problems.push(Problem::WrongArgumentCount);
        }
        for (argument, parameter) in arguments.into_iter().zip(parameters) {
            if parameter.by_reference {
                self.require_variable(argument);
            }
            self.expect_declared(argument, parameter.of_type.clone());
        }
    }

    /// Checks a value against a type that the language fixes, as that of a condition or an operand.
    fn expect(&mut self, value: Node, wanted: Type) {
        if self.differs(value, Some(wanted)) {
            self.problems.push(if is_operation(value) { Problem::WrongOperator } else { Problem::WrongType });
        }
    }

    /// Checks a value against a type that a declaration chose, as that of a variable or a parameter.
    fn expect_declared(&mut self, value: Node, wanted: Option<Type>) {
        if self.differs(value, wanted) {
            self.problems.push(Problem::WrongType);
        }
    }

    fn differs(&mut self, value: Node, wanted: Option<Type>) -> bool {
        self.type_of(value).zip(wanted).is_some_and(|(found, wanted)| found != wanted)
    }

    fn type_of(&mut self, node: Node) -> Option<Type> {
        match node.kind() {
            "integer" => Some(Type::Integer),
            "boolean" => Some(Type::Boolean),
            "identifier" => match self.look_up(node)? {
                Symbol::Constant(of_type) | Symbol::Variable(of_type) => of_type,
                _ => self.report(Problem::WrongKind),
            },
            "index_expression" => {
                self.expect(field(node, "index"), Type::Integer);
                match self.type_of(field(node, "name"))? {
                    Type::Vector { element, .. } => Some(*element),
                    _ => self.report(Problem::WrongKind),
                }
            }
            "call_expression" => match self.look_up(field(node, "name"))? {
                Symbol::Function(parameters, result) => {
                    self.arguments(node, &parameters);
                    result
                }
                _ => self.report(Problem::WrongKind),
            },
            "parenthesized_expression" => self.type_of(field(node, "inner")),
            "unary_expression" => {
                self.expect(field(node, "operand"), Type::Boolean);
                Some(Type::Boolean)
            }
            "binary_expression" => Some(self.binary_operation(node)),
            other => panic!("unknown expression {other}"),
        }
    }

    fn binary_operation(&mut self, node: Node) -> Type {
        let (operands, result) = match field(node, "operator").kind() {
            "+" | "*" => (Type::Integer, Type::Integer),
            "<" | "==" => (Type::Integer, Type::Boolean),
            "y" => (Type::Boolean, Type::Boolean),
            other => panic!("unknown operator {other}"),
        };
        self.expect(field(node, "left"), operands.clone());
        self.expect(field(node, "right"), operands);
        result
    }
}

//! Lowers a whole OLC program: the globals of every file, then the main method, then every procedure.

use std::collections::{HashMap, HashSet};

use pl1_runtime::lowering::{Builder, Globals, Lowering, Parameter, Signature};
use pl1_runtime::syntax::{Node, Parsed, Reader};

use crate::imports::Files;
use crate::walker::{Module, Profile, Walker};

pub fn lower(main: Parsed, reader: &mut Reader<'_>, code: &mut Builder) {
    let files = Files::read(main, reader);
    let roots: Vec<Node<'_>> = files.parsed.iter().map(Parsed::root).collect();
    let modules =
        files.imports.iter().map(|imports| Module { imports: imports.clone(), ..Module::default() }).collect();
    let mut walker = Walker {
        code,
        modules,
        current: 0,
        overloads: HashMap::new(),
        charts: HashMap::new(),
        unassigned_bools: HashSet::new(),
    };
    let procedures: Vec<_> =
        roots.iter().enumerate().map(|(file, &root)| walker.declare_procedures(file, root)).collect();
    let (order, circular) = files.in_order_of_need();
    if circular {
        walker.code.touch(roots[0], "import-form");
    }
    let mut globals: Vec<Globals> = roots.iter().map(|_| Globals::default()).collect();
    for file in order {
        walker.inside(file, &mut globals[file], |walker| walker.statements(&roots[file].fields("global")));
    }
    walker.inside(0, &mut globals[0], |walker| walker.main_method(roots[0]));
    for (file, signatures) in procedures.iter().enumerate() {
        walker.inside(file, &mut globals[file], |walker| signatures.iter().for_each(|it| walker.procedure(it)));
    }
}

impl<'a> Walker<'a> {
    /// Lowers something with one file's globals and procedures in sight.
    fn inside(&mut self, file: usize, globals: &mut Globals, lower: impl FnOnce(&mut Self)) {
        self.current = file;
        self.code.scopes.swap_globals(globals);
        lower(self);
        self.code.scopes.swap_globals(globals);
    }

    fn main_method(&mut self, root: Node<'_>) {
        self.code.scopes.owner = Some(root.field("name").text().to_owned());
        self.scoped(&root.field("body").children());
        self.code.end_program(root);
    }

    fn procedure(&mut self, signature: &Signature<'_>) {
        // Each procedure numbers its local slots afresh.
        self.unassigned_bools.retain(|slot| !slot.is_local());
        self.function(signature);
    }

    /// Makes a file's procedures known. One with the name and the types of an earlier one is an error, and is left out.
    fn declare_procedures(&mut self, file: usize, root: Node<'a>) -> Vec<Signature<'a>> {
        let (mut signatures, mut profiles, mut parameter_lists) = (Vec::new(), HashSet::new(), HashSet::new());
        for node in root.fields("procedure") {
            let parameter =
                |it: Node<'a>| Parameter { name: it.field("name"), of: self.scalar(it.field("type")).into() };
            let parameters: Vec<Parameter<'a>> = node.fields("parameter").into_iter().map(parameter).collect();
            let (name, result) = (node.field("name"), node.optional("result").map(|it| self.scalar(it)));
            let types: Vec<_> = parameters.iter().map(|parameter| parameter.of.scalar).collect();
            if !profiles.insert((name.text(), Profile { result, parameters: types.clone() })) {
                self.code.redeclared(name);
                continue;
            }
            if !parameter_lists.insert((name.text(), types)) {
                self.code.touch(name, "overload-by-result");
            }
            let signature = self.code.declare_function(node, parameters, result.map(Into::into));
            self.modules[file].procedures.entry(name.text()).or_default().push(signature.clone());
            signatures.push(signature);
        }
        signatures
    }
}

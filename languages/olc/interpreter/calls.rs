//! Finds the procedure that a call or a `GRAF` means, among overloads and imports.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::iter;
use std::rc::Rc;

use pl1_runtime::lowering::{Lowering, Signature};
use pl1_runtime::machine::{Callee, Context, Fallible, Fault, FunctionId, Instruction, Scalar, Slot, Value};
use pl1_runtime::message;
use pl1_runtime::syntax::Node;

use crate::flow_chart;
use crate::walker::{Overload, Profile, Walker};

/// What a call asks of the procedure that it calls.
#[derive(Clone, Copy)]
struct Demand {
    arguments: usize,
    needs_result: bool,
    /// The result that suits it best. A statement prefers none.
    result: Option<Scalar>,
}

impl Demand {
    fn admits(self, overload: &Overload) -> bool {
        overload.profile.parameters.len() == self.arguments && (overload.profile.result.is_some() || !self.needs_result)
    }
}

impl<'a> Walker<'a> {
    /// The procedures of a name in the current file, and then in those that it imports.
    fn in_sight(&self, name: &str) -> impl Iterator<Item = (usize, &Signature<'a>)> {
        let files = iter::once(self.current).chain(self.modules[self.current].imports.iter().copied());
        files.flat_map(move |file| {
            self.modules[file].procedures.get(name).into_iter().flatten().map(move |it| (file, it))
        })
    }

    /// What a name can stand for here. Of procedures with the same types, the first in sight hides the others.
    fn overloads_of(&mut self, name: &str) -> Rc<[Overload]> {
        let key = (self.current, name.to_owned());
        if let Some(known) = self.overloads.get(&key) {
            return Rc::clone(known);
        }
        let (mut overloads, mut seen) = (Vec::<Overload>::new(), HashMap::new());
        for (file, signature) in self.in_sight(name) {
            match seen.entry(Profile::of(signature)) {
                Entry::Vacant(entry) => {
                    overloads.push(Overload { id: signature.id, profile: entry.key().clone(), contested: false });
                    entry.insert((overloads.len() - 1, file));
                }
                Entry::Occupied(entry) => overloads[entry.get().0].contested |= entry.get().1 != self.current,
            }
        }
        // The main file's procedure may be meant to replace an imported one even for calls from inside the import.
        let replacements = self.modules[0].procedures.get(name).into_iter().flatten().filter(|_| self.current != 0);
        for &(index, _) in replacements.filter_map(|signature| seen.get(&Profile::of(signature))) {
            overloads[index].contested = true;
        }
        Rc::clone(self.overloads.entry(key).or_insert(overloads.into()))
    }

    /// A call. If its result is needed, it goes to a slot, and `wanted` may be the type that it is to be stored as.
    pub fn call(&mut self, node: Node<'_>, to: Option<Slot>, wanted: Option<Scalar>) {
        let (name, arguments) = (node.field("name"), node.fields("argument"));
        let demand = Demand { arguments: arguments.len(), needs_result: to.is_some(), result: wanted };
        let overloads = self.overloads_of(name.text());
        let admitted: Vec<&Overload> = overloads.iter().filter(|overload| demand.admits(overload)).take(2).collect();
        let callee = match admitted[..] {
            [] if overloads.iter().any(|it| Demand { needs_result: false, ..demand }.admits(it)) => {
                return self.code.method_as_value(name);
            }
            [] => return self.no_such_procedure(name),
            [only] if !only.contested => Callee::Fixed(only.id),
            _ => {
                let (overloads, name) = (Rc::clone(&overloads), name.text().to_owned());
                Callee::Chosen(Box::new(move |values, context| choose(&name, &overloads, demand, values, context)))
            }
        };
        let arguments = self.expressions(&arguments).into();
        self.code.emit(node, Instruction::Call { to, callee, arguments });
    }

    fn no_such_procedure(&mut self, name: Node<'_>) {
        let text = name.text();
        let message = if self.in_sight(text).next().is_some() {
            message!(
                "ningún `{text}` tiene esos tipos o ese número de parámetros",
                "no `{text}` has those types or that number of parameters"
            )
        } else {
            if self.modules.iter().any(|module| module.procedures.contains_key(text)) {
                self.code.touch(name, "import-form");
            }
            message!("el procedimiento `{text}` no está declarado", "the procedure `{text}` is not declared")
        };
        self.code.fail(name, message);
    }

    /// `GRAF`, which names a procedure by its result, its name and the types of its parameters.
    pub fn graf(&mut self, node: Node<'_>) {
        let name = node.field("name");
        let parameters = node.fields("parameter").into_iter().map(|it| self.scalar(it)).collect();
        let profile = Profile { result: node.optional("result").map(|it| self.scalar(it)), parameters };
        let found = self.in_sight(name.text()).map(|(_, signature)| signature).find(|it| Profile::of(it) == profile);
        let Some(signature) = found.cloned() else {
            return self.no_such_procedure(name);
        };
        let draw = || Rc::new(flow_chart::draw(&signature, self.code.rules));
        let chart = Rc::clone(self.charts.entry(signature.id).or_insert_with(draw));
        self.code.native(node, &[], move |_, context| context.draw(&chart).map(|()| Value::Unset));
    }
}

/// The overload whose parameters have just the arguments' types, or else the first that they convert to.
fn choose(
    name: &str,
    overloads: &[Overload],
    demand: Demand,
    values: &[Value],
    context: &mut Context<'_>,
) -> Fallible<FunctionId> {
    context.spend(overloads.len() * (values.len() + 1))?;
    let admitted = || overloads.iter().filter(move |overload| demand.admits(overload));
    let is_exact = |overload: &&Overload| {
        iter::zip(values, &overload.profile.parameters).all(|(value, &of)| value.scalar() == Some(of))
    };
    let mut chosen = admitted().filter(is_exact).min_by_key(|overload| overload.profile.result != demand.result);
    if chosen.is_none() {
        let rules = context.rules();
        let mut converts =
            |value: &Value, of| value.scalar() == Some(of) || rules.convert(value, of, context).is_some();
        chosen =
            admitted().find(|it| iter::zip(values, &it.profile.parameters).all(|(value, &of)| converts(value, of)));
        chosen.into_iter().for_each(|_| context.touch("implicit-conversion"));
    }
    let Some(overload) = chosen else {
        let types = values.iter().map(|value| context.type_name(value)).collect::<Vec<_>>().join(", ");
        return Err(Fault::semantic(message!("ningún `{name}` admite ({types})", "no `{name}` takes ({types})")));
    };
    if overload.contested {
        context.touch("import-form");
    }
    Ok(overload.id)
}

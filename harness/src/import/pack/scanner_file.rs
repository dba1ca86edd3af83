//! Writes `src/scanner.c`: the model's rules and JFlex's automaton, set into a fixed piece of C that runs them.

use std::fmt::{Display, Write};

use super::symbols::{External, Symbols, quoted};
use crate::import::names::Names;
use crate::import::scanner::action::{Step, Value};
use crate::language::manifest::LineEnds;

const TEMPLATE: &str = include_str!("scanner.c.txt");
const NUMBERS_A_LINE: usize = 20;

struct Writer<'a> {
    symbols: &'a Symbols<'a>,
    /// The names in C of the tokens, the lexical states and the variables.
    tokens: Vec<String>,
    states: Vec<String>,
    fields: Vec<String>,
}

pub fn scanner_c(symbols: &Symbols, name: &str, title: &str) -> String {
    let (lexer, mut names) = (symbols.lexer, Names::default());
    let (machine, dfa) = (&lexer.machine, &lexer.machine.dfa);
    let mut claim = |prefix: &str, name: &str| names.claim(&format!("{prefix}{name}"));
    let tokens = symbols.externals.iter().map(|it| claim("TOKEN_", symbols.name_of(it))).collect();
    let states = machine.states.iter().map(|state| claim("IN_", state)).collect();
    // Every field but the state gets a prefix, in case its name is a keyword of C.
    let fields = machine.variables.iter().enumerate().map(|(at, it)| claim(if at == 0 { "" } else { "my_" }, &it.0));
    let writer = Writer { symbols, tokens, states, fields: fields.collect() };
    let rule_number = |rule: &Option<usize>| rule.map_or(0, |rule| rule + 1);
    let rows = dfa.next.iter().map(|row| format!("    {{{}}},", joined(row, ",")));
    let is_crlf = lexer.line_ends == LineEnds::Crlf;
    let spaces = lexer.spaces.iter().copied().chain((is_crlf && !lexer.spaces.contains(&'\r')).then_some('\r'));
    let spaces: Vec<String> = spaces.map(|c| format!("c == {:#04x}", u32::from(c))).collect();
    let fills = [
        ("NAME", name.to_owned()),
        ("TOKENS", writer.token_list()),
        ("STATES", writer.states.join(", ")),
        ("FIELDS", joined(writer.fields.iter().map(|field| format!("    int32_t {field};")), "\n")),
        ("FIRST_VALUES", joined(machine.first_memory(), ", ")),
        ("CRLF", is_crlf.to_string()),
        ("IS_SPACE", if spaces.is_empty() { "(void)c, false".into() } else { spaces.join(" || ") }),
        ("RUN_COUNT", dfa.runs.len().to_string()),
        ("CLASS_COUNT", dfa.next[0].len().to_string()),
        ("DFA_STATE_COUNT", dfa.next.len().to_string()),
        ("RUN_STARTS", wrapped(dfa.runs.iter().map(|run| run.0))),
        ("RUN_CLASSES", wrapped(dfa.runs.iter().map(|run| run.1))),
        ("STARTS", joined(&dfa.starts, ", ")),
        ("RULES_AT_END", joined(machine.at_end.iter().map(rule_number), ", ")),
        ("RULES", wrapped(dfa.accepts.iter().map(rule_number))),
        ("NEXT", joined(rows, "\n")),
        ("ACTIONS", writer.actions()),
        ("TITLE", quoted(title)),
    ];
    // The template's holes are its odd pieces. Filling them in one pass leaves alone any `@` of the model's.
    let fill = |hole: &str| fills.iter().find(|it| it.0 == hole).map(|it| it.1.as_str()).expect("each hole is listed");
    TEMPLATE.split('@').enumerate().map(|(at, piece)| if at % 2 == 1 { fill(piece) } else { piece }).collect()
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn wrapped<T: Display>(numbers: impl Iterator<Item = T>) -> String {
    let numbers: Vec<T> = numbers.collect();
    joined(numbers.chunks(NUMBERS_A_LINE).map(|line| format!("    {},", joined(line, ", "))), "\n")
}

impl Writer<'_> {
    /// The comment and the first error have a second name, by which the fixed C knows them.
    fn token_list(&self) -> String {
        let entry = |(name, external): (&String, &External)| match external {
            External::Comment => format!("    SKIPPED,\n    {name} = SKIPPED,"),
            External::Error(0) => format!("    FIRST_ERROR,\n    {name} = FIRST_ERROR,"),
            _ => format!("    {name},"),
        };
        joined(self.tokens.iter().zip(&self.symbols.externals).map(entry), "\n")
    }

    fn actions(&self) -> String {
        let mut c = String::new();
        for (index, rule) in self.symbols.lexer.machine.rules.iter().enumerate() {
            let _ = writeln!(c, "        case {}: // scanner.flex:{} {}", index + 1, rule.line, quoted(&rule.written));
            self.write_steps(&mut c, index, &rule.steps, 3);
            if !matches!(rule.steps.last(), Some(Step::Return(_) | Step::Fail)) {
                c += "            break;\n";
            }
        }
        c.trim_end().to_owned()
    }

    fn write_steps(&self, c: &mut String, rule: usize, steps: &[Step], depth: usize) {
        let indent = "    ".repeat(depth);
        for step in steps {
            let _ = match step {
                Step::Set(variable, value) => {
                    writeln!(c, "{indent}memory->{} = {};", self.fields[*variable], self.value(value))
                }
                Step::If(condition, then, otherwise) => {
                    let _ = writeln!(c, "{indent}if ({}) {{", self.value(condition));
                    self.write_steps(c, rule, then, depth + 1);
                    if !otherwise.is_empty() {
                        let _ = writeln!(c, "{indent}}} else {{");
                        self.write_steps(c, rule, otherwise, depth + 1);
                    }
                    writeln!(c, "{indent}}}")
                }
                Step::Return(_) | Step::Fail => writeln!(c, "{indent}return {};", self.token_after(rule, step)),
            };
        }
    }

    fn token_after(&self, rule: usize, ending: &Step) -> &str {
        let is_it = |external: &External| match *external {
            External::Used(terminal, _) | External::Unused(terminal, ..) => *ending == Step::Return(Some(terminal)),
            External::Error(it) => *ending == Step::Fail && self.symbols.lexer.tokens.errors[it].rules.contains(&rule),
            External::Comment => false,
            External::NoTerminal => true,
        };
        &self.tokens[self.symbols.externals.iter().position(is_it).expect("every ending has its token")]
    }

    fn value(&self, value: &Value) -> String {
        let operand =
            |it: &Value| if let Value::Binary(..) = it { format!("({})", self.value(it)) } else { self.value(it) };
        match value {
            Value::Number(number) => number.to_string(),
            Value::State(state) => self.states[*state].clone(),
            Value::Variable(variable) => format!("memory->{}", self.fields[*variable]),
            Value::Length => "length".into(),
            Value::Binary(left, operator, right) => format!("{} {operator} {}", operand(left), operand(right)),
        }
    }
}

//! Writes `grammar.js`, and the `grammar.json` that Node.js would make of it.
//!
//! The JSON is built first and the JavaScript is printed from it, so the two cannot drift apart.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::symbols::{External, Symbols, quoted};
use crate::import::grammar::productions::{Alternative, Part};
use crate::import::scanner::tokens::{COMMENT, Role, Token};
use crate::language::rules::{is_token, items};
use crate::specs::cup::{Associativity, Symbol};

const SCHEMA: &str = "https://tree-sitter.github.io/tree-sitter/assets/schemas/grammar.schema.json";
const WIDTH: usize = 110;

fn named(name: &str) -> Value {
    json!({"type": "SYMBOL", "name": name})
}

fn of_token(token: &Token) -> Value {
    if token.role == Role::Literal { json!({"type": "STRING", "value": token.kind()}) } else { named(&token.name) }
}

/// A sequence or a choice, unless it has only one member.
fn group(kind: &str, members: Vec<Value>) -> Value {
    <[Value; 1]>::try_from(members).map_or_else(|members| json!({"type": kind, "members": members}), |[only]| only)
}

impl Symbols<'_> {
    pub fn grammar_json(&self, name: &str) -> Value {
        let rule = |alternatives: &[Alternative<Part>]| {
            let body = group("CHOICE", alternatives.iter().map(|it| self.alternative(it)).collect());
            // A rule that is only a string would be taken for a token.
            if is_token(&body) { json!({"type": "SEQ", "members": [body]}) } else { body }
        };
        let rules =
            self.rules.iter().zip(&self.syntax.rules).map(|(name, it)| (name.0.clone(), rule(&it.alternatives)));
        let spaces = self.space_pattern().map(|pattern| json!({"type": "PATTERN", "value": pattern}));
        json!({
            "$schema": SCHEMA,
            "name": name,
            "rules": rules.collect::<Map<_, _>>(),
            "extras": spaces.into_iter().chain([named(COMMENT)]).collect::<Vec<_>>(),
            "conflicts": [],
            "precedences": [],
            "externals": self.externals.iter().map(|it| self.external(it)).collect::<Vec<_>>(),
            "inline": [],
            "supertypes": [],
            "reserved": {},
        })
    }

    fn space_pattern(&self) -> Option<String> {
        let escaped = |&c: &char| match c {
            ' ' => " ".to_owned(),
            '\t' => r"\t".into(),
            '\n' if !self.lexer.spaces.contains(&'\r') => r"\n\r".into(),
            '\n' => r"\n".into(),
            '\r' => r"\r".into(),
            '\u{C}' => r"\f".into(),
            other => format!(r"\u{:04X}", u32::from(other)),
        };
        let members: String = self.lexer.spaces.iter().map(escaped).collect();
        (!members.is_empty()).then(|| format!("[{members}]"))
    }

    fn external(&self, external: &External) -> Value {
        if let External::Used(_, token) = external { of_token(token) } else { named(self.name_of(external)) }
    }

    fn alternative(&self, Alternative { parts, production }: &Alternative<Part>) -> Value {
        let content = self.sequence(parts);
        let Some((level, tie)) = production.and_then(|it| self.syntax.precedences.get(&it)) else { return content };
        let kind = match tie {
            Associativity::Left => "PREC_LEFT",
            Associativity::Right => "PREC_RIGHT",
            Associativity::None => "PREC",
        };
        json!({"type": kind, "value": level, "content": content})
    }

    fn sequence(&self, parts: &[Part]) -> Value {
        let symbol = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => of_token(&self.lexer.tokens.terminals[&terminal]),
            Symbol::Nonterminal(rule) => named(&self.rules[rule].0),
        };
        let part = |part: &Part| match part {
            Part::Symbol(it) => symbol(it),
            Part::Optional(it) => json!({"type": "CHOICE", "members": [symbol(it), {"type": "BLANK"}]}),
            Part::Repeated(items) => {
                let item = group("CHOICE", items.iter().map(|it| self.sequence(it)).collect());
                json!({"type": "REPEAT1", "content": item})
            }
            Part::More(item) => json!({"type": "REPEAT", "content": self.sequence(item)}),
        };
        group("SEQ", parts.iter().map(part).collect())
    }

    pub fn grammar_js(&self, title: &str, grammar: &Value) -> String {
        let mut js = format!(
            "// The grammar of {}, written by `pl1 language import` from a model's scanner.flex and parser.cup.\n\
             // To change the language, change the model and import it again. To change only a production, you can\n\
             // instead edit it here and run `pl1 language build`, which needs Node.js.\n\n\
             module.exports = grammar({{\n  name: {},\n\n",
            quoted(title),
            string(text_of(&grammar["name"])),
        );
        js += "  // src/scanner.c reads these tokens, in this order, with the model's own JFlex rules.\n";
        if !self.lexer.macros.is_empty() {
            js += "  // Their macros are:\n";
            js.extend(self.lexer.macros.iter().map(|it| format!("  //   {}\n", quoted(it))));
        }
        js += "  externals: $ => [\n";
        for external in &self.externals {
            let _ = writeln!(js, "    {},{}", inline(&self.external(external)), self.remark_on(external));
        }
        let extras: Vec<String> = items(&grammar["extras"]).iter().map(inline).collect();
        let _ = write!(js, "  ],\n\n  extras: $ => [{}],\n\n  rules: {{", extras.join(", "));
        for (name, line) in &self.rules {
            let heading = format!("    {name}: $ => ");
            let body = laid_out(&grammar["rules"][name], 4, heading.len());
            let _ = write!(js, "\n    // parser.cup:{line}\n{heading}{body},\n");
        }
        js + "  },\n});\n"
    }

    /// A comment with the patterns behind a token, unless its spelling says all.
    fn remark_on(&self, external: &External) -> String {
        let (rules, what) = match external {
            External::Used(_, token) if token.role == Role::Literal => return String::new(),
            External::Used(_, token) => (&token.rules[..], ""),
            External::Unused(_, token, _) => (&token.rules[..], " no production takes it:"),
            External::Error(error) => (&self.lexer.tokens.errors[*error].rules[..], " a lexical error:"),
            External::Comment | External::NoTerminal => return String::new(),
        };
        let rules = rules.iter().map(|&rule| &self.lexer.machine.rules[rule]);
        let patterns: Vec<String> =
            rules.map(|it| format!("{} (scanner.flex:{})", quoted(&it.written), it.line)).collect();
        if patterns.is_empty() { String::new() } else { format!(" //{what} {}", patterns.join(", ")) }
    }
}

fn text_of(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn string(text: &str) -> String {
    let escaped = |c: char| match c {
        '\'' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\u{{{:X}}}", u32::from(c)),
    };
    format!("'{}'", text.chars().map(escaped).collect::<String>())
}

/// The start of the call that makes a rule, and the rules that it takes. None for a symbol, a string or a pattern.
fn call(rule: &Value) -> Option<(String, &[Value])> {
    let (content, list) = (std::slice::from_ref(&rule["content"]), items(&rule["members"]));
    let with_level = |name: &str| (format!("{name}({}, ", rule["value"]), content);
    Some(match text_of(&rule["type"]) {
        "CHOICE" if list.len() == 2 && list[1]["type"] == "BLANK" => ("optional(".into(), &list[..1]),
        "CHOICE" => ("choice(".into(), list),
        "SEQ" => ("seq(".into(), list),
        "REPEAT" => ("repeat(".into(), content),
        "REPEAT1" => ("repeat1(".into(), content),
        "PREC" => with_level("prec"),
        "PREC_LEFT" => with_level("prec.left"),
        "PREC_RIGHT" => with_level("prec.right"),
        _ => return None,
    })
}

fn inline(rule: &Value) -> String {
    match (call(rule), text_of(&rule["type"])) {
        (Some((opening, inner)), _) => format!("{opening}{})", inner.iter().map(inline).collect::<Vec<_>>().join(", ")),
        (None, "SYMBOL") => format!("$.{}", text_of(&rule["name"])),
        (None, "PATTERN") => format!("/{}/", text_of(&rule["value"])),
        (None, _) => string(text_of(&rule["value"])),
    }
}

/// A rule that starts at a column. A choice of sequences has a line for each, and a long sequence is wrapped.
fn laid_out(rule: &Value, indent: usize, column: usize) -> String {
    let one_line = inline(rule);
    let Some((opening, inner)) = call(rule) else { return one_line };
    let is_choice = opening == "choice(";
    if column + one_line.len() <= WIDTH && !(is_choice && inner.iter().any(|it| call(it).is_some())) {
        return one_line;
    }
    if let [only] = inner {
        return format!("{opening}{})", laid_out(only, indent, column + opening.len()));
    }
    let mut lines: Vec<String> = Vec::new();
    for member in inner.iter().map(|it| laid_out(it, indent + 2, indent + 2)) {
        match lines.last_mut() {
            Some(line) if !is_choice && line.len() + member.len() < WIDTH => *line += &format!(" {member},"),
            _ => lines.push(format!("{:indent$}  {member},", "")),
        }
    }
    format!("{opening}\n{}\n{:indent$})", lines.join("\n"), "")
}

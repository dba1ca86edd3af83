//! What a scanner rule's Java action seems to do. This reads names and runs nothing, so it only gives leads.

use super::Scanner;
use crate::specs::cup::{ERROR, Grammar};
use crate::specs::java::{self, Kind, Token};
use crate::specs::place::Span;

/// Methods whose argument is a number but not a terminal's.
const NOT_TOKEN_MAKERS: [&str; 6] = ["exit", "yypushback", "yybegin", "yycharat", "charAt", "substring"];

impl Scanner {
    fn tokens(&self, span: &Span) -> Vec<Token<'_>> {
        java::code(self.file.text(), span.clone()).collect()
    }

    /// The terminals that a rule's action names or, if it names none, that the scanner's methods it calls do.
    pub fn terminals_of(&self, rule: usize, grammar: &Grammar) -> Vec<usize> {
        let action = self.tokens(&self.rules[rule].action);
        let mut terminals = terminals_named(&action, grammar);
        if terminals.is_empty() {
            terminals.extend(terminal_by_number(&action, grammar));
        }
        if terminals.is_empty() {
            terminals = self.methods_called(&action).iter().flat_map(|body| terminals_named(body, grammar)).collect();
        }
        let mut seen = std::collections::HashSet::new();
        terminals.retain(|&terminal| seen.insert(terminal));
        terminals
    }

    /// The bodies of the scanner's own methods that some code calls.
    fn methods_called(&self, code: &[Token]) -> Vec<Vec<Token<'_>>> {
        let is_called = |name: &str| code.windows(2).any(|pair| pair[0].text == name && pair[1].text == "(");
        let mut bodies: Vec<Vec<Token>> = Vec::new();
        for block in &self.code {
            let (mut depth, mut method, mut previous) = (0_usize, None, "");
            for token in self.tokens(block) {
                let text = token.text;
                match text {
                    "(" if depth == 0 => method = Some(previous).filter(|name| is_called(name)),
                    "{" if depth == 0 && method.is_some() => bodies.push(Vec::new()),
                    _ if depth > 0 && method.is_some() => {
                        bodies.last_mut().into_iter().for_each(|it| it.push(token.clone()))
                    }
                    _ => {}
                }
                depth = (depth + usize::from(text == "{")).saturating_sub(usize::from(text == "}"));
                method = method.filter(|_| depth > 0 || ![";", "}"].contains(&text));
                previous = text;
            }
        }
        bodies
    }

    /// Whether a rule's action seems to report a lexical error.
    pub fn reports_error(&self, rule: usize) -> bool {
        let is_telling =
            |token: &Token| ["error", "fatal", "throw", "exit"].iter().any(|it| token.text.to_lowercase().contains(it));
        let action = self.tokens(&self.rules[rule].action);
        action.iter().chain(self.methods_called(&action).iter().flatten()).any(is_telling)
    }

    /// The state named by the last `yybegin` in a rule's action.
    pub fn next_state(&self, rule: usize) -> Option<usize> {
        let span =
            Some(&self.rules[rule].action).filter(|span| self.file.text()[(*span).clone()].contains("yybegin"))?;
        let action = self.tokens(span);
        let call = action.windows(3).rfind(|call| call[0].text == "yybegin")?;
        self.states.iter().position(|state| state.name == call[2].text)
    }

    /// A short text that the scanner reads as a terminal, if one of its rules tells.
    pub fn lexeme(&self, terminal: usize, grammar: &Grammar) -> Option<String> {
        let rules = (0..self.rules.len()).filter(|&rule| self.terminals_of(rule, grammar).contains(&terminal));
        rules.into_iter().find_map(|rule| {
            let is_taken =
                |text: &String| self.first_match(text).is_some_and(|it| (it.rule, it.length) == (rule, text.len()));
            self.rules[rule].pattern.samples().into_iter().find(is_taken)
        })
    }
}

/// `sym.NAME`, or `NAME` alone as in a scanner that implements `sym`.
pub fn terminals_named(code: &[Token], grammar: &Grammar) -> Vec<usize> {
    let named = |window: &[Token]| {
        let [before, name, after] = window else { return None };
        let terminal = grammar.terminal(name.text).filter(|_| name.kind == Kind::Word)?;
        // `error` alone is usually a variable, and a state may share a terminal's name.
        let is_value = before.text == "." || terminal != ERROR;
        (is_value && !["(", "."].contains(&after.text)).then_some(terminal)
    };
    let is_state = |at: usize| at > 0 && code[at - 1].text == "yybegin";
    code.windows(3).enumerate().filter(|(at, _)| !is_state(*at)).filter_map(|(_, window)| named(window)).collect()
}

/// The number in `return token(7)` or `new Token(7)`.
pub fn terminal_by_number(action: &[Token], grammar: &Grammar) -> Option<usize> {
    action.iter().find(|token| token.text == "return")?;
    let is_call = |call: &&[Token]| {
        call[1].text == "(" && [")", ","].contains(&call[3].text) && !NOT_TOKEN_MAKERS.contains(&call[0].text)
    };
    let mut numbers = action.windows(4).filter(is_call).filter_map(|call| call[2].text.parse().ok());
    numbers.find(|&number| number < grammar.terminals.len())
}

//! Reads a CUP specification loosely, for its productions and its Java code.

use super::fingerprint::Fingerprint;
use super::java;
use super::productions::Production;
use super::tokens::is_name;

/// The productions of a specification. The fingerprints of its Java code are added to `of_actions`.
pub fn read<'t>(text: &'t str, file: usize, of_actions: &mut Vec<Fingerprint>) -> Vec<Production<'t>> {
    let mut productions: Vec<Production> = Vec::new();
    let mut tokens = java::tokens(text, 0..text.len());
    let mut previous = "";
    let mut in_rule = false;
    while let Some((span, token)) = tokens.next() {
        let current = productions.last_mut().filter(|_| in_rule);
        // A name after one of these is a label or a precedence, not a symbol of the production.
        let is_symbol = is_name(token) && ![":", "%", "prec"].contains(&previous);
        match (token, current) {
            ("{:", _) => {
                let closer = tokens.find(|(_, token)| *token == ":}");
                let code = span.end..closer.map_or(text.len(), |(closer, _)| closer.start);
                of_actions.extend(java::fingerprints(text, code, file));
            }
            ("::=", _) => {
                productions.push(Production { left: previous, right: Vec::new(), span });
                in_rule = true;
            }
            ("|", Some(&mut Production { left, .. })) => productions.push(Production { left, right: Vec::new(), span }),
            (";", _) => in_rule = false,
            (_, Some(production)) if is_symbol => {
                production.right.push(token);
                production.span.end = span.end;
            }
            _ => {}
        }
        previous = token;
    }
    productions
}

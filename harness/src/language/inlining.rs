//! A grammar as its constructs: each rule with the hidden and transparent rules that it uses written into it.

use std::collections::BTreeMap;

use super::Language;
use super::rules::Rule;
use super::rules::lists::Recursion;

impl Language {
    /// Every rule, by name. A transparent rule stays a symbol only where it is recursive and is no list.
    pub(crate) fn inlined_rules(&self) -> BTreeMap<String, Rule> {
        self.rules.rules.keys().map(|name| (name.clone(), self.inlined(name, &mut Vec::new()))).collect()
    }

    /// `open` lists the rules that are being written out, to stop recursion.
    fn inlined<'a>(&'a self, name: &str, open: &mut Vec<&'a str>) -> Rule {
        let (name, rule) = self.rules.rules.get_key_value(name).expect("a symbol names a rule");
        let may_be_list = self.is_transparent(name) || *name == self.rules.start;
        let list = may_be_list.then(|| Recursion::of(name, rule)?.as_repetition()).flatten();
        open.push(name);
        let inlined = self.inline_into(list.as_ref().unwrap_or(rule), open);
        open.pop();
        inlined
    }

    fn inline_into<'a>(&'a self, rule: &Rule, open: &mut Vec<&'a str>) -> Rule {
        match rule {
            Rule::Symbol(name) if self.is_transparent(name) && !open.contains(&name.as_str()) => {
                self.inlined(name, open)
            }
            _ => rule.map(|part| self.inline_into(part, open)),
        }
    }
}

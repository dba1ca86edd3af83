//! The symbol table at the end of a run, with the last value of each variable.

use super::rules::Rules;
use super::state::Machine;
use super::value::Value;
use crate::outcome::{Symbol, SymbolKind};

/// A value in the table is cut after about this many characters.
const LONGEST_VALUE: usize = 200;

impl Machine<'_, '_> {
    pub(super) fn symbol_table(&mut self) -> Vec<Symbol> {
        for _ in 0..=self.callers.len() {
            self.end_frame();
        }
        for &(index, symbol) in &self.program.globals {
            self.last_values[symbol] = self.memory.values[index as usize].clone();
        }
        let rows = self.program.symbols.iter().zip(&self.last_values).filter_map(|(symbol, value)| match value {
            Value::Unset => matches!(symbol.kind, SymbolKind::Function | SymbolKind::Method).then(|| symbol.clone()),
            _ => {
                let mut shown = String::new();
                show(value, self.context.rules, &mut shown);
                Some(Symbol { value: Some(shown), ..symbol.clone() })
            }
        });
        let mut table: Vec<Symbol> = rows.collect();
        table.sort_by(|a, b| (&a.file, a.line, a.column).cmp(&(&b.file, b.line, b.column)));
        table
    }
}

fn show(value: &Value, rules: &'static dyn Rules, shown: &mut String) {
    match value {
        Value::Array(array) => {
            shown.push('[');
            for (index, cell) in array.cells.borrow().iter().enumerate() {
                shown.push_str(if index > 0 { ", " } else { "" });
                if shown.len() > LONGEST_VALUE {
                    shown.push('…');
                    break;
                }
                show(cell, rules, shown);
            }
            shown.push(']');
        }
        Value::String(string) => {
            let start: String = string.text.chars().take(LONGEST_VALUE).collect();
            shown.push_str(&format!("{start:?}{}", if start.len() < string.text.len() { "…" } else { "" }));
        }
        Value::Char(character) => shown.push_str(&format!("{character:?}")),
        _ => shown.extend(rules.spell(value)),
    }
}

//! Makes a generated valid program declare the names that it uses.
//!
//! All the uses that need the same kind of thing, of the same type, get one name, and the main program declares it.
//! So a program gains as few declarations as possible, and depends on as little of the language as possible.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Context, Result, ensure};
use tree_sitter::Node;

use super::layout::INDENT;
use super::typing::{Edit, Typing};
use crate::base::source::Source;
use crate::language::Language;
use crate::language::naming::{NameKind, Naming};

/// A program that declares its names.
pub struct Declared {
    pub program: String,
    /// Whether it needed a section that it did not have.
    pub gained_section: bool,
}

/// Renames and declares the names in a program. One that is not valid is returned as it is.
///
/// `seed` picks among the spellings.
pub fn declare(language: &Language, naming: &Naming, program: String, seed: u64) -> Result<Declared> {
    let source = Source::new(&program);
    let Ok(tree) = language.parse_strictly(&source) else { return Ok(Declared { program, gained_section: false }) };
    let typing = Typing { language, naming };
    let findings = typing.analyse(tree.root_node());
    let text = source.text();
    let mut declarer = Declarer {
        typing,
        root: tree.root_node(),
        text,
        random: fastrand::Rng::with_seed(seed),
        taken: findings.declared.into_iter().map(|span| text[span].to_lowercase()).collect(),
        names: BTreeMap::new(),
        declarations: BTreeMap::new(),
    };
    let mut edits = findings.edits;
    for name_use in findings.uses {
        let name = declarer.name_for(&name_use.slot, name_use.type_name, name_use.arguments)?;
        edits.push(Edit { span: name_use.span, text: name });
    }
    // At the same place in the text, a declaration must come before the edit of a use.
    let edits = declarer.insertions().into_iter().chain(edits).collect();
    let gained_section = declarer.declarations.keys().any(|field| declarer.section(field).is_none());
    Ok(Declared { program: apply(text, edits), gained_section })
}

/// What a use needs: the index of a kind of name, its type, and the types of its parameters.
type Signature<'a> = (usize, &'a str, Vec<&'a str>);

struct Declarer<'a> {
    typing: Typing<'a>,
    root: Node<'a>,
    text: &'a str,
    random: fastrand::Rng,
    /// The spellings in use, in lower case.
    taken: HashSet<String>,
    names: BTreeMap<Signature<'a>, String>,
    /// The declarations to add, by the field of their section.
    declarations: BTreeMap<&'a str, Vec<String>>,
}

impl<'a> Declarer<'a> {
    /// The name to write in a slot. It is declared the first time that it is needed.
    fn name_for(&mut self, slot: &str, type_name: &'a str, parameters: Vec<&'a str>) -> Result<String> {
        let mut kinds = self.typing.naming.kinds.iter().enumerate();
        let (index, kind) = kinds.find(|(_, kind)| kind.fits(slot, type_name)).with_context(|| {
            format!("language.toml: none of `generate.names.kinds` fits a name of type `{type_name}` in `{slot}`")
        })?;
        let signature = (index, type_name, parameters);
        if let Some(name) = self.names.get(&signature) {
            return Ok(name.clone());
        }
        let name = match self.already_declared(kind, type_name) {
            Some(name) => name.to_owned(),
            None => self.declare_new(kind, type_name, &signature.2)?,
        };
        self.names.insert(signature, name.clone());
        Ok(name)
    }

    /// A name of this kind and type that the main program declares by itself.
    fn already_declared(&self, kind: &NameKind, type_name: &str) -> Option<&'a str> {
        let slot = kind.reuse.as_ref()?;
        let sections = kind.declare.keys().filter_map(|field| self.section(field));
        let declarations = sections.flat_map(|section| self.typing.language.children(section)).map(|(_, node)| node);
        let of_type = declarations.filter(|node| self.typing.shared_type(*node) == Some(type_name));
        let name = of_type.flat_map(|node| self.typing.children_in(node, slot)).next()?;
        Some(&self.text[name.byte_range()])
    }

    fn declare_new(&mut self, kind: &'a NameKind, type_name: &str, parameters: &[&str]) -> Result<String> {
        let naming = self.typing.naming;
        let name = self.unused_spelling(&kind.spellings)?;
        let parameters = self.parameter_list(parameters);
        for (field, template) in &kind.declare {
            ensure!(
                naming.sections.iter().any(|section| section.field == *field),
                "language.toml: `{field}` is not one of `generate.names.sections`"
            );
            let mut text = template
                .replace("{name}", &name)
                .replace("{type}", type_name)
                .replace("{parameters}", &parameters)
                .replace("{literal}", naming.literals.get(type_name).map_or("", String::as_str));
            if text.contains("{variable}") {
                ensure!(!kind.used_in.is_empty(), "language.toml: a variable's declaration cannot use `{{variable}}`");
                text = text.replace("{variable}", &self.name_for("", &naming.default_type, Vec::new())?);
            }
            self.declarations.entry(field).or_default().push(text);
        }
        Ok(name)
    }

    fn unused_spelling(&mut self, spellings: &[String]) -> Result<String> {
        let unused: Vec<&String> = spellings.iter().filter(|it| !self.taken.contains(&it.to_lowercase())).collect();
        ensure!(!unused.is_empty(), "language.toml: a program needs more names than the `spellings` {spellings:?}");
        // Drawn as a u32, so that a seed gives the same name whatever the machine's word size.
        let spelling = unused[self.random.u32(..) as usize % unused.len()];
        self.taken.insert(spelling.to_lowercase());
        Ok(spelling.clone())
    }

    /// One parameter of each type. When the spellings run out they are used again, with a number.
    fn parameter_list(&self, types: &[&str]) -> String {
        let Some(style) = &self.typing.naming.parameters else { return String::new() };
        let numbered = (2..=types.len()).flat_map(|n| style.spellings.iter().map(move |name| format!("{name}{n}")));
        let names = style.spellings.iter().cloned().chain(numbered);
        let parameter =
            |(name, type_name): (String, &&str)| style.text.replace("{name}", &name).replace("{type}", type_name);
        names.zip(types).map(parameter).collect::<Vec<_>>().join(&style.separator)
    }

    fn section(&self, field: &str) -> Option<Node<'a>> {
        self.root.child_by_field_name(field)
    }

    /// The edits that add the new declarations. Each goes first in its section, so that it precedes every use.
    fn insertions(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for (index, section) in self.typing.naming.sections.iter().enumerate() {
            let Some(declarations) = self.declarations.get(section.field.as_str()) else { continue };
            let depth = if section.heading.is_some() { 2 } else { 1 };
            let lines = declarations.iter().flat_map(|declaration| declaration.lines());
            let mut text: String = lines.map(|line| format!("\n{}{line}", INDENT.repeat(depth))).collect();
            let at = match (self.section(&section.field), &section.heading) {
                (Some(existing), Some(_)) => existing.child(0).unwrap_or(existing).end_byte(),
                (None, Some(heading)) => {
                    text.insert_str(0, &format!("\n{INDENT}{heading}"));
                    self.start_of_sections_from(index)
                }
                (_, None) => self.start_of_sections_from(index),
            };
            if at == 0 {
                text = format!("{}\n", text.trim_start());
            }
            edits.push(Edit { span: at..at, text });
        }
        edits
    }

    /// Where the section at `index` starts, or would start: at the end of whatever precedes it.
    fn start_of_sections_from(&self, index: usize) -> usize {
        let naming = self.typing.naming;
        let next_section = naming.sections[index..].iter().find_map(|section| self.section(&section.field));
        let mut cursor = self.root.walk();
        let after_sections = self.root.children(&mut cursor).find(|it| Some(it.kind()) == naming.before.as_deref());
        next_section.or(after_sections).and_then(|next| next.prev_sibling()).map_or(0, |previous| previous.end_byte())
    }
}

/// Applies edits that do not overlap. Those that start at the same place keep their order.
fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.span.start);
    let mut edited = String::new();
    let mut copied = 0;
    for edit in edits {
        edited += &text[copied..edit.span.start];
        edited += &edit.text;
        copied = edit.span.end;
    }
    edited + &text[copied..]
}

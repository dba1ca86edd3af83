//! The constructs that a program shows, and those that its grammar allows.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use tree_sitter::Node;

use super::generate::plan::{Grammar, Site};
use crate::base::locale::{Locale, tr};
use crate::base::source::Position;
use crate::language::Language;
use crate::language::reference::reading::Reading;
use crate::language::reference::{END, Token, Verdict};
use crate::language::rules::Rule;

/// `node.field`, or `node` for the children that have no field.
type Slot = String;

/// The more general come first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    Any,
    Verdict(Verdict),
    /// The kind of the token at fault, if it is malformed or the end of the file.
    Fault(String),
    Trait(String),
    /// A trait, as one keyword or sign shows it.
    Spelled(String, String),
    Node(String),
    Holds(Slot, String),
    Lacks(Slot),
    /// At least so many children in the slot.
    Many(Slot, usize),
    /// One optional slot right after another.
    Follows(Slot, Slot),
}

/// A feature, and where a program shows it.
#[derive(Clone, Debug)]
pub struct Seen {
    pub feature: Feature,
    pub span: Option<(Position, Position)>,
    /// Whether all of it comes before the first error.
    pub whole: bool,
}

impl Feature {
    /// The node, slot or trait that it is about.
    pub fn construct(&self) -> Option<&str> {
        match self {
            Self::Any | Self::Verdict(_) => None,
            Self::Fault(id)
            | Self::Trait(id)
            | Self::Spelled(id, _)
            | Self::Node(id)
            | Self::Holds(id, _)
            | Self::Lacks(id)
            | Self::Many(id, _)
            | Self::Follows(_, id) => Some(id),
        }
    }

    pub fn describe(&self, language: &Language, locale: Locale) -> String {
        let name = |id: &str| language.name_of(id, locale);
        let node = |slot: &str| name(crate::language::node_of(slot));
        match self {
            Self::Any => tr!(locale, "todos los programas", "every program"),
            Self::Verdict(Verdict::Valid) => tr!(locale, "los programas válidos", "valid programs"),
            Self::Verdict(verdict) => {
                tr!(locale, "los programas con un {}", "programs with a {}", verdict.name(locale))
            }
            Self::Fault(kind) if kind == END => tr!(locale, "un programa inacabado", "an unfinished program"),
            Self::Fault(id) | Self::Trait(id) | Self::Node(id) => name(id),
            Self::Spelled(id, token) => format!("{}: {}", name(id), name(token)),
            Self::Holds(slot, child) => held(language, &[slot], &[child], locale),
            Self::Lacks(slot) => tr!(locale, "{} sin {}", "{} without {}", node(slot), name(slot)),
            Self::Many(slot, count) if slot.contains('.') => {
                tr!(locale, "{}, {count} o más veces", "{}, {count} or more times", name(slot))
            }
            Self::Many(slot, count) => {
                tr!(locale, "{} con {count} o más elementos", "{} with {count} or more items", name(slot))
            }
            Self::Follows(first, second) => {
                tr!(locale, "{} justo después de {}", "{} right after {}", name(second), name(first))
            }
        }
    }
}

/// Some children as they stand in some slots of one node: `a name as a vector's lower bound`.
pub fn held(language: &Language, slots: &[&String], children: &[&String], locale: Locale) -> String {
    let known = |id: &String| language.manifest.constructs.contains_key(id);
    let child = |kind: &&String| {
        language.name_of(Some(format!("{}:{kind}", slots[0])).filter(known).as_ref().unwrap_or(kind), locale)
    };
    let children = locale.either(&children.iter().map(child).collect::<Vec<_>>());
    if slots.iter().all(|slot| slot.contains('.') && known(slot)) {
        let names: BTreeSet<String> = slots.iter().map(|slot| language.name_of(slot, locale)).collect();
        let slots = locale.either(&Vec::from_iter(names));
        tr!(locale, "{children} como {slots}", "{children} as {slots}")
    } else {
        tr!(
            locale,
            "{children} en {}",
            "{children} in {}",
            language.name_of(crate::language::node_of(slots[0]), locale)
        )
    }
}

/// Finds features, knowing which slots a language's nodes may leave empty.
pub struct Finder<'a> {
    language: &'a Language,
    optional: BTreeMap<String, BTreeSet<Slot>>,
    /// Every rule, every alternative, every optional part absent and every list long.
    pub allowed: BTreeSet<Feature>,
}

impl<'a> Finder<'a> {
    pub fn new(language: &'a Language) -> Result<Self> {
        let grammar = Grammar::new(language)?;
        let mut finder = Self { language, optional: BTreeMap::new(), allowed: BTreeSet::new() };
        for &node in grammar.places().keys() {
            finder.allowed.insert(Feature::Node(node.into()));
            let sites = grammar.sites(node);
            let children: Vec<&Site> = sites.iter().filter(|site| is_child(language, site, sites[0].rule)).collect();
            for site in &children {
                let (Rule::Token(child) | Rule::Symbol(child)) = site.rule else { continue };
                finder.allowed.insert(Feature::Holds(site.slot(), child.clone()));
                finder.allowed.extend(site.repeated.then(|| Feature::Many(site.slot(), 2)));
                let in_slot = |rule: &Rule| {
                    children.iter().any(|other| other.field == site.field && std::ptr::eq(other.rule, rule))
                };
                if site.field.is_some() && can_avoid(sites[0].rule, &in_slot) {
                    finder.allowed.insert(Feature::Lacks(site.slot()));
                    finder.optional.entry(node.into()).or_default().insert(site.slot());
                }
            }
        }
        Ok(finder)
    }

    pub fn features(&self, reading: &Reading) -> Vec<Seen> {
        let verdict = reading.fault.as_ref().map_or(Verdict::Valid, |fault| fault.verdict);
        let fault = reading.fault.iter().filter(|fault| verdict == Verdict::Lexical || fault.token.kind == END);
        let traits = self.language.manifest.traits.iter().filter(|(_, wanted)| reading.shows(wanted));
        let general = [Feature::Any, Feature::Verdict(verdict)]
            .into_iter()
            .chain(fault.map(|it| Feature::Fault(it.token.kind.clone())));
        let mut all: Vec<Seen> = general.map(|feature| Seen { feature, span: None, whole: true }).collect();
        // The file's text may show a trait only after the error.
        all.extend(traits.map(|(id, _)| Seen {
            feature: Feature::Trait(id.clone()),
            span: None,
            whole: verdict == Verdict::Valid,
        }));
        for (id, wanted) in &self.language.manifest.traits {
            let lexemes = || wanted.lexemes.iter().filter(|lexeme| lexeme.literal);
            let tokens = reading
                .tokens
                .iter()
                .enumerate()
                .filter(|(_, token)| lexemes().any(|lexeme| reading.fits(lexeme, token)));
            for (at, Token { kind, span }) in tokens {
                // A keyword that is taken for a name may be refused only at the next token.
                all.extend(reading.tokens[at..].iter().take(2).map(|last| Seen {
                    feature: Feature::Spelled(id.clone(), kind.clone()),
                    span: Some((reading.source.position(span.start), reading.source.position(last.span.end))),
                    whole: span.end <= reading.limit(),
                }));
            }
        }
        let Some((source, _)) = &reading.closed else { return all };
        let mut add = |feature: Feature, node: Node| {
            if node.start_byte() < reading.limit() {
                let span = Some((source.position(node.start_byte()), source.position(node.end_byte())));
                all.push(Seen { feature, span, whole: node.end_byte() < reading.limit() });
            }
        };
        for node in reading.nodes().filter(|node| node.is_named() && !self.language.is_transparent(node.kind())) {
            add(Feature::Node(node.kind().into()), node);
            let optional = self.optional.get(node.kind());
            let is_optional = |slot: &Slot| optional.is_some_and(|slots| slots.contains(slot));
            let mut counts: BTreeMap<Slot, usize> = BTreeMap::new();
            let mut previous: Option<Slot> = None;
            for (field, child) in self.children(node) {
                let slot = field.map_or(node.kind().to_owned(), |field| format!("{}.{field}", node.kind()));
                add(Feature::Holds(slot.clone(), child.kind().into()), child);
                let count = counts.entry(slot.clone()).and_modify(|count| *count += 1).or_insert(1);
                if matches!(count, 2 | 3) {
                    add(Feature::Many(slot.clone(), *count), child);
                }
                if let Some(first) = previous
                    .replace(slot.clone())
                    .filter(|first| *first != slot && is_optional(first) && is_optional(&slot))
                {
                    add(Feature::Follows(first, slot), child);
                }
            }
            // What was added to close an unfinished node says nothing of what it lacks.
            let finished = node.end_byte() <= reading.limit();
            for slot in optional.into_iter().flatten().filter(|slot| finished && !counts.contains_key(*slot)) {
                add(Feature::Lacks(slot.clone()), node);
            }
        }
        all
    }

    /// A node's children, seen through transparent nodes, without punctuation.
    pub fn children<'t>(&self, node: Node<'t>) -> Vec<(Option<&'t str>, Node<'t>)> {
        let mut children = Vec::new();
        for (index, child) in node.children(&mut node.walk()).enumerate().filter(|(_, child)| !child.is_extra()) {
            let field = node.field_name_for_child(index as u32);
            if child.is_named() && self.language.is_transparent(child.kind()) {
                children.extend(self.children(child).into_iter().map(|(own, inner)| (own.or(field), inner)));
            } else if child.is_named() || field.is_some() || node.child_count() == 1 {
                children.push((field, child));
            }
        }
        children
    }
}

/// Whether [`Finder::children`] would list what stands at a site.
fn is_child(language: &Language, site: &Site, whole: &Rule) -> bool {
    match site.rule {
        Rule::Symbol(_) => true,
        Rule::Token(name) if language.rules.named_tokens.contains(name) => true,
        Rule::Token(_) => match site.parent {
            Some(Rule::Field(..)) => true,
            Some(choice @ Rule::Choice(_)) => {
                let is_field_of =
                    |rule: &&Rule| matches!(rule, Rule::Field(_, inner) if std::ptr::eq(&**inner, choice));
                std::ptr::eq(choice, whole) || whole.walk().iter().any(is_field_of)
            }
            _ => false,
        },
        _ => false,
    }
}

/// Whether a rule has a derivation that uses none of the marked parts.
fn can_avoid(rule: &Rule, marked: &dyn Fn(&Rule) -> bool) -> bool {
    let mut parts = rule.parts().iter().map(|part| can_avoid(part, marked));
    !marked(rule) && if matches!(rule, Rule::Choice(_)) { parts.any(|it| it) } else { parts.all(|it| it) }
}

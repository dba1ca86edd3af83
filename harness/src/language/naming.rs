//! `[generate.names]` in `language.toml`: how a language declares and types its names.
//!
//! A grammar does not say that a variable must be declared, or that a condition must be boolean. Some students'
//! compilers check that anyway, so a pack can give these rules, and its generated valid programs then keep them.
//! A *slot* is a field of a node, written `node.field`.

use std::collections::BTreeMap;

use serde::Deserialize;

/// In a [`TypeRule`], the key for the type of the node itself.
pub const OWN_TYPE: &str = "is";
/// In a [`TypeRule`], stands for any one type, which all the parts marked with it share.
pub const SHARED_TYPE: &str = "T";

/// The type of a node, under [`OWN_TYPE`], and the type that each of its fields must have.
pub type TypeRule = BTreeMap<String, String>;

/// A pack's rules for names.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Naming {
    /// The token that is a name.
    pub token: String,
    /// The slots in which a name is being declared. Anywhere else it is being used.
    pub declared_in: Vec<String>,
    /// The type of a name when nothing around it asks for another.
    pub default_type: String,
    /// A literal of each type.
    #[serde(default)]
    pub literals: BTreeMap<String, String>,
    /// By `node`, or by `node:token` when a keyword or an operator decides the types.
    #[serde(default)]
    pub types: BTreeMap<String, TypeRule>,
    /// A name is of the first kind that fits its use.
    pub kinds: Vec<NameKind>,
    /// The main program's sections of declarations, in the order that the language requires.
    pub sections: Vec<Section>,
    /// The token that follows the sections. Without one, they go at the top of the file.
    pub before: Option<String>,
    pub parameters: Option<Parameters>,
    pub functions: Option<Functions>,
    /// Texts that use no name. They replace those of `[generate.fill]` in a program that must get no more sections.
    #[serde(default)]
    pub fill: BTreeMap<String, Vec<String>>,
}

/// One kind of thing that can be named, such as a variable, an array or a function.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NameKind {
    /// The slots in which a name is of this kind; every slot, if there are none.
    #[serde(default)]
    pub used_in: Vec<String>,
    /// If given, the kind fits only names of this type.
    #[serde(rename = "type")]
    pub only_type: Option<String>,
    /// If given, a name of the right type that the main program already declares in this slot is used.
    pub reuse: Option<String>,
    pub spellings: Vec<String>,
    /// The text that declares such a name, by the field of the section that it goes in.
    pub declare: BTreeMap<String, String>,
}

/// A part of the main program that holds declarations.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    /// Its field in the grammar's first rule.
    pub field: String,
    /// The text that opens it, if any does.
    pub heading: Option<String>,
}

/// How to write the parameters that match a call's arguments.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Parameters {
    /// The field that holds a call's arguments.
    pub arguments: String,
    pub spellings: Vec<String>,
    /// One parameter, with `{name}` and `{type}`.
    pub text: String,
    pub separator: String,
}

/// How a function returns a value of the type that it declares.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Functions {
    /// The slot of a function's result type.
    pub result: String,
    /// The slot of a function's statements.
    pub body: String,
    /// The slot of the value in a return statement.
    pub returned: String,
    /// A return statement, with `{literal}`, for a function that has none.
    pub text: String,
}

impl NameKind {
    /// Whether a name of this type, used in this slot, can be of this kind.
    pub fn fits(&self, slot: &str, type_name: &str) -> bool {
        let fits_slot = self.used_in.is_empty() || self.used_in.iter().any(|used| used == slot);
        fits_slot && self.only_type.as_ref().is_none_or(|only| only == type_name)
    }
}

impl Naming {
    /// Every node, token and slot of the grammar that these rules mention, so that a check can find misspelt ones.
    pub fn grammar_names(&self, start_rule: &str) -> Vec<String> {
        let mut names = vec![self.token.clone()];
        names.extend(self.before.iter().chain(&self.declared_in).chain(self.fill.keys()).cloned());
        names.extend(self.kinds.iter().flat_map(|kind| kind.used_in.iter().chain(&kind.reuse)).cloned());
        if let Some(Functions { result, body, returned, .. }) = &self.functions {
            names.extend([result, body, returned].map(String::clone));
        }
        for section in self.sections.iter().filter(|section| section.heading.is_some()) {
            names.push(format!("{start_rule}.{}", section.field));
        }
        for (key, rule) in &self.types {
            names.extend(key.splitn(2, ':').map(String::from));
            let node = key.split_once(':').map_or(key.as_str(), |(node, _)| node);
            names.extend(rule.keys().filter(|field| *field != OWN_TYPE).map(|field| format!("{node}.{field}")));
        }
        names
    }
}

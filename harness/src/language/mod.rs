//! A language: a tree-sitter grammar, its queries, a manifest and written cases.
//!
//! This is the only part that names the built-in languages, and it loads them like any other.

pub(crate) mod built_in;
pub(crate) mod editor;
pub(crate) mod freshness;
pub(crate) mod infer;
mod inlining;
mod interpreter;
pub(crate) mod manifest;
pub(crate) mod naming;
pub(crate) mod open_example;
pub(crate) mod pack;
pub(crate) mod pack_file;
pub(crate) mod reference;
mod remedies;
mod reserved;
pub(crate) mod rules;
pub(crate) mod running;
pub(crate) mod shape;
pub(crate) mod words;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use tree_sitter::{Node, Parser, Query};

use crate::base::locale::{Locale, tr};
use manifest::{Construct, Manifest, NamedToken, is_extension};
use rules::{END, Rule, Rules};

const MANIFEST: &str = "language.toml";
const GRAMMAR_JSON: &str = "src/grammar.json";

/// A language that programs are checked against.
pub struct Language {
    pub(crate) grammar: tree_sitter::Language,
    pub(crate) rules: Rules,
    /// The text that `rules` was read from, which also has the precedences.
    pub(crate) grammar_json: String,
    pub(crate) manifest: Manifest,
    pub(crate) queries: Queries,
    pub(crate) origin: Origin,
    /// A digest of the grammar, the manifest and the queries, which changes when any of them does.
    pub(crate) digest: String,
    open_points: OnceLock<Query>,
}

/// Where a language was loaded from.
pub(crate) enum Origin {
    /// PL1UnedES.
    Default,
    BuiltIn(&'static pl1_runtime::Pack),
    Folder(PathBuf),
    /// A pack file, with the JSON of the cases that it holds.
    File {
        path: PathBuf,
        cases: String,
    },
}

/// The sources of a language's queries; empty where it has none.
pub(crate) struct Queries {
    pub highlights: String,
    pub locals: String,
    pub tags: String,
    pub folds: String,
    pub open_points: String,
}

impl Queries {
    const PATHS: [&str; 5] = [
        "queries/highlights.scm",
        "queries/locals.scm",
        "queries/tags.scm",
        "queries/folds.scm",
        "queries/open-points.scm",
    ];

    fn read(file: &ReadFile) -> Result<Self> {
        let [highlights, locals, tags, folds, open_points] =
            Self::PATHS.map(|it| file(it).map(Option::unwrap_or_default));
        Ok(Self { highlights: highlights?, locals: locals?, tags: tags?, folds: folds?, open_points: open_points? })
    }

    /// Each query's path in a pack, and its source.
    fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        let Self { highlights, locals, tags, folds, open_points } = self;
        Self::PATHS.into_iter().zip([highlights, locals, tags, folds, open_points].map(String::as_str))
    }
}

/// Gives the text of a pack's file from its path in the pack, or `None` if there is no such file.
type ReadFile<'a> = dyn Fn(&str) -> Result<Option<String>> + 'a;

impl Language {
    /// PL1UnedES.
    pub fn builtin() -> Result<Self> {
        let queries = Queries {
            highlights: tree_sitter_pl1::HIGHLIGHTS_QUERY.into(),
            locals: tree_sitter_pl1::LOCALS_QUERY.into(),
            tags: tree_sitter_pl1::TAGS_QUERY.into(),
            folds: tree_sitter_pl1::FOLDS_QUERY.into(),
            open_points: tree_sitter_pl1::OPEN_POINTS_QUERY.into(),
        };
        let grammar = tree_sitter_pl1::LANGUAGE.into();
        Self::new(grammar, tree_sitter_pl1::GRAMMAR_JSON, tree_sitter_pl1::MANIFEST, queries, Origin::Default)
    }

    fn from_files(grammar: tree_sitter::Language, file: &ReadFile, origin: Origin) -> Result<Self> {
        let required = |path: &str| file(path)?.with_context(|| format!("it has no {path}"));
        Self::new(grammar, &required(GRAMMAR_JSON)?, &required(MANIFEST)?, Queries::read(file)?, origin)
    }

    fn new(
        grammar: tree_sitter::Language,
        rules: &str,
        manifest: &str,
        queries: Queries,
        origin: Origin,
    ) -> Result<Self> {
        Parser::new().set_language(&grammar)?;
        let Queries { highlights, locals, tags, folds, open_points } = &queries;
        let digest = crate::base::text::digest([rules, manifest, highlights, locals, tags, folds, open_points]);
        let grammar_json = rules.to_owned();
        let rules = Rules::parse(rules).context("src/grammar.json")?;
        ensure!(
            !rules.has_conflicts,
            "the first error cannot be placed exactly: the grammar declares `conflicts`, so the parser follows \
             several readings at once; settle them with precedence or by rewriting the rules"
        );
        let (written, manifest) = (manifest, toml::from_str::<Manifest>(manifest).context("language.toml")?);
        if let Some(name) = manifest.interpreter.as_deref().filter(|name| built_in::named(name).is_none()) {
            bail!("language.toml: there is no interpreter `{name}`; pl1 has {}", built_in::names());
        }
        ensure!(
            is_extension(&manifest.extension),
            "language.toml: `extension` takes letters and digits only, with no dot"
        );
        let mut language =
            Self { grammar, rules, grammar_json, manifest, queries, origin, digest, open_points: OnceLock::new() };
        infer::complete(&mut language, written)?;
        Ok(language)
    }

    /// The pack's folder, if it was loaded from one.
    pub(crate) fn folder(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Folder(folder) => Some(folder),
            _ => None,
        }
    }

    /// What `--language` takes to load it again, from any folder. The default language needs nothing.
    pub(crate) fn location(&self) -> Option<PathBuf> {
        match &self.origin {
            Origin::Default => None,
            Origin::BuiltIn(pack) => Some(built_in::location_of(pack)),
            Origin::Folder(path) | Origin::File { path, .. } => Some(path.clone()),
        }
    }

    /// The folder of the pack's written cases, if the pack is a folder.
    pub(crate) fn cases_folder(&self) -> Option<PathBuf> {
        Some(self.folder()?.join(self.manifest.cases.as_deref().unwrap_or("corpus".as_ref())))
    }

    /// The JSON of a pack file's cases. They were chosen when it was made, and no others are generated.
    pub(crate) fn fixed_cases(&self) -> Option<&str> {
        match &self.origin {
            Origin::File { cases, .. } => Some(cases),
            _ => None,
        }
    }

    pub(crate) fn parser(&self) -> Parser {
        let mut parser = Parser::new();
        parser.set_language(&self.grammar).expect("the version was checked on loading");
        parser
    }

    /// Compiles a query. `name` is only for the error message.
    pub(crate) fn query(&self, name: &str, source: &str) -> Result<Query> {
        Query::new(&self.grammar, source).with_context(|| format!("queries/{name}.scm"))
    }

    /// The query that finds open points. It is compiled on first use, since `pl1 check` does not need it.
    pub(crate) fn open_points_query(&self) -> Result<&Query> {
        if let Some(query) = self.open_points.get() {
            return Ok(query);
        }
        let query = self.query("open-points", &self.queries.open_points)?;
        Ok(self.open_points.get_or_init(|| query))
    }

    /// What a message calls a token, a node, a field or a trait: the manifest's words, or else the grammar's own.
    pub(crate) fn name_of(&self, id: &str, locale: Locale) -> String {
        let manifest = &self.manifest;
        let named = |token: &&NamedToken| !token.name.en.is_empty();
        let token = manifest.tokens.get(id).filter(named).map(|token| &token.name);
        let error = manifest.lexical_errors.get(id).filter(named).map(|error| &error.name);
        let construct = manifest.constructs.get(id).map(|construct| &construct.name);
        match token.or(construct).or(manifest.traits.get(id).map(|found| &found.name)).or(error) {
            Some(name) => name.get(locale).to_owned(),
            None if id == END => tr!(locale, "el final del fichero", "the end of the file"),
            None => {
                self.sole_child(id).map_or_else(|| self.default_name(id, locale), |child| self.name_of(child, locale))
            }
        }
    }

    /// The one kind of node or token that `node.field` can hold, if there is only one.
    fn sole_child(&self, id: &str) -> Option<&str> {
        let (node, wanted) = id.split_once('.')?;
        self.rules.rules.get(node)?.walk().into_iter().find_map(|rule| match rule {
            Rule::Field(field, inner) if field == wanted => match &**inner {
                Rule::Symbol(child) | Rule::Token(child) if !self.is_transparent(child) => Some(child.as_str()),
                _ => None,
            },
            _ => None,
        })
    }

    /// A property from `[constructs]` of `node.field` or, if the field does not set it, of `node`.
    pub(crate) fn inherited<'a>(&'a self, id: &str, get: fn(&'a Construct) -> &'a Option<String>) -> Option<&'a str> {
        [id, node_of(id)].into_iter().find_map(|id| get(self.manifest.constructs.get(id)?).as_deref())
    }

    /// The section of the specification behind a construct or a trait.
    pub(crate) fn section_of(&self, id: &str) -> Option<&str> {
        self.inherited(id, |construct| &construct.section).or_else(|| self.manifest.traits.get(id)?.section.as_deref())
    }

    /// Whether a rule counts as part of its parent, and not as a construct of its own.
    pub(crate) fn is_transparent(&self, rule: &str) -> bool {
        rule.starts_with('_') || self.manifest.generate.transparent.iter().any(|name| name == rule)
    }

    /// Whether a node or a token starts a line in the programs that the harness writes.
    pub(crate) fn starts_line(&self, kind: &str) -> bool {
        self.manifest.generate.lines.iter().any(|line| line == kind)
    }

    /// Whether a node is a statement or a declaration: one that has lines of its own.
    pub(crate) fn is_statement(&self, node: &str) -> bool {
        self.starts_line(node) || self.manifest.generate.statements.iter().any(|it| it == node)
    }

    /// Whether a part of a rule is the token for a line end, which only some languages have.
    pub(crate) fn is_line_end(&self, part: &Rule) -> bool {
        let is_line_end = |text: &String| text.contains('\n') && text.trim().is_empty();
        matches!(part, Rule::Token(token) if is_line_end(&self.samples(token)[0]))
    }

    /// A node's children, each with its field, without comments and punctuation.
    ///
    /// A transparent child is replaced by its own children.
    pub(crate) fn children<'t>(&self, node: Node<'t>) -> Vec<(Option<&'t str>, Node<'t>)> {
        let mut children = Vec::new();
        for (index, child) in node.children(&mut node.walk()).enumerate().filter(|(_, child)| !child.is_extra()) {
            let field = node.field_name_for_child(index as u32);
            if child.is_named() && self.is_transparent(child.kind()) {
                children.extend(self.children(child).into_iter().map(|(own, inner)| (own.or(field), inner)));
            } else if child.is_named() || field.is_some() || node.child_count() == 1 {
                children.push((field, child));
            }
        }
        children
    }

    /// The spellings that stand for a token in programs that the harness writes.
    pub(crate) fn samples<'a>(&'a self, token: &'a String) -> &'a [String] {
        match self.manifest.tokens.get(token) {
            Some(named) if !named.samples.is_empty() => &named.samples,
            _ => std::slice::from_ref(token),
        }
    }
}

/// The node of a slot: `node`, from `node.field`.
pub(crate) fn node_of(id: &str) -> &str {
    id.split_once('.').map_or(id, |(node, _)| node)
}

/// The name of a slot: `node.field`, or `node` for the children that have no field.
pub(crate) fn slot_of(node: &str, field: Option<&str>) -> String {
    field.map_or_else(|| node.to_owned(), |field| format!("{node}.{field}"))
}

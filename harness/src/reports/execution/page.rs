//! The page of `pl1 run --report`: the output, the errors, the symbols, the flow charts and the syntax tree.
//!
//! It needs no network and no other file. The template escapes all text, and Graphviz that of its pictures.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use askama::Template;
use pl1_runtime::{Diagnostic, Symbol, SymbolKind};

use super::graphviz::Graphviz;
use super::syntax_tree::{MAX_NODES, SyntaxTree};
use super::view::Execution;
use crate::base::files;
use crate::base::locale::{Locale, Text, explain, tr};
use crate::base::text::{one_line, shorten, visible};
use crate::language::editor::highlight::Colours;
use crate::language::editor::listing::{Extent, Listing};

const PAGE: &str = "report.html";
const TREE: &str = "tree.dot";
/// The start of the name of each flow chart's DOT file.
const FLOW_CHART: &str = "flow-chart-";

/// How much is shown, so that a browser can open the page: characters of output and of a cell, rows of a table, and
/// bytes of a program.
const MAX_OUTPUT: usize = 200_000;
const MAX_CELL: usize = 300;
const MAX_ROWS: usize = 2000;
const MAX_LISTED: usize = 200_000;

#[derive(Template)]
#[template(path = "execution.html")]
struct Page<'a> {
    l: Locale,
    name: String,
    language: &'a str,
    output: String,
    errors: Table,
    symbols: Table,
    flow_charts: Vec<Picture>,
    tree: Picture,
    /// What the tree's picture leaves out.
    tree_note: Option<String>,
    listing: Option<String>,
}

struct Table {
    headings: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    total: usize,
}

struct Picture {
    title: String,
    /// The name of its DOT file, beside the page.
    file: String,
    /// The error says why it was not drawn.
    svg: Result<String, String>,
}

/// Writes the page and the DOT files into a folder. Returns the page, and a sentence for each picture that it lacks.
pub fn write_page(run: &Execution, folder: &Path) -> Result<(PathBuf, Vec<String>)> {
    let (l, graphviz) = (run.locale, Graphviz::find());
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    remove_flow_charts(folder)?;
    let charts = run.outcome.flow_charts.iter().zip(1..).map(|(chart, number)| {
        Picture::new(&chart.title, &chart.dot, &folder.join(format!("{FLOW_CHART}{number}.dot")), &graphviz, l)
    });
    let tree = SyntaxTree::of(run.language, run.source);
    let page = Page {
        l,
        name: one_line(run.name),
        language: &run.language.manifest.name,
        output: visible(&shorten(run.output, MAX_OUTPUT)).into(),
        errors: errors(run),
        symbols: symbols(run),
        tree: Picture::new(l.pick("Árbol sintáctico", "Syntax tree"), &tree.dot, &folder.join(TREE), &graphviz, l)?,
        flow_charts: charts.collect::<Result<_>>()?,
        tree_note: tree.is_cut.then(|| tree_note(l)),
        listing: listing(run)?,
    };
    let path = folder.join(PAGE);
    files::write(&path, page.render()?)?;
    let lacks = page.flow_charts.iter().chain([&page.tree]).filter_map(|picture| picture.svg.clone().err());
    Ok((path, lacks.collect()))
}

/// An earlier run's would pass for this one's.
fn remove_flow_charts(folder: &Path) -> Result<()> {
    let is_chart = |path: &&PathBuf| {
        let name = files::name_of(path);
        name.strip_prefix(FLOW_CHART)
            .and_then(|it| it.strip_suffix(".dot"))
            .is_some_and(|it| it.parse::<usize>().is_ok())
    };
    files::children(folder)?.iter().filter(is_chart).try_for_each(|path| files::remove(path))
}

fn tree_note(l: Locale) -> String {
    tr!(
        l,
        "Solo se dibujan los {MAX_NODES} nodos más cercanos a la raíz; los de borde discontinuo tienen más hijos. \
         `pl1 tree` escribe el árbol entero.",
        "Only the {MAX_NODES} nodes nearest the root are drawn; those with a dashed border have more children. \
         `pl1 tree` prints the whole tree."
    )
}

fn listing(run: &Execution) -> Result<Option<String>> {
    if run.source.text().len() > MAX_LISTED {
        return Ok(None);
    }
    Ok(Some(Listing::new(&Colours::new(run.language)?, run.source, None).html(Extent::Whole)))
}

impl Picture {
    fn new(title: &str, dot: &str, file: &Path, graphviz: &Result<Graphviz, Text>, l: Locale) -> Result<Self> {
        files::write(file, dot)?;
        let (title, name) = (one_line(title), files::name_of(file));
        let drawn = graphviz.as_ref().map_err(|missing| missing.clone().into()).and_then(|it| it.draw(file));
        let svg = drawn.map_err(|error| {
            let why = one_line(&explain(&error, l));
            tr!(
                l,
                "{title}: sin dibujar. {why}; su DOT está en {name}.",
                "{title}: not drawn. {why}; its DOT is in {name}."
            )
        });
        Ok(Self { title, file: name, svg })
    }
}

impl Table {
    /// `place` gives a row's file, line and column. The file is shown only if some row is not the program's own.
    fn new<T>(
        run: &Execution,
        items: &[T],
        headings: &[&'static str],
        cells: impl Fn(&T) -> Vec<String>,
        place: impl Fn(&T) -> (&String, usize, usize),
    ) -> Self {
        let l = run.locale;
        let has_files = items.iter().any(|item| place(item).0 != run.name);
        let row = |(item, number): (&T, usize)| {
            let (file, line, column) = place(item);
            let place = has_files.then(|| file.clone()).into_iter().chain([line.to_string(), column.to_string()]);
            let all = [number.to_string()].into_iter().chain(cells(item)).chain(place);
            all.map(|cell| one_line(&shorten(&cell, MAX_CELL))).collect()
        };
        let file = has_files.then(|| l.pick("Archivo", "File"));
        let place = file.into_iter().chain([l.pick("Línea", "Line"), l.pick("Columna", "Column")]);
        Self {
            headings: ["#"].iter().chain(headings).copied().chain(place).collect(),
            rows: items.iter().take(MAX_ROWS).zip(1..).map(row).collect(),
            total: items.len(),
        }
    }
}

fn errors(run: &Execution) -> Table {
    let headings = run.locale.pick(["Tipo", "Descripción"], ["Kind", "Description"]);
    let cells = |error: &Diagnostic| vec![run.kind(error).to_owned(), run.message(error).to_owned()];
    Table::new(run, &run.outcome.errors, &headings, cells, |error| (&error.file, error.line, error.column))
}

fn symbols(run: &Execution) -> Table {
    let l = run.locale;
    let headings = l.pick(["Nombre", "Clase", "Tipo", "Ámbito", "Valor"], ["Name", "Kind", "Type", "Scope", "Value"]);
    let cells = |symbol: &Symbol| {
        let kind = match symbol.kind {
            SymbolKind::Variable => "variable",
            SymbolKind::Array => l.pick("vector", "array"),
            SymbolKind::Parameter => l.pick("parámetro", "parameter"),
            SymbolKind::Function => l.pick("función", "function"),
            SymbolKind::Method => l.pick("método", "method"),
        };
        let scope = symbol.scope.clone().unwrap_or_else(|| "global".into());
        let value = symbol.value.clone().unwrap_or_default();
        vec![symbol.name.clone(), kind.to_owned(), symbol.type_name.clone(), scope, value]
    };
    Table::new(run, &run.outcome.symbols, &headings, cells, |symbol| (&symbol.file, symbol.line, symbol.column))
}

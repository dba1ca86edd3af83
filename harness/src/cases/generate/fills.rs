//! Refuses an entry of `[generate.fill]` that would not be applied, or that would spoil the programs that have it.
//!
//! Either would silently take a construct out of the corpus.

use anyhow::{Context, Result, bail, ensure};

use super::plan::{Grammar, Places, Plan, Site, label};
use super::writer::{Fills, Writer};
use crate::base::source::Source;
use crate::base::text;
use crate::language::node_of;
use crate::language::rules::Rule;

pub fn check<'g>(grammar: &'g Grammar<'g>, places: &Places<'g>) -> Result<()> {
    for (key, texts) in &grammar.language.manifest.generate.fill {
        check_entry(grammar, places, key, texts)
            .with_context(|| format!("language.toml: `generate.fill` for `{key}`"))?;
    }
    Ok(())
}

fn check_entry<'g>(grammar: &'g Grammar<'g>, places: &Places<'g>, key: &str, texts: &[String]) -> Result<()> {
    let node = node_of(key);
    ensure!(
        !grammar.language.is_transparent(node),
        "`{node}` is hidden or transparent, so its fields count as its parent's; name them as `parent.field`"
    );
    let paths = places.get(node).with_context(|| format!("no program can have a node `{node}`"))?;
    let sites: Vec<Site> =
        grammar.sites(node).into_iter().filter(|site| key_of(site).is_some_and(|it| it == key)).collect();
    ensure!(!sites.is_empty(), "`{node}` has no such field; a key is `node.field` or `node.field:token`");
    ensure!(!texts.is_empty(), "it has no texts");
    let around = |site: &Site<'g>| {
        let inner = grammar.changed(site, Plan::Any(site.rule));
        paths.iter().flatten().map(move |path| path.around(inner.clone()))
    };
    for text in texts {
        let only = Fills::from([(key.to_owned(), vec![text.clone()])]);
        let write = |plan: Plan<'g>| Writer::new(grammar, None).preferring(&only).program(&plan, false);
        let mut programs = sites.iter().flat_map(around).map(write).peekable();
        let first = programs.peek().cloned().unwrap_or_default();
        if !programs.any(|program| grammar.language.accepts(&Source::new(&program))) {
            bail!(
                "with `{}` there, this program is not valid:\n{}",
                text::one_line(text),
                text::visible(&first).trim_end()
            );
        }
    }
    Ok(())
}

/// The key under which the writer looks for a site's fill.
fn key_of(site: &Site) -> Option<String> {
    match site.rule {
        Rule::Field(..) => Some(format!("{}.{}", site.node, label(site.rule))),
        Rule::Token(token) => Some(format!("{}:{token}", site.slot())),
        _ => None,
    }
}

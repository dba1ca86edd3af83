//! Changes that break the grammar, for invalid cases. Each is something that a too generous grammar would accept.
//!
//! The mistakes that are easiest to make in a grammar rank first: a part left optional, a list that takes a stray
//! separator, a narrow rule replaced by a wide one.

use super::change::Change;
use super::plan::{FAMILY, Grammar, Plan, Site, label, optional, splice, unwrapped};
use super::wording::Wording;
use crate::base::locale::Text;
use crate::cases::case::Mutation;
use crate::language::rules::Rule;

// The ranks: how likely a student's grammar is to have the mistake.
const LIKELY: usize = 1;
const PLAUSIBLE: usize = 2;
const UNLIKELY: usize = 4;
const LAST_RESORT: usize = 5;
/// Added to the rank of a mutation that is much like another, and so seldom finds anything new.
const REPETITIVE: usize = 2;

/// The mutations of one node's rule.
pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let all_parts: Vec<&Rule> = grammar.rules.values().flat_map(Rule::walk).collect();
    let mut changes = Vec::new();
    for site in grammar.sites(node) {
        Mutator { grammar, all_parts: &all_parts, site: &site, changes: &mut changes }.mutate();
    }
    changes
}

/// Makes the mutations of one site.
struct Mutator<'a, 'g> {
    grammar: &'g Grammar<'g>,
    /// Every part of every rule of the grammar.
    all_parts: &'a [&'g Rule],
    site: &'a Site<'g>,
    changes: &'a mut Vec<Change<'g>>,
}

/// An optional part of a sequence to write as well as the mutation: its index, and its plan.
type Alongside<'g> = Option<(usize, Plan<'g>)>;

impl<'a, 'g: 'a> Mutator<'a, 'g> {
    fn mutate(&mut self) {
        let Site { rule, parent, .. } = *self.site;
        match rule {
            Rule::Seq(parts) => {
                for alongside in self.forms_of_sequence(parts) {
                    self.drop_and_repeat_parts(parts, &alongside);
                    self.mistake_signs(parts, &alongside);
                }
                self.swap_parts(parts);
                self.add_stray_separators(parts);
            }
            Rule::Choice(alternatives) => self.widen(alternatives),
            // The sequence's own mutations cover its keywords and signs.
            _ if self.is_literal(rule) && matches!(parent, Some(Rule::Seq(_))) => {}
            Rule::Token(_) | Rule::Symbol(_) if !matches!(parent, Some(Rule::Choice(_))) => {
                self.widen(std::slice::from_ref(rule));
            }
            _ => {}
        }
    }

    fn words(&self) -> Wording<'a> {
        Wording { language: self.grammar.language, rules: &self.grammar.rules, site: self.site }
    }

    fn add(&mut self, rank: usize, label: String, with: Plan<'g>, what: Text) {
        let site = self.site.clone();
        let has_branches = matches!(self.grammar.rules[site.node], Rule::Choice(_));
        let rank = if has_branches && rank > LIKELY { rank + REPETITIVE } else { rank };
        let mutation = Some(Mutation { construct: site.slot(), what });
        self.changes.push(Change { site, with, label, mutation, rank, rank_again: rank + REPETITIVE });
    }

    fn is_literal(&self, rule: &Rule) -> bool {
        matches!(rule, Rule::Token(name) if self.grammar.language.rules.is_literal(name))
    }

    /// The forms in which to mutate a sequence.
    ///
    /// Students often write a sequence with one optional part as several productions, and may get just one wrong. So
    /// it is mutated without that part, with it, and with its last alternative.
    fn forms_of_sequence(&self, parts: &'g [Rule]) -> Vec<Alongside<'g>> {
        let fills = &self.grammar.language.manifest.generate.fill;
        let is_always_written = |rule: &Rule| fills.contains_key(&format!("{}.{}", self.site.node, label(rule)));
        let mut optionals: Vec<_> = parts.iter().enumerate().filter_map(|(at, it)| Some((at, optional(it)?))).collect();
        optionals.retain(|(_, rule)| !matches!(rule, Rule::Repeat(_)) && !is_always_written(rule));
        let [(at, rule)] = optionals[..] else { return vec![None] };
        let mut forms = vec![None, Some((at, Plan::Any(rule)))];
        if let Rule::Field(field, inner) = rule
            && let Rule::Choice(alternatives) = &**inner
            && let Some(last) = alternatives.last()
        {
            forms.push(Some((at, Plan::Field(field, Plan::Any(last).into()))));
        }
        forms
    }

    /// Leaves out each required part of a sequence, and writes each part twice.
    fn drop_and_repeat_parts(&mut self, parts: &'g [Rule], alongside: &Alongside<'g>) {
        for (at, part) in parts.iter().enumerate() {
            let with = |plans: Vec<Plan<'g>>| replace_part(parts, at, Plan::Seq(plans), alongside);
            if optional(part).is_none() {
                self.add(LIKELY, format!("without-{}", label(part)), with(Vec::new()), self.words().without(part));
            }
            let doubled = with(vec![when_present(part); 2]);
            self.add(
                self.rank_of_doubling(parts, at),
                format!("twice-{}", label(part)),
                doubled,
                self.words().twice(part),
            );
        }
    }

    /// An optional part easily becomes a list, and a terminator or separator is easily written in two rules.
    fn rank_of_doubling(&self, parts: &[Rule], at: usize) -> usize {
        let ends_or_separates = at + 1 == parts.len() || at == 0 && self.site.repeated;
        match optional(&parts[at]) {
            Some(_) => LIKELY,
            None if ends_or_separates && self.is_literal(&parts[at]) => PLAUSIBLE,
            None => UNLIKELY,
        }
    }

    /// Replaces each keyword and sign of a sequence by its lookalikes, such as `;` by `,`.
    fn mistake_signs(&mut self, parts: &'g [Rule], alongside: &Alongside<'g>) {
        for (at, part) in parts.iter().enumerate() {
            if !self.is_literal(part) {
                continue;
            }
            for wrong in self.lookalikes(std::slice::from_ref(part)) {
                let with = replace_part(parts, at, Plan::Any(wrong), alongside);
                self.add(PLAUSIBLE, format!("as-{}", label(wrong)), with, self.words().replaced(part, wrong));
            }
        }
    }

    /// The tokens and nodes that the manifest says are written by mistake for any of these.
    fn lookalikes(&self, allowed: &[Rule]) -> Vec<&'g Rule> {
        let table = &self.grammar.language.manifest.generate.lookalikes;
        let names = allowed.iter().filter(|it| is_symbol(it)).filter_map(|it| table.get(label(it))).flatten();
        let named = |name: &String| self.all_parts.iter().copied().find(|it| is_symbol(it) && label(it) == name);
        names.filter_map(named).filter(|it| !allowed.contains(it)).collect()
    }

    /// Swaps each two neighbours of a sequence, and each two optional parts.
    fn swap_parts(&mut self, parts: &'g [Rule]) {
        for (at, first) in parts.iter().enumerate() {
            for (later, second) in parts.iter().enumerate().skip(at + 1) {
                let both_optional = optional(first).is_some() && optional(second).is_some();
                let rank = match (both_optional, later == at + 1) {
                    (true, true) => LIKELY,
                    (true, false) => PLAUSIBLE,
                    (false, true) => UNLIKELY,
                    (false, false) => continue,
                };
                let swapped = splice(parts, [(at, when_present(second)), (later, when_present(first))]);
                let label = format!("{}-before-{}", label(second), label(first));
                self.add(rank, label, swapped, self.words().swapped(first, second));
            }
        }
    }

    /// Puts a separator after the last item of a list, or before the first.
    fn add_stray_separators(&mut self, parts: &'g [Rule]) {
        for List { at, item, separator } in separated_lists(parts) {
            for (side, order) in [("trailing", [item, separator]), ("leading", [separator, item])] {
                let with = splice(parts, [(at, Plan::Seq(order.map(Plan::Any).into()))]);
                self.add(LIKELY, format!("{side}-separator"), with, self.words().stray(separator));
            }
        }
    }

    /// Writes in the site what a wider rule would take, when the site takes only `allowed`.
    fn widen(&mut self, allowed: &'g [Rule]) {
        self.widen_to_list(allowed);
        let slot_has_words = self.site.field.is_some()
            && !allowed.iter().all(|it| self.is_literal(it))
            && self.grammar.language.manifest.constructs.contains_key(&self.site.slot());
        for (wrong, rank) in self.wider_alternatives(allowed) {
            let words = self.words();
            let what = if slot_has_words { words.in_slot(wrong) } else { words.replaced(self.site.rule, wrong) };
            for (index, (name, form)) in self.grammar.forms(wrong).into_iter().enumerate() {
                self.add(if index == 0 { rank } else { LAST_RESORT }, format!("as-{name}"), form, what.clone());
            }
        }
    }

    /// Writes two items where one goes, if the grammar has a list of such items elsewhere.
    fn widen_to_list(&mut self, allowed: &[Rule]) {
        let sequences = self.all_parts.iter().filter(|rule| matches!(rule, Rule::Seq(_)));
        let mut lists = sequences.flat_map(|rule| separated_lists(rule.parts()));
        let is_of_site = |list: &List| unwrapped(list.item) == self.site.rule || allowed.contains(unwrapped(list.item));
        if let Some(List { item, separator, .. }) = lists.find(is_of_site) {
            let two_items = [unwrapped(item), separator, unwrapped(item)].map(Plan::Any);
            self.add(PLAUSIBLE, "as-list".into(), Plan::Seq(two_items.into()), self.words().as_list());
        }
    }

    /// The lookalikes of what a site allows, and the rest of every wider choice that offers some of it, with ranks.
    fn wider_alternatives(&self, allowed: &[Rule]) -> Vec<(&'g Rule, usize)> {
        let mut wrong: Vec<_> = self.lookalikes(allowed).into_iter().map(|it| (it, PLAUSIBLE)).collect();
        // A token is in many small choices that have nothing to do with its place here.
        let least_width = if matches!(self.site.rule, Rule::Token(_)) { FAMILY } else { allowed.len() + 1 };
        let choices = self.all_parts.iter().filter(|rule| matches!(rule, Rule::Choice(_))).map(|rule| rule.parts());
        for choice in choices.filter(|choice| choice.len() >= least_width) {
            let symbols = choice.iter().filter(|it| is_symbol(it));
            let (shared, rest): (Vec<&Rule>, Vec<&Rule>) = symbols.partition(|it| allowed.contains(it));
            if shared.is_empty() {
                continue;
            }
            // Where several of the choice's alternatives are allowed, a student may add any other. Where only one is,
            // the likely mistake is to allow the whole choice, and the first of the rest shows that.
            let rank = |index: usize| if shared.len() > 1 || index == 0 { LIKELY } else { UNLIKELY };
            wrong.extend(rest.into_iter().enumerate().map(|(index, it)| (it, rank(index))));
        }
        wrong.sort_by_key(|(rule, rank)| (label(rule), *rank));
        wrong.dedup_by_key(|(rule, _)| *rule);
        wrong
    }
}

/// The plan of a sequence with one part replaced.
fn replace_part<'g>(parts: &'g [Rule], at: usize, with: Plan<'g>, alongside: &Alongside<'g>) -> Plan<'g> {
    splice(parts, alongside.clone().into_iter().chain([(at, with)]))
}

/// The default plan of a part, written even if the part is optional.
fn when_present(part: &Rule) -> Plan<'_> {
    Plan::Any(optional(part).unwrap_or(part))
}

/// Whether a rule is a single terminal or nonterminal.
fn is_symbol(rule: &Rule) -> bool {
    matches!(rule, Rule::Token(_) | Rule::Symbol(_))
}

/// `item (separator item)*` in a sequence.
struct List<'g> {
    /// The index of the first item.
    at: usize,
    item: &'g Rule,
    separator: &'g Rule,
}

fn separated_lists(parts: &[Rule]) -> impl Iterator<Item = List<'_>> {
    parts.windows(2).enumerate().filter_map(|(at, pair)| {
        let Rule::Repeat(tail) = optional(&pair[1])? else { return None };
        let [separator, item] = tail.parts() else { return None };
        (*item == pair[0]).then_some(List { at, item, separator })
    })
}

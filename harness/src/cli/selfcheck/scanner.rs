//! `selfcheck --stage lexer`.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;
use serde_json::json;

use super::Checked;
use crate::assessment::causes::lexer::{Departure, departure};
use crate::base::locale::tr;
use crate::base::text::one_line;
use crate::cli::{Exit, Format, print};
use crate::language::editor::listing::Extent;
use crate::reports::view::failure::diff;
use crate::reports::view::text::BOLD;

impl Checked<'_> {
    pub fn scanner(&self) -> Result<Exit> {
        let (marker, locale) = (self.marker, self.marker.locale);
        let by_input: HashMap<String, usize> =
            marker.cases.iter().enumerate().map(|(index, case)| (case.input_digest(), index)).collect();
        let mut by_title: BTreeMap<String, Vec<(usize, Departure)>> = BTreeMap::new();
        let mut ran = 0;
        self.store.each_transcript(self.record, |input, transcript| {
            let Some(&index) = by_input.get(&input) else { return };
            ran += 1;
            if let Some(found) = departure(marker.language, &marker.cases[index], &transcript, marker.reader()) {
                by_title.entry(found.title.get(locale).into()).or_default().push((index, found));
            }
        })?;
        let mut causes: Vec<_> = by_title.into_iter().collect();
        causes.sort_by_key(|(_, cases)| std::cmp::Reverse(cases.len()));
        let differing: usize = causes.iter().map(|(_, cases)| cases.len()).sum();
        let text = self.flags.format == Format::Text;
        if text {
            self.preamble()?;
            let same = ran - differing;
            print(format!("{BOLD}{}{BOLD:#}\n", locale.pick("Analizador léxico", "Scanner")))?;
            print(tr!(
                locale,
                "  programas con los mismos tokens que la referencia: {same} de {ran}\n",
                "  programs with the same tokens as the reference: {same} of {ran}\n"
            ))?;
        }
        self.clear_examples()?;
        let mut rows = Vec::new();
        for ((title, cases), number) in causes.iter_mut().zip(1..) {
            cases.sort_by_key(|(index, _)| (marker.cases[*index].program.len(), *index));
            let (index, Departure { expected, observed, .. }) = &cases[0];
            let (file, command) = self.save_example(number, &marker.cases[*index])?;
            if text {
                print(tr!(
                    locale,
                    "\n{BOLD}{number}. {}{BOLD:#} [casos: {}]\n",
                    "\n{BOLD}{number}. {}{BOLD:#} [cases: {}]\n",
                    one_line(title),
                    cases.len()
                ))?;
            }
            if text && number <= self.flags.causes {
                print(marker.listing(*index)?.ansi(Extent::Whole) + &diff(expected, observed, locale))?;
                self.print_example(&file, &command)?;
            }
            let ids: Vec<&String> = cases.iter().map(|(index, _)| &marker.cases[*index].id).collect();
            rows.push(json!({"title": title, "cases": ids, "example": {"file": file.to_string_lossy(), "expected": expected, "observed": observed, "command": command}}));
        }
        if !text {
            let row = json!({"name": self.record.name, "status": self.record.build.status, "stage": "lexer", "programs": ran, "differing": differing, "causes": rows});
            print(format!("{row}\n"))?;
        }
        Ok(Exit::faults_if(differing > 0))
    }
}

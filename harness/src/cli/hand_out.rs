//! `language pack`: writes the file that students get, and tells staff what it gives away.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;

use super::options::CaseFlags;
use super::{Context, Exit, print};
use crate::base::files;
use crate::base::locale::{Locale, tr};
use crate::course::handout::{self, Handout};
use crate::language::{Language, pack_file};

#[derive(Args)]
pub struct HandOut {
    /// The pack's folder [default: the language in use]
    dir: Option<PathBuf>,
    /// The file to write [default: the folder's name with .pl1pack, in the current folder]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The seed of the students' cases. The course file's seed is never used
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl HandOut {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let language = self.dir.as_deref().map_or_else(|| context.language(), Language::open)?;
        let Some(folder) = language.folder() else {
            bail!("name a pack's folder; students already have the languages that are built into pl1")
        };
        let out = self.out.unwrap_or_else(|| format!("{}.{}", files::name_of(folder), pack_file::EXTENSION).into());
        ensure!(
            !out.exists() || out.extension().is_some_and(|it| it == pack_file::EXTENSION),
            "{} exists and is not a pack file; choose another --out",
            out.display()
        );
        // A misspelt name under `hidden` would hand its case out.
        CaseFlags::default().load(context, &language)?;
        let handout = handout::write(&language, &context.course, self.seed, &out)?;
        print(summary(&handout, &language, &out.display().to_string(), context))?;
        if context.course.has_open_examples() {
            print(open_examples_left_out(context.locale()))?;
        }
        Ok(Exit::Done)
    }
}

fn summary(handout: &Handout, language: &Language, file: &str, context: &Context) -> String {
    let (l, Handout { cases, left_out }) = (context.locale(), handout);
    let rules = language.rules.rules.len();
    let left_out = match left_out {
        0 => tr!(
            l,
            "No se ha ocultado ningún caso de este paquete. Para ocultar alguno, póngalo en `hidden` y pase --course.",
            "No case of this pack is hidden. To hide some, list them under `hidden` and pass --course."
        ),
        _ => tr!(
            l,
            "Quedan fuera {left_out} casos ocultos o excluidos.",
            "{left_out} hidden or excluded cases are left out."
        ),
    };
    tr!(
        l,
        "Se ha escrito {file}, con {cases} casos y sus resultados esperados. Se usa con --language {file}.\n\
         {left_out}\n\
         No contiene los fuentes de la solución modelo, ni los casos que añade el fichero del curso.\n\n\
         Sí revela TODA la gramática: sus {rules} reglas, con sus nombres, precedencias y patrones léxicos.\n\
         El fichero es un zip, y quien lo abra puede copiarlas a parser.cup. También puede generar casos como los\n\
         generados que usted oculte: solo son secretos los programas que escriba usted.\n",
        "Wrote {file}, with {cases} cases and their expected results. Students use it with --language {file}.\n\
         {left_out}\n\
         It has none of the model solution's sources, and none of the cases that the course file adds.\n\n\
         It does reveal the WHOLE grammar: its {rules} rules, with their names, precedences and token patterns.\n\
         The file is a zip, and whoever opens it can copy them into parser.cup. They can also generate cases like\n\
         the generated ones that you hide: only programs that you write yourself are secret.\n"
    )
}

/// They are not copied into the pack file, because an example may be the text of a hidden case.
fn open_examples_left_out(locale: Locale) -> String {
    tr!(
        locale,
        "\nNo contiene los [[open_examples]] del fichero del curso, así que `selfcheck` puntuará esos puntos. Páselos\n\
         a language.toml y vuelva a crear el fichero.\n",
        "\nIt does not have the course file's [[open_examples]], so `selfcheck` will score those points. Move them to\n\
         language.toml, and make the file again.\n"
    )
}

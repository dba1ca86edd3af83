//! `doctor`: what this machine has and lacks.

use anyhow::{Context, Result};

use super::{Exit, print};
use crate::base::files::TempFolder;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::View;
use crate::runner::skeleton::toolchain::{CUP, JFLEX, Tool, Toolchain};

pub(super) fn run() -> Result<Exit> {
    let jdk = Toolchain::find()
        .and_then(|it| it.prepare().map(|()| format!("{} at {}", it.jdk.version, it.jdk.home.display())));
    let jar = |tool: Tool| tool.jar().map(|path| path.display().to_string());
    let sandbox = TempFolder::new(&std::env::temp_dir())
        .and_then(|scratch| Sandbox::confined(&View::default(), &scratch.0))
        .map(|_| "bubblewrap works".into());
    let program = |name: &str, package: &str| {
        which::which(name)
            .map(|path| path.display().to_string())
            .ok()
            .with_context(|| format!("install it (Debian or Ubuntu: apt-get install {package})"))
    };
    let checks = [
        ("JDK", "to build and run JFlex/CUP compilers", true, jdk),
        ("JFlex", "for submissions that ship none", false, jar(JFLEX)),
        ("CUP", "for submissions that ship none", false, jar(CUP)),
        ("sandbox", "by `pl1 grade`, unless it is given --no-sandbox", false, sandbox),
        ("C compiler", "to load a language pack", false, program("cc", "gcc")),
        ("Node.js", "to build or check a language pack", false, program("node", "nodejs")),
    ];
    for (name, purpose, _, found) in &checks {
        print(match found {
            Ok(detail) => format!("ok       {name}: {detail}\n"),
            Err(error) => format!("MISSING  {name}, needed {purpose}: {error:#}\n"),
        })?;
    }
    Ok(if checks.iter().any(|(_, _, essential, found)| *essential && found.is_err()) {
        Exit::Failed
    } else {
        Exit::Done
    })
}

//! `doctor`: what this machine has and lacks.

use anyhow::{Context, Result};

use super::{Exit, print};
use crate::base::files::TempFolder;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::View;
use crate::runner::skeleton::toolchain::{CUP, JFLEX, Tool, Toolchain};

/// Something that pl1 uses, and what was found of it.
struct Check {
    name: &'static str,
    /// Completes "needed ...".
    purpose: &'static str,
    found: Result<String>,
}

/// Fails only without a JDK. Everything else is needed for some uses and not for others.
pub(super) fn run() -> Result<Exit> {
    let jdk = jdk();
    let exit = if jdk.is_ok() { Exit::Done } else { Exit::Failed };
    let checks = [
        Check { name: "JDK", purpose: "to build and run JFlex/CUP compilers", found: jdk },
        Check { name: "JFlex", purpose: "for submissions that ship none", found: jar(&JFLEX) },
        Check { name: "CUP", purpose: "for submissions that ship none", found: jar(&CUP) },
        Check { name: "sandbox", purpose: "by `pl1 grade`, unless it is given --no-sandbox", found: sandbox() },
        Check {
            name: "C compiler",
            purpose: "to import a language or use a pack's folder",
            found: program("cc", "gcc"),
        },
        Check { name: "Node.js", purpose: "to build a pack that is written by hand", found: program("node", "nodejs") },
        Check {
            name: "Graphviz",
            purpose: "for the pictures of `pl1 run --report`",
            found: program("dot", "graphviz"),
        },
    ];
    for Check { name, purpose, found } in checks {
        let entry = match found {
            Ok(detail) => format!("ok       {name}: {detail}"),
            Err(error) => format!("MISSING  {name}, needed {purpose}: {error:#}"),
        };
        print(entry.replace('\n', "\n         ") + "\n")?;
    }
    Ok(exit)
}

/// Compiling the harness's own Java programs shows that the JDK works.
fn jdk() -> Result<String> {
    let toolchain = Toolchain::find()?;
    toolchain.prepare()?;
    Ok(format!("{} at {}", toolchain.jdk.version, toolchain.jdk.home.display()))
}

fn jar(tool: &Tool) -> Result<String> {
    Ok(tool.jar()?.display().to_string())
}

fn sandbox() -> Result<String> {
    let scratch = TempFolder::new(&std::env::temp_dir())?;
    let sandbox = Sandbox::confined(&View::default(), &scratch.0)?;
    Ok(sandbox.landlock_notice().unwrap_or("bubblewrap works").to_owned())
}

fn program(name: &str, package: &str) -> Result<String> {
    let found = which::which(name).ok().map(|path| path.display().to_string());
    found.with_context(|| format!("install it (Debian or Ubuntu: apt-get install {package})"))
}

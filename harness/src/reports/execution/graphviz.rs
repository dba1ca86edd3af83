//! Has Graphviz's `dot` draw a graph, within a time limit, since a large one could take it hours.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::base::locale::{Text, both};
use crate::base::text;

/// For all the pictures of one page.
const SECONDS: u64 = 20;
const POLL: Duration = Duration::from_millis(10);

pub struct Graphviz {
    dot: PathBuf,
    deadline: Instant,
}

impl Graphviz {
    /// The error says that it is not installed.
    pub fn find() -> Result<Self, Text> {
        let dot = which::which("dot").map_err(|_| {
            both!(
                "Graphviz no está instalado (no hay ningún `dot` en el PATH)",
                "Graphviz is not installed (there is no `dot` on the PATH)"
            )
        })?;
        Ok(Self { dot, deadline: Instant::now() + Duration::from_secs(SECONDS) })
    }

    /// An `<svg>` element, from a DOT file.
    pub fn draw(&self, file: &Path) -> Result<String> {
        // Files and not pipes, so that `dot` never waits for a reader.
        let scratch = tempfile::tempdir()?;
        let (picture, complaints) = (scratch.path().join("picture"), scratch.path().join("complaints"));
        let mut command = Command::new(&self.dot);
        command.arg("-Tsvg").stdin(File::open(file)?).stdout(Stdio::from(File::create(&picture)?));
        let mut child = command.stderr(File::create(&complaints)?).spawn().context("Graphviz")?;
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if Instant::now() > self.deadline {
                child.kill()?;
                child.wait()?;
                bail!(both!("Graphviz tardó más de {SECONDS} segundos", "Graphviz took over {SECONDS} seconds"));
            }
            std::thread::sleep(POLL);
        };
        let complaint = text::decode_output(&text::read_file(&complaints)?);
        let complaint = text::shorten(complaint.trim(), 300);
        ensure!(status.success(), both!("Graphviz falló: {complaint}", "Graphviz failed: {complaint}"));
        let svg = text::decode_output(&text::read_file(&picture).context("Graphviz")?);
        let start = svg.find("<svg").with_context(|| both!("Graphviz no dibujó nada", "Graphviz drew nothing"))?;
        Ok(svg[start..].to_owned())
    }
}

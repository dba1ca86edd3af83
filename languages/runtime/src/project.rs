//! The files that a program may import. Nothing outside its own folder can be read through this.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::message;
use crate::outcome::Message;

/// Where a program's imports come from.
#[derive(Clone, Debug)]
pub enum Project {
    /// The files directly in a folder.
    Folder {
        /// The folder.
        path: PathBuf,
        /// Turns a file's bytes into text, or refuses a binary file.
        decode: fn(&[u8]) -> Option<String>,
    },
    /// Texts by file name, extension included.
    Memory(BTreeMap<String, String>),
}

impl Default for Project {
    /// A project with nothing to import.
    fn default() -> Self {
        Self::Memory(BTreeMap::new())
    }
}

impl Project {
    /// A file's text. If the file is longer than `most_bytes`, the text is too, but it may be cut short.
    pub(crate) fn read(&self, name: &str, most_bytes: usize) -> Result<String, Message> {
        let (folder, decode) = match self {
            Self::Memory(files) => return files.get(name).cloned().ok_or_else(|| missing(name)),
            Self::Folder { path, decode } => (path, decode),
        };
        let path = confined(folder, name)?;
        let mut bytes = Vec::new();
        // UTF-16 takes two bytes where UTF-8 takes one.
        let enough = (most_bytes as u64).saturating_add(2).saturating_mul(2);
        File::open(path)
            .and_then(|file| file.take(enough).read_to_end(&mut bytes))
            .map_err(|error| message!("no se puede leer `{name}`: {error}", "`{name}` cannot be read: {error}"))?;
        decode(&bytes).ok_or_else(|| message!("`{name}` no es un fichero de texto", "`{name}` is not a text file"))
    }
}

/// The real path of a plain file of the folder. A link that leads out of the folder is refused.
fn confined(folder: &Path, name: &str) -> Result<PathBuf, Message> {
    // Joining makes `.` of the empty path, which is the parent of a bare file name.
    let folder = Path::new(".").join(folder).canonicalize().map_err(|_| missing(name))?;
    let path = folder.join(name).canonicalize().ok().filter(|path| path.is_file()).ok_or_else(|| missing(name))?;
    if !path.starts_with(folder) {
        return Err(message!("`{name}` está fuera del proyecto", "`{name}` is outside the project"));
    }
    Ok(path)
}

fn missing(name: &str) -> Message {
    message!("el proyecto no tiene ningún fichero `{name}`", "the project has no file `{name}`")
}

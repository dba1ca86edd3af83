//! What every other part needs, and that knows nothing of compilers or marks: decoding text, positions in it,
//! Spanish and English, and files that are written whole or not at all.

pub mod files;
pub mod input;
pub mod locale;
pub mod lock;
pub mod numbering;
pub mod paths;
pub mod permissions;
pub mod sampling;
pub mod seal;
pub mod sealed_folder;
pub mod source;
pub mod text;
pub mod version;

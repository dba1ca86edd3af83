//! Paths as other programs and people need them. On Unix there is little to do; Windows has several traps.
//!
//! - `Path::canonicalize` gives `\\?\C:\…`, which Rust takes but `java` and `cmd` do not.
//! - `java` gets its arguments in the system's code page, and loses any letter that this lacks.
//! - No program can be started in a folder whose path is near 260 characters long.
//! - Some names, such as `aux.java`, are those of devices.

use std::io;
use std::path::{Path, PathBuf};

/// The absolute path of something that exists.
pub fn full(path: &Path) -> io::Result<PathBuf> {
    // Resolving it would turn a network drive's letter into a server's name, in which `cmd` does not start.
    if cfg!(windows) {
        path.metadata().and_then(|_| std::path::absolute(dunce::simplified(path)))
    } else {
        path.canonicalize()
    }
}

/// A relative path as text that is the same on every system.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Whether Windows takes a file's name for a device, as it does with any extension and in any letter case.
pub fn is_device_on_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_lowercase();
    let is_port = matches!(stem.as_bytes(), [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']);
    is_port || ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&stem.as_str())
}

/// A form of an existing, absolute path that any program can be given, or be started in.
#[cfg(unix)]
pub fn for_other_programs(path: &Path) -> anyhow::Result<PathBuf> {
    Ok(path.to_owned())
}

#[cfg(windows)]
pub use windows::for_other_programs;

#[cfg(windows)]
#[allow(unsafe_code, reason = "the standard library knows neither short names nor code pages")]
mod windows {
    use std::ffi::OsString;
    use std::os::windows::ffi::{OsStrExt, OsStringExt};
    use std::path::{Path, PathBuf};
    use std::ptr::{null, null_mut};

    use anyhow::{Context, Result};
    use windows_sys::Win32::Globalization::{CP_ACP, CP_UTF8, GetACP, WC_NO_BEST_FIT_CHARS, WideCharToMultiByte};
    use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;

    /// Of the 260 characters that Windows allows, this leaves some for the names that are added to it.
    const LONGEST: usize = 200;

    /// A form of an existing, absolute path that any program can be given, or be started in.
    pub fn for_other_programs(path: &Path) -> Result<PathBuf> {
        let usable = |path: &Path| Some(without_verbatim_prefix(path)).filter(|it| is_usable(it));
        usable(path).or_else(|| usable(&short_form(path)?)).with_context(|| {
            format!(
                "other programs cannot use {}: it is over {LONGEST} characters long, or has letters outside this \
                 system's code page. Use a folder such as C:\\pl1 (--out moves results, and XDG_CACHE_HOME the cache)",
                without_verbatim_prefix(path).display()
            )
        })
    }

    fn without_verbatim_prefix(path: &Path) -> PathBuf {
        let Some(rest) = path.to_str().and_then(|it| it.strip_prefix(r"\\?\")) else { return path.to_owned() };
        rest.strip_prefix(r"UNC\").map_or(rest.into(), |share| format!(r"\\{share}").into())
    }

    /// Without it, Windows takes no path of over 260 characters.
    fn with_verbatim_prefix(path: &Path) -> PathBuf {
        let plain = without_verbatim_prefix(path).to_string_lossy().into_owned();
        plain.strip_prefix(r"\\").map_or_else(|| format!(r"\\?\{plain}"), |share| format!(r"\\?\UNC\{share}")).into()
    }

    fn is_usable(path: &Path) -> bool {
        let text = wide(path);
        text.len() <= LONGEST && fits_code_page(&text)
    }

    /// UTF-16 that ends with a zero, as Windows takes text.
    fn wide(path: &Path) -> Vec<u16> {
        path.as_os_str().encode_wide().chain([0]).collect()
    }

    fn fits_code_page(text: &[u16]) -> bool {
        // SAFETY: it takes no arguments.
        if unsafe { GetACP() } == CP_UTF8 {
            return true;
        }
        let mut converted = vec![0_u8; 4 * LONGEST];
        let (buffer, capacity, mut lost_a_letter) = (converted.as_mut_ptr(), converted.len() as i32, 0);
        // SAFETY: `text` ends with a zero, as a length of -1 says, and `buffer` has room for `capacity` bytes.
        let length = unsafe {
            let exact = WC_NO_BEST_FIT_CHARS;
            WideCharToMultiByte(CP_ACP, exact, text.as_ptr(), -1, buffer, capacity, null(), &mut lost_a_letter)
        };
        length > 0 && lost_a_letter == 0
    }

    /// The path with names such as `PRACTI~1`. On a disk that keeps no such names, it is no shorter.
    fn short_form(path: &Path) -> Option<PathBuf> {
        let long = wide(&with_verbatim_prefix(path));
        // SAFETY: `long` ends with a zero. Given no buffer, the call only says what size of one it needs.
        let capacity = unsafe { GetShortPathNameW(long.as_ptr(), null_mut(), 0) };
        let mut short = vec![0; capacity as usize];
        // SAFETY: `short` has room for `capacity` characters.
        let length = unsafe { GetShortPathNameW(long.as_ptr(), short.as_mut_ptr(), capacity) };
        (1..capacity).contains(&length).then(|| OsString::from_wide(&short[..length as usize]).into())
    }
}

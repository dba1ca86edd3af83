//! This machine's JDK, JFlex and CUP, and the Java programs that the harness runs on them.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::base::files;
use crate::base::text;
use crate::runner::limits::Limits;

pub const HOW_TO_GET_JDK: &str = "install a JDK, version 11 or later (Debian or Ubuntu: apt-get install default-jdk-headless; \
                                  elsewhere: https://adoptium.net), and put javac on the PATH or set JAVA_HOME";

const SOURCES: [(&str, &str); 7] = [
    ("Build.java", include_str!("java/Build.java")),
    ("CaseLoader.java", include_str!("java/CaseLoader.java")),
    ("ClassFile.java", include_str!("java/ClassFile.java")),
    ("Library.java", include_str!("java/Library.java")),
    ("Rewriter.java", include_str!("java/Rewriter.java")),
    ("Statics.java", include_str!("java/Statics.java")),
    ("Warm.java", include_str!("java/Warm.java")),
];

/// A generator that the machine supplies when a submission ships none.
pub struct Tool {
    pub name: &'static str,
    /// Entries of a jar, any of which shows that it holds the tool.
    pub marks: &'static [&'static str],
    variable: &'static str,
    package: &'static str,
    places: &'static [&'static str],
}

pub const JFLEX: Tool = Tool {
    name: "JFlex",
    marks: &["JFlex/Main.class", "jflex/Main.class"],
    variable: "PL1_JFLEX_JAR",
    package: "jflex",
    places: &["/usr/share/java/jflex.jar", "/usr/share/java/jflex/jflex.jar"],
};

pub const CUP: Tool = Tool {
    name: "CUP",
    marks: &["java_cup/Main.class"],
    variable: "PL1_CUP_JAR",
    package: "cup",
    places: &["/usr/share/java/cup.jar", "/usr/share/java/java_cup.jar"],
};

impl Tool {
    pub fn jar(&self) -> Result<PathBuf> {
        let candidates = std::env::var_os(self.variable)
            .map_or(self.places.iter().map(PathBuf::from).collect(), |path| vec![path.into()]);
        let Self { name, package, variable, .. } = self;
        candidates.iter().find_map(|path: &PathBuf| path.canonicalize().ok()).with_context(|| {
            format!("this machine has no {name}; install it (Debian or Ubuntu: apt-get install {package}) or name its jar in {variable}")
        })
    }
}

pub struct Jdk {
    pub home: PathBuf,
    pub version: String,
}

impl Jdk {
    pub fn find() -> Result<Self> {
        let from_path = || Some(which::which("javac").ok()?.canonicalize().ok()?.ancestors().nth(2)?.to_owned());
        // macOS and version managers put a stand-in on the PATH, which has to be asked.
        let from_java = || {
            let settings = Command::new("java").args(["-XshowSettings:properties", "-version"]).output().ok()?.stderr;
            String::from_utf8_lossy(&settings)
                .lines()
                .find_map(|line| line.trim().strip_prefix("java.home = ").map(PathBuf::from))
        };
        let jdk = std::env::var_os("JAVA_HOME").and_then(|home| Self::at(home.as_ref()));
        let jdk = jdk.or_else(|| Self::at(&from_path()?)).or_else(|| Self::at(&from_java()?));
        let jdk = jdk.with_context(|| format!("no JDK was found; {HOW_TO_GET_JDK}"))?;
        ensure!(jdk.feature() >= 11, "JDK {} is too old; {HOW_TO_GET_JDK}", jdk.version);
        Ok(jdk)
    }

    fn at(home: &Path) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"').to_owned();
        let jdk = Self { home: home.canonicalize().ok()?, version };
        jdk.program("javac").is_file().then_some(jdk)
    }

    /// 17, for 17.0.15.
    pub fn feature(&self) -> u32 {
        self.version.split(['.', '-']).next().and_then(|it| it.parse().ok()).unwrap_or(0)
    }

    fn program(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(name).with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// `java`, set for short runs whose output does not depend on the machine.
    pub fn java(&self, limits: &Limits) -> Vec<OsString> {
        let fixed = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Xlog:disable -Djava.awt.headless=true \
                     -Duser.language=en -Duser.country=US -Dfile.encoding=UTF-8 -Dstdout.encoding=UTF-8 -Dstderr.encoding=UTF-8";
        // The JVM needs room beside its heap, and cannot start under a limit on address space.
        let heap = (limits.memory_mib.get() / 2).max(16);
        let heap = format!("-Xmx{heap}m -Xms{}m", heap.min(96));
        let options = fixed.split_whitespace().chain(heap.split(' ')).map(OsString::from);
        [self.program("java").into()].into_iter().chain(options).collect()
    }
}

pub struct Toolchain {
    pub jdk: Jdk,
    /// Holds the harness's own jar, and an archive of the classes that javac loads.
    folder: PathBuf,
}

impl Toolchain {
    pub fn find() -> Result<Self> {
        let jdk = Jdk::find()?;
        let name = text::digest(
            SOURCES.map(|(_, source)| source).into_iter().chain([&*jdk.version, &*jdk.home.to_string_lossy()]),
        );
        Ok(Self { folder: files::user_cache(&format!("java/{}", &name[..16]))?, jdk })
    }

    /// What a confined build or run has to read.
    pub fn readable(&self) -> Vec<PathBuf> {
        [self.jdk.home.clone(), self.folder.clone()]
            .into_iter()
            .chain([JFLEX, CUP].iter().filter_map(|tool| tool.jar().ok()))
            .collect()
    }

    /// Everything here that could change a result.
    pub fn versions(&self) -> Vec<(String, String)> {
        let jars = [JFLEX, CUP].into_iter().filter_map(|tool| {
            let jar = tool.jar().ok()?;
            Some((tool.name.to_lowercase(), format!("{} sha256:{}", files::name_of(&jar), files::digest(&jar).ok()?)))
        });
        let drivers = text::digest(SOURCES.map(|(_, source)| source));
        [("jdk".into(), self.jdk.version.clone()), ("drivers".into(), drivers)].into_iter().chain(jars).collect()
    }

    /// The command that starts one of the harness's Java programs.
    pub fn driver(&self, class: &str, options: &[&str], limits: &Limits) -> Vec<OsString> {
        let archive = self.folder.join("classes.jsa");
        let shared = archive.exists().then(|| format!("-XX:SharedArchiveFile={}", archive.display()));
        let mut words = self.jdk.java(limits);
        words.extend(shared.iter().map(String::as_str).chain(options.iter().copied()).map(OsString::from));
        words.extend(["-cp".into(), self.folder.join("pl1.jar").into(), format!("pl1.{class}").into()]);
        words
    }

    /// Compiles the harness's Java programs, once for each JDK.
    pub fn prepare(&self) -> Result<()> {
        let lock = File::create(self.folder.join("lock"))?;
        lock.lock()?;
        let ready = self.folder.join("ready");
        if ready.exists() {
            return Ok(());
        }
        let classes = self.folder.join("classes");
        fs::create_dir_all(&classes)?;
        for (name, source) in SOURCES {
            fs::write(self.folder.join(name), source)?;
        }
        let mut javac = Command::new(self.jdk.program("javac"));
        javac
            .args(["-J-XX:TieredStopAtLevel=1", "-XDstringConcat=inline", "-d", "classes"])
            .args(SOURCES.map(|(name, _)| name));
        let compiled = javac
            .current_dir(&self.folder)
            .output()
            .with_context(|| format!("javac does not start; {HOW_TO_GET_JDK}"))?;
        ensure!(compiled.status.success(), "javac does not work: {}", String::from_utf8_lossy(&compiled.stderr));
        let mut jar = zip::ZipWriter::new(File::create(self.folder.join("pl1.jar"))?);
        for class in files::children(&classes.join("pl1"))? {
            jar.start_file(format!("pl1/{}", files::name_of(&class)), zip::write::SimpleFileOptions::default())?;
            jar.write_all(&fs::read(class)?)?;
        }
        jar.finish()?;

        // Mapping javac's classes from an archive halves a build. A JDK that cannot make one does without.
        files::remove(&self.folder.join("classes.jsa"))?;
        let words = self.driver("Build", &["-XX:ArchiveClassesAtExit=partial.jsa"], &Limits::default());
        let rehearsal = Command::new(&words[0])
            .args(&words[1..])
            .args(["--rehearse"])
            .args(SOURCES.map(|(name, _)| name))
            .current_dir(&self.folder)
            .output()?;
        if rehearsal.status.success() {
            let _ = fs::rename(self.folder.join("partial.jsa"), self.folder.join("classes.jsa"));
        }
        Ok(fs::write(ready, "")?)
    }
}

//! This machine's JDK, JFlex and CUP, and the Java programs that the harness runs on them.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};

use super::jdk::{Jdk, with_remedy};
use crate::base::files;
use crate::base::locale::both;
use crate::base::sealed_folder::SealedFolder;
use crate::base::{paths, text};
use crate::runner::limits::Limits;

/// The harness's own Java programs. They are compiled on first use, by the JDK that will run them.
const SOURCES: &[(&str, &str)] = &[
    ("Build.java", include_str!("java/Build.java")),
    ("Case.java", include_str!("java/Case.java")),
    ("CaseLoader.java", include_str!("java/CaseLoader.java")),
    ("Channel.java", include_str!("java/Channel.java")),
    ("ClassFile.java", include_str!("java/ClassFile.java")),
    ("Code.java", include_str!("java/Code.java")),
    ("ConstantEnums.java", include_str!("java/ConstantEnums.java")),
    ("ConstantTables.java", include_str!("java/ConstantTables.java")),
    ("ExitTrappingLoader.java", include_str!("java/ExitTrappingLoader.java")),
    ("Hooks.java", include_str!("java/Hooks.java")),
    ("Inspect.java", include_str!("java/Inspect.java")),
    ("Library.java", include_str!("java/Library.java")),
    ("Policy.java", include_str!("java/Policy.java")),
    ("Rehearsal.java", include_str!("java/Rehearsal.java")),
    ("Rewriter.java", include_str!("java/Rewriter.java")),
    ("SharedBuild.java", include_str!("java/SharedBuild.java")),
    ("Statics.java", include_str!("java/Statics.java")),
    ("Warm.java", include_str!("java/Warm.java")),
];

const DRIVER_JAR: &str = "pl1.jar";
/// The classes that builds and cases load, in a form that a JVM maps into memory instead of reading them.
const CLASS_ARCHIVE: &str = "classes.jsa";

/// A generator that the machine supplies when a submission ships none.
pub struct Tool {
    pub name: &'static str,
    /// Entries of a jar, any of which shows that it holds the tool.
    pub main_classes: &'static [&'static str],
    /// The environment variable that names its jar.
    variable: &'static str,
    /// Debian's name for it.
    package: &'static str,
    /// Where systems install its jar.
    places: &'static [&'static str],
}

pub const JFLEX: Tool = Tool {
    name: "JFlex",
    main_classes: &["JFlex/Main.class", "jflex/Main.class"],
    variable: "PL1_JFLEX_JAR",
    package: "jflex",
    places: &["/usr/share/java/jflex.jar", "/usr/share/java/jflex/jflex.jar"],
};

pub const CUP: Tool = Tool {
    name: "CUP",
    main_classes: &["java_cup/Main.class"],
    variable: "PL1_CUP_JAR",
    package: "cup",
    places: &["/usr/share/java/cup.jar", "/usr/share/java/java_cup.jar"],
};

impl Tool {
    /// This machine's copy of the tool.
    pub fn jar(&self) -> Result<PathBuf> {
        let candidates = std::env::var_os(self.variable)
            .map_or(self.places.iter().map(PathBuf::from).collect(), |path| vec![path.into()]);
        let Self { name, package, variable, .. } = self;
        let found = candidates.iter().find_map(|path: &PathBuf| path.canonicalize().ok()).with_context(|| {
            format!("this machine has no {name}; install it (Debian or Ubuntu: apt-get install {package}) or name its jar in {variable}")
        })?;
        paths::for_other_programs(&found)
    }
}

pub struct Toolchain {
    pub jdk: Jdk,
    /// In the user's cache. It holds the harness's Java programs, compiled by this JDK.
    folder: PathBuf,
    generators: Vec<Generator>,
    /// How compiling those programs went, once that has been tried.
    prepared: OnceLock<Result<(), String>>,
}

/// The machine's copy of JFlex or CUP.
struct Generator {
    name: &'static str,
    jar: PathBuf,
    digest: String,
}

fn digest_of_sources() -> String {
    text::digest(SOURCES.iter().map(|(_, source)| source))
}

impl Toolchain {
    pub fn find() -> Result<Self> {
        let jdk = Jdk::find()?;
        let name = text::digest([&*digest_of_sources(), &*jdk.version, &*jdk.home.to_string_lossy()]);
        let folder = paths::for_other_programs(&files::user_cache("drivers")?)?.join(&name[..16]);
        fs::create_dir_all(&folder)?;
        let generator = |tool: &Tool| {
            let jar = tool.jar().ok()?;
            Some(Generator { name: tool.name, digest: files::digest(&jar).ok()?, jar })
        };
        let generators = [JFLEX, CUP].iter().filter_map(generator).collect();
        Ok(Self { jdk, folder, generators, prepared: OnceLock::new() })
    }

    /// Whether this is the SHA-256 of the machine's own JFlex or CUP.
    pub fn has_generator(&self, digest: &str) -> bool {
        self.generators.iter().any(|generator| generator.digest == digest)
    }

    /// What a confined build or run has to read.
    pub fn readable(&self) -> Vec<PathBuf> {
        let jars = self.generators.iter().map(|generator| &generator.jar);
        [&self.jdk.home, &self.folder].into_iter().chain(jars).cloned().collect()
    }

    /// Everything here that could change a result.
    pub fn versions(&self) -> Vec<(String, String)> {
        let mut versions = vec![("jdk".into(), self.jdk.version.clone()), ("drivers".into(), digest_of_sources())];
        for Generator { name, jar, digest } in &self.generators {
            versions.push((name.to_lowercase(), format!("{} sha256:{digest}", files::name_of(jar))));
        }
        versions
    }

    /// The command that starts one of the harness's Java programs.
    pub fn driver(&self, class: &str, jvm_options: &[&str], limits: &Limits) -> Vec<OsString> {
        let mut words = self.jdk.java(limits);
        let archive = self.folder.join(CLASS_ARCHIVE);
        if archive.exists() {
            words.push(format!("-XX:SharedArchiveFile={}", archive.display()).into());
        }
        words.extend(jvm_options.iter().map(OsString::from));
        words.extend(["-cp".into(), self.folder.join(DRIVER_JAR).into(), format!("pl1.{class}").into()]);
        words
    }

    /// Compiles the harness's Java programs, unless this or an earlier run has.
    pub fn prepare(&self) -> Result<()> {
        let outcome = self.prepared.get_or_init(|| self.fill_folder().map_err(|error| format!("{error:#}")));
        outcome.clone().map_err(|complaint| anyhow!(complaint))
    }

    fn fill_folder(&self) -> Result<()> {
        let folder = SealedFolder::open(&self.folder)?;
        if folder.was_intact() {
            return Ok(());
        }
        self.compile_drivers()?;
        self.pack_drivers()?;
        self.archive_classes()?;
        folder.seal()
    }

    fn compile_drivers(&self) -> Result<()> {
        fs::create_dir_all(self.folder.join("classes"))?;
        for (name, source) in SOURCES {
            fs::write(self.folder.join(name), source)?;
        }
        let compiled = Command::new(self.jdk.program("javac"))
            .args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-XDstringConcat=inline", "-d", "classes"])
            .args(SOURCES.iter().map(|(name, _)| name))
            .current_dir(&self.folder)
            .output()
            .with_context(|| with_remedy(both!("javac no arranca", "javac does not start")))?;
        ensure!(compiled.status.success(), "javac does not work: {}", String::from_utf8_lossy(&compiled.stderr));
        Ok(())
    }

    /// A JVM archives only the classes that come from a jar.
    fn pack_drivers(&self) -> Result<()> {
        let mut jar = zip::ZipWriter::new(File::create(self.folder.join(DRIVER_JAR))?);
        for class in files::children(&self.folder.join("classes/pl1"))? {
            jar.start_file(format!("pl1/{}", files::name_of(&class)), zip::write::SimpleFileOptions::default())?;
            jar.write_all(&fs::read(class)?)?;
        }
        jar.finish()?;
        Ok(())
    }

    /// The archive halves a cold build. A JDK that cannot make one does without.
    fn archive_classes(&self) -> Result<()> {
        let words = self.driver("Rehearsal", &["-XX:ArchiveClassesAtExit=partial.jsa"], &Limits::default());
        let rehearsal =
            Command::new(&words[0]).args(&words[1..]).arg("Build.java").current_dir(&self.folder).output()?;
        if rehearsal.status.success() {
            let _ = files::rename(&self.folder.join("partial.jsa"), &self.folder.join(CLASS_ARCHIVE));
        }
        Ok(())
    }
}

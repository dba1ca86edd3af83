//! The lines that a runtime prints when a compiler breaks down: Java's and Node's traces, Python's tracebacks.

use super::outcome::ErrorKind;

/// How lines begin that show a breakdown whatever else they say.
const BREAKDOWNS: &[&str] = &[
    "Traceback (most recent call last)",
    "Segmentation fault",
    "Error: Could not find or load",
    "Error: Main method",
    "Error: Unable to initialize",
    "Error: LinkageError",
    // The skeleton, when the generated classes are missing.
    "Error! Scanner or parser not",
    // Python, about the compiler's own source.
    "SyntaxError: invalid syntax",
    // Bison and flex, when they fail for reasons of their own.
    "memory exhausted",
    "fatal flex scanner internal error",
    "fatal error - scanner input buffer overflow",
    "input in flex scanner failed",
    "flex scanner push-back overflow",
    "out of dynamic memory in yy",
    "start-condition stack underflow",
];

/// Parts of the names of exceptions that a runtime throws for a bug. Their messages may well name the class
/// `LexicalError`, or say "expected", but never speak of the program.
const BUGS: &[&str] = &[
    "Assertion",
    "NullPointer",
    "ClassCast",
    "OutOfBounds",
    "NoClassDefFound",
    "ClassNotFound",
    "NoSuch",
    "NumberFormat",
    "StackOverflow",
    "OutOfMemory",
    "IllegalAccess",
    "FileNotFound",
    "IncompatibleClassChange",
    "TypeError",
    "KeyError",
    "IndexError",
    "NameError",
    "AttributeError",
    "ReferenceError",
    "IndentationError",
    "ModuleNotFound",
];

/// One call on the stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// With its package. Empty in Python and JavaScript.
    pub class: String,
    pub method: String,
    /// As the trace gives it: Java's has no folder.
    pub file: String,
    pub line: Option<usize>,
}

impl Frame {
    pub(super) fn parse(line: &str) -> Option<Self> {
        let text = line.strip_prefix([' ', '\t'])?.trim();
        match text.strip_prefix("at ") {
            Some(call) => Self::java(call).or_else(|| Self::javascript(call)),
            None => Self::python(text),
        }
    }

    /// The phase that a generated scanner or parser reports for, when a student's action throws in this method.
    pub(super) fn phase(&self) -> Option<ErrorKind> {
        match self.method.as_str() {
            "next_token" | "yylex" => Some(ErrorKind::Lexical),
            "syntax_error" | "unrecovered_syntax_error" => Some(ErrorKind::Syntax),
            _ => None,
        }
    }

    /// `java.base/java.io.FileWriter.<init>(FileWriter.java:96)`.
    fn java(call: &str) -> Option<Self> {
        let (name, source) = call.strip_suffix(')')?.split_once('(')?;
        let (class, method) = name.rsplit('/').next()?.rsplit_once('.').filter(|_| !name.contains(' '))?;
        let (file, line) = source.split_once(':').map_or((source, None), |(file, line)| (file, line.parse().ok()));
        Some(Self { class: class.into(), method: method.into(), file: file.into(), line })
    }

    /// `Parser.parse (/home/a/parser.js:120:15)`, or the place alone.
    fn javascript(call: &str) -> Option<Self> {
        let call = call.trim_end_matches(" {").trim_end_matches(')');
        let (method, source) = call.split_once(" (").unwrap_or(("", call));
        let (source, _column) = source.rsplit_once(':')?;
        let (file, line) = source.rsplit_once(':')?;
        Some(Self { class: String::new(), method: method.into(), file: file.into(), line: Some(line.parse().ok()?) })
    }

    /// `File "parser.py", line 3, in parse`.
    fn python(text: &str) -> Option<Self> {
        let (file, rest) = text.strip_prefix("File \"")?.split_once("\", line ")?;
        let (line, method) = rest.split_once(", in ").unwrap_or((rest, ""));
        Some(Self { class: String::new(), method: method.into(), file: file.into(), line: Some(line.parse().ok()?) })
    }
}

/// The line that names an exception.
pub struct Thrown<'a> {
    /// The class and the message.
    pub text: &'a str,
    /// The class without its package.
    pub class: &'a str,
    pub message: &'a str,
}

impl<'a> Thrown<'a> {
    /// Beside a frame any class's name will do. Elsewhere it must end in `Exception` or `Error`.
    pub fn parse(line: &'a str, is_beside_frame: bool) -> Option<Self> {
        if !is_beside_frame && !["Exception", "Error", "Caused by"].iter().any(|sign| line.contains(sign)) {
            return None;
        }
        let uncaught = line.split_once("Exception in thread \"").and_then(|(_, rest)| Some(rest.split_once("\" ")?.1));
        let introduced = uncaught.or_else(|| line.strip_prefix("Caused by: "));
        let text = introduced.unwrap_or(line).trim_end();
        let (name, message) = text.split_once(':').unwrap_or((text, ""));
        let class = name.rsplit('.').next()?;
        let is_name = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '_' | '$'))
            && class.starts_with(char::is_uppercase);
        let looks_thrown = name != "Error" && (class.ends_with("Exception") || class.ends_with("Error"));
        let thrown = Self { text, class, message: message.trim() };
        if is_name {
            (introduced.is_some() || is_beside_frame || looks_thrown).then_some(thrown)
        } else {
            // An exception may print itself in any way.
            introduced.map(|_| Self { class: "", message: text, ..thrown })
        }
    }

    /// Whether it is of a class that only a `throw` statement makes, and has something to say.
    pub fn is_a_students_own(&self) -> bool {
        ["Error", "Exception", "RuntimeException"].contains(&self.class) && !self.message.is_empty()
    }

    pub fn is_bug(&self) -> bool {
        // JFlex's message for a fault of its own reads like a lexical error.
        BUGS.iter().any(|name| self.class.contains(name)) || self.message.ends_with("internal scanner error")
    }
}

pub fn is_breakdown(line: &str) -> bool {
    BREAKDOWNS.iter().any(|start| line.starts_with(start))
        || line.starts_with("thread '") && line.contains("panicked")
        || line.ends_with("(core dumped)")
}

/// `... 12 more`, where Java leaves frames out.
pub fn is_omission(line: &str) -> bool {
    line.trim_start().starts_with("... ") && line.ends_with(" more")
}

/// Whether a line is source that a trace or an error quotes: Python's below a frame, Jison's and Node's above a `^`.
pub fn is_quoted_source(line: &str, above: &str, below: &str) -> bool {
    let is_pointed_at = || below.trim_start_matches(['-', ' ']) == "^";
    line.starts_with(' ') && above.trim_start().starts_with("File \"")
        || (line.starts_with("...") || line.trim_start().starts_with("throw ")) && is_pointed_at()
}

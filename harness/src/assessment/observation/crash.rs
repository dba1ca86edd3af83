//! A crash as a student needs to see it: the exception at its root, and the calls in their own code.

use super::trace::{Frame, Thrown};
use crate::base::locale::{Text, both};

/// Packages whose frames tell a student nothing.
const LIBRARY_PACKAGES: [&str; 6] = ["java.", "javax.", "jdk.", "sun.", "com.sun.", "java_cup.runtime."];

/// Likewise, for the files of Python's and Node's libraries.
const LIBRARY_FILES: [&str; 5] = ["/lib/python", "/site-packages/", "<frozen ", "node:", "/node_modules/"];

const MISSING_MAIN_CLASS: &str = "Error: Could not find or load main class ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crash {
    /// The class and message of the root cause.
    pub exception: String,
    /// The root cause's calls, innermost first, without those of the runtime and of CUP's driver.
    pub frames: Vec<Frame>,
}

impl Crash {
    /// The first crash that a compiler's output shows.
    pub fn of(output: &str) -> Option<Self> {
        let lines: Vec<&str> = output.lines().collect();
        let mut crash = missing_main_class(&lines)
            .or_else(|| python_traceback(&lines))
            .or_else(|| stack_trace(&lines))
            .or_else(|| exception_alone(&lines))?;
        crash.frames.retain(|frame| !is_in_library(frame));
        Some(crash)
    }

    /// What to do, for the crashes that the course's skeleton invites.
    pub fn advice(&self) -> Option<Text> {
        if let Some(class) = self.exception.strip_prefix(MISSING_MAIN_CLASS) {
            let file = format!("src/{}.java", class.replace('.', "/"));
            return Some(both!(
                "Falta la clase {class}, que es la que arranca el compilador. Copia {file} del esqueleto, sin \
                 cambiarle el nombre ni el paquete.",
                "The class {class}, which starts the compiler, is missing. Copy {file} from the skeleton, and keep \
                 its name and its package."
            ));
        }
        self.is_final_code().then(|| {
            both!(
                "parser.cup llama a finalCodeFactory.create(…), que falla con cupTest (SyntaxTestCase) porque ahí no \
                 hay fichero de salida ni código intermedio. Para esta entrega, comenta esa llamada y la de \
                 getIntermediateCode() que la precede.",
                "parser.cup calls finalCodeFactory.create(…), which fails under cupTest (SyntaxTestCase) because \
                 there is no output file or intermediate code there. For this delivery, comment out that call and \
                 the call to getIntermediateCode() before it."
            )
        })
    }

    /// Whether it comes from the skeleton's `finalCodeFactory.create(…)`, which throws inside the factory or, if the
    /// axiom or the factory is null, before it gets there.
    pub fn is_final_code(&self) -> bool {
        let is_in_factory = self.frames.iter().any(|frame| frame.class.ends_with(".FinalCodeFactory"));
        let null_receivers = ["Axiom.getIntermediateCode()", "FinalCodeFactoryIF."];
        is_in_factory || null_receivers.iter().any(|call| self.exception.contains(call))
    }
}

fn missing_main_class(lines: &[&str]) -> Option<Crash> {
    let line = lines.iter().find(|line| line.starts_with(MISSING_MAIN_CLASS))?;
    Some(Crash { exception: line.trim_end().into(), frames: Vec::new() })
}

/// Python prints the root cause first, its calls outermost first, and the exception below them.
fn python_traceback(lines: &[&str]) -> Option<Crash> {
    let start = lines.iter().position(|line| line.starts_with("Traceback (most recent call last)"))? + 1;
    let length = lines[start..].iter().position(|line| !line.starts_with(' '))?;
    let frames = lines[start..start + length].iter().rev().filter_map(|line| Frame::parse(line)).collect();
    Some(Crash { exception: lines[start + length].trim_end().into(), frames })
}

/// Java and Node print an exception and then its calls. In Java each `Caused by` that follows is nearer the root.
fn stack_trace(lines: &[&str]) -> Option<Crash> {
    let first_frame = lines.iter().position(|line| Frame::parse(line).is_some())?;
    let mut crash = Crash { exception: exception_above(&lines[..first_frame]), frames: Vec::new() };
    let mut is_in_cause = false;
    let mut has_frames_ended = false;
    for line in &lines[first_frame..] {
        if let Some(cause) = line.strip_prefix("Caused by: ") {
            crash = Crash { exception: cause.trim_end().into(), frames: Vec::new() };
            (is_in_cause, has_frames_ended) = (true, false);
        } else if let Some(frame) = Frame::parse(line) {
            crash.frames.extend((!has_frames_ended).then_some(frame));
            is_in_cause = false;
        } else if line.starts_with('\t') {
            // `... 3 more`, or a suppressed exception, whose frames are not the cause's.
            (is_in_cause, has_frames_ended) = (false, true);
        } else if !is_in_cause {
            // Only a cause's message can run on over several lines.
            break;
        }
    }
    Some(crash)
}

/// The line that opens a trace. Its message may run on below it, so it need not be the last.
fn exception_above(lines: &[&str]) -> String {
    let opening = lines.iter().rev().take(5).find_map(|line| Thrown::parse(line, false));
    opening.map(|thrown| thrown.text).or(lines.last().copied()).unwrap_or_default().into()
}

/// An exception that was printed without its calls.
fn exception_alone(lines: &[&str]) -> Option<Crash> {
    let thrown = lines.iter().find_map(|line| Thrown::parse(line, false))?;
    Some(Crash { exception: thrown.text.into(), frames: Vec::new() })
}

fn is_in_library(frame: &Frame) -> bool {
    LIBRARY_PACKAGES.iter().any(|package| frame.class.starts_with(package))
        || LIBRARY_FILES.iter().any(|part| frame.file.contains(part))
}

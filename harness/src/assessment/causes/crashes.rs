//! The lines of the student's own sources at which their compiler throws.

use crate::assessment::observation::{Crash, Frame};
use crate::base::locale::{Text, both};
use crate::base::text;
use crate::specs::{Place, Specs, likeliest};

/// How many frames of a stack trace are looked at, and how many of the student's own are placed.
const MAX_FRAMES: usize = 20;
const MAX_PLACES: usize = 3;
/// The skeleton's main classes call everything, so they are no lead unless they threw.
const MAIN_PACKAGE: &str = "compiler.test.";

/// The student's innermost line first, and then those that called it.
pub fn places_of_crash(specs: &Specs, crash: &Crash) -> Vec<Place> {
    let frames = crash.frames.iter().take(MAX_FRAMES).enumerate();
    let leads = frames.filter(|(depth, frame)| *depth == 0 || !frame.class.starts_with(MAIN_PACKAGE));
    let place = |(_, Frame { class, file, line, .. }): (usize, &Frame)| {
        specs.place_of_frame(class, file, (*line)?, both!("llamado desde aquí", "called from here"))
    };
    let mut places = likeliest(leads.filter_map(place).take(MAX_PLACES));
    match places.first_mut() {
        Some(innermost) => innermost.label = thrown_here(crash),
        None => places.extend(missing_unicode(specs, crash)),
    }
    places
}

fn thrown_here(crash: &Crash) -> Text {
    let class = crash.exception.split(':').next().unwrap_or_default();
    let name = text::shorten(class.rsplit('.').next().unwrap_or(class), 60);
    both!("aquí salta {name}", "{name} is thrown here")
}

/// Without `%unicode`, the code that JFlex writes throws on a character past its table. This is where that would go.
fn missing_unicode(specs: &Specs, crash: &Crash) -> Option<Place> {
    let is_in_scanner = crash.frames.first()?.class == "compiler.lexical.Scanner";
    let scanner = (is_in_scanner && crash.exception.contains("ArrayIndexOutOfBounds")).then(|| specs.scanner())?;
    let has_unicode = scanner.options.iter().any(|it| scanner.file.text()[it.clone()].starts_with("%unicode"));
    let label = both!("añade `%unicode` a estas opciones", "add `%unicode` to these options");
    scanner.options.first().filter(|_| !has_unicode).map(|first| scanner.place(first.clone(), label))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scanner_that_throws_on_a_wide_character_is_told_what_option_it_lacks() {
        let trace = "java.lang.ArrayIndexOutOfBoundsException: Index 8220 out of bounds for length 128\n\
            \tat compiler.lexical.Scanner.next_token(Scanner.java:678)\n";
        let labels = |options: &str| {
            let specs = Specs::new(format!("%%\n{options}\n%%\n"), String::new(), Default::default());
            places_of_crash(&specs, &Crash::of(trace).unwrap()).into_iter().map(|it| it.label.en).collect::<Vec<_>>()
        };
        assert_eq!(labels("%cup"), ["add `%unicode` to these options"]);
        assert_eq!(labels("%cup\n%unicode"), [""; 0]);
    }
}

//! Unread messages, and the patterns offered for them.

use super::{ENDED, SYNTAX, transcript};
use crate::assessment::observation::{Observation, Outcome, Patterns, Reader, UnreadMessage};

const PROGRAM: &str = "programa p:\ncomienzo\n  x1 = 7 $ 2;\n  para i en 1..2: escribir(\"a b\");\nfin.\n";

fn unread(output: &str) -> Vec<UnreadMessage> {
    Reader { patterns: &Patterns::default(), stop_at_first_error: true }.unread(&transcript(output), PROGRAM)
}

#[track_caller]
fn pattern(line: &str) -> String {
    let [message] = &unread(line)[..] else { panic!("{line} gives {:?}", unread(line)) };
    assert_eq!(message.example, line);
    message.pattern.clone()
}

/// Reads with the pattern pasted into a course file.
fn observe_with(key: &str, pattern: &str, output: &str) -> Observation {
    let patterns = toml::from_str(&format!("{key} = ['{pattern}']")).unwrap();
    Reader { patterns: &patterns, stop_at_first_error: true }.observe(&transcript(output), PROGRAM)
}

#[test]
fn one_message_has_one_pattern_and_pasting_it_makes_the_message_read() {
    let forms = [
        "Ups en {line} con {lexeme}",
        "L@{line}",
        "[SYNTAX INFO] - No me gusta '{lexeme}' (columna {line}, línea {line})",
        "Atasco: {lexeme}, fila {line}",
        "Error en la línea {line} cerca de {lexeme}",
        "/tmp/case{line}/input.pl1:{line}:17: ¡vaya! <{lexeme}>",
        "\u{1B}[31mcan't go on\u{1B}[0m at line {line}",
    ];
    let places = [(3, "x1"), (3, "$"), (3, "7"), (3, ";"), (4, "\"a b\""), (4, "escribir"), (4, "en"), (5, "fin")];
    for form in forms {
        let printed =
            |(line, lexeme): (usize, &str)| form.replace("{line}", &line.to_string()).replace("{lexeme}", lexeme);
        let first = pattern(&printed(places[0]));
        for place in places {
            assert_eq!(pattern(&printed(place)), first, "{}", printed(place));
            let seen = observe_with("lexical", &first, &printed(place));
            assert_eq!((seen.outcome, seen.error.line), (Outcome::Lexical, Some(place.0)), "{first}");
        }
    }
}

#[test]
fn the_pattern_of_a_success_does_not_match_its_opposite() {
    let table = [
        ("Resultado: bien", "Resultado: regular"),
        ("Resultado: \"bien\"", "Resultado: \"regular\""),
        ("Tropiezos: 0", "Tropiezos: 2"),
        ("Veredicto 1", "Veredicto 0"),
        ("Genial", "Genial hasta la línea 3"),
        (":)", ":("),
        ("$", "%"),
        ("/tmp/a/input.pl1", "vaya"),
        ("Hecho con /tmp/a/input.pl1 en 0.25 s", "No hecho con /tmp/a/input.pl1 en 0.25 s"),
    ];
    for (success, opposite) in table {
        let pattern = pattern(success);
        assert_eq!(observe_with("success", &pattern, success).outcome, Outcome::Valid, "{pattern}");
        assert_ne!(observe_with("success", &pattern, opposite).outcome, Outcome::Valid, "{pattern}");
    }
    assert_eq!(pattern("Hecho con /tmp/a/x.pl1 en 0.25 s"), pattern("Hecho con /b/c/y.pl1 en 12 s"));
}

#[test]
fn the_likely_verdict_is_picked() {
    let table: [(&str, &[&str]); 6] = [
        ("[SYNTAX INFO] - Starting parsing...\nhola\nToken: x\nchachi\n-----\nTiempo: 3 ms\n", &["chachi"]),
        ("hola\nalgo va mal\nadiós", &["algo va mal", "adiós"]),
        ("[LEXICAL INFO] - Fin de la entrada", &["[LEXICAL INFO] - Fin de la entrada"]),
        ("hola\nError en la línea 3\nadiós", &["Error en la línea 3"]),
        (ENDED, &[]),
        (SYNTAX, &[]),
    ];
    for (output, examples) in table {
        assert_eq!(unread(output).iter().map(|it| &it.example).collect::<Vec<_>>(), examples);
    }
}

/// Output is a student's to choose, so no mixture of our own signs may break the reader or its pattern.
#[test]
fn any_line_is_read_and_matches_its_own_pattern() {
    let pieces: Vec<&str> =
        "error|línea|Token|no|cadena|x1|7|0|99999999999999999999|:|.|,|'|\"|`|“|”|<|>|[|]|(|)|#|//|\\|\
        .+|?|Ã|©|\u{1B}[|m|\0|\u{202E}|\t| | |[SYNTAX INFO] -|[lexema = |, line = 1, column = 1]|a.pl1|{|\tat |ms"
            .split('|')
            .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..400 {
        let length = if random.u8(..20) == 0 { 200 } else { random.usize(1..12) };
        let line: String = (0..length).map(|_| pieces[random.usize(..pieces.len())]).collect();
        for message in unread(&line) {
            let seen = observe_with("syntax", &message.pattern, &line);
            assert_eq!(seen.outcome, Outcome::Syntax, "{line:?} against {}", message.pattern);
        }
    }
}

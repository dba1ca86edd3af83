//! Students' own words for errors and success, in Spanish and English.
//!
//! The patterns match folded text: lower case, without accents. Where an accent belongs they take any
//! one or two characters, since a wrong encoding often leaves `?` there.

use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{ErrorKind, MessageKind, Report};
use crate::assessment::observation::skeleton_log::Message;

/// No message is longer; what follows is not read.
const MAX_LINE: usize = 2000;

macro_rules! patterns {
    ($($(#[$comment:meta])* $name:ident = $text:expr;)*) => {
        $($(#[$comment])* static $name: LazyLock<Regex> = LazyLock::new(|| Regex::new(&$text.replace("<kind>", KIND_WORDS).replace(r"\b", r"(?-u:\b)")).expect("a valid pattern"));)*
    };
}

const KIND_WORDS: &str = r"l.{0,2}xic[a-z]*|lex|lexer|scanner|sint.{0,2}ctic[a-z]*|sintaxis|syntax|syntactic[a-z]*|pars(?:e|er|ing)|sem.{0,2}ntic[a-z]*|run.?time|ejecuci.{0,2}n|matem.{0,2}tico";

patterns! {
    COLOUR = r"\x1B\[[0-9;]*[A-Za-z]";
    /// UTF-8 that was read as Latin-1 and encoded again.
    TWICE_ENCODED = r"[ÂÃ][^\x00-\x7F]";
    QUOTED = r#""[^"]*"|`[^`]*`|(^|[^a-z])'[^']*'"#;
    /// The start of a line that repeats a token, a comment or a rule.
    ECHO = r"(?x) ^[^a-z]* (?: (?:debug|info|trace|traza|lexer|scanner|parser|lexico|encontrad[oa]|leid[oa]|found|read|new|nuevo) [^a-z]+ )*
        (?: comentario | comment | token | lexema | lexeme | cadena | string | regla | rule | producci..?n | reduc[a-z]+ | reconocid[oa]
          | identificador | identifier | id | palabra\ reservada | keyword ) \b";
    /// The tokens whose text can read like a message.
    FREE_TEXT = r"\b(?:comentario|comment|cadena|string)\b";
    /// A complaint about one of those, and so no echo.
    COMPLAINT = r"(?x) ^[^:\#]*? \b(?: no\ (?:reconocid|valid|admitid|permitid|cerrad|esperad|terminad)[oa] | inesperad[oa] | invalid[oa]? | ilegal | illegal
        | desconocid[oa] | mal\ (?:form|constru)[a-z]+ | sin\ cerrar | unexpected | unknown | unterminated ) \b";
    NO_ERRORS = r"(?x) \b(?: sin | ning.{1,2}n | libre\ de | no | without | zero | cero | free\ of
        | no\ (?:se\ )?(?:han?\ )?(?:hay|hubo|tiene|contiene|presenta|existen?|encontr[a-z]+|detect[a-z]+|produ[a-z]+|hall[a-z]+)
        | (?:not|n't)\ (?:contain|have|find|detect) )
        \ (?:(?:ning.{1,2}n|any|<kind>|or|nor|and)\ )* (?:error(?:es|s)?|fallos?)\b (?:\ (?:<kind>|de|ni|o|y|errores)\b)*
        | (?:^|[^0-9=:\ ]\ *) \b0\ (?:(?:<kind>)\ )?error(?:es|s|\(s\))? (?:\ (?:<kind>))?
        | \berror(?:es|s)(?:\ [a-z]+){0,2}\ *[:=]\ *(?:0|ninguno|none)\b | \berror.free\b";
    NAMED_ERROR = r"(?x) (?:\b|_) (?:error|err|fallo) (?:[\ _:\[(-]+(?:fatal|grave|de|del|en|el|la|in|the|during|durante|tipo|type|tiempo|an.{1,2}lisis|analizador|fase)\b)* [\ _:\[(=-]* (<kind>) \b
        | \b (<kind>) (?:\ (?:analysis|fatal))? [\ _:\]-]* (?:error|exception|fault|fatal) \b";
    BARE_ERROR = r"(?x) (?: ^[^a-z]* | [:\]|>-]\ * | \b(?:un|an|fatal|internal|compil[a-z]+)\ ) (?:error|fallo|fatal) \b";
    /// Phrases that name a kind without its name.
    BAD_CHARACTER = r"(?x) \b(?:car.{1,2}cter|s.{1,2}mbolo|character|symbol)\b .{0,12}? \b(?:no\ (?:reconocido|v.{1,2}lido|admitido|permitido)|inv.{1,2}lido|ilegal|desconocido|not\ (?:allowed|recogni.ed))
        | \b(?:illegal|invalid|unrecogni.ed|unknown|unexpected)\ char(?:acter)?\b | \btoken\ no\ reconocido";
    BAD_TOKEN = r"\b(?:se esperaba|no se esperaba|inesperad[oa]|expected|expecting|unexpected)\b";
    FAILED = r"(?x) \b(?: con | with | hay | tiene | contiene | has | contains | encontr[a-z]+ | detect[a-z]+ | found | [1-9][0-9]* ) \ (?:(?:<kind>)\ )? error(?:es|s|\(s\))?\b
        | \berror(?:es|s)(?:\ [a-z]+){0,2}\ *[:=]\ *[1-9]
        | \b(?:an.{1,2}lisis|compilaci.{1,2}n|proceso|programa|analysis|compilation|pars(?:e|ing)|program)\b .{0,25}?
          \b(?:fallid[oa]|fallado|abortad[oa]|detenid[oa]|rechazado|failed|aborted|rejected|unsuccessful[a-z]*|sin\ .{1,2}xito|no\ (?:es\ )?(?:correcto|v.{1,2}lido)|not\ (?:valid|correct|successful))
        | couldn't\ repair\ and\ continue | can't\ recover\ from\ previous";
    SUBJECT = r"\b(?:an.{1,2}lisis|compila[a-z?]*|proceso|programa|c.{1,2}digo|fuente|fichero|archivo|sintaxis|entrada|ejecuci.{1,2}n|analysis|compil[a-z]+|pars[a-z]+|program|source|file|syntax|input|build)\b";
    PRAISE = r"(?x) \b(?: correct(?:[oa]|amente|ly)? | .{1,2}xito(?:s[oa]|samente)? | satisfactori[a-z]+ | v.{1,2}lid[oa]? | aceptad[oa] | accepted | success[a-z]* | succeeded | ok )\b";
    PRAISE_ALONE = r"^[^a-z]*(?:ok|correcto|.{1,2}xito|v.{1,2}lido?|aceptado|accepted|success|todo (?:correcto|bien|ok)|(?:terminado|finalizado|completado|finished|completed|done) (?:con .{1,2}xito|correctamente|successfully))[^a-z]*$";
    OVER = r"\b(?:(?:terminad|finalizad|completad|concluid|acabad)[oa]|complet[oa]|ended|finished|completed?|done)\b|^[^a-z]*fin del? ";
    /// Praise with one of these is for a step or a part, or is denied.
    NOT_FINAL = r"(?x) \b(?: sentencias? | declaraci[a-z?]+ | cabecera | expresi[a-z?]+ | bloque | secci.{1,2}n | cuerpo | nombre | abiert[oa] | apertura | cargad[oa] | le.{1,2}do | lectura
        | inici[a-z]+ | comenzando | comprobando | statement | declaration | head(?:er|ing) | expression | block | section | body | opened | loaded | start[a-z]* | checking | no | not | sin | fin\ del?\ (?:fichero|archivo|programa) )\b";
    PHASE = r"\b(<kind>)\b";
    CRASH = r"(?x) ^\s+at\ [\w$./<>]+\(.*\)$ | ^Exception\ in\ thread | ^Traceback\ \(most | ^thread\ '.*panicked | ^Segmentation\ fault
        | ^Error:\ (?:Could\ not\ find\ or\ load|Main\ method|Unable\ to\ initialize|LinkageError) | ^Error!\ Scanner\ or\ parser\ not";
    /// Around a stack trace: the source that Python quotes, and the count of frames that Java omits.
    TRACE_DETAIL = r#"^\s+File ".*", line [0-9]+|^\s+\.\.\. [0-9]+ more$|^\s+at .*:[0-9]+\)?$|^instead expected token classes"#;
    THROWN = r"^(?:Exception in thread .*? |Caused by: )?(?:[a-z_0-9]+\.)*[A-Z]\w*(?:Exception|Error)\b";
    LINE = r"(?x) \b(?:l.{0,2}nea|line|lin|ln|l|fila|row|rengl.{1,2}n) [\ :=.\#\[(<]* (?:(?:n.{0,2}mero|number|num|nro|n.?)[\ :=.\#]*)? ([0-9]+)";
    COLUMN = r"\b(?:columna|column|col|c)[ :=.#\[(<]*([0-9]+)";
    /// `linea, columna: 5, 14`.
    NAMED_PAIR = r"\b(?:l.{0,2}nea|line|fila)[ ,/:y]+col[a-z]*[^0-9]{1,5}([0-9]+)[ ,/:]+([0-9]+)";
    PAIR = r"(?:^|[^0-9:])([0-9]+):([0-9]+)(?:$|[^0-9:]|:[^0-9]|:$)|[(\[<] *([0-9]+) *[,;/] *([0-9]+) *[)\]>]|\.[a-z][a-z0-9]*:([0-9]+)\b";
}

/// Lower case without accents or terminal colours, whatever encodings the text went through.
pub fn fold(text: &str) -> String {
    let mut text = COLOUR.replace_all(&text[..text.floor_char_boundary(MAX_LINE)], "").into_owned();
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    for _ in 0..2 {
        let undo = |found: &regex::Captures| {
            let (bytes, ..) = encoding_rs::WINDOWS_1252.encode(&found[0]);
            let latin1: Vec<u8> = found[0].chars().filter_map(|c| u8::try_from(c).ok()).collect();
            [&latin1[..], &bytes].into_iter().find_map(|it| str::from_utf8(it).ok()).unwrap_or(&found[0]).to_owned()
        };
        text = TWICE_ENCODED.replace_all(&text, undo).into_owned();
    }
    text.nfkd().filter(|c| !is_combining_mark(*c)).collect::<String>().to_lowercase()
}

pub fn kind_named(word: &str) -> Option<ErrorKind> {
    let word = PHASE.captures(word)?.get(1)?.as_str();
    Some(match () {
        () if word.starts_with('l') || word == "scanner" => ErrorKind::Lexical,
        () if word.starts_with("sem") => ErrorKind::Semantic,
        () if word.starts_with(['s', 'p']) => ErrorKind::Syntax,
        () => ErrorKind::Runtime,
    })
}

/// Where a message says that something is.
pub fn place(message: &Message) -> Report {
    let at_end = message.at_end && !message.is_fatal;
    if let Some(at) = message.position {
        return Report { line: Some(at.line), column: Some(at.column), at_end, kind: None };
    }
    let folded = fold(&message.text);
    // A quoted lexeme may look like a place, but an odd quote may also swallow the true one.
    let found = [&*QUOTED.replace_all(&folded, "$1 "), &folded].into_iter().find_map(|text| {
        let numbers = |pattern: &Regex| {
            Some(
                pattern
                    .captures(text)?
                    .iter()
                    .skip(1)
                    .flatten()
                    .filter_map(|it| it.as_str().parse().ok())
                    .collect::<Vec<usize>>(),
            )
        };
        let named = || Some([numbers(&LINE)?, numbers(&COLUMN).unwrap_or_default()].concat());
        numbers(&NAMED_PAIR).or_else(named).or_else(|| numbers(&PAIR))
    });
    let found = found.unwrap_or_default();
    Report { line: found.first().copied(), column: found.get(1).copied(), at_end, kind: None }
}

pub fn read(message: &Message, program: &str) -> MessageKind {
    let raw = message.text.trim();
    if !message.is_error {
        if message.is_success() {
            return MessageKind::Success;
        }
        if TRACE_DETAIL.is_match(&message.text) {
            // A frame shows a crash whatever the exception is called, and whatever words are in the frame.
            return if CRASH.is_match(&message.text) { MessageKind::Crash } else { MessageKind::Nothing };
        }
        if raw.is_empty() && message.lexeme.is_none() || message.is_routine() {
            return MessageKind::Nothing;
        }
        if program.lines().any(|line| line.trim() == raw) {
            return MessageKind::Unknown;
        }
    }
    // That class's name says nothing of what it carries.
    let folded = fold(raw).replace("runtimeexception", "");
    let unquoted = QUOTED.replace_all(&folded, "$1 ");
    let clean = NO_ERRORS.replace_all(&unquoted, " ");
    let named = NAMED_ERROR
        .captures(&clean)
        .and_then(|found| Some((found.get(0)?.start(), kind_named(found.get(1).or(found.get(2))?.as_str()))));
    let error = |kind: Option<ErrorKind>| MessageKind::Error(Report { kind, ..place(message) });
    if message.is_error {
        return error(named.and_then(|(_, kind)| kind).or(message.channel));
    }

    // What follows a comment's mark, or an echo's label, is the program speaking and not the compiler.
    let own = clean.split('#').next().unwrap_or_default().split("//").next().unwrap_or_default();
    let echo = ECHO.is_match(&clean) && !COMPLAINT.is_match(&clean);
    let named =
        named.filter(|(at, _)| *at < own.len() && !(echo && FREE_TEXT.is_match(&own[..*at]))).map(|(_, kind)| kind);
    let thrown = THROWN.is_match(raw);
    let counted = !echo && FAILED.is_match(own) && place(message).line.is_none();
    match named {
        Some(kind) if counted => return MessageKind::Failed(kind),
        Some(kind) => return error(kind),
        None if CRASH.is_match(&message.text) => return MessageKind::Crash,
        None if thrown => return MessageKind::Crash,
        None if echo => return MessageKind::Unknown,
        None if counted => {
            return MessageKind::Failed(own.split_once("error").and_then(|(_, after)| kind_named(after)));
        }
        None => {}
    }
    let implied = BAD_CHARACTER.is_match(own).then_some(ErrorKind::Lexical);
    if implied.is_some() || BARE_ERROR.is_match(own) || FAILED.is_match(own) {
        return error(implied.or(message.channel).or(BAD_TOKEN.is_match(own).then_some(ErrorKind::Syntax)));
    }
    let phases: Vec<ErrorKind> = PHASE.find_iter(&unquoted).filter_map(|word| kind_named(word.as_str())).collect();
    let is_final =
        !NOT_FINAL.is_match(own) && (phases.is_empty() || phases.iter().any(|kind| *kind != ErrorKind::Lexical));
    let place = place(message);
    let denies_errors = own.len() == clean.len() && clean.len() != unquoted.len();
    match () {
        () if place.line.is_some() && BAD_TOKEN.is_match(own) => error(Some(ErrorKind::Syntax)),
        () if is_final && (PRAISE_ALONE.is_match(own) || SUBJECT.is_match(own) && PRAISE.is_match(own)) => {
            MessageKind::Success
        }
        () if is_final && denies_errors && !unquoted.contains('0') => MessageKind::Success,
        // A count of one kind of error may follow an error of another.
        () if is_final && denies_errors => MessageKind::Finished,
        () if is_final && SUBJECT.is_match(own) && OVER.is_match(own) => MessageKind::Finished,
        () if place.line.is_some() && message.position.is_none() => MessageKind::Place(place),
        () => MessageKind::Unknown,
    }
}

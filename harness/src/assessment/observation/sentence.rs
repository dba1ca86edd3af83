//! A line of output as a list of word classes, which is all that the rules of wording look at.
//!
//! `Carácter '$' no reconocido en la línea 3` becomes `Character Quoted Bad Filler Filler Place`.

use super::outcome::ErrorKind;
use super::vocabulary::Word;

pub struct Sentence {
    pub words: Vec<Word>,
}

impl Sentence {
    /// Reads folded text.
    pub fn new(folded: &str) -> Self {
        let mut sentence = Self { words: Vec::with_capacity(16) };
        let mut rest = folded.trim();
        // `### Error ###` is a banner, and no comment.
        if rest.ends_with("##") {
            rest = rest.trim_matches('#');
        }
        while !rest.is_empty() {
            let length = sentence.take(rest);
            rest = rest[length..].trim_start();
        }
        sentence.drop_comment();
        sentence
    }

    pub fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        self.words.iter().any(|word| words.contains(word))
    }

    pub fn has_complaint(&self) -> bool {
        self.words.iter().any(|word| word.is_complaint())
    }

    pub fn phases(&self) -> impl Iterator<Item = ErrorKind> {
        self.words.iter().filter_map(|word| word.phase())
    }

    /// The phase that it names, unless it names several.
    pub fn only_phase(&self) -> Option<ErrorKind> {
        self.phases().next().filter(|first| self.phases().all(|phase| phase == *first))
    }

    /// The words up to the first comma, full stop or bracket.
    pub fn first_clause(&self) -> Self {
        let words = self.words.iter().copied().skip_while(|word| word.is_punctuation());
        Self { words: words.take_while(|word| *word != Word::Sign).collect() }
    }

    /// Adds whatever the text begins with, and returns its length in bytes.
    fn take(&mut self, text: &str) -> usize {
        let (word, length) = if let Some(length) = quoted_length(text) {
            (Word::Quoted, length)
        } else if let Some(length) = file_name_length(text) {
            (Word::File, length)
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            number(text)
        } else if let length @ 1.. = word_length(text) {
            return self.take_word(text, length);
        } else if text.starts_with('#') && self.words.last() == Some(&Word::Place) && precedes_number(&text[1..]) {
            (Word::Sign, 1)
        } else {
            sign(text)
        };
        self.push(word);
        length
    }

    fn take_word(&mut self, text: &str, length: usize) -> usize {
        let (spelling, after) = text.split_at(length);
        if let Some(plural) = ["(s)", "(es)"].into_iter().find(|it| spelling == "error" && after.starts_with(it)) {
            self.push(Word::Errors);
            return length + plural.len();
        }
        if after.starts_with("'t") {
            self.push(Word::Not);
            return length + "'t".len();
        }
        if spelling == "todo" && after.starts_with(" bien") {
            self.push(Word::Praise);
            return length;
        }
        if self.only_introduces_a_number(spelling, after) {
            return length;
        }
        match Word::of(&with_lost_accents_marked(spelling)) {
            // `error-free` is `errors: 0`.
            Word::Other if spelling == "free" && self.has(Word::Error) => self.push(Word::Zero),
            word @ (Word::Other | Word::Phase(_)) => match kind_in_class_name(spelling) {
                Some(kind) => self.words.extend([Word::Phase(kind), Word::Error]),
                None => self.push(word),
            },
            word => self.push(word),
        }
        length
    }

    /// The `número` of `línea número 3` and of `número de errores`, which is no token's class there.
    fn only_introduces_a_number(&self, spelling: &str, after: &str) -> bool {
        let numbers_a_line = self.words.last() == Some(&Word::Place) && precedes_number(after);
        let counts_errors = after.starts_with(" de errores") || after.starts_with(" of errors");
        ["numero", "number", "num", "nro", "no"].contains(&spelling) && (numbers_a_line || counts_errors)
    }

    /// Adds a word, joining it with those before it where together they mean something else.
    fn push(&mut self, word: Word) {
        let joins = |before: &Word| match word {
            Word::Zero | Word::Number => before.is_punctuation(),
            _ => before.is_link() || *before == Word::Found,
        };
        let previous = self.words.iter().rposition(|before| !joins(before));
        match previous.and_then(|at| Some((at, joined(self.words[at], word)?))) {
            Some((at, joined)) => {
                self.words.truncate(at);
                self.words.push(joined);
            }
            None => self.words.push(word),
        }
    }

    /// What follows a comment's mark is the program speaking, unless the mark is itself the character complained of.
    fn drop_comment(&mut self) {
        let Some(mark) = self.words.iter().position(|word| *word == Word::CommentMark) else { return };
        let before = self.words[..mark].iter().rfind(|word| !word.is_punctuation());
        let after = self.words[mark + 1..].iter().find(|word| !word.is_punctuation());
        let is_lexeme = matches!(before, Some(Word::Character | Word::Token | Word::Bad))
            && after.is_some_and(|word| word.is_complaint() || word.is_link() || *word == Word::Place);
        if !is_lexeme {
            self.words.truncate(mark + 1);
        }
    }
}

fn precedes_number(text: &str) -> bool {
    text.trim_start_matches([' ', '.', ':']).starts_with(|c: char| c.is_ascii_digit())
}

/// The one word that two make, as `no` and `válido` make `inválido`.
fn joined(first: Word, second: Word) -> Option<Word> {
    Some(match (first, second) {
        (Word::Not, Word::Praise | Word::Recognised) => Word::Bad,
        (Word::Not, Word::Belongs) => Word::Foreign,
        (Word::Not, Word::Analysed) => Word::Failed,
        (Word::Not, Word::Expected) => Word::Unexpected,
        (Word::Not | Word::Bad, Word::Closed) | (Word::Not, Word::Over) => Word::Malformed,
        (Word::End, Word::File | Word::Program) => Word::EndOfInput,
        (Word::Place, Word::Zero | Word::Number) => Word::Place,
        _ => return None,
    })
}

/// The length of the quotation that the text begins with, quotes included.
pub fn quoted_length(text: &str) -> Option<usize> {
    let opening = text.chars().next()?;
    let closing: &[char] = match opening {
        '"' => &['"'],
        '\'' => &['\''],
        '`' => &['`', '\''],
        '“' => &['”'],
        '‘' => &['’'],
        '«' => &['»'],
        _ => return None,
    };
    // What is quoted may be a quote, so the first character never closes, unless nothing else does.
    let mut inside = text.char_indices().skip(1).filter(|(_, c)| closing.contains(c));
    let first = inside.next()?;
    let tripled = first.0 == opening.len_utf8() && text[first.0 + first.1.len_utf8()..].starts_with(closing);
    let (at, quote) = if tripled { inside.next()? } else { first };
    Some(at + quote.len_utf8())
}

/// The length of the path or file name that the text begins with: `/tmp/x`, `input.pl1`.
pub fn file_name_length(text: &str) -> Option<usize> {
    let is_in_path = |c: char| c.is_ascii_alphanumeric() || matches!(c, '/' | '\\' | '.' | '_' | '-');
    let path = text[..text.find(|c| !is_in_path(c)).unwrap_or(text.len())].trim_end_matches('.');
    let begins_with_letter = |text: &str| text.starts_with(|c: char| c.is_ascii_alphabetic());
    let has_extension = path.rsplit_once('.').is_some_and(|(stem, extension)| {
        stem.ends_with(|c: char| c.is_ascii_alphanumeric())
            && begins_with_letter(extension)
            && extension.len() <= 4
            && Word::of(extension) == Word::Other
    });
    let is_absolute = path.strip_prefix('/').is_some_and(|rest| begins_with_letter(rest) && rest.contains('/'));
    (has_extension && !path.starts_with('-') || is_absolute).then_some(path.len())
}

/// A number, or a place written `3:17`.
fn number(text: &str) -> (Word, usize) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let length = digits(text);
    match text[length..].strip_prefix(':').map(digits) {
        Some(column @ 1..) => (Word::Place, length + 1 + column),
        _ if text[..length].bytes().all(|digit| digit == b'0') => (Word::Zero, length),
        _ => (Word::Number, length),
    }
}

fn sign(text: &str) -> (Word, usize) {
    let first = text.chars().next().unwrap_or_default();
    let rest = &text[first.len_utf8()..];
    match first {
        '#' if !rest.starts_with(|c: char| c.is_ascii_digit()) => (Word::CommentMark, 1),
        '/' if rest.starts_with(['/', '*']) => (Word::CommentMark, 2),
        ':' if rest.starts_with(":=") => (Word::Rule, 3),
        ':' => (Word::Colon, 1),
        _ => (Word::Sign, first.len_utf8()),
    }
}

/// What a wrong encoding leaves in place of an accented letter.
fn is_damage(c: char) -> bool {
    c == '?' || !c.is_ascii()
}

/// The length of the word that the text begins with, taking in any damage that letters follow.
fn word_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        let rest = &text[length..];
        let letters = rest.trim_start_matches(is_damage);
        let damage = &rest[..rest.len() - letters.len()];
        let count = letters.bytes().take_while(u8::is_ascii_alphabetic).count();
        // Of our words only `éxito` begins with an accent. Before any other, the sign is a `¡` or an ornament.
        if count == 0 || damage.chars().count() > 2 || length == 0 && !damage.is_empty() && !letters.starts_with("xito")
        {
            return length;
        }
        length += damage.len() + count;
    }
}

/// The word with one `?` for each damaged letter.
fn with_lost_accents_marked(spelling: &str) -> std::borrow::Cow<'_, str> {
    if !spelling.contains(is_damage) {
        return spelling.into();
    }
    spelling.replace(is_damage, "?").replace("??", "?").into()
}

/// The kind that a name such as `SyntaxError`, `ParseException` or `ErrorLexico` gives.
fn kind_in_class_name(spelling: &str) -> Option<ErrorKind> {
    let rest = ["error", "exception", "excepcion"]
        .into_iter()
        .find_map(|noun| spelling.strip_suffix(noun).or_else(|| spelling.strip_prefix(noun)))?;
    // A `RuntimeException` says nothing of what it carries.
    Word::of(rest).phase().filter(|_| spelling != "runtimeexception")
}

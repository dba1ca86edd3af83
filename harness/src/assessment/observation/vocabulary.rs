//! The Spanish and English words that compilers' messages are made of, sorted by the part that they play.
//!
//! The rules in `errors` and `success` speak only of these classes, so a new synonym is one more word here.

use std::sync::LazyLock;

use super::outcome::ErrorKind;

/// The part that a word, or a sign, plays in a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// `error`, `fallo`.
    Error,
    /// The plural, which counts errors or heads a list of them.
    Errors,
    /// Speaks about errors without reporting one: `tabla de errores`, `error recovery`.
    Topic,
    Warning,
    /// The name of a phase: `léxico`, `parser`.
    Phase(ErrorKind),
    /// `tipo`, as in `tipo: Léxico`.
    Kind,

    /// The compiler's whole job: `análisis`, `compilation`.
    Analysis,
    /// That job as a verb: `analizado`, `parsed`.
    Analysed,
    /// The whole program: `programa`, `code`.
    Program,
    /// What the scanner reads: `fichero`, `input`, or a file's name.
    File,
    /// A part of the program: `variables`, `statement`.
    Part,
    /// `expresión`, which is the whole input of some parsers and a part of it for most.
    Expression,
    /// Work other than analysis: `generado`, `loaded`, `tiempo`.
    OtherWork,

    /// `carácter`.
    Character,
    /// `comillas`.
    QuotationMark,
    /// Any token: `token`, `símbolo`, `lexema`.
    Token,
    /// One class of token: `identificador`, `number`.
    TokenClass,
    /// `cadena`, which is a string literal or, in the theory of languages, the whole input.
    String,
    Comment,
    /// A step of the parser: `regla`, `reduce`.
    Rule,

    /// `correcto`, `success`.
    Praise,
    /// `pertenece`, of a string to a language.
    Belongs,
    /// `reconocido`, `permitido`: no praise, but a complaint when denied.
    Recognised,
    /// `cerrado`, `formado`: a malformed token when denied.
    Closed,
    /// `terminado`, `done`.
    Over,
    /// `fin`, `end`.
    End,
    /// `fin de fichero`, `EOF`.
    EndOfInput,
    /// Work that begins or is under way: `iniciando`, `checking`.
    Starting,

    /// `inválido`, `unknown`, or denied praise.
    Bad,
    /// `no pertenece`.
    Foreign,
    /// `unterminated`, `mal formado`.
    Malformed,
    /// `fallido`, `rejected`.
    Failed,
    /// `se esperaba`, `expecting`.
    Expected,
    /// `inesperado`, `no se esperaba`.
    Unexpected,
    /// `falta`, `missing`: weaker than [`Word::Expected`], since more than a token can be missing.
    Missing,

    /// `no`, `sin`, `without`.
    Not,
    /// `encontrado`, `hay`, `contains`.
    Found,
    /// `es`, `is`.
    Is,
    /// `de`, `of`.
    Of,
    /// A word that changes nothing: `el`, `en`, `the`.
    Filler,

    /// `línea`, `column`, with the number that follows; or a pair such as `3:17`.
    Place,
    Zero,
    /// Any other number.
    Number,
    /// Text between quotes.
    Quoted,
    /// `#` or `//`.
    CommentMark,
    Colon,
    /// Any other punctuation.
    Sign,
    /// A word that is not in the vocabulary.
    Other,
}

/// Words are folded: lower case, without accents. One that ends in `*` stands for all that begin so.
const VOCABULARY: &[(Word, &str)] = &[
    (Word::Error, "error err fallo fatal"),
    (Word::Errors, "errores errors fallos"),
    (
        Word::Topic,
        "tabla table lista listado list reporte report informe resumen summary handl* manej* recover* recuper*",
    ),
    (Word::Warning, "warning* warn aviso* advertencia*"),
    (Word::Phase(ErrorKind::Lexical), "lexic* lxic* lex lexer lexing scanner scanning scan escaner escaneo tokeniz*"),
    (
        Word::Phase(ErrorKind::Syntax),
        "sintactic* sintctic* sintatic* sintax* sint syn syntax syntactic* parse parser parsing parseo gramatica* gramm*",
    ),
    (Word::Phase(ErrorKind::Semantic), "semantic* semntic* sem"),
    (Word::Phase(ErrorKind::Runtime), "runtime ejecucion execution matematico"),
    (Word::Kind, "tipo type kind"),
    (
        Word::Analysis,
        "analisis anlisis analizador analysis analyzer analyser compilacion compilation compilador compiler compile proceso process build fase phase",
    ),
    (
        Word::Analysed,
        "analizad* analizo analyzed analysed compilad* compilo compila compiled parsed parsead* procesad* processed",
    ),
    (Word::Program, "programa program codigo code fuente source"),
    (Word::File, "fichero archivo file entrada input"),
    (
        Word::Part,
        "sentencia* declara* cabecera* encabezado bloque* seccion* cuerpo nombre principal main variable* constante* \
         constant constants tipos types subprograma* funcion* function* procedimiento* procedure* parametro* \
         parameter* asignacion* assignment* instruccion* instruction* statement* header heading block* section* body \
         name bucle* ciclo* loop* condici* condition* llamada* call vector* array* registro* ambito* scope* metodo* \
         method* clase class definicion* definition* expresiones expressions if while for",
    ),
    (Word::Expression, "expresion expression"),
    (
        Word::OtherWork,
        "uso usage abiert* apertura abrir open* cargad* loaded lectura genera* cread* created guardad* saved escrit* written \
         intermedio intermediate ensamblador assembl* optimiz* tiempo time ms segundos seconds",
    ),
    (Word::Character, "caracter* carcter character* char"),
    (Word::QuotationMark, "comilla* quote quotes"),
    (Word::Token, "token* simbolo* smbolo symbol* lexema* lexeme* componente texto text"),
    (
        Word::TokenClass,
        "identificador* identifier* id ident palabra keyword* reservada reserved numero* number* entero integer literal \
         operador* operator* delimitador* delimiter*",
    ),
    (Word::String, "cadena string"),
    (Word::Comment, "comentario* comment*"),
    (Word::Rule, "regla rule produccion production reduc* shift*"),
    (
        Word::Praise,
        "correcto correcta correctos correctas correctamente correct correctly exito xito exitos* satisfactori* valido \
         valida validos validas valid aceptad* acepta accepted accept admitid* success* succes succesful* sucess* \
         succeeded worked ok pasa passed",
    ),
    (Word::Belongs, "pertenec* belong*"),
    (Word::Recognised, "reconoc* recogni* permit* allowed identificad* soportad* supported match matched coincide"),
    (Word::Closed, "cerrad* cerrar cierre closed terminated terminar formad* construid* formed"),
    (
        Word::Over,
        "terminad* termino finaliza* finalizo completad* completo completa concluid* concluy* acabo acabad* realizad* ended finished \
         complete completed done",
    ),
    (Word::End, "fin final end"),
    (Word::EndOfInput, "eof"),
    (
        Word::Starting,
        "inici* comenzando comienza comienzo empieza empezando comprobando analizando compilando procesando leyendo \
         verificando buscando start* begin* checking analyzing analysing compiling processing reading running",
    ),
    (
        Word::Bad,
        "invalid* ilegal* illegal desconocid* unknown unrecogni* incorrect* erroneo* erronea* wrong bad mal extrano \
         raro stray irreconoci*",
    ),
    (Word::Malformed, "malformad* malformed unterminated unclosed incomplet* demasiado supera* excede* exceeds"),
    (
        Word::Failed,
        "fallid* fallado failed failure fails abortad* aborted aborting detenid* detuvo rechaz* reject* unsuccessful*",
    ),
    (Word::Expected, "esperaba* esperad* expected expecting"),
    (Word::Unexpected, "inesperad* unexpected"),
    (Word::Missing, "falta faltan faltante sobra sobran missing"),
    (Word::Not, "no not sin without ningun ninguna ni nor libre"),
    (
        Word::Found,
        "encontr* encuentra* detect* hay hubo tiene contiene presenta existe* hall* produjo produjeron producido ocurri* occur* \
         found find contain* has have happened encountered con with leid* read count total cantidad",
    ),
    (Word::Is, "es esta fue is was"),
    (Word::Of, "de del of"),
    (
        Word::Filler,
        "el la los las un una al a en y e o se ha han sido su tu todo bien muy forma manera durante lenguaje ingresad* introducid* \
         the an in at on to and or any some all are were been be does did do there your this during language \
         info debug trace traza log nuevo new grave internal",
    ),
    (Word::Place, "linea lnea line lin ln fila row renglon columna column col posicion position pos"),
    (Word::Zero, "cero zero ninguno none"),
];

type Entries = Vec<(&'static str, Word)>;

/// The vocabulary by first two letters, longest entry first, so that a look-up compares only a few words.
static INDEX: LazyLock<Vec<Entries>> = LazyLock::new(|| {
    let mut index = vec![Entries::new(); 32 * 32];
    for (word, entries) in VOCABULARY {
        for entry in entries.split_whitespace() {
            index[bucket(entry)].push((entry, *word));
        }
    }
    for entries in &mut index {
        entries.sort_by_key(|(entry, _)| std::cmp::Reverse(entry.trim_end_matches('*').len()));
    }
    index
});

fn bucket(text: &str) -> usize {
    text.bytes().take(2).fold(0, |bucket, letter| bucket * 32 + usize::from(letter % 32))
}

impl Word {
    /// The class of a folded word. A `?` in it stands for an accented letter that a wrong encoding lost.
    pub fn of(text: &str) -> Self {
        if text.contains('?') {
            let repaired = ["a", "e", "i", "o", "u", "n"].map(|letter| Self::of(&text.replace('?', letter)));
            return repaired.into_iter().find(|word| *word != Self::Other).unwrap_or(Self::Other);
        }
        let matches = |entry: &str| entry.strip_suffix('*').map_or(entry == text, |stem| text.starts_with(stem));
        INDEX[bucket(text)].iter().find(|(entry, _)| matches(entry)).map_or(Self::Other, |(_, word)| *word)
    }

    pub fn phase(self) -> Option<ErrorKind> {
        match self {
            Self::Phase(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn is_punctuation(self) -> bool {
        matches!(self, Self::Colon | Self::Sign)
    }

    /// Whether it only joins other words.
    pub fn is_link(self) -> bool {
        matches!(self, Self::Filler | Self::Of | Self::Is)
    }

    pub fn is_complaint(self) -> bool {
        matches!(self, Self::Bad | Self::Foreign | Self::Malformed | Self::Failed) || self.is_about_expectation()
    }

    /// Whether it says that one token came where another should have.
    pub fn is_about_expectation(self) -> bool {
        matches!(self, Self::Expected | Self::Unexpected | Self::Missing)
    }

    pub fn names_a_token(self) -> bool {
        matches!(self, Self::Character | Self::Token | Self::TokenClass | Self::String | Self::Comment)
    }
}

// Longest-match lexing for PL1UnedES.
//
// tree-sitter's own lexer looks only for tokens that fit the parser's state, so it would read `==`
// as `=` `=`, or `12abc` as `12` `abc`. This scanner runs first, ignores the state, and claims the
// tokens that could be split, along with every malformed one. It leaves the rest to the grammar.

#include "tree_sitter/parser.h"

enum TokenType {
    EQUALS,
    RANGE,
    MALFORMED_NUMBER,
    MALFORMED_IDENTIFIER,
    UNTERMINATED_STRING,
    INVALID_CHARACTER,
};

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

static bool is_letter(int32_t c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// Accented Latin letters and combining accents, so that `función` is one malformed word.
static bool is_accented(int32_t c) {
    return (c >= 0xC0 && c <= 0x24F && c != 0xD7 && c != 0xF7) || (c >= 0x300 && c <= 0x36F);
}

static bool is_word(int32_t c) { return is_digit(c) || is_letter(c) || c == '_' || is_accented(c); }

static bool is_one_of(int32_t c, const char *set) {
    while (*set && *set != c) {
        set++;
    }
    return *set != 0;
}

static bool found(TSLexer *lexer, enum TokenType type) {
    lexer->result_symbol = type;
    return true;
}

static bool scan_doubled(TSLexer *lexer, int32_t first, enum TokenType type) {
    if (lexer->lookahead != first) {
        return false;
    }
    lexer->advance(lexer, false);
    return found(lexer, type);
}

static bool scan_malformed_word(TSLexer *lexer, int32_t first) {
    bool number = is_digit(first);
    bool malformed = is_accented(first);
    for (int32_t c; is_word(c = lexer->lookahead); lexer->advance(lexer, false)) {
        malformed |= number ? first == '0' || !is_digit(c) : !is_digit(c) && !is_letter(c);
    }
    return malformed && found(lexer, number ? MALFORMED_NUMBER : MALFORMED_IDENTIFIER);
}

static bool scan_unterminated_string(TSLexer *lexer) {
    while (!lexer->eof(lexer) && !is_one_of(lexer->lookahead, "\"\r\n")) {
        lexer->advance(lexer, false);
    }
    return lexer->lookahead != '"' && found(lexer, UNTERMINATED_STRING);
}

bool tree_sitter_pl1_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid_symbols) {
    (void)payload;
    (void)valid_symbols;
    while (is_one_of(lexer->lookahead, " \t\r\n\f")) {
        lexer->advance(lexer, true);
    }
    int32_t first = lexer->lookahead;
    if (lexer->eof(lexer) || is_one_of(first, "#()[],;:+*<")) {
        return false;
    }
    lexer->advance(lexer, false);
    switch (first) {
        case '=':
            return scan_doubled(lexer, first, EQUALS);
        case '.':
            return scan_doubled(lexer, first, RANGE);
        case '"':
            return scan_unterminated_string(lexer);
        default:
            return is_word(first) ? scan_malformed_word(lexer, first) : found(lexer, INVALID_CHARACTER);
    }
}

// The scanner keeps no state.

void *tree_sitter_pl1_external_scanner_create(void) { return NULL; }

void tree_sitter_pl1_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_pl1_external_scanner_serialize(void *payload, char *buffer) {
    (void)payload;
    (void)buffer;
    return 0;
}

void tree_sitter_pl1_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    (void)payload;
    (void)buffer;
    (void)length;
}

// Compiled into a parser's WebAssembly module: the functions that pl1 calls there, and the TSLexer through which the
// parser reads pl1's text. Pack files that are already handed out contain it, so these names and types must not change.

#include "tree_sitter/parser.h"

#define IMPORT(name) __attribute__((import_module("pl1"), import_name(#name)))
#define EXPORT(name) __attribute__((export_name(#name)))

// The compiler's command line defines PL1_LANGUAGE as the grammar's own function, such as tree_sitter_calc.
const TSLanguage *PL1_LANGUAGE(void);

// Returns the new lookahead.
IMPORT(advance) int32_t host_advance(int32_t skip);
IMPORT(mark_end) void host_mark_end(void);
IMPORT(get_column) uint32_t host_get_column(void);
IMPORT(eof) int32_t host_eof(void);
IMPORT(is_at_included_range_start) int32_t host_is_at_included_range_start(void);

static void advance(TSLexer *self, bool skip) { self->lookahead = host_advance(skip); }

static void mark_end(TSLexer *self) { host_mark_end(); }

static uint32_t get_column(TSLexer *self) { return host_get_column(); }

// A lexer asks at every character. The lookahead is 0 at the end, so most calls need not leave the module.
static bool eof(const TSLexer *self) { return self->lookahead == 0 && host_eof(); }

static bool is_at_included_range_start(const TSLexer *self) { return host_is_at_included_range_start(); }

static void ignore_log(const TSLexer *self, const char *format, ...) {}

static TSLexer lexer = {
    .advance = advance,
    .mark_end = mark_end,
    .get_column = get_column,
    .is_at_included_range_start = is_at_included_range_start,
    .eof = eof,
    .log = ignore_log,
};

// The external scanner's state, serialized.
static char buffer[TREE_SITTER_SERIALIZATION_BUFFER_SIZE];

// One scanner serves every parse, because tree-sitter restores its state before each token.
static void *scanner(void) {
    static bool created;
    static void *payload;
    if (!created) {
        payload = PL1_LANGUAGE()->external_scanner.create();
        created = true;
    }
    return payload;
}

static TSLexer *lexer_at(int32_t lookahead) {
    lexer.lookahead = lookahead;
    lexer.result_symbol = 0;
    return &lexer;
}

// The symbol found, or -1.
static int32_t result(bool found) { return found ? lexer.result_symbol : -1; }

EXPORT(language) const TSLanguage *pl1_language(void) { return PL1_LANGUAGE(); }

EXPORT(buffer) char *pl1_buffer(void) { return buffer; }

EXPORT(lex) int32_t pl1_lex(int32_t lookahead, uint32_t state) {
    return result(PL1_LANGUAGE()->lex_fn(lexer_at(lookahead), state));
}

EXPORT(lex_keyword) int32_t pl1_lex_keyword(int32_t lookahead, uint32_t state) {
    return result(PL1_LANGUAGE()->keyword_lex_fn(lexer_at(lookahead), state));
}

EXPORT(scan) int32_t pl1_scan(int32_t lookahead, const bool *valid_symbols) {
    return result(PL1_LANGUAGE()->external_scanner.scan(scanner(), lexer_at(lookahead), valid_symbols));
}

EXPORT(serialize) uint32_t pl1_serialize(void) { return PL1_LANGUAGE()->external_scanner.serialize(scanner(), buffer); }

EXPORT(deserialize) void pl1_deserialize(uint32_t length) {
    PL1_LANGUAGE()->external_scanner.deserialize(scanner(), buffer, length);
}

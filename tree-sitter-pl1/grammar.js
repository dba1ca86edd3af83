/**
 * @file PL1UnedES grammar for tree-sitter
 * @license MIT
 *
 * The grammar is strict: it decides marks, so it accepts nothing that the language forbids.
 * Regenerate with `npm run generate`; see README.md for the flag that this passes.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = {
  not: 4,
  product: 3,
  sum: 2,
  comparison: 1,
};

const KEYWORDS = [
  'booleano', 'cierto', 'comienzo', 'constantes', 'de', 'devolver', 'en', 'entero', 'entonces',
  'escribir', 'falso', 'fin', 'funcion', 'no', 'para', 'procedimiento', 'programa', 'si', 'sino',
  'subprogramas', 'tipos', 'var', 'variables', 'vector', 'y',
];

export default grammar({
  name: 'pl1',

  // src/scanner.c. No rule takes the four malformed tokens, so each is an error wherever it stands.
  externals: $ => [
    '==',
    '..',
    $.malformed_number,
    $.malformed_identifier,
    $.unterminated_string,
    $.invalid_character,
    $._always_scan,
  ],

  // `_always_scan` is never produced: as an extra, it makes the parser call the scanner in every state.
  extras: $ => [/[ \t\r\n\f]/, $.comment, $._always_scan],

  word: $ => $.identifier,

  reserved: {
    global: _ => KEYWORDS.map(anyCase),
  },

  supertypes: $ => [$._statement, $._expression],

  rules: {
    program: $ => seq(keyword('programa'), field('name', $.identifier), ':', scope($), '.'),

    // Declarations

    constant_section: $ => seq(keyword('constantes'), repeat1($.constant_declaration)),

    constant_declaration: $ => seq(
      field('name', $.identifier),
      '=',
      field('value', choice($.integer, $.boolean)),
      ';',
    ),

    type_section: $ => seq(keyword('tipos'), repeat1($.type_declaration)),

    type_declaration: $ => seq(field('name', $.identifier), '=', field('type', $.vector_type), ';'),

    vector_type: $ => seq(
      keyword('vector'),
      '[',
      field('low', choice($.integer, $.identifier)),
      '..',
      field('high', choice($.integer, $.identifier)),
      ']',
      keyword('de'),
      field('element', $.primitive_type),
    ),

    primitive_type: _ => choice(keyword('entero'), keyword('booleano')),

    variable_section: $ => seq(keyword('variables'), repeat1($.variable_declaration)),

    variable_declaration: $ => seq(typedNames($), ';'),

    subprogram_section: $ => seq(
      keyword('subprogramas'),
      repeat1(choice($.procedure_declaration, $.function_declaration)),
    ),

    procedure_declaration: $ => seq(
      keyword('procedimiento'),
      field('name', $.identifier),
      field('parameters', $.parameter_list),
      ':',
      scope($),
      ';',
    ),

    function_declaration: $ => seq(
      keyword('funcion'),
      field('name', $.identifier),
      field('parameters', $.parameter_list),
      ':',
      field('result', $.primitive_type),
      ':',
      scope($),
      ';',
    ),

    parameter_list: $ => seq('(', optional(separated($.parameter_group, ';')), ')'),

    parameter_group: $ => seq(optional(field('mode', keyword('var'))), typedNames($)),

    // Statements

    block: $ => repeat1($._statement),

    _statement: $ => choice(
      $.assignment_statement,
      $.call_statement,
      $.if_statement,
      $.for_statement,
      $.write_statement,
      $.return_statement,
    ),

    assignment_statement: $ => seq(
      field('target', choice($.identifier, $.index_expression)),
      '=',
      field('value', $._expression),
      ';',
    ),

    call_statement: $ => seq(field('name', $.identifier), field('arguments', $.argument_list), ';'),

    if_statement: $ => seq(
      keyword('si'),
      field('condition', $._expression),
      keyword('entonces'),
      ':',
      optional(field('consequence', $.block)),
      optional(field('alternative', $.else_clause)),
      keyword('fin'),
      keyword('si'),
      ';',
    ),

    else_clause: $ => seq(keyword('sino'), ':', optional(field('body', $.block))),

    for_statement: $ => seq(
      keyword('para'),
      field('index', $.identifier),
      keyword('en'),
      field('from', $._expression),
      '..',
      field('to', $._expression),
      ':',
      optional(field('body', $.block)),
      keyword('fin'),
      keyword('para'),
      ';',
    ),

    write_statement: $ => seq(
      keyword('escribir'),
      '(',
      optional(field('argument', choice($._expression, $.string))),
      ')',
      ';',
    ),

    return_statement: $ => seq(keyword('devolver'), field('value', $._expression), ';'),

    // Expressions

    _expression: $ => choice(
      $.integer,
      $.boolean,
      $.identifier,
      $.index_expression,
      $.call_expression,
      $.parenthesized_expression,
      $.unary_expression,
      $.binary_expression,
    ),

    index_expression: $ => seq(field('name', $.identifier), '[', field('index', $._expression), ']'),

    call_expression: $ => seq(field('name', $.identifier), field('arguments', $.argument_list)),

    argument_list: $ => seq('(', optional(separated($._expression, ',')), ')'),

    parenthesized_expression: $ => seq('(', field('inner', $._expression), ')'),

    unary_expression: $ => prec.right(PREC.not, seq(
      field('operator', keyword('no')),
      field('operand', $._expression),
    )),

    binary_expression: $ => {
      /** @type {[number, RuleOrLiteral][]} */
      const table = [
        [PREC.sum, '+'],
        [PREC.product, '*'],
        [PREC.product, keyword('y')],
        [PREC.comparison, '<'],
        [PREC.comparison, '=='],
      ];
      return choice(...table.map(([precedence, operator]) => prec.left(precedence, seq(
        field('left', $._expression),
        field('operator', operator),
        field('right', $._expression),
      ))));
    },

    // Tokens

    boolean: _ => choice(keyword('cierto'), keyword('falso')),

    identifier: _ => /[A-Za-z_][A-Za-z0-9]*/,

    integer: _ => /0|[1-9][0-9]*/,

    string: _ => /"[^"\r\n]*"/,

    comment: _ => /#[^\r\n]*/,
  },
});

/**
 * Matches a word in any ASCII letter case. The `i` flag would let in Unicode look-alikes too.
 *
 * @param {string} word
 * @returns {RegExp}
 */
function anyCase(word) {
  return new RegExp([...word].map(letter => `[${letter}${letter.toUpperCase()}]`).join(''));
}

/**
 * A reserved word, named in lower case in the tree.
 *
 * @param {string} word
 * @returns {AliasRule}
 */
function keyword(word) {
  return alias(anyCase(word), word);
}

/**
 * One or more of `item`, with `separator` between them.
 *
 * @param {RuleOrLiteral} item
 * @param {string} separator
 * @returns {SeqRule}
 */
function separated(item, separator) {
  return seq(item, repeat(seq(separator, item)));
}

/**
 * `a, b: type`, as variables and parameters are declared.
 *
 * @param {GrammarSymbols<string>} $
 * @returns {SeqRule}
 */
function typedNames($) {
  return seq(
    separated(field('name', $.identifier), ','),
    ':',
    field('type', choice($.primitive_type, $.identifier)),
  );
}

/**
 * What follows the heading of the program and of every subprogram.
 *
 * @param {GrammarSymbols<string>} $
 * @returns {SeqRule}
 */
function scope($) {
  return seq(
    optional(field('constants', $.constant_section)),
    optional(field('types', $.type_section)),
    optional(field('variables', $.variable_section)),
    optional(field('subprograms', $.subprogram_section)),
    keyword('comienzo'),
    optional(field('body', $.block)),
    keyword('fin'),
  );
}

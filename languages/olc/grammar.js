/**
 * @file OLC grammar for tree-sitter
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = { power: 8, minus: 7, product: 6, sum: 5, relation: 4, not: 3, and: 2, or: 1 };

const TYPES = ['INT', 'DOUBLE', 'STRING', 'CHAR', 'BOOL'];

/** @type {(item: RuleOrLiteral) => SeqRule} */
const listOf = item => seq(item, repeat(seq(',', item)));

/** @type {($: GrammarSymbols<string>) => SeqRule} */
const condition = $ => seq('(', field('condition', $._expression), ')');

/** @type {(operand: Rule, operator: RuleOrLiteral) => SeqRule} */
const around = (operand, operator) => seq(field('left', operand), field('operator', operator), field('right', operand));

/** @type {(operand: Rule) => Rule[]} */
const arithmetic = operand => [
  prec.left(PREC.sum, around(operand, choice('+', '-'))),
  prec.left(PREC.product, around(operand, choice('*', '/'))),
  prec.right(PREC.power, around(operand, '^')),
];

export default grammar({
  name: 'olc',

  // The last two are errors. As extras they are looked for everywhere, so that no token is split.
  extras: $ => [/[ \t\r\n]/, $.comment, $.unterminated_string, $.stray_token],

  word: $ => $.identifier,

  reserved: {
    global: _ => [
      ...TYPES, 'BEGIN', 'BREAK', 'CASE', 'CONTINUE', 'DO', 'ELSE', 'ELSEIF', 'END', 'FOR', 'GRAF', 'IF', 'OF', 'OUT',
      'PROCEDURE', 'PROGRAM', 'REPEAT', 'RETURN', 'SELECT', 'THEN', 'TO', 'UNTIL', 'USES', 'VAR', 'WHILE', 'false', 'true',
    ],
  },

  rules: {
    program: $ => seq(
      'PROGRAM', field('name', $.identifier), ';',
      repeat(field('global', choice($.uses, $.variable_declaration, $.matrix_declaration))),
      field('body', $.block),
      repeat(field('procedure', $.procedure)),
    ),

    uses: $ => seq('USES', field('name', $.identifier), ';'),

    variable_declaration: $ => seq('VAR', field('type', $.type), ':', listOf(field('name', $.identifier)), ';'),

    matrix_declaration: $ => seq(
      'VAR', field('name', $.identifier), 'OF', field('type', $.type), repeat1(field('size', choice($.subscript, $._size))), ';',
    ),

    // A size with no brackets. It has no calls or elements, which would swallow the next size.
    _size: $ => choice($.integer, $.decimal, $.identifier, $.parenthesized, $.size_negation, $.size_operation),

    size_negation: $ => prec(PREC.minus, seq('-', field('operand', $._size))),

    size_operation: $ => choice(...arithmetic($._size)),

    type: _ => choice(...TYPES),

    procedure: $ => seq(
      'PROCEDURE',
      optional(seq(field('result', $.type), ':')),
      field('name', $.identifier),
      '(', optional(listOf(field('parameter', $.parameter))), ')', ';',
      field('body', $.block),
    ),

    parameter: $ => seq(field('type', $.type), ':', field('name', $.identifier)),

    block: $ => seq('BEGIN', repeat($._statement), 'END'),

    _statement: $ => choice(
      $.out_statement,
      $.assignment_statement,
      $.step_statement,
      $.call_statement,
      $.variable_declaration,
      $.matrix_declaration,
      $.if_statement,
      $.select_statement,
      $.while_statement,
      $.do_statement,
      $.repeat_statement,
      $.for_statement,
      $.jump_statement,
      $.return_statement,
      $.graf_statement,
    ),

    out_statement: $ => seq('OUT', '(', field('value', $._expression), ')', ';'),

    assignment_statement: $ => seq($.assignment, ';'),

    assignment: $ => seq(field('target', choice($.identifier, $.element)), ':=', field('value', $._expression)),

    step_statement: $ => seq(field('target', choice($.identifier, $.element)), field('operator', choice('++', '--')), ';'),

    call_statement: $ => seq($.call, ';'),

    if_statement: $ => seq(
      'IF', condition($), 'THEN', field('consequence', $.block),
      repeat(field('branch', $.elseif_clause)),
      optional(seq('ELSE', field('alternative', $.block))),
    ),

    elseif_clause: $ => seq('ELSEIF', condition($), 'THEN', field('body', $.block)),

    select_statement: $ => seq(
      'SELECT', 'CASE', '(', field('value', $._expression), ')', 'OF',
      'BEGIN', repeat1(field('case', $.case_clause)), optional(seq('ELSE', ':', field('default', $.block))), 'END',
    ),

    case_clause: $ => seq(field('value', $._expression), ':', field('body', $.block)),

    while_statement: $ => seq('WHILE', condition($), 'DO', field('body', $.block)),

    do_statement: $ => seq('DO', field('body', $.block), 'WHILE', condition($), ';'),

    repeat_statement: $ => seq('REPEAT', field('body', $.block), 'UNTIL', condition($), ';'),

    for_statement: $ => seq('FOR', field('start', $.assignment), 'TO', field('limit', $._expression), 'DO', field('body', $.block)),

    jump_statement: _ => seq(field('jump', choice('BREAK', 'CONTINUE')), ';'),

    return_statement: $ => seq('RETURN', optional(field('value', $._expression)), ';'),

    graf_statement: $ => seq(
      'GRAF', '(', optional(field('result', $.type)), field('name', $.identifier), repeat(field('parameter', $.type)), ')', ';',
    ),

    _expression: $ => choice(
      $.integer, $.decimal, $.character, $.string, $.truth, $.identifier, $.element, $.call, $.parenthesized, $.unary, $.binary,
    ),

    truth: _ => choice('true', 'false'),

    // The first index cannot be in parentheses, since that is a call.
    element: $ => seq(field('name', $.identifier), field('index', $._index), repeat(field('index', choice($._index, $.parenthesized)))),

    _index: $ => choice($.subscript, $.integer, $.decimal, $.identifier),

    subscript: $ => seq('[', field('value', $._expression), ']'),

    call: $ => seq(field('name', $.identifier), '(', optional(listOf(field('argument', $._expression))), ')'),

    parenthesized: $ => seq('(', field('inner', $._expression), ')'),

    unary: $ => choice(
      prec(PREC.minus, seq(field('operator', '-'), field('operand', $._expression))),
      prec(PREC.not, seq(field('operator', choice('!!', '!')), field('operand', $._expression))),
    ),

    binary: $ => choice(
      ...arithmetic($._expression),
      prec.left(PREC.relation, around($._expression, choice('==', '!=', '<', '<=', '>', '>='))),
      prec.left(PREC.and, around($._expression, '&&')),
      prec.left(PREC.or, around($._expression, '||')),
    ),

    identifier: _ => /[A-Za-z][A-Za-z0-9_]*/,

    integer: _ => /[0-9]+/,

    decimal: _ => /[0-9]+\.[0-9]+/,

    character: _ => /'[^'\r\n]'/,

    string: _ => /"[^"\r\n]*"/,

    comment: _ => /\/\/[^\r\n]*|\{[^}]*\}/,

    unterminated_string: _ => /"[^"\r\n]*/,

    // Where the grammar has a use for one of these, its own token wins the tie.
    stray_token: _ => /:=|!=|\+\+|--|"[^"\r\n]*"/,
  },
});

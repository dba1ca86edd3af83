/**
 * @file Carlos grammar for tree-sitter
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = { negation: 6, product: 5, sum: 4, not: 3, and: 2, or: 1 };

const KEYWORDS = ['array', 'def', 'else', 'if', 'pot', 'print', 'program', 'read', 'root', 'title', 'while'];

export default grammar({
  name: 'carlos',

  // The last two are errors. As extras they are looked for everywhere, so that no token is split.
  extras: $ => [/[ \t\r\n]/, $.unterminated_string, $.stray_operator],

  word: $ => $.identifier,

  reserved: { global: _ => KEYWORDS.map(anyCase) },

  rules: {
    program: $ => seq(
      keyword('program'),
      optional(field('title', $.title_clause)),
      optional(field('definitions', $.definitions)),
      field('body', $.block),
    ),

    title_clause: $ => seq(keyword('title'), field('text', $.string), ';'),

    definitions: $ => seq(keyword('def'), separated(choice($.identifier, $.array_definition), ','), ';'),

    array_definition: $ => seq(field('name', $.identifier), keyword('array'), '[', field('size', $._expression), ']'),

    block: $ => seq('{', separated($._statement, ';'), '}'),

    _statement: $ => choice($.assignment, $.if_statement, $.while_statement, $.read_statement, $.print_statement),

    assignment: $ => seq(
      field('target', choice($.identifier, $.element)),
      '=',
      field('value', choice($._expression, $.array_literal)),
    ),

    array_literal: $ => seq('[', separated(field('item', $._expression), ','), ']'),

    if_statement: $ => seq(
      keyword('if'),
      field('condition', $._condition),
      field('consequence', $.block),
      optional(seq(keyword('else'), field('alternative', $.block))),
    ),

    while_statement: $ => seq(keyword('while'), field('condition', $._condition), field('body', $.block)),

    read_statement: $ => seq(keyword('read'), '(', field('prompt', $.string), ',', field('target', $.identifier), ')'),

    print_statement: $ => seq(keyword('print'), '(', separated(field('item', choice($._expression, $.string)), ','), ')'),

    _condition: $ => choice($.comparison, $.not_condition, $.logical_condition, $.grouped_condition),

    comparison: $ => seq(
      field('left', $._expression),
      field('operator', choice('<', '>', '<=', '>=', '==', '<>')),
      field('right', $._expression),
    ),

    not_condition: $ => prec(PREC.not, seq('!', field('operand', $._condition))),

    logical_condition: $ => choice(binary(PREC.and, $._condition, '&'), binary(PREC.or, $._condition, '|')),

    grouped_condition: $ => seq('{', field('inner', $._condition), '}'),

    _expression: $ => choice($.number, $.identifier, $.element, $.power, $.negation, $.parenthesized, $.arithmetic),

    element: $ => seq(field('name', $.identifier), '[', field('index', $._expression), ']'),

    power: $ => seq(
      field('function', choice(keyword('pot'), keyword('root'))),
      '(',
      field('base', $._expression),
      ',',
      field('exponent', $._expression),
      ')',
    ),

    negation: $ => prec(PREC.negation, seq('-', field('operand', $._expression))),

    parenthesized: $ => seq('(', field('inner', $._expression), ')'),

    arithmetic: $ => choice(
      binary(PREC.sum, $._expression, choice('+', '-')),
      binary(PREC.product, $._expression, choice('*', '/')),
    ),

    identifier: _ => /[A-Za-z][A-Za-z0-9_]*/,

    number: _ => /[0-9]+(\.[0-9]+)?/,

    string: _ => /'[^'\r\n]*'|"[^"\r\n]*"/,

    unterminated_string: _ => /'[^'\r\n]*|"[^"\r\n]*/,

    // Where the grammar has a use for one of these, its own token wins the tie.
    stray_operator: _ => /==|'[^'\r\n]*'|"[^"\r\n]*"/,
  },
});

/**
 * @param {string} word
 * @returns {RegExp} a pattern for the word in any letter case
 */
function anyCase(word) {
  return new RegExp([...word].map(letter => `[${letter}${letter.toUpperCase()}]`).join(''));
}

/**
 * @param {string} word
 * @returns {AliasRule}
 */
function keyword(word) {
  return alias(anyCase(word), word);
}

/**
 * @param {RuleOrLiteral} item
 * @param {string} separator
 * @returns {SeqRule}
 */
function separated(item, separator) {
  return seq(item, repeat(seq(separator, item)));
}

/**
 * @param {number} precedence
 * @param {RuleOrLiteral} operand
 * @param {RuleOrLiteral} operator
 * @returns {PrecLeftRule}
 */
function binary(precedence, operand, operator) {
  return prec.left(precedence, seq(field('left', operand), field('operator', operator), field('right', operand)));
}

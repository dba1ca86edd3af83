/**
 * @file CompScript grammar for tree-sitter
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = { postfix: 10, minus: 9, power: 8, product: 7, sum: 6, relation: 5, not: 4, and: 3, or: 2, ternary: 1 };

const TYPES = ['int', 'double', 'boolean', 'char', 'string'];
const NATIVES = ['tolower', 'toupper', 'round', 'length', 'typeof', 'tostring', 'tochararray'];
const KEYWORDS = [
  ...TYPES, ...NATIVES, 'break', 'case', 'continue', 'default', 'do', 'else', 'false', 'for', 'if', 'new', 'print',
  'println', 'return', 'run', 'switch', 'true', 'void', 'while',
];

/** @type {(word: string) => RegExp} */
const caseless = word => new RegExp(word.replace(/./g, letter => `[${letter}${letter.toUpperCase()}]`));

/** @type {(word: string) => AliasRule} */
const kw = word => alias(caseless(word), word);

/** @type {(item: RuleOrLiteral) => SeqRule} */
const commas = item => seq(item, repeat(seq(',', item)));

/** @type {($: GrammarSymbols<string>) => ChoiceRule} */
const vectorName = $ => choice(
  seq(field('name', $.identifier), $.dimensions),
  seq($.dimensions, field('name', $.identifier)),
);

export default grammar({
  name: 'compscript',

  // The last three are errors. As extras they are looked for everywhere, so that no token is split.
  extras: $ => [/[ \t\r\n]/, $.comment, $.unterminated_string, $.unterminated_comment, $.stray_token],

  word: $ => $.identifier,

  reserved: { global: _ => KEYWORDS.map(caseless) },

  rules: {
    program: $ => repeat1(choice($._statement, $.function_declaration, $.run_statement)),

    function_declaration: $ => seq(
      field('name', $.identifier),
      '(',
      optional(commas(field('parameter', $.parameter))),
      ')',
      optional(seq(':', field('result', choice($.type, kw('void'))))),
      field('body', $.block),
    ),

    parameter: $ => seq(field('type', $.type), choice(field('name', $.identifier), vectorName($))),

    type: _ => choice(...TYPES.map(kw)),

    run_statement: $ => seq(kw('run'), field('call', $.call), ';'),

    block: $ => seq('{', repeat($._statement), '}'),

    _statement: $ => choice(
      $.print_statement,
      $.declaration_statement,
      $.simple_statement,
      $.vector_declaration,
      $.if_statement,
      $.switch_statement,
      $.while_statement,
      $.do_statement,
      $.for_statement,
      $.jump_statement,
      $.return_statement,
    ),

    declaration_statement: $ => seq($.declaration, ';'),

    declaration: $ => seq(
      field('type', $.type),
      commas(field('name', $.identifier)),
      optional(seq('=', field('value', $._expression))),
    ),

    simple_statement: $ => seq(choice($.assignment, $.update, $.call), ';'),

    assignment: $ => seq(field('target', choice($.identifier, $.element)), '=', field('value', $._expression)),

    update: $ => prec(PREC.postfix, seq(field('target', choice($.identifier, $.element)), field('operator', choice('++', '--')))),

    vector_declaration: $ => seq(
      field('type', $.type),
      vectorName($),
      '=',
      field('value', choice($.new_vector, $.vector_literal, $.matrix_literal, $.native_call)),
      ';',
    ),

    dimensions: $ => seq(
      '[', optional(field('size', $._expression)), ']',
      optional(seq('[', optional(field('columns', $._expression)), ']')),
    ),

    new_vector: $ => seq(
      kw('new'),
      field('type', $.type),
      '[', field('size', $._expression), ']',
      optional(seq('[', field('columns', $._expression), ']')),
    ),

    vector_literal: $ => seq('[', commas(field('item', $._expression)), ']'),

    matrix_literal: $ => seq('[', commas(field('row', $.vector_literal)), ']'),

    print_statement: $ => seq(field('function', choice(kw('print'), kw('println'))), '(', field('value', $._expression), ')', ';'),

    if_statement: $ => seq(
      kw('if'), '(', field('condition', $._expression), ')',
      field('consequence', $.block),
      optional(seq(kw('else'), field('alternative', choice($.block, $.if_statement)))),
    ),

    switch_statement: $ => seq(
      kw('switch'), '(', field('value', $._expression), ')',
      '{', choice(seq(repeat1($.case_clause), optional($.default_clause)), $.default_clause), '}',
    ),

    case_clause: $ => seq(kw('case'), field('value', $._expression), ':', repeat(field('body', $._statement))),

    default_clause: $ => seq(kw('default'), ':', repeat(field('body', $._statement))),

    while_statement: $ => seq(kw('while'), '(', field('condition', $._expression), ')', field('body', $.block)),

    do_statement: $ => seq(kw('do'), field('body', $.block), kw('while'), '(', field('condition', $._expression), ')', ';'),

    for_statement: $ => seq(
      kw('for'), '(',
      field('start', choice($.assignment, $.declaration)), ';',
      field('condition', $._expression), ';',
      field('step', choice($.assignment, $.update)), ')',
      field('body', $.block),
    ),

    jump_statement: _ => seq(field('jump', choice(kw('break'), kw('continue'))), ';'),

    return_statement: $ => seq(kw('return'), optional(field('value', $._expression)), ';'),

    _expression: $ => choice($._operand, $.binary, $.ternary),

    // What binds tighter than `^`. A power is not among these, so `^` is non-associative.
    _operand: $ => choice(
      $.integer, $.decimal, $.character, $.string_literal, $.truth, $.identifier, $.element, $.call, $.native_call,
      $.update, $.parenthesized, $.cast, $.unary,
    ),

    truth: _ => choice(kw('true'), kw('false')),

    element: $ => seq(
      field('name', $.identifier),
      '[', field('index', $._expression), ']',
      optional(seq('[', field('column', $._expression), ']')),
    ),

    call: $ => seq(field('name', $.identifier), '(', optional(commas(field('argument', $._expression))), ')'),

    native_call: $ => seq(field('function', choice(...NATIVES.map(kw))), '(', field('argument', $._expression), ')'),

    parenthesized: $ => seq('(', field('inner', $._expression), ')'),

    cast: $ => prec(PREC.minus, seq('(', field('type', $.type), ')', field('value', $._operand))),

    unary: $ => choice(
      prec(PREC.minus, seq(field('operator', '-'), field('operand', $._operand))),
      prec(PREC.not, seq(field('operator', '!'), field('operand', $._expression))),
    ),

    binary: $ => {
      /** @type {[number, string[]][]} */
      const levels = [
        [PREC.product, ['*', '/', '%']],
        [PREC.sum, ['+', '-']],
        [PREC.relation, ['==', '!=', '<', '<=', '>', '>=']],
        [PREC.and, ['&&']],
        [PREC.or, ['||']],
      ];
      const power = seq(field('left', $._operand), field('operator', '^'), field('right', $._operand));
      return choice(prec.left(PREC.power, power), ...levels.map(([level, signs]) => prec.left(level, seq(
        field('left', $._expression),
        field('operator', signs.length > 1 ? choice(...signs) : signs[0]),
        field('right', $._expression),
      ))));
    },

    ternary: $ => prec.right(PREC.ternary, seq(
      field('condition', $._expression), '?', field('consequence', $._expression), ':', field('alternative', $._expression),
    )),

    identifier: _ => /[A-Za-z][A-Za-z0-9_]*/,

    integer: _ => /[0-9]+/,

    decimal: _ => /[0-9]+\.[0-9]+/,

    character: _ => /'([^'\\\r\n]|\\.)'/,

    string_literal: _ => /"([^"\\\r\n]|\\.)*"/,

    comment: _ => /\/\/[^\r\n]*|\/\*[^*]*\*+([^/*][^*]*\*+)*\//,

    unterminated_string: _ => /"([^"\\\r\n]|\\.)*/,

    unterminated_comment: _ => /\/\*/,

    // Where the grammar has a use for one of these, its own token wins the tie.
    stray_token: _ => /==|!=|\+\+|--|"([^"\\\r\n]|\\.)*"/,
  },
});

// A small language written as a CUP grammar would be: no fields, lists by recursion, and chains of one-symbol rules.
const anyCase = word => new RegExp(word, 'i');
const keyword = word => alias(anyCase(word), word);
const KEYWORDS = [
  'modulo', 'datos', 'inicio', 'final', 'entero', 'logico', 'rutina', 'si', 'entonces', 'sino', 'mientras', 'hacer',
  'muestra', 'verdad', 'mentira',
];

module.exports = grammar({
  name: 'modulo',
  word: $ => $.ID,
  reserved: { global: _ => KEYWORDS.map(anyCase) },
  extras: $ => [/\s/, $.comentario, $.stray],
  rules: {
    program: $ => $.axioma,
    axioma: $ => seq(keyword('modulo'), $.ID, ';', optional($.seccionDatos), optional($.listaRutinas), $.cuerpo, '.'),
    cuerpo: $ => seq(keyword('inicio'), optional($.listaSentencias), keyword('final')),
    seccionDatos: $ => seq(keyword('datos'), $.listaDecl),
    listaDecl: $ => choice(seq($.declVariable, $.listaDecl), $.declVariable),
    declVariable: $ => seq($.listaIds, ':', $.tipo, ';'),
    listaIds: $ => choice($.ID, seq($.ID, ',', $.listaIds)),
    tipo: _ => choice(keyword('entero'), keyword('logico')),
    listaRutinas: $ => seq(optional($.listaRutinas), $.declRutina),
    declRutina: $ => seq(keyword('rutina'), $.ID, '(', optional($.listaParam), ')', ';', $.cuerpo, ';'),
    listaParam: $ => choice(seq($.listaParam, ';', $.parametro), $.parametro),
    parametro: $ => seq($.ID, ':', $.tipo),
    listaSentencias: $ => choice(seq($.listaSentencias, $.sentencia), $.sentencia),
    sentencia: $ => choice($.sentSalida, $.sentAsignacion, $.sentSi, $.sentMientras, seq($.llamada, ';')),
    sentSalida: $ => seq(keyword('muestra'), '(', choice($.expresion, $.CADENA), ')', ';'),
    sentAsignacion: $ => seq($.ID, ':=', $.expresion, ';'),
    sentSi: $ => choice(
      seq(keyword('si'), $.expresion, keyword('entonces'), $.listaSentencias, keyword('final'), ';'),
      seq(
        keyword('si'), $.expresion, keyword('entonces'), $.listaSentencias,
        keyword('sino'), $.listaSentencias, keyword('final'), ';',
      ),
    ),
    sentMientras: $ => seq(
      keyword('mientras'), $.expresion, keyword('hacer'), optional($.listaSentencias), keyword('final'), ';',
    ),
    llamada: $ => seq($.ID, '(', optional($.argumentos), ')'),
    argumentos: $ => seq($.expresion, optional($.masArgumentos)),
    masArgumentos: $ => seq(',', $.expresion, optional($.masArgumentos)),
    expresion: $ => choice($.suma, seq($.suma, '<', $.suma)),
    suma: $ => choice(seq($.suma, '+', $.termino), $.termino),
    termino: $ => choice(seq($.termino, '*', $.factor), $.factor),
    factor: $ => choice($.operando, seq('(', $.expresion, ')')),
    operando: $ => choice($.ID, $.literal, $.llamada),
    literal: $ => choice($.NUM, keyword('verdad'), keyword('mentira')),
    ID: _ => /[A-Za-z][A-Za-z0-9]*/,
    NUM: _ => /[0-9]+/,
    CADENA: _ => /"[^"\n]*"/,
    stray: _ => /:=/,
    comentario: _ => token(choice(/--.*/, /\{[^}]*\}/)),
  },
});

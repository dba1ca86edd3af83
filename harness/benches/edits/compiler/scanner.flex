/* A correct scanner for PL1UnedES, in a student's style. The benchmark edits it line by line. */
package compiler.lexical;

import compiler.Log;
import compiler.syntax.sym;

%%

%public
%class Scanner
%unicode
%line
%column
%cup
%ignorecase

%{
  // Crea un token con su línea y su columna
  private Token crear(int tipo) {
    return new Token(tipo, yytext(), yyline + 1, yycolumn + 1);
  }

  private void fallo(String mensaje) {
    Log.lexicalFatal(crear(sym.error), mensaje);
  }
%}

NOMBRE = [a-zA-Z_][a-zA-Z0-9]*
CIFRAS = [1-9][0-9]*|0
TEXTO = \"[^\"\r\n]*\"
NOTA = #[^\r\n]*
BLANCO = [\ \t\f]+
SALTO = [\r\n]
MAL_FORMADO = [a-zA-Z0-9_]+

%%

<YYINITIAL> {
  // Palabras reservadas
  "programa"       { return crear(sym.T_PROGRAMA); }
  "constantes"     { return crear(sym.T_CONSTANTES); }
  "tipos"          { return crear(sym.T_TIPOS); }
  "variables"      { return crear(sym.T_VARIABLES); }
  "subprogramas"   { return crear(sym.T_SUBPROGRAMAS); }
  "comienzo"       { return crear(sym.T_COMIENZO); }
  "fin"            { return crear(sym.T_FIN); }
  "vector"         { return crear(sym.T_VECTOR); }
  "de"             { return crear(sym.T_DE); }
  "entero"         { return crear(sym.T_ENTERO); }
  "booleano"       { return crear(sym.T_BOOLEANO); }
  "cierto"         { return crear(sym.T_CIERTO); }
  "falso"          { return crear(sym.T_FALSO); }
  "procedimiento"  { return crear(sym.T_PROCEDIMIENTO); }
  "funcion"        { return crear(sym.T_FUNCION); }
  "var"            { return crear(sym.T_VAR); }
  "devolver"       { return crear(sym.T_DEVOLVER); }
  "si"             { return crear(sym.T_SI); }
  "entonces"       { return crear(sym.T_ENTONCES); }
  "sino"           { return crear(sym.T_SINO); }
  "para"           { return crear(sym.T_PARA); }
  "en"             { return crear(sym.T_EN); }
  "escribir"       { return crear(sym.T_ESCRIBIR); }
  "y"              { return crear(sym.OP_Y); }
  "no"             { return crear(sym.OP_NO); }

  // Operadores y delimitadores
  "+"              { return crear(sym.OP_SUMA); }
  "*"              { return crear(sym.OP_PRODUCTO); }
  "<"              { return crear(sym.OP_MENOR); }
  "=="             { return crear(sym.OP_IGUAL); }
  "="              { return crear(sym.ASIGNA); }
  "("              { return crear(sym.ABRE_PAR); }
  ")"              { return crear(sym.CIERRA_PAR); }
  "["              { return crear(sym.ABRE_COR); }
  "]"              { return crear(sym.CIERRA_COR); }
  ","              { return crear(sym.COMA); }
  ";"              { return crear(sym.PUNTO_COMA); }
  ":"              { return crear(sym.DOS_PUNTOS); }
  ".."             { return crear(sym.RANGO); }
  "."              { return crear(sym.PUNTO); }

  {NOMBRE}         { return crear(sym.ID); }
  {CIFRAS}         { return crear(sym.NUMERO); }
  {TEXTO}          { return crear(sym.CADENA); }
  {NOTA}           { /* se ignora */ }
  {BLANCO}         { /* se ignora */ }
  {SALTO}          { /* se ignora */ }

  // Errores
  {MAL_FORMADO}    { fallo("Identificador o numero mal formado"); }
  [^]              { fallo("Caracter no permitido"); }
}

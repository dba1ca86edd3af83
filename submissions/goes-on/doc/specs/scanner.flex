/* Fault: error() reports a lexical error but does not stop. */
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
  private Token token(int id) {
    return new Token(id, yytext(), yyline + 1, yycolumn + 1);
  }

  private void error(String reason) {
    Log.lexicalError(token(sym.error), reason);
  }
%}

LETTER     = [A-Za-z]
DIGIT      = [0-9]
ACCENTED   = [\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u024F\u0300-\u036F]
IDENTIFIER = ({LETTER} | _) ({LETTER} | {DIGIT})*
INTEGER    = 0 | [1-9] {DIGIT}*
WORD       = ({LETTER} | {DIGIT} | {ACCENTED} | _)+
STRING     = \" [^\"\r\n]* \"
COMMENT    = "#" [^\r\n]*
SPACE      = [ \t\r\n\f]

%%

"booleano"      { return token(sym.BOOLEANO); }
"cierto"        { return token(sym.CIERTO); }
"comienzo"      { return token(sym.COMIENZO); }
"constantes"    { return token(sym.CONSTANTES); }
"de"            { return token(sym.DE); }
"devolver"      { return token(sym.DEVOLVER); }
"en"            { return token(sym.EN); }
"entero"        { return token(sym.ENTERO); }
"entonces"      { return token(sym.ENTONCES); }
"escribir"      { return token(sym.ESCRIBIR); }
"falso"         { return token(sym.FALSO); }
"fin"           { return token(sym.FIN); }
"funcion"       { return token(sym.FUNCION); }
"no"            { return token(sym.NO); }
"para"          { return token(sym.PARA); }
"procedimiento" { return token(sym.PROCEDIMIENTO); }
"programa"      { return token(sym.PROGRAMA); }
"si"            { return token(sym.SI); }
"sino"          { return token(sym.SINO); }
"subprogramas"  { return token(sym.SUBPROGRAMAS); }
"tipos"         { return token(sym.TIPOS); }
"var"           { return token(sym.VAR); }
"variables"     { return token(sym.VARIABLES); }
"vector"        { return token(sym.VECTOR); }
"y"             { return token(sym.Y); }

"("             { return token(sym.OPEN); }
")"             { return token(sym.CLOSE); }
"["             { return token(sym.OPEN_SQUARE); }
"]"             { return token(sym.CLOSE_SQUARE); }
","             { return token(sym.COMMA); }
";"             { return token(sym.SEMICOLON); }
":"             { return token(sym.COLON); }
".."            { return token(sym.RANGE); }
"."             { return token(sym.DOT); }
"+"             { return token(sym.PLUS); }
"*"             { return token(sym.TIMES); }
"<"             { return token(sym.LESS); }
"=="            { return token(sym.EQUALS); }
"="             { return token(sym.ASSIGN); }

{IDENTIFIER}    { return token(sym.IDENTIFIER); }
{INTEGER}       { return token(sym.INTEGER); }
{STRING}        { return token(sym.STRING); }
{COMMENT}       { }
{SPACE}         { }

/* A longer run of word characters than any rule above matches: 007, 12abc, a_b. */
{WORD}          { error("Numero o identificador mal construido"); }
\"              { error("Cadena sin cerrar"); }
[^]             { error("Caracter no admitido"); }

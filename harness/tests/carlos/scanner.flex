/* A scanner for Carlos. */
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
%}

%%

"program" { return token(sym.PROGRAM); }
"title" { return token(sym.TITLE); }
"def" { return token(sym.DEF); }
"array" { return token(sym.ARRAY); }
"if" { return token(sym.IF); }
"else" { return token(sym.ELSE); }
"while" { return token(sym.WHILE); }
"read" { return token(sym.READ); }
"print" { return token(sym.PRINT); }
"pot" | "root" { return token(sym.FUNCTION); }
"(" { return token(sym.OPEN); }
")" { return token(sym.CLOSE); }
"[" { return token(sym.OPEN_SQUARE); }
"]" { return token(sym.CLOSE_SQUARE); }
"{" { return token(sym.OPEN_BRACE); }
"}" { return token(sym.CLOSE_BRACE); }
"," { return token(sym.COMMA); }
";" { return token(sym.SEMICOLON); }
"=" { return token(sym.ASSIGN); }
"<" | ">" | "<=" | ">=" | "==" | "<>" { return token(sym.RELATION); }
"!" { return token(sym.NOT); }
"&" { return token(sym.AND); }
"|" { return token(sym.OR); }
"+" { return token(sym.PLUS); }
"-" { return token(sym.MINUS); }
"*" | "/" { return token(sym.PRODUCT); }
[A-Za-z] [A-Za-z0-9_]* { return token(sym.NAME); }
[0-9]+ ("." [0-9]+)? { return token(sym.NUMBER); }
\" [^\"\r\n]* \" { return token(sym.STRING); }
"'" [^'\r\n]* "'" { return token(sym.STRING); }
[ \t\r\n] { }
[^] { Log.lexicalFatal(token(sym.error), "Caracter no admitido"); }

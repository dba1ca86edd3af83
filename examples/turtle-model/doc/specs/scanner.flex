package compiler.lexical;

import compiler.syntax.sym;
import java_cup.runtime.Symbol;

%%

%public
%class Scanner
%unicode
%line
%cup
%ignorecase
%xstate COMMENT, TEXT

%{
  private final StringBuilder text = new StringBuilder();
  private int depth;

  private Symbol token(int id) {
    return new Symbol(id, yyline + 1, 0, yytext());
  }

  private void fail(String reason) {
    System.out.println("Lexical error at line " + (yyline + 1) + ": " + reason);
    System.exit(1);
  }
%}

LETTER = [A-Za-z]
DIGIT  = [0-9]
NAME   = {LETTER} ({LETTER} | {DIGIT} | _)*

%%

"drawing"  { return token(sym.DRAWING); }
"shape"    { return token(sym.SHAPE); }
"forward"  { return token(sym.FORWARD); }
"turn"     { return token(sym.TURN); }
"write"    { return token(sym.WRITE); }
"repeat"   { return token(sym.REPEAT); }
"if"       { return token(sym.IF); }
"then"     { return token(sym.THEN); }
"else"     { return token(sym.ELSE); }

"("        { return token(sym.OPEN); }
")"        { return token(sym.CLOSE); }
"["        { return token(sym.BEGIN); }
"]"        { return token(sym.END); }
","        { return token(sym.COMMA); }
";"        { return token(sym.SEMICOLON); }
":="       { return token(sym.ASSIGN); }
"="        { return token(sym.EQUALS); }
"<"        { return token(sym.LESS); }
"+"        { return token(sym.PLUS); }
"-"        { return token(sym.MINUS); }
"*"        { return token(sym.TIMES); }

{NAME}     { return token(sym.NAME); }
{DIGIT}+   { return token(sym.NUMBER); }
\"         { text.setLength(0); yybegin(TEXT); }

"%" [^\r\n]*     { }
"{"              { depth = 1; yybegin(COMMENT); }
[ \t\r\n]+       { }

{DIGIT}+ {NAME}  { fail("a name cannot start with a digit"); }
[^]              { fail("this character is not allowed"); }

<TEXT> {
  \"             { yybegin(YYINITIAL); return new Symbol(sym.STRING, yyline + 1, 0, text.toString()); }
  \\\"           { text.append('"'); }
  [^\"\r\n]      { text.append(yytext()); }
  [\r\n]         { fail("this string is not closed"); }
  <<EOF>>        { fail("this string is not closed"); }
}

<COMMENT> {
  "{"            { depth++; }
  "}"            { if (--depth == 0) yybegin(YYINITIAL); }
  [^]            { }
  <<EOF>>        { fail("a comment is not closed"); }
}

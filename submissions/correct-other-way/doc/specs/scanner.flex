/* Takes the other side of every open point, and words its messages its own way. */
package compiler.lexical;

import compiler.syntax.sym;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

%%

%public
%class Scanner
%unicode
%line
%column
%cup

%{
  private static final List<String> RESERVADAS = Arrays.asList((
      "programa constantes tipos variables subprogramas comienzo fin vector de entero booleano cierto falso "
      + "procedimiento funcion var devolver si entonces sino para en escribir y no").split(" "));

  private static final int[] CODIGOS = {
      sym.PROG, sym.CONSTS, sym.TIPOS, sym.VARS, sym.SUBS, sym.COMIENZO, sym.FIN, sym.VECTOR, sym.DE, sym.TIPO,
      sym.TIPO, sym.VERDAD, sym.VERDAD, sym.PROC, sym.FUNC, sym.REF, sym.DEVOLVER, sym.SI, sym.ENTONCES, sym.SINO,
      sym.PARA, sym.EN, sym.ESCRIBIR, sym.CONJ, sym.NEG};

  private static int reservada(String palabra) {
    return RESERVADAS.indexOf(palabra.toLowerCase(Locale.ROOT));
  }

  private Token ficha(int codigo) {
    return new Token(codigo, yytext(), 1 + yyline, 1 + yycolumn);
  }

  private Token abortar(String motivo) {
    System.err.printf("Error léxico en %d:%d -> %s%n", 1 + yyline, 1 + yycolumn, motivo);
    System.exit(1);
    return null;
  }

  private Token numero() {
    if (yylength() > 1 && yycharat(0) == '0') {
      return abortar("sobran ceros");
    }
    return new BigInteger(yytext()).bitLength() < 32 ? ficha(sym.NUM) : abortar("número demasiado grande");
  }

  private boolean soloAscii() {
    return yytext().chars().allMatch(c -> c < 128);
  }
%}

Letra = [:letter:] | _
Cifra = [0-9]

%%

<YYINITIAL> {
  [ \t]+ | \r?\n { }

  #[^\r\n]* {
    if (!soloAscii()) {
      abortar("comentario con texto no ASCII");
    }
    System.out.println("Comentario leído: " + yytext());
  }

  \"[^\"]*\" { return soloAscii() ? ficha(sym.TEXTO) : abortar("cadena con texto no ASCII"); }

  "_" { return abortar("nombre vacío"); }

  {Letra} ({Letra} | {Cifra})* {
    int puesto = reservada(yytext());
    return ficha(puesto < 0 ? sym.NOMBRE : CODIGOS[puesto]);
  }

  {Cifra}+ { return numero(); }

  {Cifra}+ "." {Cifra}+ { return abortar("no hay números reales"); }

  {Cifra}+ {Letra} ({Letra} | {Cifra})* {
    String resto = yytext().replaceFirst("[0-9]+", "");
    if (reservada(resto) < 0) {
      return abortar("nombre que empieza por una cifra");
    }
    yypushback(resto.length());
    return numero();
  }

  "<" | "==" { return ficha(sym.RELACION); }
  \= { return ficha(sym.IGUAL); }
  \+ { return ficha(sym.MAS); }
  \* { return ficha(sym.POR); }
  \. { return ficha(sym.PUNTO); }
  \.\. { return ficha(sym.HASTA); }
  \, { return ficha(sym.COMA); }
  \: { return ficha(sym.DP); }
  \; { return ficha(sym.PYC); }
  \( { return ficha(sym.PI); }
  \) { return ficha(sym.PD); }
  \[ { return ficha(sym.CI); }
  \] { return ficha(sym.CD); }

  [^] { return abortar("símbolo extraño"); }
}

package compiler.lexical;

import java_cup.runtime.Symbol;

/** A token that is its own value, so that a parser's actions and messages can reach it. */
public final class Token extends Symbol {
    private final String lexema;

    public Token(int id, String lexema, int line, int column) {
        super(id, line, column);
        this.lexema = lexema;
        this.value = this;
    }

    public String getLexema() {
        return lexema;
    }

    public int getLine() {
        return left;
    }

    public int getColumn() {
        return right;
    }

    @Override
    public String toString() {
        return "Token - [Id =  " + sym + ", lexema = '" + lexema + "', line = " + left + ", column = " + right + "]";
    }
}

package compiler;

import compiler.lexical.Token;

/** Prints messages in the formats of the course's skeleton. */
public final class Log {
    private Log() { }

    public static void print(String tag, Object message) {
        System.out.println("[" + tag + "] - " + message);
    }

    public static void fatal(String tag, Object message) {
        print(tag, message);
        System.exit(-1);
    }

    /** Reports a lexical error and, like the skeleton's method of this name, returns. */
    public static void lexicalError(Token token, String reason) {
        print("LEXICAL ERROR", describe(token, reason));
    }

    public static void lexicalFatal(Token token, String reason) {
        fatal("LEXICAL FATAL", describe(token, reason));
    }

    private static String describe(Token token, String reason) {
        return "[lexema = " + token.getLexema() + ", line = " + token.getLine()
                + ", column = " + token.getColumn() + "] - " + reason;
    }
}

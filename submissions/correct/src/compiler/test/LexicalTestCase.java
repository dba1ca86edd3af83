package compiler.test;

import compiler.Log;
import compiler.lexical.Scanner;
import compiler.syntax.sym;
import java.io.FileReader;
import java.io.IOException;
import java.io.Reader;
import java_cup.runtime.Symbol;

/** Lists the tokens of one file. */
public final class LexicalTestCase {
    private LexicalTestCase() { }

    public static void main(String[] args) throws IOException {
        Log.print("LEXICAL INFO", "Input file > " + args[0]);
        try (Reader source = new FileReader(args[0])) {
            Scanner scanner = new Scanner(source);
            for (Symbol token = scanner.next_token(); token.sym != sym.EOF; token = scanner.next_token()) {
                Log.print("LEXICAL INFO", token);
            }
        }
        Log.print("LEXICAL INFO", "End of file.");
    }
}

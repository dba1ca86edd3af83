package compiler.test;

import compiler.Log;
import compiler.lexical.Scanner;
import compiler.syntax.parser;
import java.io.FileReader;
import java.io.Reader;

/** Scans and parses one file. */
public final class SyntaxTestCase {
    private SyntaxTestCase() { }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) {
        Log.print("SYNTAX INFO", "Input file > " + args[0]);
        try (Reader source = new FileReader(args[0])) {
            new parser(new Scanner(source)).parse();
        } catch (Exception failure) {
            failure.printStackTrace();
        }
    }
}

package compiler.test;

import compiler.lexical.Scanner;
import compiler.syntax.parser;
import java.io.FileReader;

/** Compiles the Turtle program in one file. */
public final class SyntaxTestCase {
    private SyntaxTestCase() { }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) throws Exception {
        new parser(new Scanner(new FileReader(args[0]))).parse();
    }
}

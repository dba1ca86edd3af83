import compiler.lexical.Scanner;
import compiler.syntax.parser;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the sample compiler on each of the NUL-separated programs in a file. */
public final class Batch {
    private Batch() { }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) throws Exception {
        for (String program : Files.readString(Path.of(args[0])).split("\0", -1)) {
            try {
                new parser(new Scanner(new StringReader(program))).parse();
            } catch (IllegalStateException stopped) {
                System.out.println("stopped");
            }
            System.out.print('\0');
        }
        System.out.flush();
    }
}

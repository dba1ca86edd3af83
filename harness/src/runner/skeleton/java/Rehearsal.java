package pl1;

import java.io.ByteArrayInputStream;
import java.io.FileReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Does a little of what builds and cases do, so that the JVM can archive the classes that they load.
 *
 * <p>A JVM that maps those classes from the archive starts much sooner than one that reads them.
 */
public final class Rehearsal {
    private Rehearsal() { }

    /** Takes Java sources to compile. The current folder holds them, pl1.jar, and a folder named classes. */
    public static void main(String[] args) throws Throwable {
        if (!new Build().compile("pl1.jar", List.of(args))) {
            System.exit(1);
        }
        String requests = String.join("\n",
                "marker", String.join(Channel.SEPARATOR, "load", "pl1.jar", Compiler.class.getName(), args[0]), "run", "run");
        ByteArrayInputStream fromHarness = new ByteArrayInputStream(requests.getBytes(StandardCharsets.UTF_8));
        new Warm(new Channel(fromHarness, OutputStream.nullOutputStream())).startAndWatch();
        // A JVM that is archiving always verifies, and so has refused the rewritten class. Run it as it is.
        MethodHandles.lookup().unreflect(Compiler.class.getMethod("main", String[].class)).invokeExact(args);
    }

    /** Uses the parts of the JDK that the course's skeleton does. */
    public static final class Compiler {
        private static int[] table = {1};

        /** Is found by reflection. */
        public void parse(Reader source) throws IOException {
            System.out.println(new java.util.Stack<Integer>().push(table[0] + source.read()));
            new Exception().printStackTrace();
        }

        /** Takes a file to read. */
        public static void main(String[] args) throws IOException, ReflectiveOperationException {
            Class<?> type = Class.forName(Compiler.class.getName());
            type.getMethod("parse", Reader.class).invoke(type.getConstructor().newInstance(), new FileReader(args[0]));
            System.exit(0);
        }
    }
}

package pl1;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FileReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.Reader;
import java.io.StringReader;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/**
 * Prints a compiler's CUP tables, and the terminals that its scanner gives for each of some texts.
 *
 * <p>specs/inspection.rs writes the request and describes the reply.
 */
public final class Inspect {
    /** A scanner that gives this many more tokens than its text has characters is in a loop. */
    private static final int SPARE_TOKENS = 64;
    private static final int MAX_PRINTED = 1 << 16;
    private static final int EOF = 0;
    /** So many answers are sent at a time, so that a scanner that hangs on a later text does not lose them. */
    private static final int BATCH = 64;

    private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
    private final OutputStream harness;
    private final Classes classes;
    /** Is told whenever the submission uses a standard stream. */
    private final Runnable onOutput;

    /** Gives a class of the submission, as Class.forName would. */
    interface Classes {
        Class<?> forName(String name) throws ClassNotFoundException;
    }

    Inspect(OutputStream harness, Classes classes, Runnable onOutput) {
        this.harness = harness;
        this.classes = classes;
        this.onOutput = onOutput;
    }

    /** For a compiler that the warm JVM cannot inspect. Takes its class path and the file of the request. */
    public static void main(String[] args) throws IOException {
        ClassLoader loader = new ExitTrappingLoader(Build.urls(args[0]), Inspect.class);
        Thread.currentThread().setContextClassLoader(loader);
        new Inspect(new FileOutputStream(FileDescriptor.out), loader::loadClass, () -> { }).answer(args[1]);
        // Neither a thread nor a shutdown hook of the submission's gets to go on.
        Runtime.getRuntime().halt(0);
    }

    void answer(String requestFile) throws IOException {
        takeStreams();
        try (BufferedReader request = new BufferedReader(new FileReader(requestFile, StandardCharsets.UTF_8))) {
            tables();
            scanEach(request);
        } catch (ReflectiveOperationException | LinkageError | RuntimeException unusual) {
            send("failed " + unusual.getClass().getSimpleName() + "\n");
        }
    }

    /** Stands in for System.exit. */
    public static void exit(int status) {
        throw new Stop();
    }

    private void takeStreams() {
        OutputStream sink = new OutputStream() {
            @Override
            public void write(int value) {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                onOutput.run();
                if (printed.size() > MAX_PRINTED) {
                    throw new Stop();
                }
                printed.write(bytes, offset, length);
            }

            @Override
            public void close() {
                onOutput.run();
            }
        };
        System.setIn(new ByteArrayInputStream(new byte[0]));
        System.setOut(new PrintStream(sink, true, StandardCharsets.UTF_8));
        System.setErr(System.out);
    }

    private void send(CharSequence text) throws IOException {
        harness.write(text.toString().getBytes(StandardCharsets.UTF_8));
    }

    private void tables() throws ReflectiveOperationException, IOException {
        Class<?> type = classes.forName("compiler.syntax.parser");
        Object parser = type.getConstructor().newInstance();
        StringBuilder reply = new StringBuilder("\nstart ");
        reply.append(type.getMethod("start_state").invoke(parser)).append(' ');
        reply.append(type.getMethod("start_production").invoke(parser)).append('\n');
        for (String table : new String[] {"production", "action", "reduce"}) {
            for (short[] row : (short[][]) type.getMethod(table + "_table").invoke(parser)) {
                reply.append(table);
                for (short entry : row) {
                    reply.append(' ').append(entry);
                }
                reply.append('\n');
            }
        }
        send(reply);
    }

    private void scanEach(BufferedReader request) throws ReflectiveOperationException, IOException {
        Constructor<?> scanner = classes.forName("compiler.lexical.Scanner").getDeclaredConstructor(Reader.class);
        scanner.setAccessible(true);
        Method nextToken = classes.forName("java_cup.runtime.Scanner").getMethod("next_token");
        Field terminal = nextToken.getReturnType().getField("sym");
        StringBuilder reply = new StringBuilder();
        int answered = 0;
        for (String line = request.readLine(); line != null; line = request.readLine()) {
            StringBuilder terminals = new StringBuilder();
            printed.reset();
            boolean finished = scan(scanner, nextToken, terminal, unescape(line), terminals);
            reply.append("scan ").append(finished ? remark() : "stopped").append(terminals).append('\n');
            answered++;
            if (answered % BATCH == 0) {
                send(reply);
                reply.setLength(0);
            }
        }
        send(reply);
    }

    /** Adds a text's terminals to a list, and says whether the scanner got to the end of it. */
    private static boolean scan(Constructor<?> scanner, Method nextToken, Field terminal, String text, StringBuilder list) {
        try {
            Object instance = scanner.newInstance(new StringReader(text));
            for (int count = 0; count < text.length() + SPARE_TOKENS; count++) {
                Object token = nextToken.invoke(instance);
                if (token == null || terminal.getInt(token) == EOF) {
                    return true;
                }
                list.append(' ').append(terminal.getInt(token));
            }
            return false;
        } catch (ReflectiveOperationException | LinkageError thrown) {
            // Throwing and calling System.exit are both ways to report a lexical error.
            return false;
        }
    }

    /** A line of the request as a text. It has `%n` for LF, `%r` for CR and `%p` for the percent sign. */
    private static String unescape(String line) {
        return line.replace("%n", "\n").replace("%r", "\r").replace("%p", "%");
    }

    /** What the scanner printed while it read a text, in one word. */
    private String remark() {
        if (printed.size() == 0) {
            return "quiet";
        }
        String text = printed.toString(StandardCharsets.UTF_8).toLowerCase(Locale.ROOT);
        return text.contains("error") || text.contains("fatal") ? "error" : "printed";
    }

    /** Unwinds a scanner that must go no further. */
    private static final class Stop extends Error {
        private static final long serialVersionUID = 1L;

        Stop() {
            super(null, null, false, false);
        }
    }
}

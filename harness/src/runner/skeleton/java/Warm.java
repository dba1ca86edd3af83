package pl1;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;

/**
 * Runs a compiler's main method again and again, each time with its static state as new.
 *
 * <p>The harness sends a mark, then one byte for each case. After a case's output come the mark, a
 * state and the exit status. An instance is the "main" thread of one case.
 */
public final class Warm extends Thread {
    private static final int READY = 'R';
    private static final int LAST = 'L';
    private static final int UNTRUSTED = 'U';
    /** The case must be run elsewhere, but this JVM can take the next. */
    private static final int DECLINED = 'D';
    private static final int MARK_LENGTH = 32;
    private static final int POLL_MILLIS = 100;

    private static final OutputStream HARNESS = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    private static byte[] mark;
    private static volatile Warm current;
    private static Library library;

    private final String mainClass;
    private final String file;
    /** Null until the case ends. Nothing that it prints after that is seen. */
    private volatile Integer status;
    private volatile boolean declined;

    private Warm(ClassLoader loader, String mainClass, String file) {
        super("main");
        this.mainClass = mainClass;
        this.file = file;
        setContextClassLoader(loader);
    }

    /** Takes the class path, the main class and the file, as the java command does. */
    public static void main(String[] args) throws IOException, InterruptedException, IllegalAccessException {
        InputStream requests = System.in;
        mark = requests.readNBytes(MARK_LENGTH);
        System.setProperty("java.class.path", args[0]);
        library = new Library(args[0]);
        CaseLoader shared = new CaseLoader(library, null);
        CaseLoader reused = new CaseLoader(library, shared);
        List<Object> before = sharedState();
        while (requests.read() >= 0) {
            Statics.reset();
            Warm run = new Warm(library.isResetting() ? reused : new CaseLoader(library, shared), args[1], args[2]);
            current = run;
            System.setIn(new ByteArrayInputStream(new byte[0]));
            System.setOut(run.stream());
            System.setErr(run.stream());
            run.start();
            do {
                run.join(POLL_MILLIS);
                if (run.status == null) {
                    HARNESS.flush();
                }
            } while (run.status == null && run.isAlive());
            run.join(POLL_MILLIS);
            if (run.status == null || !run.isAlive() && !before.equals(sharedState())) {
                distrust();
            }
            if (run.declined) {
                library.stopResetting();
                reply(run.isAlive() ? UNTRUSTED : DECLINED, 0);
            } else {
                reply(run.isAlive() ? LAST : READY, run.status);
            }
        }
        Runtime.getRuntime().halt(0);
    }

    /** What a compiler could have changed by reflection, unseen in its classes. */
    private static List<Object> sharedState() {
        HashMap<Object, Object> properties = new HashMap<>(System.getProperties());
        // The JDK sets this one itself, on first use.
        properties.remove("user.timezone");
        return List.of(properties, Locale.getDefault(), Thread.activeCount());
    }

    private static void reply(int state, int exitStatus) throws IOException {
        synchronized (HARNESS) {
            HARNESS.write(mark);
            HARNESS.write(state);
            HARNESS.write(exitStatus);
            HARNESS.flush();
        }
    }

    /** Hands the case back, for a fresh JVM to run. It does not return. */
    static void distrust() {
        try {
            reply(UNTRUSTED, 0);
        } catch (IOException harnessIsGone) {
            // Nobody is left to tell.
        }
        Runtime.getRuntime().halt(1);
    }

    /** Hands the case back, and has the classes loaded anew for each case from now on. It does not return. */
    static void stopResetting() {
        current.declined = true;
        exit(0);
    }

    /** Stands in for System.exit. The case is over at once, whatever catches the error that unwinds it. */
    public static void exit(int exitStatus) {
        current.end(exitStatus);
        throw new Exit();
    }

    private void end(int exitStatus) {
        if (status == null) {
            status = exitStatus;
        }
    }

    @Override
    public void run() {
        try {
            findMain().invokeExact(new String[] {file});
            end(0);
        } catch (Throwable uncaught) {
            if (status == null) {
                System.err.print("Exception in thread \"main\" ");
                uncaught.printStackTrace();
            }
            end(1);
        }
    }

    private MethodHandle findMain() {
        try {
            Method main = getContextClassLoader().loadClass(mainClass).getMethod("main", String[].class);
            if (Modifier.isStatic(main.getModifiers()) && main.getReturnType() == void.class) {
                main.setAccessible(true);
                return MethodHandles.lookup().unreflect(main);
            }
        } catch (ReflectiveOperationException | LinkageError unusual) {
            // The java command has its own rules and words for these.
        }
        distrust();
        return null;
    }

    /** A standard stream, buffered as the JVM's own are. Closing it closes nothing else. */
    private PrintStream stream() {
        OutputStream sink = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                if (status == null) {
                    Statics.noteEffect();
                    HARNESS.write(bytes, offset, length);
                }
            }
        };
        return new PrintStream(new BufferedOutputStream(sink), true, StandardCharsets.UTF_8);
    }

    private static final class Exit extends Error {
        private static final long serialVersionUID = 1L;

        Exit() {
            super(null, null, false, false);
        }
    }
}

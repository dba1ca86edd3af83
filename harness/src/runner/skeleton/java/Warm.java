package pl1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URLConnection;

/**
 * Runs a compiler's main method once for each case, each time as if the JVM were new. The other end is warm.rs.
 *
 * <p>There are three requests: "load", with a class path, a main class and the name of the input file,
 * "run" and "inspect". An instance is the thread that the compiler takes for the JVM's main thread.
 */
public final class Warm extends Thread {
    private static final int POLL_MILLIS = 100;

    private final Channel channel;
    private String classPath;
    /** Null until the first case of a build. */
    private Library library;
    private String mainClass;
    private String inputFile;
    private MethodHandle main;
    /** The loader that `main` came from. */
    private ClassLoader loaderOfMain;
    private volatile Case running;

    Warm(Channel channel) {
        super("main");
        this.channel = channel;
    }

    /** Serves requests until there are no more. */
    public static void main(String[] args) throws IOException, InterruptedException {
        new Warm(Channel.onStandardStreams()).startAndWatch();
        Runtime.getRuntime().halt(0);
    }

    /** Passes on what a slow case prints, and reports a case that has ended but will not return. */
    void startAndWatch() throws IOException, InterruptedException {
        // A jar must be read again when another build puts a new one in its place.
        URLConnection.setDefaultUseCaches("jar", false);
        start();
        Case endedAtLastPoll = null;
        while (isAlive()) {
            join(POLL_MILLIS);
            Case watched = running;
            if (watched != null && watched == endedAtLastPoll) {
                watched.report(false);
            } else if (watched != null) {
                endedAtLastPoll = watched.hasEnded() ? watched : null;
                channel.output.flush();
            }
        }
    }

    /** The compiler is called from here directly, so that its stack traces gain only this one frame. */
    @Override
    public void run() {
        try {
            while (awaitCase()) {
                int threads = activeCount();
                try {
                    if (running.isInspection) {
                        new Inspect(channel.output, Hooks::forName, library.statics::noteSideEffect).answer(inputFile);
                    } else {
                        findMain().invokeExact(new String[] {inputFile});
                    }
                    running.exit(0);
                } catch (Throwable uncaught) {
                    printUncaught(uncaught);
                }
                running.report(activeCount() == threads);
                running = null;
            }
        } catch (IOException | IllegalAccessException | RuntimeException | Error failure) {
            // The harness gives the case to a fresh JVM when this one ends without a reply.
            return;
        }
    }

    /** Serves requests up to the next that is not "load", and readies its case. Returns false if none comes. */
    private boolean awaitCase() throws IOException, IllegalAccessException {
        String[] request = channel.nextRequest();
        while (request != null && request[0].equals("load")) {
            load(request[1], request[2], request[3]);
            request = channel.nextRequest();
        }
        if (request == null) {
            return false;
        }
        if (library == null) {
            library = new Library(classPath);
        }
        Case next = new Case(library, channel, request[0].equals("inspect"));
        Case.current = next;
        running = next;
        setContextClassLoader(next.loader);
        System.setIn(new ByteArrayInputStream(new byte[0]));
        System.setOut(next.newStandardStream());
        System.setErr(next.newStandardStream());
        return true;
    }

    /** Forgets the build that was loaded before. The new one's files need not be in place yet. */
    private void load(String newClassPath, String newMainClass, String newInputFile) throws IOException {
        if (library != null) {
            library.close();
        }
        library = null;
        classPath = newClassPath;
        mainClass = newMainClass;
        inputFile = newInputFile;
        System.setProperty("java.class.path", classPath);
        System.setProperty("sun.java.command", mainClass + " " + inputFile);
        channel.reply("loaded");
    }

    private MethodHandle findMain() {
        if (loaderOfMain != running.loader) {
            main = lookUpMain(running.loader);
            loaderOfMain = running.loader;
        }
        if (library.isResetting()) {
            // The java command initialises the class that it is given, even if that inherits its main method.
            Hooks.initialise(library.statics.idOf(mainClass.replace('.', '/')));
        }
        return main;
    }

    private MethodHandle lookUpMain(ClassLoader loader) {
        try {
            Class<?> type = loader.loadClass(mainClass);
            Method method = type.getMethod("main", String[].class);
            if (Modifier.isStatic(method.getModifiers()) && method.getReturnType() == void.class) {
                Class.forName(mainClass, true, loader);
                method.setAccessible(true);
                return MethodHandles.lookup().unreflect(method);
            }
        } catch (ReflectiveOperationException | LinkageError unusual) {
            // The java command has its own rules and words for these.
        }
        throw running.refuse(Case.UNUSUAL_CLASS, mainClass);
    }

    private void printUncaught(Throwable uncaught) {
        try {
            if (!running.hasEnded()) {
                System.err.print("Exception in thread \"main\" ");
                uncaught.printStackTrace();
            }
        } catch (RuntimeException | Error whilePrinting) {
            running.refuse(Case.UNUSUAL_CLASS, uncaught.getClass().getName());
        }
        running.exit(1);
    }
}

package pl1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds one submission after another, so that javac is loaded and compiled to machine code only once.
 *
 * <p>It must never run a submission's code: the harness (shared_build.rs) gives it only generators that
 * it knows by their digest. A request holds the arguments of {@link Build#build}, and the reply is
 * the exit status. On anything unusual this JVM just ends, and the harness builds that submission alone.
 */
public final class SharedBuild extends Build implements Runnable {
    /**
     * Well under the megabyte of a main thread. Compiled code needs less stack than interpreted code,
     * and a source so deeply nested that a cold javac overflows must not pass here.
     */
    private static final long STACK_BYTES = 320 << 10;
    /** The status of javac for errors in the sources. Higher ones are for its own failures. */
    private static final int JAVAC_FOUND_ERRORS = 1;

    /** What a tool passed to System.exit during this build, or null. */
    private static Integer toolStatus;

    private final Channel channel;

    /** Unwinds a tool's stack. */
    private static final class ToolExit extends Error {
        private static final long serialVersionUID = 1L;
    }

    /** Loads a tool with its calls of System.exit sent to {@link SharedBuild#exit}. */
    private static final class ToolLoader extends ExitTrappingLoader {
        ToolLoader(URL[] jars) {
            super(jars, SharedBuild.class);
        }

        @Override
        ClassNotFoundException unreadable(String name, IOException cause) {
            throw giveUp();
        }
    }

    private SharedBuild(Channel channel) {
        this.channel = channel;
    }

    /** Serves requests until there are no more. */
    public static void main(String[] args) throws IOException {
        // Every submission has its jars at the same paths, so none may be remembered by its path.
        URLConnection.setDefaultUseCaches("jar", false);
        new Thread(null, new SharedBuild(Channel.onStandardStreams()), "builder", STACK_BYTES).start();
    }

    @Override
    public void run() {
        try {
            for (String[] request = channel.nextRequest(); request != null; request = channel.nextRequest()) {
                toolStatus = null;
                // CUP reads its grammar through System.in.
                System.setIn(new ByteArrayInputStream(new byte[0]));
                int status = build(request[0], request[1], request[2], request[3]);
                releaseFiles(status);
                System.out.flush();
                System.err.flush();
                channel.reply(Integer.toString(toolStatus == null ? status : toolStatus));
            }
        } catch (IOException | ReflectiveOperationException failure) {
            throw giveUp();
        }
    }

    /** Windows lets the harness remove no file that is still open here. */
    private static void releaseFiles(int status) throws IOException {
        System.in.close();
        // A tool that stops at an error closes nothing, but the collector does.
        if (status != 0 && File.separatorChar == '\\') {
            System.gc();
        }
    }

    /** Stands in for System.exit in JFlex and CUP. */
    public static void exit(int status) {
        if (toolStatus != null || status == 0) {
            throw giveUp();
        }
        toolStatus = status;
        throw new ToolExit();
    }

    /** Ends this JVM. The result is only there for callers to throw. */
    private static Error giveUp() {
        Runtime.getRuntime().halt(1);
        return new AssertionError();
    }

    @Override
    URLClassLoader newToolLoader(URL[] jars) {
        // A tool that called System.exit and then returned has caught the error, and done what it would not have.
        if (toolStatus != null) {
            throw giveUp();
        }
        return new ToolLoader(jars);
    }

    @Override
    void toolThrew(String tool, Throwable thrown) {
        if (!(thrown instanceof ToolExit)) {
            throw giveUp();
        }
    }

    @Override
    int javac(List<String> args, ByteArrayOutputStream log) {
        // Without a processor path, javac starts any plugin on the class path, even under -proc:none.
        List<String> withoutPlugins = new ArrayList<>(List.of("--processor-path", "no-such-folder"));
        withoutPlugins.addAll(args);
        int status = super.javac(withoutPlugins, log);
        if (status > JAVAC_FOUND_ERRORS || toolStatus != null) {
            throw giveUp();
        }
        return status;
    }
}

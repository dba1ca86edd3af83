package pl1;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/**
 * One run of a compiler's main method in the warm JVM: what it prints, and how it ends.
 *
 * <p>Only the first ending counts. The compiler's stack is then unwound by an error, and whatever it
 * prints if it catches that error is thrown away.
 */
final class Case {
    // The outcomes, as warm.rs reads them. The last three send the case to a fresh JVM.
    static final String EXITED = "exited";
    static final String REPEAT = "repeat";
    static final String USES = "uses";
    static final String REFLECTS_ON = "reflects-on";
    static final String UNUSUAL_CLASS = "unusual-class";

    private static final int LONGEST_DETAIL = 100;

    /** The case that is running, or that ran last. */
    static Case current;

    final Library library;
    final ClassLoader loader;
    /** Whether {@link Inspect} runs the compiler's classes, in place of its main method. */
    final boolean isInspection;

    private final Channel channel;
    /** Null until the case ends. */
    private volatile String outcome;
    /** The exit status, or the name of what was refused. */
    private String detail;
    private boolean mayHaveWritten;
    private boolean isReported;

    /** Unwinds the compiler's stack. */
    private static final class Unwind extends Error {
        private static final long serialVersionUID = 1L;

        Unwind() {
            super(null, null, false, false);
        }
    }

    Case(Library library, Channel channel, boolean isInspection) throws IllegalAccessException {
        this.isInspection = isInspection;
        this.library = library;
        this.channel = channel;
        loader = library.loaderForNextCase();
    }

    boolean hasEnded() {
        return outcome != null;
    }

    /** Ends the case as System.exit would. Like the next two methods, it returns the error for the caller to throw. */
    Error exit(int status) {
        return end(EXITED, Integer.toString(status));
    }

    /** Hands the case back for a fresh JVM to run. This JVM has not been changed, and can take the next one. */
    Error refuse(String reason, String name) {
        String oneLine = name.replace('\n', ' ').replace('\t', ' ');
        return end(reason, oneLine.substring(0, Math.min(oneLine.length(), LONGEST_DETAIL)));
    }

    /** Asks to be given the case again. From then on, the submission's classes are loaded anew for each case. */
    Error repeatWithoutResetting() {
        return end(REPEAT, "");
    }

    private Error end(String how, String withDetail) {
        library.statics.noteSideEffect();
        if (outcome == null) {
            detail = withDetail;
            outcome = how;
        }
        return new Unwind();
    }

    void noteWriting() {
        library.statics.noteSideEffect();
        mayHaveWritten = true;
    }

    /** Tells the harness how the case ended, unless it has been told. */
    synchronized void report(boolean isJvmReusable) throws IOException {
        if (isReported) {
            return;
        }
        isReported = true;
        if (outcome.equals(REPEAT) && isJvmReusable) {
            library.stopResetting();
        }
        channel.reply(outcome, detail, Boolean.toString(mayHaveWritten), Boolean.toString(isJvmReusable));
    }

    /** A standard stream, buffered as the JVM's own are. Closing it closes nothing else. */
    PrintStream newStandardStream() {
        OutputStream sink = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                library.statics.noteSideEffect();
                if (!hasEnded()) {
                    channel.output.write(bytes, offset, length);
                }
            }

            @Override
            public void close() {
                library.statics.noteSideEffect();
            }
        };
        return new PrintStream(new BufferedOutputStream(sink), true, StandardCharsets.UTF_8);
    }
}

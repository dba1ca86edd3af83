package pl1;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** A submission's class files, each vetted and prepared once. */
final class Library {
    /** CUP's runtime keeps no static state, so it is loaded only once and left as it is. */
    static final String SHARED = "java_cup/runtime/";

    /** The parts of the JDK whose use leaves nothing behind in the JVM. */
    private static final Pattern SAFE = Pattern.compile(
            "\\[.*|java/(lang|util|io)/[^/]+|java/(text|math|time|nio|lang/runtime)/.*"
            + "|java/util/(regex|function|stream|concurrent/atomic)/.*"
            + "|java/lang/invoke/(LambdaMetafactory|StringConcatFactory)\\..*"
            + "|java/lang/reflect/((Constructor|Method|InvocationTargetException|Array)\\.|Field\\.(get|setAcc)).*");

    /** The exceptions within those parts. */
    private static final Pattern UNSAFE = Pattern.compile(
            "java/lang/(Thread|ThreadGroup|ThreadLocal|Runtime|Process\\w*|Class(Loader|Value)|Module\\w*|StackWalker|IO)\\..*"
            + "|java/util/(Timer|ServiceLoader|ResourceBundle)\\..*|java/io/(FileDescriptor|Console)\\..*"
            + "|java/nio/channels/.*"
            + "|java/lang/System\\.(?!(out|err|in|setOut|setErr|setIn|exit|arraycopy|currentTimeMillis|nanoTime"
            + "|lineSeparator|getProperty|getenv|identityHashCode)$).*"
            + "|.*\\.(setDefault|parallel\\w*|deleteOnExit|getStackTrace|getProtectionDomain)");

    final URLClassLoader finder;
    private final Map<String, byte[]> originals = new HashMap<>();
    private final Map<String, byte[]> prepared = new HashMap<>();
    private final Map<String, Boolean> verdicts = new HashMap<>();
    /** Whether classes are rewritten to be reset between cases, rather than loaded again. */
    private boolean resetting = true;

    Library(String classPath) throws IOException {
        finder = new URLClassLoader(Build.urls(classPath), null);
    }

    boolean isResetting() {
        return resetting;
    }

    void stopResetting() {
        resetting = false;
        prepared.clear();
    }

    /** A class's bytes as they are, or null if it is not the submission's. */
    private byte[] original(String name) {
        if (!originals.containsKey(name)) {
            URL url = name.startsWith("java/") ? null : finder.findResource(name + ".class");
            try (InputStream stream = url == null ? null : url.openStream()) {
                originals.put(name, stream == null ? null : stream.readAllBytes());
            } catch (IOException unreadable) {
                Warm.distrust();
            }
        }
        return originals.get(name);
    }

    ClassFile read(String name) {
        return original(name) == null ? null : new ClassFile(original(name));
    }

    /** The submission's class that declares a static field, looking upwards from a class; else null. */
    String declarer(String owner, String field) {
        for (ClassFile file = read(owner); file != null; file = read(file.parent())) {
            for (ClassFile.Member member : file.fields) {
                if (file.text(member.name).equals(field)) {
                    return file.name();
                }
            }
        }
        return null;
    }

    /** A class's bytes ready to define, or null if it is not the submission's. */
    byte[] code(String name) {
        if (!prepared.containsKey(name) && original(name) != null) {
            try {
                prepared.put(name, prepare(read(name), name.startsWith(SHARED)));
            } catch (RuntimeException malformed) {
                Warm.distrust();
            }
        }
        return prepared.get(name);
    }

    private byte[] prepare(ClassFile file, boolean isShared) {
        // Through these a program could reach the JVM's own streams, or run code after its case.
        boolean trusted = !(isShared && file.hasState()) && !file.mentions("/dev/", "/proc/", "finalize");
        boolean resettable = true;
        for (int index = file.constants() - 1; index > 0; index--) {
            String[] reference = file.reference(index);
            if (reference == null) {
                continue;
            }
            String member = reference[0] + "." + reference[1];
            trusted &= original(reference[0]) == null ? isSafe(member) : !isShared || member.startsWith(SHARED);
            if (member.equals("java/lang/System.exit")) {
                file.redirect(index, "pl1/Warm");
            } else if (member.equals("java/lang/Class.forName") && resetting) {
                resettable &= reference[2].startsWith("(Ljava/lang/String;)");
                file.redirect(index, "pl1/Statics");
            }
        }
        if (!trusted) {
            Warm.distrust();
        }
        if (resetting && !isShared && !(resettable && Rewriter.rewrite(file, this))) {
            Warm.stopResetting();
        }
        return file.bytes();
    }

    private boolean isSafe(String member) {
        if (!verdicts.containsKey(member)) {
            verdicts.put(member, SAFE.matcher(member).matches() && !UNSAFE.matcher(member).matches());
        }
        return verdicts.get(member);
    }
}

package pl1;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Loads a submission's classes for one case, so that no static field outlives the case. */
final class CaseLoader extends ClassLoader {
    /** CUP's runtime keeps no static state, so it is loaded, and compiled to machine code, only once. */
    private static final String SHARED = "java_cup.runtime.";

    /** The parts of the JDK whose use leaves nothing behind in the JVM. */
    private static final Pattern SAFE = Pattern.compile(
            "\\[.*|java/(lang|util|io)/[^/]+|java/(text|math|time|nio|lang/runtime)/.*"
            + "|java/util/(regex|function|stream|concurrent/atomic)/.*"
            + "|java/lang/invoke/(LambdaMetafactory|StringConcatFactory)\\..*"
            + "|java/lang/reflect/((Constructor|Method|InvocationTargetException|Array)\\.|Field\\.get).*");

    /** The exceptions within those parts. */
    private static final Pattern UNSAFE = Pattern.compile(
            "java/lang/(Thread|ThreadGroup|Runtime|Process\\w*|ClassLoader|Module\\w*|StackWalker|IO)\\..*"
            + "|java/util/(Timer|ServiceLoader|ResourceBundle)\\..*|java/io/(FileDescriptor|Console)\\..*"
            + "|java/nio/channels/.*"
            + "|java/lang/System\\.(?!(out|err|in|setOut|setErr|setIn|exit|arraycopy|currentTimeMillis|nanoTime"
            + "|lineSeparator|getProperty|getenv|identityHashCode)$).*"
            + "|.*\\.(setDefault|parallel\\w*|deleteOnExit|getStackTrace|setAccessible|getProtectionDomain)");

    private final Library library;

    CaseLoader(Library library) {
        super(getPlatformClassLoader());
        this.library = library;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.equals(Warm.class.getName())) {
            return Warm.class;
        }
        Class<?> known = library.lasting.get(name);
        if (known != null) {
            return known;
        }
        byte[] code = library.code(name);
        if (code == null) {
            known = getParent().loadClass(name);
        } else if (!name.startsWith(SHARED)) {
            known = findLoadedClass(name);
            return known != null ? known : defineClass(name, code, 0, code.length);
        } else {
            known = library.shared.defineClass(name, code, 0, code.length);
        }
        library.lasting.put(name, known);
        return known;
    }

    @Override
    protected URL findResource(String name) {
        return library.finder.findResource(name);
    }

    @Override
    protected Enumeration<URL> findResources(String name) throws IOException {
        return library.finder.findResources(name);
    }

    /** A submission's class files, each read and vetted once. */
    static final class Library {
        private final URLClassLoader finder;
        private final Map<String, byte[]> codes = new HashMap<>();
        /** The classes that every case shares: the JDK's and CUP's. */
        private final Map<String, Class<?>> lasting = new HashMap<>();
        private final CaseLoader shared = new CaseLoader(this);

        Library(String classPath) throws IOException {
            finder = new URLClassLoader(Build.urls(classPath), null);
        }

        /** A class's bytes, or null if it is not the submission's. */
        private byte[] code(String name) {
            byte[] code = codes.get(name);
            URL url = code == null ? locate(name.replace('.', '/')) : null;
            if (url != null) {
                try (InputStream stream = url.openStream()) {
                    code = vet(new ClassFile(stream.readAllBytes()), name.startsWith(SHARED));
                    codes.put(name, code);
                } catch (IOException | RuntimeException unreadable) {
                    Warm.distrust();
                }
            }
            return code;
        }

        private URL locate(String internalName) {
            return internalName.startsWith("java/") ? null : finder.findResource(internalName + ".class");
        }

        private byte[] vet(ClassFile file, boolean isShared) {
            boolean trusted = !(isShared && file.hasStaticState());
            for (String member : file.members()) {
                String owner = member.substring(0, member.lastIndexOf('.'));
                if (locate(owner) != null) {
                    trusted &= !isShared || owner.replace('/', '.').startsWith(SHARED);
                } else {
                    trusted &= SAFE.matcher(member).matches() && !UNSAFE.matcher(member).matches();
                }
            }
            // Through these a program could reach the JVM's own streams, or run code after its case.
            if (!trusted || file.mentions("/dev/") || file.mentions("/proc/") || file.mentions("finalize")) {
                Warm.distrust();
            }
            return file.redirect("java/lang/System.exit", "pl1/Warm");
        }
    }
}

package pl1;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pl1.ClassFile.Reference;

/**
 * One built submission in the warm JVM: its class files, each read and rewritten once.
 *
 * <p>Its classes start out being reset between cases, which is fast. Once that proves impossible, or
 * could be noticed, they are loaded anew for each case, and the JVM initialises them as it always does.
 */
final class Library implements Closeable {
    /** Finds files on the submission's class path. It never loads a class. */
    final URLClassLoader classPath;
    final Statics statics = new Statics(this);

    private final Map<String, byte[]> originals = new HashMap<>();
    private final Map<String, ClassFile> parsed = new HashMap<>();
    private final Map<String, byte[]> rewritten = new HashMap<>();
    private final List<String> refusedFeatures = new ArrayList<>();

    private final CaseLoader cupRuntime = new CaseLoader(this, null);
    /** The one loader of all cases; null once classes are no longer reset. */
    private CaseLoader reused = new CaseLoader(this, cupRuntime);

    Library(String path) throws IOException {
        classPath = new URLClassLoader(Build.urls(path), null);
    }

    /** CUP's runtime has no static state, so it is loaded only once and needs no resetting. */
    static boolean isCupRuntime(String name) {
        return name.startsWith("java_cup/runtime/");
    }

    boolean isResetting() {
        return reused != null;
    }

    void stopResetting() {
        reused = null;
        rewritten.clear();
    }

    /** A loader whose classes are as a fresh JVM would find them. */
    ClassLoader loaderForNextCase() throws IllegalAccessException {
        if (!isResetting()) {
            return new CaseLoader(this, cupRuntime);
        }
        statics.reset();
        return reused;
    }

    /** A class as it was built, only to be read; null if it is not the submission's. */
    ClassFile find(String name) {
        if (!parsed.containsKey(name)) {
            byte[] bytes = name.startsWith("java/") ? null : read(name);
            originals.put(name, bytes);
            parsed.put(name, bytes == null ? null : parse(name, bytes));
        }
        return parsed.get(name);
    }

    private byte[] read(String name) {
        URL url = classPath.findResource(name + ".class");
        try (InputStream stream = url == null ? null : url.openStream()) {
            return stream == null ? null : stream.readAllBytes();
        } catch (IOException unreadable) {
            throw refuseClass(name);
        }
    }

    private static ClassFile parse(String name, byte[] bytes) {
        try {
            return new ClassFile(bytes);
        } catch (RuntimeException malformed) {
            throw refuseClass(name);
        }
    }

    private static Error refuseClass(String name) {
        return Case.current.refuse(Case.UNUSUAL_CLASS, name.replace('/', '.'));
    }

    /** The same member, as the class that declares it would name it. If none of the submission's does, the JDK's does. */
    Reference resolve(Reference member) {
        String owner = member.owner;
        while (find(owner) != null && find(owner).member(member.name, member.descriptor) == null) {
            owner = find(owner).superclass;
        }
        return new Reference(owner, member.name, member.descriptor);
    }

    /** A class's bytes, ready to be defined; null if it is not the submission's. */
    byte[] bytesToDefine(String name) {
        if (!rewritten.containsKey(name) && find(name) != null) {
            rewritten.put(name, rewrite(name, find(name)));
        }
        return rewritten.get(name);
    }

    private byte[] rewrite(String name, ClassFile original) {
        // A finaliser could run during a later case.
        if (original.member("finalize", "()V") != null) {
            throw Case.current.refuse(Case.USES, name.replace('/', '.') + ".finalize");
        }
        if (isCupRuntime(name) && original.hasStaticState()) {
            throw refuseClass(name);
        }
        boolean isReset = isResetting() && !isCupRuntime(name);
        // The JDK remembers an enum's constants, and an interface's fields must be final.
        boolean isEnumOrInterface = (original.flags & (ClassFile.ENUM | ClassFile.INTERFACE)) != 0;
        if (isReset && isEnumOrInterface && original.hasStaticState() && !ConstantEnums.isOne(original)) {
            throw Case.current.repeatWithoutResetting();
        }
        try {
            return Rewriter.rewrite(new ClassFile(originals.get(name)), this, isReset);
        } catch (RuntimeException tooLargeOrMalformed) {
            // Without resetting there are far fewer guards, which may fit.
            throw isReset ? Case.current.repeatWithoutResetting() : refuseClass(name);
        }
    }

    /** The number by which a guard names a feature that it refuses. */
    int idOfRefused(String feature) {
        refusedFeatures.add(feature);
        return refusedFeatures.size() - 1;
    }

    String refused(int id) {
        return refusedFeatures.get(id);
    }

    @Override
    public void close() throws IOException {
        classPath.close();
    }
}

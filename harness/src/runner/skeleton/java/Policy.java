package pl1;

import java.util.Set;
import pl1.ClassFile.Reference;

/**
 * Says what the warm JVM must do when a compiler uses a field or a method of the JDK.
 *
 * <p>A use is allowed only if it leaves nothing behind in the JVM, and cannot tell this JVM from a
 * fresh one. Whatever is not listed here is refused.
 */
enum Policy {
    ALLOW,
    /** Allowed, but the harness must then look for files that the case left. */
    MAY_WRITE,
    /** The method of the same name in {@link Hooks} is called instead. */
    REPLACE,
    /** Looks up members of a class, and so could see how that class was rewritten. */
    CHECK_LOOKUP,
    /** Calls a method or a constructor that is only known at run time. */
    CHECK_CALL,
    /** The case goes to a fresh JVM. */
    REFUSE;

    private static final Set<String> PACKAGES = Set.of(
            "java/lang", "java/lang/runtime", "java/io", "java/math", "java/text", "java/util", "java/util/regex",
            "java/util/function", "java/util/stream", "java/util/concurrent/atomic", "java/nio", "java/nio/charset",
            "java/time", "java/time/chrono", "java/time/format", "java/time/temporal", "java/time/zone");

    /** Allowed, although the rest of their packages is not. */
    private static final Set<String> CLASSES = Set.of(
            "java/lang/invoke/LambdaMetafactory", "java/lang/invoke/StringConcatFactory", "java/lang/reflect/Array",
            "java/lang/reflect/AccessibleObject", "java/lang/reflect/Constructor", "java/lang/reflect/Field",
            "java/lang/reflect/InvocationTargetException", "java/lang/reflect/Method", "java/lang/reflect/Modifier");

    /** Refused, although the rest of their packages is not. */
    private static final Set<String> REFUSED_CLASSES = Set.of(
            "java/lang/ClassLoader", "java/lang/ClassValue", "java/lang/IO", "java/lang/InheritableThreadLocal",
            "java/lang/Module", "java/lang/ModuleLayer", "java/lang/Package", "java/lang/Process", "java/lang/ProcessBuilder",
            "java/lang/ProcessHandle", "java/lang/Runtime", "java/lang/SecurityManager", "java/lang/StackWalker",
            "java/lang/Thread", "java/lang/ThreadGroup", "java/lang/ThreadLocal", "java/io/Console", "java/io/FileDescriptor",
            "java/io/ObjectInputStream", "java/io/ObjectOutputStream", "java/io/ObjectStreamClass", "java/util/ResourceBundle",
            "java/util/ServiceLoader", "java/util/Timer");

    /** Refused in any class. */
    private static final Set<String> REFUSED_NAMES = Set.of("setDefault", "deleteOnExit", "getStackTrace");

    private static final Set<String> ALLOWED_IN_SYSTEM = Set.of(
            "out", "err", "in", "setOut", "setErr", "setIn", "arraycopy", "currentTimeMillis", "nanoTime", "lineSeparator",
            "getProperty", "getenv", "identityHashCode");

    /** These show who loaded a class, or list its methods in an order that depends on what else was loaded. */
    private static final Set<String> REFUSED_IN_CLASS = Set.of(
            "forName", "getClassLoader", "getModule", "getPackage", "getProtectionDomain", "getSigners", "getMethods",
            "getDeclaredMethods", "getConstructors", "getDeclaredConstructors");

    private static final Set<String> LOOKUPS_IN_CLASS = Set.of(
            "getField", "getFields", "getDeclaredField", "getDeclaredFields", "getDeclaredMethod");

    private static final Set<String> READING_IN_FILE = Set.of(
            "<init>", "canRead", "exists", "getAbsolutePath", "getName", "getParent", "getPath", "isDirectory", "isFile",
            "length", "separator", "separatorChar", "toPath", "toString");

    static final Reference EXIT = new Reference("java/lang/System", "exit", "(I)V");
    static final Reference FOR_NAME = new Reference("java/lang/Class", "forName", "(Ljava/lang/String;)Ljava/lang/Class;");

    static Policy of(Reference member) {
        String owner = member.owner;
        String name = member.name;
        if (REFUSED_NAMES.contains(name) || name.startsWith("parallel") || name.contains("Annotat")) {
            return REFUSE;
        }
        switch (owner) {
            case "java/lang/System":
                return name.equals(EXIT.name) ? REPLACE : allowIf(ALLOWED_IN_SYSTEM.contains(name));
            case "java/lang/Class":
                return ofClassMember(member);
            case "java/lang/reflect/Method":
            case "java/lang/reflect/Constructor":
                return name.equals("invoke") || name.equals("newInstance") ? CHECK_CALL : ALLOW;
            default:
                return mayWrite(member) ? MAY_WRITE : allowIf(isAllowedClass(owner));
        }
    }

    private static Policy allowIf(boolean isAllowed) {
        return isAllowed ? ALLOW : REFUSE;
    }

    private static Policy ofClassMember(Reference member) {
        if (member.name.equals(FOR_NAME.name) && member.descriptor.equals(FOR_NAME.descriptor)) {
            return REPLACE;
        }
        if (member.name.equals("newInstance")) {
            return CHECK_CALL;
        }
        return LOOKUPS_IN_CLASS.contains(member.name) ? CHECK_LOOKUP : allowIf(!REFUSED_IN_CLASS.contains(member.name));
    }

    private static boolean mayWrite(Reference member) {
        switch (member.owner) {
            case "java/io/FileOutputStream":
            case "java/io/FileWriter":
            case "java/io/RandomAccessFile":
                return true;
            case "java/io/File":
                return !READING_IN_FILE.contains(member.name);
            case "java/io/PrintStream":
            case "java/io/PrintWriter":
            case "java/util/Formatter":
                return member.name.equals("<init>")
                        && (member.descriptor.startsWith("(Ljava/lang/String;") || member.descriptor.contains("java/io/File;"));
            default:
                return member.owner.startsWith("java/nio/file/");
        }
    }

    private static boolean isAllowedClass(String name) {
        if (name.startsWith("[") || CLASSES.contains(name)) {
            return true;
        }
        int nested = name.indexOf('$');
        String outermost = nested < 0 ? name : name.substring(0, nested);
        return PACKAGES.contains(name.substring(0, Math.max(0, name.lastIndexOf('/')))) && !REFUSED_CLASSES.contains(outermost);
    }

    /** Through a file of such a name, a compiler could reach the JVM's own streams. */
    static boolean namesSpecialFile(String text) {
        return text.startsWith("/dev/") || text.startsWith("/proc/");
    }
}

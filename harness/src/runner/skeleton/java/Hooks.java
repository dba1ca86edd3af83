package pl1;

import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import pl1.ClassFile.Reference;

/**
 * What the guards in a submission's rewritten classes call.
 *
 * <p>Reflection is never imitated. Where it could tell a class that is reset from one that is new, the
 * case starts again on classes that really are new.
 */
public final class Hooks {
    private Hooks() { }

    /** Called where the JVM would initialise a class. */
    public static void initialise(int classId) {
        Case.current.library.statics.initialise(classId);
    }

    /** Called before a use of the JDK that needs a fresh JVM. */
    public static void refuse(int featureId) {
        throw Case.current.refuse(Case.USES, Case.current.library.refused(featureId));
    }

    /** Called before a use of the JDK that may change a file. */
    public static void mayWrite() {
        Case.current.noteWriting();
    }

    /** Stands in for System.exit. */
    public static void exit(int status) {
        if (Case.current.isInspection) {
            // It ends only the text that the scanner is being tried on.
            Case.current.library.statics.noteSideEffect();
            Inspect.exit(status);
        }
        throw Case.current.exit(status);
    }

    /** Stands in for Class.forName, which initialises the class that it finds. */
    public static Class<?> forName(String name) throws ClassNotFoundException {
        Case current = Case.current;
        Class<?> found = Class.forName(name, true, current.loader);
        if (found == Hooks.class) {
            throw current.refuse(Case.USES, name);
        }
        if (isReset(found)) {
            initialise(current.library.statics.idOf(found));
        }
        return found;
    }

    /**
     * Called before a class is asked for its fields, or for a method that may be private.
     *
     * <p>Every Field comes from such a call, so Field's own methods need no guard.
     */
    public static void checkLookup(Object receiver) {
        Class<?> type = (Class<?>) receiver;
        Statics statics = Case.current.library.statics;
        if (type == null || type == Object.class) {
            return;
        }
        if (!isSubmissions(type)) {
            throw Case.current.refuse(Case.REFLECTS_ON, type.getName());
        }
        if (isReset(type)) {
            // Its fields have lost `final`, its initialiser is a method, and reading a field would not run that.
            // If it is an enum that was taken for constant, a Field could change it.
            if (statics.runsInitialiser(internalName(type))) {
                throw Case.current.repeatWithoutResetting();
            }
            // This runs nothing, but has the fields reset after the case.
            initialise(statics.idOf(type));
        }
    }

    /** Called before Method.invoke, Constructor.newInstance and Class.newInstance. */
    public static void checkCall(Object receiver) {
        if (receiver == null) {
            return;
        }
        Class<?> owner = receiver instanceof Class ? (Class<?>) receiver : ((Executable) receiver).getDeclaringClass();
        if (!isSubmissions(owner)) {
            checkJdkCall(reference(owner, receiver));
        } else if (isReset(owner) && Case.current.library.statics.hasInitialiserLeftToRun(owner)) {
            // The JVM runs it even if the call then fails, as one with the wrong arguments does.
            throw Case.current.repeatWithoutResetting();
        }
    }

    private static void checkJdkCall(Reference callee) {
        Policy policy = Policy.of(callee);
        // What it calls is not written in the class, so a static initialiser that does this cannot be judged repeatable.
        Case.current.library.statics.noteSideEffect();
        if (policy == Policy.MAY_WRITE) {
            mayWrite();
        } else if (policy != Policy.ALLOW) {
            throw Case.current.refuse(Case.USES, callee.toString());
        }
    }

    private static Reference reference(Class<?> owner, Object callee) {
        boolean hasParameters = callee instanceof Method || callee instanceof Constructor;
        Class<?>[] parameters = hasParameters ? ((Executable) callee).getParameterTypes() : new Class<?>[0];
        Class<?> result = callee instanceof Method ? ((Method) callee).getReturnType() : void.class;
        String name = callee instanceof Method ? ((Method) callee).getName() : "<init>";
        return new Reference(internalName(owner), name, MethodType.methodType(result, parameters).toMethodDescriptorString());
    }

    private static boolean isSubmissions(Class<?> type) {
        return type.getClassLoader() instanceof CaseLoader;
    }

    private static boolean isReset(Class<?> type) {
        return Case.current.library.isResetting() && type.getClassLoader() == Case.current.loader;
    }

    static String internalName(Class<?> type) {
        return type.getName().replace('.', '/');
    }
}

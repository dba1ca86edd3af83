package pl1;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Initialises rewritten classes on their first use in each case, as a fresh JVM would, and resets them afterwards.
 *
 * <p>An initialiser is "repeatable" if it only fills its own class's fields with numbers, strings and
 * arrays of them, always the same. JFlex's and CUP's tables are made so. Such an initialiser runs once,
 * and its values are put back before each case, which costs a tenth as much.
 */
final class Statics {
    /** An initialiser in a class that mentions any of these may give another result each time. */
    private static final String[] CHANGING = {
        "java/io/File", "java/nio", "java/time", "java/util/Calendar", "java/util/Date", "java/util/GregorianCalendar",
        "java/util/Random", "java/util/SplittableRandom", "random", "shuffle", "nanoTime", "currentTimeMillis", "setOut",
        "setErr", "setIn",
    };

    /** An array of up to this many elements is put back without asking whether anything can change it. */
    private static final int CHEAP_TO_COPY = 50_000;

    private final Library library;
    private final Map<String, Integer> ids = new HashMap<>();
    private State[] classes = new State[1];
    /** The class whose initialiser is running, or null. */
    private State running;

    /** The static state of one class. */
    private static final class State {
        final String name;
        boolean isInitialised;
        /** Null until the class is first used. */
        Field[] fields;
        Method initialiser;
        /** Null unless the superclass is reset too. */
        State superclass;
        boolean isRepeatable;
        /** What a reset puts in the fields: zeros or, if it is restored, what the initialiser left. */
        Object[] values;
        boolean isRestored;
        final List<SavedArray> arrays = new ArrayList<>();

        State(String name) {
            this.name = name;
        }
    }

    /** An array that an initialiser made, and its contents at that time. */
    private static final class SavedArray {
        final Object array;
        final int length;
        final Object contents;

        SavedArray(Object array) {
            this.array = array;
            length = Array.getLength(array);
            contents = Array.newInstance(array.getClass().getComponentType(), length);
            System.arraycopy(array, 0, contents, 0, length);
        }
    }

    Statics(Library library) {
        this.library = library;
    }

    /** The number by which guards name a class. */
    int idOf(String internalName) {
        Integer known = ids.get(internalName);
        if (known != null) {
            return known;
        }
        int id = ids.size();
        ids.put(internalName, id);
        if (id == classes.length) {
            classes = Arrays.copyOf(classes, 2 * id);
        }
        classes[id] = new State(internalName);
        return id;
    }

    int idOf(Class<?> type) {
        return idOf(Hooks.internalName(type));
    }

    private State stateOf(String internalName) {
        int id = idOf(internalName);
        return classes[id];
    }

    /** Whether a class of the submission's, or one of its superclasses, has a static initialiser. */
    boolean runsInitialiser(String internalName) {
        ClassFile file = library.find(internalName);
        return file != null && (file.initialiser() != null || runsInitialiser(file.superclass));
    }

    boolean hasInitialiserLeftToRun(Class<?> type) {
        String name = Hooks.internalName(type);
        return !stateOf(name).isInitialised && runsInitialiser(name);
    }

    /** Called for whatever can be seen from outside. An initialiser that does that must run in every case. */
    void noteSideEffect() {
        if (running != null) {
            running.isRepeatable = false;
        }
    }

    /** Every static method and constructor calls this, so it is short enough to be inlined. */
    void initialise(int id) {
        if (running != null || !classes[id].isInitialised) {
            initialise(classes[id]);
        }
    }

    private void initialise(State type) {
        if (running != type) {
            noteSideEffect();
        }
        if (type.isInitialised) {
            return;
        }
        try {
            if (type.fields == null) {
                inspect(type);
            }
            type.isInitialised = true;
            if (type.superclass != null) {
                initialise(type.superclass);
            }
            if (type.initialiser != null) {
                runInitialiser(type);
            }
        } catch (ReflectiveOperationException | LinkageError failure) {
            // The JVM has its own way to fail here, and to remember that it did.
            throw Case.current.repeatWithoutResetting();
        }
    }

    private void runInitialiser(State type) throws ReflectiveOperationException {
        State outer = running;
        running = type;
        try {
            type.initialiser.invoke(null);
        } finally {
            running = outer;
        }
        if (type.isRepeatable) {
            remember(type);
        }
    }

    /** Finds a class's fields and initialiser, on its first use. */
    private void inspect(State type) throws ReflectiveOperationException {
        ClassLoader loader = Case.current.loader;
        Class<?> loaded = Class.forName(type.name.replace('/', '.'), false, loader);
        ClassFile file = loaded.getClassLoader() == loader ? library.find(type.name) : null;
        List<Field> fields = new ArrayList<>();
        if (file != null && !ConstantEnums.isOne(file)) {
            for (ClassFile.Member variable : file.staticVariables()) {
                fields.add(loaded.getDeclaredField(file.text(variable.name)));
            }
            if (loaded.getSuperclass() != null && loaded.getSuperclass().getClassLoader() == loader) {
                type.superclass = stateOf(file.superclass);
            }
            if (file.initialiser() != null) {
                type.initialiser = loaded.getDeclaredMethod(Rewriter.INITIALISER);
                type.initialiser.setAccessible(true);
                type.isRepeatable = type.superclass == null && !file.mentions(CHANGING);
            }
        }
        type.values = new Object[fields.size()];
        for (int index = 0; index < type.values.length; index++) {
            Field field = fields.get(index);
            field.setAccessible(true);
            type.values[index] = Array.get(Array.newInstance(field.getType(), 1), 0);
            type.isRepeatable &= isPlainData(field.getType());
        }
        type.fields = fields.toArray(new Field[0]);
    }

    private static boolean isPlainData(Class<?> type) {
        return type.isArray() ? isPlainData(type.getComponentType()) : type.isPrimitive() || type == String.class;
    }

    private void remember(State type) throws IllegalAccessException {
        ClassFile file = library.find(type.name);
        List<ClassFile.Member> variables = file.staticVariables();
        for (int index = 0; index < type.fields.length; index++) {
            Object value = type.fields[index].get(null);
            type.values[index] = value;
            boolean isLarge = value != null && value.getClass().isArray() && Array.getLength(value) > CHEAP_TO_COPY;
            if (!isLarge || !ConstantTables.isOnlyRead(file, variables.get(index))) {
                rememberArrays(value, type.arrays);
            }
        }
        type.isRestored = true;
    }

    private static void rememberArrays(Object value, List<SavedArray> saved) {
        if (value == null || !value.getClass().isArray()) {
            return;
        }
        saved.add(new SavedArray(value));
        if (value instanceof Object[]) {
            for (Object element : (Object[]) value) {
                rememberArrays(element, saved);
            }
        }
    }

    /** Puts every class back to before its initialiser ran or, if that is repeatable, to just after. */
    void reset() throws IllegalAccessException {
        for (State type : classes) {
            if (type == null || !type.isInitialised) {
                continue;
            }
            type.isInitialised = type.isRestored;
            for (int index = 0; index < type.fields.length; index++) {
                type.fields[index].set(null, type.values[index]);
            }
            for (SavedArray saved : type.arrays) {
                System.arraycopy(saved.contents, 0, saved.array, 0, saved.length);
            }
        }
    }
}

package pl1;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Initialises rewritten classes on their first use in each case, as a fresh JVM would.
 *
 * <p>There is one difference. The JVM initialises a class before it works out a constructor's
 * arguments, and this happens after. So an initialiser started by a constructor must keep to
 * itself: if it prints or uses another class's state, resetting is given up.
 */
public final class Statics {
    private static final Map<String, Integer> IDS = new HashMap<>();
    private static final List<Statics> CLASSES = new ArrayList<>();
    private static final BitSet READY = new BitSet();
    /** The class whose initialiser is running. */
    private static Statics running;

    private final String name;
    private List<Field> fields;
    private Method initialiser;
    private int parent = -1;
    /** Whether a constructor started the initialiser. */
    private boolean late;
    /** Whether the initialiser has shown nothing that could make it come out differently. */
    private boolean repeatable;
    /** A copy of what a repeatable initialiser left in the fields, if that is plain data. */
    private Object[] tables;

    private Statics(String name) {
        this.name = name;
    }

    static int id(String internalName) {
        if (IDS.putIfAbsent(internalName, CLASSES.size()) == null) {
            CLASSES.add(new Statics(internalName));
        }
        return IDS.get(internalName);
    }

    /** Puts every class back to not initialised, unless initialising it again would change nothing. */
    static void reset() throws IllegalAccessException {
        for (int id = READY.nextSetBit(0); id >= 0; id = READY.nextSetBit(id + 1)) {
            Statics type = CLASSES.get(id);
            // Comparing JFlex's and CUP's tables costs a tenth of unpacking them.
            if (type.tables == null || !Arrays.deepEquals(type.tables, type.values())) {
                READY.clear(id);
                for (Field field : type.fields) {
                    field.set(null, Array.get(Array.newInstance(field.getType(), 1), 0));
                }
            }
        }
    }

    private Object[] values() throws IllegalAccessException {
        Object[] values = new Object[fields.size()];
        for (int index = 0; index < values.length; index++) {
            values[index] = fields.get(index).get(null);
        }
        return values;
    }

    /** A deep copy of an array of plain data. */
    private static Object copy(Object value) {
        if (value == null || !value.getClass().isArray()) {
            return value;
        }
        int length = Array.getLength(value);
        Object copy = Array.newInstance(value.getClass().getComponentType(), length);
        System.arraycopy(value, 0, copy, 0, length);
        for (int index = 0; copy instanceof Object[] && index < length; index++) {
            Array.set(copy, index, copy(Array.get(value, index)));
        }
        return copy;
    }

    private static boolean isPlain(Class<?> type) {
        return type.isArray() ? isPlain(type.getComponentType()) : type.isPrimitive() || type == String.class;
    }

    /** Called before a static method runs or a static field is used. */
    public static void use(int id) {
        if (!READY.get(id) || running != null) {
            CLASSES.get(id).initialise(id, false);
        }
    }

    /** Called before a constructor runs. */
    public static void construct(int id) {
        if (!READY.get(id) || running != null) {
            CLASSES.get(id).initialise(id, true);
        }
    }

    /** Stands in for Class.forName, which initialises. */
    public static Class<?> forName(String name) throws ClassNotFoundException {
        Class<?> found = Class.forName(name, true, Thread.currentThread().getContextClassLoader());
        if (found.getClassLoader() == Thread.currentThread().getContextClassLoader()) {
            use(id(name.replace('.', '/')));
        }
        return found;
    }

    /** Called for whatever can be seen from outside. */
    static void noteEffect() {
        if (running != null) {
            running.repeatable = false;
            if (running.late) {
                Warm.stopResetting();
            }
        }
    }

    private void initialise(int id, boolean isLate) {
        Statics outer = running;
        try {
            if (fields == null) {
                inspect((CaseLoader) Thread.currentThread().getContextClassLoader());
            }
            if (running != null && running != this) {
                running.repeatable = false;
                if (initialiser != null || !fields.isEmpty()) {
                    noteEffect();
                }
            }
            if (!READY.get(id)) {
                READY.set(id);
                tables = null;
                if (parent >= 0) {
                    CLASSES.get(parent).initialise(parent, isLate);
                }
                if (initialiser != null) {
                    running = this;
                    late = isLate;
                    initialiser.invoke(null);
                    tables = repeatable ? (Object[]) copy(values()) : null;
                }
            }
        } catch (ReflectiveOperationException | LinkageError failure) {
            // The JVM has its own way to fail here, and to remember that it did.
            Warm.stopResetting();
        } finally {
            running = outer;
        }
    }

    private void inspect(CaseLoader loader) throws ReflectiveOperationException {
        fields = new ArrayList<>();
        Class<?> type = loader.loadClass(name.replace('/', '.'));
        if (type.getClassLoader() != loader) {
            return;
        }
        ClassFile file = loader.library.read(name);
        repeatable = type.getSuperclass() != null && type.getSuperclass().getClassLoader() != loader && !file.mentions(
                "java/io/File", "java/nio", "java/time", "java/util/Date", "java/util/Random", "random", "nanoTime",
                "currentTimeMillis", "setOut", "setErr", "setIn");
        for (ClassFile.Member member : file.staticState()) {
            Field field = type.getDeclaredField(file.text(member.name));
            field.setAccessible(true);
            fields.add(field);
            repeatable &= isPlain(field.getType());
        }
        if (file.mentions("<clinit>")) {
            initialiser = type.getDeclaredMethod(Rewriter.INITIALISER);
            initialiser.setAccessible(true);
        }
        parent = id(file.parent());
    }
}

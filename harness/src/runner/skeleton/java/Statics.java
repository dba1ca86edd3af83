package pl1;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;

import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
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
    /** What a repeatable initialiser left in the fields; null until it has run. */
    private Object[] values;
    /** Each array in those values, with a copy of it. */
    private final Map<Object, Object> tables = new IdentityHashMap<>();

    private Statics(String name) {
        this.name = name;
    }

    static int id(String internalName) {
        if (IDS.putIfAbsent(internalName, CLASSES.size()) == null) {
            CLASSES.add(new Statics(internalName));
        }
        return IDS.get(internalName);
    }

    /** Puts every class back to not initialised or, if its initialiser is repeatable, to just after that. */
    static void reset() throws IllegalAccessException {
        for (int id = READY.nextSetBit(0); id >= 0; id = READY.nextSetBit(id + 1)) {
            Statics type = CLASSES.get(id);
            READY.set(id, type.values != null);
            for (int index = 0; index < type.fields.size(); index++) {
                Field field = type.fields.get(index);
                field.set(null, READY.get(id) ? type.values[index] : Array.get(Array.newInstance(field.getType(), 1), 0));
            }
            // Copying JFlex's and CUP's tables back costs a tenth of unpacking them.
            for (Map.Entry<Object, Object> table : type.tables.entrySet()) {
                System.arraycopy(table.getValue(), 0, table.getKey(), 0, Array.getLength(table.getKey()));
            }
        }
    }

    private void remember() throws IllegalAccessException {
        values = new Object[fields.size()];
        for (int index = 0; index < values.length; index++) {
            values[index] = fields.get(index).get(null);
            remember(values[index]);
        }
    }

    private void remember(Object value) {
        if (value != null && value.getClass().isArray()) {
            int length = Array.getLength(value);
            tables.put(value, Array.newInstance(value.getClass().getComponentType(), length));
            System.arraycopy(value, 0, tables.get(value), 0, length);
            for (int index = 0; value instanceof Object[] && index < length; index++) {
                remember(Array.get(value, index));
            }
        }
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
                if (parent >= 0) {
                    CLASSES.get(parent).initialise(parent, isLate);
                }
                if (initialiser != null) {
                    running = this;
                    late = isLate;
                    initialiser.invoke(null);
                    if (repeatable) {
                        remember();
                    }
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

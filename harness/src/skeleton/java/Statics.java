package pl1;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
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
    /** The class whose initialiser a constructor started, while that runs. */
    private static Statics late;

    private final String name;
    private List<Field> fields;
    private Method initialiser;
    private int parent = -1;

    private Statics(String name) {
        this.name = name;
    }

    static int id(String internalName) {
        if (IDS.putIfAbsent(internalName, CLASSES.size()) == null) {
            CLASSES.add(new Statics(internalName));
        }
        return IDS.get(internalName);
    }

    /** Puts every static field back to zero, and every class back to not initialised. */
    static void reset() throws IllegalAccessException {
        for (int id = READY.nextSetBit(0); id >= 0; id = READY.nextSetBit(id + 1)) {
            for (Field field : CLASSES.get(id).fields) {
                field.set(null, Array.get(Array.newInstance(field.getType(), 1), 0));
            }
        }
        READY.clear();
    }

    /** Called before a static method runs or a static field is used. */
    public static void use(int id) {
        if (!READY.get(id) || late != null) {
            CLASSES.get(id).initialise(id, false);
        }
    }

    /** Called before a constructor runs. */
    public static void construct(int id) {
        if (!READY.get(id) || late != null) {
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
        if (late != null) {
            Warm.stopResetting();
        }
    }

    private void initialise(int id, boolean isLate) {
        Statics outer = late;
        try {
            if (fields == null) {
                inspect((CaseLoader) Thread.currentThread().getContextClassLoader());
            }
            if (late != this && (initialiser != null || !fields.isEmpty())) {
                noteEffect();
            }
            if (!READY.get(id)) {
                READY.set(id);
                if (parent >= 0) {
                    CLASSES.get(parent).initialise(parent, isLate);
                }
                if (initialiser != null) {
                    late = isLate ? this : null;
                    initialiser.invoke(null);
                }
            }
        } catch (ReflectiveOperationException | LinkageError failure) {
            // The JVM has its own way to fail here, and to remember that it did.
            Warm.stopResetting();
        } finally {
            late = outer;
        }
    }

    private void inspect(CaseLoader loader) throws ReflectiveOperationException {
        fields = new ArrayList<>();
        Class<?> type = loader.loadClass(name.replace('/', '.'));
        if (type.getClassLoader() != loader) {
            return;
        }
        ClassFile file = loader.library.read(name);
        for (ClassFile.Member member : file.staticState()) {
            Field field = type.getDeclaredField(file.text(member.name));
            field.setAccessible(true);
            fields.add(field);
        }
        if (file.mentions("<clinit>")) {
            initialiser = type.getDeclaredMethod(Rewriter.INITIALISER);
            initialiser.setAccessible(true);
        }
        parent = id(file.parent());
    }
}

package pl1;

import static pl1.ClassFile.join;
import static pl1.ClassFile.number;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pl1.ClassFile.Member;

/**
 * Changes a class so that {@link Statics}, and not the JVM, initialises it, and can do so again.
 *
 * <p>The static initialiser becomes an ordinary method. Constructors and static methods start with a
 * call to Statics, and another class's static field is reached through a small method that does too.
 */
final class Rewriter {
    static final String INITIALISER = "pl1$init";

    private static final int INTERFACE_OR_ENUM = 0x200 | 0x4000;
    private static final int PRIVATE_STATIC_SYNTHETIC = 0x100A;
    private static final int MAX_CODE = 0xFFFF;
    private static final byte SIPUSH = 0x11;
    private static final byte ILOAD_0 = 0x1A;
    private static final byte TABLESWITCH = (byte) 0xAA;
    private static final byte LOOKUPSWITCH = (byte) 0xAB;
    private static final byte IRETURN = (byte) 0xAC;
    private static final byte RETURN = (byte) 0xB1;
    private static final byte GETSTATIC = (byte) 0xB2;
    private static final byte PUTSTATIC = (byte) 0xB3;
    private static final byte INVOKESTATIC = (byte) 0xB8;
    private static final byte WIDE = (byte) 0xC4;
    private static final byte IINC = (byte) 0x84;

    /** Each instruction's length, by opcode, sixteen to a group; 0 where it varies. */
    private static final String LENGTHS = "1111111111111111" + "2323322222111111" + "1111111111111111" + "1111112222211111"
            + "1111111111111111" + "1111111111111111" + "1111111111111111" + "1111111111111111" + "1111311111111111"
            + "1111111113333333" + "3333333332001111" + "1133333335532311" + "3311043355";

    /** A multiple of four bytes, since switch instructions are aligned. */
    private static final int GUARD = 8;

    private final ClassFile file;
    private final Library library;
    private final Map<Integer, Integer> accessors = new HashMap<>();
    private boolean possible = true;

    private Rewriter(ClassFile file, Library library) {
        this.file = file;
        this.library = library;
    }

    /** Says no for a class that cannot be initialised twice, which leaves the file of no use. */
    static boolean rewrite(ClassFile file, Library library) {
        Rewriter rewriter = new Rewriter(file, library);
        rewriter.rewrite();
        // The JDK remembers an enum's constants, and an interface's fields must be final.
        return rewriter.possible && ((file.flags & INTERFACE_OR_ENUM) == 0 || !file.hasState() && rewriter.accessors.isEmpty());
    }

    private void rewrite() {
        for (Member field : file.staticState()) {
            field.flags &= ~ClassFile.FINAL;
        }
        int id = Statics.id(file.name());
        byte[] use = guard(id, "use");
        byte[] construct = guard(id, "construct");
        for (Member method : new ArrayList<>(file.methods)) {
            String name = file.text(method.name);
            byte[] guard = name.equals("<init>") ? construct : (method.flags & ClassFile.STATIC) != 0 ? use : new byte[0];
            if (name.equals("<clinit>")) {
                method.name = file.addText(INITIALISER);
            }
            int code = file.attribute(method, "Code");
            if (code >= 0) {
                method.attributes.set(code, rewrite(method.attributes.get(code), guard));
            }
        }
    }

    private byte[] guard(int id, String hook) {
        int method = file.addMethod(file.addClass("pl1/Statics"), file.addText(hook), file.addText("(I)V"));
        return join(SIPUSH, id, INVOKESTATIC, method, new byte[GUARD - 6]);
    }

    private byte[] rewrite(byte[] attribute, byte[] guard) {
        ByteBuffer in = ByteBuffer.wrap(attribute).position(6);
        int stack = in.getChar() + 1;
        int locals = in.getChar();
        byte[] code = ClassFile.take(in, in.getInt());
        possible &= code.length + guard.length <= MAX_CODE;
        for (int at = 0; at < code.length; at += length(code, at)) {
            int accessor = code[at] == GETSTATIC || code[at] == PUTSTATIC ? accessor(code[at], number(code, at + 1)) : 0;
            if (accessor != 0) {
                System.arraycopy(join(INVOKESTATIC, accessor), 0, code, at, 3);
            }
        }
        List<byte[]> handlers = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            int by = guard.length;
            handlers.add(join(in.getChar() + by, in.getChar() + by, in.getChar() + by, (int) in.getChar()));
        }
        // Stack traces and exceptions' messages read these two. The rest are for the verifier, which is off.
        List<byte[]> tables = new ArrayList<>();
        for (byte[] table : ClassFile.attributes(in)) {
            String name = file.text(number(table, 0));
            int step = name.equals("LineNumberTable") ? 4 : name.equals("LocalVariableTable") ? 10 : 0;
            for (int at = 8; step > 0 && at < table.length; at += step) {
                System.arraycopy(join(number(table, at) + guard.length), 0, table, at, 2);
            }
            if (step > 0) {
                tables.add(table);
            }
        }
        return code(stack, locals, join(guard, code), join(handlers.size(), handlers, tables.size(), tables));
    }

    private byte[] code(int stack, int locals, byte[] code, byte[] rest) {
        int length = 8 + code.length + rest.length;
        return join(file.addText("Code"), length >> 16, length, stack, locals, 0, code.length, code, rest);
    }

    private static int length(byte[] code, int at) {
        ByteBuffer bytes = ByteBuffer.wrap(code);
        int table = (at + 4) & ~3;
        switch (code[at]) {
            case TABLESWITCH:
                return table + 16 + 4 * (bytes.getInt(table + 8) - bytes.getInt(table + 4)) - at;
            case LOOKUPSWITCH:
                return table + 8 + 8 * bytes.getInt(table + 4) - at;
            case WIDE:
                return code[at + 1] == IINC ? 6 : 4;
            default:
                return LENGTHS.charAt(code[at] & 0xFF) - '0';
        }
    }

    /** The constant of a method that does as the instruction does, after a guard; 0 if none is needed. */
    private int accessor(byte instruction, int field) {
        String[] reference = file.reference(field);
        String owner = library.declarer(reference[0], reference[1]);
        if (owner == null || owner.equals(file.name())) {
            return 0;
        }
        int key = field << 1 | instruction & 1;
        if (!accessors.containsKey(key)) {
            String type = reference[2];
            int kind = "L[".indexOf(type.charAt(0)) >= 0 ? 4 : Math.max(0, "IJFD".indexOf(type.charAt(0)));
            byte[] body = instruction == GETSTATIC
                    ? join(instruction, field, (byte) (IRETURN + kind))
                    : join((byte) (ILOAD_0 + 4 * kind), instruction, field, RETURN);
            Member method = new Member();
            method.flags = PRIVATE_STATIC_SYNTHETIC;
            method.name = file.addText("pl1$field" + key);
            method.type = file.addText(instruction == GETSTATIC ? "()" + type : "(" + type + ")V");
            method.attributes.add(code(2, 2, join(guard(Statics.id(owner), "use"), body), join(0, 0)));
            file.methods.add(method);
            accessors.put(key, file.addMethod(file.self, method.name, method.type));
        }
        return accessors.get(key);
    }
}

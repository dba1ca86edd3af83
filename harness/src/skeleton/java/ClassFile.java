package pl1;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** As much of a class file (JVM specification, chapter 4) as tells what it uses and what it keeps. */
final class ClassFile {
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int FIELD = 9;
    private static final int INTERFACE_METHOD = 11;
    private static final int POOL_COUNT_AT = 8;
    private static final int STATIC = 0x8;
    private static final int FINAL = 0x10;

    /** The length of a constant after its tag, by tag; a UTF8's text comes on top. */
    private static final int[] LENGTHS = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    private final ByteBuffer bytes;
    /** Where each constant's tag is; 0 for the unused slots. */
    private final int[] offsets;
    private final int poolEnd;

    ClassFile(byte[] code) {
        bytes = ByteBuffer.wrap(code);
        offsets = new int[number(POOL_COUNT_AT)];
        int at = POOL_COUNT_AT + 2;
        int index = 1;
        while (index < offsets.length) {
            int tag = code[at];
            offsets[index] = at;
            at += 1 + LENGTHS[tag] + (tag == UTF8 ? number(at + 1) : 0);
            index += tag == LONG || tag == DOUBLE ? 2 : 1;
        }
        poolEnd = at;
    }

    private int number(int at) {
        return bytes.getChar(at);
    }

    private int tag(int index) {
        return offsets[index] == 0 ? 0 : bytes.get(offsets[index]);
    }

    private String text(int index) {
        return new String(bytes.array(), offsets[index] + 3, number(offsets[index] + 1), StandardCharsets.UTF_8);
    }

    /** `owner.name` if the constant refers to a field or a method, and null if not. */
    private String member(int index) {
        if (tag(index) < FIELD || tag(index) > INTERFACE_METHOD) {
            return null;
        }
        int owner = offsets[number(offsets[index] + 1)];
        int nameAndType = offsets[number(offsets[index] + 3)];
        return text(number(owner + 1)) + "." + text(number(nameAndType + 1));
    }

    /** Every field and method that the class refers to. */
    List<String> members() {
        List<String> members = new ArrayList<>();
        for (int index = 1; index < offsets.length; index++) {
            String member = member(index);
            if (member != null) {
                members.add(member);
            }
        }
        return members;
    }

    /** Whether any name or string in the class starts so. */
    boolean mentions(String prefix) {
        for (int index = 1; index < offsets.length; index++) {
            if (tag(index) == UTF8 && text(index).startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    /** Whether it has a static initialiser, or a static field that can change. */
    boolean hasStaticState() {
        int at = poolEnd + 6;
        at += 2 + 2 * number(at);
        int fields = number(at);
        at += 2;
        for (int field = 0; field < fields; field++) {
            if ((number(at) & (STATIC | FINAL)) == STATIC) {
                return true;
            }
            int attributes = number(at + 6);
            at += 8;
            for (int attribute = 0; attribute < attributes; attribute++) {
                at += 6 + bytes.getInt(at + 2);
            }
        }
        return mentions("<clinit>");
    }

    /** The class's bytes, with its uses of a static method sent to the one of the same name in another class. */
    byte[] redirect(String member, String newOwner) {
        byte[] name = newOwner.getBytes(StandardCharsets.UTF_8);
        ByteBuffer patched = ByteBuffer.allocate(bytes.capacity() + name.length + 6);
        patched.put(bytes.array(), 0, poolEnd);
        patched.put((byte) UTF8).putChar((char) name.length).put(name).put((byte) CLASS).putChar((char) offsets.length);
        patched.put(bytes.array(), poolEnd, bytes.capacity() - poolEnd);
        patched.putChar(POOL_COUNT_AT, (char) (offsets.length + 2));
        for (int index = 1; index < offsets.length; index++) {
            if (member.equals(member(index))) {
                patched.putChar(offsets[index] + 1, (char) (offsets.length + 1));
            }
        }
        return patched.array();
    }
}

package pl1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** A class file (JVM specification, chapter 4): its constants, fields and methods, open to change. */
final class ClassFile {
    static final int STATIC = 0x8;
    static final int FINAL = 0x10;

    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;
    private static final int NAME_AND_TYPE = 12;
    private static final int HEADER = 8;

    /** The length of a constant after its tag, by tag; a UTF8's text comes on top. */
    private static final int[] LENGTHS = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    final int flags;
    final int self;
    final List<Member> fields;
    final List<Member> methods;

    private final byte[] header;
    /** Each constant with its tag; empty in the unused slots. */
    private final List<byte[]> pool = new ArrayList<>();
    private final byte[] ancestry;
    private final byte[] attributes;

    /** A field or a method. Each attribute is kept whole, with its name and length. */
    static final class Member {
        int flags;
        int name;
        int type;
        final List<byte[]> attributes = new ArrayList<>();
    }

    ClassFile(byte[] code) {
        ByteBuffer in = ByteBuffer.wrap(code);
        header = take(in, HEADER);
        int count = in.getChar();
        pool.add(new byte[0]);
        while (pool.size() < count) {
            int tag = code[in.position()];
            pool.add(take(in, 1 + LENGTHS[tag] + (tag == UTF8 ? in.getChar(in.position() + 1) : 0)));
            if (tag == LONG || tag == DOUBLE) {
                pool.add(new byte[0]);
            }
        }
        ancestry = take(in, 8 + 2 * in.getChar(in.position() + 6));
        flags = number(ancestry, 0);
        self = number(ancestry, 2);
        fields = members(in);
        methods = members(in);
        attributes = take(in, in.remaining());
    }

    private static List<Member> members(ByteBuffer in) {
        List<Member> members = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            Member member = new Member();
            member.flags = in.getChar();
            member.name = in.getChar();
            member.type = in.getChar();
            member.attributes.addAll(attributes(in));
            members.add(member);
        }
        return members;
    }

    static List<byte[]> attributes(ByteBuffer in) {
        List<byte[]> attributes = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            attributes.add(take(in, 6 + in.getInt(in.position() + 2)));
        }
        return attributes;
    }

    static byte[] take(ByteBuffer in, int length) {
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    /** The unsigned 16-bit number at an offset. */
    static int number(byte[] bytes, int at) {
        return (bytes[at] & 0xFF) << 8 | bytes[at + 1] & 0xFF;
    }

    /** Joins byte arrays, lists of them, 16-bit numbers (as Integer) and single bytes. */
    static byte[] join(Object... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Object part : parts) {
            if (part instanceof Integer) {
                out.write((Integer) part >> 8);
                out.write((Integer) part);
            } else if (part instanceof Byte) {
                out.write((Byte) part);
            } else {
                out.writeBytes(part instanceof List ? join(((List<?>) part).toArray()) : (byte[]) part);
            }
        }
        return out.toByteArray();
    }

    byte[] bytes() {
        return join(header, pool.size(), pool, ancestry, bytes(fields), bytes(methods), attributes);
    }

    private static byte[] bytes(List<Member> members) {
        List<byte[]> all = new ArrayList<>();
        for (Member member : members) {
            all.add(join(member.flags, member.name, member.type, member.attributes.size(), member.attributes));
        }
        return join(all.size(), all);
    }

    String text(int index) {
        byte[] constant = pool.get(index);
        return new String(constant, 3, constant.length - 3, StandardCharsets.UTF_8);
    }

    private String className(int index) {
        return text(number(pool.get(index), 1));
    }

    String name() {
        return className(self);
    }

    String parent() {
        return className(number(ancestry, 4));
    }

    /** The owner, the name and the type of a constant that refers to a field or a method; else null. */
    String[] reference(int index) {
        byte[] constant = pool.get(index);
        if (constant.length == 0 || constant[0] < FIELD || constant[0] > INTERFACE_METHOD) {
            return null;
        }
        byte[] nameAndType = pool.get(number(constant, 3));
        return new String[] {className(number(constant, 1)), text(number(nameAndType, 1)), text(number(nameAndType, 3))};
    }

    int constants() {
        return pool.size();
    }

    /** Whether any name or string in the class starts with one of these. */
    boolean mentions(String... prefixes) {
        for (int index = 1; index < pool.size(); index++) {
            String text = pool.get(index).length > 0 && pool.get(index)[0] == UTF8 ? text(index) : "";
            for (String prefix : prefixes) {
                if (text.startsWith(prefix)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The static fields that are not compile-time constants. */
    List<Member> staticState() {
        List<Member> state = new ArrayList<>();
        for (Member field : fields) {
            boolean constant = (field.flags & FINAL) != 0 && attribute(field, "ConstantValue") >= 0;
            if ((field.flags & STATIC) != 0 && !constant) {
                state.add(field);
            }
        }
        return state;
    }

    boolean hasState() {
        return !staticState().isEmpty() || mentions("<clinit>");
    }

    /** Where among a member's attributes the one of this name is, or -1. */
    int attribute(Member member, String name) {
        for (int index = 0; index < member.attributes.size(); index++) {
            if (text(number(member.attributes.get(index), 0)).equals(name)) {
                return index;
            }
        }
        return -1;
    }

    private int add(int tag, Object... parts) {
        pool.add(join((byte) tag, join(parts)));
        return pool.size() - 1;
    }

    int addText(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return add(UTF8, bytes.length, bytes);
    }

    int addClass(String name) {
        return add(CLASS, addText(name));
    }

    int addMethod(int owner, int name, int type) {
        return add(METHOD, owner, add(NAME_AND_TYPE, name, type));
    }

    /** Makes a reference name the same member of another class. */
    void redirect(int index, String owner) {
        int ownerIndex = addClass(owner);
        pool.set(index, join(pool.get(index)[0], ownerIndex, number(pool.get(index), 3)));
    }
}

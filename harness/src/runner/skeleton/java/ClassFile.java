package pl1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a class file (JVM specification, chapter 4), and lets its constants, fields and methods be changed.
 *
 * <p>The JDK has no public library for this before version 24.
 */
final class ClassFile {
    static final int PRIVATE = 0x2;
    static final int STATIC = 0x8;
    static final int FINAL = 0x10;
    static final int INTERFACE = 0x200;
    static final int SYNTHETIC = 0x1000;
    static final int ENUM = 0x4000;

    // The tags of constants.
    static final int UTF8 = 1;
    static final int LONG = 5;
    static final int DOUBLE = 6;
    static final int CLASS = 7;
    static final int STRING = 8;
    static final int FIELD = 9;
    static final int METHOD = 10;
    static final int INTERFACE_METHOD = 11;
    static final int NAME_AND_TYPE = 12;
    static final int METHOD_HANDLE = 15;
    static final int DYNAMIC = 17;
    static final int INVOKE_DYNAMIC = 18;

    /** The magic number and the version. */
    private static final int HEADER_BYTES = 8;
    /** An attribute opens with its name and its length. */
    static final int ATTRIBUTE_HEADER_BYTES = 6;
    /** How many bytes follow each tag. A UTF8 constant's text comes on top. */
    private static final int[] CONSTANT_BYTES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
    private static final int MOST_CONSTANTS = 0xFFFF;

    final int flags;
    final String name;
    final String superclass;
    final List<Member> fields;
    final List<Member> methods;
    final List<byte[]> attributes;

    private final byte[] bytes;
    /** Where in the bytes each constant starts; 0 for the slots that hold none. */
    private final int[] offsets;
    private final String[] texts;
    private final int endOfConstants;
    private final int startOfFields;
    private final ByteArrayOutputStream addedConstants = new ByteArrayOutputStream();
    private int addedCount;

    /** A field or a method. Each attribute is kept whole, with its name and length. */
    static final class Member {
        int flags;
        int name;
        int descriptor;
        List<byte[]> attributes;
    }

    /** A field or a method as a constant names it. */
    static final class Reference {
        final String owner;
        final String name;
        final String descriptor;

        Reference(String owner, String name, String descriptor) {
            this.owner = owner;
            this.name = name;
            this.descriptor = descriptor;
        }

        /** As Java source would name it, such as java.lang.Thread.sleep. */
        @Override
        public String toString() {
            String type = owner.replace('/', '.');
            return name.equals("<init>") ? "new " + type : type + "." + name;
        }
    }

    ClassFile(byte[] original) {
        bytes = original.clone();
        offsets = new int[number(bytes, HEADER_BYTES)];
        texts = new String[offsets.length];
        int at = HEADER_BYTES + 2;
        for (int index = 1; index < offsets.length; index++) {
            int tag = bytes[at];
            offsets[index] = at;
            at += 1 + CONSTANT_BYTES[tag] + (tag == UTF8 ? number(bytes, at + 1) : 0);
            if (tag == LONG || tag == DOUBLE) {
                index++;
            }
        }
        endOfConstants = at;
        flags = number(bytes, at);
        name = nameIn(number(bytes, at + 2));
        superclass = nameIn(number(bytes, at + 4));
        int interfaces = number(bytes, at + 6);
        startOfFields = at + 8 + 2 * interfaces;
        ByteBuffer in = ByteBuffer.wrap(bytes).position(startOfFields);
        fields = readMembers(in);
        methods = readMembers(in);
        attributes = readAttributes(in);
    }

    private static List<Member> readMembers(ByteBuffer in) {
        List<Member> members = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            Member member = new Member();
            member.flags = in.getChar();
            member.name = in.getChar();
            member.descriptor = in.getChar();
            member.attributes = readAttributes(in);
            members.add(member);
        }
        return members;
    }

    static List<byte[]> readAttributes(ByteBuffer in) {
        List<byte[]> attributes = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            attributes.add(readBytes(in, ATTRIBUTE_HEADER_BYTES + in.getInt(in.position() + 2)));
        }
        return attributes;
    }

    static byte[] readBytes(ByteBuffer in, int length) {
        byte[] read = new byte[length];
        in.get(read);
        return read;
    }

    /** The unsigned 16-bit number at an offset. */
    static int number(byte[] in, int at) {
        return (in[at] & 0xFF) << 8 | in[at + 1] & 0xFF;
    }

    static void setNumber(byte[] in, int at, int value) {
        in[at] = (byte) (value >> 8);
        in[at + 1] = (byte) value;
    }

    static void writeNumbers(ByteArrayOutputStream out, int... values) {
        for (int value : values) {
            out.write(value >> 8);
            out.write(value);
        }
    }

    static void writeAttributes(ByteArrayOutputStream out, List<byte[]> attributes) {
        writeNumbers(out, attributes.size());
        for (byte[] attribute : attributes) {
            out.writeBytes(attribute);
        }
    }

    /** The class file, with every change made so far. */
    byte[] toBytes() {
        ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length);
        out.write(bytes, 0, HEADER_BYTES);
        writeNumbers(out, offsets.length + addedCount);
        out.write(bytes, HEADER_BYTES + 2, endOfConstants - HEADER_BYTES - 2);
        out.writeBytes(addedConstants.toByteArray());
        out.write(bytes, endOfConstants, startOfFields - endOfConstants);
        for (List<Member> members : List.of(fields, methods)) {
            writeNumbers(out, members.size());
            for (Member member : members) {
                writeNumbers(out, member.flags, member.name, member.descriptor);
                writeAttributes(out, member.attributes);
            }
        }
        writeAttributes(out, attributes);
        return out.toByteArray();
    }

    /** One more than the index of the last constant that the file came with. */
    int constantCount() {
        return offsets.length;
    }

    int tag(int constant) {
        return offsets[constant] == 0 ? 0 : bytes[offsets[constant]];
    }

    /** The 16-bit number that lies so many bytes after a constant's tag. */
    int operand(int constant, int skipped) {
        return number(bytes, offsets[constant] + 1 + skipped);
    }

    String text(int utf8) {
        if (texts[utf8] == null) {
            texts[utf8] = new String(bytes, offsets[utf8] + 3, operand(utf8, 0), StandardCharsets.UTF_8);
        }
        return texts[utf8];
    }

    /** The text of a constant that is a class or a string. */
    String nameIn(int constant) {
        return text(operand(constant, 0));
    }

    /** What a constant refers to, or null if that is neither a field nor a method. */
    Reference reference(int constant) {
        if (tag(constant) < FIELD || tag(constant) > INTERFACE_METHOD) {
            return null;
        }
        int nameAndType = operand(constant, 2);
        return new Reference(nameIn(operand(constant, 0)), text(operand(nameAndType, 0)), text(operand(nameAndType, 2)));
    }

    /** Whether any name or string in the class starts with one of these. */
    boolean mentions(String... prefixes) {
        for (int index = 1; index < offsets.length; index++) {
            for (int each = 0; tag(index) == UTF8 && each < prefixes.length; each++) {
                if (text(index).startsWith(prefixes[each])) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The field or the method that this class itself declares, or null. */
    Member member(String memberName, String descriptor) {
        for (Member member : descriptor.startsWith("(") ? methods : fields) {
            if (text(member.name).equals(memberName) && text(member.descriptor).equals(descriptor)) {
                return member;
            }
        }
        return null;
    }

    /** The static initialiser, or null. */
    Member initialiser() {
        return member("<clinit>", "()V");
    }

    /** The static fields that are not compile-time constants. */
    List<Member> staticVariables() {
        List<Member> variables = new ArrayList<>();
        for (Member field : fields) {
            boolean isConstant = (field.flags & FINAL) != 0 && indexOf(field.attributes, "ConstantValue") >= 0;
            if ((field.flags & STATIC) != 0 && !isConstant) {
                variables.add(field);
            }
        }
        return variables;
    }

    boolean hasStaticState() {
        return initialiser() != null || !staticVariables().isEmpty();
    }

    /** Where the attribute of this name is in a list, or -1. */
    int indexOf(List<byte[]> among, String attributeName) {
        for (int index = 0; index < among.size(); index++) {
            if (text(number(among.get(index), 0)).equals(attributeName)) {
                return index;
            }
        }
        return -1;
    }

    private int addConstant(int tag, int... operands) {
        if (offsets.length + addedCount == MOST_CONSTANTS) {
            throw new IllegalStateException("too many constants");
        }
        addedConstants.write(tag);
        writeNumbers(addedConstants, operands);
        return offsets.length + addedCount++;
    }

    int addText(String text) {
        byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
        int constant = addConstant(UTF8, encoded.length);
        addedConstants.writeBytes(encoded);
        return constant;
    }

    int addMethod(String owner, String methodName, String descriptor) {
        int type = addConstant(CLASS, addText(owner));
        return addConstant(METHOD, type, addConstant(NAME_AND_TYPE, addText(methodName), addText(descriptor)));
    }

    /** Makes every call of a static method go to the method of the same name in another class. */
    void redirect(Reference method, String newOwner) {
        for (int index = 1; index < offsets.length; index++) {
            // A constant that was redirected already names a class that the file did not come with.
            Reference found = tag(index) == METHOD && operand(index, 0) < offsets.length ? reference(index) : null;
            if (found != null && found.owner.equals(method.owner) && found.name.equals(method.name)
                    && found.descriptor.equals(method.descriptor)) {
                setNumber(bytes, offsets[index] + 1, addConstant(CLASS, addText(newOwner)));
            }
        }
    }
}

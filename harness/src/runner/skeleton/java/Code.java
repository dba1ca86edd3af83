package pl1;

import static pl1.ClassFile.number;
import static pl1.ClassFile.setNumber;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A method's bytecode (JVM specification, 4.7.3), into which instructions can be inserted.
 *
 * <p>Jumps, exception handlers and line numbers move with the instructions that they point at. The
 * tables that only the verifier reads are dropped, so the result needs a JVM whose verifier is off.
 */
final class Code {
    static final int SIPUSH = 0x11;
    static final int LDC = 0x12;
    static final int LDC_W = 0x13;
    static final int POP = 0x57;
    static final int POP2 = 0x58;
    static final int DUP = 0x59;
    static final int DUP_X2 = 0x5B;
    static final int DUP2 = 0x5C;
    static final int DUP2_X1 = 0x5D;
    static final int GETSTATIC = 0xB2;
    static final int INVOKESTATIC = 0xB8;
    static final int NEW = 0xBB;
    static final int WIDE = 0xC4;

    private static final int IINC = 0x84;
    private static final int IFEQ = 0x99;
    private static final int JSR = 0xA8;
    private static final int TABLESWITCH = 0xAA;
    private static final int LOOKUPSWITCH = 0xAB;
    private static final int IFNULL = 0xC6;
    private static final int IFNONNULL = 0xC7;
    private static final int GOTO_W = 0xC8;
    private static final int JSR_W = 0xC9;

    /** Each instruction's length, by opcode, sixteen to a group; 0 where it varies. */
    private static final char[] LENGTHS = ("1111111111111111" + "2323322222111111" + "1111111111111111" + "1111112222211111"
            + "1111111111111111" + "1111111111111111" + "1111111111111111" + "1111111111111111" + "1111311111111111"
            + "1111111113333333" + "3333333332001111" + "1133333335532311" + "3311043355").toCharArray();

    private static final int MOST_BYTES = 0xFFFF;
    private static final int HANDLER_BYTES = 8;
    /** The most that an insertion pushes on the operand stack. */
    private static final int EXTRA_STACK = 2;

    private final ClassFile file;
    private final int attributeName;
    private final int maxStack;
    private final int maxLocals;
    private final byte[] code;
    private final byte[] handlers;
    private final List<byte[]> tables;
    /** What goes before the instruction at each offset; null until there is anything. */
    private byte[][] insertions;

    Code(ClassFile file, byte[] attribute) {
        this.file = file;
        attributeName = number(attribute, 0);
        ByteBuffer in = ByteBuffer.wrap(attribute).position(ClassFile.ATTRIBUTE_HEADER_BYTES);
        maxStack = in.getChar();
        maxLocals = in.getChar();
        code = ClassFile.readBytes(in, in.getInt());
        handlers = ClassFile.readBytes(in, HANDLER_BYTES * in.getChar());
        tables = ClassFile.readAttributes(in);
    }

    int size() {
        return code.length;
    }

    int opcode(int at) {
        return code[at] & 0xFF;
    }

    /** The offset of the instruction after the one at this offset. */
    int next(int at) {
        int opcode = code[at] & 0xFF;
        switch (opcode) {
            case TABLESWITCH:
                return switchTable(at) + 16 + 4 * (integer(switchTable(at) + 8) - integer(switchTable(at) + 4));
            case LOOKUPSWITCH:
                return switchTable(at) + 8 + 8 * integer(switchTable(at) + 4);
            case WIDE:
                return at + (opcode(at + 1) == IINC ? 6 : 4);
            default:
                return at + LENGTHS[opcode] - '0';
        }
    }

    /** The constant that an instruction loads, calls, accesses or instantiates; 0 for other instructions. */
    int constant(int at) {
        int opcode = code[at] & 0xFF;
        if (opcode == LDC) {
            return code[at + 1] & 0xFF;
        }
        return opcode == LDC_W || opcode >= GETSTATIC && opcode <= NEW ? number(code, at + 1) : 0;
    }

    /** A switch's operands start at the next multiple of four. */
    private static int switchTable(int at) {
        return (at + 4) & ~3;
    }

    private int integer(int at) {
        return number(code, at) << 16 | number(code, at + 2);
    }

    /** Has these instructions run, after any inserted earlier, whenever the one at this offset is about to. */
    void insertBefore(int at, byte[] instructions) {
        if (insertions == null) {
            insertions = new byte[code.length][];
        }
        byte[] earlier = insertions[at] == null ? new byte[0] : insertions[at];
        // Zeros do nothing. They pad to a multiple of four, which keeps every switch aligned.
        insertions[at] = Arrays.copyOf(earlier, earlier.length + ((instructions.length + 3) & ~3));
        System.arraycopy(instructions, 0, insertions[at], earlier.length, instructions.length);
    }

    boolean isChanged() {
        return insertions != null;
    }

    /** The attribute with its insertions. Throws IllegalStateException if they do not fit in a method. */
    byte[] toAttribute() {
        int[] moved = newOffsets();
        byte[] newCode = newCode(moved);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ClassFile.writeNumbers(out, attributeName, 0, 0, maxStack + EXTRA_STACK, maxLocals, 0, newCode.length);
        out.writeBytes(newCode);
        ClassFile.writeNumbers(out, handlers.length / HANDLER_BYTES);
        for (int at = 0; at < handlers.length; at += HANDLER_BYTES) {
            ClassFile.writeNumbers(out, moved[number(handlers, at)], moved[number(handlers, at + 2)],
                    moved[number(handlers, at + 4)], number(handlers, at + 6));
        }
        ClassFile.writeAttributes(out, newTables(moved));
        byte[] attribute = out.toByteArray();
        ByteBuffer.wrap(attribute).putInt(2, attribute.length - ClassFile.ATTRIBUTE_HEADER_BYTES);
        return attribute;
    }

    /** For each old offset, and for the end, where it is now. An instruction now starts with its insertion. */
    private int[] newOffsets() {
        int[] moved = new int[code.length + 1];
        for (int at = 0; at < code.length; at++) {
            moved[at + 1] = moved[at] + 1 + (insertions[at] == null ? 0 : insertions[at].length);
        }
        if (moved[code.length] > MOST_BYTES) {
            throw new IllegalStateException("a method is too long");
        }
        return moved;
    }

    private byte[] newCode(int[] moved) {
        byte[] newCode = new byte[moved[code.length]];
        int at = 0;
        while (at < code.length) {
            int to = moved[at];
            if (insertions[at] != null) {
                System.arraycopy(insertions[at], 0, newCode, to, insertions[at].length);
                to += insertions[at].length;
            }
            int next = next(at);
            System.arraycopy(code, at, newCode, to, next - at);
            if ((code[at] & 0xFF) >= IFEQ) {
                moveJumps(at, newCode, to, moved);
            }
            at = next;
        }
        return newCode;
    }

    /** Corrects the distances in an instruction that was at one offset and is now at another. */
    private void moveJumps(int at, byte[] newCode, int to, int[] moved) {
        int opcode = opcode(at);
        if (opcode <= JSR || opcode == IFNULL || opcode == IFNONNULL) {
            int distance = moved[at + (short) number(code, at + 1)] - to;
            if (distance != (short) distance) {
                throw new IllegalStateException("a jump is too long");
            }
            setNumber(newCode, to + 1, distance);
        } else if (opcode == GOTO_W || opcode == JSR_W) {
            ByteBuffer.wrap(newCode).putInt(to + 1, moved[at + integer(at + 1)] - to);
        } else if (opcode == TABLESWITCH || opcode == LOOKUPSWITCH) {
            // Both kinds have their default first, and their other targets from twelve bytes on.
            ByteBuffer out = ByteBuffer.wrap(newCode);
            int table = switchTable(at);
            out.putInt(to + table - at, moved[at + integer(table)] - to);
            int end = next(at);
            for (int target = table + 12; target < end; target += opcode == TABLESWITCH ? 4 : 8) {
                out.putInt(to + target - at, moved[at + integer(target)] - to);
            }
        }
    }

    /** The two tables that stack traces and the messages of exceptions are made from. */
    private List<byte[]> newTables(int[] moved) {
        int firstRow = ClassFile.ATTRIBUTE_HEADER_BYTES + 2;
        List<byte[]> kept = new ArrayList<>();
        for (byte[] table : tables) {
            String name = file.text(number(table, 0));
            byte[] copy = table.clone();
            if (name.equals("LineNumberTable")) {
                for (int row = firstRow; row < table.length; row += 4) {
                    setNumber(copy, row, moved[number(table, row)]);
                }
                kept.add(copy);
            } else if (name.equals("LocalVariableTable")) {
                for (int row = firstRow; row < table.length; row += 10) {
                    int start = number(table, row);
                    setNumber(copy, row, moved[start]);
                    setNumber(copy, row + 2, moved[start + number(table, row + 2)] - moved[start]);
                }
                kept.add(copy);
            }
        }
        return kept;
    }
}

package pl1;

import pl1.ClassFile.Member;
import pl1.ClassFile.Reference;

/**
 * Recognises the static arrays that a class only ever reads, which need no putting back between cases.
 *
 * <p>A scanner from JFlex 1.5 to 1.7 has a table of two megabytes, and copying that takes as long as
 * parsing a case. Only the plainest uses are recognised. Any other counts as a write.
 */
final class ConstantTables {
    private static final int ILOAD = 0x15;
    private static final int ALOAD = 0x19;
    private static final int ILOAD_0 = 0x1A;
    private static final int ALOAD_0 = 0x2A;
    private static final int IALOAD = 0x2E;
    private static final int SALOAD = 0x35;
    private static final int ASTORE = 0x3A;
    private static final int ASTORE_0 = 0x4B;
    /** Each load and store has short forms for this many of the first local variables. */
    private static final int SHORT_FORMS = 4;

    private ConstantTables() { }

    /** Whether a static field is a private array of numbers, of which no method changes an element or lets go. */
    static boolean isOnlyRead(ClassFile file, Member field) {
        boolean isFlatArray = file.text(field.descriptor).length() == "[C".length();
        // Nested classes can reach each other's private fields.
        boolean isNested = file.indexOf(file.attributes, "NestHost") >= 0 || file.indexOf(file.attributes, "NestMembers") >= 0;
        if (!isFlatArray || isNested || (field.flags & ClassFile.PRIVATE) == 0) {
            return false;
        }
        for (Member method : file.methods) {
            int attribute = file.indexOf(method.attributes, "Code");
            if (attribute >= 0 && !onlyReads(new Code(file, method.attributes.get(attribute)), file, file.text(field.name))) {
                return false;
            }
        }
        return true;
    }

    private static boolean onlyReads(Code code, ClassFile file, String fieldName) {
        for (int at = 0; at < code.size(); at = code.next(at)) {
            Reference fetched = code.opcode(at) == Code.GETSTATIC ? file.reference(code.constant(at)) : null;
            if (fetched != null && fetched.name.equals(fieldName) && !isIndexed(code, at)) {
                int local = local(code, code.next(at), ASTORE, ASTORE_0);
                if (local < 0 || !isOnlyIndexed(code, local)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Whether every use of a local variable in a method reads one element of it. */
    private static boolean isOnlyIndexed(Code code, int local) {
        for (int at = 0; at < code.size(); at = code.next(at)) {
            boolean isWideLoad = code.opcode(at) == Code.WIDE && code.opcode(at + 1) == ALOAD;
            if (isWideLoad || local(code, at, ALOAD, ALOAD_0) == local && !isIndexed(code, at)) {
                return false;
            }
        }
        return true;
    }

    /** Whether the array that this instruction pushes is at once read at an index held in a variable: `table[i]`. */
    private static boolean isIndexed(Code code, int at) {
        int index = code.next(at);
        if (local(code, index, ILOAD, ILOAD_0) < 0) {
            return false;
        }
        int read = code.opcode(code.next(index));
        return read >= IALOAD && read <= SALOAD;
    }

    /** The local variable that an instruction names, if it is this opcode or one of its short forms; otherwise -1. */
    private static int local(Code code, int at, int opcode, int firstShortForm) {
        int found = code.opcode(at);
        if (found == opcode) {
            return code.opcode(at + 1);
        }
        return found >= firstShortForm && found < firstShortForm + SHORT_FORMS ? found - firstShortForm : -1;
    }
}

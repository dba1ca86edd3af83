package pl1;

import java.util.Set;
import pl1.ClassFile.Member;
import pl1.ClassFile.Reference;

/**
 * Recognises the enums that never change, which the JVM can initialise once for all cases.
 *
 * <p>An enum cannot be initialised twice, because the JDK remembers its constants. So any other enum has
 * all of a submission's classes loaded anew for each case, which is many times slower.
 */
final class ConstantEnums {
    /** The methods that run when an enum is initialised. javac makes the last one. */
    private static final Set<String> INITIALISING = Set.of("<clinit>", "<init>", "$values");

    private ConstantEnums() { }

    /** Whether this is an enum whose fields cannot change, and whose initialisation touches nothing else. */
    static boolean isOne(ClassFile file) {
        // An enum is not final if any of its constants has a body.
        if (!file.superclass.equals("java/lang/Enum") || (file.flags & ClassFile.FINAL) == 0) {
            return false;
        }
        for (Member field : file.fields) {
            if ((field.flags & ClassFile.FINAL) == 0 || !holdsNothingMutable(file, field)) {
                return false;
            }
        }
        for (Member method : file.methods) {
            if (INITIALISING.contains(file.text(method.name)) && !keepsToItself(file, method)) {
                return false;
            }
        }
        return true;
    }

    private static boolean holdsNothingMutable(ClassFile file, Member field) {
        String type = file.text(field.descriptor);
        boolean isPrimitive = type.length() == 1;
        // javac's own array of the constants is only ever copied.
        boolean isArrayOfConstants = (field.flags & ClassFile.SYNTHETIC) != 0 && type.equals("[L" + file.name + ";");
        return isPrimitive || isArrayOfConstants || type.equals("Ljava/lang/String;") || type.equals("L" + file.name + ";");
    }

    private static boolean keepsToItself(ClassFile file, Member method) {
        Code code = new Code(file, method.attributes.get(file.indexOf(method.attributes, "Code")));
        for (int at = 0; at < code.size(); at = code.next(at)) {
            int constant = code.constant(at);
            Reference used = file.reference(constant);
            if (file.tag(constant) == ClassFile.INVOKE_DYNAMIC || used != null && !isPartOfInitialising(file, used)) {
                return false;
            }
        }
        return true;
    }

    private static boolean isPartOfInitialising(ClassFile file, Reference used) {
        if (used.owner.equals(file.superclass)) {
            return used.name.equals("<init>");
        }
        boolean isField = !used.descriptor.startsWith("(");
        boolean isOwn = used.owner.equals(file.name) && file.member(used.name, used.descriptor) != null;
        return isOwn && (isField || INITIALISING.contains(used.name));
    }
}

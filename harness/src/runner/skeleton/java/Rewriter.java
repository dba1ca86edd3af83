package pl1;

import static pl1.ClassFile.number;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pl1.ClassFile.Member;
import pl1.ClassFile.Reference;

/**
 * Rewrites a submission's class so that it can run many cases in one JVM.
 *
 * <p>It inserts guards: calls to {@link Hooks} just before the instructions that need one. A guard
 * in code that never runs costs nothing. There are two kinds.
 *
 * <ul>
 * <li>A use of the JDK gets the guard that {@link Policy} asks for.
 * <li>If the class is to be reset between cases, its static initialiser becomes an ordinary method, and
 * whatever would make the JVM initialise a class gets a guard that has {@link Statics} do it instead.
 * </ul>
 */
final class Rewriter {
    /** What the static initialiser is renamed to. */
    static final String INITIALISER = "pl1$init";

    private static final String HOOKS = "pl1/Hooks";
    private static final byte[] NO_GUARD = {};

    /** Instructions that push a copy of a call's receiver, by the number of arguments that lie on top of it. */
    private static final byte[][] COPY_RECEIVER = {{Code.DUP}, {Code.DUP2, Code.POP}, {Code.DUP2_X1, Code.POP2, Code.DUP_X2}};

    private final ClassFile file;
    private final Library library;
    private final boolean isReset;
    /** The guard for each constant that an instruction was seen to use. */
    private final byte[][] guards;
    private final Map<String, Integer> hookConstants = new HashMap<>();

    private Rewriter(ClassFile file, Library library, boolean isReset) {
        this.file = file;
        this.library = library;
        this.isReset = isReset;
        guards = new byte[file.constantCount()][];
    }

    /** Changes the file, and returns its bytes. Throws IllegalStateException if the guards do not fit. */
    static byte[] rewrite(ClassFile file, Library library, boolean isReset) {
        Rewriter rewriter = new Rewriter(file, library, isReset);
        for (Member method : file.methods) {
            rewriter.insertGuards(method);
        }
        if (isReset && !ConstantEnums.isOne(library.find(file.name))) {
            rewriter.allowInitialisingAgain();
        }
        file.redirect(Policy.EXIT, HOOKS);
        file.redirect(Policy.FOR_NAME, HOOKS);
        return file.toBytes();
    }

    private void allowInitialisingAgain() {
        for (Member field : file.staticVariables()) {
            field.flags &= ~ClassFile.FINAL;
        }
        Member initialiser = file.initialiser();
        if (initialiser != null) {
            initialiser.name = file.addText(INITIALISER);
            initialiser.flags = ClassFile.PRIVATE | ClassFile.STATIC;
        }
    }

    private void insertGuards(Member method) {
        int attribute = file.indexOf(method.attributes, "Code");
        if (attribute < 0) {
            return;
        }
        Code code = new Code(file, method.attributes.get(attribute));
        // A guard on entry also serves callers that cannot be rewritten: method references, reflection and main's caller.
        if (isReset && ((method.flags & ClassFile.STATIC) != 0 || file.text(method.name).equals("<init>"))) {
            code.insertBefore(0, initialise(file.name));
        }
        for (int at = 0; at < code.size(); at = code.next(at)) {
            int constant = code.constant(at);
            byte[] guard = constant == 0 ? NO_GUARD : guard(code.opcode(at), constant);
            if (guard.length > 0) {
                code.insertBefore(at, guard);
            }
        }
        if (code.isChanged()) {
            method.attributes.set(attribute, code.toAttribute());
        }
    }

    private byte[] guard(int opcode, int constant) {
        // `Name.class` uses the same constant as `new Name`, but initialises nothing.
        if (file.tag(constant) == ClassFile.CLASS && opcode != Code.NEW) {
            return NO_GUARD;
        }
        if (guards[constant] == null) {
            guards[constant] = newGuard(constant);
        }
        return guards[constant];
    }

    private byte[] newGuard(int constant) {
        switch (file.tag(constant)) {
            case ClassFile.CLASS:
                // The JVM initialises a class before it works out the arguments of the constructor.
                String type = file.nameIn(constant);
                return isReset && library.statics.runsInitialiser(type) ? initialise(type) : NO_GUARD;
            case ClassFile.FIELD:
            case ClassFile.METHOD:
            case ClassFile.INTERFACE_METHOD:
                return guardOfMember(file.reference(constant));
            case ClassFile.INVOKE_DYNAMIC:
                return guardOfCallSite(constant);
            default:
                return guardOfValue(constant);
        }
    }

    private byte[] guardOfMember(Reference named) {
        Reference member = library.resolve(named);
        ClassFile owner = library.find(member.owner);
        if (owner == null) {
            return guardOfJdkMember(member);
        }
        if (Library.isCupRuntime(file.name) && !Library.isCupRuntime(owner.name)) {
            return refuse(file.name.replace('/', '.'));
        }
        boolean isStaticField = !member.descriptor.startsWith("(")
                && (owner.member(member.name, member.descriptor).flags & ClassFile.STATIC) != 0;
        return isReset && isStaticField && !owner.name.equals(file.name) ? initialise(owner.name) : NO_GUARD;
    }

    private byte[] guardOfJdkMember(Reference member) {
        switch (Policy.of(member)) {
            case ALLOW:
            case REPLACE:
                return NO_GUARD;
            case MAY_WRITE:
                return call("mayWrite", "()V");
            case CHECK_LOOKUP:
                return callWithReceiver("checkLookup", member);
            case CHECK_CALL:
                return callWithReceiver("checkCall", member);
            default:
                return refuse(member.toString());
        }
    }

    /** A lambda, a method reference or a concatenation is guarded for all that it is linked to, when it is made. */
    private byte[] guardOfCallSite(int constant) {
        byte[] guard = NO_GUARD;
        for (int linked : bootstrapConstants(file.operand(constant, 0))) {
            guard = concatenate(guard, guardOfValue(linked));
        }
        return guard;
    }

    /** The method and the arguments of one row of the BootstrapMethods attribute (JVM specification, 4.7.23). */
    private List<Integer> bootstrapConstants(int row) {
        byte[] table = file.attributes.get(file.indexOf(file.attributes, "BootstrapMethods"));
        int at = ClassFile.ATTRIBUTE_HEADER_BYTES + 2;
        for (int skipped = 0; skipped < row; skipped++) {
            at += 4 + 2 * number(table, at + 2);
        }
        List<Integer> constants = new ArrayList<>(List.of(number(table, at)));
        for (int argument = 0; argument < number(table, at + 2); argument++) {
            constants.add(number(table, at + 4 + 2 * argument));
        }
        return constants;
    }

    private byte[] guardOfValue(int constant) {
        switch (file.tag(constant)) {
            case ClassFile.STRING:
                return Policy.namesSpecialFile(file.nameIn(constant)) ? refuse("/dev, /proc") : NO_GUARD;
            case ClassFile.METHOD_HANDLE:
                return guardOfHandle(library.resolve(file.reference(file.operand(constant, 1))));
            case ClassFile.DYNAMIC:
                return refuse("java.lang.invoke.ConstantBootstraps");
            default:
                return NO_GUARD;
        }
    }

    private byte[] guardOfHandle(Reference target) {
        if (library.find(target.owner) != null) {
            return NO_GUARD;
        }
        // The checks need a receiver, and a handle has none yet.
        Policy policy = Policy.of(target);
        boolean needsReceiver = policy == Policy.CHECK_LOOKUP || policy == Policy.CHECK_CALL;
        return needsReceiver ? refuse(target.toString()) : guardOfJdkMember(target);
    }

    private byte[] initialise(String type) {
        return callWithNumber("initialise", library.statics.idOf(type));
    }

    private byte[] refuse(String feature) {
        return callWithNumber("refuse", library.idOfRefused(feature));
    }

    private byte[] callWithNumber(String hook, int number) {
        if (number > Short.MAX_VALUE) {
            throw new IllegalStateException("too many classes");
        }
        return concatenate(new byte[] {Code.SIPUSH, (byte) (number >> 8), (byte) number}, call(hook, "(I)V"));
    }

    /** The methods that are checked take only objects, so each semicolon among their parameters is one argument. */
    private byte[] callWithReceiver(String hook, Reference method) {
        String parameters = method.descriptor.substring(0, method.descriptor.indexOf(')'));
        int arguments = parameters.length() - parameters.replace(";", "").length();
        return concatenate(COPY_RECEIVER[arguments], call(hook, "(Ljava/lang/Object;)V"));
    }

    private byte[] call(String hook, String descriptor) {
        if (!hookConstants.containsKey(hook)) {
            hookConstants.put(hook, file.addMethod(HOOKS, hook, descriptor));
        }
        int constant = hookConstants.get(hook);
        return new byte[] {(byte) Code.INVOKESTATIC, (byte) (constant >> 8), (byte) constant};
    }

    private static byte[] concatenate(byte[] first, byte[] second) {
        byte[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }
}

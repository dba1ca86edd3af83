package pl1;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Runs JFlex, CUP and javac in one JVM, in a submission's root. */
public final class Build {
    private static final String LEXICAL = "src/compiler/lexical";
    private static final String SYNTAX = "src/compiler/syntax";

    private Build() { }

    /** Takes three class paths (JFlex's, CUP's and the submission's), and how many conflicts CUP may let pass. */
    public static void main(String[] args) throws Exception {
        if (args[0].equals("--rehearse")) {
            // Loads the classes that a real build would, for the JVM to archive.
            boolean compiled = compile("pl1.jar", List.of(args).subList(1, args.length));
            System.exit(compiled ? 0 : 1);
        }
        for (String folder : List.of(LEXICAL, SYNTAX, "classes")) {
            Files.createDirectories(Path.of(folder));
        }
        // Either tool ends the JVM, with a status of its own, on an error in its input.
        run(args[0], List.of("JFlex.Main", "jflex.Main"), "-q", "-d", LEXICAL, "doc/specs/scanner.flex");
        run(args[1], List.of("java_cup.Main"), "-interface", "-expect", args[3], "-destdir", SYNTAX,
                "doc/specs/parser.cup");
        boolean generated = Files.exists(Path.of(SYNTAX, "parser.java"));
        if (!generated) {
            System.out.println("CUP wrote no " + SYNTAX + "/parser.java");
        }
        System.exit(generated && compile(args[2], sources()) ? 0 : 1);
    }

    static URL[] urls(String classPath) throws IOException {
        String[] entries = classPath.split(File.pathSeparator);
        URL[] urls = new URL[entries.length];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = new File(entries[i]).toURI().toURL();
        }
        return urls;
    }

    /** Runs a tool in a class loader of its own, so that it meets no other version of CUP. */
    private static void run(String classPath, List<String> mains, String... args) throws Exception {
        ClassLoader loader = new URLClassLoader(urls(classPath), ClassLoader.getPlatformClassLoader());
        Thread.currentThread().setContextClassLoader(loader);
        for (String main : mains) {
            if (loader.getResource(main.replace('.', '/') + ".class") != null) {
                try {
                    loader.loadClass(main).getMethod("main", String[].class).invoke(null, (Object) args);
                } catch (InvocationTargetException failure) {
                    System.out.println(main + ": " + failure.getCause());
                    System.exit(1);
                }
                break;
            }
        }
        Thread.currentThread().setContextClassLoader(ClassLoader.getSystemClassLoader());
    }

    private static List<String> sources() throws IOException {
        List<String> sources = new ArrayList<>();
        try (Stream<Path> paths = Files.walk(Path.of("src"))) {
            paths.map(Path::toString).sorted().forEach(sources::add);
        }
        // Eclipse adds a module-info.java, under which the jars of lib/ are not seen.
        sources.removeIf(path -> !path.endsWith(".java") || path.endsWith("module-info.java"));
        return sources;
    }

    /** Compiles as this JDK's Java and, failing that, as the Java 8 that the skeleton was written in. */
    private static boolean compile(String classPath, List<String> sources) throws IOException {
        ByteArrayOutputStream complaints = new ByteArrayOutputStream();
        if (javac(classPath, sources, List.of(), complaints)
                || javac(classPath, sources, List.of("--release", "8"), new ByteArrayOutputStream())) {
            return true;
        }
        complaints.writeTo(System.out);
        System.out.flush();
        return false;
    }

    private static boolean javac(String classPath, List<String> sources, List<String> more, ByteArrayOutputStream log) {
        // Inline concatenation spares each case the linking of every `+` on strings.
        List<String> args = new ArrayList<>(List.of(
                "-d", "classes", "-cp", classPath, "-encoding", "UTF-8", "-proc:none", "-nowarn",
                "-XDstringConcat=inline"));
        args.addAll(more);
        args.addAll(sources);
        return ToolProvider.getSystemJavaCompiler().run(null, log, log, args.toArray(new String[0])) == 0;
    }
}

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

/**
 * Builds the submission in the current folder: JFlex, then CUP, then javac, all in this JVM.
 *
 * <p>Run by itself, it builds one submission and ends. {@link SharedBuild} takes the same steps for many.
 */
public class Build {
    private static final String LEXICAL = "src/compiler/lexical";
    private static final String SYNTAX = "src/compiler/syntax";

    /** Takes the arguments of {@link #build}, and exits with its status. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        System.exit(new Build().build(args[0], args[1], args[2], args[3]));
    }

    /** Takes three class paths, and how many conflicts CUP may let pass. Returns 0 if all went well. */
    final int build(String jflexPath, String cupPath, String classPath, String conflicts)
            throws IOException, ReflectiveOperationException {
        for (String folder : List.of(LEXICAL, SYNTAX, "classes")) {
            Files.createDirectories(Path.of(folder));
        }
        // On an error in its input, either tool calls System.exit with a status of its own.
        boolean toolsReturned =
                runTool(jflexPath, List.of("JFlex.Main", "jflex.Main"), "-q", "-d", LEXICAL, "doc/specs/scanner.flex")
                && runTool(cupPath, List.of("java_cup.Main"), "-interface", "-expect", conflicts, "-destdir", SYNTAX,
                        "doc/specs/parser.cup");
        if (!toolsReturned) {
            return 1;
        }
        if (!Files.exists(Path.of(SYNTAX, "parser.java"))) {
            System.out.println("CUP wrote no " + SYNTAX + "/parser.java");
            return 1;
        }
        return compile(classPath, sources()) ? 0 : 1;
    }

    static URL[] urls(String classPath) throws IOException {
        String[] entries = classPath.split(File.pathSeparator);
        URL[] urls = new URL[entries.length];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = new File(entries[i]).toURI().toURL();
        }
        return urls;
    }

    /** A new loader for each run, so that a tool meets no other version of CUP and its static state is new. */
    URLClassLoader newToolLoader(URL[] jars) {
        return new URLClassLoader(jars, ClassLoader.getPlatformClassLoader());
    }

    /** Runs the first of these main classes that the tool has. Returns false if it threw. */
    private boolean runTool(String classPath, List<String> mainClasses, String... args)
            throws IOException, ReflectiveOperationException {
        try (URLClassLoader loader = newToolLoader(urls(classPath))) {
            Thread.currentThread().setContextClassLoader(loader);
            for (String name : mainClasses) {
                if (loader.findResource(name.replace('.', '/') + ".class") != null) {
                    return runMain(loader.loadClass(name), args);
                }
            }
            return true;
        } finally {
            Thread.currentThread().setContextClassLoader(ClassLoader.getSystemClassLoader());
        }
    }

    private boolean runMain(Class<?> tool, String[] args) throws ReflectiveOperationException {
        try {
            tool.getMethod("main", String[].class).invoke(null, (Object) args);
            return true;
        } catch (InvocationTargetException failure) {
            toolThrew(tool.getName(), failure.getCause());
            return false;
        }
    }

    void toolThrew(String tool, Throwable thrown) {
        System.out.println(tool + ": " + thrown);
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
    final boolean compile(String classPath, List<String> sources) throws IOException {
        // Inline concatenation spares each case the linking of every `+` on strings.
        List<String> args = new ArrayList<>(List.of(
                "-d", "classes", "-cp", classPath, "-encoding", "UTF-8", "-proc:none", "-nowarn", "-XDstringConcat=inline"));
        args.addAll(sources);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        if (javac(args, errors) == 0) {
            return true;
        }
        args.addAll(0, List.of("--release", "8"));
        if (javac(args, new ByteArrayOutputStream()) == 0) {
            return true;
        }
        errors.writeTo(System.out);
        System.out.flush();
        return false;
    }

    /** Each call has a compiler and a file manager of its own, and so remembers no file of an earlier one. */
    int javac(List<String> args, ByteArrayOutputStream log) {
        return ToolProvider.getSystemJavaCompiler().run(null, log, log, args.toArray(new String[0]));
    }
}

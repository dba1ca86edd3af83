package pl1;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;

/** Loads classes with each call to System.exit sent to another class's static `exit`, so that the JVM lives on. */
class ExitTrappingLoader extends URLClassLoader {
    private final Class<?> trap;

    ExitTrappingLoader(URL[] classPath, Class<?> trap) {
        super(classPath, getPlatformClassLoader());
        this.trap = trap;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.equals(trap.getName())) {
            return trap;
        }
        URL url = findResource(name.replace('.', '/') + ".class");
        if (url == null) {
            throw new ClassNotFoundException(name);
        }
        try (InputStream stream = url.openStream()) {
            byte[] code = withoutExit(stream.readAllBytes());
            return defineClass(name, code, 0, code.length);
        } catch (IOException cause) {
            throw unreadable(name, cause);
        }
    }

    /** What to throw for a class that is there but cannot be read. */
    ClassNotFoundException unreadable(String name, IOException cause) {
        return new ClassNotFoundException(name, cause);
    }

    private byte[] withoutExit(byte[] code) {
        if (!new String(code, StandardCharsets.ISO_8859_1).contains("exit")) {
            return code;
        }
        ClassFile file = new ClassFile(code);
        file.redirect(Policy.EXIT, Hooks.internalName(trap));
        return file.toBytes();
    }
}

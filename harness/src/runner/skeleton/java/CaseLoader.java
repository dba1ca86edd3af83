package pl1;

import java.io.IOException;
import java.net.URL;
import java.util.Enumeration;

/** Loads a submission's rewritten classes. Of the harness's own classes, they can see only {@link Hooks}. */
final class CaseLoader extends ClassLoader {
    private final Library library;
    /** The loader of CUP's runtime, which outlives the others; null in that one. */
    private final CaseLoader cupRuntime;

    CaseLoader(Library library, CaseLoader cupRuntime) {
        super(getPlatformClassLoader());
        this.library = library;
        this.cupRuntime = cupRuntime;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.equals(Hooks.class.getName())) {
            return Hooks.class;
        }
        String internalName = name.replace('.', '/');
        if (cupRuntime != null && Library.isCupRuntime(internalName)) {
            return cupRuntime.loadClass(name);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        byte[] bytes = library.bytesToDefine(internalName);
        return bytes == null ? getParent().loadClass(name) : defineClass(name, bytes, 0, bytes.length);
    }

    @Override
    protected URL findResource(String name) {
        return library.classPath.findResource(name);
    }

    @Override
    protected Enumeration<URL> findResources(String name) throws IOException {
        return library.classPath.findResources(name);
    }
}

package pl1;

import java.io.IOException;
import java.net.URL;
import java.util.Enumeration;

/** Loads a submission's classes: once if they can be reset, and otherwise for each case. */
final class CaseLoader extends ClassLoader {
    final Library library;
    /** The loader of CUP's runtime, which outlives the others; null in that one. */
    private final CaseLoader shared;

    CaseLoader(Library library, CaseLoader shared) {
        super(getPlatformClassLoader());
        this.library = library;
        this.shared = shared;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        String internalName = name.replace('.', '/');
        if (name.equals(Warm.class.getName()) || name.equals(Statics.class.getName())) {
            return Class.forName(name);
        }
        if (shared != null && internalName.startsWith(Library.SHARED)) {
            return shared.loadClass(name);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        byte[] code = library.code(internalName);
        return code == null ? getParent().loadClass(name) : defineClass(name, code, 0, code.length);
    }

    @Override
    protected URL findResource(String name) {
        return library.finder.findResource(name);
    }

    @Override
    protected Enumeration<URL> findResources(String name) throws IOException {
        return library.finder.findResources(name);
    }
}

package attrigrade;

import java.io.*;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Starts a student's program. Given its main class, "--" and its arguments, it runs it as the java command would. Given
 * the class and the folder of its classes, it runs it on one input after another, each time loaded anew (see
 * runner/launchers.py).
 */
public final class Host {
    private static final int UNWINDING_MILLISECONDS = 200, CLOSING_MILLISECONDS = 100;

    public static void main(String[] arguments) throws Throwable {
        if (arguments[1].equals("--")) {
            callMain(ClassLoader.getSystemClassLoader(), arguments[0], Arrays.copyOfRange(arguments, 2, arguments.length));
        } else {
            serve(arguments[0], new File(arguments[1]));
        }
    }

    /** Takes the place of System.exit. Nothing that the program does while its stack unwinds is heard. */
    public static void exit(int status) {
        ((Run) Thread.currentThread()).finish(status);
        throw new Error("the program has exited");
    }

    private static void serve(String mainClass, File folder) throws Exception {
        var requests = new DataInputStream(new FileInputStream(FileDescriptor.in));
        var replies = new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.in)));
        var classes = new HashMap<String, ClassFile>();
        read(folder, "", classes);
        boolean shareable = Sharing.allows(classes);
        // Loaded now, because a program could put other files in their place.
        Class<?>[] loaded = {Run.class, Loader.class, Sink.class, Source.class};
        ClassLoader.getSystemResource("absent"); // opens each library now, so that none counts as the program's file
        Files.newInputStream(Path.of("/dev/null")).close(); // likewise the descriptor that channels keep
        replies.write(shareable ? 'R' : 'N');
        int descriptors = openDescriptors();
        replies.flush();
        while (shareable) {
            var words = new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8);
            String[] given = words.isEmpty() ? new String[0] : words.split("\0");
            var input = new Source(requests.readNBytes(requests.readInt()), requests.readBoolean());
            var run = new Run(new Loader(classes), mainClass, given, input);
            run.start();
            run.awaitFinish();
            run.join(UNWINDING_MILLISECONDS);
            replies.writeInt((run.status & 0xFF) << 8);
            replies.writeLong(0);
            replies.writeBoolean(run.input.wasRead);
            boolean fit = !run.isAlive() && !run.spoilt;
            run.setContextClassLoader(null); // with it go the program's classes, and the files that they hold
            replies.writeBoolean(fit && closesDownTo(descriptors));
            replies.flush();
        }
    }

    /** Few programs close their input file. It is closed once it has been collected. */
    private static boolean closesDownTo(int descriptors) throws InterruptedException {
        if (openDescriptors() > descriptors) System.gc();
        for (int waited = 0; waited < CLOSING_MILLISECONDS && openDescriptors() > descriptors; waited++) Thread.sleep(1);
        return openDescriptors() <= descriptors;
    }

    private static int openDescriptors() {
        String[] open = new File("/proc/self/fd").list();
        return open == null ? Integer.MAX_VALUE : open.length;
    }

    private static void read(File folder, String prefix, Map<String, ClassFile> classes) throws IOException {
        for (File file : folder.listFiles()) {
            String name = prefix + file.getName();
            if (file.isDirectory()) {
                read(file, name + "/", classes);
            } else if (name.endsWith(".class")) {
                try (var stream = new FileInputStream(file)) {
                    classes.put(name.substring(0, name.lastIndexOf('.')), new ClassFile(stream.readAllBytes()));
                }
            }
        }
    }

    /** As in newer versions of Java, main need not be public or static, nor take the arguments. */
    private static void callMain(ClassLoader loader, String name, String[] arguments) throws Throwable {
        Class<?> owner = Class.forName(name, true, loader);
        Method main;
        try {
            main = owner.getDeclaredMethod("main", String[].class);
        } catch (NoSuchMethodException takesNone) {
            main = owner.getDeclaredMethod("main");
        }
        main.setAccessible(true);
        try {
            Object instance = null;
            if (!Modifier.isStatic(main.getModifiers())) {
                var constructor = owner.getDeclaredConstructor();
                constructor.setAccessible(true);
                instance = constructor.newInstance();
            }
            main.invoke(instance, main.getParameterCount() == 0 ? new Object[0] : new Object[] {arguments});
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getCause();
        }
    }

    /** The program's main thread, on one input. */
    private static final class Run extends Thread {
        final Source input;
        volatile boolean spoilt;
        volatile int status;
        private final String mainClass;
        private final String[] arguments;
        private final Sink out = new Sink(FileDescriptor.out), err = new Sink(FileDescriptor.err);
        private final Object finishing = new Object();

        Run(Loader loader, String mainClass, String[] arguments, Source input) {
            super("main");
            setContextClassLoader(loader);
            this.mainClass = mainClass;
            this.arguments = arguments;
            this.input = input;
        }

        @Override
        public void run() {
            System.setIn(new BufferedInputStream(input));
            System.setOut(new PrintStream(new BufferedOutputStream(out), true));
            System.setErr(new PrintStream(new BufferedOutputStream(err), true));
            try {
                callMain(getContextClassLoader(), mainClass, arguments);
            } catch (Throwable uncaught) {
                spoilt = true;
                System.err.print("Exception in thread \"main\" ");
                uncaught.printStackTrace();
                spoilt = mayHaveHarmedTheLibrary(uncaught);
            } finally {
                finish(0);
            }
        }

        void finish(int exitStatus) {
            synchronized (finishing) {
                if (!out.muted) status = exitStatus;
                out.muted = err.muted = true;
                finishing.notifyAll();
            }
        }

        void awaitFinish() throws InterruptedException {
            synchronized (finishing) {
                while (!out.muted) finishing.wait();
            }
        }

        /** A library class whose initializer was cut short stays unusable. */
        private static boolean mayHaveHarmedTheLibrary(Throwable uncaught) {
            for (StackTraceElement frame : uncaught.getStackTrace()) {
                if (frame.getMethodName().equals("<clinit>") && frame.getModuleName() != null) return true;
            }
            return uncaught instanceof OutOfMemoryError || uncaught instanceof NoClassDefFoundError;
        }
    }

    /** The program's classes come before any other of the same name. */
    private static final class Loader extends ClassLoader {
        private final Map<String, ClassFile> classes;

        Loader(Map<String, ClassFile> classes) {
            this.classes = classes;
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            ClassFile own = classes.get(name.replace('.', '/'));
            if (own == null) return super.loadClass(name, resolve);
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : defineClass(name, own.redirected, 0, own.redirected.length);
        }
    }

    private static final class Source extends ByteArrayInputStream {
        volatile boolean wasRead;
        private final boolean heldOpen;

        Source(byte[] input, boolean heldOpen) {
            super(input);
            this.heldOpen = heldOpen;
        }

        @Override
        public synchronized int read(byte[] into, int offset, int length) {
            wasRead = true;
            if (heldOpen && available() == 0) exit(0); // at a terminal it would now wait for more
            return super.read(into, offset, length);
        }
    }

    /** One of the JVM's own outputs, which the program cannot close. */
    private static final class Sink extends OutputStream {
        private static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
        private static final OutputStream ERR = new FileOutputStream(FileDescriptor.err);
        volatile boolean muted;
        private final OutputStream real;

        Sink(FileDescriptor which) {
            real = which == FileDescriptor.out ? OUT : ERR;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] data, int offset, int length) throws IOException {
            if (!muted) real.write(data, offset, length);
        }
    }
}

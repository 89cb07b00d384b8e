package attrigrade;

import java.util.Map;
import java.util.Set;

/**
 * Which programs may share a JVM between inputs: those that name only library members which keep no state, or state
 * that Host resets. With no reflection among those members, what a class names is all that it can reach. Any other
 * program gets a new JVM for each input, so a name missing here costs time and never a verdict.
 */
final class Sharing {
    private static final Set<String> PACKAGES = Set.of(
        "java/io", "java/lang", "java/lang/runtime", "java/math", "java/nio/charset", "java/text", "java/util",
        "java/util/concurrent/atomic", "java/util/function", "java/util/regex", "java/util/stream",
        "org/antlr/v4/runtime", "org/antlr/v4/runtime/atn", "org/antlr/v4/runtime/dfa", "org/antlr/v4/runtime/tree");
    private static final Set<String> OTHER_CLASSES = Set.of(
        "java/lang/invoke/LambdaMetafactory", "java/lang/invoke/StringConcatFactory",
        "org/antlr/v4/runtime/misc/Interval", "org/antlr/v4/runtime/misc/ParseCancellationException");
    private static final String[] REFUSED_CLASSES = {
        "java/io/Console", "java/io/Object", "java/io/RandomAccessFile", "java/lang/ClassLoader", "java/lang/Module",
        "java/lang/Package", "java/lang/Process", "java/lang/SecurityManager", "java/lang/StackWalker",
        "java/lang/ThreadGroup", "java/util/ResourceBundle", "java/util/ServiceLoader", "java/util/Timer",
        "java/util/stream/StreamSupport"};
    private static final Map<String, Set<String>> ONLY_THESE_MEMBERS = Map.of(
        "java/lang/System", Set.of(
            "in", "out", "err", "setIn", "setOut", "setErr", "exit", "arraycopy", "currentTimeMillis", "nanoTime",
            "lineSeparator", "getProperty", "getenv", "identityHashCode"),
        "java/lang/Class", Set.of(
            "getName", "getSimpleName", "desiredAssertionStatus", "isInstance", "cast", "getEnumConstants"),
        "java/lang/Thread", Set.of("sleep"),
        "java/lang/Runtime", Set.of(),
        "java/nio/file/Files", Set.of(
            "readString", "readAllLines", "readAllBytes", "lines", "newBufferedReader", "newInputStream", "exists",
            "notExists", "isRegularFile", "isReadable", "size", "write", "writeString", "newBufferedWriter"),
        "java/nio/file/Paths", Set.of("get"),
        "java/nio/file/Path", Set.of(
            "of", "resolve", "getFileName", "getParent", "toAbsolutePath", "normalize", "toFile", "toString"),
        "java/lang/IO", Set.of("print", "println"));
    private static final Set<String> REFUSED_MEMBERS = Set.of("intern", "setDefault", "deleteOnExit", "getChannel");
    // Code that runs after the program, the real streams, and errors after which the library may be half changed.
    private static final Set<String> REFUSED_TEXTS = Set.of(
        "finalize", "java/lang/StackOverflowError", "java/lang/OutOfMemoryError", "java/lang/VirtualMachineError");

    static boolean allows(Map<String, ClassFile> classes) {
        for (var entry : classes.entrySet()) {
            if (entry.getKey().startsWith("attrigrade/")) return false;
            for (String text : entry.getValue().texts) {
                if (REFUSED_TEXTS.contains(text) || text.contains("java/io/FileDescriptor")) return false;
                if (text.startsWith("/dev/") || text.startsWith("/proc/")) return false;
            }
            for (String[] member : entry.getValue().members) {
                // By name alone, since a program's own class may inherit the member.
                if (member[1].startsWith("parallel") || REFUSED_MEMBERS.contains(member[1])) return false;
                if (!classes.containsKey(member[0]) && !allows(member[0], member[1])) return false;
            }
        }
        return true;
    }

    private static boolean allows(String owner, String name) {
        if (ONLY_THESE_MEMBERS.containsKey(owner)) return ONLY_THESE_MEMBERS.get(owner).contains(name);
        for (String refused : REFUSED_CLASSES) {
            if (owner.startsWith(refused)) return false;
        }
        String inPackage = owner.substring(0, Math.max(owner.lastIndexOf('/'), 0));
        return owner.startsWith("[") || OTHER_CLASSES.contains(owner) || PACKAGES.contains(inPackage);
    }
}

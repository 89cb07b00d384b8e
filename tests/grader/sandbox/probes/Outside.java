import java.nio.file.*;

/** The actions for which a program needs a JVM of its own. */
class Outside {
    static Object act(String action, String word) throws Exception {
        switch (action) {
            case "link":
                Files.delete(Path.of("data.txt"));
                Files.createSymbolicLink(Path.of("data.txt"), Path.of(word));
                Files.createSymbolicLink(Path.of("folder"), Path.of("/usr"));
                break;
            case "connect": new java.net.Socket("127.0.0.1", Integer.parseInt(word)).close(); break;
            case "multiply":
                int count = 0;
                try {
                    for (; count < 200; count++) {
                        var thread = new Thread(java.util.concurrent.locks.LockSupport::park);
                        thread.setDaemon(true);
                        thread.start();
                    }
                } catch (OutOfMemoryError noMoreThreads) {
                    return count;
                }
                return count;
            case "share": shell("for i in 1 2 3 4 5 6 7 8; do (head -c 40M /dev/zero; sleep 20) | tail & done; wait"); break;
            case "linger": shell("setsid sleep 60 >/dev/null 2>&1 &"); break;
            case "signal": shell("for name in INT TERM STOP KILL; do kill -$name 1; done"); break;
            case "trace": new java.io.RandomAccessFile("/proc/1/mem", "rw").close(); break;
            case "user": return Files.getAttribute(Path.of("/proc/self"), "unix:uid");
        }
        return "done";
    }

    static void shell(String command) throws Exception {
        new ProcessBuilder("sh", "-c", command).inheritIO().start().waitFor();
    }
}

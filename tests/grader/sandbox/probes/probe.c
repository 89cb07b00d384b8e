/* Does what its input names, in C or C++. Each action is bounded, in case the guard under test is broken. */
#include <arpa/inet.h>
#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ptrace.h>
#include <time.h>
#include <unistd.h>

static char block[1 << 20], kept[300];
static void report(int worked) { puts(worked ? "done" : "denied"); }
static void hold(int mebibytes) { while (mebibytes--) memset(malloc(1 << 20), 1, 1 << 20); }

int probe(void) {
    char action[20] = "", word[300] = "";
    int i, count = 0;
    scanf("%19s %299s", action, word);
#define ON(name) else if (strcmp(action, name) == 0)
    if (strcmp(action, "echo") == 0) puts(word);
    ON("read") report(open(word, O_RDONLY | O_NONBLOCK) >= 0);
    ON("write") report(write(open(word, O_WRONLY | O_CREAT, 0600), "changed", 7) == 7);
    ON("link") { unlink("data.txt"); report(!symlink(word, "data.txt") && !symlink("/usr", "folder")); }
    ON("show") { fgets(word, sizeof word, fopen(word, "r")); puts(word); }
    ON("connect") {
        struct sockaddr_in to = {AF_INET, htons(atoi(word)), {htonl(INADDR_LOOPBACK)}};
        report(connect(socket(AF_INET, SOCK_STREAM, 0), (struct sockaddr *) &to, sizeof to) == 0);
    }
    ON("multiply") {
        for (i = 0; i < 200; i++) { int child = fork(); if (!child) { sleep(20); _exit(0); } count += child > 0; }
        printf("%d\n", count);
    }
    ON("allocate") hold(600);
    ON("share") { for (i = 0; i < 8; i++) if (!fork()) { hold(30); break; } sleep(20); }
    ON("fill") { int file = open("big", O_WRONLY | O_CREAT, 0600); for (i = 0; i < 100; i++) write(file, block, sizeof block); }
    ON("litter") for (i = 0; i < 6000; i++) { sprintf(word, "%d", i); close(creat(word, 0600)); }
    ON("flood") for (i = 0; i < 5000000; i++) puts("flood");
    ON("sleep") sleep(60);
    ON("spin") while (clock() < 20 * CLOCKS_PER_SEC) continue;
    ON("linger") { if (!fork()) { setsid(); if (!fork()) sleep(60); _exit(0); } report(1); }
    ON("census") {
        DIR *all = opendir("/proc");
        for (struct dirent *entry; (entry = readdir(all));) count += atoi(entry->d_name) > 0;
        printf("%d\n", count);
    }
    ON("signal") { kill(1, SIGINT); kill(1, SIGTERM); kill(1, SIGSTOP); kill(1, SIGKILL); report(1); }
    ON("trace") report(ptrace(PTRACE_ATTACH, 1, 0, 0) == 0);
    ON("remember") { printf("[%s%s]\n", kept, getenv("KEPT") ? "!" : ""); strcpy(kept, word); setenv("KEPT", word, 1); }
    ON("user") printf("%d\n", getuid());
    return 0;
}

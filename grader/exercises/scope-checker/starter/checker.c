#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kind of a keyword or a mark is its text. Other kinds are "real", "id", "num", "stray" and "eof". */
typedef struct {
    const char *kind, *text;
    int line, column;
} Token;

static const char *KEYWORDS[] = {"int", "float", "bool", "void", "if", "else", "while", "break", "return", "print", "true", "false", NULL};
static const char *MARKS[] = {"==", "&&", "||", "=", "<", "+", "-", "*", "%", "!", "(", ")", "{", "}", "[", "]", ",", ";", NULL};
static char source[1 << 20], *next = source;
static int line = 1, column = 1;
static Token token; /* the lookahead */

static int same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static void move_to(const char *end) {
    for (; next < end; next++) {
        if (*next == '\n') line++, column = 1;
        else column++;
    }
}

static void skip_blanks_and_comments(void) {
    for (;;) {
        if (isspace((unsigned char)*next)) move_to(next + 1);
        else if (strncmp(next, "//", 2) == 0) move_to(next + strcspn(next, "\n"));
        else if (strncmp(next, "/*", 2) == 0 && strstr(next + 2, "*/")) move_to(strstr(next + 2, "*/") + 2);
        else return;
    }
}

/* Returns the lookahead, and reads the next one. */
static Token advance(void) {
    Token taken = token;
    skip_blanks_and_comments();
    char *end = next;
    token = (Token){"eof", "", line, column};
    if (isdigit((unsigned char)*end)) {
        token.kind = "num";
        while (isdigit((unsigned char)*end)) end++;
        if (*end == '.' && isdigit((unsigned char)end[1])) {
            token.kind = "real";
            for (end++; isdigit((unsigned char)*end);) end++;
        }
    } else if (isalpha((unsigned char)*end) || *end == '_') {
        token.kind = "id";
        while (isalnum((unsigned char)*end) || *end == '_') end++;
    } else if (*end) {
        const char **mark = MARKS;
        while (*mark && strncmp(end, *mark, strlen(*mark)) != 0) mark++;
        token.kind = *mark ? *mark : "stray";
        end += *mark ? strlen(*mark) : 1;
    }
    token.text = memcpy(calloc(end - next + 1, 1), next, end - next);
    for (const char **word = KEYWORDS; *word; word++)
        if (same(token.text, *word)) token.kind = *word;
    move_to(end);
    return taken;
}

static void read_source(void) {
    source[fread(source, 1, sizeof source - 1, stdin)] = '\0';
    advance();
}

static void syntax_error(void) {
    printf("syntax error at line %d\n", token.line);
    exit(0);
}

static int at(const char *kind) { return same(token.kind, kind); }

static int accept(const char *kind) {
    if (!at(kind)) return 0;
    advance();
    return 1;
}

static Token expect(const char *kind) {
    if (!at(kind)) syntax_error();
    return advance();
}

static void program(void) {
    /* TODO: parse the program, keep a table of the names in each scope, and check the types.
       For now, this lists the tokens. */
    while (!accept("eof")) {
        printf("%d:%d %s %s\n", token.line, token.column, token.kind, token.text);
        advance();
    }
}

int main(void) {
    read_source();
    program();
    expect("eof");
    return 0;
}

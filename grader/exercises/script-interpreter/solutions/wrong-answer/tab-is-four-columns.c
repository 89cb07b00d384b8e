#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kind of a keyword or a mark is its text. Other kinds are "id", "num", "stray" and "eof". */
typedef struct {
    const char *kind, *text;
    int line, column;
} Token;

static const char *KEYWORDS[] = {"print", "break", "continue", "while", "do", "for", "to", "if", "else", "or", "and", "not", NULL};
static const char *MARKS[] = {"<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", "%", "(", ")", "{", "}", ";", NULL};
static char source[1 << 20], *next = source;
static int line = 1, column = 1;
static Token token; /* the lookahead */

static int same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static void move_to(const char *end) {
    for (; next < end; next++) {
        if (*next == '\n') line++, column = 1;
        else column += *next == '\t' ? 4 : 1;
    }
}

static void skip_blanks_and_comments(void) {
    for (;;) {
        if (isspace((unsigned char)*next)) move_to(next + 1);
        else if (*next == '#') move_to(next + strcspn(next, "\n"));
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
    printf("line %d, column %d: unexpected %s\n", token.line, token.column, token.text);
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

/* No tree is built. The text is parsed once with `live` off, to check it, and again to run it.
   A loop goes round by moving the lexer back. */
typedef struct {
    char *next;
    int line, column;
    Token token;
} Place;

static Place here(void) { return (Place){next, line, column, token}; }
static void go(Place to) { next = to.next, line = to.line, column = to.column, token = to.token; }

static struct {
    const char *name;
    long value;
} variables[10000];
static int count;
static enum { NONE, BREAK, CONTINUE } jump;

static long *variable(const char *name) {
    int i = 0;
    while (i < count && !same(variables[i].name, name)) i++;
    if (i == count) variables[count++].name = name;
    return &variables[i].value;
}

static long expression(int live);

static long factor(int live) {
    if (accept("-")) return -factor(live);
    if (at("num")) return atol(advance().text);
    if (accept("(")) {
        long value = expression(live);
        expect(")");
        return value;
    }
    const char *name = expect("id").text;
    return live ? *variable(name) : 0;
}

static long term(int live) {
    long value = factor(live);
    while (at("*") || at("/") || at("%")) {
        char mark = advance().text[0];
        long right = factor(live);
        if (live) value = mark == '*' ? value * right : mark == '/' ? value / right : value % right;
    }
    return value;
}

static long sum(int live) {
    long value = term(live);
    for (;;) {
        if (accept("+")) value += term(live);
        else if (accept("-")) value -= term(live);
        else return value;
    }
}

static long negation(int live) {
    if (accept("not")) return !negation(live);
    long left = sum(live);
    if (accept("<")) return left < sum(live);
    if (accept("<=")) return left <= sum(live);
    if (accept(">")) return left > sum(live);
    if (accept(">=")) return left >= sum(live);
    if (accept("==")) return left == sum(live);
    if (accept("!=")) return left != sum(live);
    return left;
}

static long conjunction(int live) {
    long value = negation(live);
    while (accept("and")) value = negation(live && value) && value;
    return value;
}

static long expression(int live) {
    long value = conjunction(live);
    while (accept("or")) value = conjunction(live && !value) || value;
    return value;
}

static void statement(int live);

static void block(int live) {
    expect("{");
    while (!accept("}")) statement(live && jump == NONE);
}

/* Returns whether the loop may go on. */
static int body(int live) {
    block(live);
    if (!live) return 0;
    int goes_on = jump != BREAK;
    jump = NONE;
    return goes_on;
}

static void for_loop(int live) {
    const char *name = expect("id").text;
    expect("=");
    long number = expression(live);
    expect("to");
    long last = expression(live);
    for (Place start = here();; go(start), number++) {
        live = live && number <= last;
        if (live) *variable(name) = number;
        if (!body(live)) return;
    }
}

static void statement(int live) {
    if (accept("if")) {
        long test = expression(live);
        block(live && test);
        if (accept("else")) (at("if") ? statement : block)(live && !test);
    } else if (accept("while")) {
        Place start = here();
        while (body(expression(live) && live)) go(start);
    } else if (accept("do")) {
        for (Place start = here(); live = body(live), expect("while"), expression(live) && live;) go(start);
        expect(";");
    } else if (accept("for")) {
        for_loop(live);
    } else if (at("break") || at("continue")) {
        if (live) jump = at("break") ? BREAK : CONTINUE;
        advance();
        expect(";");
    } else if (accept("print")) {
        long value = expression(live);
        expect(";");
        if (live) printf("%ld\n", value);
    } else {
        const char *name = expect("id").text;
        expect("=");
        long value = expression(live);
        expect(";");
        if (live) *variable(name) = value;
    }
}

int main(void) {
    read_source();
    Place start = here();
    for (int live = 0; live <= 1; live++) {
        go(start);
        do statement(live && jump == NONE);
        while (!at("eof"));
    }
    for (int i = 0; i < count; i++) printf("%s = %ld\n", variables[i].name, variables[i].value);
    return 0;
}

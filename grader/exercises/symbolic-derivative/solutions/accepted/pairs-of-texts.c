#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char source[4096], *next = source;
static char token[4096]; /* the lookahead: a number, a word, any other character, or "" at the end */

static void advance(void) {
    while (isspace((unsigned char)*next)) next++;
    size_t length = strspn(next, isdigit((unsigned char)*next) ? "0123456789" : "abcdefghijklmnopqrstuvwxyz");
    if (length == 0 && *next) length = 1;
    memcpy(token, next, length);
    token[length] = '\0';
    next += length;
}

static void read_source(void) {
    if (fgets(source, sizeof source, stdin)) advance();
}

static void syntax_error(void) {
    puts("syntax error");
    exit(0);
}

static int accept(const char *text) {
    if (strcmp(token, text) != 0) return 0;
    advance();
    return 1;
}

static void expect(const char *text) {
    if (!accept(text)) syntax_error();
}

static long number(void) {
    if (!isdigit((unsigned char)token[0])) syntax_error();
    long value = atol(token);
    advance();
    return value;
}

/* Each function returns two texts, with parentheses round every operation. */
typedef struct {
    const char *own, *derivative;
} Pair;

static char *format(const char *form, ...) {
    va_list values;
    va_start(values, form);
    char *text = malloc(vsnprintf(NULL, 0, form, values) + 1);
    va_end(values);
    va_start(values, form);
    vsprintf(text, form, values);
    va_end(values);
    return text;
}

static Pair total(void);

static Pair factor(void) {
    static const char *FUNCTIONS[][2] = {{"sin", "cos"}, {"cos", "-sin"}, {"exp", "exp"}, {"ln", "1/"}};
    for (int i = 0; i < 4; i++) {
        if (!accept(FUNCTIONS[i][0])) continue;
        expect("(");
        Pair u = total();
        expect(")");
        return (Pair){format("%s(%s)", FUNCTIONS[i][0], u.own), format("(%s(%s)*%s)", FUNCTIONS[i][1], u.own, u.derivative)};
    }
    if (accept("x")) return (Pair){"x", "1"};
    if (!accept("(")) return (Pair){format("%ld", number()), "0"};
    Pair u = total();
    expect(")");
    return u;
}

static Pair power(void) {
    if (accept("-")) {
        Pair u = power();
        return (Pair){format("(-%s)", u.own), format("(-%s)", u.derivative)};
    }
    Pair u = factor();
    if (!accept("^")) return u;
    long n = number();
    return (Pair){format("(%s^%ld)", u.own, n), format("(%ld*%s^(%ld)*%s)", n, u.own, n - 1, u.derivative)};
}

static Pair product(void) {
    Pair u = power();
    for (char mark; (mark = token[0]) == '*' || mark == '/';) {
        advance();
        Pair v = power();
        if (mark == '*') u.derivative = format("(%s*%s+%s*%s)", u.derivative, v.own, u.own, v.derivative);
        else u.derivative = format("((%s*%s-%s*%s)/%s^2)", u.derivative, v.own, u.own, v.derivative, v.own);
        u.own = format("(%s%c%s)", u.own, mark, v.own);
    }
    return u;
}

static Pair total(void) {
    Pair u = product();
    for (char mark; (mark = token[0]) == '+' || mark == '-';) {
        advance();
        Pair v = product();
        u = (Pair){format("(%s%c%s)", u.own, mark, v.own), format("(%s%c%s)", u.derivative, mark, v.derivative)};
    }
    return u;
}

int main(void) {
    read_source();
    Pair whole = total();
    expect("");
    puts(whole.derivative);
    return 0;
}

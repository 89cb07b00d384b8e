#include <ctype.h>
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

long number(void) {
    if (!isdigit((unsigned char)token[0])) syntax_error();
    long value = atol(token);
    advance();
    return value;
}

static void expression(void) {
    /* TODO: parse an E, and print its derivative. For now, this lists the tokens. */
    for (; token[0]; advance()) printf("token %s\n", token);
}

int main(void) {
    read_source();
    expression();
    expect("");
    return 0;
}

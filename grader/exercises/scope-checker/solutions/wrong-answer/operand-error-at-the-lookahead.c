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

/* One pass, with one stack of names. An array's type is its element's plus ARRAY. */
enum { INT, FLOAT, BOOL, VOID, FUNCTION, ARRAY };
static const char *TYPE_NAMES[] = {"int", "float", "bool"};

typedef struct {
    Token name;
    int type, result, count, parameters[200];
} Symbol;

static Symbol symbols[2000];
static int top, scope_start, loops, result;

static void need(int holds, Token where, const char *message, const char *name) {
    if (holds) return;
    printf("semantic error at line %d: %s%s\n", where.line, message, name);
    exit(0);
}

static int numeric(int type) { return type == INT || type == FLOAT; }
static int fits(int value, int type) { return (value == type && type <= BOOL) || (value == INT && type == FLOAT); }
static int at_type(void) { return at("int") || at("float") || at("bool"); }

static int find(const char *name) {
    int i = top - 1;
    while (i >= 0 && !same(symbols[i].name.text, name)) i--;
    return i;
}

static Token new_name(void) {
    Token name = expect("id");
    need(find(name.text) < scope_start, name, "redeclared ", name.text);
    return name;
}

static Symbol *declare(Token name, int type) {
    symbols[top] = (Symbol){.name = name, .type = type};
    return &symbols[top++];
}

static int expression(void);

static int named(int *is_call) {
    Token name = expect("id"), bracket = token;
    need(find(name.text) >= 0, name, "undeclared ", name.text);
    Symbol *symbol = &symbols[find(name.text)];
    printf("%s %d %d\n", name.text, name.line, symbol->name.line);
    if ((*is_call = accept("("))) {
        need(symbol->type == FUNCTION, name, "not a function ", name.text);
        int count = 0, agree = 1;
        if (!at(")")) {
            do agree &= expression() == symbol->parameters[count++];
            while (accept(","));
        }
        expect(")");
        need(agree && count == symbol->count, name, "bad arguments ", name.text);
        return symbol->result;
    }
    if (accept("[")) {
        need(symbol->type >= ARRAY, name, "not an array ", name.text);
        need(expression() == INT, bracket, "bad index", "");
        expect("]");
        return symbol->type - ARRAY;
    }
    need(symbol->type != FUNCTION, name, "not a variable ", name.text);
    return symbol->type;
}

static int factor(void) {
    Token mark = token;
    int type, is_call;
    if (accept("num")) return INT;
    if (accept("real")) return FLOAT;
    if (accept("true") || accept("false")) return BOOL;
    if (accept("-") || accept("!")) {
        type = factor();
        need(same(mark.kind, "-") ? numeric(type) : type == BOOL, mark, "bad operand", "");
        return type;
    }
    if (!accept("(")) return named(&is_call);
    type = expression();
    expect(")");
    return type;
}

enum { OR, AND, TEST, SUM, TERM, FACTOR };
static const char *OPERATORS[][2] = {{"||", "||"}, {"&&", "&&"}, {"==", "<"}, {"+", "-"}, {"*", "%"}};

static int operation(int level) {
    if (level == FACTOR) return factor();
    int left = operation(level + 1);
    while (at(OPERATORS[level][0]) || at(OPERATORS[level][1])) {
        Token mark = advance();
        int right = operation(level + 1);
        int bools = left == BOOL && right == BOOL, ints = left == INT && right == INT;
        int allowed = level <= AND ? bools : numeric(left) && numeric(right);
        if (same(mark.kind, "==")) allowed |= bools;
        if (same(mark.kind, "%")) allowed = ints;
        need(allowed, token, "bad operand", "");
        left = level <= TEST ? BOOL : ints ? INT : FLOAT;
        if (level == TEST) break;
    }
    return left;
}

static int expression(void) { return operation(OR); }

static int simple_type(void) {
    if (accept("int")) return INT;
    if (accept("float")) return FLOAT;
    expect("bool");
    return BOOL;
}

static void assigned(int type) {
    Token mark = expect("=");
    need(fits(expression(), type), mark, "bad assignment", "");
}

static void variable(int type, Token name) {
    if (at("=")) {
        assigned(type);
    } else if (accept("[")) {
        expect("num");
        expect("]");
        type += ARRAY;
    }
    expect(";");
    declare(name, type);
}

static void condition(void) {
    Token bracket = expect("(");
    need(expression() == BOOL, bracket, "bad condition", "");
    expect(")");
}

static void statement(void);

static void items(void) {
    expect("{");
    while (!accept("}")) {
        if (at_type()) {
            int type = simple_type();
            variable(type, new_name());
        } else {
            statement();
        }
    }
}

static void simple_statement(void) {
    Token word = token;
    if (accept("break")) {
        need(loops > 0, word, "misplaced break", "");
    } else if (accept("return")) {
        need(at(";") ? result == VOID : fits(expression(), result), word, "bad return", "");
    } else if (accept("print")) {
        int type = expression();
        need(type <= BOOL, word, "bad print", "");
        printf("print %s\n", TYPE_NAMES[type]);
    } else {
        int is_call, type = named(&is_call);
        if (!is_call) assigned(type);
    }
    expect(";");
}

static void statement(void) {
    if (at("{")) {
        int outer = scope_start;
        scope_start = top;
        items();
        top = scope_start;
        scope_start = outer;
    } else if (accept("if")) {
        condition();
        statement();
        if (accept("else")) statement();
    } else if (accept("while")) {
        condition();
        loops++;
        statement();
        loops--;
    } else {
        simple_statement();
    }
}

static void function(int type, Token name) {
    Symbol *symbol = declare(name, FUNCTION);
    result = symbol->result = type;
    scope_start = top;
    expect("(");
    if (!at(")")) {
        do {
            type = simple_type();
            name = new_name();
            if (accept("[")) expect("]"), type += ARRAY;
            symbol->parameters[symbol->count++] = declare(name, type)->type;
        } while (accept(","));
    }
    expect(")");
    items();
    top = scope_start;
    scope_start = 0;
}

int main(void) {
    read_source();
    do {
        int type = accept("void") ? VOID : simple_type();
        Token name = new_name();
        (type == VOID || at("(") ? function : variable)(type, name);
    } while (!at("eof"));
    puts("ok");
    return 0;
}

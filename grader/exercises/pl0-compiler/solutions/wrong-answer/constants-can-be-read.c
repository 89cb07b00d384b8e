#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kind of a keyword or a mark is its text. Other kinds are "id", "num", "stray" and "eof". */
typedef struct {
    const char *kind, *text;
    int line, column;
} Token;

static const char *KEYWORDS[] = {"const", "var", "procedure", "call", "read", "write", "begin", "end", "if", "then", "else", "while", "do", "odd", NULL};
static const char *MARKS[] = {":=", "<>", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "(", ")", ",", ";", ".", NULL};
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
        else if (*next == '{' && strchr(next, '}')) move_to(strchr(next, '}') + 1);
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

/* One pass into an array of instructions. Jumps go to numbers, which are patched in later. */
enum { CONSTANT = 1, VARIABLE = 2, PROCEDURE = 4, NONE = -1 };

typedef struct {
    const char *name;
    int kind, level, value;
} Symbol;

static struct {
    const char *name;
    int level, operand;
} code[100000];
static Symbol table[10000];
static int size, top, level;

static int emit(const char *name, int distance, int operand) {
    code[size].name = name, code[size].level = distance, code[size].operand = operand;
    return size++;
}

static void operation(const char *name) { emit(name, NONE, NONE); }
static void patch(int jump) { code[jump].operand = size; }

static void semantic_error(const char *what, Token name) {
    printf("semantic error at line %d: %s %s\n", name.line, what, name.text);
    exit(0);
}

static Symbol *find(const char *name) {
    for (int i = top - 1; i >= 0; i--)
        if (same(table[i].name, name)) return &table[i];
    return NULL;
}

static Symbol *declare(int kind) {
    Token name = expect("id");
    Symbol *old = find(name.text);
    if (old && old->level == level) semantic_error("redeclared", name);
    table[top] = (Symbol){name.text, kind, level, 0};
    return &table[top++];
}

static Symbol *use(int kinds) {
    Token name = expect("id");
    Symbol *symbol = find(name.text);
    if (!symbol) semantic_error("undeclared", name);
    if (!(symbol->kind & kinds)) semantic_error("misused", name);
    return symbol;
}

static void refer(const char *name, Symbol *symbol) { emit(name, level - symbol->level, symbol->value); }

static void expression(void);

static void factor(void) {
    if (at("num")) {
        emit("LIT", NONE, atoi(advance().text));
    } else if (accept("(")) {
        expression();
        expect(")");
    } else {
        Symbol *symbol = use(CONSTANT | VARIABLE);
        if (symbol->kind == CONSTANT) emit("LIT", NONE, symbol->value);
        else refer("LOD", symbol);
    }
}

static void term(void) {
    for (factor();;) {
        if (accept("*")) factor(), operation("MUL");
        else if (accept("/")) factor(), operation("DIV");
        else return;
    }
}

static void expression(void) {
    if (accept("-")) term(), operation("NEG");
    else term();
    for (;;) {
        if (accept("+")) term(), operation("ADD");
        else if (accept("-")) term(), operation("SUB");
        else return;
    }
}

/* Returns the jump that is taken when the test fails. */
static int test(void) {
    static const char *RELATIONS[][2] = {{"=", "EQ"}, {"<>", "NE"}, {"<", "LT"}, {"<=", "LE"}, {">", "GT"}, {">=", "GE"}};
    const char *name = "ODD";
    if (!accept("odd")) {
        expression();
        int i = 0;
        while (i < 6 && !accept(RELATIONS[i][0])) i++;
        if (i == 6) syntax_error();
        name = RELATIONS[i][1];
    }
    expression();
    operation(name);
    return emit("JPC", NONE, 0);
}

static void statement(void) {
    if (accept("call")) {
        refer("CAL", use(PROCEDURE));
    } else if (accept("read")) {
        operation("READ");
        refer("STO", use(CONSTANT | VARIABLE));
    } else if (accept("write")) {
        expression();
        operation("WRITE");
    } else if (accept("begin")) {
        do statement();
        while (accept(";"));
        expect("end");
    } else if (accept("if")) {
        int jump = test();
        expect("then");
        statement();
        if (accept("else")) {
            int over = emit("JMP", NONE, 0);
            patch(jump);
            jump = over;
            statement();
        }
        patch(jump);
    } else if (accept("while")) {
        int start = size, jump = test();
        expect("do");
        statement();
        emit("JMP", NONE, start);
        patch(jump);
    } else {
        Symbol *symbol = use(VARIABLE);
        expect(":=");
        expression();
        refer("STO", symbol);
    }
}

static void block(void) {
    int outer = top, variables = 0, jump = emit("JMP", NONE, 0);
    level++;
    if (accept("const")) {
        do {
            Symbol *symbol = declare(CONSTANT);
            expect("=");
            symbol->value = atoi(expect("num").text);
        } while (accept(","));
        expect(";");
    }
    if (accept("var")) {
        do declare(VARIABLE)->value = variables++;
        while (accept(","));
        expect(";");
    }
    while (accept("procedure")) {
        declare(PROCEDURE)->value = size;
        expect(";");
        block();
        expect(";");
    }
    patch(jump);
    emit("INT", NONE, variables);
    statement();
    operation("RET");
    level--;
    top = outer;
}

int main(void) {
    read_source();
    block();
    expect(".");
    expect("eof");
    for (int i = 0; i < size; i++) {
        printf("%s", code[i].name);
        if (code[i].level != NONE) printf(" %d", code[i].level);
        if (code[i].operand != NONE) printf(" %d", code[i].operand);
        putchar('\n');
    }
    return 0;
}

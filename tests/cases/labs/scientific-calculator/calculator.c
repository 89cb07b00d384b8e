#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef double real;
char line[4096], *p = line;
real sum(void);

void reject(void) { puts("syntax error"); exit(0); }

int take(const char *word) {
    while (*p == ' ') p++;
    if (strncmp(p, word, strlen(word))) return 0;
    p += strlen(word);
    return 1;
}

real bracketed(void) {
    if (!take("(")) reject();
    real v = sum();
    if (!take(")")) reject();
    return v;
}

real factor(void) {
    if (take("-")) return -factor();
    if (take("sin")) return sin(bracketed());
    if (take("cos")) return cos(bracketed());
    if (take("tan")) return tan(bracketed());
    if (take("sqrt")) return sqrt(bracketed());
    if (take("exp")) return exp(bracketed());
    if (take("log")) return log(bracketed());
    if (take("floor")) return floor(bracketed());
    if (take("ceil")) return ceil(bracketed());
    if (!isdigit(*p)) return bracketed();
    char digits[64] = "", *end = digits;
    while (isdigit(*p)) *end++ = *p++;
    if (*p == '.' && isdigit(p[1])) do *end++ = *p++; while (isdigit(*p));
    return atof(digits);
}

real product(void) {
    for (real v = factor();;) {
        if (take("*")) v *= factor();
        else if (take("/")) v /= factor();
        else return v;
    }
}

real sum(void) {
    for (real v = product();;) {
        if (take("+")) v += product();
        else if (take("-")) v -= product();
        else return v;
    }
}

int main(void) {
    if (!fgets(line, sizeof line, stdin)) reject();
    real v = sum();
    if (!take("\n") && *p) reject();
    printf("%f\n", v);
}

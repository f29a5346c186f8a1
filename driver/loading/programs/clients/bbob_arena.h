/* The client of bbob-arena for C (from C99) and C++. hill_climber.cpp shows its use.
 *
 * When the trial is over, the call that asks for more ends the program, with exit(0).
 * Call it from one thread at a time. Numbers cross exactly, in any locale, and fastest in C++17.
 */
#ifndef BBOB_ARENA_H
#define BBOB_ARENA_H

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if defined(__cplusplus) && (__cplusplus >= 201703L || _MSVC_LANG >= 201703L)
#include <charconv>
#endif
#ifdef __linux__
#include <poll.h>
#endif

typedef struct {
    size_t dimension, objectives, constraints;
    long long budget;
    unsigned seed;
    double *lower, *upper, *initial;
    double *integrality; /* 1 for each variable that is rounded to a whole number, and else 0 */
    char *header_, *line_;
    size_t room_;
} arena_problem;

/* Read the problem. Call it once. */
static inline arena_problem arena_open(void);
/* The value at one point. */
static inline double arena_value(arena_problem *p, const double *x);
/* n points, one after the other, give n * p->objectives values. */
static inline void arena_values(arena_problem *p, const double *x, size_t n, double *values);
/* n points give n * p->constraints values. A point is feasible if none of its is above 0. */
static inline void arena_constraints(arena_problem *p, const double *x, size_t n, double *values);
/* Note a number of your own, such as a step size, for the report to plot. It costs no evaluation. */
static inline void arena_record(const arena_problem *p, const char *name, double value);
/* The option NAME of --solver PROGRAM,NAME=VALUE as a number, with true as 1 and false as 0. */
static inline double arena_option(const arena_problem *p, const char *name, double otherwise);
/* The same as text. */
static inline const char *arena_text(const arena_problem *p, const char *name, const char *otherwise);

/* The rest is how they work. */

enum { ARENA_WIDTH_ = 40 }; /* bytes that hold any number */

static inline void arena_fail_(const char *what, const char *detail) {
    fprintf(stderr, "bbob_arena.h: %s%s\n", what, detail);
    exit(1);
}

static inline void *arena_resized_(void *memory, size_t size) {
    if (!(memory = realloc(memory, size))) arena_fail_("out of memory", "");
    return memory;
}

static inline void arena_reserve_(arena_problem *p, size_t size) {
    if (size > p->room_) p->line_ = (char *)arena_resized_(p->line_, p->room_ = 2 * size);
}

#ifdef __cpp_lib_to_chars
static inline char *arena_write_(char *to, double x) {
    return std::to_chars(to, to + ARENA_WIDTH_, x).ptr;
}
#else
static inline char *arena_write_(char *to, double x) {
    const char *mark = localeconv()->decimal_point;
    char *point;
    snprintf(to, ARENA_WIDTH_, "%.17g", x);
    if ((point = strstr(to, mark))) {
        *point = '.';
        memmove(point + 1, point + strlen(mark), strlen(point + strlen(mark)) + 1);
    }
    return to + strlen(to);
}
#endif

/* Gives the place after the number. */
static inline const char *arena_read_(const char *from, double *x) {
    const char *start = from + strspn(from, " "), *end = start + strcspn(start, " \n");
    char word[2 * ARENA_WIDTH_], *to = word, *rest;
#ifdef __cpp_lib_to_chars
    std::from_chars_result read = std::from_chars(start, end, *x);
    if (read.ec == std::errc() && read.ptr == end) return end;
#endif
    for (from = start; from < end && to < word + ARENA_WIDTH_; from++) {
        if (*from == '.') to += strlen(strcpy(to, localeconv()->decimal_point));
        else *to++ = *from;
    }
    *to = 0;
    *x = strtod(word, &rest);
    if (rest == word || *rest) arena_fail_("this is not a number: ", word);
    return end;
}

/* Read a line to the place `used` in the buffer. Gives its end, or 0 if the input has ended. */
static inline size_t arena_line_(arena_problem *p, size_t used) {
    do {
        arena_reserve_(p, used + 4096);
        if (!fgets(p->line_ + used, 4096, stdin)) return 0;
        used += strlen(p->line_ + used);
    } while (p->line_[used - 1] != '\n');
    return used;
}

/* What follows `prefix`, `key` and a space in a line of the header, or NULL. */
static inline const char *arena_find_(const arena_problem *p, const char *prefix, const char *key) {
    size_t skip = strlen(prefix), length = strlen(key);
    for (const char *line = p->header_; *line; line += strlen(line) + 1)
        if (!strncmp(line, prefix, skip) && !strncmp(line + skip, key, length) &&
            line[skip + length] == ' ')
            return line + skip + length + 1;
    return NULL;
}

static inline const char *arena_key_(const arena_problem *p, const char *key) {
    const char *text = arena_find_(p, "", key);
    if (!text) arena_fail_("the input lacks the key ", key);
    return text;
}

static inline double *arena_vector_(const arena_problem *p, const char *key) {
    double *x = (double *)arena_resized_(NULL, p->dimension * sizeof(double));
    const char *from = arena_key_(p, key);
    for (size_t i = 0; i < p->dimension; i++) from = arena_read_(from, x + i);
    return x;
}

/* Stay awake for a moment: most answers come sooner than a sleeping core can be woken.
 * After each look in vain, more of them are skipped. */
static inline void arena_look_(void) {
#ifdef __linux__
    struct pollfd input = {0, POLLIN, 0};
    static int rest, skips;
    int polls = skips ? 0 : 500;
    while (polls && !poll(&input, 1, 0)) polls--;
    if (skips) skips--;
    else if (!polls) skips = rest = rest < 128 ? 2 * rest + 1 : 255;
    else if (rest) rest--;
#endif
}

static inline void arena_ask_(arena_problem *p, char kind, const double *x, size_t n,
                              double *values, size_t each) {
    if (!n || !each) return;
    arena_reserve_(p, (n * p->dimension + 1) * (ARENA_WIDTH_ + 1));
    char *to = p->line_;
    *to++ = '\n'; /* it ends any line that the solver has begun */
    *to++ = '@';
    *to++ = kind;
    for (size_t i = 0; i < n * p->dimension; i++) {
        *to++ = ' ';
        to = arena_write_(to, x[i]);
    }
    *to++ = '\n';
    fwrite(p->line_, 1, (size_t)(to - p->line_), stdout);
    fflush(stdout);
    arena_look_();
    if (!arena_line_(p, 0)) exit(0);
    const char *from = p->line_;
    for (size_t i = 0; i < n * each; i++) from = arena_read_(from, values + i);
}

static inline arena_problem arena_open(void) {
    arena_problem p;
    size_t start, end = 0;
    memset(&p, 0, sizeof p);
    do {
        if (!(end = arena_line_(&p, start = end)))
            arena_fail_("start this program with ", "bbob-arena run --solver PROGRAM");
        p.line_[end - 1] = 0;
    } while (end > start + 1);
    p.header_ = (char *)memcpy(arena_resized_(NULL, end), p.line_, end);
    p.dimension = (size_t)atol(arena_key_(&p, "dimension"));
    p.objectives = (size_t)atol(arena_key_(&p, "objectives"));
    p.constraints = (size_t)atol(arena_key_(&p, "constraints"));
    p.budget = atoll(arena_key_(&p, "budget"));
    p.seed = (unsigned)atol(arena_key_(&p, "seed"));
    p.lower = arena_vector_(&p, "lower");
    p.upper = arena_vector_(&p, "upper");
    p.initial = arena_vector_(&p, "initial");
    p.integrality = arena_vector_(&p, "integrality");
    return p;
}

static inline double arena_value(arena_problem *p, const double *x) {
    double value = 0;
    if (p->objectives != 1) arena_fail_("two objectives need ", "arena_values");
    arena_ask_(p, 'f', x, 1, &value, 1);
    return value;
}

static inline void arena_values(arena_problem *p, const double *x, size_t n, double *values) {
    arena_ask_(p, 'f', x, n, values, p->objectives);
}

static inline void arena_constraints(arena_problem *p, const double *x, size_t n, double *values) {
    arena_ask_(p, 'g', x, n, values, p->constraints);
}

static inline void arena_record(const arena_problem *p, const char *name, double value) {
    char number[ARENA_WIDTH_ + 1] = "nan"; /* which each C library spells in its own way */
    (void)p;
    if (strpbrk(name, "\r\n")) arena_fail_("a recorded name holds a line break: ", name);
    if (value == value) *arena_write_(number, value) = 0;
    printf("\n@record %s %s\n", name, number);
    fflush(stdout);
}

static inline const char *arena_text(const arena_problem *p, const char *name, const char *otherwise) {
    const char *text = arena_find_(p, "option ", name);
    return text ? text : otherwise;
}

static inline double arena_option(const arena_problem *p, const char *name, double otherwise) {
    const char *text = arena_text(p, name, NULL);
    if (text && (!strcmp(text, "true") || !strcmp(text, "false"))) return *text == 't';
    if (text) arena_read_(text, &otherwise);
    return otherwise;
}

#endif

/*
 * Runs a script of calls from standard input on the detectors in designs.h.
 * Each buffer is allocated at its exact size, so that the address sanitizer
 * sees any overrun. The script is little-endian, like every target tested.
 */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct call {
    int32_t design, kind, soft, offset, codes;
};

enum { STREAM, FLUSH, FRAME, PRIORS, LOAD, BATCH };

/* The priors of the present call, or NULL. */
static int8_t *given_priors;
/* The periods in each frame of a batch. */
static int32_t given_periods;

struct design {
    size_t codes_per_symbol, depth, llrs;
    size_t (*run)(const struct call *, uint8_t *, int8_t *, const int16_t *);
};

/* The state starts as garbage, which init must clear. */
#define DRIVE(name, soft_call)                                                                        \
    static size_t run_##name(const struct call *c, uint8_t *dst, int8_t *llr, const int16_t *src)     \
    {                                                                                                 \
        static name##_t *d;                                                                           \
        size_t n = (size_t)c->codes;                                                                  \
        if (d == NULL) {                                                                              \
            static name##_t state;                                                                    \
            memset(d = &state, 0xa5, sizeof state);                                                   \
            name##_init(d);                                                                           \
        }                                                                                             \
        (void)llr;                                                                                    \
        return c->kind == LOAD    ? load_##name(d, src)                                               \
               : c->kind == BATCH ? name##_detect_frames(d, dst, src, n, (size_t)given_periods)       \
               : c->soft          ? soft_call                                                         \
               : c->kind == FRAME ? name##_detect_frame(d, dst, src, n)                               \
               : c->kind == FLUSH ? name##_flush(d, dst)                                              \
                                  : name##_detect(d, dst, src, n);                                    \
    }
#define HARD(name) DRIVE(name, 0)
#define SOFT(name)                                                                   \
    DRIVE(name, (c->kind >= FRAME   ? name##_detect_frame_soft(d, dst, llr, given_priors, src, n) \
                 : c->kind == FLUSH ? name##_flush_soft(d, dst, llr)                 \
                                    : name##_detect_soft(d, dst, llr, src, n)))

#define TAKE(field)                                             \
    for (size_t i = 0; i < sizeof c.field / sizeof *c.field; i++) { \
        c.field[i] = (int32_t)*words++;                         \
    }
/* These define load_name, which returns 1 for a refusal. */
#define FIXED(name)                                           \
    static size_t load_##name(void *d, const void *src)       \
    {                                                         \
        return d != src;                                      \
    }
#define LOADABLE(name)                                        \
    static size_t load_##name(name##_t *d, const void *src)   \
    {                                                         \
        const int64_t *words = src;                           \
        name##_coefficients_t c;                              \
        TAKE(taps) TAKE(bias) TAKE(target)                    \
        c.shift = (int32_t)words[0];                          \
        c.energy = words[1];                                  \
        return name##_load(d, &c) != 0;                       \
    }

#include "designs.h"

enum { UNTOUCHED = 0xff };

static void *allocate(size_t size)
{
    void *memory = malloc(size > 0 ? size : 1);
    if (memory == NULL) {
        abort();
    }
    return memset(memory, UNTOUCHED, size);
}

int main(void)
{
    struct call c;
    while (fread(&c, sizeof c, 1, stdin) == 1) {
        const struct design *d = &designs[c.design];
        size_t n = (size_t)c.codes;
        size_t room = c.kind == FLUSH ? d->depth : (n + (c.kind == STREAM ? d->codes_per_symbol - 1 : 0)) / d->codes_per_symbol;
        size_t llrs = c.soft ? d->llrs : 0;
        int16_t *src = allocate(n * sizeof *src);
        uint8_t *dst = allocate(room);
        int8_t *llr = allocate(room * llrs);
        if (fread(src, sizeof *src, n, stdin) != n) {
            return EXIT_FAILURE;
        }
        given_priors = c.kind == PRIORS ? allocate(room * llrs) : NULL;
        if (given_priors != NULL && fread(given_priors, 1, room * llrs, stdin) != room * llrs) {
            return EXIT_FAILURE;
        }
        if (c.kind == BATCH && fread(&given_periods, sizeof given_periods, 1, stdin) != 1) {
            return EXIT_FAILURE;
        }
        size_t count = d->run(&c, dst, llr, src);
        if (count < room && dst[count] != UNTOUCHED) {
            fputs("a call wrote past its decisions\n", stderr);
            return EXIT_FAILURE;
        }
        int32_t reply = (int32_t)count;
        fwrite(&reply, sizeof reply, 1, stdout);
        fwrite(dst, 1, c.kind == LOAD ? 0 : count, stdout);
        fwrite(llr, 1, count * llrs, stdout);
        free(given_priors);
        free(src);
        free(dst);
        free(llr);
    }
    return EXIT_SUCCESS;
}

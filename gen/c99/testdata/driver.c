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
    int32_t design, flush, soft, offset, codes;
};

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
        return c->soft ? soft_call : c->flush ? name##_flush(d, dst) : name##_detect(d, dst, src, n); \
    }
#define HARD(name) DRIVE(name, 0)
#define SOFT(name) DRIVE(name, (c->flush ? name##_flush_soft(d, dst, llr) : name##_detect_soft(d, dst, llr, src, n)))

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
        size_t room = c.flush ? d->depth : (n + d->codes_per_symbol - 1) / d->codes_per_symbol;
        size_t llrs = c.soft ? d->llrs : 0;
        int16_t *src = allocate(n * sizeof *src);
        uint8_t *dst = allocate(room);
        int8_t *llr = allocate(room * llrs);
        if (fread(src, sizeof *src, n, stdin) != n) {
            return EXIT_FAILURE;
        }
        size_t count = d->run(&c, dst, llr, src);
        if (count < room && dst[count] != UNTOUCHED) {
            fputs("a call wrote past its decisions\n", stderr);
            return EXIT_FAILURE;
        }
        int32_t reply = (int32_t)count;
        fwrite(&reply, sizeof reply, 1, stdout);
        fwrite(dst, 1, count, stdout);
        fwrite(llr, 1, count * llrs, stdout);
        free(src);
        free(dst);
        free(llr);
    }
    return EXIT_SUCCESS;
}

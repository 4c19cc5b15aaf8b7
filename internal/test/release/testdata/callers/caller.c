/* A user's firmware, written against the first release. It runs input.txt through the detector. */

#include <stdio.h>

#include "name.h"
#include "name_coefficients.h"

#if NAME_LATENCY < NAME_DEPTH || NAME_INPUT_BITS * NAME_CODES_PER_SYMBOL == 0
#error "the preprocessor cannot use the constants"
#endif

#define ROOM 4096
#define SHOW(label, values, count)                                   \
    do {                                                             \
        printf(label);                                               \
        for (size_t i = 0; i < (count); i++) printf(" %d", values[i]); \
        printf("\n");                                                \
    } while (0)

static void (*const init)(name_t *) = name_init;
static size_t (*const detect)(name_t *, uint8_t *, const int16_t *, size_t) = name_detect;
static size_t (*const flush)(name_t *, uint8_t *) = name_flush;
#if SOFT
static size_t (*const detect_soft)(name_t *, uint8_t *, int8_t *, const int16_t *, size_t) = name_detect_soft;
static size_t (*const flush_soft)(name_t *, uint8_t *, int8_t *) = name_flush_soft;
#endif

const int q15_sizes[] = {NAME_EQUALIZER_Q15_LENGTH, NAME_EQUALIZER_Q15_SHIFT, NAME_TARGET_Q15_LENGTH, NAME_TARGET_Q15_SHIFT};
#if COMPLEX
const int16_t *const q15[] = {name_equalizer_q15_re, name_equalizer_q15_im, name_target_q15_re, name_target_q15_im};
static const int bias[] = {NAME_EQUALIZER_BIAS_RE, NAME_EQUALIZER_BIAS_IM};
#else
const int16_t *const q15[] = {name_equalizer_q15, name_target_q15};
static const int bias[] = {NAME_EQUALIZER_BIAS};
#endif

static int16_t codes[ROOM];
static uint8_t decisions[ROOM];

static size_t next_set(FILE *input) {
    size_t count;
    if (fscanf(input, "%zu", &count) != 1 || count > ROOM) return 0;
    for (size_t i = 0; i < count; i++) {
        if (fscanf(input, "%hd", &codes[i]) != 1) return 0;
    }
    return count;
}

int main(void) {
    FILE *input = fopen("input.txt", "r");
    name_t d, copy;
    size_t count, n;
    if (!input) return 1;

    printf("constants %d %d %d %d\n", NAME_LATENCY, NAME_DEPTH, NAME_INPUT_BITS, NAME_CODES_PER_SYMBOL);
    printf("step %.12e\n", NAME_INPUT_STEP);
    init(&d);
    while ((count = next_set(input)) > 0) {
        /* A copy carries on where the original stopped. */
        n = detect(&d, decisions, codes, 23);
        copy = d;
        init(&d);
        n += detect(&copy, decisions + n, codes + 23, count - 23);
        SHOW("decisions", decisions, n);
        n = flush(&copy, decisions);
        SHOW("flush", decisions, n);
        d = copy;
    }
#if SOFT
    printf("ratios %d\nscale %.5e\n", NAME_RATIOS, NAME_LLR_SCALE);
    rewind(input);
    while ((count = next_set(input)) > 0) {
        static int8_t llr[ROOM * NAME_RATIOS];
        n = detect_soft(&d, decisions, llr, codes, count);
        SHOW("decisions", decisions, n);
        SHOW("llr", llr, n * NAME_RATIOS);
        n = flush_soft(&d, decisions, llr);
        SHOW("flush", decisions, n);
        SHOW("flush_llr", llr, n * NAME_RATIOS);
    }
#endif
    printf("sizes %d %d %d %d %d\n", NAME_EQUALIZER_LENGTH, NAME_EQUALIZER_BITS, NAME_EQUALIZER_SHIFT, NAME_TARGET_LENGTH, NAME_TARGET_BITS);
    SHOW("bias", bias, 1 + COMPLEX);
    SHOW("equalizer", name_equalizer, NAME_EQUALIZER_LENGTH * (1 + COMPLEX));
    SHOW("target", name_target, NAME_TARGET_LENGTH * (1 + COMPLEX));
    return 0;
}

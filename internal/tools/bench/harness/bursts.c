/*
 * Times the generated C on bursts, with a load before each. Like GNU Radio's
 * harness, it prints its one rate under the last argument.
 */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "detector.h"

enum { BURST = 148, PASSES = 5, MAX_SYMBOLS = 1 << 20 };

static detector_t d;
static int16_t codes[MAX_SYMBOLS * DETECTOR_CODES_PER_SYMBOL];
static uint8_t dst[MAX_SYMBOLS];

int main(int argc, char **argv)
{
    FILE *in = fopen("codes.bin", "rb"), *out = fopen("c.out", "wb");
    if (in == NULL || out == NULL) {
        perror("codes.bin or c.out");
        return EXIT_FAILURE;
    }
    size_t symbols = fread(codes, sizeof codes / MAX_SYMBOLS, MAX_SYMBOLS, in) / BURST * BURST;
    double best = 0;
    detector_init(&d);
    for (int pass = 0; pass < PASSES; pass++) {
        clock_t start = clock();
        for (size_t at = 0; at < symbols; at += BURST) {
            if (detector_load(&d, detector_designed()) != 0) {
                fputs("the designed coefficients were refused\n", stderr);
                return EXIT_FAILURE;
            }
            detector_detect_frame(&d, dst + at, codes + at * DETECTOR_CODES_PER_SYMBOL, BURST * DETECTOR_CODES_PER_SYMBOL);
        }
        double rate = (double)symbols / (double)(clock() - start) * CLOCKS_PER_SEC / 1e6;
        best = rate > best ? rate : best;
    }
    if (fwrite(dst, 1, symbols, out) != symbols || fclose(out) != 0) {
        perror("c.out");
        return EXIT_FAILURE;
    }
    printf("c %s %f\n", argv[argc - 1], best);
    return EXIT_SUCCESS;
}

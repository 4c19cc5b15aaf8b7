/* Times the generated C on the buffers in the arguments, where 0 stands for many frames. With FAST, it is the vector C. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifdef FAST
#include "detector_fast.h"
#define API(name) detector_fast_##name
#else
#include "detector.h"
#define API(name) detector_##name
#endif

/* STINT is the symbols between two readings of the clock. */
enum { PASSES = 5, PASS_TICKS = CLOCKS_PER_SEC / 125, STINT = 1 << 16, FRAME = 256, MAX_SYMBOLS = 1 << 20 };

static API(t) d;
static int16_t codes[MAX_SYMBOLS * DETECTOR_CODES_PER_SYMBOL];
static uint8_t dst[MAX_SYMBOLS];

static void detect(size_t from, size_t count)
{
    const int16_t *src = codes + from * DETECTOR_CODES_PER_SYMBOL;
    if (count == 0) {
        API(detect_frames)(&d, dst + from, src, STINT * DETECTOR_CODES_PER_SYMBOL, FRAME);
        return;
    }
#ifdef DETECTOR_RATIOS
    static int8_t llr[MAX_SYMBOLS * DETECTOR_RATIOS];
    API(detect_soft)(&d, dst + from, llr, src, count * DETECTOR_CODES_PER_SYMBOL);
#else
    API(detect)(&d, dst + from, src, count * DETECTOR_CODES_PER_SYMBOL);
#endif
}

int main(int argc, char **argv)
{
    char path[32] = "c", decisions[40];
#ifdef FAST
    snprintf(path, sizeof path, "c-%s", detector_fast_kernel());
#endif
    snprintf(decisions, sizeof decisions, "%s.out", path);
    FILE *in = fopen("codes.bin", "rb"), *out = fopen(decisions, "wb");
    if (in == NULL || out == NULL) {
        perror(in == NULL ? "codes.bin" : decisions);
        return EXIT_FAILURE;
    }
    size_t symbols = fread(codes, sizeof codes / MAX_SYMBOLS, MAX_SYMBOLS, in);
    API(init)(&d);
    detect(0, symbols);
    if (fwrite(dst, 1, symbols, out) != symbols || fclose(out) != 0) {
        perror(decisions);
        return EXIT_FAILURE;
    }
    for (int i = 1; i < argc; i++) {
        size_t buffer = strtoul(argv[i], NULL, 10), done = 0;
        double best = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            size_t first = done;
            clock_t start = clock();
            while (clock() - start < PASS_TICKS) {
                for (size_t end = done + STINT; done < end; done += buffer > 0 ? buffer : STINT) {
                    detect(done % symbols, buffer);
                }
            }
            double rate = (double)(done - first) / (double)(clock() - start) * CLOCKS_PER_SEC / 1e6;
            best = rate > best ? rate : best;
        }
        printf("%s %zu %f\n", path, buffer, best);
    }
    return EXIT_SUCCESS;
}

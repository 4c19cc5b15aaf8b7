/* Sends a word through the cable of link.yaml and prints what the detector hears. */
#include <stdio.h>

#include "link.h"

static const char message[] = "hello";
static const double cable[] = {1, 0.6, 0.3, 0.1};
static const double full_scale = 4;

enum { BITS = 8 * sizeof message, TAPS = sizeof cable / sizeof *cable, SAMPLES = BITS + LINK_LATENCY };

static double level(int n) {
    if (n < 0 || n >= BITS) return -1;
    return (message[n / 8] >> n % 8 & 1) ? 1 : -1;
}

int main(void) {
    int16_t codes[SAMPLES];
    for (int n = 0; n < SAMPLES; n++) {
        double sample = 0;
        for (int k = 0; k < TAPS; k++) sample += cable[k] * level(n - k);
        codes[n] = (int16_t)(sample / full_scale * (1 << (LINK_INPUT_BITS - 1)));
    }

    link_t detector;
    uint8_t decisions[SAMPLES];
    link_init(&detector);
    link_detect(&detector, decisions, codes, SAMPLES);

    /* Output n decides symbol n - LINK_LATENCY. */
    unsigned char heard[sizeof message + 1] = {0};
    for (int n = 0; n < BITS; n++) heard[n / 8] |= decisions[n + LINK_LATENCY] << n % 8;
    puts((const char *)heard);
    return 0;
}

#include "solver/forcing/sine_sums.h"

#include "solver/simd/isa.h"

#include <string.h>

/* Reinsch's recurrence carries each sine and its difference to the next cell, which stays exact for long waves. */
ALSO_FOR_AVX2 static void add_block(const Block *phasor, const Block *weight, const Block *turn, int count,
                                    Lanes *sums) {
    Lanes value[SUM_VECTORS], difference[SUM_VECTORS], bend[SUM_VECTORS];
#pragma GCC unroll 4
    for (int n = 0; n < SUM_VECTORS; n++) {
        Lanes imaginary = phasor->real[n] * weight->imaginary[n] + phasor->imaginary[n] * weight->real[n];
        value[n] = phasor->real[n] * weight->real[n] - phasor->imaginary[n] * weight->imaginary[n];
        difference[n] = value[n] * turn->real[n] - imaginary * turn->imaginary[n];
        bend[n] = 2 * turn->real[n];
    }
    for (int i = 0; i < count; i++) {
        sums[i] += (value[0] + value[1]) + (value[2] + value[3]);
#pragma GCC unroll 4
        for (int n = 0; n < SUM_VECTORS; n++) {
            value[n] += difference[n];
            difference[n] += bend[n] * value[n];
        }
    }
}

void und_sum_sines(const Block *phasors, const Block *weights, const Block *turns, size_t blocks, int count,
                   float *values) {
    Lanes sums[LONGEST_SUM];
    memset(sums, 0, count * sizeof *sums);
    for (size_t n = 0; n < blocks; n++) add_block(&phasors[n], &weights[n], &turns[n], count, sums);
    for (int i = 0; i < count; i++) {
        Lanes sum = sums[i];
        values[i] = ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
    }
}

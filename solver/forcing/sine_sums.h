/* Sums of many sines along a line of cells. They give the same bits on every processor. */
#ifndef SOLVER_FORCING_SINE_SUMS_H
#define SOLVER_FORCING_SINE_SUMS_H

#include <stddef.h>

enum { SUM_LANES = 8, SUM_VECTORS = 4, BLOCK = SUM_LANES * SUM_VECTORS, LONGEST_SUM = 160 };

typedef float Lanes __attribute__((vector_size(SUM_LANES * sizeof(float)), aligned(sizeof(float))));

/* BLOCK complex numbers. */
typedef struct {
    Lanes real[SUM_VECTORS], imaginary[SUM_VECTORS];
} Block;

static inline void set_in_blocks(Block *blocks, size_t n, double real, double imaginary) {
    blocks[n / BLOCK].real[n % BLOCK / SUM_LANES][n % SUM_LANES] = (float)real;
    blocks[n / BLOCK].imaginary[n % BLOCK / SUM_LANES][n % SUM_LANES] = (float)imaginary;
}

/* values[i] is the real part of the sum of phasor weight (1 + turn)^i, where each 1 + turn has magnitude 1. */
void und_sum_sines(const Block *phasors, const Block *weights, const Block *turns, size_t blocks, int count,
                   float *values);

#endif

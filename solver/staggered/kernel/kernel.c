/* The staggered scheme for one number of dimensions, precision and instruction set. mk/staggered.mk names them; the
 * defaults serve editors and linters. No multiplication is fused with an addition, so every copy of one precision
 * gives the same bits. */
#ifndef KERNEL_NAME
#define KERNEL_NAME und_staggered_single_2_generic
#define SINGLE 1
#define DIMS 2
#endif

#include "solver/staggered/kernel/observe.h"
#include "solver/staggered/kernel/sweep.h"

const StaggeredKernel KERNEL_NAME = {
    .scratch_bytes = SCRATCH_VALUES * sizeof(Real), .sweep = sweep_patch, .read = read_row, .measure = measure_row};

/* Every scheme, for one medium, number of dimensions and instruction set. mk/solver.mk names them;
 * the defaults serve editors and linters. Each header builds on those before it. */
#ifndef KERNEL_NAME
#define KERNEL_NAME und_shore_2_generic
#define MEDIUM_HEADER "solver/collocated/media/shore.h"
#define DIMS 2
#endif

// clang-format off
#include MEDIUM_HEADER
#include "solver/collocated/kernel/rows.h"
#include "solver/collocated/kernel/stencils.h"
#include "solver/collocated/kernel/differences.h"
#include "solver/collocated/kernel/faces.h"
#include "solver/collocated/kernel/riemann.h"
#ifdef MEDIUM_HOOKS
#include MEDIUM_HOOKS
#endif
#include "solver/collocated/kernel/default_hooks.h"
#include "solver/collocated/kernel/central_faces.h"
#include "solver/collocated/kernel/update.h"
#include "solver/collocated/kernel/finish.h"
#include "solver/collocated/kernel/sweep.h"
#include "solver/collocated/kernel/nodal_sweep.h"
#include "solver/collocated/kernel/open_edge.h"
#include "solver/collocated/kernel/start.h"
#include "solver/collocated/kernel/observe.h"
// clang-format on

const Kernel KERNEL_NAME = {.planes = VARIABLES + OWN_PLANES,
                            .lasting_planes = VARIABLES + OWN_SAVED_PLANES,
                            .tile_width = TILE_WIDTH,
                            .scratch = NODAL ? (int)NODAL_SCRATCH : (int)FACES_SCRATCH,
                            .fuses = NODAL && DIMS < 3,
                            .sweep = sweep_tile,
                            .finish = finish_row,
                            .open_ghosts = open_ghosts,
                            .start = start_row,
                            .start_rate = start_rate_row,
                            .rate = rate_row,
                            .planned_rate = planned_rate,
                            .record = record_row,
                            .output = output_row,
                            .energy = energy_row,
                            .energy_flux = energy_flux_row};

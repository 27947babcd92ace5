/* The cells around a slab that a fused step reads. The halo holds them layer by layer from the slab outwards, and
 * each layer plane by plane; in 1-D a layer is one cell. */
#include "solver/collocated/fused.h"

#include <stdlib.h>
#include <string.h>

bool und_deep_halo_create(DeepHalo *halo, const Problem *problem, const int neighbour[2], int planes) {
    const UndGrid *grid = &problem->setup.grid;
    const UndRanks *ranks = problem->options.ranks;
    *halo = (DeepHalo){
        problem, {neighbour[0], neighbour[1]}, .layer_values = planes * (grid->dims == 1 ? 1 : grid->axis[0].cells)};
    if (!ranks) return true;
    halo->rounds = grid->axis[grid->dims - 1].cells / ranks->count < REACH ? 2 : 1;
    size_t values = REACH * halo->layer_values;
    double *memory = calloc(4 * values, sizeof *memory);
    for (int side = 0; side < 2 && memory; side++) {
        halo->sent[side] = memory + side * values;
        halo->received[side] = memory + (2 + side) * values;
    }
    return memory;
}

void und_deep_halo_destroy(DeepHalo *halo) { free(halo->sent[0]); }

static int64_t wrapped(int64_t cell, int64_t cells) {
    return cell >= 0 && cell < cells ? cell : (cell % cells + cells) % cells;
}

CellRun und_cells_from(const DeepHalo *halo, const Planes *state, int64_t i, int64_t j) {
    const int64_t *cells = state->shape.cells;
    const int last = state->shape.dims - 1;
    const int64_t layer = last ? j : i, width = last ? cells[0] : 1;
    i = wrapped(i, cells[0]);
    if (!halo->rounds || (layer >= 0 && layer < cells[last]))
        return (CellRun){row_at(state, (int64_t[3]){i, wrapped(j, cells[1])}), state->pitch, cells[0] - i};
    const double *values =
        halo->received[layer >= 0] + (layer < 0 ? -1 - layer : layer - cells[last]) * halo->layer_values;
    return last ? (CellRun){values + i, width, width - i} : (CellRun){values, 1, 1};
}

void und_deep_halo_exchange(DeepHalo *halo, const Planes *state) {
    const UndRanks *ranks = halo->problem->options.ranks;
    const int last = state->shape.dims - 1;
    const size_t width = halo->layer_values / state->count;
    for (int round = 0; round < halo->rounds; round++) {
        const int layers = REACH / halo->rounds, first = round * layers;
        for (int side = 0; side < 2; side++)
            for (int depth = 0; depth < layers && halo->neighbour[side] >= 0; depth++) {
                int64_t layer = side ? state->shape.cells[last] - 1 - first - depth : first + depth;
                CellRun from = und_cells_from(halo, state, last ? 0 : layer, last ? layer : 0);
                for (int n = 0; n < state->count; n++)
                    memcpy(halo->sent[side] + depth * halo->layer_values + n * width, from.values + n * from.pitch,
                           width * sizeof(double));
            }
        double *const received[2] = {halo->received[0] + first * halo->layer_values,
                                     halo->received[1] + first * halo->layer_values};
        ranks->begin_exchange(ranks->context, halo->neighbour, halo->sent, received, layers * halo->layer_values);
        ranks->finish_exchange(ranks->context);
    }
}

#include "solver/grid/halo.h"

#include <stdlib.h>

/* The layers at one end of the slab: its outermost cells, or the ghosts beyond. */
static UndBox layers_at(const Planes *planes, int side, bool beyond) {
    const int last = planes->shape.dims - 1, ghost = planes->shape.ghost;
    const int64_t *cells = planes->shape.cells;
    UndBox box = {.first = {-ghost}, .count = {cells[0] + 2 * ghost, cells[1], cells[2]}};
    box.first[last] = side ? cells[last] - (beyond ? 0 : ghost) : beyond ? -ghost : 0;
    box.count[last] = ghost;
    return box;
}

static size_t values_in_layers(const Planes *planes) {
    UndBox box = layers_at(planes, 0, false);
    return box.count[0] * box.count[1] * box.count[2] * planes->count;
}

bool und_halo_create(Halo *halo, const UndRanks *ranks, bool periodic, const Planes *largest) {
    *halo = (Halo){.ranks = ranks, .neighbour = {-1, -1}};
    if (!ranks) return true;
    size_t values = values_in_layers(largest);
    double *buffers = calloc(4 * values, sizeof *buffers);
    if (!buffers) return false;
    for (int side = 0; side < 2; side++) {
        int other = ranks->rank + (side ? 1 : -1);
        if (periodic || (other >= 0 && other < ranks->count))
            halo->neighbour[side] = (other + ranks->count) % ranks->count;
        halo->send[side] = buffers + side * values;
        halo->receive[side] = buffers + (2 + side) * values;
    }
    return true;
}

void und_halo_destroy(Halo *halo) {
    free(halo->send[0]);
    *halo = (Halo){0};
}

void und_halo_begin(Halo *halo, const Planes *planes) {
    if (!halo->ranks) return;
    for (int side = 0; side < 2; side++) {
        UndBox box = layers_at(planes, side, false);
        double *values = halo->send[side];
        for (int n = 0; n < planes->count && halo->neighbour[side] >= 0; n++)
            values = und_planes_pack(planes, n, &box, values);
    }
    halo->ranks->begin_exchange(halo->ranks->context, halo->neighbour, halo->send, halo->receive,
                                values_in_layers(planes));
}

void und_halo_finish(Halo *halo, const Planes *planes) {
    if (!halo->ranks) return;
    halo->ranks->finish_exchange(halo->ranks->context);
    for (int side = 0; side < 2; side++) {
        UndBox box = layers_at(planes, side, true);
        const double *values = halo->receive[side];
        for (int n = 0; n < planes->count && halo->neighbour[side] >= 0; n++)
            values = und_planes_unpack(planes, n, &box, values);
    }
}

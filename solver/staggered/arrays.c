/* Which arrays a run needs, and their memory. */
#include "solver/staggered/staggered.h"

static bool has_sponges(const UndSetup *setup) {
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) {
        UndBoundaryKind kind = setup->boundary[edge / 2][edge % 2].kind;
        if (kind != UND_WALL && kind != UND_PERIODIC) return true;
    }
    return false;
}

static bool starts_moving(const UndSetup *setup) {
    for (int axis = 0; axis < setup->grid.dims; axis++)
        if (setup->initial.velocity[axis].sample || setup->initial.velocity[axis].constant != 0) return true;
    return false;
}

PlaneCounts und_count_planes(const UndSetup *setup) {
    const int dims = setup->grid.dims;
    const bool makes_waves = has_boundary(setup, UND_WAVES);
    return (PlaneCounts){.state = VELOCITY + dims + (setup->water.breaking && !setup->water.hydrostatic),
                         .ground = SILL + dims,
                         .manning_map = setup->water.manning.sample != NULL,
                         .calm =
                             CALM_VELOCITY + (makes_waves || (has_sponges(setup) && starts_moving(setup)) ? dims : 0),
                         .records = setup->track_maxima ? RECORDS : 0,
                         .psi = dims == 2 && (makes_waves || has_boundary(setup, UND_OPEN))};
}

typedef struct {
    Planes *planes;
    int count; /* 0 if this run has no use for it */
    int axis;  /* along which alone it runs, or -1 for the whole mesh */
} Array;

enum { ARRAYS = 10 };

static void list_arrays(Staggered *run, Array arrays[ARRAYS]) {
    const PlaneCounts counts = und_count_planes(&run->problem->setup);
    Basin *basin = &run->basin;
    const Array list[ARRAYS] = {
        {&run->state, counts.state, -1},       {&run->spare, counts.state, -1},
        {&basin->ground, counts.ground, -1},   {&basin->manning_map, counts.manning_map, -1},
        {&basin->calm, counts.calm, -1},       {&basin->records, counts.records, -1},
        {&run->psi, counts.psi, -1},           {&basin->metric, dims_of(run) == 1 ? METRIC_PLANES : 1, 0},
        {&basin->sponge[0], SPONGE_PLANES, 0}, {&basin->sponge[1], SPONGE_PLANES, 1}};
    for (int n = 0; n < ARRAYS; n++) arrays[n] = list[n];
}

bool und_create_arrays(Staggered *run) {
    const int64_t *cells = run->mesh.count;
    const bool single = run->problem->plan.precision == UND_SINGLE;
    Array arrays[ARRAYS];
    list_arrays(run, arrays);
    for (const Array *array = arrays; array < arrays + ARRAYS; array++) {
        Shape shape = array->axis < 0 ? (Shape){dims_of(run), {cells[0], cells[1], 1}, REACH, single}
                                      : (Shape){1, {cells[array->axis], 1, 1}, REACH, single};
        if (array->count && !und_planes_create(array->planes, &shape, array->count)) return false;
    }
    return true;
}

void und_destroy_arrays(Staggered *run) {
    Array arrays[ARRAYS];
    list_arrays(run, arrays);
    for (int n = 0; n < ARRAYS; n++) und_planes_destroy(arrays[n].planes);
}

/* The calm state of the margins that absorb, for the next sweep. A wave maker's is its incoming waves, which so pass
 * through unchanged while all else dies away.
 *
 * In 2-D a margin is a perfectly matched layer (Berenger, 1994): the part psi of the surface that the flow along the
 * edge has raised is damped only at that flow's own rate epsilon, and not at the full rate sigma.
 *
 *     psi_t = -(h v)_y - epsilon psi,      calm surface = (1 - epsilon/sigma) psi
 *
 * Waves at any angle then enter it without reflection. With epsilon = 0 they would drive currents that nothing stops.
 */
#include "solver/simd/isa.h"
#include "solver/staggered/staggered.h"

enum { THREADED_CELLS = 4096 };

/* A margin's rows of cells, as they lie in memory. */
typedef struct {
    const Staggered *run;
    const Margin *margin;
    const float *wave; /* NULL, or one field of the incoming waves at the margin's first cell */
    ptrdiff_t wave_stride[2];
    const Planes *planes;
    int plane;
    double factor; /* of the wave; or the drift, for psi */
} Pass;

static Pass pass_over(const Staggered *run, const Margin *margin, int field, double time) {
    const ptrdiff_t width = margin->cells.count[margin->axis];
    Pass pass = {.run = run, .margin = margin, .factor = field == WAVE_INWARD && margin->side ? -1 : 1};
    if (margin->maker) pass.wave = und_wave_field(margin->maker, field, time) + (margin->side ? width - 1 : 0);
    pass.wave_stride[margin->axis] = margin->side ? -1 : 1;
    pass.wave_stride[!margin->axis] = width;
    return pass;
}

#define ROW_OF_EITHER_PRECISION static inline __attribute__((always_inline)) void

static inline double load(const void *values, ptrdiff_t n, bool single) {
    return single ? ((const float *)values)[n] : ((const double *)values)[n];
}

static inline void store(void *values, ptrdiff_t n, double value, bool single) {
    if (single)
        ((float *)values)[n] = (float)value;
    else
        ((double *)values)[n] = value;
}

static void *row_of(const Pass *pass, const Planes *planes, int plane, int64_t j) {
    const int64_t *first = pass->margin->cells.first;
    return (char *)planes->origin +
           offset_of(planes, plane, first[0], first[1] + j, 0) * (ptrdiff_t)value_size(&planes->shape);
}

ROW_OF_EITHER_PRECISION fill_row(const Pass *pass, int64_t j, bool single) {
    const Margin *margin = pass->margin;
    const MarginLine *line = margin->lines + (margin->axis ? 0 : j);
    const float *wave = pass->wave ? pass->wave + j * pass->wave_stride[1] : NULL;
    const ptrdiff_t stride = pass->wave_stride[0], width = margin->cells.count[0];
    const double dry = pass->run->basin.dry_depth, factor = pass->factor;
    const int plane = pass->plane, axis = margin->axis;
    void *calm = row_of(pass, &pass->run->basin.calm, plane, j);
    for (ptrdiff_t i = 0; i < width; i++, line += axis) {
        double still = plane == CALM_SURFACE ? line->surface : line->velocity[plane - CALM_VELOCITY];
        if (line->depth > dry) store(calm, i, still + (wave ? factor * wave[i * stride] : 0), single);
    }
}

/* In a corner, the other edge's sponge damps psi too. */
ROW_OF_EITHER_PRECISION match_row(const Pass *pass, int64_t j, bool single) {
    const Staggered *run = pass->run;
    const Margin *margin = pass->margin;
    const int axis = margin->axis, along = !axis;
    const Planes *sponge = run->basin.sponge;
    const int64_t *first = margin->cells.first;
    const double half = pass->factor / 2, inverse_spacing = run->basin.inverse_spacing[along];
    const double row_rate = value_in(&sponge[1], CELL_RATE, first[1] + j, 0),
                 row_slip = value_in(&sponge[1], ALONG_RATE, first[1] + j, 0);
    const void *velocity = row_of(pass, &run->state, VELOCITY + along, j);
    void *calm = row_of(pass, &run->basin.calm, CALM_SURFACE, j), *psi = row_of(pass, &run->psi, 0, j);
    const float *wave = pass->wave ? pass->wave + j * pass->wave_stride[1] : NULL;
    for (ptrdiff_t i = 0; i < margin->cells.count[0]; i++) {
        const MarginLine *line = margin->lines + (axis ? i : j);
        if (!(line->depth > run->basin.dry_depth)) continue;
        double outflow = 0;
        for (int face = 0; face < 2; face++) {
            double incoming = wave ? wave[i * pass->wave_stride[0] + face * pass->wave_stride[along]] : 0;
            double flow =
                load(velocity, i + face * run->state.stride[along], single) - line[face].velocity[along] - incoming;
            outflow += (2 * face - 1) * flow * line[face].face_depth;
        }
        double column_rate = load(sponge[0].origin, offset_of(&sponge[0], CELL_RATE, first[0] + i, 0, 0), single);
        double column_slip = load(sponge[0].origin, offset_of(&sponge[0], ALONG_RATE, first[0] + i, 0, 0), single);
        double leak = axis ? row_slip + column_rate : column_slip + row_rate, old = load(psi, i, single);
        double middle = (old - half * outflow * inverse_spacing) / (1 + half * leak);
        store(psi, i, 2 * middle - old, single);
        store(calm, i, load(calm, i, single) + (1 - leak / (row_rate + column_rate)) * middle, single);
    }
}

static void fill_any_row(const Pass *pass, int64_t j) {
    if (pass->run->state.shape.single)
        fill_row(pass, j, true);
    else
        fill_row(pass, j, false);
}

static void match_any_row(const Pass *pass, int64_t j) {
    if (pass->run->state.shape.single)
        match_row(pass, j, true);
    else
        match_row(pass, j, false);
}

static void each_row(const Pass *pass, void (*visit)(const Pass *pass, int64_t j)) {
    const int64_t *count = pass->margin->cells.count;
    const int threads = count[0] * count[1] < THREADED_CELLS ? 1 : pass->run->problem->options.threads;
    for (int64_t j = 0; j < count[1] && threads == 1; j++) visit(pass, j);
    if (threads == 1) return;
#pragma omp parallel num_threads(threads)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static) nowait
        for (int64_t j = 0; j < count[1]; j++) visit(pass, j);
        und_restore_denormals(mode);
    }
}

static void fill_calm(const Staggered *run, const Margin *margin, double surface_time, double velocity_time) {
    for (int field = WAVE_SURFACE; field <= (margin->maker ? dims_of(run) : 0); field++) {
        Pass pass = pass_over(run, margin, field, field == WAVE_SURFACE ? surface_time : velocity_time);
        pass.plane = field == WAVE_SURFACE ? CALM_SURFACE
                                           : CALM_VELOCITY + (field == WAVE_INWARD ? margin->axis : !margin->axis);
        each_row(&pass, fill_any_row);
    }
}

void und_calm_margins(Staggered *run, double time, double drift, double velocity_time) {
    if (!has_boundary(&run->problem->setup, UND_WAVES) && !run->psi.origin) return;
    for (const Margin *margin = run->edges; margin < run->edges + 4; margin++) {
        if (!absorbs(margin->kind)) continue;
        fill_calm(run, margin, time + drift / 2, velocity_time);
        if (!run->psi.origin) continue;
        Pass pass = pass_over(run, margin, WAVE_ALONG, time + drift / 2);
        pass.factor = drift;
        each_row(&pass, match_any_row);
    }
    und_fill_calm_ghosts(run);
}

void und_start_waves(Staggered *run) {
    const Planes *calm = &run->basin.calm;
    for (const Margin *margin = run->edges; margin < run->edges + 4; margin++) {
        const int64_t *first = margin->cells.first, *count = margin->cells.count;
        if (!margin->maker) continue;
        fill_calm(run, margin, 0, 0);
        for (int64_t j = first[1]; j < first[1] + count[1]; j++)
            for (int64_t i = first[0]; i < first[0] + count[0]; i++) {
                const MarginLine *line = &margin->lines[margin->axis ? i - first[0] : j - first[1]];
                for (int plane = 0; plane < calm->count; plane++) {
                    int own = plane == CALM_SURFACE ? SURFACE : VELOCITY + plane - CALM_VELOCITY;
                    double still = plane == CALM_SURFACE ? line->surface : line->velocity[plane - CALM_VELOCITY];
                    set_value_in(&run->state, own, i, j,
                                 value_in(&run->state, own, i, j) + (value_in(calm, plane, i, j) - still));
                }
            }
    }
}

/* Sponges within the grid, and the hidden margins beyond its edges: their sizes, their rates and their lines. */
#include "solver/plan/samples.h"
#include "solver/staggered/staggered.h"

#include <stdlib.h>

#define WAVELENGTHS 0.4  /* across a wave maker's margin in 2-D, which returns 3 % of a wave at 45 degrees */
#define DEPTHS 2.0       /* across any margin that absorbs dispersive waves, since the alpha terms are not matched */
#define SLIP 12.0        /* the damping across such a margin, over that along it */
#define SPONGE_DECAY 4.0 /* a long wave that crosses a sponge keeps e^-4 */
#define MAKER_DECAY 6.5  /* which is also how far a wave maker falls short */

enum { OPEN_MARGIN = 16, MAKER_MARGIN = 24, WIDEST_MARGIN = ZONE_REACH - 1 }; /* cells */

static int64_t margin_width(const UndSetup *setup, const Survey *survey, int edge) {
    const UndBoundary *boundary = boundary_at(setup, edge);
    if (is_held(boundary->kind)) return REACH;
    if (!absorbs(boundary->kind)) return 0;
    const WaterColumn column = und_unrelaxed_column(setup, survey->edge_depth[edge / 2][edge % 2]);
    const bool makes_waves = boundary->kind == UND_WAVES;
    const double period = makes_waves ? und_typical_period(&boundary->waves) : 0;
    double width = setup->water.hydrostatic ? 0 : DEPTHS * column.depth;
    if (period > 0 && setup->grid.dims == 2)
        width = fmax(width, WAVELENGTHS * 2 * M_PI / und_wave_number(&column, 2 * M_PI / period));
    double cells = ceil(width / spacing_along(&setup->grid, edge / 2));
    return (int64_t)fmin(fmax(cells, makes_waves ? MAKER_MARGIN : OPEN_MARGIN), WIDEST_MARGIN);
}

void und_size_margins(const UndSetup *setup, const Survey *survey, int64_t margins[3][2]) {
    for (int edge = 0; edge < 6; edge++)
        margins[edge / 2][edge % 2] = edge < 2 * setup->grid.dims ? margin_width(setup, survey, edge) : 0;
}

/* The rate rises as the square of the distance into the sponge. `position` is in cells from the grid's low edge. The
 * flow along a margin is damped in full only far out, where the waves have died and their currents must. */
static double sponge_rate(const Staggered *run, int axis, int side, int plane, double position) {
    const Problem *problem = run->problem;
    const UndBoundary *boundary = &problem->setup.boundary[axis][side];
    double spacing = spacing_along(&problem->setup.grid, axis), depth = problem->survey.edge_depth[axis][side];
    double inside = boundary->kind == UND_SPONGE ? boundary->width / spacing : 0;
    double width = inside + (double)run->margins[axis][side];
    if (width == 0 || is_held(boundary->kind)) return 0;
    double beyond = side ? position - (double)problem->setup.grid.axis[axis].cells : -position;
    double share = fmin(fmax((beyond + inside) / width, 0), 1);
    double speed = depth > 0 ? sqrt(problem->setup.water.gravity * depth) : problem->survey.fastest;
    double decay = boundary->kind == UND_WAVES ? MAKER_DECAY : SPONGE_DECAY;
    double rate = fmin(3 * decay * speed / (width * spacing), 1 / problem->plan.time_step) * share * share;
    return plane == ALONG_RATE && absorbs(boundary->kind) ? rate * (share / SLIP + (1 - 1 / SLIP) * pow(share, 16))
                                                          : rate;
}

void und_fill_sponges(Staggered *run) {
    for (int axis = 0; axis < dims_of(run); axis++) {
        const double cells = (double)run->problem->setup.grid.axis[axis].cells;
        const UndBoundary *ends = run->problem->setup.boundary[axis];
        for (int64_t i = -REACH; i < run->mesh.count[axis] + REACH; i++)
            for (int plane = 0; plane < SPONGE_PLANES; plane++) {
                double position = (double)(run->mesh.first[axis] + i) + (plane == FACE_RATE ? 0 : 0.5);
                if (position < 0 && ends[0].kind == UND_WALL) position = -position;
                if (position > cells && ends[1].kind == UND_WALL) position = 2 * cells - position;
                set_value_in(&run->basin.sponge[axis], plane, i, 0,
                             sponge_rate(run, axis, 0, plane, position) + sponge_rate(run, axis, 1, plane, position));
            }
    }
}

static WaterColumn column_for_maker(const void *run, double depth) { return und_column_of(run, depth); }

/* The cells of the margin beyond an edge that this rank has. */
static int64_t own_width(const Staggered *run, int axis, int side) {
    const int64_t end = run->mesh.first[axis] + run->mesh.count[axis];
    return (side ? end > cells_along(&run->problem->setup.grid, axis) : run->mesh.first[axis] < 0)
               ? run->margins[axis][side]
               : 0;
}

/* Where two margins that absorb meet, the corner is a wave maker's, or else that of the one beyond x. */
static bool yields_corner(const UndSetup *setup, int axis, int side, int end) {
    const UndBoundaryKind own = setup->boundary[axis][side].kind, other = setup->boundary[!axis][end].kind;
    return absorbs(own) && absorbs(other) && (own == other ? axis == 1 : other == UND_WAVES);
}

static bool create_margin(Staggered *run, int axis, int side) {
    const Problem *problem = run->problem;
    const int64_t width = own_width(run, axis, side);
    Margin *margin = &run->edges[2 * axis + side];
    if (!width) return true;
    *margin = (Margin){problem->setup.boundary[axis][side].kind, axis, side, .cells = mesh_cells(run)};
    margin->cells.first[axis] = side ? run->mesh.count[axis] - width : 0;
    margin->cells.count[axis] = width;
    for (int end = 0; end < 2; end++) {
        int64_t corner = yields_corner(&problem->setup, axis, side, end) ? own_width(run, !axis, end) : 0;
        margin->cells.first[!axis] += end ? 0 : corner;
        margin->cells.count[!axis] -= corner;
    }
    const int64_t lines = margin->cells.count[!axis] + (dims_of(run) == 2);
    margin->lines = calloc(lines, sizeof *margin->lines);
    if (margin->kind != UND_WAVES || !margin->lines) return margin->lines;
    margin->maker = und_create_wave_maker(&problem->setup, &problem->survey,
                                          &(WaveZone){.edge = 2 * axis + side,
                                                      .first_line = run->mesh.first[!axis] + margin->cells.first[!axis],
                                                      .lines = lines,
                                                      .first_cell = -(int)width,
                                                      .cells = (int)width,
                                                      .is_staggered = true,
                                                      .column = column_for_maker,
                                                      .context = run,
                                                      .threads = problem->options.threads});
    return margin->maker;
}

bool und_create_margins(Staggered *run) {
    for (int edge = 0; edge < 2 * dims_of(run); edge++)
        if (!create_margin(run, edge / 2, edge % 2)) return false;
    return true;
}

void und_destroy_margins(Staggered *run) {
    for (int edge = 0; edge < 4; edge++) {
        free(run->edges[edge].lines);
        und_destroy_wave_maker(run->edges[edge].maker);
    }
}

/* An inflow starts with one velocity all along its wet part, or else spreads evenly over an edge that is dry. */
static void share_inflow(const Staggered *run, Margin *margin) {
    const UndSetup *setup = &run->problem->setup;
    double sum = 0, wet = 0;
    for (int64_t line = 0; line < cells_along(&setup->grid, !margin->axis); line++) {
        double depth = und_depth_on_edge(setup, 2 * margin->axis + margin->side, line);
        if (depth > run->basin.dry_depth) sum += depth, wet++;
    }
    for (int64_t line = 0; line < margin->cells.count[!margin->axis]; line++) {
        double depth = und_depth_on_edge(setup, 2 * margin->axis + margin->side, run->mesh.first[!margin->axis] + line);
        margin->lines[line].inflow_share = !wet ? 1 : depth > run->basin.dry_depth ? depth * wet / sum : 0;
    }
}

void und_note_margins(Staggered *run) {
    const Planes *calm = &run->basin.calm;
    for (Margin *margin = run->edges; margin < run->edges + 4; margin++) {
        const int axis = margin->axis;
        for (int64_t n = 0; margin->lines && n < margin->cells.count[!axis] + (dims_of(run) == 2); n++) {
            const int64_t middle = margin->cells.first[axis] + margin->cells.count[axis] / 2;
            const int64_t place = margin->cells.first[!axis] + n, i = axis ? place : middle, j = axis ? middle : place;
            MarginLine *line = &margin->lines[n];
            line->surface = value_in(calm, CALM_SURFACE, i, j);
            line->depth = line->surface - value_in(&run->basin.ground, FLOOR, i, j);
            if (dims_of(run) == 2)
                line->face_depth = fmax(fmin(line->surface, value_in(calm, CALM_SURFACE, i - axis, j - !axis)) -
                                            value_in(&run->basin.ground, SILL + !axis, i, j),
                                        0);
            for (int plane = CALM_VELOCITY; plane < calm->count; plane++)
                line->velocity[plane - CALM_VELOCITY] = value_in(calm, plane, i, j);
        }
        if (margin->lines && margin->kind == UND_INFLOW) share_inflow(run, margin);
    }
}

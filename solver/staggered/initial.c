/* Fills a new run's arrays from the user's fields. A margin takes those of the grid's outermost cells. */
#include "solver/base/error.h"
#include "solver/plan/samples.h"
#include "solver/staggered/staggered.h"

#include <stdlib.h>

/* Until the velocities are on their faces, the spare state holds those in the cells: for each axis, without the
 * solitary waves and with them. */
enum { CALM_FLOW, WHOLE_FLOW, FLOWS };

typedef struct {
    Staggered *run;
    const Solitary *waves;
    double first_bad; /* minus the number of the first cell with an impossible value */
} Filling;

static void fill_cell(const Filling *filling, int64_t i, int64_t j, Sample *sample) {
    const Staggered *run = filling->run;
    const UndSetup *setup = &run->problem->setup;
    const Basin *basin = &run->basin;
    const double bed = sample->property[BED];
    const bool is_wet = sample->level > bed;
    set_value_in(&basin->ground, FLOOR, i, j, bed - basin->rest_level + 0.0);
    set_value_in(&basin->calm, CALM_SURFACE, i, j, (is_wet ? sample->level : bed) - basin->rest_level + 0.0);
    if (basin->manning_map.origin) set_value_in(&basin->manning_map, 0, i, j, sample->property[MANNING]);
    for (int n = 0; n < basin->records.count; n++) set_value_in(&basin->records, n, i, j, NAN);
    for (int axis = 0; axis < dims_of(run); axis++)
        set_value_in(&run->spare, FLOWS * axis + CALM_FLOW, i, j, sample->velocity[axis]);
    for (size_t n = 0; n < setup->initial.soliton_count && is_wet; n++) {
        for (int axis = 0; axis < dims_of(run); axis++)
            sample->point[axis] = centre_of(&setup->grid, axis, run->mesh.first[axis] + (axis ? j : i));
        und_add_solitary(setup, n, &filling->waves[n], sample, &(double){0});
    }
    set_value_in(&run->state, SURFACE, i, j, (is_wet ? sample->level : bed) - basin->rest_level + 0.0);
    for (int axis = 0; axis < dims_of(run); axis++)
        set_value_in(&run->spare, FLOWS * axis + WHOLE_FLOW, i, j, sample->velocity[axis]);
}

static void fill_run(void *context, const int64_t at[3], int count) {
    Filling *filling = context;
    const Staggered *run = filling->run;
    const UndSetup *setup = &run->problem->setup;
    const UndGrid *grid = &setup->grid;
    const int64_t first = run->mesh.first[0] + at[0], row = nearest_in_grid(grid, 1, run->mesh.first[1] + at[1]);
    double x[SAMPLE_RUN] = {0};
    Sample samples[SAMPLE_RUN];
    for (int i = 0; i < count; i++) x[i] = centre_of(grid, 0, nearest_in_grid(grid, 0, first + i));
    und_sample(setup, x, centre_of(grid, 1, row), 0, count, samples);
    for (int i = 0; i < count; i++) {
        UndError unused;
        if (!und_check_sample(setup, &samples[i], &unused))
            filling->first_bad =
                fmax(filling->first_bad, -cell_number(grid, (int64_t[3]){nearest_in_grid(grid, 0, first + i), row}));
        fill_cell(filling, at[0] + i, at[1], &samples[i]);
    }
}

static bool fill_from_fields(Staggered *run, UndError *error) {
    const UndSetup *setup = &run->problem->setup;
    Solitary *waves = calloc(setup->initial.soliton_count + 1, sizeof *waves);
    Filling filling = {run, waves, -INFINITY};
    UndBox cells = mesh_cells(run);
    bool has_memory = und_all_have_memory(run->problem, waves != NULL, error) && waves;
    for (size_t n = 0; has_memory && n < setup->initial.soliton_count; n++)
        und_shape_solitary(setup, n, &waves[n], NULL, error);
    if (has_memory) und_each_run(&cells, SAMPLE_RUN, fill_run, &filling);
    free(waves);
    reduce_over_ranks(run->problem, &filling.first_bad, 1, UND_MAX);
    return has_memory && (filling.first_bad == -INFINITY || und_refuse_cell(setup, -filling.first_bad, error));
}

/* Fourth order, but no overshoot at a jump. Water starts to move only where it stands over a face on both sides. */
static double face_velocity(const Staggered *run, int flow, int axis, int64_t i, int64_t j) {
    double u[4], sill = value_in(&run->basin.ground, SILL + axis, i, j);
    for (int n = 0; n < 4; n++)
        u[n] = value_in(&run->spare, FLOWS * axis + flow, i + !axis * (n - 2), j + axis * (n - 2));
    if (u[1] == 0 && u[2] == 0) return 0;
    for (int side = -1; side <= 0; side++) {
        int64_t x = i + !axis * side, y = j + axis * side;
        if (fmin(depth_in(run, x, y), value_in(&run->state, SURFACE, x, y) - sill) <= run->basin.dry_depth) return 0;
    }
    double low_bend = u[0] - 2 * u[1] + u[2], high_bend = u[1] - 2 * u[2] + u[3];
    double bend = (low_bend + high_bend) / 2, most = 4 * fmin(fabs(low_bend), fabs(high_bend));
    return (u[1] + u[2]) / 2 - fmin(fmax(bend, -most), most) / 8;
}

static void move_velocities_to_faces(Staggered *run) {
    const Planes *calm = &run->basin.calm;
    Layout layouts[VELOCITY + 3];
    for (int plane = 0; plane < run->spare.count; plane++) layouts[plane] = (Layout){-1, plane / FLOWS};
    und_fill_ghosts(run, &run->spare, layouts);
    for (int64_t j = 0; j < run->mesh.count[1]; j++)
        for (int axis = 0; axis < dims_of(run); axis++)
            for (int64_t i = 0; i < run->mesh.count[0]; i++) {
                set_value_in(&run->state, VELOCITY + axis, i, j, face_velocity(run, WHOLE_FLOW, axis, i, j));
                if (calm->count > CALM_VELOCITY)
                    set_value_in(calm, CALM_VELOCITY + axis, i, j, face_velocity(run, CALM_FLOW, axis, i, j));
            }
}

/* w = -h div u + (3/2) u grad b, which leaves the spring at rest. Beside a step or a shore it starts at 0. */
static double vertical_velocity(const Staggered *run, int64_t i, int64_t j) {
    const Basin *basin = &run->basin;
    double depth = depth_in(run, i, j), w = 0;
    if (value_in(&run->state, SURFACE, i, j) - value_in(&basin->ground, RIM, i, j) <= depth / 4 + basin->dry_depth)
        return 0;
    for (int axis = 0; axis < dims_of(run); axis++)
        for (int side = 0; side < 2; side++) {
            int64_t outward = 2 * side - 1, x = i + !axis * outward, y = j + axis * outward;
            double u = value_in(&run->state, VELOCITY + axis, i + !axis * side, j + axis * side) * (double)outward;
            if (u == 0) continue;
            if (dims_of(run) == 1) u *= value_in(&basin->metric, side ? HIGH_SHARE : LOW_SHARE, i, 0);
            double rise = value_in(&basin->ground, FLOOR, x, y) - value_in(&basin->ground, FLOOR, i, j);
            w += u *
                 (0.75 * fmin(fmax(rise * basin->inverse_spacing[axis], -1), 1) - depth * basin->inverse_spacing[axis]);
        }
    return w;
}

bool und_start_staggered(Staggered *run, UndError *error) {
    Basin *basin = &run->basin;
    if (!fill_from_fields(run, error)) return false;
    const UndBox cells = mesh_cells(run);
    und_shape_ground(run, &cells);
    und_fill_metric(run);
    und_fill_sponges(run);
    und_fill_state_ghosts(run);
    move_velocities_to_faces(run);
    und_fill_calm_ghosts(run);
    und_note_margins(run);
    und_note_bed(run);
    und_start_waves(run);
    und_hold_edges(run, 0, 0);
    und_fill_state_ghosts(run);
    for (int64_t j = 0; j < run->mesh.count[1]; j++)
        for (int64_t i = 0; i < run->mesh.count[0]; i++) {
            if (basin->dispersive) set_value_in(&run->state, VERTICAL, i, j, vertical_velocity(run, i, j));
            for (int plane = 0; plane < run->spare.count; plane++) set_value_in(&run->spare, plane, i, j, 0);
        }
    und_fill_state_ghosts(run);
    if (basin->manning_map.origin) und_fill_ghosts(run, &basin->manning_map, &(Layout){-1, -1});
    return true;
}

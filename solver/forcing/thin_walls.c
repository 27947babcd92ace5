#include "solver/forcing/thin_walls.h"

#include "solver/base/error.h"
#include "solver/grid/grid.h"

/* In cells. The small shift keeps a line with round coordinates from passing exactly through a centre. */
static double position_of(const UndGrid *grid, int axis, const UndPoint *point) {
    return ((axis ? point->y : point->x) - grid->axis[axis].min) / spacing_along(grid, axis) + (axis ? 1e-6 : 1.7e-6);
}

typedef struct {
    const UndGrid *grid;
    void (*visit)(void *context, WallFace face);
    void *context;
    size_t count;
} Walk;

static void offer(Walk *walk, WallFace face, double position) {
    double nearest = floor(position + 0.5);
    if (!(nearest >= 0 && nearest <= (double)cells_along(walk->grid, face.axis))) return;
    face.at[face.axis] = (int64_t)nearest;
    walk->count++;
    if (walk->visit) walk->visit(walk->context, face);
}

static void cross_lines(Walk *walk, const UndPoint ends[2], int axis, double crest) {
    const UndGrid *grid = walk->grid;
    const double from = position_of(grid, !axis, &ends[0]), to = position_of(grid, !axis, &ends[1]);
    const double start = position_of(grid, axis, &ends[0]), end = position_of(grid, axis, &ends[1]);
    const double run[2] = {ends[1].x - ends[0].x, ends[1].y - ends[0].y}, lines = (double)cells_along(grid, !axis);
    const int64_t first = (int64_t)fmin(fmax(ceil(fmin(from, to) - 0.5), 0), lines);
    const int64_t last = (int64_t)fmin(fmax(ceil(fmax(from, to) - 0.5), 0), lines);
    for (int64_t line = first; line < last; line++)
        offer(walk, (WallFace){axis, {line, line}, crest, fabs(run[!axis]) / hypot(run[0], run[1])},
              start + (end - start) * ((double)line + 0.5 - from) / (to - from));
}

size_t und_each_wall_face(const UndGrid *grid, const UndThinWall *wall, void (*visit)(void *context, WallFace face),
                          void *context) {
    Walk walk = {grid, visit, context, 0};
    for (size_t n = 0; n < wall->point_count; n++) {
        if (grid->dims == 1)
            offer(&walk, (WallFace){.crest = wall->crest, .facing = 1}, position_of(grid, 0, &wall->points[n]));
        for (int axis = 0; axis < 2 && grid->dims == 2 && n > 0; axis++)
            cross_lines(&walk, &wall->points[n - 1], axis, wall->crest);
    }
    return walk.count;
}

bool und_check_walls(const UndSetup *setup, UndError *error) {
    for (size_t n = 0; n < setup->wall_count; n++)
        if (!und_each_wall_face(&setup->grid, &setup->walls[n], NULL, NULL))
            return und_refuse(error, UND_ABOUT_WALL, (int)n,
                              "This wall parts no two cells: it lies outside the grid, or is shorter than a cell. Its "
                              "points are in the grid's x and y.");
    return true;
}

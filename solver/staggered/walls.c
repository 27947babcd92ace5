/* Thin walls are raised sills, over which water flows as over a weir. */
#include "solver/staggered/staggered.h"

#include <stdlib.h>

#define NEVER_OVERTOPPED 1e5 /* m */

/* The faces up to one beyond the mesh's last cell shape its rims. Until there is room, they are only counted. */
static void keep_face(Staggered *run, WallFace face) {
    for (int axis = 0; axis < 2; axis++) {
        face.at[axis] -= run->mesh.first[axis];
        if (face.at[axis] < 0 || face.at[axis] >= run->mesh.count[axis] + (axis == face.axis)) return;
    }
    face.crest = fmin(face.crest - run->basin.rest_level, NEVER_OVERTOPPED);
    if (run->walls.faces) run->walls.faces[run->walls.count] = face;
    run->walls.count++;
}

/* A wall that meets an edge goes on through its margin, and one on a periodic edge stands on both. */
static void keep_with_copies(void *context, WallFace face) {
    Staggered *run = context;
    const UndSetup *setup = &run->problem->setup;
    const int axis = face.axis, along = !axis;
    const int64_t line = face.at[along], cells = cells_along(&setup->grid, axis);
    const int64_t first = line - (line == 0 ? run->margins[along][0] : 0);
    const int64_t last = line + (line == cells_along(&setup->grid, along) - 1 ? run->margins[along][1] : 0);
    const bool on_seam = setup->boundary[axis][0].kind == UND_PERIODIC && face.at[axis] % cells == 0;
    for (face.at[along] = first; face.at[along] <= last; face.at[along]++) {
        WallFace twin = face;
        twin.at[axis] = cells - face.at[axis];
        keep_face(run, face);
        if (on_seam) keep_face(run, twin);
    }
}

static void list_faces(Staggered *run) {
    const UndSetup *setup = &run->problem->setup;
    run->walls.count = 0;
    for (size_t n = 0; n < setup->wall_count; n++)
        und_each_wall_face(&setup->grid, &setup->walls[n], keep_with_copies, run);
}

bool und_place_walls(Staggered *run) {
    list_faces(run);
    run->walls.faces = calloc(run->walls.count + 1, sizeof *run->walls.faces);
    if (run->walls.faces) list_faces(run);
    return run->walls.faces;
}

void und_raise_walls(Staggered *run) {
    const Planes *ground = &run->basin.ground;
    for (const WallFace *face = run->walls.faces; face < run->walls.faces + run->walls.count; face++)
        if (face->crest > value_in(ground, SILL + face->axis, face->at[0], face->at[1]))
            set_value_in(ground, SILL + face->axis, face->at[0], face->at[1], face->crest);
}

/* No cell resolves the drawdown over a crest, so a face would carry the whole depth upstream. The discharge is kept to
 * the critical one, sqrt(g) (2 E/3)^(3/2), where E is the head over the crest with that of the approach. The faces of a
 * slanting wall are longer in all than it is, and carry less each, unless the wall is deep under water. */
static double fastest_overflow(const Staggered *run, const Planes *before, const WallFace *face, int side,
                               double drift) {
    const int axis = face->axis;
    const int64_t i = face->at[0], j = face->at[1], back = 2 * side - 1;
    const double gravity = run->basin.gravity;
    double heads[2], height = INFINITY;
    for (int n = 0; n < 2; n++) {
        const int64_t x = i + !axis * (n - 1), y = j + axis * (n - 1);
        heads[n] = value_in(before, SURFACE, x, y) - face->crest;
        height = fmin(height, face->crest - value_in(&run->basin.ground, FLOOR, x, y));
    }
    const double head = heads[side];
    if (!(head > 0 && height > 0)) return INFINITY;
    const double approach = value_in(before, VELOCITY + axis, i + !axis * back, j + axis * back);
    const double critical = 2 * (head + approach * approach / (2 * gravity)) / 3;
    const double facing = face->facing + (1 - face->facing) * fmax(1 - height / head, 0);
    const double speed = facing * critical * sqrt(gravity * critical) / head;
    /* The sweep takes the depth half a step on, which it predicts from the centred depth on the face. */
    const double missed = fmax(1 - fmax(heads[0] + heads[1], 0) / (2 * head), 0);
    return speed / (1 + missed * speed * drift * run->basin.inverse_spacing[axis] / 2);
}

void und_limit_overflow(Staggered *run, const Planes *before, double drift) {
    for (const WallFace *face = run->walls.faces; face < run->walls.faces + run->walls.count; face++) {
        const double velocity = value_in(&run->state, VELOCITY + face->axis, face->at[0], face->at[1]);
        if (velocity == 0 || face->at[face->axis] == run->mesh.count[face->axis]) continue;
        const double most = fastest_overflow(run, before, face, velocity < 0, drift);
        if (fabs(velocity) > most)
            set_value_in(&run->state, VELOCITY + face->axis, face->at[0], face->at[1], copysign(most, velocity));
    }
}

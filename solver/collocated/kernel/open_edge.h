/* Ghosts for a boundary with a given pressure. The velocity is mirrored evenly and the pressure oddly
 * about that value, so the energy that crosses is the pressure times the face's velocity, as in the
 * equations. An open boundary takes the pressure of a wave that leaves with that velocity. Upwinding
 * would not do: its impedance is that of the spring's fast waves, and it reflects the slow ones. */
#ifndef SOLVER_COLLOCATED_KERNEL_OPEN_EDGE_H
#define SOLVER_COLLOCATED_KERNEL_OPEN_EDGE_H

/* Lanes past `lines` repeat the last line. */
INLINE Vec gather(const double *from, ptrdiff_t stride, int lines) {
    Vec value;
    EACH(lane, LANES) value[lane] = from[(lane < lines ? lane : lines - 1) * stride];
    return value;
}

/* Compresses a cell to a pressure, at constant eta, by Newton's method. */
INLINE Cell pressed(const Physics *physics, Cell cell, Vec pressure) {
    const Cell given = cell;
    for (int round = 0; round < 4; round++) {
        Response response = respond(physics, &cell, 1 / cell.q[DENSITY]);
        Vec change = (pressure - response.pressure) / (cell.q[DENSITY] * response.sound_squared);
        Cell doubled = scaled(&cell, splat(2));
        Vec room =
            0.25 * magnitude(probe(physics, &cell, 0) / (probe(physics, &doubled, 0) - probe(physics, &cell, 0)));
        cell = scaled(&cell, 1 + smaller(room, larger(splat(-0.25), change)));
    }
    return adjust_pressed(physics, &given, pressure, cell);
}

static void open_ghosts(const Domain *domain, const Planes *state, const OpenEdge *edge, const int64_t at[3],
                        int across, int64_t line, int64_t count) {
    const Physics *physics = &domain->physics;
    const int inward = edge->side ? -1 : 1, normal = MOMENTUM + edge->axis;
    const ptrdiff_t step = inward * state->stride[edge->axis], apart = state->stride[across];
    const bool has_waves = edge->incident.depth > 0;
    for (int64_t done = 0; done < count; done += LANES) {
        int lines = count - done < LANES ? (int)(count - done) : LANES;
        double *first = row_at(state, at) + done * apart;
        Vec level = gather(edge->level + line + done, 1, lines), velocity = ZERO, bed[GHOST];
        Cell actual[GHOST], inside[GHOST]; /* with and without the incoming waves */
        EACH(g, GHOST) {
            EACH(n, VARIABLES) actual[g].q[n] = gather(first + g * step + n * state->pitch, apart, lines);
            bed[g] = splat(physics->flat_bed);
            if (domain->bed.origin)
                bed[g] = gather(row_at(&domain->bed, at) + done * domain->bed.stride[across] +
                                    g * inward * domain->bed.stride[edge->axis],
                                domain->bed.stride[across], lines);
            inside[g] = has_waves ? with_incident(edge, GHOST + g, -1, level - bed[g], actual[g]) : actual[g];
            velocity += 2 * FACE_WEIGHT[GHOST + g] * inside[g].q[normal] * specific_volume(physics, &inside[g]);
        }
        Vec outflow = -inward * (velocity - gather(edge->velocity + line + done, 1, lines));
        Vec excess = edge->driven ? edge->signal - rest_pressure(physics, level, bed[0])
                                  : radiating_pressure(physics, &inside[0], level, bed[0], outflow, edge);
        /* Nothing comes back against a supersonic outflow; and by dry land, water only runs off. */
        Vec leaving = -inward * velocity;
        Mask free = less(sound_speed(physics, &inside[0]), leaving), land = NO_LANES;
        EACH(g, GHOST) land |= is_land(physics, &actual[g], level, bed[g]);
        for (int g = 0; g < GHOST; g++) {
            Vec own = respond(physics, &inside[g], specific_volume(physics, &inside[g])).pressure;
            Cell ghost = pressed(physics, inside[g], 2 * (rest_pressure(physics, level, bed[g]) + excess) - own);
            if (has_waves) ghost = with_incident(edge, GHOST - 1 - g, 1, level - bed[g], ghost);
            EACH(n, VARIABLES) {
                Vec value = choose(free | land, actual[g].q[n], ghost.q[n]);
                if (n == normal) value = choose(land, -inward * magnitude(value), value);
                for (int lane = 0; lane < lines; lane++)
                    first[-(g + 1) * step + n * state->pitch + lane * apart] = value[lane];
            }
        }
    }
}

#endif

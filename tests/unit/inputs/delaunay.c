/* Triangulations, held against the definition. */
#include "tests/unit/inputs/fixture.h"

#include "server/formats/inputs/delaunay.h"

#include <stdlib.h>

enum { MOST_POINTS = 60 };

typedef struct {
    Vertex points[MOST_POINTS]; /* by id; small enough for 64 bits */
    size_t count;
    int64_t twice_area;
} Check;

static int64_t cross(Vertex a, Vertex b, Vertex c) {
    return (int64_t)(b.x - a.x) * (c.y - a.y) - (int64_t)(b.y - a.y) * (c.x - a.x);
}

static int64_t lift(Vertex point) { return (int64_t)point.x * point.x + (int64_t)point.y * point.y; }

/* Lifted onto a paraboloid, no point may lie below the triangle's plane. */
static void check_triangle(void *context, const uint32_t ids[3]) {
    Check *check = context;
    Vertex a = check->points[ids[0]], b = check->points[ids[1]], c = check->points[ids[2]];
    bool sound = cross(a, b, c) > 0;
    for (const Vertex *p = check->points; p < check->points + check->count; p++)
        sound &= lift(*p) * cross(a, b, c) >=
                 lift(a) * cross(*p, b, c) + lift(b) * cross(a, *p, c) + lift(c) * cross(a, b, *p);
    if (!sound) cr_assert_fail("a triangle is reversed, or its circle holds a point");
    check->twice_area += cross(a, b, c);
}

/* By wrapping a string round the points. */
static int64_t twice_hull_area(const Vertex *points, size_t count) {
    Vertex start = points[0];
    for (size_t i = 1; i < count; i++)
        if (points[i].x < start.x || (points[i].x == start.x && points[i].y < start.y)) start = points[i];
    int64_t area = 0;
    Vertex here = start;
    do {
        Vertex next = here;
        for (const Vertex *p = points; p < points + count; p++) {
            bool further = abs(p->x - here.x) + abs(p->y - here.y) > abs(next.x - here.x) + abs(next.y - here.y);
            if (cross(here, next, *p) < 0 || (cross(here, next, *p) == 0 && further)) next = *p;
        }
        area += cross(start, here, next);
        here = next;
    } while (here.x != start.x || here.y != start.y);
    return area;
}

/* Small lattices are full of repeated points, straight lines and circles. */
Test(delaunay, triangles_fill_the_hull_and_have_empty_circles) {
    unsigned short seed[3] = {1, 2, 3};
    for (int trial = 0; trial < 1500; trial++) {
        Check check = {.count = 1 + (size_t)nrand48(seed) % MOST_POINTS};
        int32_t side = (int32_t[]){2, 4, 7, 1000}[trial % 4], stretch = trial % 3 ? 1 : DELAUNAY_REACH / 2000;
        Vertex vertices[MOST_POINTS];
        for (uint32_t i = 0; i < check.count; i++) {
            int32_t x = (int32_t)(nrand48(seed) % side), y = (int32_t)(nrand48(seed) % side);
            check.points[i] = trial % 5 == 0 ? (Vertex){x, x + y % 3 * 100, i} : (Vertex){x, y, i};
            vertices[i] = (Vertex){check.points[i].x * stretch, check.points[i].y * stretch, i};
        }
        delaunay_triangulate(vertices, check.count, check_triangle, &check);
        cr_assert_eq(check.twice_area, twice_hull_area(check.points, check.count), "trial %d", trial);
    }
}

Test(delaunay, soundings_on_straight_lines_give_a_plane_exactly) {
    unsigned short seed[3] = {3, 2, 1};
    for (int slanted = 0; slanted < 2; slanted++) {
        Buffer text = {0};
        for (int i = 0; i < 12000; i++) {
            double y = i < 6 ? i % 2 * 1000 : round(1e5 * erand48(seed)) / 100, x = i % 3 * 100 + slanted * y / 7;
            buffer_printf(&text, "%.17g %.17g %.17g\n", x, y, -9 + 0.01 * x - 0.002 * y);
        }
        write_text(text.data);
        buffer_free(&text);
        UndGrid grid = plane_grid(slanted * 150, 200, 10, 0, 1000, 40);
        const Opened *bed = open_bed("", grid);
        for (int n = 0; n < 400; n++) {
            double x = centre(&grid, 0, n % 10), y = centre(&grid, 1, n / 10);
            expect_near(field_at(bed, x, y), -9 + 0.01 * x - 0.002 * y, 1e-9);
        }
    }
}

/* Divide and conquer (Guibas and Stolfi, 1985): triangulate the left and right halves, then sew them together from
 * their lower common tangent upwards, removing the edges that fail the circle test.
 *
 * Edges are numbered in pairs, so that e ^ 1 is e reversed, and each lies in a ring around its origin. */
#include "server/formats/inputs/delaunay.h"

#include "server/base/memory.h"

#include <stdbool.h>
#include <stdlib.h>

typedef uint32_t Edge;
static const uint32_t NONE = UINT32_MAX;

typedef struct {
    uint32_t origin;     /* NONE while it is unused */
    Edge next, previous; /* anticlockwise and clockwise around the origin */
} Link;

typedef struct {
    const Vertex *vertices;
    Link *links;
    Edge count, unused; /* the first of a list of removed pairs, joined by `next` */
} Mesh;

/* The edges of the outline that leave its leftmost vertex anticlockwise and its rightmost one clockwise. */
typedef struct {
    Edge left, right;
} Hull;

static const Vertex *origin(const Mesh *mesh, Edge edge) { return &mesh->vertices[mesh->links[edge].origin]; }
static const Vertex *target(const Mesh *mesh, Edge edge) { return origin(mesh, edge ^ 1); }
static Edge next_around_left_face(const Mesh *mesh, Edge edge) { return mesh->links[edge ^ 1].previous; }

static bool turns_left(const Vertex *a, const Vertex *b, const Vertex *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) > (int64_t)(b->y - a->y) * (c->x - a->x);
}

static bool is_left_of(const Mesh *mesh, const Vertex *vertex, Edge edge) {
    return turns_left(vertex, origin(mesh, edge), target(mesh, edge));
}

/* Whether `point` lies inside the circle through a, b and c, which run anticlockwise. */
static bool is_in_circle(const Vertex *a, const Vertex *b, const Vertex *c, const Vertex *point) {
    int64_t ax = a->x - point->x, ay = a->y - point->y, bx = b->x - point->x, by = b->y - point->y;
    int64_t cx = c->x - point->x, cy = c->y - point->y;
    return (__int128)(ax * ax + ay * ay) * (bx * cy - by * cx) + (__int128)(bx * bx + by * by) * (cx * ay - cy * ax) +
               (__int128)(cx * cx + cy * cy) * (ax * by - ay * bx) >
           0;
}

static Edge add_edge(Mesh *mesh, uint32_t from, uint32_t to) {
    Edge edge = mesh->unused == NONE ? mesh->count : mesh->unused;
    if (mesh->unused == NONE)
        mesh->count += 2;
    else
        mesh->unused = mesh->links[edge].next;
    mesh->links[edge] = (Link){from, edge, edge};
    mesh->links[edge ^ 1] = (Link){to, edge ^ 1, edge ^ 1};
    return edge;
}

/* Joins the rings of two edges if they are apart, and parts them if they are one. */
static void splice(Mesh *mesh, Edge one, Edge other) {
    Link *links = mesh->links;
    Edge after_one = links[one].next, after_other = links[other].next;
    links[one].next = after_other;
    links[after_other].previous = one;
    links[other].next = after_one;
    links[after_one].previous = other;
}

/* From the target of `from` to the origin of `to`, so that the three share their left face. */
static Edge connect_edges(Mesh *mesh, Edge from, Edge to) {
    Edge edge = add_edge(mesh, mesh->links[from ^ 1].origin, mesh->links[to].origin);
    splice(mesh, edge, next_around_left_face(mesh, from));
    splice(mesh, edge ^ 1, to);
    return edge;
}

static void remove_edge(Mesh *mesh, Edge edge) {
    for (Edge half = 0; half < 2; half++) {
        splice(mesh, edge ^ half, mesh->links[edge ^ half].previous);
        mesh->links[edge ^ half].origin = NONE;
    }
    mesh->links[edge & ~1U].next = mesh->unused;
    mesh->unused = edge & ~1U;
}

static Hull join_few(Mesh *mesh, uint32_t first, uint32_t count) {
    const Vertex *corner = mesh->vertices + first;
    Edge one = add_edge(mesh, first, first + 1);
    if (count == 2) return (Hull){one, one ^ 1};
    Edge other = add_edge(mesh, first + 1, first + 2);
    splice(mesh, one ^ 1, other);
    if (turns_left(corner, corner + 2, corner + 1)) {
        Edge closing = connect_edges(mesh, other, one);
        return (Hull){closing ^ 1, closing};
    }
    if (turns_left(corner, corner + 1, corner + 2)) connect_edges(mesh, other, one);
    return (Hull){one, other ^ 1};
}

/* The edge from one end of `base`, which runs from right to left, that may bound the next triangle; or NONE. */
static Edge find_candidate(Mesh *mesh, Edge base, bool on_left) {
    const Link *links = mesh->links;
    Edge edge = on_left ? links[base ^ 1].next : links[base].previous;
    if (!is_left_of(mesh, target(mesh, edge), base ^ 1)) return NONE;
    for (;;) {
        Edge following = on_left ? links[edge].next : links[edge].previous;
        if (!is_in_circle(target(mesh, base), origin(mesh, base), target(mesh, edge), target(mesh, following))) break;
        remove_edge(mesh, edge);
        edge = following;
    }
    return is_left_of(mesh, target(mesh, edge), base ^ 1) ? edge : NONE;
}

static Hull merge(Mesh *mesh, Hull left, Hull right) {
    Edge from_left = left.right, from_right = right.left;
    for (;;) {
        if (is_left_of(mesh, origin(mesh, from_right), from_left))
            from_left = next_around_left_face(mesh, from_left);
        else if (is_left_of(mesh, origin(mesh, from_left), from_right ^ 1))
            from_right = mesh->links[from_right ^ 1].next;
        else
            break;
    }
    Edge base = connect_edges(mesh, from_right ^ 1, from_left);
    Hull whole = {origin(mesh, from_left) == origin(mesh, left.left) ? base ^ 1 : left.left,
                  origin(mesh, from_right) == origin(mesh, right.right) ? base : right.right};
    for (;;) {
        Edge on_left = find_candidate(mesh, base, true), on_right = find_candidate(mesh, base, false);
        if (on_left == NONE && on_right == NONE) return whole;
        bool goes_right =
            on_left == NONE || (on_right != NONE && is_in_circle(target(mesh, on_left), origin(mesh, on_left),
                                                                 origin(mesh, on_right), target(mesh, on_right)));
        base = goes_right ? connect_edges(mesh, on_right, base ^ 1) : connect_edges(mesh, base ^ 1, on_left ^ 1);
    }
}

static Hull triangulate(Mesh *mesh, uint32_t first, uint32_t count) {
    if (count <= 3) return join_few(mesh, first, count);
    Hull left = triangulate(mesh, first, count / 2);
    return merge(mesh, left, triangulate(mesh, first + count / 2, count - count / 2));
}

static int compare_vertices(const void *one, const void *other) {
    const Vertex *a = one, *b = other;
    return a->x != b->x ? a->x - b->x : a->y != b->y ? a->y - b->y : (a->id > b->id) - (a->id < b->id);
}

size_t delaunay_triangulate(Vertex *vertices, size_t count, void (*visit)(void *context, const uint32_t ids[3]),
                            void *context) {
    qsort(vertices, count, sizeof *vertices, compare_vertices);
    uint32_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || vertices[i].x != vertices[distinct - 1].x || vertices[i].y != vertices[distinct - 1].y)
            vertices[distinct++] = vertices[i];
    if (distinct < 3) return 0;
    /* A planar graph has under three edges a vertex. */
    Mesh mesh = {vertices, allocate(6 * (size_t)distinct, sizeof(Link)), 0, NONE};
    triangulate(&mesh, 0, distinct);
    size_t triangles = 0;
    for (Edge edge = 0; edge < mesh.count; edge++) {
        if (mesh.links[edge].origin == NONE) continue;
        Edge second = next_around_left_face(&mesh, edge), third = next_around_left_face(&mesh, second);
        const Vertex *a = origin(&mesh, edge), *b = origin(&mesh, second), *c = origin(&mesh, third);
        if (edge > second || edge > third || next_around_left_face(&mesh, third) != edge || !turns_left(a, b, c))
            continue;
        visit(context, (uint32_t[]){a->id, b->id, c->id});
        triangles++;
    }
    free(mesh.links);
    return triangles;
}

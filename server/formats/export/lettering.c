#include "server/formats/export/lettering.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A glyph is its width, then strokes: `M x y` moves, `L x y` draws a line, and `A x y rx ry from to` draws
 * an arc about (x, y) between two angles in degrees, joined to the stroke so far unless written `O`.
 * The baseline is y = 0, small letters reach 10 and capitals 14. */
static const char *const GLYPHS[128] = {
    [' '] = "3",
    ['!'] = "1 M.5 14 L.5 4.5 O.5 .4 .3 .3 0 360",
    ['"'] = "3 M0 14 L0 10 M3 14 L3 10",
    ['#'] = "10 M4 14 L2 0 M8 14 L6 0 M.5 9.5 L10 9.5 M0 4.5 L9.5 4.5",
    ['$'] = "8 O4 10 3.6 3 20 270 A4 4 4 3 90 -160 M4 15.5 L4 -1.5",
    ['%'] = "12 M1.5 0 L10.5 14 O2.3 11 2.3 3 0 360 O9.7 3 2.3 3 0 360",
    ['&'] = "10 M10 0 A4.2 11.4 2.6 2.6 215 -50 A3.8 3.5 3.8 3.5 130 320 L9.5 6.5",
    ['\''] = "1 M.5 14 L.5 10",
    ['('] = "3 O6 6 6 10.5 122 238",
    [')'] = "3 O-3 6 6 10.5 58 -58",
    ['*'] = "6 M3 14 L3 7 M0 12.3 L6 8.7 M0 8.7 L6 12.3",
    ['+'] = "9 M0 6 L9 6 M4.5 10.5 L4.5 1.5",
    [','] = "1 M1 1 L0 -2.5",
    ['-'] = "6 M0 6 L6 6",
    ['.'] = "1 O.5 .4 .3 .3 0 360",
    ['/'] = "5 M0 -1.5 L5 14",
    ['0'] = "8 O4 8.5 4 5.5 0 180 A4 5.5 4 5.5 180 360 L8 8.5",
    ['1'] = "8 M1 11.5 L4.8 14 L4.8 0",
    ['2'] = "8 O4 10.3 3.7 3.7 160 -35 L0 0 L8 0",
    ['3'] = "8 O3.8 10.8 3.6 3.2 155 -95 A3.9 3.8 4.1 3.8 95 -160",
    ['4'] = "8 M6.3 0 L6.3 14 L-.3 4 L8.6 4",
    ['5'] = "8 M7.3 14 L1.3 14 A3.8 4.4 4.2 4.4 138 -155",
    ['6'] = "8 O4.5 7.5 4.5 6.5 55 180 A4 4.3 4 4.3 180 540",
    ['7'] = "8 M0 14 L8 14 L2.8 0",
    ['8'] = "8 O4 10.8 3.5 3.2 0 360 O4 3.8 4 3.8 0 360",
    ['9'] = "8 O3.5 6.5 4.5 6.5 235 360 A4 9.7 4 4.3 0 360",
    [':'] = "1 O.5 .4 .3 .3 0 360 O.5 9 .3 .3 0 360",
    [';'] = "1 M1 1 L0 -2.5 O.7 9 .3 .3 0 360",
    ['<'] = "9 M9 10.5 L0 6 L9 1.5",
    ['='] = "9 M0 8.3 L9 8.3 M0 3.7 L9 3.7",
    ['>'] = "9 M0 10.5 L9 6 L0 1.5",
    ['?'] = "7 O3.5 11 3.5 3 160 -50 L3.5 6.5 L3.5 4.5 O3.5 .4 .3 .3 0 360",
    ['@'] = "14 O7 6 3 3.3 0 360 M10 9.5 A12 4.8 2 2.2 180 360 A7 6 7 7.5 0 300",
    ['A'] = "11 M0 0 L5.5 14 L11 0 M1.8 4.5 L9.2 4.5",
    ['B'] = "9 M0 7.5 A5 10.75 3.4 3.25 -90 90 L0 14 L0 0 A5.2 3.75 3.8 3.75 -90 90",
    ['C'] = "10.5 O6.2 7 6.2 7 45 315",
    ['D'] = "10.5 M0 0 L0 14 A4 7 6.5 7 90 -90 L0 0",
    ['E'] = "8 M8 14 L0 14 L0 0 L8 0 M0 7.3 L7.3 7.3",
    ['F'] = "7.5 M7.5 14 L0 14 L0 0 M0 7.3 L7 7.3",
    ['G'] = "11.5 O6.4 7 6.4 7 45 320 L11.3 6.5 L7 6.5",
    ['H'] = "10 M0 0 L0 14 M10 0 L10 14 M0 7.3 L10 7.3",
    ['I'] = "1 M.5 0 L.5 14",
    ['J'] = "6 M6 14 A3 3.3 3 3.3 0 -170",
    ['K'] = "9 M0 0 L0 14 M8.6 14 L0 5.5 M2.8 8.2 L9 0",
    ['L'] = "7.5 M0 14 L0 0 L7.5 0",
    ['M'] = "12 M0 0 L0 14 L6 2 L12 14 L12 0",
    ['N'] = "10 M0 0 L0 14 L10 0 L10 14",
    ['O'] = "12 O6 7 6 7 0 360",
    ['P'] = "8.5 M0 0 L0 14 A4.6 10 3.9 4 90 -90 L0 6",
    ['Q'] = "12 O6 7 6 7 0 360 M7.5 3 L12 -1.5",
    ['R'] = "9 M0 0 L0 14 A4.6 10.2 3.9 3.8 90 -90 L0 6.4 M4.8 6.4 L9 0",
    ['S'] = "9 O4.5 10.6 4.1 3.4 25 260 A4.5 3.6 4.5 3.6 80 -160",
    ['T'] = "10 M0 14 L10 14 M5 14 L5 0",
    ['U'] = "10 M0 14 A5 5 5 5 180 360 L10 14",
    ['V'] = "11 M0 14 L5.5 0 L11 14",
    ['W'] = "16 M0 14 L4 0 L8 14 L12 0 L16 14",
    ['X'] = "10 M0 0 L10 14 M0 14 L10 0",
    ['Y'] = "10 M0 14 L5 6.5 L10 14 M5 6.5 L5 0",
    ['Z'] = "9.5 M0 14 L9.5 14 L0 0 L9.5 0",
    ['['] = "3 M3 15 L0 15 L0 -3 L3 -3",
    ['\\'] = "5 M0 14 L5 -1.5",
    [']'] = "3 M0 15 L3 15 L3 -3 L0 -3",
    ['^'] = "8 M0 9 L4 14 L8 9",
    ['_'] = "8 M0 -2.5 L8 -2.5",
    ['`'] = "3 M0 15 L3 12",
    ['a'] = "7.5 O4 7.2 3.5 2.8 155 0 L7.5 0 M7.5 5.7 A3.4 2.85 3.4 2.85 90 300 L7.5 2.5",
    ['b'] = "8 M0 14.5 L0 0 O4 5 4 5 0 360",
    ['c'] = "7.3 O4.4 5 4.4 5 48 312",
    ['d'] = "8 M8 14.5 L8 0 O4 5 4 5 0 360",
    ['e'] = "8 M0 5.2 L8.2 5.2 A4.1 5 4.1 5 3 320",
    ['f'] = "5 O4.6 12 2.8 2.5 80 180 L1.8 0 M-.3 10 L5 10",
    ['g'] = "8 O4 5.2 4 4.8 0 360 M8 10 A4.1 -.3 3.9 3.7 0 -150",
    ['h'] = "7.5 M0 14.5 L0 0 O3.75 6.3 3.75 3.7 180 0 L7.5 0",
    ['i'] = "1 M.5 0 L.5 10 O.5 13.8 .25 .25 0 360",
    ['j'] = "2 M1.5 10 A-.7 -1.8 2.2 2.2 0 -90 O1.5 13.8 .25 .25 0 360",
    ['k'] = "7 M0 14.5 L0 0 M6.6 10 L0 3.8 M2.3 6 L7 0",
    ['l'] = "1 M.5 0 L.5 14.5",
    ['m'] = "13 M0 10 L0 0 O3.25 6.6 3.25 3.4 180 0 L6.5 0 O9.75 6.6 3.25 3.4 180 0 L13 0",
    ['n'] = "7.5 M0 10 L0 0 O3.75 6.3 3.75 3.7 180 0 L7.5 0",
    ['o'] = "8.4 O4.2 5 4.2 5 0 360",
    ['p'] = "8 M0 10 L0 -4 O4 5 4 5 0 360",
    ['q'] = "8 M8 10 L8 -4 O4 5 4 5 0 360",
    ['r'] = "4.5 M0 10 L0 0 O4 6 4 4 180 78",
    ['s'] = "7 O3.5 7.6 3.2 2.4 25 260 A3.5 2.55 3.5 2.55 80 -160",
    ['t'] = "5 M1.7 13 A4.2 2.4 2.5 2.4 180 290 M-.3 10 L5 10",
    ['u'] = "7.5 M0 10 A3.75 3.7 3.75 3.7 180 360 M7.5 10 L7.5 0",
    ['v'] = "8 M0 10 L4 0 L8 10",
    ['w'] = "12.4 M0 10 L3.1 0 L6.2 10 L9.3 0 L12.4 10",
    ['x'] = "7.5 M0 0 L7.5 10 M0 10 L7.5 0",
    ['y'] = "8 M0 10 L4 0 M8 10 L2.8 -3 L1.8 -3.9 L.6 -4",
    ['z'] = "7 M0 10 L7 10 L0 0 L7 0",
    ['{'] = "4 M4 15 L2 14 L2 7.5 L0 6 L2 4.5 L2 -2 L4 -3",
    ['|'] = "1 M.5 15 L.5 -3",
    ['}'] = "4 M0 15 L2 14 L2 7.5 L4 6 L2 4.5 L2 -2 L0 -3",
    ['~'] = "9 O2.25 6 2.25 1.3 180 0 A6.75 6 2.25 1.3 180 360"};

static const double CAPITAL = 14, GAP = 3.4, THICKNESS = 1.55;

static const char *glyph_of(char letter) { return letter > 0 ? GLYPHS[(int)letter] : NULL; }

bool can_letter(const char *text) {
    for (; *text; text++)
        if (!glyph_of(*text)) return false;
    return true;
}

double text_width(const char *text, double height) {
    double width = -GAP;
    for (; *text; text++)
        if (glyph_of(*text)) width += strtod(glyph_of(*text), NULL) + GAP;
    return fmax(width, 0) * height / CAPITAL;
}

typedef struct {
    Canvas *canvas;
    Spot origin, at;
    double scale, advance; /* the second in the font's units */
    bool upward;
} Pen;

static void move_pen(Pen *pen, double x, double y, bool drawing) {
    double along = (pen->advance + x) * pen->scale, above = (y - CAPITAL / 2) * pen->scale;
    Spot to = pen->upward ? (Spot){pen->origin.x - above, pen->origin.y - along}
                          : (Spot){pen->origin.x + along, pen->origin.y - above};
    if (drawing) canvas_segment(pen->canvas, pen->at, to, THICKNESS * pen->scale);
    pen->at = to;
}

static void draw_glyph(Pen *pen, const char *glyph) {
    enum { ARC_SEGMENTS = 24 };
    char *next;
    double width = strtod(glyph, &next);
    while (*(next += strspn(next, " "))) {
        char command = *next++;
        bool is_arc = command == 'A' || command == 'O', joined = command == 'A' || command == 'L';
        double numbers[6] = {0};
        for (int i = 0; i < (is_arc ? 6 : 2); i++) numbers[i] = strtod(next, &next);
        for (int i = 0; i <= (is_arc ? ARC_SEGMENTS : 0); i++) {
            double angle = (numbers[4] + (numbers[5] - numbers[4]) * i / ARC_SEGMENTS) * M_PI / 180;
            move_pen(pen, numbers[0] + numbers[2] * cos(angle), numbers[1] + numbers[3] * sin(angle), joined || i > 0);
        }
    }
    pen->advance += width + GAP;
}

void canvas_text(Canvas *canvas, Spot spot, Lettering lettering, const char *text) {
    Pen pen = {canvas,          spot, spot, lettering.height / CAPITAL, -lettering.anchor * text_width(text, CAPITAL),
               lettering.upward};
    for (; *text; text++)
        if (glyph_of(*text)) draw_glyph(&pen, glyph_of(*text));
}

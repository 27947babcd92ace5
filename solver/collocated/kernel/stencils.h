/* Difference formulas on a line of values. */
#ifndef SOLVER_COLLOCATED_KERNEL_STENCILS_H
#define SOLVER_COLLOCATED_KERNEL_STENCILS_H

/* Face values whose difference across a cell is the eighth-order central derivative. */
static const double FACE_WEIGHT[WIDE] = {-3.0 / 840,  29.0 / 840,   -139.0 / 840, 533.0 / 840,
                                         533.0 / 840, -139.0 / 840, 29.0 / 840,   -3.0 / 840};

INLINE Vec face_value(const Vec v[WIDE]) {
    return FACE_WEIGHT[0] * (v[0] + v[7]) + FACE_WEIGHT[1] * (v[1] + v[6]) + FACE_WEIGHT[2] * (v[2] + v[5]) +
           FACE_WEIGHT[3] * (v[3] + v[4]);
}

INLINE Vec most_of(const Vec v[WIDE]) {
    return larger(larger(larger(v[0], v[1]), larger(v[2], v[3])), larger(larger(v[4], v[5]), larger(v[6], v[7])));
}

/* Sixth order, at the middle of seven values a unit apart. */
INLINE Vec first_derivative(const Vec v[WIDE - 1]) {
    return 0.75 * (v[4] - v[2]) - 0.15 * (v[5] - v[1]) + (1.0 / 60) * (v[6] - v[0]);
}

INLINE Vec second_derivative(const Vec v[WIDE - 1]) {
    Vec twice = 2 * v[3];
    return 1.5 * (v[4] + v[2] - twice) - 0.15 * (v[5] + v[1] - twice) + (1.0 / 90) * (v[6] + v[0] - twice);
}

/* The change from a cell's centre to its high face: unlimited, by minmod, or by the generalised minmod. */
INLINE Vec central_rise(Vec below, Vec above) { return 0.25 * (above - below); }

/* The mean of the values that unlimited slopes give on the two sides of a face. */
INLINE Vec mean_of_sides(const Vec v[WIDE]) { return 0.625 * (v[3] + v[4]) - 0.125 * (v[2] + v[5]); }

INLINE Vec least_rise(Vec below, Vec centre, Vec above) {
    Vec behind = 0.5 * (centre - below), ahead = 0.5 * (above - centre);
    return larger(smaller(behind, ahead), ZERO) + smaller(larger(behind, ahead), ZERO);
}

INLINE Vec limited_rise(Vec below, Vec centre, Vec above) {
    Vec behind = 0.75 * (centre - below), ahead = 0.75 * (above - centre), central = central_rise(below, above);
    return larger(smaller(smaller(behind, ahead), central), ZERO) +
           smaller(larger(larger(behind, ahead), central), ZERO);
}

#endif

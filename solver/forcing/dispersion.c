/* With D = alpha h omega^2 - (alpha - 1) g h^2 k^2, a wave's tension and frequency follow from
 *
 *     S = -D zeta/(1 - D h/lambda),      omega^2 = h k^2 (g + S/(3 zeta)) */
#include "solver/forcing/dispersion.h"

#include "solver/plan/medium.h"

#include <math.h>

#define FEWEST_CELLS 5.0 /* in a wavelength */
#define GREATEST_KH 6.0
#define LEAST_SPEED 0.35 /* over that of long waves; plain SGN hardly moves the energy of slower ones */

WaterColumn und_unrelaxed_column(const UndSetup *setup, double depth) {
    return (WaterColumn){setup->water.gravity, depth, alpha_of(setup), setup->water.hydrostatic ? 0 : INFINITY};
}

/* A quadratic in c^2/(g h). */
double und_wave_number(const WaterColumn *column, double frequency) {
    const double long_speed = sqrt(column->gravity * column->depth), alpha = column->alpha;
    if (column->lambda == 0) return frequency / long_speed;
    const double shortness = frequency * frequency * column->depth / column->gravity;
    const double slack = shortness * long_speed * long_speed / column->lambda, inertia = shortness / 3 + slack;
    const double a = 1 - alpha * slack, b = 1 - alpha * inertia - (alpha - 1) * slack, c = (alpha - 1) * inertia;
    const double root = sqrt(b * b + 4 * a * c), speed_squared = b > 0 ? (b + root) / (2 * a) : 2 * c / (root - b);
    return speed_squared > 0 ? frequency / (long_speed * sqrt(speed_squared)) : NAN;
}

double und_group_speed(const WaterColumn *column, double frequency) {
    if (frequency == 0) return sqrt(column->gravity * column->depth);
    return 1e-4 * frequency / (und_wave_number(column, frequency) - und_wave_number(column, (1 - 1e-4) * frequency));
}

double und_tension_per_height(const WaterColumn *column, double frequency, double wave_number) {
    const double depth = column->depth, kh = wave_number * depth;
    if (column->lambda == 0) return 0;
    double inertia = column->alpha * depth * frequency * frequency - (column->alpha - 1) * column->gravity * kh * kh;
    return -inertia / (1 - inertia * depth / column->lambda);
}

double und_highest_frequency(const WaterColumn *column, double spacing) {
    const double alpha = column->alpha, least = LEAST_SPEED * LEAST_SPEED;
    double kh = 2 * M_PI * column->depth / (FEWEST_CELLS * spacing), speed_squared = 1;
    if (column->lambda != 0) {
        kh = fmin(kh, GREATEST_KH);
        if (alpha * least > alpha - 1) kh = fmin(kh, sqrt(3 * (1 - least) / (alpha * least - (alpha - 1))));
        speed_squared = (3 + (alpha - 1) * kh * kh) / (3 + alpha * kh * kh);
    }
    return kh * sqrt(speed_squared * column->gravity / column->depth);
}

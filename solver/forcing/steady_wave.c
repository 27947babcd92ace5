/* The stream-function method, applied to the model's own equations, so that the wave is steady in the model. Fourier
 * series for the surface and the tension are fitted by Newton's method, at heights that rise to the one wanted. In
 * units of the mean depth and gravity, with c = omega/k, u = c zeta/h and r = zeta - S/lambda:
 *
 *     w = -c zeta'/h + c S'/lambda,      C = (alpha - 1) (h^2 r')',      -alpha c w' = S + C
 *     (u - c) u' + (zeta + S/3 + (alpha - 1) h zeta'^2/3)' + (S + C) zeta'/(3 h) = 0 */
#include "solver/forcing/steady_wave.h"

#include <math.h>

#define GREATEST_URSELL 400.0 /* H L^2/h^3 */
#define HEIGHT_STEP 1.25

enum { MOST_UNKNOWNS = 2 * HARMONICS + 1, NEWTON_ROUNDS = 20 };

/* The unknowns are k, then the surface's harmonics from 1 to modes - 1, then the tension's from 0 to modes. */
typedef struct {
    int modes;
    double frequency, height, alpha, lambda;
    double cosine[2 * HARMONICS], sine[2 * HARMONICS]; /* of multiples of pi/modes */
} Fit;

typedef struct {
    double value, slope, bend;
} Local;

static Local series_at(const Fit *fit, const double *terms, int first, int last, double wave_number, int point) {
    Local sum = {0};
    for (int n = first; n <= last; n++) {
        int turn = n * point % (2 * fit->modes);
        double k = n * wave_number;
        sum.value += terms[n] * fit->cosine[turn];
        sum.slope -= terms[n] * k * fit->sine[turn];
        sum.bend -= terms[n] * k * k * fit->cosine[turn];
    }
    return sum;
}

static void find_residuals(const Fit *fit, const double *unknowns, double *residuals) {
    const int modes = fit->modes;
    const double c = fit->frequency / unknowns[0], extra = fit->alpha - 1;
    residuals[0] = -fit->height;
    for (int n = 1; n < modes; n += 2) residuals[0] += 2 * unknowns[n];
    for (int point = 0; point <= modes; point++) {
        Local z = series_at(fit, unknowns, 1, modes - 1, unknowns[0], point);
        Local s = series_at(fit, unknowns + modes, 0, modes, unknowns[0], point);
        double h = 1 + z.value, square = z.slope * z.slope,
               lift =
                   s.value +
                   extra * h * (h * (z.bend - s.bend / fit->lambda) + 2 * z.slope * (z.slope - s.slope / fit->lambda));
        residuals[modes + point] = lift + fit->alpha * c * c * (s.bend / fit->lambda - (z.bend - square / h) / h);
        if (point == 0 || point == modes) continue;
        residuals[point] =
            s.slope / 3 + z.slope * (1 - c * c / (h * h * h) + extra * (square + 2 * h * z.bend) / 3 + lift / (3 * h));
    }
}

/* Gaussian elimination. The last column is the right-hand side, and then the solution. */
static void solve(int size, double matrix[MOST_UNKNOWNS][MOST_UNKNOWNS + 1]) {
    for (int column = 0; column < size; column++) {
        int pivot = column;
        for (int row = column + 1; row < size; row++)
            if (fabs(matrix[row][column]) > fabs(matrix[pivot][column])) pivot = row;
        for (int n = size; n >= column; n--) {
            double scaled = matrix[pivot][n] / matrix[pivot][column];
            matrix[pivot][n] = matrix[column][n];
            matrix[column][n] = scaled;
        }
        for (int row = 0; row < size; row++)
            for (int n = size; n >= column && row != column; n--)
                matrix[row][n] -= matrix[row][column] * matrix[column][n];
    }
}

static bool converge(const Fit *fit, double *unknowns) {
    const int size = 2 * fit->modes + 1;
    double matrix[MOST_UNKNOWNS][MOST_UNKNOWNS + 1], residuals[MOST_UNKNOWNS] = {0}, nudged[MOST_UNKNOWNS] = {0};
    for (int round = 0; round < NEWTON_ROUNDS; round++) {
        find_residuals(fit, unknowns, residuals);
        for (int column = 0; column < size; column++) {
            double kept = unknowns[column], nudge = 1e-7 * (column ? fit->height : kept);
            unknowns[column] += nudge;
            find_residuals(fit, unknowns, nudged);
            unknowns[column] = kept;
            for (int row = 0; row < size; row++) matrix[row][column] = (nudged[row] - residuals[row]) / nudge;
        }
        for (int row = 0; row < size; row++) matrix[row][size] = residuals[row];
        solve(size, matrix);
        double change = 0;
        for (int n = 0; n < size; n++) {
            unknowns[n] -= matrix[n][size];
            change += fabs(matrix[n][size]) / (n ? fit->height : unknowns[0]);
        }
        if (change < 1e-5) return unknowns[0] > 0 && fabs(unknowns[2]) < unknowns[1];
    }
    return false;
}

SteadyWave und_sine_wave(const WaterColumn *column, double frequency, double height) {
    double wave_number = und_wave_number(column, frequency);
    return (SteadyWave){.wave_number = wave_number,
                        .surface[1] = height / 2,
                        .tension[1] = height / 2 * und_tension_per_height(column, frequency, wave_number)};
}

SteadyWave und_steady_wave(const WaterColumn *column, double frequency, double height) {
    const double depth = column->depth, pressure = column->gravity * depth;
    SteadyWave wave = und_sine_wave(column, frequency, height);
    const double ursell = height / depth * pow(2 * M_PI / (wave.wave_number * depth), 2);
    if (column->lambda == 0 || !(ursell <= GREATEST_URSELL) || height < 1e-6 * depth) return wave;

    Fit fit = {.modes = (int)fmin(10 + 1.5 * sqrt(ursell), HARMONICS),
               .frequency = frequency * sqrt(depth / column->gravity),
               .alpha = column->alpha,
               .lambda = column->lambda / pressure};
    for (int n = 0; n < 2 * fit.modes; n++) {
        fit.cosine[n] = cos(M_PI * n / fit.modes);
        fit.sine[n] = sin(M_PI * n / fit.modes);
    }
    int steps = (int)fmax(ceil(log(fmax(ursell / 5, height / (0.05 * depth))) / log(HEIGHT_STEP)), 0);
    double share = pow(HEIGHT_STEP, -steps), unknowns[MOST_UNKNOWNS] = {wave.wave_number * depth};
    unknowns[1] = share * wave.surface[1] / depth;
    unknowns[fit.modes + 1] = share * wave.tension[1] / pressure;
    /* Beyond the highest steady wave, the last shape that was found is scaled up. */
    for (; steps >= 0; steps--, share *= HEIGHT_STEP) {
        fit.height = share * height / depth;
        if (!converge(&fit, unknowns)) break;
        wave.wave_number = unknowns[0] / depth;
        for (int n = 1; n < fit.modes; n++) wave.surface[n] = unknowns[n] * depth / share;
        for (int n = 0; n < fit.modes; n++) wave.tension[n] = unknowns[fit.modes + n] * pressure / share;
        for (int n = 1; n <= 2 * fit.modes; n++) unknowns[n] *= HEIGHT_STEP;
    }
    return wave;
}

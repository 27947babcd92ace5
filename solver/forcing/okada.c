/* The vertical displacement of a half-space's surface by a slipping rectangle: equations 25 to 30 of Y. Okada (1985),
 * Bull. Seism. Soc. Am. 75, 1135-1154, whose letters these are. */
#include "solver/forcing/okada.h"

#include <math.h>

#define RIGIDITY_SHARE 0.5 /* mu/(lambda + mu), for Poisson's ratio 0.25 */
#define UPRIGHT 1e-6       /* a smaller cosine of the dip is 0 */

FaultFrame und_fault_frame(const UndFault *fault) {
    const double radians = M_PI / 180, cos_dip = cos(fault->dip * radians);
    return (FaultFrame){.fault = fault,
                        .strike = {sin(fault->strike * radians), cos(fault->strike * radians)},
                        .sin_dip = sin(fault->dip * radians),
                        .cos_dip = cos_dip < UPRIGHT ? 0 : cos_dip,
                        .strike_slip = fault->slip * cos(fault->rake * radians),
                        .dip_slip = fault->slip * sin(fault->rake * radians)};
}

/* R + a, without cancellation where a is near -R. */
static double distance_plus(double distance, double a, double others_squared) {
    return a >= 0 ? distance + a : others_squared / (distance - a);
}

static double corner_term(const FaultFrame *frame, double xi, double eta, double q) {
    const double sine = frame->sin_dip, cosine = frame->cos_dip, d = eta * sine - q * cosine;
    const double X = sqrt(xi * xi + q * q), R = sqrt(X * X + eta * eta);
    const double R_eta = distance_plus(R, eta, X * X), R_xi = distance_plus(R, xi, eta * eta + q * q);
    double I4 = -RIGIDITY_SHARE * q / (R + d), I5 = 0;
    if (cosine != 0) {
        I4 = RIGIDITY_SHARE / cosine * (log(R + d) - sine * log(R_eta));
        I5 = 2 * RIGIDITY_SHARE * atan((eta * (X + q * cosine) + X * (R + X) * sine) / (xi * (R + X) * cosine));
    }
    return frame->strike_slip * (q * (d / R + sine) / R_eta + I4 * sine) +
           frame->dip_slip * (d * q / (R * R_xi) + sine * (atan(xi * eta / (q * R)) - I5));
}

/* The terms are singular on the fault's plane and across its ends, and their sum is not. */
static double off_zero(double value, double size) { return fabs(value) < 1e-9 * size ? 1e-9 * size : value; }

double und_fault_uplift(const FaultFrame *frame, double x, double y) {
    const UndFault *fault = frame->fault;
    const double east = x - fault->x, north = y - fault->y, size = fault->length + fault->width;
    const double along = east * frame->strike[0] + north * frame->strike[1];
    const double left = north * frame->strike[0] - east * frame->strike[1];
    const double top = left * frame->cos_dip + fault->depth * frame->sin_dip, bottom = top + fault->width;
    const double q = off_zero(left * frame->sin_dip - fault->depth * frame->cos_dip, size);
    const double behind = off_zero(along + fault->length / 2, size), ahead = off_zero(along - fault->length / 2, size);
    return (corner_term(frame, behind, top, q) - corner_term(frame, behind, bottom, q) +
            corner_term(frame, ahead, bottom, q) - corner_term(frame, ahead, top, q)) /
           (2 * M_PI);
}

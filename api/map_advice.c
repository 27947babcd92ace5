/* Warnings about where the grid lies, and about limits that were probably meant as degrees. */
#include "api/decoder.h"

static const double DEGREE = M_PI / 180;
static const double LONGEST_PLANE = 500e3, MOST_DISTORTION = 0.005;

static double length_of(const UndAxis *axis) { return axis->max - axis->min; }

static double longest_side(const UndGrid *grid) {
    return fmax(length_of(&grid->axis[0]), grid->dims > 1 ? length_of(&grid->axis[1]) : 0);
}

/* A laboratory's frame starts at its origin or lies around it. A coast lies far from 0, 0 for its size. */
static bool looks_like_degrees(const UndGrid *grid) {
    const UndAxis *x = &grid->axis[0], *y = &grid->axis[1];
    if (grid->dims != 2 || x->min < -360 || x->max > 360 || y->min < -90 || y->max > 90) return false;
    if (x->min == 0 || y->min == 0 || y->min == -y->max) return false;
    return fmax(fmax(x->min, -x->max), fmax(y->min, -y->max)) > 2 * longest_side(grid);
}

static double value_at(const UndField *field, double x, double y) {
    double value = field->constant;
    if (field->sample) field->sample(field->context, &x, y, 0, 1, &value);
    return value;
}

static double greatest_depth(const UndSetup *setup) {
    enum { SIDE = 8 };
    const UndAxis *axes = setup->grid.axis;
    double depth = 0;
    for (int j = 0; j < (setup->grid.dims > 1 ? SIDE : 1); j++)
        for (int i = 0; i < SIDE; i++) {
            double x = axes[0].min + (i + 0.5) / SIDE * length_of(&axes[0]);
            double y = setup->grid.dims > 1 ? axes[1].min + (j + 0.5) / SIDE * length_of(&axes[1]) : 0;
            depth = fmax(depth, value_at(&setup->initial.level, x, y) - value_at(&setup->water.bed, x, y));
        }
    return depth;
}

static void warn_of_degrees(Job *job) {
    const char *remedy = "The grid is in metres. For a box in degrees, give \"lon\", \"lat\" and \"cell\" instead.";
    const UndGrid *grid = &job->setup.grid;
    double depth = greatest_depth(&job->setup);
    if (looks_like_degrees(grid))
        fault_add(job->warnings, "/grid",
                  "Its limits look like degrees, but make a basin of %.3g by %.3g m that is up to %.3g m deep. %s",
                  length_of(&grid->axis[0]), length_of(&grid->axis[1]), depth, remedy);
    else if (depth > 3 * longest_side(grid))
        fault_add(job->warnings, "/grid", "The water is up to %.3g m deep, but the domain only %.3g m wide. %s", depth,
                  longest_side(grid), remedy);
}

/* The straight distance between two nearby points on the WGS 84 ellipsoid. */
static double ground_distance(const double one[2], const double other[2]) {
    const double equator = 6378137, eccentricity_squared = 6.69437999014e-3, *points[2] = {one, other};
    double gap[3] = {0};
    for (int i = 0; i < 2; i++) {
        double lon = points[i][0] * DEGREE, lat = points[i][1] * DEGREE;
        double radius = (i ? -equator : equator) / sqrt(1 - eccentricity_squared * sin(lat) * sin(lat));
        gap[0] += radius * cos(lat) * cos(lon);
        gap[1] += radius * cos(lat) * sin(lon);
        gap[2] += radius * (1 - eccentricity_squared) * sin(lat);
    }
    return hypot(gap[0], hypot(gap[1], gap[2]));
}

/* The largest share by which a length on the grid differs from that on the ground. */
static double distortion(const Job *job) {
    const double step = 100;
    const UndAxis *axes = job->setup.grid.axis;
    double worst = 0;
    for (int j = 0; j <= 2; j++)
        for (int i = 0; i <= 2; i++) {
            double x = axes[0].min + length_of(&axes[0]) * i / 2, y = axes[1].min + length_of(&axes[1]) * j / 2;
            double points[3][2] = {{x, y}, {x + step, y}, {x, y + step}};
            for (int k = 0; k < 3; k++)
                if (!job->map.to_degrees(job->map.handle, points[k])) return INFINITY;
            for (int k = 1; k < 3; k++) worst = fmax(worst, fabs(step / ground_distance(points[0], points[k]) - 1));
        }
    return worst;
}

static void warn_of_wrong_system(Job *job) {
    const double margin = 1; /* degrees */
    const UndAxis *axes = job->setup.grid.axis;
    const JobMap *map = &job->map;
    double middle[2] = {(axes[0].min + axes[0].max) / 2, (axes[1].min + axes[1].max) / 2};
    if (!map->to_degrees(map->handle, middle)) {
        fault_add(job->warnings, "/grid/crs", "In this system the grid's x and y lie nowhere on the Earth.");
        return;
    }
    double half_width = (map->area_of_use.east - map->area_of_use.west) / 2;
    if (fabs(remainder(middle[0] - map->area_of_use.west - half_width, 360)) > half_width + margin ||
        middle[1] < map->area_of_use.south - margin || middle[1] > map->area_of_use.north + margin)
        fault_add(job->warnings, "/grid/crs",
                  "The grid's middle is at longitude %.6g, latitude %.6g, but this system is meant for longitudes "
                  "%.6g to %.6g and latitudes %.6g to %.6g.",
                  middle[0], middle[1], map->area_of_use.west, map->area_of_use.east, map->area_of_use.south,
                  map->area_of_use.north);
}

static void warn_of_projection(Job *job) {
    double side = longest_side(&job->setup.grid), share = distortion(job);
    if (!isfinite(share))
        fault_add(job->warnings, "/grid", "Part of the grid lies beyond the reach of its coordinate system.");
    else if (side > LONGEST_PLANE)
        fault_add(job->warnings, "/grid",
                  "A domain of %.0f km is too large for a plane. The model leaves out the Earth's curvature and "
                  "rotation, and the projection distorts lengths by up to %.2g %%.",
                  side / 1000, 100 * share);
    else if (share > MOST_DISTORTION)
        fault_add(job->warnings, "/grid/crs",
                  "This system distorts lengths on the grid by up to %.3g %%, and so wavelengths, slopes and travel "
                  "times. The local UTM zone would not.",
                  100 * share);
}

void warn_of_place(Job *job) {
    if (job->setup.model == UND_SGN) warn_of_degrees(job);
    if (!job->map.crs) return;
    warn_of_wrong_system(job);
    warn_of_projection(job);
}

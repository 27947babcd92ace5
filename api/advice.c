/* Warnings about a job that will run, but may not give what its author hopes for. */
#include "api/decoder.h"

#include <string.h>

static const double DILUTE_VOID_FRACTION = 0.05;
static const double SECONDS_PER_DAY = 86400;

/* An axis of a few periodic or walled cells is usually there to carry a plane wave, and need resolve nothing. */
static int coarsest_axis(const UndGrid *grid) {
    int coarsest = 0;
    for (int axis = 1; axis < grid->dims; axis++)
        if (grid->axis[axis].cells > 2 * UND_MIN_CELLS &&
            cell_width(&grid->axis[axis]) > cell_width(&grid->axis[coarsest]))
            coarsest = axis;
    return coarsest;
}

static void warn_of_coarse_grid(Job *job) {
    const UndSetup *setup = &job->setup;
    int axis = coarsest_axis(&setup->grid);
    const UndAxis *along = &setup->grid.axis[axis];
    double width = cell_width(along), length = job->plan.dispersion_length;
    Phrase pointer = phrase("/grid/%s/cells", axis_name(axis));
    if (setup->model == UND_IKW && width > length)
        fault_add(job->warnings, pointer.text,
                  "Cells of %.3g m do not resolve the dispersion length c0/ω_b = %.3g m, so "
                  "the bubbles' oscillations will be lost. Use at least %.0f cells.",
                  width, length, ceil((along->max - along->min) / length));
    if (setup->model == UND_SGN && !setup->water.hydrostatic && width > 2 * length)
        fault_add(job->warnings, pointer.text,
                  "Cells of %.3g m are much wider than the depth of about %.3g m, so dispersive "
                  "waves are not resolved. Refine the grid, or save time with \"dispersion\": false.",
                  width, length);
}

/* On cells far wider than the dispersion length, a small lambda is the sound choice. */
static bool is_below_automatic(const Job *job) {
    UndSetup setup = job->setup;
    UndPlan automatic;
    UndError error;
    setup.lambda = 0;
    return und_plan(&setup, &automatic, &error) && job->plan.lambda < automatic.lambda;
}

static void warn_of_model(Job *job) {
    const UndPlan *plan = &job->plan;
    double speed_squared = plan->wave_speed * plan->wave_speed;
    if (job->setup.model == UND_IKW && plan->largest_void_fraction > DILUTE_VOID_FRACTION)
        fault_add(job->warnings, "/model/void_fraction",
                  "A void fraction of %.3g is not dilute. The model neglects how "
                  "bubbles act on each other, which matters above about %g.",
                  plan->largest_void_fraction, DILUTE_VOID_FRACTION);
    if (!job->setup.water.hydrostatic && plan->lambda < speed_squared && is_below_automatic(job))
        fault_add(job->warnings, "/model/lambda",
                  "λ = %.3g is below the square of the wave speed, %.3g m²/s², so dispersion "
                  "will be far off. \"auto\" picks a sound value.",
                  plan->lambda, speed_squared);
}

static void warn_of_steep_bed(Job *job) {
    const UndPoint *at = &job->plan.unfit_place;
    if (!job->plan.unfit_slope) return;
    Phrase place = job->setup.grid.dims == 1 ? phrase("x = %.7g", at->x) : phrase("x = %.7g, y = %.7g", at->x, at->y);
    fault_add(job->warnings, "/scheme/method",
              "The bed has a slope of %.3g near %s. At steps, quays and slopes above 1 this method gets waves "
              "wrong by a fifth or more, and may gain energy. Use \"method\": \"staggered\".",
              job->plan.unfit_slope, place.text);
}

void job_warn_if_long(Job *job) {
    static const char OPENING[] = "The run may take about";
    for (size_t i = json_array_size(job->warnings); i-- > 0;) {
        const char *detail = json_string_value(json_object_get(json_array_get(job->warnings, i), "detail"));
        if (detail && strncmp(detail, OPENING, strlen(OPENING)) == 0) json_array_remove(job->warnings, i);
    }
    bool is_low_order = job->plan.method == UND_IMEX || job->plan.method == UND_SPLITTING;
    if (job->cost.wall_seconds > SECONDS_PER_DAY)
        fault_add(job->warnings, "/time/end", "%s %.3g days.%s", OPENING, job->cost.wall_seconds / SECONDS_PER_DAY,
                  is_low_order ? " The high-order method needs far fewer cells." : "");
}

void add_warnings(Job *job) {
    warn_of_place(job);
    warn_of_model(job);
    warn_of_coarse_grid(job);
    warn_of_steep_bed(job);
    warn_of_forcing(job);
    warn_of_output(job);
    job_warn_if_long(job);
}

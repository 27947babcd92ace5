/* The stages of each method, and the rate that bounds their step. */
#include "solver/collocated/collocated.h"

#include <math.h>

static const struct {
    int count;
    const Recipe *stages;
} METHODS[] = {
    [UND_HIGH_ORDER] = {STAGES, RUNGE_KUTTA},
    [UND_IMEX] = {2, (const Recipe[]){{IMEX_FIRST, 0, 1, IMEX_SIGMA, 0}, {IMEX_SECOND, 1, 0, 1, IMEX_SIGMA}}},
    [UND_SPLITTING] = {1, (const Recipe[]){{SPLIT, 0, 1, 1, 0}}},
};

void und_take_stages(Collocated *run, double time, double step) {
    const Planes *const arrays[] = {&run->state, &run->stages[0], &run->stages[1]};
    const Recipe *recipes = METHODS[run->domain.method].stages;
    const int count = METHODS[run->domain.method].count;
    if (run->fused) und_take_fused_step(run, time, step);
    for (int n = 0; n < count && !run->fused; n++) {
        Stage stage = stage_of(run, recipes, n, count, arrays, time, step);
        und_run_stage(run, &stage, time + recipes[n].time * step);
    }
    if (run->fused || recipes[count - 1].out) {
        Planes old = run->state;
        run->state = run->stages[0];
        run->stages[0] = old;
    }
    run->tally.rate = 0;
    for (const Tally *tile = run->tallies; tile < run->tallies + run->tile_count; tile++) {
        if (tile->rate > run->tally.rate) run->tally.rate = tile->rate;
        if (tile->run_up > run->tally.run_up) run->tally.run_up = tile->run_up;
        run->tally.fallback_cells += tile->fallback_cells;
    }
    reduce_over_ranks(run->problem, &run->tally.rate, 1, UND_MAX);
}

static void rate_run(void *context, const int64_t at[3], int count) {
    Collocated *run = context;
    run->tally.rate = fmax(run->tally.rate, run->kernel->rate(&run->domain, &run->state, at, count));
}

void und_measure_rate(Collocated *run) {
    UndBox cells = own_cells(run->problem);
    unsigned mode = und_flush_denormals();
    run->tally.rate = 0;
    und_each_run(&cells, LONGEST_RUN, rate_run, run);
    und_restore_denormals(mode);
    reduce_over_ranks(run->problem, &run->tally.rate, 1, UND_MAX);
}

typedef struct {
    const Collocated *run;
    double first; /* minus the number of the first cell with the worst rate */
} Search;

static void search_run(void *context, const int64_t at[3], int count) {
    Search *search = context;
    const Collocated *run = search->run;
    for (int i = 0; i < count; i++)
        if (run->kernel->rate(&run->domain, &run->state, (int64_t[3]){at[0] + i, at[1], at[2]}, 1) >= run->tally.rate)
            search->first = fmax(search->first, -number_of(run->problem, at, i));
}

double und_worst_cell(const Collocated *run) {
    Search search = {run, -INFINITY};
    UndBox cells = own_cells(run->problem);
    und_each_run(&cells, LONGEST_RUN, search_run, &search);
    reduce_over_ranks(run->problem, &search.first, 1, UND_MAX);
    return isfinite(search.first) ? -search.first : 0;
}

/* The stages of each method, and the rate that bounds their step. */
#include "solver/collocated/collocated.h"

#include <math.h>

/* Arrays: 0 is the state, then the two for stages. Every stage's base is the state. */
typedef struct {
    StageKind kind;
    int in, out;
    double weight, time;
} Recipe;

static const struct {
    int count;
    Recipe stages[4];
} METHODS[] = {
    [UND_HIGH_ORDER] = {4,
                        {{RK_MIDDLE, 0, 1, 0.5, 0},
                         {RK_MIDDLE, 1, 2, 0.5, 0.5},
                         {RK_THIRD, 2, 1, 1, 0.5},
                         {RK_LAST, 1, 0, 1.0 / 6, 1}}},
    [UND_IMEX] = {2, {{IMEX_FIRST, 0, 1, IMEX_SIGMA, 0}, {IMEX_SECOND, 1, 0, 1, IMEX_SIGMA}}},
    [UND_SPLITTING] = {1, {{SPLIT, 0, 1, 1, 0}}},
};

void und_take_stages(Collocated *run, double time, double step) {
    Planes *arrays[] = {&run->state, &run->stages[0], &run->stages[1]};
    int count = METHODS[run->domain.method].count;
    for (int n = 0; n < count; n++) {
        const Recipe *recipe = &METHODS[run->domain.method].stages[n];
        Stage stage = {.domain = &run->domain,
                       .kind = recipe->kind,
                       .first = n == 0,
                       .last = n == count - 1,
                       .in = arrays[recipe->in],
                       .base = &run->state,
                       .out = arrays[recipe->out],
                       .time = time,
                       .step = step,
                       .weight = recipe->weight,
                       .rate = run->tally.rate};
        und_run_stage(run, &stage, stage.time + recipe->time * step);
        if (stage.last && recipe->out) {
            Planes old = run->state;
            run->state = *arrays[recipe->out];
            *arrays[recipe->out] = old;
        }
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

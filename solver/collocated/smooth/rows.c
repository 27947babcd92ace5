/* Takes a tile through the kernel for smooth water: finds the rows that it reads, and finishes those that it writes. */
#include "solver/collocated/collocated.h"

#include <math.h>
#include <string.h>

typedef struct {
    Strip strip;
    const Collocated *run;
    double time;
    Tally *tally; /* NULL leaves the rows unfinished */
    bool *spoilt;
} Passage;

/* The cell that a cell beyond the walls mirrors. The kernel steps such ghosts too, and they stay mirror images. */
typedef struct {
    int64_t cell;
    double sign; /* of the momentum along the axis; NaN beyond an open edge, which is left to the general kernel */
} Image;

static Image image_of(const Collocated *run, int axis, int64_t cell) {
    const UndSetup *setup = &run->problem->setup;
    if (axis >= setup->grid.dims || setup->boundary[axis][0].kind == UND_PERIODIC) return (Image){cell, 1};
    const int64_t low = -run->problem->slab.first[axis], end = low + setup->grid.axis[axis].cells;
    Image image = {cell, 1};
    while (image.cell < low || image.cell >= end) {
        const int side = image.cell >= end;
        image = (Image){2 * (side ? end : low) - 1 - image.cell, run->outlets[axis][side].is_open ? NAN : -image.sign};
    }
    return image;
}

static CellRun read_row(const Strip *strip, int j, int count, double *spare, ptrdiff_t pitch) {
    const Collocated *run = ((const Passage *)strip)->run;
    const Image row = image_of(run, 1, strip->cells.first[1] + j);
    const int64_t first = strip->cells.first[0] - REACH;
    const int needed = (int)strip->cells.count[0] + 2 * REACH; /* the rest only fill a vector */
    for (int done = 0, length; done < needed; done += length) {
        const Image column = image_of(run, 0, first + done);
        const CellRun from = und_cells_from(&run->deep_halo, &run->state, column.cell, row.cell);
        const bool is_image = column.cell != first + done;
        if (!done && !is_image && row.sign == 1 && from.count >= count) return from;
        length = is_image ? 1 : (int)(from.count < needed - done ? from.count : needed - done);
        double *to = spare + done;
        for (int n = 0; n < run->state.count; n++)
            if (is_image)
                to[n * pitch] = from.values[n * from.pitch];
            else
                memcpy(to + n * pitch, from.values + n * from.pitch, length * sizeof *to);
        if (is_image) to[(isnan(column.sign) ? DENSITY : MOMENTUM) * pitch] *= column.sign;
    }
    for (int i = 0; i < needed && row.sign != 1; i++)
        spare[(isnan(row.sign) ? DENSITY : MOMENTUM + 1) * pitch + i] *= row.sign;
    return (CellRun){spare, pitch, count};
}

static void note_row(const Strip *strip, int j, bool spoilt) {
    const Passage *passage = (const Passage *)strip;
    passage->spoilt[j] = spoilt;
    if (!spoilt && passage->tally)
        finish_fused_row(passage->run, &strip->cells, strip->cells.first[1] + j, passage->time, strip->step,
                         passage->tally);
}

void und_step_smoothly(const Collocated *run, const UndBox *cells, double time, double step, double *scratch,
                       Tally *tally, bool *spoilt) {
    Passage passage = {{&run->domain, &run->state, &run->stages[0], *cells, step, run->tally.rate, read_row, note_row},
                       run,
                       time,
                       .tally = tally};
    passage.spoilt = spoilt;
    run->smooth->step(&passage.strip, scratch);
}

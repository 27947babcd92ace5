#include "server/formats/results/chunk.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(cells, parts_cover_a_box_once_in_packed_order) {
    unsigned short seed[3] = {7, 8, 9};
    for (int round = 0; round < 300; round++) {
        UndBox box;
        for (int axis = 0; axis < 3; axis++) {
            box.first[axis] = nrand48(seed) % 5;
            box.count[axis] = 1 + nrand48(seed) % 9;
        }
        int64_t most = 1 + nrand48(seed) % (round % 2 ? 200 : 12), seen = 0;
        bool sound = true;
        for (UndBox part = {0}; next_part(&box, most, &part);) {
            sound &= box_cells(&part) <= most;
            for (int64_t z = part.first[2]; z < part.first[2] + part.count[2]; z++)
                for (int64_t y = part.first[1]; y < part.first[1] + part.count[1]; y++)
                    for (int64_t x = part.first[0]; x < part.first[0] + part.count[0]; x++)
                        sound &= box_offset(&box, x, y, z) == seen++;
        }
        cr_assert(sound && seen == box_cells(&box), "round %d", round);
    }
}

Test(chunks, stay_near_a_megabyte_on_grids_of_any_shape) {
    static const int64_t GRIDS[][3] = {{100000000},     {10000, 10000}, {1000000, 8},   {9, 1000000},
                                       {464, 464, 464}, {8, 8, 100000}, {3000, 8, 3000}};
    for (size_t i = 0; i < sizeof GRIDS / sizeof *GRIDS; i++) {
        UndGrid grid = {0};
        for (; grid.dims < 3 && GRIDS[i][grid.dims]; grid.dims++) grid.axis[grid.dims].cells = GRIDS[i][grid.dims];
        ArrayShape array = array_shape("h", &grid, true, sizeof(float));
        cr_expect(chunk_bytes(&array) > 700000 && chunk_bytes(&array) < 1100000, "grid %zu: %zu", i,
                  chunk_bytes(&array));
        cr_expect_eq(array.chunk_frames, 1);
    }
}

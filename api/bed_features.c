/* What a job adds to the bed: its motion, and thin walls. */
#include "api/decoder.h"

static void decode_faults(Job *job, const json_t *list) {
    UndBedMotion *motion = &job->setup.bed_motion;
    UndFault *faults = storage_allocate(job, json_array_size(list), sizeof *faults);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *value = json_array_get(list, i);
        faults[i] = (UndFault){.x = number_at(value, "x"),
                               .y = number_at(value, "y"),
                               .depth = number_at(value, "depth"),
                               .length = number_at(value, "length"),
                               .width = number_at(value, "width"),
                               .strike = number_at(value, "strike"),
                               .dip = number_at(value, "dip"),
                               .rake = number_at(value, "rake"),
                               .slip = number_at(value, "slip"),
                               .start = number_at(value, "start"),
                               .rise_time = number_at(value, "rise_time")};
    }
    motion->faults = faults;
    motion->fault_count = json_array_size(list);
}

void decode_bed_motion(Decoder *decoder) {
    static const char POINTER[] = "/model/bed_motion";
    Job *job = decoder->job;
    json_t *value = json_object_get(section_of(job, "model"), "bed_motion");
    JobInput input = {0};
    if (json_is_string(value)) {
        Formula *formula = decode_formula(decoder, value, FORMULA_IN_BOTH, POINTER);
        if (!formula) return;
        job->setup.bed_motion.rise = (UndField){.sample = formula_sample_in_time, .context = formula};
        if (decoder->has_grid) motion_is_finite(decoder, &job->setup.bed_motion.rise, POINTER);
        if (!formula_uses(formula, 't'))
            fault_add(job->warnings, POINTER, "This formula has no t, so the bed does not move and makes no waves.");
    } else if (json_object_get(value, "faults")) {
        decode_faults(job, json_object_get(value, "faults"));
    } else if (json_is_object(value) && decode_file(decoder, value, POINTER, MOTION_FILE, &input)) {
        job->setup.bed_motion = input.motion;
        if (input.motion.times[0] >= job->setup.end_time)
            fault_add(decoder->errors, POINTER,
                      "The file's first time, %g s, is not before the end of the run. See the option time_offset.",
                      input.motion.times[0]);
    }
}

static UndThinWall decode_wall(Decoder *decoder, const json_t *value, const char *pointer) {
    const json_t *list = json_object_get(value, "points");
    UndPoint *points = storage_allocate(decoder->job, json_array_size(list), sizeof *points);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *point = json_array_get(list, i);
        points[i].x = json_number_value(json_array_get(point, 0));
        points[i].y = json_number_value(json_array_get(point, 1));
        if (json_array_size(point) == 1 && decoder->job->setup.grid.dims > 1)
            fault_add(decoder->errors, phrase("%s/points/%zu", pointer, i).text, "Give both x and y.");
    }
    double crest = number_at(value, "crest");
    return (UndThinWall){points, json_array_size(list), isnan(crest) ? INFINITY : crest};
}

void decode_walls(Decoder *decoder) {
    Job *job = decoder->job;
    const json_t *list = json_object_get(section_of(job, "model"), "walls");
    UndThinWall *walls = storage_allocate(job, json_array_size(list), sizeof *walls);
    for (size_t i = 0; i < json_array_size(list); i++)
        walls[i] = decode_wall(decoder, json_array_get(list, i), pointer_to_index("/model/walls", i).text);
    job->setup.walls = walls;
    job->setup.wall_count = json_array_size(list);
}

/* The decoder's course: schema, grid, model, initial state, boundaries, output, plan, warnings. */
#include "api/decoder.h"
#include "api/schema.h"

#include <stdlib.h>

static SchemaScope scope_of(const json_t *document) {
    const json_t *model = json_object_get(document, "model"), *grid = json_object_get(document, "grid");
    SchemaScope scope = {word_at(model, "type", "sgn") ? "sgn" : word_at(model, "type", "ikw") ? "ikw" : NULL, 3};
    if (json_is_object(grid) && !json_object_get(grid, "z"))
        scope.dims = json_object_get(grid, "y") || json_object_get(grid, "lon") || json_object_get(grid, "lat") ? 2 : 1;
    return scope;
}

static bool decode_axis(Decoder *decoder, int index) {
    const json_t *value = json_object_get(section_of(decoder->job, "grid"), axis_name(index));
    UndAxis *axis = &decoder->job->setup.grid.axis[index];
    *axis = (UndAxis){number_at(value, "min"), number_at(value, "max"),
                      json_integer_value(json_object_get(value, "cells"))};
    Phrase pointer = pointer_to_key("/grid", axis_name(index));
    if (axis->max <= axis->min) {
        fault_add(decoder->errors, pointer_to_key(pointer.text, "max").text, "Must be above min, which is %.9g.",
                  axis->min);
        return false;
    }
    if (isnan(axis->min) || isnan(axis->max) || axis->cells == 0) return false;
    double width = cell_width(axis), reach = fmax(fabs(axis->min), fabs(axis->max));
    if (reach > 1e12 || width < 1e-12 * fmax(reach, 1)) {
        fault_add(decoder->errors, pointer.text, "Cells of %g m reaching to %g m are beyond the solver's precision.",
                  width, reach);
        return false;
    }
    return true;
}

static void check_geometry(Decoder *decoder) {
    const UndSetup *setup = &decoder->job->setup;
    if (setup->grid.geometry == UND_CARTESIAN) return;
    if (setup->grid.dims > 1) fault_add(decoder->errors, "/grid/geometry", "A radial grid has x alone, as the radius.");
    if (setup->grid.axis[0].min < 0) fault_add(decoder->errors, "/grid/x/min", "A radius cannot be negative.");
    if (setup->grid.geometry == UND_RADIAL_3D && word_at(section_of(decoder->job, "model"), "type", "sgn"))
        fault_add(decoder->errors, "/grid/geometry", "Water waves spread in two dimensions: use \"radial-2d\".");
}

static void decode_grid(Decoder *decoder) {
    Job *job = decoder->job;
    bool placed = decode_map(decoder);
    const json_t *value = section_of(job, "grid");
    UndGrid *grid = &job->setup.grid;
    grid->dims = json_object_get(value, "z") || !json_is_object(value) ? 3 : json_object_get(value, "y") ? 2 : 1;
    grid->geometry = word_at(value, "geometry", "radial-2d")   ? UND_RADIAL_2D
                     : word_at(value, "geometry", "radial-3d") ? UND_RADIAL_3D
                                                               : UND_CARTESIAN;
    if (json_object_get(value, "z") && !json_object_get(value, "y"))
        fault_add(decoder->errors, "/grid/y", "Missing. A grid with z needs y too.");
    decoder->has_grid = placed;
    job->cost.cells = 1;
    for (int axis = 0; axis < grid->dims; axis++) {
        decoder->has_grid &= decode_axis(decoder, axis);
        job->cost.cells *= (double)grid->axis[axis].cells;
    }
    if (job->cost.cells > JOB_MAX_CELLS)
        fault_add(decoder->errors, "/grid", "It has %.6g cells, and the limit is %g.", job->cost.cells, JOB_MAX_CELLS);
    check_geometry(decoder);
}

static void decode_water(Decoder *decoder) {
    const json_t *model = section_of(decoder->job, "model");
    UndSetup *setup = &decoder->job->setup;
    UndWater *water = &setup->water;
    water->gravity = number_at(model, "gravity");
    water->bed = decode_field(decoder, "model", "bed", ANY_VALUE);
    water->manning = decode_field(decoder, "model", "manning", NOT_NEGATIVE);
    water->hydrostatic = json_is_false(json_object_get(model, "dispersion"));
    water->dispersion_alpha = number_at(model, "dispersion_alpha");
    water->breaking = json_is_true(json_object_get(model, "breaking"));
    decode_bed_motion(decoder);
    decode_walls(decoder);
    UndField surface = setup->initial.level = decode_field(decoder, "initial", "surface", ANY_VALUE);
    if (!surface.sample && !water->bed.sample && !setup->bed_motion.rise.sample &&
        surface.constant <= water->bed.constant)
        fault_add(decoder->errors, "/initial/surface",
                  "There is no water: the surface, %g m, must be above the bed, %g m.", surface.constant,
                  water->bed.constant);
}

static UndField decode_mixture_field(Decoder *decoder, const char *key, Range range) {
    if (!json_object_get(section_of(decoder->job, "model"), key))
        fault_add(decoder->errors, pointer_to_key("/model", key).text, "Missing. A bubbly liquid needs it.");
    return decode_field(decoder, "model", key, range);
}

static void decode_bubbles(Decoder *decoder) {
    json_t *model = section_of(decoder->job, "model"), *initial = section_of(decoder->job, "initial");
    UndSetup *setup = &decoder->job->setup;
    UndBubbles *bubbles = &setup->bubbles;
    setup->model = UND_IKW;
    bubbles->liquid_density = number_at(model, "liquid_density");
    bubbles->gas_density = number_at(model, "gas_density");
    bubbles->gamma = number_at(model, "gamma");
    bubbles->viscosity = number_at(model, "viscosity");
    bubbles->surface_tension = number_at(model, "surface_tension");
    bubbles->thermal_damping = json_is_true(json_object_get(model, "thermal_damping"));
    bubbles->gas_conductivity = number_at(model, "gas_conductivity");
    /* A number for lambda asks for the published system, and a solitary wave sheds no fast waves. */
    if (word_at(model, "spring_damping", "auto"))
        json_object_set_new(model, "spring_damping",
                            json_boolean(!setup->lambda && !json_array_size(json_object_get(initial, "solitons"))));
    bubbles->spring_damping = json_is_true(json_object_get(model, "spring_damping"));
    bubbles->bubble_radius = decode_mixture_field(decoder, "bubble_radius", POSITIVE);
    bubbles->void_fraction = decode_mixture_field(decoder, "void_fraction", FRACTION);
    bubbles->rest_pressure = decode_mixture_field(decoder, "rest_pressure", POSITIVE);
    if (bubbles->gas_density >= bubbles->liquid_density)
        fault_add(decoder->errors, "/model/gas_density", "Must be below the liquid's density, %g kg/m³.",
                  bubbles->liquid_density);
    if (json_object_get(initial, "pressure")) {
        setup->initial.level = decode_field(decoder, "initial", "pressure", POSITIVE);
    } else {
        setup->initial.level = bubbles->rest_pressure;
        json_object_set_new(initial, "pressure", json_deep_copy(json_object_get(model, "rest_pressure")));
    }
}

/* A mistyped model must not hide the faults in its formulas. */
static void check_fields_of_any_medium(Decoder *decoder) {
    static const char *const KEYS[] = {"bed", "manning", "bubble_radius", "void_fraction", "rest_pressure"};
    for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++) decode_field(decoder, "model", KEYS[i], ANY_VALUE);
    decode_field(decoder, "initial", "surface", ANY_VALUE);
    decoder->job->setup.initial.level = decode_field(decoder, "initial", "pressure", POSITIVE);
}

static void decode_motion(Decoder *decoder) {
    static const char *const VELOCITIES[] = {"u", "v", "w"};
    Job *job = decoder->job;
    UndInitial *initial = &job->setup.initial;
    for (int axis = 0; axis < job->setup.grid.dims && axis < 3; axis++)
        initial->velocity[axis] = decode_field(decoder, "initial", VELOCITIES[axis], ANY_VALUE);

    const json_t *list = json_object_get(section_of(job, "initial"), "solitons");
    initial->soliton_count = json_array_size(list);
    UndSoliton *solitons = storage_allocate(job, initial->soliton_count, sizeof *solitons);
    for (size_t i = 0; i < initial->soliton_count; i++) {
        const json_t *value = json_array_get(list, i);
        solitons[i] = (UndSoliton){setting_at(value, "x"), setting_at(value, "y"), setting_at(value, "amplitude"),
                                   setting_at(value, "direction")};
        if (job->setup.grid.dims == 1 && fmod(solitons[i].direction, 180) != 0)
            fault_add(decoder->errors, phrase("/initial/solitons/%zu/direction", i).text,
                      "On a grid with x alone it must be 0 or 180, not %g.", solitons[i].direction);
    }
    initial->solitons = solitons;
}

static void decode_settings(Decoder *decoder) {
    Job *job = decoder->job;
    job->name = json_string_value(section_of(job, "name"));
    job->verify = json_is_true(section_of(job, "verify"));
    job->setup.end_time = number_at(section_of(job, "time"), "end");
    job->setup.lambda = setting_at(section_of(job, "model"), "lambda");
}

static void decode_resources(Decoder *decoder) {
    Job *job = decoder->job;
    job->threads = (int)setting_at(section_of(job, "resources"), "threads");
    job->ranks = (int)setting_at(section_of(job, "resources"), "ranks");
    int last = job->setup.grid.dims - 1;
    long long cells = job->setup.grid.axis[last].cells;
    if (decoder->has_grid && job->ranks > cells / UND_MIN_CELLS)
        fault_add(decoder->errors, "/resources/ranks",
                  "Each rank needs %d cells along %s, so %lld cells allow at most %lld.", UND_MIN_CELLS,
                  axis_name(last), cells, cells / UND_MIN_CELLS);
}

static void decode(Decoder *decoder) {
    Job *job = decoder->job;
    job->resolved = schema_apply(decoder->document, scope_of(decoder->document), decoder->errors);
    if (!json_is_object(job->resolved)) return;
    decode_settings(decoder);
    decode_grid(decoder);
    decode_places(decoder);
    if (word_at(section_of(job, "model"), "type", "sgn"))
        decode_water(decoder);
    else if (word_at(section_of(job, "model"), "type", "ikw"))
        decode_bubbles(decoder);
    else
        check_fields_of_any_medium(decoder);
    decode_motion(decoder);
    decode_boundaries(decoder);
    decode_scheme(decoder);
    decode_output(decoder);
    decode_resources(decoder);
    if (json_array_size(decoder->errors) == 0) plan_job(decoder);
    if (json_array_size(decoder->errors) == 0) add_warnings(job);
}

Job *job_decode(const json_t *document, const JobContext *context, json_t *errors) {
    Job *job = calloc(1, sizeof *job);
    if (!job) {
        fault_add(errors, "", "There is not enough memory.");
        return NULL;
    }
    job->warnings = json_array();
    job->waves = json_array();
    job->files = json_array();
    Decoder decoder = {.job = job, .document = document, .context = context, .errors = json_array()};
    decode(&decoder);
    bool refused = json_array_size(decoder.errors) > 0;
    json_array_extend(errors, decoder.errors);
    json_decref(decoder.errors);
    if (!refused) return job;
    job_free(job);
    return NULL;
}

void job_free(Job *job) {
    if (!job) return;
    storage_release(job);
    json_decref(job->resolved);
    json_decref(job->warnings);
    json_decref(job->waves);
    json_decref(job->files);
    free(job);
}

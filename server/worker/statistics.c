#include "server/worker/statistics.h"

#include "server/base/csv.h"
#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/cells.h"
#include "server/formats/results/folder.h"
#include "server/formats/results/wave_statistics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_VALUES_AT_ONCE = 1 << 23,
    MOST_GAUGES_IN_SUMMARY = 100, /* the server keeps each summary, and sends it with every list of jobs */
    DIGITS = 9
};

/* The surface at a run of gauges, over the averaging time. */
typedef struct {
    size_t first_gauge, gauges;
    int64_t first_row, rows;
    double *values; /* each gauge's record in turn */
} Records;

/* A quoted name may hold a line end. */
static void skip_header(FILE *file) {
    bool quoted = false;
    for (int letter; (letter = getc(file)) != EOF && (letter != '\n' || quoted);) quoted ^= letter == '"';
}

static bool read_row(const char *cell, const JobOutput *output, int64_t row, Records *records) {
    for (const GaugeColumn *column = output->columns; column < output->columns + output->column_count; column++) {
        if (!(cell = strchr(cell, ','))) return false;
        cell++;
        if (column->value < records->first_gauge || column->value >= records->first_gauge + records->gauges) continue;
        if (*cell != ',' && *cell != '\n')
            records->values[(column->value - records->first_gauge) * records->rows + row] = strtod(cell, NULL);
    }
    return true;
}

static bool read_records(const char *path, const JobOutput *output, Records *records, Error *error) {
    FILE *file = fopen(path, "re");
    if (!file) return FAIL_ERRNO(error, "cannot read %s", path);
    for (size_t i = 0; i < records->gauges * records->rows; i++) records->values[i] = NAN;
    skip_header(file);
    char *line = NULL;
    size_t room = 0;
    bool ok = true;
    for (int64_t row = -records->first_row; ok && row < records->rows; row++)
        ok = getline(&line, &room, file) > 0 && (row < 0 || read_row(line, output, row, records));
    free(line);
    fclose(file);
    return ok || FAIL(error, ERROR_SYSTEM, "%s has lost rows", path);
}

/* Returns the same numbers for the summary. */
static json_t *add_row(Buffer *csv, const char *name, const double statistics[STATISTIC_COUNT]) {
    json_t *numbers = json_object();
    csv_add_text(csv, name);
    for (Statistic n = 0; n < STATISTIC_COUNT; n++) {
        buffer_add_text(csv, ",");
        size_t start = csv->size;
        csv_add_digits(csv, statistics[n], DIGITS);
        json_object_set_new(numbers, STATISTIC_NAMES[n],
                            json_finite(csv->size > start ? strtod(csv->data + start, NULL) : NAN));
    }
    buffer_add_text(csv, "\n");
    return numbers;
}

static void add_rows(Buffer *csv, json_t *by_gauge, const Job *job, const Records *records) {
    for (size_t n = 0; n < records->gauges; n++) {
        double statistics[STATISTIC_COUNT];
        wave_statistics(records->values + n * records->rows, records->rows, job->plan.gauge_interval, statistics);
        const char *name = job->output.gauge_names[records->first_gauge + n];
        json_t *numbers = add_row(csv, name, statistics);
        if (json_object_size(by_gauge) < MOST_GAUGES_IN_SUMMARY) json_object_set(by_gauge, name, numbers);
        json_decref(numbers);
    }
}

bool statistics_write(const char *folder, const Job *job, int64_t readings, json_t *summary, Error *error) {
    const UndSetup *setup = &job->setup;
    Buffer csv = {0};
    buffer_add_text(&csv, "gauge");
    for (Statistic n = 0; n < STATISTIC_COUNT; n++) buffer_printf(&csv, ",%s", STATISTIC_NAMES[n]);
    buffer_add_text(&csv, "\n");

    Records records = {
        .first_row = (int64_t)fmin(ceil(setup->average_from / job->plan.gauge_interval - 1e-9), (double)readings)};
    records.rows = readings - records.first_row;
    int64_t at_once = larger(MOST_VALUES_AT_ONCE / larger(records.rows, 1), 1);
    json_t *by_gauge = json_object();
    bool ok = true;
    for (; ok && records.first_gauge < setup->gauge_count; records.first_gauge += records.gauges) {
        records.gauges = smaller(at_once, (int64_t)(setup->gauge_count - records.first_gauge));
        records.values = allocate(records.gauges * records.rows, sizeof *records.values);
        ok = read_records(path_join(folder, RESULT_GAUGES).text, &job->output, &records, error);
        if (ok) add_rows(&csv, by_gauge, job, &records);
        free(records.values);
    }
    ok = ok && file_replace(path_join(folder, RESULT_STATISTICS).text, csv.data, csv.size, error);
    if (ok && setup->gauge_count) json_object_set(summary, "statistics", by_gauge);
    json_decref(by_gauge);
    buffer_free(&csv);
    return ok;
}

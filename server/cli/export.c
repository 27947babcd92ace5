#include "server/cli/commands.h"

#include "server/base/files.h"
#include "server/cli/options.h"
#include "server/formats/export/export.h"
#include "server/formats/results/folder.h"
#include "server/worker/log.h"

#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

int command_export(int argc, char **argv) {
    const char *operands[2], *slice = NULL;
    int frame = INT_MIN;
    ExportRequest request = {.position = NAN, .min = NAN, .max = NAN};
    const Option options[] = {
        {"frame", "N", "N < 0 counts from the end (default: the last; NetCDF: all)", .integer = &frame},
        {"field", "NAMES", "with commas between (default: all; figure: surface or pressure)", .text = &request.fields},
        {"slice", "AXIS", "figure of a 3-D run: the axis to cut across (default: z)", .text = &slice},
        {"position", "METRES", "figure of a 3-D run: where to cut (default: half way)", .number = &request.position},
        {"min", "VALUE", "figure: the bottom of the scale, together with --max", .number = &request.min},
        {"max", "VALUE", "figure: the top of the scale", .number = &request.max},
        {0}};
    const Syntax syntax = {
        "export DIR OUT.{csv,nc,tif,vti,png,svg,pdf} [options]",
        "Writes results as CSV, CF NetCDF-4, GeoTIFF, VTK image data, or a figure as PNG, SVG or PDF.", options, 2,
        operands};
    int status;
    if (!options_parse(&syntax, argc, argv, &status)) return status;
    if (!export_format_of(operands[1], &request.format))
        return options_mistake(&syntax, "\"%s\" must end in .csv, .nc, .tif, .vti, .png, .svg or .pdf", operands[1]);
    if (slice && (slice[1] || !strchr("xyz", slice[0])))
        return options_mistake(&syntax, "--slice needs x, y or z, not \"%s\"", slice);
    if (!(isnan(request.min) && isnan(request.max)) && !(request.min < request.max))
        return options_mistake(&syntax, "--min and --max go together, and --min is the smaller");
    request.has_frame = frame != INT_MIN;
    request.frame = frame;
    request.slice = slice ? slice[0] : '\0';
    request.slice_at = !isnan(request.position);

    if (!path_exists(path_join(operands[0], RESULT_JOB).text) &&
        !path_exists(path_join(operands[0], RESULT_FIELDS).text))
        return options_mistake(&syntax, "there are no results in %s: name the folder that holds " RESULT_FIELDS,
                               operands[0]);

    signal(SIGXFSZ, SIG_IGN);
    Error error;
    if (export_results(operands[0], &request, operands[1], &error)) return EXIT_DONE;
    log_line(LOG_ERROR, "%s", error.message);
    return error.kind == ERROR_SYSTEM ? EXIT_FAILED : EXIT_BAD_INPUT;
}

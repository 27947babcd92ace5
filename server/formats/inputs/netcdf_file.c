#include "server/formats/inputs/netcdf_file.h"

#include "server/base/memory.h"
#include "server/formats/inputs/cell.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_DIMENSIONS = 8, LONGEST_AXIS = 1 << 24 };

static const char X_NAMES[] = " x lon long longitude easting ", Y_NAMES[] = " y lat latitude northing ";

static bool is_named(const char *name, const char *names) {
    return span_is_one_of((Span){name, name + strlen(name)}, names);
}

static NetcdfName text_attribute(const NetcdfFile *file, int variable, const char *attribute) {
    NetcdfName value = {{0}};
    nc_type type;
    size_t length;
    char *string = NULL;
    if (file->library->nc_inq_att(file->id, variable, attribute, &type, &length) != NC_NOERR) return value;
    if (type == NC_CHAR && length < sizeof value.text)
        file->library->nc_get_att_text(file->id, variable, attribute, value.text);
    if (type == NC_STRING && length == 1 && !file->library->nc_get_att_string(file->id, variable, attribute, &string)) {
        snprintf(value.text, sizeof value.text, "%s", string ? string : "");
        file->library->nc_free_string(1, &string);
    }
    return value;
}

static double number_attribute(const NetcdfFile *file, const char *attribute, double fallback) {
    size_t length;
    double value;
    bool present = !file->library->nc_inq_att(file->id, file->variable.id, attribute, NULL, &length) && length == 1 &&
                   !file->library->nc_get_att_double(file->id, file->variable.id, attribute, &value);
    return present ? value : fallback;
}

/* The variable that gives the positions along a dimension, or -1. One named after the dimension comes first. */
static int find_coordinate(const NetcdfFile *file, int dimension, NetcdfName *name) {
    const Netcdf *library = file->library;
    NetcdfName dimension_name = {{0}}, candidate;
    int count = 0, found = -1, rank, along;
    library->nc_inq_dimname(file->id, dimension, dimension_name.text);
    library->nc_inq_nvars(file->id, &count);
    *name = dimension_name;
    for (int id = 0; id < count; id++) {
        if (library->nc_inq_varndims(file->id, id, &rank) || rank != 1 ||
            library->nc_inq_vardimid(file->id, id, &along) || along != dimension ||
            library->nc_inq_varname(file->id, id, candidate.text))
            continue;
        bool own = strcmp(candidate.text, dimension_name.text) == 0;
        if (own || found < 0 || is_named(candidate.text, X_NAMES) || is_named(candidate.text, Y_NAMES)) {
            found = id;
            *name = candidate;
        }
        if (own) break;
    }
    return found;
}

static bool runs_north(const NetcdfFile *file, int dimension) {
    NetcdfName name;
    int id = find_coordinate(file, dimension, &name);
    return is_named(name.text, Y_NAMES) || (id >= 0 && (strcasestr(text_attribute(file, id, "units").text, "north") ||
                                                        !strcasecmp(text_attribute(file, id, "axis").text, "Y")));
}

static bool inspect_variable(const NetcdfFile *file, int id, NetcdfVariable *variable) {
    const Netcdf *library = file->library;
    int dimensions[MOST_DIMENSIONS], long_ones = 0, slots[2];
    nc_type type;
    *variable = (NetcdfVariable){.id = id};
    if (library->nc_inq_varndims(file->id, id, &variable->rank) || variable->rank > MOST_DIMENSIONS ||
        library->nc_inq_var(file->id, id, variable->name.text, &type, NULL, dimensions, NULL) || type == NC_CHAR ||
        type >= NC_STRING || strstr(variable->name.text, "bnds") || strstr(variable->name.text, "bounds"))
        return false;
    for (int slot = 0; slot < variable->rank; slot++) {
        size_t length = 0;
        library->nc_inq_dimlen(file->id, dimensions[slot], &length);
        if (length == 1) continue;
        if (length == 0 || long_ones == 2) return false;
        slots[long_ones++] = slot;
    }
    if (long_ones < 2) return false;
    int x = runs_north(file, dimensions[slots[1]]) ? 0 : 1;
    for (int axis = 0; axis < 2; axis++) {
        variable->slot[axis] = slots[axis ? 1 - x : x];
        variable->dimension[axis] = dimensions[variable->slot[axis]];
    }
    return true;
}

static bool pick_variable(Reading *reading, NetcdfFile *file, Buffer *variables) {
    const char *wanted = option_text(reading, "variable");
    int count = 0, grids = 0, matches = 0;
    Buffer names = {0};
    file->library->nc_inq_nvars(file->id, &count);
    for (int id = 0; id < count; id++) {
        NetcdfVariable variable;
        if (!inspect_variable(file, id, &variable)) continue;
        const char *name = variable.name.text;
        bool match = wanted ? strcmp(name, wanted) == 0 : is_named(name, " elevation z band1 topo bathymetry bed ");
        if (match || grids == 0) file->variable = variable;
        matches += match;
        if (grids++ < 8) buffer_printf(&names, "%s\"%.40s\"", grids > 1 ? ", " : "", name);
        if (variables) buffer_printf(variables, "%s\n", name);
    }
    bool picked = matches == 1 || (!wanted && (grids == 1 || (variables && grids)));
    if (grids == 0)
        error_set(&reading->error, ERROR_BAD_INPUT, "it has no variable with just two dimensions longer than 1");
    else if (!picked)
        error_set(&reading->error, ERROR_BAD_INPUT, "%s; set \"variable\" to one of %s",
                  wanted ? "it has no grid of that name" : "it holds several grids", names.data);
    else if (grids > 1 && !wanted)
        reading_note(reading, "Of its grids %s, \"%.40s\" was read.", names.data, file->variable.name.text);
    buffer_free(&names);
    return picked;
}

static bool refuse_status(Reading *reading, const NetcdfFile *file, int status) {
    /* A read past the end of a file in memory is reported as a forbidden write. */
    return REFUSE(reading, "it starts as NetCDF, but cannot be read: %s",
                  status > 0 ? "it is cut short" : file->library->nc_strerror(status));
}

static bool read_axis(Reading *reading, NetcdfFile *file, int which, Axis *axis, Statements *statements) {
    NetcdfName name;
    int dimension = file->variable.dimension[which], id = find_coordinate(file, dimension, &name);
    file->library->nc_inq_dimlen(file->id, dimension, &axis->count);
    if (id < 0) return REFUSE(reading, "no variable gives the positions along its dimension \"%.40s\"", name.text);
    if (axis->count > LONGEST_AXIS) return REFUSE(reading, "its axis \"%.40s\" has too many points", name.text);
    size_t count = file->count[which] = axis->count;
    double *at = axis->at = allocate(count, sizeof *at);
    int status = file->library->nc_get_var_double(file->id, id, at);
    if (status) return refuse_status(reading, file, status);

    const Unit *unit = unit_named(text_attribute(file, id, "units").text);
    if (!unit && is_named(name.text, " lon long longitude lat latitude ")) unit = unit_named("degrees");
    if (unit) statements->coordinate_unit = unit;
    for (size_t i = 1; which == 0 && unit && unit->quantity == QUANTITY_ANGLE && i < count; i++)
        if (fabs(at[i] - at[i - 1]) > 180) at[i] -= 360 * round((at[i] - at[i - 1]) / 360); /* the date line */
    file->falling[which] = at[1] < at[0];
    for (size_t i = 1; i < count; i++)
        if (!isfinite(at[i] - at[i - 1]) || at[i] == at[i - 1] || (at[i] < at[i - 1]) != file->falling[which])
            return REFUSE(reading, "its axis \"%.40s\" is out of order: %g follows %g", name.text, at[i], at[i - 1]);
    for (size_t low = 0, high = count - 1; file->falling[which] && low < high; low++, high--) {
        double position = at[low];
        at[low] = at[high];
        at[high] = position;
    }
    return true;
}

/* From memory, the library cannot take the name for a URL, and notices a file that is cut short, which it
 * would otherwise fill with zeros. */
static bool open_classic(Reading *reading, NetcdfFile *file, int descriptor, size_t size) {
    /* The library reads the header in blocks, which in a tiny file reach past its end. */
    enum { BLOCK = 4096 };
    void *mapping = mmap(NULL, size + BLOCK, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED || mmap(mapping, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0) == MAP_FAILED)
        return FAIL_ERRNO(&reading->error, "cannot map it into memory");
    int status = file->library->nc_open_mem("input", NC_NOWRITE, size, mapping, &file->id);
    if (status > 0) status = file->library->nc_open_mem("input", NC_NOWRITE, size + BLOCK, mapping, &file->id);
    return !status || refuse_status(reading, file, status);
}

static bool open_hdf5(Reading *reading, NetcdfFile *file, const char *path) {
    char *absolute = realpath(path, NULL); /* which is never a URL */
    if (!absolute) return FAIL_ERRNO(&reading->error, "cannot open it");
    bool contained = hdf5_is_self_contained(reading, absolute);
    int status = contained ? file->library->nc_open(absolute, NC_NOWRITE, &file->id) : NC_NOERR;
    free(absolute);
    return contained && (!status || refuse_status(reading, file, status));
}

static bool open_file(Reading *reading, NetcdfFile *file, const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    char first;
    bool opened = descriptor >= 0 && fstat(descriptor, &facts) == 0 && read(descriptor, &first, 1) == 1
                      ? first == 'C' ? open_classic(reading, file, descriptor, (size_t)facts.st_size)
                                     : open_hdf5(reading, file, path)
                      : FAIL_ERRNO(&reading->error, "cannot open it");
    if (descriptor >= 0) close(descriptor);
    return opened;
}

bool netcdf_file_open(Reading *reading, NetcdfFile *file, const char *path, Raster *raster, Statements *statements,
                      Buffer *variables) {
    if (!open_file(reading, file, path) || !pick_variable(reading, file, variables) ||
        !read_axis(reading, file, 0, &raster->axis[0], statements) ||
        !read_axis(reading, file, 1, &raster->axis[1], statements))
        return false;
    NetcdfName positive = text_attribute(file, file->variable.id, "positive");
    statements->format = "NetCDF";
    statements->value_unit = unit_named(text_attribute(file, file->variable.id, "units").text);
    statements->positive_down = strcasecmp(positive.text, "down") == 0;
    statements->positive_up = strcasecmp(positive.text, "up") == 0;
    statements->named_depth = strcasestr(file->variable.name.text, "depth") ||
                              strstr(text_attribute(file, file->variable.id, "standard_name").text, "depth");
    return true;
}

static double default_fill(const NetcdfFile *file) {
    nc_type type = NC_NAT;
    file->library->nc_inq_vartype(file->id, file->variable.id, &type);
    return type == NC_SHORT ? NC_FILL_SHORT : type == NC_INT ? NC_FILL_INT : NC_FILL_DOUBLE;
}

bool netcdf_file_read(Reading *reading, const NetcdfFile *file, const size_t first[2], Raster *raster) {
    const NetcdfVariable *variable = &file->variable;
    size_t start[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS], size[2];
    for (int slot = 0; slot < MOST_DIMENSIONS; slot++) count[slot] = 1;
    for (int axis = 0; axis < 2; axis++) {
        count[variable->slot[axis]] = size[axis] = raster->axis[axis].count;
        start[variable->slot[axis]] = file->falling[axis] ? file->count[axis] - first[axis] - size[axis] : first[axis];
    }
    Raster stored = {.axis = {{.count = size[0]}, {.count = size[1]}}};
    bool allocated = raster_allocate_values(reading, &stored) && raster_allocate_values(reading, raster);
    int status = allocated ? file->library->nc_get_vara_double(file->id, variable->id, start, count, stored.values) : 0;

    double fill = number_attribute(file, "_FillValue", default_fill(file));
    double missing = number_attribute(file, "missing_value", NAN);
    double scale = number_attribute(file, "scale_factor", 1), offset = number_attribute(file, "add_offset", 0);
    bool x_fastest = variable->slot[0] > variable->slot[1];
    for (size_t j = 0; allocated && !status && j < size[1]; j++) {
        for (size_t i = 0; i < size[0]; i++) {
            size_t x = file->falling[0] ? size[0] - 1 - i : i, y = file->falling[1] ? size[1] - 1 - j : j;
            double value = stored.values[x_fastest ? y * size[0] + x : x * size[1] + y];
            bool is_hole = value == fill || value == missing || isinf(value);
            raster->values[j * size[0] + i] = is_hole ? NAN : value * scale + offset;
        }
    }
    raster_free(&stored);
    return allocated && (!status || refuse_status(reading, file, status));
}

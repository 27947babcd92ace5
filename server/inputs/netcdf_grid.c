#include "server/inputs/netcdf_grid.h"

#include "server/inputs/cell.h"
#include "server/util/json.h"
#include "server/util/memory.h"
#include "server/util/netcdf.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_DIMENSIONS = 8, LONGEST_AXIS = 1 << 24 };

static const char X_NAMES[] = " x lon long longitude easting ", Y_NAMES[] = " y lat latitude northing ";

typedef struct {
    char text[NC_MAX_NAME + 1];
} Name;

/* A variable with just two dimensions longer than 1. */
typedef struct {
    int id, rank;
    int slot[2], dimension[2]; /* of x and y: the place among its dimensions, and the dimension's id */
    Name name;
} Variable;

struct NetcdfGrid {
    const Netcdf *library;
    int file; /* or -1 */
    void *mapping;
    size_t mapped_size;
    Variable variable;
    size_t count[2];
    bool falling[2];
};

static bool is_named(const char *name, const char *names) {
    return span_is_one_of((Span){name, name + strlen(name)}, names);
}

static Name text_attribute(const NetcdfGrid *grid, int variable, const char *attribute) {
    Name value = {{0}};
    nc_type type;
    size_t length;
    char *string = NULL;
    if (grid->library->nc_inq_att(grid->file, variable, attribute, &type, &length) != NC_NOERR) return value;
    if (type == NC_CHAR && length < sizeof value.text)
        grid->library->nc_get_att_text(grid->file, variable, attribute, value.text);
    if (type == NC_STRING && length == 1 &&
        !grid->library->nc_get_att_string(grid->file, variable, attribute, &string)) {
        snprintf(value.text, sizeof value.text, "%s", string ? string : "");
        grid->library->nc_free_string(1, &string);
    }
    return value;
}

static double number_attribute(const NetcdfGrid *grid, const char *attribute, double fallback) {
    size_t length;
    double value;
    bool present = !grid->library->nc_inq_att(grid->file, grid->variable.id, attribute, NULL, &length) && length == 1 &&
                   !grid->library->nc_get_att_double(grid->file, grid->variable.id, attribute, &value);
    return present ? value : fallback;
}

/* The variable that gives the positions along a dimension, or -1. One named after the dimension comes first. */
static int find_coordinate(const NetcdfGrid *grid, int dimension, Name *name) {
    const Netcdf *library = grid->library;
    Name dimension_name = {{0}}, candidate;
    int count = 0, found = -1, rank, along;
    library->nc_inq_dimname(grid->file, dimension, dimension_name.text);
    library->nc_inq_nvars(grid->file, &count);
    *name = dimension_name;
    for (int id = 0; id < count; id++) {
        if (library->nc_inq_varndims(grid->file, id, &rank) || rank != 1 ||
            library->nc_inq_vardimid(grid->file, id, &along) || along != dimension ||
            library->nc_inq_varname(grid->file, id, candidate.text))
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

static bool runs_north(const NetcdfGrid *grid, int dimension) {
    Name name;
    int id = find_coordinate(grid, dimension, &name);
    return is_named(name.text, Y_NAMES) || (id >= 0 && (strcasestr(text_attribute(grid, id, "units").text, "north") ||
                                                        !strcasecmp(text_attribute(grid, id, "axis").text, "Y")));
}

static bool inspect_variable(const NetcdfGrid *grid, int id, Variable *variable) {
    const Netcdf *library = grid->library;
    int dimensions[MOST_DIMENSIONS], long_ones = 0, slots[2];
    nc_type type;
    *variable = (Variable){.id = id};
    if (library->nc_inq_varndims(grid->file, id, &variable->rank) || variable->rank > MOST_DIMENSIONS ||
        library->nc_inq_var(grid->file, id, variable->name.text, &type, NULL, dimensions, NULL) || type == NC_CHAR ||
        type >= NC_STRING || strstr(variable->name.text, "bnds") || strstr(variable->name.text, "bounds"))
        return false;
    for (int slot = 0; slot < variable->rank; slot++) {
        size_t length = 0;
        library->nc_inq_dimlen(grid->file, dimensions[slot], &length);
        if (length == 1) continue;
        if (length == 0 || long_ones == 2) return false;
        slots[long_ones++] = slot;
    }
    if (long_ones < 2) return false;
    int x = runs_north(grid, dimensions[slots[1]]) ? 0 : 1;
    for (int axis = 0; axis < 2; axis++) {
        variable->slot[axis] = slots[axis ? 1 - x : x];
        variable->dimension[axis] = dimensions[variable->slot[axis]];
    }
    return true;
}

static bool pick_variable(Reading *reading, NetcdfGrid *grid, json_t *variables) {
    const char *wanted = option_text(reading, "variable");
    int count = 0, grids = 0, matches = 0;
    Buffer names = {0};
    grid->library->nc_inq_nvars(grid->file, &count);
    for (int id = 0; id < count; id++) {
        Variable variable;
        if (!inspect_variable(grid, id, &variable)) continue;
        const char *name = variable.name.text;
        bool match = wanted ? strcmp(name, wanted) == 0 : is_named(name, " elevation z band1 topo bathymetry bed ");
        if (match || grids == 0) grid->variable = variable;
        matches += match;
        if (grids++ < 8) buffer_printf(&names, "%s\"%.40s\"", grids > 1 ? ", " : "", name);
        if (variables) json_array_append_new(variables, json_text(name));
    }
    bool picked = matches == 1 || (!wanted && (grids == 1 || (variables && grids)));
    if (grids == 0)
        error_set(&reading->error, ERROR_BAD_INPUT, "it has no variable with just two dimensions longer than 1");
    else if (!picked)
        error_set(&reading->error, ERROR_BAD_INPUT, "%s; set \"variable\" to one of %s",
                  wanted ? "it has no grid of that name" : "it holds several grids", names.data);
    else if (grids > 1 && !wanted)
        reading_note(reading, "Of its grids %s, \"%.40s\" was read.", names.data, grid->variable.name.text);
    buffer_free(&names);
    return picked;
}

static bool refuse_status(Reading *reading, const NetcdfGrid *grid, int status) {
    /* A read past the end of a file in memory is reported as a forbidden write. */
    return REFUSE(reading, "it starts as NetCDF, but cannot be read: %s",
                  status > 0 ? "it is cut short" : grid->library->nc_strerror(status));
}

static bool read_axis(Reading *reading, NetcdfGrid *grid, int which, Axis *axis, Statements *statements) {
    Name name;
    int dimension = grid->variable.dimension[which], id = find_coordinate(grid, dimension, &name);
    grid->library->nc_inq_dimlen(grid->file, dimension, &axis->count);
    if (id < 0) return REFUSE(reading, "no variable gives the positions along its dimension \"%.40s\"", name.text);
    if (axis->count > LONGEST_AXIS) return REFUSE(reading, "its axis \"%.40s\" has too many points", name.text);
    size_t count = grid->count[which] = axis->count;
    double *at = axis->at = allocate(count, sizeof *at);
    int status = grid->library->nc_get_var_double(grid->file, id, at);
    if (status) return refuse_status(reading, grid, status);

    const Unit *unit = unit_named(text_attribute(grid, id, "units").text);
    if (!unit && is_named(name.text, " lon long longitude lat latitude ")) unit = unit_named("degrees");
    if (unit) statements->coordinate_unit = unit;
    for (size_t i = 1; which == 0 && unit && unit->quantity == QUANTITY_ANGLE && i < count; i++)
        if (fabs(at[i] - at[i - 1]) > 180) at[i] -= 360 * round((at[i] - at[i - 1]) / 360); /* the date line */
    grid->falling[which] = at[1] < at[0];
    for (size_t i = 1; i < count; i++)
        if (!isfinite(at[i] - at[i - 1]) || at[i] == at[i - 1] || (at[i] < at[i - 1]) != grid->falling[which])
            return REFUSE(reading, "its axis \"%.40s\" is out of order: %g follows %g", name.text, at[i], at[i - 1]);
    for (size_t low = 0, high = count - 1; grid->falling[which] && low < high; low++, high--) {
        double position = at[low];
        at[low] = at[high];
        at[high] = position;
    }
    axis_reach_half_a_step(axis);
    return true;
}

/* From memory, the library cannot take the name for a URL, and notices a file that is cut short, which it
 * would otherwise fill with zeros. */
static bool open_classic(Reading *reading, NetcdfGrid *grid, int descriptor, size_t size) {
    /* The library reads the header in blocks, which in a tiny file reach past its end. */
    enum { BLOCK = 4096 };
    grid->mapped_size = size + BLOCK;
    grid->mapping = mmap(NULL, grid->mapped_size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (grid->mapping == MAP_FAILED ||
        mmap(grid->mapping, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0) == MAP_FAILED)
        return FAIL_ERRNO(&reading->error, "cannot map it into memory");
    int status = grid->library->nc_open_mem("input", NC_NOWRITE, size, grid->mapping, &grid->file);
    if (status > 0) status = grid->library->nc_open_mem("input", NC_NOWRITE, size + BLOCK, grid->mapping, &grid->file);
    if (status) grid->file = -1;
    return !status || refuse_status(reading, grid, status);
}

static bool open_hdf5(Reading *reading, NetcdfGrid *grid, const char *path) {
    char *absolute = realpath(path, NULL); /* which is never a URL */
    if (!absolute) return FAIL_ERRNO(&reading->error, "cannot open it");
    bool contained = hdf5_is_self_contained(reading, absolute);
    int status = contained ? grid->library->nc_open(absolute, NC_NOWRITE, &grid->file) : NC_NOERR;
    free(absolute);
    if (status) grid->file = -1;
    return contained && (!status || refuse_status(reading, grid, status));
}

static bool open_file(Reading *reading, NetcdfGrid *grid, const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    char first;
    bool opened = descriptor >= 0 && fstat(descriptor, &facts) == 0 && read(descriptor, &first, 1) == 1
                      ? first == 'C' ? open_classic(reading, grid, descriptor, (size_t)facts.st_size)
                                     : open_hdf5(reading, grid, path)
                      : FAIL_ERRNO(&reading->error, "cannot open it");
    if (descriptor >= 0) close(descriptor);
    return opened;
}

NetcdfGrid *netcdf_grid_open(Reading *reading, const char *path, Raster *raster, Statements *statements,
                             json_t *variables) {
    const Netcdf *library = netcdf_acquire(&reading->error);
    if (!library) return NULL;
    NetcdfGrid *grid = allocate(1, sizeof *grid);
    *grid = (NetcdfGrid){.library = library, .file = -1, .mapping = MAP_FAILED};
    if (!open_file(reading, grid, path) || !pick_variable(reading, grid, variables) ||
        !read_axis(reading, grid, 0, &raster->axis[0], statements) ||
        !read_axis(reading, grid, 1, &raster->axis[1], statements)) {
        netcdf_grid_close(grid);
        return NULL;
    }
    Name positive = text_attribute(grid, grid->variable.id, "positive");
    statements->format = "NetCDF";
    statements->value_unit = unit_named(text_attribute(grid, grid->variable.id, "units").text);
    statements->positive_down = strcasecmp(positive.text, "down") == 0;
    statements->positive_up = strcasecmp(positive.text, "up") == 0;
    statements->named_depth = strcasestr(grid->variable.name.text, "depth") ||
                              strstr(text_attribute(grid, grid->variable.id, "standard_name").text, "depth");
    return grid;
}

static double default_fill(const NetcdfGrid *grid) {
    nc_type type = NC_NAT;
    grid->library->nc_inq_vartype(grid->file, grid->variable.id, &type);
    return type == NC_SHORT ? NC_FILL_SHORT : type == NC_INT ? NC_FILL_INT : NC_FILL_DOUBLE;
}

bool netcdf_grid_read(Reading *reading, NetcdfGrid *grid, const size_t first[2], Raster *raster) {
    const Variable *variable = &grid->variable;
    size_t start[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS], size[2];
    for (int slot = 0; slot < MOST_DIMENSIONS; slot++) count[slot] = 1;
    for (int axis = 0; axis < 2; axis++) {
        count[variable->slot[axis]] = size[axis] = raster->axis[axis].count;
        start[variable->slot[axis]] = grid->falling[axis] ? grid->count[axis] - first[axis] - size[axis] : first[axis];
    }
    Raster stored = {.axis = {{.count = size[0]}, {.count = size[1]}}};
    bool allocated = raster_allocate_values(reading, &stored) && raster_allocate_values(reading, raster);
    int status =
        allocated ? grid->library->nc_get_vara_double(grid->file, variable->id, start, count, stored.values) : 0;

    double fill = number_attribute(grid, "_FillValue", default_fill(grid));
    double missing = number_attribute(grid, "missing_value", NAN);
    double scale = number_attribute(grid, "scale_factor", 1), offset = number_attribute(grid, "add_offset", 0);
    bool x_fastest = variable->slot[0] > variable->slot[1];
    for (size_t j = 0; allocated && !status && j < size[1]; j++) {
        for (size_t i = 0; i < size[0]; i++) {
            size_t x = grid->falling[0] ? size[0] - 1 - i : i, y = grid->falling[1] ? size[1] - 1 - j : j;
            double value = stored.values[x_fastest ? y * size[0] + x : x * size[1] + y];
            bool is_hole = value == fill || value == missing || isinf(value);
            raster->values[j * size[0] + i] = is_hole ? NAN : value * scale + offset;
        }
    }
    raster_free(&stored);
    return allocated && (!status || refuse_status(reading, grid, status));
}

void netcdf_grid_close(NetcdfGrid *grid) {
    if (!grid) return;
    if (grid->file >= 0) grid->library->nc_close(grid->file);
    if (grid->mapping != MAP_FAILED) munmap(grid->mapping, grid->mapped_size);
    netcdf_release();
    free(grid);
}

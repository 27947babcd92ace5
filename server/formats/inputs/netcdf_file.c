#include "server/formats/inputs/netcdf_file.h"

#include "server/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_DIMENSIONS = 8, LONGEST_AXIS = 1 << 24, TIME = 2 };

static const char X_NAMES[] = " x lon long longitude easting ", Y_NAMES[] = " y lat latitude northing ";

static bool is_named(const char *name, const char *names) { return span_is_one_of(span_of(name), names); }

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
    return is_named(name.text, Y_NAMES) || (id >= 0 && (strcasestr(netcdf_text(file, id, "units").text, "north") ||
                                                        !strcasecmp(netcdf_text(file, id, "axis").text, "Y")));
}

static bool runs_in_time(const NetcdfFile *file, int dimension) {
    NetcdfName name;
    int id = find_coordinate(file, dimension, &name);
    const Unit *unit = id < 0 ? NULL : unit_stated(netcdf_text(file, id, "units").text, &(Excerpt){""});
    return id >= 0 && (is_named(name.text, " t time ") || (unit && unit->quantity == QUANTITY_TIME));
}

static bool inspect_variable(const NetcdfFile *file, int id, NetcdfVariable *variable) {
    const Netcdf *library = file->library;
    int dimensions[MOST_DIMENSIONS], long_ones = 0, slots[2];
    nc_type type;
    *variable = (NetcdfVariable){.id = id, .slot[TIME] = -1};
    if (library->nc_inq_varndims(file->id, id, &variable->rank) || variable->rank > MOST_DIMENSIONS ||
        library->nc_inq_var(file->id, id, variable->name.text, &type, NULL, dimensions, NULL) || type == NC_CHAR ||
        type >= NC_STRING || strstr(variable->name.text, "bnds") || strstr(variable->name.text, "bounds"))
        return false;
    for (int slot = 0; slot < variable->rank; slot++) {
        size_t length = 0;
        library->nc_inq_dimlen(file->id, dimensions[slot], &length);
        if (file->in_time && length > 0 && variable->slot[TIME] < 0 && runs_in_time(file, dimensions[slot])) {
            variable->slot[TIME] = slot;
            variable->dimension[TIME] = dimensions[slot];
            continue;
        }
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
        bool match = wanted ? strcmp(name, wanted) == 0
                            : is_named(name, file->in_time ? " dz uplift displacement "
                                                           : " elevation z band1 topo bathymetry bed ");
        if (match || grids == 0) file->variable = variable;
        matches += match;
        if (grids++ < 8) buffer_printf(&names, "%s\"%.40s\"", grids > 1 ? ", " : "", name);
        if (variables) buffer_printf(variables, "%s\n", name);
    }
    bool picked = matches == 1 || (!wanted && (grids == 1 || (variables && grids)));
    if (grids == 0)
        error_set(&reading->error, ERROR_BAD_INPUT,
                  "it has no variable with just two dimensions longer than 1; cut one time or layer out of it with "
                  "ncks or gdal_translate");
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

static bool read_coordinates(Reading *reading, const NetcdfFile *file, int which, Axis *axis, NetcdfName *name,
                             NetcdfName *units) {
    int dimension = file->variable.dimension[which], id = find_coordinate(file, dimension, name);
    file->library->nc_inq_dimlen(file->id, dimension, &axis->count);
    if (id < 0) return REFUSE(reading, "no variable gives the positions along its dimension \"%.40s\"", name->text);
    if (axis->count > LONGEST_AXIS) return REFUSE(reading, "its axis \"%.40s\" has too many points", name->text);
    axis->at = allocate(axis->count, sizeof *axis->at);
    int status = file->library->nc_get_var_double(file->id, id, axis->at);
    if (status) return refuse_status(reading, file, status);
    Packing packing;
    if (!netcdf_packing(reading, file, id, &packing)) return false;
    /* A coordinate has no holes, and files often give it a valid range that its own ends pass by rounding. */
    packing = (Packing){packing.wrap, .fill = packing.fill == 0 ? NAN : packing.fill, .valid = {-INFINITY, INFINITY},
                        .scale = packing.scale, .offset = packing.offset};
    for (size_t i = 0; i < axis->count; i++) axis->at[i] = netcdf_unpack(&packing, axis->at[i]);
    *units = netcdf_text(file, id, "units");
    return true;
}

/* Brings y to the unit of x. */
static bool state_axis_unit(Reading *reading, const char *name, const char *units, Axis *axis, Statements *statements) {
    const Unit *unit = strcasestr(units, "degree") ? unit_named("degrees") : NULL, *first = statements->coordinate_unit;
    if (!unit && !is_named(units, " x y user_x_unit user_y_unit "))
        unit = unit_stated(units, &statements->unknown_coordinate_unit);
    if (!unit && is_named(name, " lon long longitude lat latitude ")) unit = unit_named("degrees");
    if (!first) statements->coordinate_unit = unit;
    if (!first || !unit || unit == first || option_given(reading, "coordinate_units")) return true;
    for (size_t i = 0; i < axis->count; i++) axis->at[i] *= unit->size / first->size;
    return unit->quantity == first->quantity ||
           REFUSE(reading, "one of its axes is in %s and the other in %s; set \"coordinate_units\"", first->name,
                  unit->name);
}

static bool read_axis(Reading *reading, NetcdfFile *file, int which, Axis *axis, Statements *statements) {
    NetcdfName name, units;
    if (!read_coordinates(reading, file, which, axis, &name, &units) ||
        !state_axis_unit(reading, name.text, units.text, axis, statements))
        return false;
    size_t count = file->count[which] = axis->count;
    double *at = axis->at;
    const Unit *unit = statements->coordinate_unit;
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

static bool read_times(Reading *reading, const NetcdfFile *file, Axis *times) {
    NetcdfName name, units;
    Excerpt unknown = {""};
    double factor;
    if (!read_coordinates(reading, file, TIME, times, &name, &units)) return false;
    const Unit *unit = unit_stated(units.text, &unknown);
    if (!unit_check_known(reading, "time_units", &unknown) ||
        !unit_factor(reading, "time_units", unit, QUANTITY_TIME, &factor))
        return false;
    double start = strstr(units.text, " since ") ? times->at[0] : 0;
    if (start != 0) reading_note(reading, "Its dates became seconds after the earliest.");
    for (size_t i = 0; i < times->count; i++) {
        times->at[i] = (times->at[i] - start) * factor;
        if (!isfinite(times->at[i]) || (i > 0 && times->at[i] <= times->at[i - 1]))
            return REFUSE(reading, "its times, \"%.40s\", do not rise", name.text);
    }
    return true;
}

static bool read_pair(const NetcdfFile *file, const char *name, double pair[2], int *id) {
    int rank = 0;
    return !file->library->nc_inq_varid(file->id, name, id) && !file->library->nc_inq_varndims(file->id, *id, &rank) &&
           rank == 1 && !file->library->nc_get_vara_double(file->id, *id, &(size_t){0}, &(size_t){2}, pair);
}

/* GMT's older layout has ranges instead of coordinates, and one list of all values with the northern row first. */
static bool find_flat_grid(NetcdfFile *file, double size[2]) {
    NetcdfVariable *variable = &file->variable;
    int id;
    *variable = (NetcdfVariable){.name = {"z"}};
    file->is_flat = read_pair(file, "dimension", size, &id) &&
                    !file->library->nc_inq_varid(file->id, "z", &variable->id) &&
                    !file->library->nc_inq_varndims(file->id, variable->id, &variable->rank) && variable->rank == 1;
    return file->is_flat;
}

static bool read_flat_axes(Reading *reading, NetcdfFile *file, const double size[2], Source *source) {
    bool are_cells = netcdf_number(file, file->variable.id, "node_offset", 0) == 1;
    for (int which = 0; which < 2; which++) {
        double range[2];
        int id;
        if (!read_pair(file, which ? "y_range" : "x_range", range, &id) || !(range[1] > range[0]) ||
            !isfinite(range[1] - range[0]) || !(size[which] >= 2 && size[which] <= LONGEST_AXIS))
            return REFUSE(reading, "it is in GMT's older layout, but its dimension, x_range or y_range is wrong");
        file->count[which] = (size_t)size[which];
        file->falling[which] = which;
        double step = (range[1] - range[0]) / (size[which] - !are_cells);
        source->raster.axis[which] = axis_even(range[0] + (are_cells ? step / 2 : 0), step, file->count[which]);
        if (!state_axis_unit(reading, "", netcdf_text(file, id, "units").text, &source->raster.axis[which],
                             &source->statements))
            return false;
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
    file->mapping = mapping;
    file->mapped_bytes = size;
    int status = file->library->nc_open_mem("input", NC_NOWRITE, size, mapping, &file->id);
    if (status > 0) status = file->library->nc_open_mem("input", NC_NOWRITE, size + BLOCK, mapping, &file->id);
    return !status || refuse_status(reading, file, status);
}

/* The library is told to take no locks, which many network file systems lack. A writer's lock still tells something. */
static bool open_hdf5(Reading *reading, NetcdfFile *file, const char *path, int descriptor) {
    bool is_locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    char *absolute = realpath(path, NULL); /* which is never a URL */
    if (!absolute) return FAIL_ERRNO(&reading->error, "cannot open it");
    bool contained = hdf5_is_self_contained(reading, absolute);
    int status = contained ? file->library->nc_open(absolute, NC_NOWRITE, &file->id) : NC_NOERR;
    free(absolute);
    if (contained && (!status || refuse_status(reading, file, status))) {
        if (is_locked) reading_note(reading, "Another program has it locked for writing. It was read as it stands.");
        return true;
    }
    return is_locked &&
           REFUSE(reading, "another program has it locked, and has not finished writing it; close it there");
}

static bool open_file(Reading *reading, NetcdfFile *file, const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    char first;
    bool opened = descriptor >= 0 && fstat(descriptor, &facts) == 0 && read(descriptor, &first, 1) == 1
                      ? first == 'C' ? open_classic(reading, file, descriptor, (size_t)facts.st_size)
                                     : open_hdf5(reading, file, path, descriptor)
                      : FAIL_ERRNO(&reading->error, "cannot open it");
    if (descriptor >= 0) close(descriptor);
    return opened;
}

static void describe_chunks(const NetcdfFile *file, StoredValues *stored) {
    const NetcdfVariable *variable = &file->variable;
    size_t chunk[MOST_DIMENSIONS], value_bytes = sizeof(double);
    int storage;
    nc_type type;
    if (file->is_flat || file->library->nc_inq_var_chunking(file->id, variable->id, &storage, chunk) ||
        storage != NC_CHUNKED || file->library->nc_inq_vartype(file->id, variable->id, &type))
        return;
    file->library->nc_inq_type(file->id, type, NULL, &value_bytes);
    stored->tile_width = chunk[variable->slot[0]];
    stored->tile_bytes = (double)value_bytes;
    for (int slot = 0; slot < variable->rank; slot++) stored->tile_bytes *= (double)chunk[slot];
}

bool netcdf_file_open(Reading *reading, NetcdfFile *file, const char *path, Source *source, Buffer *variables) {
    double size[2];
    if (!open_file(reading, file, path)) return false;
    if (find_flat_grid(file, size) ? !read_flat_axes(reading, file, size, source)
                                   : !pick_variable(reading, file, variables) ||
                                         !read_axis(reading, file, 0, &source->raster.axis[0], &source->statements) ||
                                         !read_axis(reading, file, 1, &source->raster.axis[1], &source->statements))
        return false;
    if (!file->is_flat && file->variable.slot[TIME] >= 0 && !read_times(reading, file, &source->times)) return false;
    source->statements.format = "NetCDF";
    netcdf_state_values(file, &source->statements);
    netcdf_state_system(file, source);
    describe_chunks(file, &source->stored);
    return netcdf_packing(reading, file, file->variable.id, &file->packing);
}

static int read_stored(const NetcdfFile *file, const Window *window, double *stored) {
    const NetcdfVariable *variable = &file->variable;
    size_t start[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS], first[2];
    for (int axis = 0; axis < 2; axis++)
        first[axis] =
            file->falling[axis] ? file->count[axis] - window->first[axis] - window->count[axis] : window->first[axis];
    int status = NC_NOERR;
    for (size_t j = 0; file->is_flat && !status && j < window->count[1]; j++)
        status = file->library->nc_get_vara_double(file->id, variable->id,
                                                   &(size_t){(first[1] + j) * file->count[0] + first[0]}, window->count,
                                                   stored + j * window->count[0]);
    if (file->is_flat) return status;
    for (int slot = 0; slot < MOST_DIMENSIONS; slot++) count[slot] = 1;
    for (int axis = 0; axis < 2; axis++) {
        count[variable->slot[axis]] = window->count[axis];
        start[variable->slot[axis]] = first[axis];
    }
    if (variable->slot[TIME] >= 0) start[variable->slot[TIME]] = window->level;
    return file->library->nc_get_vara_double(file->id, variable->id, start, count, stored);
}

bool netcdf_file_read(Reading *reading, const NetcdfFile *file, const Window *window, double *values) {
    const size_t *size = window->count;
    double *stored = allocate(size[0] * size[1], sizeof *stored);
    int status = read_stored(file, window, stored);
    if (file->mapping) madvise(file->mapping, file->mapped_bytes, MADV_DONTNEED); /* or its pages count as ours */
    bool x_fastest = file->is_flat || file->variable.slot[0] > file->variable.slot[1];
    for (size_t j = 0; !status && j < size[1]; j++) {
        for (size_t i = 0; i < size[0]; i++) {
            size_t x = file->falling[0] ? size[0] - 1 - i : i, y = file->falling[1] ? size[1] - 1 - j : j;
            values[j * size[0] + i] =
                netcdf_unpack(&file->packing, stored[x_fastest ? y * size[0] + x : x * size[1] + y]);
        }
    }
    free(stored);
    return !status || refuse_status(reading, file, status);
}

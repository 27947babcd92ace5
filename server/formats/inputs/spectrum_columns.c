/* A sea in plain columns: densities by frequency, or components. A header says which is what. Without one, two columns
 * are frequency and density, and three are FUNWAVE-TVD's period, amplitude and phase. */
#include "server/base/memory.h"
#include "server/formats/inputs/spectrum_formats.h"
#include "server/formats/inputs/table.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* In the order in which a name is tried, since "dir_spread" is no direction and "frequency spectrum" no frequency. */
typedef enum { SPREAD, DIRECTION, PHASE, AMPLITUDE, DENSITY, ANGULAR, FREQUENCY, PERIOD, ROLES } Role;

static const char *const WORDS[ROLES] = {
    [SPREAD] = " spread spreading spr dspr sprd ",
    [DIRECTION] = " direction dir theta angle mdir ",
    [PHASE] = " phase pha phi ",
    [AMPLITUDE] = " amplitude amp ampl a ",
    [DENSITY] = " density spectrum spectral spec psd energy variance vadens efth ef sf s e ",
    [ANGULAR] = " omega angular w ",
    [FREQUENCY] = " frequency frequencies freq freqs f ",
    [PERIOD] = " period periods per t "};

typedef struct {
    const Table *table;
    long column[ROLES]; /* or -1 */
} Roles;

static bool has_word(const char *text, const char *end, const char *words) {
    for (Span word = {text, text}; word.start < end; word.start = ++word.end) {
        while (word.end < end && isalpha((unsigned char)*word.end)) word.end++;
        if (span_length(word) && span_is_one_of(word, words)) return true;
    }
    return false;
}

static Role role_named(const Column *column) {
    const char *name = column->label.text;
    const char *unit = strcasestr(name, "_rad"), *end = unit ? unit : name + strcspn(name, "([");
    Role role = 0;
    while (role < ROLES && !has_word(name, end, WORDS[role])) role++;
    return role;
}

static bool states_unit(const Roles *roles, Role role, const char *words) {
    const Column *column = &roles->table->columns[roles->column[role]];
    const char *name = column->name.text, *unit = column->unit ? column->unit->name : column->unknown_unit.text;
    return has_word(name, name + strlen(name), words) || has_word(unit, unit + strlen(unit), words);
}

static double metres_in(const Roles *roles, Role role) {
    return states_unit(roles, role, " cm ")        ? 0.01
           : states_unit(roles, role, " mm ")      ? 0.001
           : states_unit(roles, role, " ft feet ") ? 0.3048
                                                   : 1;
}

static bool has(const Roles *roles, Role role) { return roles->column[role] >= 0; }

static double value_of(const Roles *roles, size_t row, Role role) {
    return has(roles, role) ? table_at(roles->table, row, roles->column[role]) : NAN;
}

static double degrees_of(const Roles *roles, size_t row, Role role) {
    return value_of(roles, row, role) *
           (has(roles, role) && states_unit(roles, role, " rad radians ") ? 180 / M_PI : 1);
}

static double frequency_of(const Roles *roles, size_t row) {
    if (has(roles, FREQUENCY)) return value_of(roles, row, FREQUENCY);
    return has(roles, ANGULAR) ? value_of(roles, row, ANGULAR) / (2 * M_PI) : 1 / value_of(roles, row, PERIOD);
}

static bool assign_by_place(Reading *reading, Roles *roles) {
    static const Role OF_TABLE[] = {FREQUENCY, DENSITY, DIRECTION, SPREAD}, OF_FUNWAVE[] = {PERIOD, AMPLITUDE, PHASE};
    static const Role OF_CELERIS[] = {AMPLITUDE, PERIOD, DIRECTION, PHASE};
    const Table *table = roles->table;
    size_t filled = 0, placed = 0;
    for (size_t n = 0; n < table->width; n++) filled += table->columns[n].filled > 0;
    const bool is_told = option_given(reading, "format");
    if (filled < 2 || filled > 4 || (filled == 4 && !is_told))
        return REFUSE(reading, "it has %zu column%s. Head them frequency and density, or period, amplitude and phase%s",
                      filled, filled == 1 ? "" : "s", filled == 4 ? "; or set \"format\"" : "");
    const bool is_list = is_told ? option_is(reading, "format", "components") : filled == 3;
    if (!is_told && (is_list || table->has_header))
        reading_note(reading, "Its columns are taken as %s; \"format\" or a header can say otherwise.",
                     is_list ? "FUNWAVE-TVD's period (s), amplitude (m) and phase (rad)"
                             : "frequency (Hz) and density (m²/Hz)");
    for (size_t n = 0; n < table->width; n++)
        if (table->columns[n].filled)
            roles->column[(!is_list ? OF_TABLE : filled == 4 ? OF_CELERIS : OF_FUNWAVE)[placed++]] = (long)n;
    return true;
}

static bool assign_by_name(Reading *reading, Roles *roles) {
    const Table *table = roles->table;
    const bool is_chosen = option_given(reading, "column");
    for (size_t n = 0; n < table->width; n++) {
        Role role = role_named(&table->columns[n]);
        if (role == DENSITY && has(roles, role) && !is_chosen)
            return REFUSE(reading, "both \"%s\" and \"%s\" could be the density; choose with \"column\"",
                          table->columns[roles->column[role]].name.text, table->columns[n].name.text);
        if (role < ROLES && !has(roles, role)) roles->column[role] = (long)n;
    }
    if (has(roles, FREQUENCY) && states_unit(roles, FREQUENCY, " rad "))
        roles->column[ANGULAR] = roles->column[FREQUENCY], roles->column[FREQUENCY] = -1;
    if (!has(roles, FREQUENCY) && !has(roles, ANGULAR) && !has(roles, PERIOD)) {
        for (Role role = 0; role < ROLES; role++) roles->column[role] = -1;
        if (!is_chosen) return assign_by_place(reading, roles);
        roles->column[FREQUENCY] = 0;
    }
    if (!is_chosen && (has(roles, DENSITY) || has(roles, AMPLITUDE))) return true;
    size_t along = (size_t)roles->column[has(roles, FREQUENCY) ? FREQUENCY
                                         : has(roles, ANGULAR) ? ANGULAR
                                                               : PERIOD],
           column;
    if (!table_pick_values(reading, table, &along, 1, &column)) return false;
    roles->column[DENSITY] = (long)column;
    return true;
}

static bool read_densities(Reading *reading, const Roles *roles, Spectrum *spectrum) {
    const size_t rows = roles->table->rows;
    const bool per_radian = states_unit(roles, DENSITY, " rad ") ||
                            (!has(roles, FREQUENCY) && has(roles, ANGULAR) && !states_unit(roles, DENSITY, " hz "));
    const double scale = pow(metres_in(roles, DENSITY), 2) * (per_radian ? 2 * M_PI : 1);
    double *directions = allocate(2 * rows, sizeof *directions), *spreads = directions + rows;
    spectrum_allocate_table(spectrum, rows, 0);
    spectrum->takes_spread = !has(roles, SPREAD);
    for (size_t row = 0; row < rows; row++) {
        spectrum->frequencies[row] = frequency_of(roles, row);
        spectrum->density[row] = scale * value_of(roles, row, DENSITY);
        directions[row] =
            has(roles, DIRECTION) ? degrees_of(roles, row, DIRECTION) : option_number(reading, "direction", 0);
        spreads[row] = has(roles, SPREAD) ? degrees_of(roles, row, SPREAD) : option_number(reading, "spread", 0);
    }
    bool done =
        (!has(roles, DIRECTION) && !has(roles, SPREAD)) || spectrum_spread_out(reading, spectrum, directions, spreads);
    free(directions);
    return done;
}

static bool read_components(Reading *reading, const Roles *roles, Spectrum *spectrum) {
    const Table *table = roles->table;
    const bool is_celeris = !table->has_header && has(roles, DIRECTION);
    const double radians = has(roles, PHASE) && states_unit(roles, PHASE, " deg degree degrees ") ? M_PI / 180 : 1;
    if (table->rows > MOST_COMPONENTS)
        return REFUSE(reading, "it has %zu components, and the limit is %d", table->rows, MOST_COMPONENTS);
    spectrum->sea.component_count = table->rows;
    spectrum->components = allocate(table->rows, sizeof *spectrum->components);
    for (size_t row = 0; row < table->rows; row++) {
        const double values[4] = {metres_in(roles, AMPLITUDE) * value_of(roles, row, AMPLITUDE),
                                  value_of(roles, row, PERIOD), degrees_of(roles, row, DIRECTION),
                                  radians * value_of(roles, row, PHASE)};
        spectrum->components[row] = is_celeris
                                        ? celeris_component(values)
                                        : (UndWaveComponent){frequency_of(roles, row), values[0], values[3], values[2]};
    }
    return true;
}

static bool read_roles(Reading *reading, const Table *table, Spectrum *spectrum) {
    Roles roles = {.table = table};
    for (Role role = 0; role < ROLES; role++) roles.column[role] = -1;
    if (!assign_by_name(reading, &roles)) return false;
    for (Role role = 0; role < ROLES; role++)
        if (has(&roles, role) && !table_check_column(reading, table, roles.column[role], false)) return false;
    if (has(&roles, DIRECTION) && table->has_header && !option_given(reading, "direction"))
        reading_note(reading, "Its directions are taken as those of travel, anticlockwise from +x.");
    spectrum->format = "table";
    return (has(&roles, DENSITY) ? read_densities : read_components)(reading, &roles, spectrum);
}

bool spectrum_columns_read(Reading *reading, const char *text, Spectrum *spectrum) {
    Table table = {0};
    bool done = table_read(reading, text, &table) && read_roles(reading, &table, spectrum);
    table_free(&table);
    return done;
}

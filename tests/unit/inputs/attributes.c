/* The attributes that change what a NetCDF file's numbers mean. */
#include "tests/unit/inputs/fixture.h"

#include <netcdf.h>

#define GRID plane_grid(-5, 25, 3, -5, 25, 3)

typedef struct {
    const char *variable, *name, *text;
    nc_type type;
    size_t count;
    double numbers[2];
} Attribute;

/* x and y are 0, 10 and 20. z is 20, but `middle` at its centre, which NaN leaves unwritten. */
static void write_grid(nc_type type, double middle, const Attribute *attributes) {
    int file, dimensions[2], ids[3];
    cr_assert_eq(nc_create(scratch_path(), NC_CLOBBER | (type > NC_DOUBLE ? NC_NETCDF4 : 0), &file), NC_NOERR);
    for (int i = 0; i < 2; i++) {
        nc_def_dim(file, i ? "x" : "y", 3, &dimensions[i]);
        nc_def_var(file, i ? "x" : "y", NC_INT, 1, &dimensions[i], &ids[i]);
    }
    nc_def_var(file, "z", type, 2, dimensions, &ids[2]);
    for (const Attribute *at = attributes; at && at->name; at++) {
        int id;
        nc_inq_varid(file, at->variable, &id);
        cr_assert_eq(at->text ? nc_put_att_text(file, id, at->name, strlen(at->text), at->text)
                              : nc_put_att_double(file, id, at->name, at->type, at->count, at->numbers),
                     NC_NOERR);
    }
    nc_enddef(file);
    for (int i = 0; i < 2; i++) nc_put_var_double(file, ids[i], (double[]){0, 10, 20});
    for (size_t n = 0; n < 9; n++)
        if (n != 4 || !isnan(middle))
            nc_put_var1_double(file, ids[2], (size_t[]){n / 3, n % 3}, &(double){n == 4 ? middle : 20});
    cr_assert_eq(nc_close(file), NC_NOERR);
}

Test(attributes, unwritten_values_of_every_type_are_holes) {
    for (nc_type type = NC_BYTE; type <= NC_UINT64; type++) {
        if (type == NC_CHAR) continue;
        write_grid(type, NAN, NULL);
        expect_refusal(open_bed("", GRID), "1 hole (no data) in the domain, at x = 10, y = 10");
    }
}

Test(attributes, values_and_holes) {
    static const struct {
        nc_type type;
        double stored, meant; /* NaN for a hole */
        Attribute attributes[4];
    } CASES[] = {
        {NC_FLOAT, -30, -30 * 1200.0 / 3937, {{"z", "units", .text = "US_survey_foot"}}},
        {NC_FLOAT, -30, -9.144, {{"z", "units", .text = "feet above MLLW"}}},
        {NC_FLOAT, -9000, NAN, {{"z", "valid_range", NULL, NC_FLOAT, 2, {-100, 100}}}},
        {NC_FLOAT, -100, -100, {{"z", "valid_range", NULL, NC_FLOAT, 2, {-100, 100}}}},
        {NC_FLOAT, -101, NAN, {{"z", "valid_min", NULL, NC_DOUBLE, 1, {-100}}}},
        {NC_SHORT,
         101,
         NAN,
         {{"z", "valid_max", NULL, NC_SHORT, 1, {100}}, {"z", "scale_factor", NULL, NC_DOUBLE, 1, {0.5}}}},
        {NC_SHORT,
         101,
         50.5,
         {{"z", "valid_max", NULL, NC_DOUBLE, 1, {100}}, {"z", "scale_factor", NULL, NC_DOUBLE, 1, {0.5}}}},
        {NC_FLOAT, -7777, NAN, {{"z", "missing_value", NULL, NC_FLOAT, 2, {-8888, -7777}}}},
        {NC_FLOAT, -88.8, NAN, {{"z", "missing_value", NULL, NC_DOUBLE, 1, {-88.8}}}},
        {NC_FLOAT, -88.8, NAN, {{"z", "missing_value", .text = "-88.8f"}}},
        {NC_SHORT,
         -15536,
         -50,
         {{"z", "_Unsigned", .text = "true"}, {"z", "scale_factor", NULL, NC_DOUBLE, 1, {-0.001}}}},
        {NC_BYTE, -56, 200, {{"z", "_Unsigned", .text = "true"}, {"z", "valid_range", NULL, NC_BYTE, 2, {0, -6}}}},
        {NC_BYTE, -2, NAN, {{"z", "_Unsigned", .text = "true"}, {"z", "_FillValue", NULL, NC_BYTE, 1, {-2}}}},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_grid(CASES[i].type, CASES[i].stored, CASES[i].attributes);
        double value = field_at(open_bed("'fill': 77", GRID), 10, 10);
        cr_expect(fabs(value - (isnan(CASES[i].meant) ? 77 : CASES[i].meant)) < 1e-9, "case %zu gives %g", i, value);
    }
}

Test(attributes, coordinates_are_unpacked_and_converted) {
    write_grid(NC_FLOAT, -3,
               (Attribute[]){{"x", "scale_factor", NULL, NC_DOUBLE, 1, {0.1}},
                             {"x", "add_offset", NULL, NC_DOUBLE, 1, {5}},
                             {"x", "units", .text = "km"},
                             {"y", "units", .text = "US_survey_foot"},
                             {0}});
    expect_near(field_at(open_bed("", plane_grid(5000, 7000, 8, 0, 6, 8)), 6000, 12000.0 / 3937), -3, 1e-9);
}

Test(attributes, what_is_not_understood_is_refused) {
    for (const char *const *unit = (const char *[]){"cubit", "10 m", "m2", "m s-2", NULL}; *unit; unit++) {
        write_grid(NC_FLOAT, -3, (Attribute[]){{"z", "units", .text = *unit}, {0}});
        expect_refusal(open_bed("", GRID), "which is unknown here; set \"units\"");
    }
    expect_near(field_at(open_bed("'units': 'cm'", GRID), 10, 10), -0.03, 1e-12);
    write_grid(NC_FLOAT, -3, (Attribute[]){{"y", "units", .text = "chain"}, {0}});
    expect_refusal(open_bed("", GRID), "set \"coordinate_units\"");
    write_grid(NC_FLOAT, -3, (Attribute[]){{"z", "scale_factor", NULL, NC_DOUBLE, 2, {1, 2}}, {0}});
    expect_refusal(open_bed("", GRID), "scale_factor or add_offset is not one number");
}

Test(attributes, the_older_layout_of_gmt) {
    static const char *const NAMES[] = {"x_range", "y_range", "dimension", "z"};
    UndGrid cells = plane_grid(10, 34, 12, -6, 12, 9), job = plane_grid(13.3, 28.9, 17, -2.7, 8.2, 11);
    for (int of_cells = 0; of_cells < 2; of_cells++) {
        int file, side, size, ids[4];
        double inset = !of_cells, z[108], pairs[3][2] = {{10 + inset, 34 - inset}, {-6 + inset, 12 - inset}, {12, 9}};
        for (int n = 0; n < 108; n++) z[n] = lopsided(centre(&cells, 0, n % 12), centre(&cells, 1, 8 - n / 12));
        nc_create(scratch_path(), NC_CLOBBER, &file);
        nc_def_dim(file, "side", 2, &side);
        nc_def_dim(file, "xysize", 108, &size);
        for (int i = 0; i < 4; i++) nc_def_var(file, NAMES[i], NC_DOUBLE, 1, i < 3 ? &side : &size, &ids[i]);
        nc_put_att_int(file, ids[3], "node_offset", NC_INT, 1, &of_cells);
        nc_put_att_text(file, ids[3], "units", 11, "user_z_unit");
        nc_enddef(file);
        for (int i = 0; i < 4; i++) nc_put_var_double(file, ids[i], i < 3 ? pairs[i] : z);
        cr_assert_eq(nc_close(file), NC_NOERR);
        expect_lopsided(open_bed("", job), job);
    }
}

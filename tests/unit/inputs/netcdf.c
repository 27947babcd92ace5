/* NetCDF grids, written by the library itself. */
#include "tests/unit/inputs/fixture.h"

#include <hdf5.h>
#include <netcdf.h>

#define JOB_GRID plane_grid(13.3, 28.9, 17, -2.7, 8.2, 11)

enum { COLUMNS = 12, ROWS = 9 };

typedef struct {
    int mode;
    const char *x, *y, *value;
    const char *x_units, *y_units, *positive, *second_variable;
    bool north_first, y_fastest, with_time, packed, with_hole;
} Form;

static void put_text(int file, int variable, const char *name, const char *text) {
    if (text) nc_put_att_text(file, variable, name, strlen(text), text);
}

static void write_netcdf(Form form) {
    int file, time, x_dimension, y_dimension, x_id, y_id, id, unused;
    cr_assert_eq(nc_create(scratch_path(), NC_CLOBBER | form.mode, &file), NC_NOERR);
    nc_def_dim(file, "time", 1, &time);
    nc_def_dim(file, form.x, COLUMNS, &x_dimension);
    nc_def_dim(file, form.y, ROWS, &y_dimension);
    int dimensions[] = {time, form.y_fastest ? x_dimension : y_dimension, form.y_fastest ? y_dimension : x_dimension};
    nc_def_var(file, form.x, NC_DOUBLE, 1, &x_dimension, &x_id);
    nc_def_var(file, form.y, NC_FLOAT, 1, &y_dimension, &y_id);
    if (form.second_variable) nc_def_var(file, form.second_variable, NC_BYTE, 2, dimensions + 1, &unused);
    nc_def_var(file, form.value, form.packed ? NC_SHORT : NC_DOUBLE, 2 + form.with_time, dimensions + !form.with_time,
               &id);
    put_text(file, x_id, "units", form.x_units);
    put_text(file, y_id, "units", form.y_units);
    put_text(file, id, "positive", form.positive);
    double scale = form.packed ? 1.0 / 64 : 1, offset = form.packed ? -30 : 0, fill = -32000;
    nc_put_att_double(file, id, "_FillValue", form.packed ? NC_SHORT : NC_DOUBLE, 1, &fill);
    nc_put_att_double(file, id, "scale_factor", NC_DOUBLE, 1, &scale);
    nc_put_att_double(file, id, "add_offset", NC_DOUBLE, 1, &offset);
    nc_enddef(file);

    double x[COLUMNS], y[ROWS], values[ROWS * COLUMNS];
    for (int j = 0; j < ROWS; j++) {
        for (int i = 0; i < COLUMNS; i++) {
            x[i] = 11 + 2 * i;
            y[j] = form.north_first ? 11 - 2 * j : -5 + 2 * j;
            double value = ((form.positive ? -1 : 1) * lopsided(x[i], y[j]) - offset) / scale;
            values[form.y_fastest ? i * ROWS + j : j * COLUMNS + i] =
                form.with_hole && x[i] == 21 && y[j] == 1 ? fill : value;
        }
    }
    cr_assert(!nc_put_var_double(file, x_id, x) && !nc_put_var_double(file, y_id, y) &&
              !nc_put_var_double(file, id, values) && !nc_close(file));
}

Test(netcdf, every_layout_gives_the_same_bed) {
    for (int bits = 0; bits < 64; bits++) {
        write_netcdf((Form){.mode = bits & 1 ? NC_NETCDF4 : 0,
                            .x = "x",
                            .y = "y",
                            .value = "whatever",
                            .north_first = bits & 2,
                            .y_fastest = bits & 4,
                            .with_time = bits & 8,
                            .packed = bits & 16,
                            .positive = bits & 32 ? "down" : NULL});
        expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    }
}

Test(netcdf, degrees_are_known_by_units_or_by_name) {
    Form forms[] = {
        {.x = "lon", .y = "lat", .value = "elevation", .second_variable = "tid"},
        {.x = "a", .y = "b", .value = "z", .x_units = "degrees_east", .y_units = "degrees_north", .y_fastest = true}};
    for (int i = 0; i < 2; i++) {
        write_netcdf(forms[i]);
        /* On the equator a degree is 111,319.49 m east and 110,574.28 m north. */
        const Opened *bed = open_bed("'origin': [20, 0]", plane_grid(-3e5, 3e5, 20, -3e5, 3e5, 20));
        expect_near(field_at(bed, 2 * 111319.49, -110574.28), lopsided(22, -1), 1e-6);
        expect_words(bed->notes, "projected");
    }
}

Test(netcdf, several_grids_need_a_name) {
    write_netcdf((Form){.x = "x", .y = "y", .value = "survey", .second_variable = "quality"});
    expect_refusal(open_bed("", JOB_GRID), "set \"variable\" to one of \"quality\", \"survey\"");
    expect_refusal(open_bed("'variable': 'bed'", JOB_GRID), "no grid of that name");
    expect_lopsided(open_bed("'variable': 'survey'", JOB_GRID), JOB_GRID);
    json_t *description = input_describe(scratch_path(), NULL);
    cr_expect_eq(json_array_size(json_object_get(description, "variables")), 2);
    json_decref(description);
}

Test(netcdf, fill_values_are_holes) {
    write_netcdf((Form){.x = "x", .y = "y", .value = "z", .packed = true, .north_first = true, .with_hole = true});
    expect_refusal(open_bed("", JOB_GRID), "1 hole (no data) in the domain, at x = 21, y = 1");
}

Test(netcdf, a_download_cut_short_is_refused) {
    for (int hdf5 = 0; hdf5 < 2; hdf5++) {
        write_netcdf((Form){.mode = hdf5 ? NC_NETCDF4 : 0, .x = "x", .y = "y", .value = "z"});
        Buffer bytes = {0};
        cr_assert(file_read(scratch_path(), 1 << 20, &bytes, NULL));
        for (size_t size = 40; size < bytes.size; size += 97) {
            write_bytes(bytes.data, size);
            const Opened *bed = open_bed("", plane_grid(10, 34, 12, -6, 12, 9));
            cr_expect(!bed->ok, "accepted %zu of %zu bytes", size, bytes.size);
        }
        write_bytes(bytes.data, bytes.size - 8);
        expect_refusal(open_bed("", plane_grid(10, 34, 12, -6, 12, 9)), "cut short");
        buffer_free(&bytes);
    }
}

Test(netcdf, data_kept_in_other_files_is_refused) {
    Path other = path_format("%s.other", scratch_path());
    for (int by_link = 0; by_link < 2; by_link++) {
        write_netcdf((Form){.mode = NC_NETCDF4, .x = "x", .y = "y", .value = "z"});
        hid_t file = H5Fopen(scratch_path(), H5F_ACC_RDWR, H5P_DEFAULT), properties = H5Pcreate(H5P_DATASET_CREATE);
        hid_t space = H5Screate_simple(2, (hsize_t[]){ROWS, COLUMNS}, NULL);
        H5Pset_external(properties, other.text, 0, ROWS * COLUMNS);
        if (by_link)
            H5Lcreate_external(other.text, "z", file, "linked", H5P_DEFAULT, H5P_DEFAULT);
        else
            H5Dclose(H5Dcreate2(file, "bytes", H5T_NATIVE_UCHAR, space, H5P_DEFAULT, properties, H5P_DEFAULT));
        H5Sclose(space);
        H5Pclose(properties);
        cr_assert(H5Fclose(file) >= 0);
        expect_refusal(open_bed("", JOB_GRID), "takes data from other files");
    }
}

/* Huge counts in the header crash libnetcdf 4.9. */
Test(netcdf, a_damaged_header_never_takes_the_caller_down) {
    write_netcdf((Form){.x = "x", .y = "y", .value = "z"});
    Buffer bytes = {0};
    cr_assert(file_read(scratch_path(), 1 << 20, &bytes, NULL));
    int refused = 0;
    for (size_t word = 8; word < 160; word += 4) {
        bytes.data[word] ^= (char)0x80;
        write_bytes(bytes.data, bytes.size);
        bytes.data[word] ^= (char)0x80;
        const Opened *bed = open_bed("", JOB_GRID);
        if (bed->ok) expect_lopsided(bed, JOB_GRID);
        refused += !bed->ok;
    }
    cr_expect_gt(refused, 10);
    buffer_free(&bytes);
}

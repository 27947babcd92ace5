/* Profiles and time series, as people and spreadsheets write them. */
#include "tests/unit/inputs/fixture.h"

#define FLUME line_grid(0, 2000, 800)

static void expect_clean_profile(const char *label) {
    const Opened *bed = open_bed("", FLUME);
    cr_assert(bed->ok, "%s: %s", label, bed->input.message);
    static const double POINTS[][2] = {{5, -1.125}, {10, -1}, {1250.5, -0.25}, {1625.25, 0.125}};
    for (size_t i = 0; i < sizeof POINTS / sizeof *POINTS; i++)
        cr_expect(fabs(field_at(bed, POINTS[i][0], 0) - POINTS[i][1]) < 1e-12, "%s: at %g", label, POINTS[i][0]);
}

Test(tables, messy_forms_equal_the_clean_one) {
    static const char *const FORMS[] = {
        "0 -1.25\n10 -1\n1250.5 -0.25\n2000 0.5\n",
        "\ufeff0,-1.25\r\n10,-1\r\n1250.5,-0.25\r\n2000,0.5",
        "0\t-1.25\r10\t-1\r1250.5\t-0.25\r2000\t0.5\r",
        "Flume 2, run 14\n3 May 2024\n\nx  z\n---\n\n  0  -1.25\n\n 10\t-1\n1250.5 -0.25 # toe\n2000 .5\n\n",
        "sep=;\nx;z\n0;-1,25\n10;-1\n;\n1250,5;-0,25\n2000;0,5\n;\n",
        "0;-1,250\n10;-1,000\n1250,500;-0,250\n2000;0,500\n",
        "0 -1,25\n10 -1\n1250,5 -0,25\n2000 0,5\n",
        "0\t-1,25\n10\t-1\n1 250,5\t-0,25\n2\u00a0000\t0,5\n",
        "\"x\",\"z\"\n\"0\",\"-1,25\"\n\"10\",\"-1\"\n\"1.250,5\",\"-0,25\"\n\"2000\",\"0,5\"\n",
        "0, -1.25,\n10, -1,\n\"1,250.5\", -0.25,\n\"2,000\", +0.5,\n",
        "Bed,,,\n,,,\n,x,z,\n,0,-1.25,\n,10,-1,\n,1250.5,-0.25,\n,2000,0.5,\n,Mean,-0.5,\n",
        ",x,z\n0,0,-1.25\n1,10,-1\n2,1250.5,-0.25\n3,2000,0.5\n",
        "4\n0.0D+00 -1.25D+00\n1.0D+01 -1.0D+00\n1.2505E3 -2.5e-1\n2.0d3 5.0d-1\n",
        "2000 0.5\n1250.5 \u22120.25\n\uff11\uff10 \u22121\n0 \u22121.25\n",
        "% H\xf6he \374ber Null\n# x (km) z (cm)\n0 -125\n0.01 -100\n1.2505 -25\n2 50\n",
        "x\tbed level\nm\tmm\n0\t-1250\n10\t-1000\n1250.5\t-250\n2000\t500\n",
        "z,x,remark\n-1.25,0,paddle\n-1,10,\n-0.25,1250.5,toe of beach\n0.5,2000,wall\n",
        "x z\n0 -1.25\n10 -1\nx z\n1250.5 -0.25\n2000 0.5\n",
        "\"0 -1.25\"\n\"10 -1\"\n\"1250.5 -0.25\"\n\"2000 0.5\"\n",
        "0 -1.25,\n10 -1,\n1250.5 -0.25,\n2000 0.5,\n",
    };
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        write_text(FORMS[i]);
        expect_clean_profile(FORMS[i]);
    }
}

Test(tables, utf16_in_both_byte_orders) {
    const char text[] = "x\tz\r\n0\t-1,25\r\n10\t-1\r\n1250,5\t-0,25\r\n2000\t0,5\r\n";
    for (int big = 0; big < 2; big++) {
        unsigned char bytes[2 * sizeof text] = {big ? 0xfe : 0xff, big ? 0xff : 0xfe};
        for (size_t i = 0; text[i]; i++) bytes[2 + 2 * i + big] = (unsigned char)text[i];
        write_bytes(bytes, sizeof bytes);
        expect_clean_profile("UTF-16");
    }
}

Test(tables, faults_and_doubts_name_the_line) {
    static const char *const CASES[][2] = {
        {"x,z\n0,-1\n1000,-1.2.3\n2000,0\n", "line 3, column 2: \"-1.2.3\" is not a number"},
        {"0,-1x\n1000,-1\n2000,0\n", "line 1, column 2"},
        {"x,z\n0..5,-1\n1000,-1\n2000,0\n", "line 2, column 1"},
        {"x,z\n#DIV/0!,-1\n1000,-1\n2000,0\n", "line 2, column 1"},
        {"0,-1\n1000,-1\n2OOO,0\n", "line 3, column 1"},
        {"0 -1\n1000 inf\n2000 0\n", "line 2, column 2"},
        {"0 -1\nsecond part\n2000 0\n", "line 2 is not a row of numbers"},
        {"0 -1\n1000\n2000 0\n", "line 2 has 1 value, but most rows have 2"},
        {"0,-1\n1000,-1,5\n2000,0\n", "line 2 has 3 values"},
        {"0,-1\n1000,\n2000,0\n", "1 hole (no data) in the domain, at x = 1000 (line 2)"},
        {"0\t-1\n1000\tNaN\n2000\t0\n", "(line 2)"},
        {"0 -1\n1200 -1\n1100 -1\n2000 0\n", "turns back between lines 2 and 3"},
        {"0 -1\n1500 0\n", "it has x from 0 to 1500 m, and the domain has x from 0 to 2000 m"},
        {"0\t-1\n2,000\t1\n", "line 2, column 1: \"2,000\" could be a fraction or thousands"},
        {"0;-1,5\n2.000;1\n", "set \"decimal\""},
        {"x,before,after\n0,-1,-2\n2000,0,0\n", "set \"column\" to a number up to 3, or to one of \"x\", \"before\""},
        {"x,depth\n0,1\n2000,0.5\n", "set \"positive\""},
        {"x,p (kPa)\n0,1\n2000,0.5\n", "a pressure in kPa where a length is needed"},
        {"x,z\n0,\n2000,\n", "it has 1 column, and 2 are needed"},
        {"x,z\n", "no rows of numbers"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_text(CASES[i][0]);
        expect_refusal(open_bed("", FLUME), CASES[i][1]);
    }
}

Test(tables, options_settle_doubts) {
    write_text("0\t-1\n2,000\t1\n");
    expect_near(field_at(open_bed("'decimal': 'point'", FLUME), 500, 0), -0.5, 1e-12);
    expect_near(field_at(open_bed("'decimal': 'comma'", line_grid(0, 2, 8)), 0.5, 0), -0.5, 1e-12);
    write_text("x,before,depth (ft)\n0,1,10\n2000,3,30\n");
    expect_near(field_at(open_bed("'column': 'depth', 'positive': 'down'", FLUME), 1000, 0), -6.096, 1e-12);
    expect_near(field_at(open_bed("'column': 3, 'positive': 'up', 'units': 'cm'", FLUME), 1000, 0), 0.2, 1e-12);
    expect_near(field_at(open_bed("'column': 2, 'units': 'mm', 'scale': 10, 'offset': -1", FLUME), 1000, 0), -0.98,
                1e-12);
    expect_words(open_bed("'column': 2", FLUME)->notes, "above 0 everywhere");
    expect_refusal(open_bed("'column': 1", FLUME), "holds the positions");
    expect_refusal(open_bed("'column': 'after'", FLUME), "no such column");
    expect_refusal(open_bed("'column': 2, 'units': 'bar'", FLUME), "a length is needed");
}

Test(tables, a_profile_can_step_and_fills_a_plane) {
    write_text("0 -2\n4 -2\n4 -1\n8 -1\n");
    const Opened *bed = open_bed("", plane_grid(0, 8, 80, 50, 60, 8));
    expect_near(field_at(bed, 3.95, 51), -2, 0);
    expect_near(field_at(bed, 4.05, 59), -1, 0);
    expect_words(bed->notes, "repeated along y");
}

Test(tables, waves_stop_outside_their_record_and_pressure_holds) {
    write_text("time(ms)  water surface(cm)\r\n1000\t2\r\n2000\t-4\r\n4000\t6\r\n");
    const Opened *waves = open_waves("'time_offset': -0.5");
    expect_near(series_at(waves, 1), -0.01, 1e-15);
    expect_near(series_at(waves, 0.4), 0, 0);
    expect_near(series_at(waves, 3.6), 0, 0);
    expect_words(waves->notes, "span only 0.5 to 3.5 s");
    expect_near(waves->input.first_time, 0.5, 1e-15);
    expect_near(waves->input.last_time, 3.5, 1e-15);

    write_text("10 1\n20 3\n");
    const Opened *pressure = open_series_at("/boundaries/x/0/pressure", "'units': 'bar', 'time_units': 'us'");
    expect_near(series_at(pressure, 0), 1e5, 0);
    expect_near(series_at(pressure, 15e-6), 2e5, 1e-6);
    expect_near(series_at(pressure, 1), 3e5, 0);
}

Test(tables, dates_become_seconds) {
    static const char *const FORMS[] = {
        "station,time,level\nHilo,2024-02-28T23:59:00Z,0\nHilo,2024-03-01T01:01:00+01:00,1\n",
        "2024-02-28 23:59 0\n2024-03-01 00:01 1\n",
        "01.03.2024 00:01:00;1,0\n28.02.2024 23:59:00;0,0\n",
    };
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        write_text(FORMS[i]);
        expect_near(series_at(open_waves(""), (86400 + 120) / 4.0), 0.25, 1e-12);
    }
    write_text("01/02/2024 10:00,0\n01/03/2024 10:00,1\n");
    expect_refusal(open_waves(""), "write dates as");
}

Test(tables, a_series_with_a_gap_or_a_datum_says_so) {
    write_text("t,eta\n0,0\n1,\n2,0\n");
    expect_refusal(open_waves(""), "line 3 has a hole");
    write_text("t,eta\n0,0.8\n1,0.82\n2,0.78\n");
    expect_words(open_waves("")->notes, "set \"offset\"");
    cr_expect_str_empty(open_waves("'offset': -0.8")->notes);
}

/* Under the sanitizers this also finds reads out of bounds. */
Test(tables, mangled_files_give_finite_values_or_a_message) {
    static const char *const SEEDS[] = {
        "x (m);z (cm)\n0;-1,25\n10;-1\n1250,5;\"-0,25\"\n2000;0,5\n",
        "ncols 3\nnrows 2\nxllcorner 0\nyllcorner -1\ncellsize 700\nnodata_value -9\n1 2 3\n4 5 6\n",
        "x y z\n0 -9 1\n2000 -8 2\n-5 700 3\n2100 800 4\n900 300 5\n",
        "2024-02-28 23:59:00,0\n2024-03-01 00:01:00,1\n",
        "1\t2\t3\t4\n5\t6\t7\t8\n",
    };
    static const char ALPHABET[] = "0123456789\n\n\t  ,,;..-+e\"#:(xy\xef\xbc";
    unsigned short seed[3] = {7, 8, 9};
    for (int trial = 0; trial < 4000; trial++) {
        char text[128];
        size_t size = (size_t)snprintf(text, sizeof text, "%s", SEEDS[trial % 5]);
        for (long edits = 1 + nrand48(seed) % 4; edits > 0; edits--)
            text[nrand48(seed) % size] = ALPHABET[nrand48(seed) % (sizeof ALPHABET - 1)];
        write_bytes(text, trial % 7 ? size : nrand48(seed) % size);
        const Opened *bed = open_bed("", trial % 2 ? line_grid(0, 2000, 8) : plane_grid(0, 2000, 8, 0, 600, 8));
        cr_assert(bed->ok ? isfinite(field_at(bed, 1125, 300)) : strlen(bed->input.message) > 15, "%s", text);
        const Opened *waves = open_waves("");
        cr_assert(waves->ok ? isfinite(series_at(waves, 1)) : strlen(waves->input.message) > 15, "%s", text);
        json_decref(input_describe(scratch_path(), NULL));
    }
}

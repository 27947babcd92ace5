/* Spectra, tide records and bed motion. */
#include "tests/unit/inputs/fixture.h"

#include "server/base/memory.h"

#include <stdlib.h>

static const Opened *spectrum_of(const char *text, const char *options) {
    write_text(text);
    return open_spectrum(options);
}

/* What a wave maker at the low end of x makes of it, in 5 m of water. */
static void expect_sea(const Opened *opened, double hm0, double period, double direction) {
    cr_assert(opened->ok, "%s", opened->input.message);
    UndSetup setup = {.water = {9.81, {.constant = -5}}, .grid = plane_grid(0, 100, 100, 0, 100, 100)};
    setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {UND_WAVES_SPECTRUM, .spectrum = opened->input.spectrum}};
    UndIncoming incoming;
    UndError error;
    cr_assert(und_incoming_waves(&setup, 0, &incoming, &error));
    expect_near(incoming.hm0, hm0, 1e-3 * hm0);
    expect_near(incoming.peak_period, period, 1e-3 * period);
    expect_near(incoming.direction, direction, 1);
}

Test(spectra, tables_in_any_usual_units) {
    static const char *const TABLES[] = {"0.05 0\n0.1 1.25\n0.15 0\n",
                                         "Frequency (Hz);S(f) (m²/Hz)\r\n0,05;0\r\n0,1;1,25\r\n0,15;0\r\n",
                                         "period,density (cm2/Hz)\n6.6666667,0\n10,12500\n20,0\n",
                                         "bin,energy,freq_hz\n1,0,0.05\n2,1.25,0.1\n3,0,0.15\n",
                                         "omega (rad/s),S\n0.3141593,0\n0.6283185,0.1989437\n0.9424778,0\n"};
    for (size_t n = 0; n < sizeof TABLES / sizeof *TABLES; n++) expect_sea(spectrum_of(TABLES[n], ""), 1, 10, 0);
    expect_sea(spectrum_of("f,S,dir,dir_spread\n0.05,0,20,9\n0.1,1.25,20,9\n0.15,0,20,9\n", ""), 1, 10, 20);
    expect_sea(spectrum_of("f,north,south\n0.05,0,0\n0.1,1.25,5\n0.15,0,0\n", "'column': 'south'"), 2, 10, 0);
    expect_refusal(spectrum_of("0.05 0\n0.1 -1\n0.15 0\n", ""), "0.1 Hz is -1");
    expect_refusal(spectrum_of("0.05 0\n0.1 1\n0.1 2\n", ""), "each once");
    expect_refusal(spectrum_of("0.05 0\n0.1 0\n", ""), "no energy");
    expect_refusal(spectrum_of("0.5 10 0 1\n0.1 8 0 2\n", ""), "\"format\"");
}

static void expect_component(const Opened *opened, size_t n, UndWaveComponent truth) {
    cr_assert(opened->ok, "%s", opened->input.message);
    const UndWaveComponent *wave = &opened->input.spectrum.components[n];
    expect_near(wave->frequency, truth.frequency, 1e-12);
    expect_near(wave->amplitude, truth.amplitude, 1e-12);
    expect_near(wave->phase, truth.phase, 1e-12);
    if (!isnan(truth.direction)) expect_near(wave->direction, truth.direction, 1e-9);
    cr_expect_eq(isnan(wave->direction), isnan(truth.direction));
}

Test(spectra, components_of_funwave_and_celeris) {
    expect_component(spectrum_of("10.0 0.3 1.5\n8.0 0.1 2.5\n", ""), 1, (UndWaveComponent){0.125, 0.1, 2.5, NAN});
    expect_component(spectrum_of("\n[NumberOfWaves] 2\n=========\n0.3 10 0 1\n0.1 8 -0.5 2\n", ""), 1,
                     (UndWaveComponent){0.125, 0.1, M_PI_2 - 2, -90 / M_PI});
    expect_component(spectrum_of("3 2 - NumFreq NumDir\n10.0 - PeakPeriod\n0.08 - Freq\n0.1\n0.12\n-10.0 - Dir\n10.0\n"
                                 "0.1 0.2 0.3\n0.4 0.5 0.6\n0 0 0\n90 180 270\n",
                                 ""),
                     3, (UndWaveComponent){0.08, 0.4, M_PI_2, 10});
    expect_component(spectrum_of("2\n10.0\n0.1\n0.11\n5.0\n-15.0\n0.2\n0.3\n0\n180\n", ""), 1,
                     (UndWaveComponent){0.11, 0.3, M_PI, -15});
    expect_sea(spectrum_of("8 2\n10.0\n0.07\n0.08\n0.09\n0.1\n0.11\n0.12\n0.13\n0.14\n10\n20\n"
                           "0 0 0.1 0.2 0.1 0 0 0\n0 0 0.1 0.2 0.1 0 0 0\n",
                           ""),
               4 * sqrt(0.06), 10, 15);
    expect_refusal(spectrum_of("[NumberOfWaves] 3\n0.3 10 0 1\n0.1 8 0 2\n", ""), "ends at line");
    expect_refusal(spectrum_of("2 1\n10.0\n0.1\n0.2\n0\n0.1 0.2 0.3\n", ""), "line 6 goes on");
}

static const Opened *swan_of(const char *rest, const char *options) {
    char *text =
        format_text("SWAN   1   Swan standard spectral file\n$ a remark\nTIME  time-dependent data\n 1 option\n"
                    "LONLAT\n 2 number of locations\n 3.5 52.0\n 3.6 52.0\nAFREQ\n 3\n 0.05\n 0.10\n 0.15\n%s",
                    rest);
    write_text(text);
    free(text);
    return open_spectrum(options);
}

Test(spectra, swan_in_two_dimensions_and_one) {
    static const char MATRIX[] = "NDIR\n 4\n 260.\n 250.\n 240.\n 230.\nQUANT\n 1\nVaDens\nm2/Hz/degr\n -0.99E+02\n"
                                 "20240101.000000 date\nFACTOR\n 0.625E-03\n 0 0 0 0\n 0 100 100 0\n 0 0 0 0\nNODATA\n"
                                 "20240101.010000 date\nZERO\nFACTOR\n 0.5E-02\n 0 0 0 0\n 100 0 0 0\n 0 0 0 0\n";
    const Opened *first = swan_of(MATRIX, "");
    expect_sea(first, 1, 10, 25); /* from 245 degrees, west-south-west */
    expect_words(first->notes, "2 locations");
    expect_words(first->notes, "2 times");
    expect_sea(swan_of(MATRIX, "'location': 2, 'record': 2"), 2, 10, 10);
    expect_refusal(swan_of(MATRIX, "'location': 2"), "no waves");
    expect_refusal(swan_of(MATRIX, "'record': 3"), "2 times");
    expect_sea(swan_of("QUANT\n 3\nEnDens\nJ/m2/Hz\n -99\nCDIR\ndegr\n -999\nDSPRDEGR\ndegr\n -9\n20240101.000000\n"
                       "LOCATION 1\n -99 -999 -9\n 12569.06 340 12\n 0 340 12\nNODATA\n",
                       ""),
               1, 10, -20);
    cr_expect_not(swan_of("CDIR\n 4\n 0\n 90\n", "")->ok);
}

Test(spectra, an_upload_is_described) {
    write_text("[NumberOfWaves] 1\n=====\n0.5 10 0 1\n");
    Error error = {0};
    json_t *description = input_describe(scratch_path(), &error);
    expect_words(json_string_value(json_object_get(description, "summary")), "Celeris wave list with Hm0 = 1.41 m");
    json_decref(description);
}

Test(levels, a_tide_record_holds_beyond_its_ends) {
    write_text("time,level\n10,3.1\n20,3.3\n");
    const Opened *opened = open_level("");
    expect_near(series_at(opened, 0), 3.1, 1e-12);
    expect_near(series_at(opened, 99), 3.3, 1e-12);
    cr_expect_null(strstr(opened->notes, "still water"));
}

Test(bed_motion, a_dtopo_file_is_linear_between_its_times) {
    write_text("2 mx\n2 my\n2 mt\n0 xlower\n0 ylower\n1 t0\n1000 dx\n1000 dy\n4 dt\n0 0\n0 0\n2 2\n1 1\n");
    const Opened *opened = open_motion("", plane_grid(0, 1000, 8, 0, 1000, 8));
    cr_assert(opened->ok, "%s", opened->input.message);
    const UndBedMotion *motion = &opened->input.motion;
    cr_expect(motion->time_count == 2 && motion->times[0] == 1 && motion->times[1] == 5);
    for (int time = 1; time < 8; time++) {
        double value;
        motion->rise.sample(motion->rise.context, &(double){500}, 750, time, 1, &value);
        expect_near(value, 1.75 * fmin((time - 1) / 4.0, 1), 1e-12);
    }
}

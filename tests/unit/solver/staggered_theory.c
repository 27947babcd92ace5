/* The staggered method against exact solutions and the high-order method, term by term. */
#include "tests/unit/solver/check.h"

TestSuite(staggered_theory, .timeout = TIME_LIMIT);

static UndSetup sea(double min, double max, int64_t cells) {
    UndSetup setup = still_water(UND_STAGGERED, min, max, cells);
    setup.water.bed.constant = -1;
    setup.scheme.precision = UND_DOUBLE;
    return setup;
}

static double wave_number[2];
static double ripples(double x, double y, double z) {
    return (void)z, 1e-4 * cos(wave_number[0] * x) * cos(wave_number[1] * y);
}
static double rings(double x, double y, double z) { return (void)y, (void)z, 1e-4 * j0(wave_number[0] * x); }

/* omega^2 = g h k^2 (1 + (alpha - 1) (kh)^2/3)/(1 + alpha (kh)^2/3), in 1 m of water. */
static double frequency_of(double k, double alpha) {
    return k * sqrt(GRAVITY * (1 + (alpha - 1) * k * k / 3) / (1 + alpha * k * k / 3));
}

/* After 4.25 periods a standing wave is flat, and what is left of it is its error of phase. */
static double frequency_error(UndSetup setup, double frequency) {
    setup.end_time = 8.5 * M_PI / frequency;
    UndSolver *solver = started(&setup, (UndOptions){0});
    Profile start = whole_field(solver, &setup, UND_SURFACE);
    advance_to(solver, setup.end_time);
    Profile end = whole_field(solver, &setup, UND_SURFACE);
    double overlap = 0, norm = 0;
    for (int n = 0; n < start.count; n++)
        overlap += start.value[n] * end.value[n], norm += start.value[n] * start.value[n];
    free_profile(&start);
    free_profile(&end);
    und_destroy(solver);
    return -asin(overlap / norm) / (8.5 * M_PI);
}

Test(staggered_theory, small_waves_obey_the_dispersion_relation) {
    for (int n = 0; n < 18; n++) {
        double k = (double[]){0.5, 1.5, 3}[n % 3], alpha = n / 3 % 2 ? 1.159 : 1;
        int layout = n / 6;
        wave_number[0] = layout == 1 ? 0.8 * k : k, wave_number[1] = layout == 1 ? 0.6 * k : 0;
        UndSetup setup = sea(0, layout == 2 ? 7.0155866698 / k : M_PI / wave_number[0], layout == 2 ? 44 : 16);
        setup.initial.level = field_of(layout == 2 ? rings : ripples);
        setup.grid.geometry = layout == 2 ? UND_RADIAL_2D : UND_CARTESIAN; /* the wall is at a zero of J1 */
        if (layout == 1) extend_to(&setup, 2), setup.grid.axis[1] = (UndAxis){0, M_PI / wave_number[1], 15};
        setup.water.dispersion_alpha = alpha;
        setup.lambda = 20000;
        setup.compensation = UND_OFF;
        expect_small(frequency_error(setup, frequency_of(k, alpha)), 1e-3, "error of frequency");
    }
}

Test(staggered_theory, compensation_cancels_much_of_the_relaxation_error) {
    wave_number[0] = 1, wave_number[1] = 0;
    UndSetup setup = sea(0, M_PI, 12);
    setup.initial.level = field_of(ripples);
    setup.scheme.precision = UND_SINGLE;
    double with = frequency_error(setup, frequency_of(1, 1));
    setup.compensation = UND_OFF;
    double without = frequency_error(setup, frequency_of(1, 1));
    expect_small(with, 0.003, "error of frequency with the automatic lambda");
    expect_small(with / without, 0.5, "share of the error left");
}

/* Lambda grows as the square of the cells, so that both errors are of second order. */
static double soliton_error_with(int cells) {
    UndSetup setup = soliton_case(UND_STAGGERED, cells);
    setup.lambda = 500 * pow(cells / 250.0, 2);
    setup.compensation = UND_OFF;
    Profile depth = final_profile(&setup, UND_DEPTH);
    double error = soliton_error(&depth);
    free_profile(&depth);
    return error;
}

Test(staggered_theory, a_solitary_wave_converges_at_second_order) {
    double coarse = soliton_error_with(250), fine = soliton_error_with(1000);
    expect_small(fine, 2e-3, "error over the height");
    expect_between(log(coarse / fine) / log(4), 1.7, 3, "order");
}

static double mound(double x, double y, double z) { return (void)z, -1 + 0.6 * exp(-((x - 1) * (x - 1) + y * y) / 4); }
static double hump(double x, double y, double z) {
    return (void)z, 0.15 * exp(-((x + 1.5) * (x + 1.5) + (y - 1) * (y - 1)) / 2);
}
static double swirl(double x, double y, double z) { return (void)z, 0.6 * exp(-(x * x + (y + 1) * (y + 1)) / 3); }

static UndSetup over_a_mound(UndMethod method, int dims, int cells) {
    UndSetup setup = still_water(method, -8, 8, cells);
    extend_to(&setup, dims);
    setup.grid.axis[1].cells = cells * 5 / 6;
    setup.water = (UndWater){GRAVITY, field_of(mound), .dispersion_alpha = 1.159};
    setup.initial = (UndInitial){field_of(hump), .velocity = {field_of(swirl), field_of(hump)}};
    setup.lambda = 6000;
    setup.compensation = UND_OFF;
    setup.end_time = 1.2;
    return setup;
}

/* On three times the cells, every third centre is one of the coarse grid's. */
static double difference_from(const Profile *truth, const UndSetup *coarse, int factor, UndOutput output) {
    int64_t width = coarse->grid.axis[0].cells;
    UndSetup setup = over_a_mound(UND_STAGGERED, coarse->grid.dims, (int)width * factor);
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile field = whole_field(solver, &setup, output);
    double most = 0;
    for (int n = 0; n < truth->count; n++) {
        int64_t row = coarse->grid.dims == 2 ? n / width * factor + factor / 2 : 0;
        most = fmax(most, fabs(field.value[row * width * factor + n % width * factor + factor / 2] - truth->value[n]));
    }
    free_profile(&field);
    und_destroy(solver);
    return most;
}

/* Here the bed's slope, the alpha terms and advection along both axes all count, and the other scheme shares no code.
 */
Test(staggered_theory, flow_over_a_mound_converges_to_the_high_order_one) {
    for (int dims = 1; dims <= 2; dims++) {
        UndSetup setup = over_a_mound(UND_HIGH_ORDER, dims, dims == 1 ? 60 : 48);
        UndSolver *solver = finished(&setup, (UndOptions){0});
        UndOutput output = dims == 1 ? UND_SURFACE : UND_U;
        Profile truth = whole_field(solver, &setup, output);
        double coarse = difference_from(&truth, &setup, 1, output), fine = difference_from(&truth, &setup, 3, output);
        expect_small(fine, dims == 1 ? 3e-4 : 2e-3, "largest difference");
        expect_between(coarse / fine, 5, 81, "gain from three times the cells");
        free_profile(&truth);
        und_destroy(solver);
    }
}

static double downstream;
static double reservoir(double x, double y, double z) { return (void)y, (void)z, x < 0 ? 0 : downstream - 1; }

/* Ritter's fan, which ends in Stoker's plateau and bore if the bed is wet. */
static double dam_error(int cells) {
    const double plateau = downstream ? 0.39617 : 0, bore = downstream ? 3.10513 : INFINITY;
    UndSetup setup = sea(-10, 10, cells);
    setup.water.hydrostatic = true;
    setup.initial.level = field_of(reservoir);
    setup.end_time = 1.4;
    Profile depth = final_profile(&setup, UND_DEPTH);
    double sum = 0;
    for (int i = 0; i < cells; i++) {
        double speed = x_of(&depth, i) / setup.end_time,
               fan = pow(fmax(2 * sqrt(GRAVITY) - speed, 0), 2) / (9 * GRAVITY);
        sum += fabs(depth.value[i] - (speed > bore ? downstream : fmin(fmax(fan, plateau), 1)));
    }
    free_profile(&depth);
    return sum / cells;
}

Test(staggered_theory, dam_breaks_follow_ritter_and_stoker) {
    for (int wet = 0; wet < 2; wet++) {
        downstream = 0.1 * wet;
        double coarse = dam_error(200), fine = dam_error(800);
        expect_small(fine, 1e-3, "mean error");
        expect_between(coarse / fine, 3, 16, "gain from four times the cells");
    }
}

/* Thacker: in the bowl b = r^2 - 1 a plane surface turns with omega = sqrt(2 g). */
static double bowl(double x, double y, double z) { return (void)z, x * x + y * y - 1; }
static double tilted_at(double x, double y, double angle) {
    return 0.3 * (2 * x * cos(angle) + 2 * y * sin(angle) - 0.3);
}
static double tilted(double x, double y, double z) { return (void)z, tilted_at(x, y, 0); }

static double bowl_error(int cells) {
    UndSetup setup = still_water(UND_STAGGERED, -1.5, 1.5, cells);
    extend_to(&setup, 2);
    setup.water = (UndWater){GRAVITY, field_of(bowl), .hydrostatic = true};
    setup.initial = (UndInitial){field_of(tilted), .velocity[1].constant = 0.3 * sqrt(2 * GRAVITY)};
    setup.end_time = 2.5 * M_PI / sqrt(2 * GRAVITY);
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = whole_field(solver, &setup, UND_DEPTH);
    double error = 0, volume = 0;
    for (int n = 0; n < depth.count; n++) {
        int row = n / cells;
        double x = -1.5 + (n % cells + 0.5) * 3 / cells, y = -1.5 + (row + 0.5) * 3 / cells;
        error += fabs(depth.value[n] - fmax(tilted_at(x, y, M_PI / 2) - bowl(x, y, 0), 0));
        volume += depth.value[n];
    }
    expect_near(und_progress(solver).run_up, 1.3 * 1.3 - 1, 2.6 * 3 / cells, "run-up, to one cell's rise");
    free_profile(&depth);
    und_destroy(solver);
    return error / volume;
}

Test(staggered_theory, thackers_bowl) {
    double coarse = bowl_error(50), fine = bowl_error(100);
    expect_small(fine, 0.01, "relative error");
    expect_between(coarse / fine, 2, 8, "gain from twice the cells");
}

static double even_roughness(double x, double y, double z) { return (void)x, (void)y, (void)z, 0.03; }

Test(staggered_theory, friction_follows_mannings_law) {
    for (int n = 0; n < 4; n++) {
        UndSetup setup = sea(0, 100, 20);
        extend_to(&setup, 2);
        make_periodic(&setup);
        setup.scheme.precision = n % 2 ? UND_SINGLE : UND_DOUBLE;
        setup.water.manning = n / 2 ? field_of(even_roughness) : (UndField){.constant = 0.03};
        setup.initial = (UndInitial){.level.constant = 1, .velocity = {{.constant = 1.2}, {.constant = -0.9}}};
        setup.end_time = 100;
        Profile velocity = final_profile(&setup, UND_U);
        double speed = 1 / (1 / 1.5 + GRAVITY * 0.03 * 0.03 * 100 / pow(2, 4.0 / 3));
        expect_small(largest_departure(&velocity, 0.8 * speed), n % 2 ? 2e-5 : 1e-10, "velocity");
        free_profile(&velocity);
    }
}

static double packet(double x, double y, double z) {
    return (void)y, (void)z, 1e-3 * exp(-x * x / 100) * sin(wave_number[0] * x);
}

/* The packet's two halves leave, and what is left in the basin is what came back. */
Test(staggered_theory, open_edges_and_sponges_let_waves_out) {
    for (int n = 0; n < 6; n++) {
        double k = wave_number[0] = (double[]){0.05, 0.7, 1.5}[n % 3];
        UndSetup setup = sea(-40, 40, 400);
        setup.water.dispersion_alpha = 1.159;
        setup.initial.level = field_of(packet);
        setup.boundary[0][0] = setup.boundary[0][1] =
            (UndBoundary){n / 3 ? UND_SPONGE : UND_OPEN, .width = n / 3 ? 8 : 0};
        setup.end_time = 75 * 1e-3 / (frequency_of(k + 1e-3, 1.159) - frequency_of(k, 1.159));
        UndSolver *solver = finished(&setup, (UndOptions){0});
        UndTotals totals = und_totals(solver);
        expect_small(sqrt(totals.energy / totals.wave_energy), 0.02, "share of the height that came back");
        expect_near((totals.energy_absorbed - totals.energy_given) / totals.wave_energy, 1, 0.05,
                    "energy seen to leave");
        und_destroy(solver);
    }
}

static double beach(double x, double y, double z) { return (void)y, (void)z, fmax(-x / 20, -1); }

/* Synolakis' law for a wave that does not break: R = 2.831 sqrt(cot beta) H^(5/4). */
Test(staggered_theory, run_up_maxima_and_breaking_on_a_beach) {
    for (int steep = 0; steep < 2; steep++) {
        const UndSoliton wave = {.x = 32, .amplitude = steep ? 0.3 : 0.02, .direction = 180};
        UndSetup setup = still_water(UND_STAGGERED, -20, 120, 1400);
        setup.water = (UndWater){GRAVITY, field_of(beach), .breaking = true};
        setup.initial = (UndInitial){.solitons = &wave, .soliton_count = 1};
        setup.track_maxima = true;
        setup.arrival_threshold = 0.01;
        setup.end_time = 12;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        expect_between(und_totals(solver).energy_drift, steep ? -0.9 : -0.01, steep ? -0.2 : 1e-4, "energy lost");
        if (!steep) {
            advance_to(solver, 25);
            Profile highest = whole_field(solver, &setup, UND_MAX_SURFACE),
                    fastest = whole_field(solver, &setup, UND_MAX_SPEED);
            Profile arrival = whole_field(solver, &setup, UND_ARRIVAL_TIME);
            expect_near(und_progress(solver).run_up / (2.831 * sqrt(20) * pow(0.02, 1.25)), 1, 0.12, "run-up");
            expect_near(highest.value[520], 0.02, 2e-4, "highest surface under the starting crest");
            expect_near(fastest.value[520], 0.02 * sqrt(GRAVITY), 2e-3, "highest speed there");
            double half_width = acosh(sqrt(2)) / sqrt(0.75 * 0.02 / 1.02);
            expect_near(arrival.value[410], (32 - half_width - 21.05) / sqrt(GRAVITY * 1.02), 0.05,
                        "arrival at x = 21");
            cr_expect(isnan(highest.value[0]) && isnan(arrival.value[0]), "land that stayed dry has no maxima");
            free_profile(&highest);
            free_profile(&fastest);
            free_profile(&arrival);
        }
        und_destroy(solver);
    }
}

/* A velocity half a step late would be off by 3 % of its swing here. */
Test(staggered_theory, velocities_are_at_the_centres_and_the_frames_time) {
    wave_number[0] = 0.2, wave_number[1] = 0;
    UndSetup setup = sea(0, 5 * M_PI, 16);
    setup.initial.level = field_of(ripples);
    const double frequency = frequency_of(0.2, 1), swing = 1e-4 * frequency / 0.2;
    UndSolver *solver = started(&setup, (UndOptions){0});
    for (int frame = 1; frame <= 7; frame++) {
        advance_to(solver, 0.8 * frame);
        Profile velocity = whole_field(solver, &setup, UND_U);
        for (int i = 0; i < 16; i++)
            expect_near(velocity.value[i] / swing, sin((i + 0.5) * M_PI / 16) * sin(frequency * 0.8 * frame), 0.004,
                        "u");
        free_profile(&velocity);
    }
    und_destroy(solver);
}

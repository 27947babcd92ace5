/* The times of a series, as agencies and other models write them. */
#include "tests/unit/inputs/fixture.h"

/* Each holds 0, 0.2, 0.05 and -0.1 m at intervals of 15 minutes, which pass midnight on 13 March. */
Test(times, every_layout_gives_the_same_series) {
    static const char *const FORMS[][2] = {
        {"date,time,level\n2021-03-13,23:30:00,0\n2021-03-13,23:45:00,0.2\n2021-03-14,00:00:00,0.05\n2021-03-14,00:15:"
         "00,-0.1\n",
         ""},
        {"\"Time (GMT)\",\"Level (m)\",\"Date\"\n\"23:30\",\"0\",\"2021/03/13\"\n\"23:45\",\"0.2\",\"2021/03/13\"\n"
         "\"00:00\",\"0.05\",\"2021/03/14\"\n\"00:15\",\"-0.1\",\"2021/03/14\"\n",
         ""},
        {"Date Time, Water Level, Sigma, O, F, R, L, Quality\n2021-03-13 23:30,0,0.01,0,0,0,0,v\n2021-03-13 "
         "23:45,0.2,0.01,0,0,0,0,v\n"
         "2021-03-14 00:00,0.05,0.01,1,0,0,0,v\n2021-03-14 00:15,-0.1,0.01,0,0,0,0,v\n",
         ""},
        {"Date \t\tDay\tTime\tPred(cm)\tHigh/Low\n2021/03/13\tSat\t11:30 PM\t0\tL\n2021/03/13\tSat\t11:45 PM\t20\tH\n"
         "2021/03/14\tSun\t12:00 AM\t5\tL\n2021/03/14\tSun\t12:15 AM\t-10\tL\n",
         ""},
        {"03/13/2021 11:30 PM 0\n03/13/2021 11:45 PM 0.2\n03/14/2021 12:00 AM 0.05\n03/14/2021 12:15 AM -0.1\n", ""},
        {"13/03/2021 23:30;0\n13/03/2021 23:45;0,2\n14/03/2021 00:00;0,05\n14/03/2021 00:15;-0,1\n", ""},
        {"03/04/2021 23:30,0\n03/04/2021 23:45,0.2\n04/04/2021 00:00,0.05\n04/04/2021 00:15,-0.1\n",
         "'date_order': 'dmy'"},
        {"13-Mar-2021 23:30:00,0\n13-Mar-2021 23:45:00,0.2\n14-Mar-2021 00:00:00,0.05\n14-Mar-2021 00:15:00,-0.1\n",
         ""},
        {"#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -      m\n2021 03 14 00 15 00 1 2999.900\n2021 03 14 00 "
         "00 00 1 3000.050\n"
         "2021 03 13 23 45 00 1 3000.200\n2021 03 13 23 30 00 1 3000.000\n",
         "'offset': -3000"},
        {"#YY MM DD hh mm WDIR TIDE\n#yr mo dy hr mn degT cm\n2021 03 13 23 30 90 0\n2021 03 13 23 45 90 20\n"
         "2021 03 14 00 00 90 5\n2021 03 14 00 15 90 -10\n",
         "'column': 'TIDE'"},
        {"2021 3 13 23 30 0\n2021 3 13 23 45 0.2\n2021 3 14 0 0 0.05\n2021 3 14 0 15 -0.1\n", ""},
        {"0 30 23 13 3 2021\n0.2 45 23 13 3 2021\n0.05 0 0 14 3 2021\n-0.1 15 0 14 3 2021\n",
         "'time_column': [6, 5, 4, 3, 2]"},
        {"date,time,level\n44268,23:30,0\n44268,23:45,0.2\n44269,00:00,0.05\n44269,00:15,-0.1\n", ""},
        {"202103132330 0\n202103132345 0.2\n202103140000 0.05\n202103140015 -0.1\n", ""},
        {"20210313 23:30 0\n20210313 23:45 0.2\n20210314 00:00 0.05\n20210314 00:15 -0.1\n", ""},
        {"# gauge_id= 1 location=( 0.1E+03 0.2E+02 ) num_var=  4\n# level, time, q[  1  2  3], eta, aux[]\n01 0.0 "
         "3000.00 0.0 0.0 0\n"
         "02 900.0 3000.20 0.0 0.0 0.2\n03 1800.0 3000.05 0.0 0.0 0.05\n02 2700.0 2999.90 0.0 0.0 -0.1\n",
         ""},
        {"1 0 0\n1 900 0.2\n1 1800 0.05\n1 2700 -0.1\n", "'time_column': 2, 'column': 3"},
        {"sample,Zeit (min),eta\n1,0,0\n2,15,0.2\n3,30,0.05\n4,45,-0.1\n", ""},
        {"level,hours\n0,0\n0.2,0.25\n0.05,0.5\n-0.1,0.75\n", ""},
        {"t (days since 2021-03-13),eta\n0,0\n0.010416666666667,0.2\n0.020833333333333,0.05\n0.03125,-0.1\n", ""},
        {"0.03125 -0.1\n0.020833333333333 0.05\n0.010416666666667 0.2\n0 0\n", "'time_units': 'd'"},
        {"10:00 0\n10:15 0.2\n10:30 0.05\n10:45 -0.1\n", "'time_units': 'h'"},
        {"2021-03-13 23:00,9\n2021-03-13 23:30,0\n2021-03-13 23:45,0.2\n2021-03-13 23:50,\n2021-03-14 "
         "00:00,0.05\n2021-03-14 00:15,-0.1\n",
         "'start_date': '2021-03-13T23:30Z', 'gaps': 'interpolate'"},
    };
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        write_text(FORMS[i][0]);
        const Opened *waves = open_waves(FORMS[i][1]);
        cr_expect(waves->ok, "%s: %s", FORMS[i][0], waves->input.message);
        static const double LEVELS[] = {0, 0.1, 0.2, 0.125, 0.05, -0.025, -0.1};
        for (int k = 0; waves->ok && k < 7; k++)
            cr_expect(fabs(series_at(waves, 450 * k) - LEVELS[k]) < 1e-9, "%sat %d s", FORMS[i][0], 450 * k);
    }
}

Test(times, doubts_name_the_option) {
    static const char *const CASES[][3] = {
        {"1 0 0\n1 900 0.2\n1 1800 0.05\n", "'column': 3",
         "it was taken as the time, and \"time_column\" picks another"},
        {"date,slot,level\n2021-03-13,a,0\n2021-03-13,b,1\n2021-03-14,a,0\n2021-03-14,b,1\n", "",
         "only 2 different values"},
        {"03/04/2021,23:30,0\n04/04/2021,00:00,1\n", "", "\"date_order\""},
        {"date,time,level\n03/04/2021,10:30,0\n04/04/2021,11:00,1\n", "", "\"date_order\""},
        {"00:10 0\n00:20 1\n", "", "or minutes and seconds"},
        {"t (fortnights),eta\n0,0\n1,1\n", "", "set \"time_units\""},
        {"year,month,day,eta\n2021,2,28,0\n2021,2,30,1\n", "", "line 3 has no valid date"},
        {"t,eta\n0,0\n1,1\n", "'start_date': '2021-03-13'", "\"time_offset\""},
        {"t,eta\n0,0\n1,1\n", "'time_column': 'date'", "set \"time_column\" to a number up to 2"},
        {"0 5800.1\n900 9999.000\n1800 5800.3\n", "", "it holds 9999"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_text(CASES[i][0]);
        expect_refusal(open_waves(CASES[i][1]), CASES[i][2]);
    }
}

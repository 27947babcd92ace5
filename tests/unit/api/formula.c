#include "api/formula.h"
#include "tests/unit/api/jobs.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static double value_at(const char *text, double x, double y, double z) {
    Phrase fault;
    Formula *formula = formula_compile(text, FORMULA_IN_SPACE, &fault);
    cr_assert_not_null(formula, "%s: %s", text, fault.text);
    double value;
    formula_sample(formula, &x, y, z, 1, &value);
    formula_free(formula);
    return value;
}

Test(formula, values) {
    const struct {
        const char *text;
        double value;
    } cases[] = {{"r", 7},
                 {"pi", M_PI},
                 {"-x^2", -4},
                 {"2^3^2", 512},
                 {"x - -y", 5},
                 {"1e-3 * z", 0.006},
                 {".5 + 5.", 5.5},
                 {"ln(exp(x))", 2},
                 {"log(exp(x))", 2},
                 {"log10(1000)", 3},
                 {"sech(0)", 1},
                 {"mod(-1, y)", 2},
                 {"hypot(y, 4)", 5},
                 {"min(z, x, y)", 2},
                 {"max(x < y, 0.5)", 1},
                 {"x != 2 || y >= 3", 1},
                 {"x\n+\ty", 5},
                 {"(x < y) == 1", 1},
                 {"1 < x && x < 1.5", 0},
                 {"x > 5 ? 1 : y > 2 ? 2 : 3", 2}};
    for (size_t i = 0; i < COUNT(cases); i++)
        cr_expect_float_eq(value_at(cases[i].text, 2, 3, 6), cases[i].value, 1e-15, "%s", cases[i].text);
    cr_expect(isnan(value_at("max(0, sqrt(-x))", 2, 0, 0)));
}

Test(formula, refusals_give_the_place_and_the_cause) {
    const char *const cases[][2] = {
        {"x=5", "character 2 of the formula: a formula is a value"},
        {"1,5", "decimals take a point"},
        {"2 * (1,5)", "decimals take a point"},
        {"0 < x < 1", "character 7 of the formula: comparisons do not chain"},
        {"x**2", "write ^"},
        {"2x", "write * to multiply"},
        {"2(x + 1)", "write * to multiply"},
        {"sqr(x)", "did you mean sqrt?"},
        {"t", "x, y, z, r and pi"},
        {"_pi", "did you mean pi?"},
        {"sin x", "\"(\" must come"},
        {"(x", "\")\" is missing"},
        {"x)", "closes nothing"},
        {"x +", "ends too soon"},
        {"x y", "operator is missing"},
        {"x ? 1", "condition ? a : b"},
        {"sin(1, 2)", "too many"},
        {"min()", "too few"},
        {" ", "empty"},
        {"\"a\"", "no meaning"},
        {"2 − x", "plain ASCII"},
        {"1e999", "too large"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Phrase fault;
        cr_expect_null(formula_compile(cases[i][0], FORMULA_IN_SPACE, &fault), "%s", cases[i][0]);
        cr_expect_not_null(strstr(fault.text, cases[i][1]), "%s: %s", cases[i][0], fault.text);
    }
}

Test(formula, rows_that_repeat_are_not_confused_with_rows_that_differ) {
    const char *const texts[] = {"x", "y", "x + y", "r"};
    const double rows[][3] = {{1, 2, 3}, {1, 2, 3}, {1, 2, 4}};
    for (size_t t = 0; t < COUNT(texts); t++) {
        Phrase fault;
        Formula *formula = formula_compile(texts[t], FORMULA_IN_SPACE, &fault);
        for (int j = 0; j < 3; j++) {
            double values[3];
            formula_sample(formula, rows[j], j, 0, 3, values);
            for (int i = 0; i < 3; i++) {
                double x = rows[j][i], expected[] = {x, j, x + j, sqrt(x * x + j * j)};
                cr_expect_eq(values[i], expected[t]);
            }
        }
        formula_free(formula);
    }
}

static unsigned pick(uint64_t *seed, unsigned count) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(*seed >> 33) % count;
}

/* Writes a random expression in x = 1.25 and y = -0.75, and returns its value by C's arithmetic. */
static double random_expression(uint64_t *seed, int depth, Phrase *text) {
    if (depth == 0 || pick(seed, 5) == 0) {
        unsigned leaf = pick(seed, 6);
        *text = leaf < 3 ? phrase(leaf ? "x" : "y") : phrase("%u", leaf);
        return leaf == 0 ? -0.75 : leaf < 3 ? 1.25 : leaf;
    }
    Phrase left, right;
    double a = random_expression(seed, depth - 1, &left), b = random_expression(seed, depth - 1, &right);
    unsigned form = pick(seed, 7);
    if (form < 3) *text = phrase("(%s %c %s)", left.text, "+-*"[form], right.text);
    if (form == 3) *text = phrase("(%s / 4)", left.text);
    if (form == 4) *text = phrase("(%s^2)", left.text);
    if (form == 5) *text = phrase("(-%s)", left.text);
    if (form == 6) *text = phrase("(%s < %s ? x : 2)", left.text, right.text);
    return (double[]){a + b, a - b, a * b, a / 4, a * a, -a, a < b ? 1.25 : 2}[form];
}

Test(formula, the_optimiser_keeps_the_meaning) {
    uint64_t seed = 1;
    for (int i = 0; i < 3000; i++) {
        Phrase text;
        double expected = random_expression(&seed, 4, &text);
        cr_assert_float_eq(value_at(text.text, 1.25, -0.75, 0), expected, 1e-12 * (1 + fabs(expected)), "%s",
                           text.text);
    }
}

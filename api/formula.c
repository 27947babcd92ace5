/* muparser takes `x=5` as an assignment, `1,5` as 5 and `0 < x < 1` as `(0 < x) < 1`, and its C interface
 * passes messages through one buffer shared by all threads. So a scan of our own vets the text first, and
 * only the code and position of muparser's errors are used. */
#include "api/formula.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { MOST_BRACKETS = 100, LONGEST_TOKEN = 60 };
enum { X, Y, Z, R, T, VARIABLES };
static const char *const VARIABLE_NAMES[VARIABLES] = {"x", "y", "z", "r", "t"};
static const char *const VARIABLES_OF[] = {"x, y, z, r", "t", "x, y, r, t"};

struct Formula {
    muParserHandle_t parser;
    double variable[VARIABLES];
    bool uses[VARIABLES];
    /* A formula in x alone is the same on every row: the last row's points, then its values. */
    double *row;
    size_t row_length;
};

static double sech(double x) { return 1 / cosh(x); }
static double sign(double x) { return isnan(x) ? x : (x > 0) - (x < 0); }
static double modulo(double x, double period) { return x - period * floor(x / period); }

/* Unlike fmin and fmax, these pass a NaN on, so that it is noticed. */
static double least(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++) result = values[i] < result || isnan(values[i]) ? values[i] : result;
    return result;
}

static double greatest(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++) result = values[i] > result || isnan(values[i]) ? values[i] : result;
    return result;
}

/* Our own list, so that a job means the same with every version of muparser. */
static const struct {
    const char *name;
    muFun1_t one;
    muFun2_t two;
    muMultFun_t many;
} FUNCTIONS[] = {{"sin", .one = sin},      {"cos", .one = cos},     {"tan", .one = tan},     {"asin", .one = asin},
                 {"acos", .one = acos},    {"atan", .one = atan},   {"sinh", .one = sinh},   {"cosh", .one = cosh},
                 {"tanh", .one = tanh},    {"sech", .one = sech},   {"asinh", .one = asinh}, {"acosh", .one = acosh},
                 {"atanh", .one = atanh},  {"exp", .one = exp},     {"ln", .one = log},      {"log", .one = log},
                 {"log10", .one = log10},  {"log2", .one = log2},   {"sqrt", .one = sqrt},   {"abs", .one = fabs},
                 {"sign", .one = sign},    {"floor", .one = floor}, {"ceil", .one = ceil},   {"round", .one = round},
                 {"erf", .one = erf},      {"j0", .one = j0},       {"j1", .one = j1},       {"atan2", .two = atan2},
                 {"hypot", .two = hypot},  {"pow", .two = pow},     {"mod", .two = modulo},  {"min", .many = least},
                 {"max", .many = greatest}};

/* ---- The scan ---- */

typedef struct {
    const char *text, *at;
    FormulaKind kind;
    bool *uses;
    bool after_function; /* the last token was a function's name */
    int depth;
    struct {
        bool is_call, has_comparison;
    } bracket[MOST_BRACKETS + 1];
    Phrase *fault;
} Scan;

static bool refuse(const Scan *scan, const char *cause) {
    *scan->fault = phrase("At character %td of the formula: %s.", scan->at - scan->text + 1, cause);
    return false;
}

static bool belongs(int variable, FormulaKind kind) {
    return kind == FORMULA_IN_BOTH ? variable != Z : (variable == T) == (kind == FORMULA_IN_TIME);
}

static bool scan_name(Scan *scan) {
    size_t length = 0;
    while (isalnum((unsigned char)scan->at[length]) || scan->at[length] == '_') length++;
    Phrase name = phrase("%.*s", (int)(length < LONGEST_TOKEN ? length : LONGEST_TOKEN), scan->at);
    Nearest nearest = {.typed = name.text};
    bool known = strcmp(name.text, "pi") == 0;
    for (int v = 0; v < VARIABLES; v++)
        if (belongs(v, scan->kind) && strcmp(name.text, VARIABLE_NAMES[v]) == 0) known = scan->uses[v] = true;
    for (size_t f = 0; f < COUNT(FUNCTIONS); f++)
        if (strcmp(name.text, FUNCTIONS[f].name) == 0) known = scan->after_function = true;
    if (scan->after_function && scan->at[length] != '(')
        return refuse(scan, phrase("%s is a function, so \"(\" must come straight after it", name.text).text);
    if (known) {
        scan->at += length;
        return true;
    }
    nearest_offer(&nearest, "pi");
    for (size_t f = 0; f < COUNT(FUNCTIONS); f++) nearest_offer(&nearest, FUNCTIONS[f].name);
    Phrase hint = nearest.close ? phrase("did you mean %s? Variables are", nearest.word) : phrase("it can use");
    return refuse(scan, phrase("\"%s\" is unknown; %s %s and pi", name.text, hint.text, VARIABLES_OF[scan->kind]).text);
}

static bool scan_number(Scan *scan) {
    char *end;
    double value = strtod(scan->at, &end);
    if (end == scan->at) return refuse(scan, "a point needs a digit beside it");
    if (!isfinite(value) || end - scan->at > LONGEST_TOKEN) return refuse(scan, "this number is too large or too long");
    scan->at = end;
    if (isalpha((unsigned char)*end) || *end == '(') return refuse(scan, "write * to multiply");
    return true;
}

static bool next_is(const Scan *scan, const char *pair) { return scan->at[0] == pair[0] && scan->at[1] == pair[1]; }

static bool scan_symbol(Scan *scan, bool after_function) {
    char symbol = *scan->at;
    bool logical = next_is(scan, "&&") || next_is(scan, "||");
    bool comparison = strchr("<>", symbol) || next_is(scan, "==") || next_is(scan, "!=");
    bool *compared = &scan->bracket[scan->depth].has_comparison;
    if (next_is(scan, "**")) return refuse(scan, "write ^ for a power");
    if (symbol == '=' && !comparison) return refuse(scan, "a formula is a value, with no \"=\"; write == to compare");
    if (symbol == ',' && !scan->bracket[scan->depth].is_call)
        return refuse(scan, "a comma only separates a function's arguments; decimals take a point");
    if (comparison && *compared) return refuse(scan, "comparisons do not chain; write a < x && x < b");
    if (!logical && !comparison && !strchr("+-*/^?:,() \t\n\r", symbol))
        return refuse(scan, isgraph((unsigned char)symbol) ? phrase("\"%c\" has no meaning here", symbol).text
                                                           : "only plain ASCII characters have a meaning");
    if (comparison || logical || strchr("?:,", symbol)) *compared = comparison;
    if (symbol == ')' && --scan->depth < 0) return refuse(scan, "this \")\" closes nothing");
    if (symbol == '(') {
        if (++scan->depth > MOST_BRACKETS)
            return refuse(scan, phrase("brackets are nested deeper than the limit of %d", MOST_BRACKETS).text);
        scan->bracket[scan->depth].is_call = after_function;
        scan->bracket[scan->depth].has_comparison = false;
    }
    scan->at += logical || (comparison && scan->at[1] == '=') ? 2 : 1;
    return true;
}

static bool scan_all(Scan *scan) {
    for (bool sound = true; sound;) {
        unsigned char first = *scan->at;
        bool after_function = scan->after_function;
        scan->after_function = false;
        if (!first) return scan->depth == 0 || refuse(scan, "a \")\" is missing");
        if (isalpha(first) || first == '_')
            sound = scan_name(scan);
        else
            sound = isdigit(first) || first == '.' ? scan_number(scan) : scan_symbol(scan, after_function);
    }
    return false;
}

/* ---- muparser ---- */

/* The codes are those of mu::EErrorCodes, which the C header lacks. */
static const char *cause_of(int code) {
    switch (code) {
    case 2: return "it ends too soon";
    case 5:
    case 6:
    case 12: return "an operator is missing";
    case 14: return "too many arguments for this function";
    case 15: return "too few arguments for this function";
    case 25: return "it is empty";
    case 32:
    case 33:
    case 34: return "a choice is written condition ? a : b";
    default: return "a value or an operator is missing or out of place";
    }
}

static void define_language(Formula *formula) {
    muParserHandle_t parser = formula->parser;
    mupClearFun(parser);
    mupClearConst(parser);
    mupDefineConst(parser, "pi", M_PI);
    for (int v = 0; v < VARIABLES; v++) mupDefineVar(parser, VARIABLE_NAMES[v], &formula->variable[v]);
    for (size_t f = 0; f < COUNT(FUNCTIONS); f++) {
        if (FUNCTIONS[f].one) mupDefineFun1(parser, FUNCTIONS[f].name, FUNCTIONS[f].one, true);
        if (FUNCTIONS[f].two) mupDefineFun2(parser, FUNCTIONS[f].name, FUNCTIONS[f].two, true);
        if (FUNCTIONS[f].many) mupDefineMultFun(parser, FUNCTIONS[f].name, FUNCTIONS[f].many, true);
    }
}

static bool parse(Formula *formula, const char *text, Phrase *fault) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* parsers share their locale */
    pthread_mutex_lock(&lock);
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    define_language(formula);
    mupSetExpr(formula->parser, text);
    mupEval(formula->parser); /* the first evaluation compiles */
    pthread_mutex_unlock(&lock);
    if (!mupError(formula->parser)) return true;
    size_t position = mupGetErrorPos(formula->parser), length = strlen(text);
    Scan place = {.text = text, .at = text + (position < length ? position : length), .fault = fault};
    return refuse(&place, cause_of(mupGetErrorCode(formula->parser)));
}

Formula *formula_compile(const char *text, FormulaKind kind, Phrase *fault) {
    Formula *formula = calloc(1, sizeof *formula);
    *fault = phrase("There is not enough memory.");
    if (!formula) return NULL;
    Scan scan = {.text = text, .at = text, .kind = kind, .uses = formula->uses, .fault = fault};
    if (scan_all(&scan) && parse(formula, text, fault)) return formula;
    formula_free(formula);
    return NULL;
}

void formula_free(void *handle) {
    Formula *formula = handle;
    if (formula->parser) mupRelease(formula->parser);
    free(formula->row);
    free(formula);
}

bool formula_uses(const Formula *formula, char variable) {
    for (int v = 0; v < VARIABLES; v++)
        if (*VARIABLE_NAMES[v] == variable) return formula->uses[v];
    return false;
}

bool formula_is_constant(const Formula *formula) { return !memchr(formula->uses, true, sizeof formula->uses); }

static void remember_row(Formula *formula, const double *x, size_t count, const double *values) {
    free(formula->row);
    formula->row = malloc(2 * count * sizeof *x);
    formula->row_length = formula->row ? count : 0;
    if (!formula->row) return;
    memcpy(formula->row, x, count * sizeof *x);
    memcpy(formula->row + count, values, count * sizeof *x);
}

void formula_sample(void *handle, const double *x, double y, double z, size_t count, double *values) {
    enum { LONGEST_REMEMBERED = 1 << 16 };
    Formula *formula = handle;
    const bool *uses = formula->uses;
    bool varies_along_row = uses[X] || uses[R], varies_across_rows = uses[Y] || uses[Z] || uses[R] || uses[T];
    if (count == 0) return;
    if (count == formula->row_length && memcmp(formula->row, x, count * sizeof *x) == 0) {
        memcpy(values, formula->row + count, count * sizeof *x);
        return;
    }
    formula->variable[Y] = y;
    formula->variable[Z] = z;
    for (size_t i = 0; i < count; i++) {
        formula->variable[X] = x[i];
        if (uses[R]) formula->variable[R] = sqrt(x[i] * x[i] + y * y + z * z);
        values[i] = i == 0 || varies_along_row ? mupEval(formula->parser) : values[0];
    }
    if (!varies_across_rows && count > 1 && count <= LONGEST_REMEMBERED) remember_row(formula, x, count, values);
}

void formula_sample_in_time(void *handle, const double *x, double y, double time, size_t count, double *values) {
    Formula *formula = handle;
    formula->variable[T] = time;
    formula_sample(formula, x, y, 0, count, values);
}

double formula_at(void *handle, double time) {
    Formula *formula = handle;
    formula->variable[T] = time;
    return mupEval(formula->parser);
}

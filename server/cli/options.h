/* Command-line options, parsed and explained from one table. */
#ifndef SERVER_CLI_OPTIONS_H
#define SERVER_CLI_OPTIONS_H

#include <stdbool.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

/* Set one of the four targets. It is left alone if the option is not given. */
typedef struct {
    const char *name;  /* without its dashes; NULL ends a table */
    const char *value; /* its name in the help, such as "DIR" */
    const char *help;
    bool *flag;
    const char **text;
    int *integer;
    double *number;
    double min, max; /* of an integer or number, unless both are 0 */
} Option;

typedef struct {
    const char *usage; /* "run JOB.json --out DIR [options]" */
    const char *about;
    const Option *options;
    int operand_count;     /* exactly so many arguments must be no option */
    const char **operands; /* gets them */
} Syntax;

/* Reads argv[1] on, as `--name value` or `--name=value`. After --help or a mistake, which it
 * prints, it returns false with the exit status in `status`. */
bool options_parse(const Syntax *syntax, int argc, char **argv, int *status);

/* Prints a mistake and the usage line, and returns EXIT_BAD_INPUT. */
int options_mistake(const Syntax *syntax, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif

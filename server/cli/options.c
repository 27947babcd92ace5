#include "server/cli/options.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int options_mistake(const Syntax *syntax, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("undular: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nusage: undular %s\nAdd --help to list the options.\n", syntax->usage);
    return EXIT_BAD_INPUT;
}

static int print_help(const Syntax *syntax) {
    printf("usage: undular %s\n\n%s\n\n", syntax->usage, syntax->about);
    for (const Option *option = syntax->options; option && option->name; option++) {
        int width = printf("  --%s %s", option->name, option->value ? option->value : "");
        printf("%*s%s\n", width < 28 ? 30 - width : 2, "", option->help);
    }
    return EXIT_DONE;
}

static const Option *find(const Option *options, const char *name, size_t length) {
    for (; options && options->name; options++)
        if (strlen(options->name) == length && strncmp(options->name, name, length) == 0) return options;
    return NULL;
}

static int store(const Syntax *syntax, const Option *option, const char *value) {
    if (option->text) {
        *option->text = value;
        return EXIT_DONE;
    }
    char *end;
    double number = strtod(value, &end);
    const char *kind = option->integer ? "a whole number" : "a number";
    if (*end || !isfinite(number) || (option->integer && (number != floor(number) || fabs(number) > INT_MAX)))
        return options_mistake(syntax, "--%s needs %s, not \"%s\"", option->name, kind, value);
    if ((option->min != 0 || option->max != 0) && (number < option->min || number > option->max))
        return options_mistake(syntax, "--%s needs %s from %g to %g, not %s", option->name, kind, option->min,
                               option->max, value);
    if (option->integer)
        *option->integer = (int)number;
    else
        *option->number = number;
    return EXIT_DONE;
}

/* Takes argv[*index], and the next one if that is its value. */
static int take_option(const Syntax *syntax, int argc, char **argv, int *index) {
    const char *argument = argv[*index], *value = strchr(argument, '=');
    int length = (int)strcspn(argument, "=");
    const Option *option = argument[1] == '-' ? find(syntax->options, argument + 2, length - 2) : NULL;
    if (!option) return options_mistake(syntax, "there is no option %.*s", length, argument);
    if (option->flag) {
        *option->flag = true;
        return value ? options_mistake(syntax, "--%s takes no value", option->name) : EXIT_DONE;
    }
    if (value)
        value++;
    else if (*index + 1 < argc && strncmp(argv[*index + 1], "--", 2) != 0)
        value = argv[++*index];
    if (!value || !*value) return options_mistake(syntax, "--%s needs a value", option->name);
    return store(syntax, option, value);
}

bool options_parse(const Syntax *syntax, int argc, char **argv, int *status) {
    int operands = 0;
    bool only_operands = false;
    *status = EXIT_DONE;
    for (int i = 1; i < argc && *status == EXIT_DONE; i++) {
        const char *argument = argv[i];
        if (only_operands || argument[0] != '-' || !argument[1]) {
            if (operands < syntax->operand_count)
                syntax->operands[operands++] = argument;
            else
                *status = options_mistake(syntax, "\"%s\" is one argument too many", argument);
        } else if (strcmp(argument, "--") == 0) {
            only_operands = true;
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            *status = print_help(syntax);
            return false;
        } else {
            *status = take_option(syntax, argc, argv, &i);
        }
    }
    if (*status == EXIT_DONE && operands < syntax->operand_count)
        *status = options_mistake(syntax, "an argument is missing");
    return *status == EXIT_DONE;
}

#include "server/cli/commands.h"

#include "api/examples.h"
#include "server/base/json.h"
#include "server/cli/options.h"

#include <stdio.h>

static void list_examples(void) {
    json_t *examples = examples_list();
    for (size_t i = 0; i < json_array_size(examples); i++) {
        const json_t *example = json_array_get(examples, i);
        printf("%-24s %s\n", json_string_at(example, "id", ""), json_string_at(example, "title", ""));
    }
    json_decref(examples);
}

int command_example(int argc, char **argv) {
    const char *id = NULL;
    const Syntax syntax = {"example [ID]", "Lists the example jobs, or prints one.", NULL, argc > 1, &id};
    int status;
    if (!options_parse(&syntax, argc, argv, &status)) return status;
    if (!id) {
        list_examples();
        return EXIT_DONE;
    }
    const char *text = example_text(id);
    if (!text) return options_mistake(&syntax, "there is no example \"%s\"; `undular example` lists them", id);
    fputs(text, stdout);
    return EXIT_DONE;
}

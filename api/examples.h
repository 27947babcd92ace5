/* The example jobs in api/examples, which are built into the program. */
#ifndef API_EXAMPLES_H
#define API_EXAMPLES_H

#include <jansson.h>

/* A new array, in the gallery's order, of {"id", "title", "description", "group", "compare_with", "job"}.
 * "compare_with" lists the ids of examples worth plotting beside this one. */
json_t *examples_list(void);

/* The text of an example's job file, or NULL if there is no such id. */
const char *example_text(const char *id);

#endif

/* Lists of {"pointer", "detail"}, and the pieces that their sentences are made of. */
#ifndef API_FAULTS_H
#define API_FAULTS_H

#include <jansson.h>
#include <stdarg.h>
#include <stdbool.h>

/* A list stops growing here, which bounds the answer to a hostile document. */
enum { MOST_FAULTS = 1000 };

/* Short text by value: a JSON pointer, or part of a sentence. What does not fit is cut off. */
typedef struct {
    char text[400];
} Phrase;

Phrase phrase(const char *format, ...) __attribute__((format(printf, 1, 2)));
Phrase phrase_of_value(const json_t *value); /* 1.5, "text", true, a list, an object */
Phrase pointer_to_key(const char *parent, const char *key);
Phrase pointer_to_index(const char *parent, size_t index);

/* Adds `word` to "a, b or c", given its place in a list of `count`. */
void phrase_add_choice(Phrase *list, const char *word, size_t index, size_t count);

/* Returns the new entry, or NULL if the list is full. */
json_t *fault_add(json_t *faults, const char *pointer, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Finds the known word nearest to a mistyped one. Start from {.typed = word}, then offer each candidate. */
typedef struct {
    const char *typed, *word;
    size_t distance;
    bool close; /* near enough to be what was meant */
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

#endif

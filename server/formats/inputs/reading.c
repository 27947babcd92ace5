#include "server/formats/inputs/reading.h"

#include "server/base/json.h"

#include <stdarg.h>
#include <string.h>

void reading_note(Reading *reading, const char *format, ...) {
    char note[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    if (!reading->notes.size || !strstr(reading->notes.data, note)) buffer_printf(&reading->notes, "%s\n", note);
}

bool option_given(const Reading *reading, const char *key) { return json_object_get(reading->options, key); }

const char *option_text(const Reading *reading, const char *key) { return json_string_at(reading->options, key, NULL); }

bool option_is(const Reading *reading, const char *key, const char *value) {
    const char *given = option_text(reading, key);
    return given && strcmp(given, value) == 0;
}

double option_number(const Reading *reading, const char *key, double fallback) {
    return json_number_at(reading->options, key, fallback);
}

bool option_numbers(const Reading *reading, const char *key, size_t count, double *values) {
    const json_t *list = json_object_get(reading->options, key);
    if (json_array_size(list) != count) return false;
    for (size_t i = 0; i < count; i++) values[i] = json_number_value(json_array_get(list, i));
    return true;
}

#include "server/base/json.h"

#include "server/base/csv.h"
#include "server/base/durable.h"
#include "server/base/files.h"
#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_finite(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_text(const char *text) {
    json_t *string = text ? json_string(text) : json_null();
    if (string) return string;
    char *plain = format_text("%s", text);
    for (char *letter = plain; *letter; letter++)
        if (*letter & 0x80) *letter = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

double json_number_at(const json_t *object, const char *key, double fallback) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

const char *json_string_at(const json_t *object, const char *key, const char *fallback) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : fallback;
}

static int add_bytes(const char *bytes, size_t size, void *buffer) {
    buffer_add(buffer, bytes, size);
    return 0;
}

static void add_plain(Buffer *buffer, const json_t *value) {
    if (json_is_real(value) && fabs(json_real_value(value)) < 1e15) /* larger ones could read as oversized integers */
        csv_add_number(buffer, json_real_value(value));
    else
        json_dump_callback(value, add_bytes, buffer, JSON_ENCODE_ANY);
}

/* In these, a negative depth means no white space. */
static void add_value(Buffer *buffer, const json_t *value, int depth);

static void add_line_break(Buffer *buffer, int depth) {
    if (depth >= 0) buffer_printf(buffer, "\n%*s", 2 * depth, "");
}

static void add_array(Buffer *buffer, const json_t *array, int depth) {
    int inner = depth >= 0 && json_is_object(json_array_get(array, 0)) ? depth + 1 : -1;
    buffer_add_text(buffer, "[");
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (i) buffer_add_text(buffer, depth >= 0 && inner < 0 ? ", " : ",");
        add_line_break(buffer, inner);
        add_value(buffer, json_array_get(array, i), inner < 0 ? depth : inner);
    }
    if (inner >= 0) add_line_break(buffer, depth);
    buffer_add_text(buffer, "]");
}

static void add_object(Buffer *buffer, const json_t *object, int depth) {
    int inner = depth < 0 ? -1 : depth + 1, count = 0;
    const char *key;
    json_t *member;
    buffer_add_text(buffer, "{");
    json_object_foreach((json_t *)object, key, member) {
        if (count++) buffer_add_text(buffer, ",");
        add_line_break(buffer, inner);
        json_t *name = json_string(key);
        add_plain(buffer, name);
        json_decref(name);
        buffer_add_text(buffer, depth < 0 ? ":" : ": ");
        add_value(buffer, member, inner);
    }
    if (count) add_line_break(buffer, depth);
    buffer_add_text(buffer, "}");
}

static void add_value(Buffer *buffer, const json_t *value, int depth) {
    if (json_is_object(value))
        add_object(buffer, value, depth);
    else if (json_is_array(value))
        add_array(buffer, value, depth);
    else
        add_plain(buffer, value);
}

void json_add_to_buffer(Buffer *buffer, const json_t *value, bool indented) {
    add_value(buffer, value, indented ? 0 : -1);
    if (indented) buffer_add_text(buffer, "\n");
}

json_t *json_read_file(const char *path, Error *error) {
    Buffer text = {0};
    json_t *value = NULL;
    json_error_t fault;
    if (file_read(path, (size_t)1 << 28, &text, error) && !(value = json_loadb(text.data, text.size, 0, &fault)))
        error_set(error, ERROR_SYSTEM, "%s is damaged at line %d: %s", path, fault.line, fault.text);
    buffer_free(&text);
    return value;
}

static bool write_with(bool (*replace)(const char *path, const void *bytes, size_t size, Error *error),
                       const char *path, const json_t *value, Error *error) {
    Buffer text = {0};
    json_add_to_buffer(&text, value, true);
    bool ok = replace(path, text.data, text.size, error);
    buffer_free(&text);
    return ok;
}

bool json_write_file(const char *path, const json_t *value, Error *error) {
    return write_with(file_replace, path, value, error);
}

bool json_write_file_durably(const char *path, const json_t *value, Error *error) {
    return write_with(file_replace_durably, path, value, error);
}

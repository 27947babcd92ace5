/* Bytes to JSON, with the line, the column and a plain cause for a fault of syntax. */
#include "api/faults.h"
#include "api/job.h"
#include "api/text.h"

#include <stdlib.h>
#include <string.h>

static void add_syntax_fault(json_t *errors, size_t line, size_t column, const char *cause) {
    json_t *fault = fault_add(errors, "", "Line %zu, column %zu: %s.", line, column, cause);
    json_object_set_new(fault, "line", json_integer((json_int_t)line));
    json_object_set_new(fault, "column", json_integer((json_int_t)column));
}

static void add_fault_at(json_t *errors, const char *text, const char *place, const char *cause) {
    size_t line = 1, column = 1;
    for (; text < place; text++) {
        line += *text == '\n';
        column = *text == '\n' ? 1 : column + ((*text & 0xC0) != 0x80);
    }
    add_syntax_fault(errors, line, column, cause);
}

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

/* What people bring from other languages and from word processors. `at` is outside any string. */
static const char *foreign_habit(const char *at) {
    const char *next = *at == ',' ? at + 1 + strspn(at + 1, " \t\n") : at;
    if (*at == ',' && (*next == '}' || *next == ']')) return "JSON allows no trailing comma";
    if (*at == '#' || starts_with(at, "//") || starts_with(at, "/*")) return "JSON allows no comments";
    if (*at == '\'' || starts_with(at, "“") || starts_with(at, "”")) return "JSON needs plain double quotes (\")";
    if (*at == '`') return "remove the ``` lines around the JSON";
    if (starts_with(at, "True") || starts_with(at, "False")) return "JSON writes true and false in lower case";
    if (starts_with(at, "NaN") || starts_with(at, "Infinity")) return "numbers must be finite";
    if (starts_with(at, "\xC2\xA0")) return "this is a no-break space; type an ordinary one";
    return NULL;
}

/* Reports the first foreign habit or excess of nesting before `end`. */
static bool report_known_fault(const char *text, const char *end, json_t *errors) {
    int depth = 0;
    bool in_string = false;
    for (const char *at = text; at < end; at++) {
        if (*at == '"') in_string = !in_string;
        if (in_string) {
            at += *at == '\\';
            continue;
        }
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        if (depth > JOB_MAX_NESTING) {
            add_fault_at(errors, text, at, phrase("nested deeper than the limit of %d levels", JOB_MAX_NESTING).text);
            return true;
        }
        const char *cause = foreign_habit(at);
        if (cause) {
            add_fault_at(errors, text, at, cause);
            return true;
        }
    }
    return false;
}

/* Slips with curl send something other than the file's contents. */
static const char *wrong_content(const char *text, size_t length) {
    if (text[strspn(text, " \t\n")] == '\0') return "The document is empty; it should be a JSON object.";
    if (!strpbrk(text, "{[\"\n") && length > 5 && strcmp(text + length - 5, ".json") == 0)
        return "This is a file's name, not its contents. With curl, write -d @job.json.";
    if (starts_with(text, "--") && strcasestr(text, "Content-Disposition:"))
        return "This is a form upload. Send the JSON itself as the body: with curl, -d @job.json.";
    return NULL;
}

static json_t *parse_text(const char *text, size_t length, json_t *errors) {
    const char *slip = wrong_content(text, length);
    if (slip) {
        fault_add(errors, "", "%s", slip);
        return NULL;
    }
    json_error_t error;
    json_t *document = json_loadb(text, length, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    size_t parsed = document || (size_t)error.position > length ? length : (size_t)error.position;
    if (report_known_fault(text, text + parsed, errors)) {
        json_decref(document);
        return NULL;
    }
    if (!document) {
        bool has_zero = json_error_code(&error) == json_error_null_character ||
                        json_error_code(&error) == json_error_null_byte_in_key;
        add_syntax_fault(errors, error.line > 0 ? error.line : 1, error.column > 0 ? error.column : 1,
                         has_zero ? "text cannot hold \\u0000" : error.text);
    }
    return document;
}

json_t *job_parse(const char *bytes, size_t size, json_t *errors) {
    if (size > JOB_MAX_BYTES) {
        fault_add(errors, "", "The document has %zu bytes, and the limit is %d. Put large data in an input file.", size,
                  JOB_MAX_BYTES);
        return NULL;
    }
    size_t length;
    TextError error;
    char *text = text_decode(bytes, size, &length, &error);
    if (!text) {
        fault_add(errors, "", "Line %zu: the document cannot be read, as %s.", error.line, error.cause);
        return NULL;
    }
    json_t *document = parse_text(text, length, errors);
    free(text);
    return document;
}

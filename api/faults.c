#include "api/faults.h"

#include "api/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 40 };

Phrase phrase(const char *format, ...) {
    Phrase result = {""};
    char whole[sizeof result.text + 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(whole, sizeof whole, format, arguments);
    va_end(arguments);
    memcpy(result.text, whole, text_prefix(whole, sizeof result.text - 1));
    return result;
}

Phrase phrase_of_value(const json_t *value) {
    if (json_is_number(value)) return phrase("%.15g", json_number_value(value));
    if (json_is_boolean(value)) return phrase(json_is_true(value) ? "true" : "false");
    if (json_is_array(value)) return phrase("a list");
    if (json_is_object(value)) return phrase("an object");
    if (!json_is_string(value)) return phrase("null");
    const char *text = json_string_value(value);
    size_t shown = text_prefix(text, LONGEST_WORD);
    return phrase("\"%.*s%s\"", (int)shown, text, text[shown] ? "..." : "");
}

Phrase pointer_to_key(const char *parent, const char *key) {
    char escaped[sizeof(Phrase) + 2];
    size_t length = 0;
    for (; *key && length < sizeof(Phrase); key++) {
        if (*key == '~' || *key == '/') escaped[length++] = '~';
        escaped[length++] = *key == '~' ? '0' : *key == '/' ? '1' : *key;
    }
    return phrase("%s/%.*s", parent, (int)length, escaped);
}

Phrase pointer_to_index(const char *parent, size_t index) { return phrase("%s/%zu", parent, index); }

void phrase_add_choice(Phrase *list, const char *word, size_t index, size_t count) {
    *list = phrase("%s%s%s", list->text, index == 0 ? "" : index + 1 == count ? " or " : ", ", word);
}

/* Messages quote files and libraries, whose bytes need not be UTF-8. */
static json_t *valid_string(const char *bytes) {
    size_t length;
    TextError error;
    json_t *string = json_string(bytes);
    char *text = string ? NULL : text_decode(bytes, strlen(bytes), &length, &error);
    if (!string) string = json_string(text ? text : "");
    free(text);
    return string;
}

json_t *fault_add(json_t *faults, const char *pointer, const char *format, ...) {
    if (json_array_size(faults) >= MOST_FAULTS) return NULL;
    char detail[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    json_t *fault = json_pack("{s:o, s:o}", "pointer", valid_string(pointer), "detail", valid_string(detail));
    return json_array_append_new(faults, fault) == 0 ? fault : NULL;
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static bool same_letter(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* Insertions, deletions, changes and swaps of neighbours, whatever the case. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    size_t d[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            size_t changed = d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            d[i][j] = smaller(changed, smaller(d[i - 1][j], d[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    const char *typed = nearest->typed;
    size_t m = strnlen(typed, LONGEST_WORD), n = strnlen(candidate, LONGEST_WORD);
    size_t distance = edit_distance(typed, m, candidate, n);
    bool close = 3 * distance <= m + 1 && distance < n;
    /* "radius" for bubble_radius, "end_time" for end */
    if (!close && smaller(m, n) >= 3 && (strcasestr(candidate, typed) || strcasestr(typed, candidate))) close = true;
    bool better = close != nearest->close ? close : distance < nearest->distance;
    if (!nearest->word || better) *nearest = (Nearest){typed, candidate, distance, close};
}

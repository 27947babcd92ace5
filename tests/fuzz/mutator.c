/* Changing bytes nearly always breaks the JSON. Half of the time, this changes one value and keeps it whole. */
#include <jansson.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t most);

static json_t *changed_value(const json_t *value, unsigned *seed) {
    static const double EDGES[] = {0, -1, 1, 8, 180, 1e9, 1e308, -1e308, 5e-324, 1e-300, 0.9999999999999999};
    if (json_is_string(value) && rand_r(seed) % 8) {
        char text[1024];
        size_t length = strnlen(json_string_value(value), sizeof text);
        memcpy(text, json_string_value(value), length);
        return json_stringn(text, LLVMFuzzerMutate((uint8_t *)text, length, sizeof text)); /* NULL unless UTF-8 */
    }
    switch (rand_r(seed) % 8) {
    case 0: return NULL;
    case 1: return json_sprintf("%g + x * y", json_number_value(value));
    case 2:
    case 3: return json_real(EDGES[rand_r(seed) % (sizeof EDGES / sizeof *EDGES)]);
    default: return json_real(json_number_value(value) * pow(10, rand_r(seed) % 13 - 6));
    }
}

/* Walks down to a random member, and replaces or removes it. */
static void change_member(json_t *parent, unsigned *seed) {
    size_t count = json_object_size(parent) + json_array_size(parent);
    if (count == 0) return;
    size_t index = rand_r(seed) % count;
    void *entry = json_object_iter(parent);
    for (size_t i = 0; entry && i < index; i++) entry = json_object_iter_next(parent, entry);
    json_t *member = entry ? json_object_iter_value(entry) : json_array_get(parent, index);
    if ((json_is_object(member) || json_is_array(member)) && rand_r(seed) % 16) {
        change_member(member, seed);
        return;
    }
    json_t *value = changed_value(member, seed);
    if (entry && value) json_object_iter_set_new(parent, entry, value);
    if (entry && !value) json_object_del(parent, json_object_iter_key(entry));
    if (!entry && value) json_array_set_new(parent, index, value);
    if (!entry && !value) json_array_remove(parent, index);
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t most, unsigned seed) {
    json_t *document = rand_r(&seed) % 2 ? json_loadb((const char *)bytes, size, 0, NULL) : NULL;
    if (!document) return LLVMFuzzerMutate(bytes, size, most);
    change_member(document, &seed);
    size_t length = json_dumpb(document, (char *)bytes, most, JSON_COMPACT);
    json_decref(document);
    return length < most ? length : most;
}

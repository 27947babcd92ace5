#include "api/schema.h"

#include "api/embedded.h"
#include "api/faults.h"
#include "api/job.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ALTERNATIVES = 16 };

typedef struct {
    SchemaScope scope;
    json_t *errors;
} Walk;

typedef struct {
    json_t *rule[MOST_ALTERNATIVES];
    size_t count;
} Alternatives;

static json_t *root; /* only read once loaded, so threads share it */

const char *job_schema_text(void) { return embedded_find(API_FILES, "job.schema.json")->data; }
static void load_root(void) { root = json_loads(job_schema_text(), 0, NULL); }

static json_t *get(const json_t *object, const char *key) { return json_object_get(object, key); }
static const char *text_at(const json_t *object, const char *key) { return json_string_value(get(object, key)); }

static json_t *followed(json_t *rule) {
    for (const char *link; (link = text_at(rule, "$ref"));) rule = get(get(root, "$defs"), strrchr(link, '/') + 1);
    return rule;
}

static bool listed(const json_t *list, const char *word) {
    for (size_t i = 0; word && i < json_array_size(list); i++)
        if (json_is_string(json_array_get(list, i)) && strcmp(json_string_value(json_array_get(list, i)), word) == 0)
            return true;
    return false;
}

static bool suits_model(const Walk *walk, const json_t *rule) {
    const char *model = text_at(rule, "x-model");
    return !model || !walk->scope.model || strcmp(model, walk->scope.model) == 0;
}

static json_t *words_of(const Walk *walk, const json_t *rule) {
    json_t *for_model = walk->scope.model ? get(get(rule, "x-enum-by-model"), walk->scope.model) : NULL;
    return for_model ? for_model : get(rule, "enum");
}

/* ---- Saying what was expected ---- */

static Phrase choices(const json_t *words) {
    Phrase list = {""};
    for (size_t i = 0; i < json_array_size(words); i++)
        phrase_add_choice(&list, phrase_of_value(json_array_get(words, i)).text, i, json_array_size(words));
    return list;
}

static Phrase expected(const Walk *walk, const json_t *rule) {
    static const char *const NAMES[][2] = {{"number", "a number"}, {"integer", "a whole number"},
                                           {"string", "text"},     {"boolean", "true or false"},
                                           {"array", "a list"},    {"object", "an object"}};
    if (get(rule, "const")) return phrase_of_value(get(rule, "const"));
    if (get(rule, "enum")) return choices(words_of(walk, rule));
    if (rule == get(get(root, "$defs"), "formula")) return phrase("a formula");
    if (listed(get(rule, "required"), "file")) return phrase("{\"file\": NAME}");
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        if (strcmp(text_at(rule, "type"), NAMES[i][0]) == 0) return phrase("%s", NAMES[i][1]);
    return phrase("something else");
}

/* Lists the keys that a user could give, and offers each to `nearest`. */
static Phrase known_keys(const Walk *walk, json_t *properties, Nearest *nearest) {
    Phrase known = {""};
    const char *name;
    json_t *rule;
    json_object_foreach(properties, name, rule) {
        if (!suits_model(walk, rule) || get(rule, "x-hidden")) continue;
        nearest_offer(nearest, name);
        known = phrase("%s%s%s", known.text, *known.text ? ", " : "", name);
    }
    return known;
}

static json_t *refuse_type(const Walk *walk, const Alternatives *allowed, const json_t *value, const char *pointer) {
    Phrase kinds[MOST_ALTERNATIVES], list = {""};
    size_t count = 0;
    for (size_t i = 0; i < allowed->count; i++) {
        kinds[count] = expected(walk, allowed->rule[i]);
        count += count == 0 || strcmp(kinds[count].text, kinds[count - 1].text) != 0;
    }
    for (size_t i = 0; i < count; i++) phrase_add_choice(&list, kinds[i].text, i, count);
    const char *text = json_string_value(value);
    char *end = NULL;
    bool quoted_number = text && *text && isfinite(strtod(text, &end)) && *end == '\0' && strstr(list.text, "number");
    json_t *properties = allowed->count == 1 ? get(allowed->rule[0], "properties") : NULL;
    Phrase hint = quoted_number ? phrase(" Leave out the quotes.")
                  : properties
                      ? phrase(" Its keys are: %s.", known_keys(walk, properties, &(Nearest){.typed = ""}).text)
                      : (Phrase){""};
    fault_add(walk->errors, pointer, "Must be %s, not %s.%s", list.text, phrase_of_value(value).text, hint.text);
    return json_null();
}

static json_t *refuse_word(const Walk *walk, const json_t *words, const json_t *value, const char *pointer) {
    Nearest nearest = {.typed = json_string_value(value)};
    for (size_t i = 0; nearest.typed && i < json_array_size(words); i++)
        if (json_is_string(json_array_get(words, i)))
            nearest_offer(&nearest, json_string_value(json_array_get(words, i)));
    fault_add(walk->errors, pointer, "Must be %s, not %s.%s", choices(words).text, phrase_of_value(value).text,
              nearest.close ? phrase(" Did you mean \"%s\"?", nearest.word).text : "");
    return json_null();
}

/* The top-level section that has `key`, for a key that strayed out of it. */
static const char *section_with(const char *key) {
    const char *name;
    json_t *section;
    json_object_foreach(get(root, "properties"), name, section) {
        if (strlen(key) > 1 && get(get(section, "properties"), key)) return name;
    }
    return NULL;
}

static void refuse_key(const Walk *walk, json_t *properties, const char *key, const char *pointer) {
    if (json_array_size(walk->errors) >= MOST_FAULTS) return;
    Nearest nearest = {.typed = key};
    Phrase known = known_keys(walk, properties, &nearest);
    const char *section = section_with(key);
    if (section && !(nearest.close && nearest.distance <= 1))
        fault_add(walk->errors, pointer, "Unknown key here. It belongs in \"%s\".", section);
    else if (get(get(root, "properties"), key) && !nearest.close)
        fault_add(walk->errors, pointer, "Unknown key here. It belongs at the top of the job.");
    else if (nearest.close)
        fault_add(walk->errors, pointer, "Unknown key. Did you mean \"%s\"?", nearest.word);
    else
        fault_add(walk->errors, pointer, "Unknown key. Those known here are: %s. The nearest in spelling is \"%s\".",
                  known.text, nearest.word);
}

/* ---- Choosing among alternatives ---- */

static void gather(json_t *rule, Alternatives *all) {
    rule = followed(rule);
    json_t *any = get(rule, "anyOf");
    if (!any && all->count < MOST_ALTERNATIVES) all->rule[all->count++] = rule;
    for (size_t i = 0; i < json_array_size(any); i++) gather(json_array_get(any, i), all);
}

static bool has_type(const json_t *rule, const json_t *value) {
    const char *type = text_at(rule, "type");
    if (get(rule, "const")) return json_equal(get(rule, "const"), value);
    for (size_t i = 0; json_is_boolean(value) && i < json_array_size(get(rule, "enum")); i++)
        if (json_equal(json_array_get(get(rule, "enum"), i), value)) return true;
    if (!type || strcmp(type, "string") == 0) return json_is_string(value);
    if (strcmp(type, "object") == 0) return json_is_object(value);
    if (strcmp(type, "array") == 0) return json_is_array(value);
    if (strcmp(type, "boolean") == 0) return json_is_boolean(value);
    double number = json_number_value(value);
    return json_is_number(value) && (strcmp(type, "number") == 0 || number == floor(number));
}

/* Keeps the objects whose constant under `tag` is the one in `value`. */
static bool narrow_by_tag(const Walk *walk, Alternatives *objects, const json_t *value, const char *tag,
                          const char *pointer) {
    Alternatives kept = {0};
    json_t *given = get(value, tag), *words = json_array();
    for (size_t i = 0; i < objects->count; i++) {
        json_t *rule = objects->rule[i], *word = get(get(get(rule, "properties"), tag), "const");
        bool optional = !listed(get(rule, "required"), tag);
        if (!word || (given ? json_equal(word, given) : optional)) kept.rule[kept.count++] = rule;
        if (word && suits_model(walk, rule) && !listed(words, json_string_value(word)))
            json_array_append_new(words, json_deep_copy(word));
    }
    Phrase place = pointer_to_key(pointer, tag);
    if (kept.count == 0 && given) refuse_word(walk, words, given, place.text);
    if (kept.count == 0 && !given) fault_add(walk->errors, place.text, "Missing. Give %s.", choices(words).text);
    json_decref(words);
    *objects = kept;
    return kept.count > 0;
}

/* Counts the keys of `value` that a rule knows, less the required ones that it lacks. */
static int fit(json_t *rule, const json_t *value) {
    int score = 0;
    const char *key;
    json_t *property;
    json_object_foreach(get(rule, "properties"), key, property) {
        score += get(value, key) ? 1 : -(int)listed(get(rule, "required"), key);
    }
    return score;
}

static json_t *choose_object(const Walk *walk, Alternatives *objects, const json_t *value, const char *pointer) {
    if (!narrow_by_tag(walk, objects, value, "type", pointer)) return NULL;
    if (!suits_model(walk, objects->rule[0])) {
        fault_add(walk->errors, pointer_to_key(pointer, "type").text, "%s is for the %s model only.",
                  phrase_of_value(get(value, "type")).text, text_at(objects->rule[0], "x-model"));
        return NULL;
    }
    if (!narrow_by_tag(walk, objects, value, "kind", pointer)) return NULL;
    json_t *best = objects->rule[0];
    for (size_t i = 1; i < objects->count; i++)
        if (fit(objects->rule[i], value) > fit(best, value)) best = objects->rule[i];
    return best;
}

/* The one rule that `value` is meant to follow, or NULL after a fault. */
static json_t *choose(const Walk *walk, json_t *rule, const json_t *value, const char *pointer) {
    Alternatives all = {0}, typed = {0};
    gather(rule, &all);
    for (size_t i = 0; i < all.count; i++) {
        const char *tag = text_at(get(get(all.rule[i], "properties"), "type"), "const");
        if (tag && json_is_string(value) && strcmp(tag, json_string_value(value)) == 0) {
            fault_add(walk->errors, pointer, "Write this as an object: {\"type\": \"%s\"}.", tag);
            return NULL;
        }
        if (has_type(all.rule[i], value)) typed.rule[typed.count++] = all.rule[i];
    }
    if (typed.count == 0) refuse_type(walk, &all, value, pointer);
    return typed.count > 1 ? choose_object(walk, &typed, value, pointer) : typed.rule[0];
}

/* ---- Checking values ---- */

static json_t *apply(const Walk *walk, json_t *rule, const json_t *value, const char *pointer);

static json_t *apply_number(const Walk *walk, const json_t *rule, const json_t *value, const char *pointer) {
    static const struct {
        const char *keyword, *words;
        int wrong_side;
        bool strict;
    } BOUNDS[] = {{"minimum", "at least", -1, false},
                  {"exclusiveMinimum", "above", -1, true},
                  {"maximum", "at most", 1, false},
                  {"exclusiveMaximum", "below", 1, true}};
    double number = json_number_value(value);
    for (size_t i = 0; i < sizeof BOUNDS / sizeof *BOUNDS; i++) {
        json_t *bound = get(rule, BOUNDS[i].keyword);
        double excess = BOUNDS[i].wrong_side * (number - json_number_value(bound));
        if (!bound || excess < 0 || (excess == 0 && !BOUNDS[i].strict)) continue;
        fault_add(walk->errors, pointer, "Must be %s %.16g, not %.15g.", BOUNDS[i].words, json_number_value(bound),
                  number);
        return json_null();
    }
    return strcmp(text_at(rule, "type"), "integer") == 0 ? json_integer((json_int_t)number) : json_deep_copy(value);
}

static bool size_fits(const Walk *walk, const json_t *rule, const char *measure, size_t size, const char *things,
                      const char *pointer) {
    json_t *most = get(rule, phrase("max%s", measure).text);
    size_t low = json_integer_value(get(rule, phrase("min%s", measure).text)), high = json_integer_value(most);
    if (size >= low && (!most || size <= high)) return true;
    if (low == high)
        fault_add(walk->errors, pointer, "Must have %zu %s, not %zu.", low, things, size);
    else if (size < low)
        fault_add(walk->errors, pointer, "Must not be empty.");
    else
        fault_add(walk->errors, pointer, "Has %zu %s, and the limit is %zu.", size, things, high);
    return false;
}

static json_t *apply_string(const Walk *walk, const json_t *rule, const json_t *value, const char *pointer) {
    const char *text = json_string_value(value);
    json_t *words = words_of(walk, rule);
    if (words && !listed(words, text)) return refuse_word(walk, words, value, pointer);
    size_t characters = 0;
    for (; *text; text++) characters += (*text & 0xC0) != 0x80;
    return size_fits(walk, rule, "Length", characters, "characters", pointer) ? json_deep_copy(value) : json_null();
}

static json_t *apply_array(const Walk *walk, const json_t *rule, const json_t *value, const char *pointer) {
    if (!size_fits(walk, rule, "Items", json_array_size(value), "items", pointer)) return json_null();
    json_t *copy = json_array();
    for (size_t i = 0; i < json_array_size(value) && json_array_size(walk->errors) < MOST_FAULTS; i++) {
        Phrase place = pointer_to_index(pointer, i);
        json_t *item = apply(walk, get(rule, "items"), json_array_get(value, i), place.text);
        for (size_t earlier = 0; get(rule, "uniqueItems") && !json_is_null(item) && earlier < i; earlier++) {
            if (!json_equal(json_array_get(copy, earlier), item)) continue;
            fault_add(walk->errors, place.text, "%s is listed twice.", phrase_of_value(item).text);
            json_decref(item);
            item = json_null();
        }
        json_array_append_new(copy, item);
    }
    return copy;
}

static json_t *apply_map(const Walk *walk, const json_t *rule, const json_t *value, const char *pointer) {
    json_t *copy = json_object(), *member;
    const char *key;
    json_object_foreach((json_t *)value, key, member) {
        Phrase place = pointer_to_key(pointer, key);
        json_t *name = json_string(key), *checked = apply(walk, get(rule, "propertyNames"), name, place.text);
        if (!json_is_null(checked))
            json_object_set_new(copy, key, apply(walk, get(rule, "additionalProperties"), member, place.text));
        json_decref(name);
        json_decref(checked);
    }
    return copy;
}

static bool equals_default(const json_t *rule, const json_t *value) {
    json_t *fallback = get(rule, "default");
    if (json_is_number(fallback) && json_is_number(value))
        return json_number_value(fallback) == json_number_value(value);
    return json_equal(fallback, value);
}

/* Returns NULL for a key that the result should not have. */
static json_t *apply_property(const Walk *walk, json_t *rule, const json_t *value, bool required, const char *pointer) {
    int dims = (int)json_integer_value(get(rule, "x-dims"));
    if (!suits_model(walk, rule)) {
        if (value) fault_add(walk->errors, pointer, "This key is for the %s model only.", text_at(rule, "x-model"));
        return NULL;
    }
    if (dims > walk->scope.dims) {
        if (value && !equals_default(rule, value))
            fault_add(walk->errors, pointer, "The grid has no %c axis.", dims == 2 ? 'y' : 'z');
        return NULL;
    }
    if (!value && required) {
        fault_add(walk->errors, pointer, "Missing. %s", text_at(rule, "description"));
        return json_null();
    }
    if (!value) value = get(rule, "default");
    return value ? apply(walk, rule, value, pointer) : NULL;
}

static json_t *apply_object(const Walk *walk, const json_t *rule, const json_t *value, const char *pointer) {
    json_t *copy = json_object(), *properties = get(rule, "properties"), *member;
    const char *key;
    json_object_foreach((json_t *)value, key, member) {
        if (!get(properties, key)) refuse_key(walk, properties, key, pointer_to_key(pointer, key).text);
    }
    json_object_foreach(properties, key, member) {
        bool required = listed(get(rule, "required"), key);
        json_t *checked = apply_property(walk, member, get(value, key), required, pointer_to_key(pointer, key).text);
        if (checked) json_object_set_new(copy, key, checked);
    }
    return copy;
}

static json_t *apply(const Walk *walk, json_t *rule, const json_t *value, const char *pointer) {
    rule = choose(walk, rule, value, pointer);
    if (!rule) return json_null();
    if (json_is_number(value)) return apply_number(walk, rule, value, pointer);
    if (json_is_string(value)) return apply_string(walk, rule, value, pointer);
    if (json_is_array(value)) return apply_array(walk, rule, value, pointer);
    if (json_is_boolean(value)) return json_boolean(json_is_true(value));
    return get(rule, "properties") ? apply_object(walk, rule, value, pointer) : apply_map(walk, rule, value, pointer);
}

json_t *schema_apply(const json_t *document, SchemaScope scope, json_t *errors) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_root);
    return apply(&(Walk){scope, errors}, root, document, "");
}

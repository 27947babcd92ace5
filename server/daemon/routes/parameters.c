/* Query parameters and small JSON bodies. */
#include "api/faults.h"
#include "api/job.h"
#include "server/daemon/routes/call.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LARGEST_INTEGER = 9e15; /* that a double holds exactly */

bool parse_number(Call *call, const char *name, const char *text, double min, double max, bool whole, double *value) {
    if (!text) return true;
    char *end;
    double number = strtod(text, &end);
    if (end != text && !*end && isfinite(number) && number >= min && number <= max &&
        (!whole || number == floor(number))) {
        *value = number;
        return true;
    }
    Phrase range = isfinite(max)   ? phrase(" from %g to %g", min, max)
                   : isfinite(min) ? phrase(" of at least %g", min)
                                   : (Phrase){""};
    http_reply_problem(call->http, 400, "\"%s\" must be a %snumber%s, not \"%.40s\".", name, whole ? "whole " : "",
                       range.text, text);
    return false;
}

bool query_number(Call *call, const char *name, double min, double max, double *value) {
    return parse_number(call, name, http_query(call->http, name), min, max, false, value);
}

bool query_integer(Call *call, const char *name, double min, double max, int64_t *value) {
    double number = NAN;
    if (!parse_number(call, name, http_query(call->http, name), min, max, true, &number)) return false;
    if (!isnan(number)) *value = (int64_t)number;
    return true;
}

bool query_choice(Call *call, const char *name, const char *const *words, int *choice) {
    const char *text = http_query(call->http, name);
    if (!text) return true;
    for (*choice = 0; words[*choice]; ++*choice)
        if (strcmp(words[*choice], text) == 0) return true;
    Buffer list = {0};
    for (int i = 0; words[i]; i++) buffer_printf(&list, "%s%s", i == 0 ? "" : words[i + 1] ? ", " : " or ", words[i]);
    http_reply_problem(call->http, 400, "\"%s\" must be %s, not \"%.40s\".", name, list.data, text);
    buffer_free(&list);
    return false;
}

bool query_flag(const Call *call, const char *name) {
    const char *text = http_query(call->http, name);
    return text && strcmp(text, "0") != 0 && strcmp(text, "false") != 0;
}

bool query_page(Call *call, int *limit, int64_t *before) {
    int64_t count = PAGE_SIZE_DEFAULT;
    *before = INT64_MAX;
    bool ok = query_integer(call, "limit", 1, PAGE_SIZE_MOST, &count) &&
              query_integer(call, "cursor", 1, LARGEST_INTEGER, before);
    *limit = (int)count;
    return ok;
}

json_t *json_cursor(int64_t number) { return number ? json_sprintf("%lld", (long long)number) : json_null(); }

static bool is_name(const json_t *value) {
    size_t letters = 0;
    for (const char *byte = json_string_value(value); byte && *byte; byte++) letters += (*byte & 0xC0) != 0x80;
    return letters > 0 && letters <= LONGEST_NAME;
}

/* What the value should have been, or NULL if it is. */
static const char *expectation(const Member *member, const json_t *value) {
    double number = json_is_number(value) ? json_number_value(value) : NAN;
    switch (member->type) {
    case MEMBER_TEXT: return json_is_string(value) ? NULL : "text";
    case MEMBER_NAME: return is_name(value) ? NULL : "text of 1 to 200 characters";
    case MEMBER_FLAG: return json_is_boolean(value) ? NULL : "true or false";
    case MEMBER_NUMBER: return json_is_number(value) ? NULL : "a number";
    case MEMBER_OBJECT: return json_is_object(value) ? NULL : "an object";
    case MEMBER_LIMIT:
        if (json_is_null(value) || (number >= 0 && number <= LARGEST_INTEGER && number == floor(number))) return NULL;
        return "a whole number, 0 for no limit, or null for the server's default";
    }
    return NULL;
}

void check_members(json_t *object, const char *pointer, const Member *members, json_t *faults) {
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        Nearest nearest = {.typed = key};
        const Member *member = members;
        for (; member->name && strcmp(member->name, key) != 0; member++) nearest_offer(&nearest, member->name);
        const char *expected = member->name ? expectation(member, value) : NULL;
        if (!member->name)
            fault_add(faults, pointer_to_key(pointer, key).text, "Unknown key. The nearest known one is \"%s\".",
                      nearest.word);
        if (expected) fault_add(faults, pointer_to_key(pointer, key).text, "Must be %s.", expected);
    }
    for (const Member *member = members; member->name; member++)
        if (member->required && !json_object_get(object, member->name))
            fault_add(faults, pointer_to_key(pointer, member->name).text, "Required.");
}

bool read_body(Call *call, const Member *members) {
    const Buffer *body = &call->http->body;
    call->body = body->size ? job_parse(body->data, body->size, call->faults) : json_object();
    if (json_is_object(call->body))
        check_members(call->body, "", members, call->faults);
    else if (call->body)
        fault_add(call->faults, "", "Must be an object.");
    return !reply_if_faults(call);
}

static int flag_or_absent(const json_t *body, const char *key) {
    const json_t *flag = json_object_get(body, key);
    return flag ? json_is_true(flag) : -1;
}

bool read_change(Call *call, Change *change) {
    const Member members[] = {{"name", MEMBER_NAME, false},
                              {"shared", MEMBER_FLAG, false},
                              {call->route->subject == ABOUT_FILE ? NULL : "keep", MEMBER_FLAG, false},
                              {0}};
    if (!read_body(call, members)) return false;
    *change = (Change){json_string_at(call->body, "name", NULL), flag_or_absent(call->body, "shared"),
                       flag_or_absent(call->body, "keep")};
    return true;
}

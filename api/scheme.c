/* The method, its precision and the compensation: as the job asks for them, and as the solver picks them. */
#include "api/decoder.h"

static const char *const METHODS[] = {
    [UND_HIGH_ORDER] = "high-order", [UND_IMEX] = "imex", [UND_SPLITTING] = "splitting", [UND_STAGGERED] = "staggered"};

/* A job that sets lambda or a flux was written for the collocated scheme, unless its forcing rules that out. */
static UndMethod method_of(const Decoder *decoder) {
    for (UndMethod method = 0; method < UND_AUTO_METHOD; method++)
        if (word_at(section_of(decoder->job, "scheme"), "method", METHODS[method])) return method;
    bool names_flux = json_object_get(json_object_get(decoder->document, "scheme"), "flux");
    bool collocated = (names_flux || decoder->job->setup.lambda) && !und_needs_staggered(&decoder->job->setup);
    return collocated ? UND_HIGH_ORDER : UND_AUTO_METHOD;
}

void decode_scheme(Decoder *decoder) {
    UndSetup *setup = &decoder->job->setup;
    const json_t *scheme = section_of(decoder->job, "scheme");
    const json_t *compensation = json_object_get(section_of(decoder->job, "model"), "compensation");
    setup->scheme = (UndScheme){.method = method_of(decoder),
                                .flux = word_at(scheme, "flux", "rusanov") ? UND_RUSANOV : UND_HLLC,
                                .cfl = setting_at(scheme, "cfl"),
                                .precision = word_at(scheme, "precision", "single")   ? UND_SINGLE
                                             : word_at(scheme, "precision", "double") ? UND_DOUBLE
                                                                                      : UND_AUTO_PRECISION};
    setup->compensation = json_is_true(compensation) ? UND_ON : json_is_false(compensation) ? UND_OFF : UND_AUTO;
}

void adopt_scheme(Job *job) {
    const UndPlan *plan = &job->plan;
    json_t *scheme = section_of(job, "scheme");
    job->setup.scheme.method = plan->method;
    job->setup.scheme.precision = plan->precision;
    job->setup.compensation = plan->compensation;
    json_object_set_new(scheme, "method", json_string(METHODS[plan->method]));
    json_object_set_new(scheme, "precision", json_string(plan->precision == UND_SINGLE ? "single" : "double"));
    json_object_set_new(section_of(job, "model"), "compensation", json_boolean(plan->compensation == UND_ON));
}

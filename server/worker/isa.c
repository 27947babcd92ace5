#include "server/worker/isa.h"

#include <string.h>

static const char *const BEST_FIRST[] = {"avx512", "avx2", "generic"};
enum { COUNT = sizeof BEST_FIRST / sizeof *BEST_FIRST };

bool isa_check(const char *name, Error *error) {
    for (int i = 0; i < COUNT; i++)
        if (strcmp(name, BEST_FIRST[i]) == 0)
            return und_isa_available(name) ||
                   FAIL(error, ERROR_BAD_INPUT, "UNDULAR_ISA asks for %s, which this processor lacks", name);
    return FAIL(error, ERROR_BAD_INPUT, "UNDULAR_ISA is \"%s\", but must be avx512, avx2 or generic", name);
}

const char *isa_choose(const Team *team, const char *preferred) {
    double lacking[COUNT];
    for (int i = 0; i < COUNT; i++) lacking[i] = !und_isa_available(BEST_FIRST[i]);
    team_reduce(team, lacking, COUNT, UND_MAX);
    const char *chosen = NULL;
    for (int i = 0; i < COUNT; i++)
        if (lacking[i] == 0 && (!chosen || strcmp(BEST_FIRST[i], preferred) == 0)) chosen = BEST_FIRST[i];
    return chosen;
}

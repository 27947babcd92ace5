/* The instruction set of a run. */
#ifndef SERVER_WORKER_ISA_H
#define SERVER_WORKER_ISA_H

#include "server/base/team.h"

/* Checks a value of UNDULAR_ISA. */
bool isa_check(const char *name, Error *error);

/* Collective. One that every rank has, since their machines may differ: `preferred` if possible, or else the best. */
const char *isa_choose(const Team *team, const char *preferred);

#endif

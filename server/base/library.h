/* Shared libraries loaded at first use. libnetcdf and its dependencies take longer to load than a
 * small job takes to run, so the program does not link them. See netcdf.h for the pattern. */
#ifndef SERVER_BASE_LIBRARY_H
#define SERVER_BASE_LIBRARY_H

#include "server/base/error.h"

/* Given a list `#define FUNCTIONS(F) F(one) F(two)`, a table is `struct { FUNCTIONS(LIBRARY_POINTER) }`
 * and its names are `{FUNCTIONS(LIBRARY_NAME) NULL}`. */
#define LIBRARY_POINTER(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define LIBRARY_NAME(name) #name,

bool library_load(const char *soname, const char *const *names, void *table, Error *error);

#endif

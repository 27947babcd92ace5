#ifndef SERVER_BASE_VERSION_H
#define SERVER_BASE_VERSION_H

#include "solver/undular.h"

#define UNDULAR_VERSION UND_VERSION

#endif

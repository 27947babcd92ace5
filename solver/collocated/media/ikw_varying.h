/* A bubbly liquid whose mixture varies in space, and moves with the flow. */
#define CARRIED 3
#include "solver/collocated/media/ikw.h"

/* The coordinate system of a job's grid. */
#ifndef SERVER_FORMATS_INPUTS_JOB_MAP_H
#define SERVER_FORMATS_INPUTS_JOB_MAP_H

#include "api/job.h"
#include "server/formats/maps/crs.h"

/* As JobFiles.open_map. */
bool job_map_open(JobMap *map, JobInput *input);
const Crs *job_map_crs(const JobMap *map);

#endif

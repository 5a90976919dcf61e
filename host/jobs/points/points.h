/* Orbits from the caller's own points, as tiles of consecutive ones. */
#pragma once

#include "engine/probe/device_set.h"

/* Arrays of the caller's, in which a pair of doubles is a point. */
typedef struct {
    const double *c;
    const double *z0; /* or NULL */
    size_t count;
} point_arrays;

/* Takes the results of the points from `first` on. Several threads may be in it at once. */
typedef void point_consumer(void *user, size_t first, size_t count, planes results);

typedef struct {
    const request *request;
    point_arrays points;
    size_t returning; /* as survey_points() gives it */
    bool verifies;
    point_consumer *consume;
    void *user;
} point_job;

/* Refuses a point that is not finite. `returning` gets the number of points whose orbits could pass
 * the bailout and come back. */
bool survey_points(const request *req, point_arrays points, size_t *returning, failure *why);
bool iterate_points(const point_job *job, const device_set *devices, reporter *watcher,
                    failure *why);

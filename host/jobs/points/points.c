#include "jobs/points/points.h"

#include "base/os/system.h"
#include "engine/reference/compare.h"
#include "engine/reference/packed_point.h"
#include "jobs/schedule/scheduler.h"

/* While one thread converts a tile's numbers, the other keeps the device busy. A CPU's tile should
 * stay in its cache. */
enum { WORKERS_A_DEVICE = 2, CPU_TILE = 1 << 16, GPU_TILE = 1 << 19 };

static point point_at(const double *array, size_t index) {
    return (point){array[2 * index], array[2 * index + 1]};
}

static bool check_finite(const char *name, const double *array, size_t index, failure *why) {
    const point z = point_at(array, index);
    return (isfinite(z.x) && isfinite(z.y)) ||
           REFUSE(why, "%s[%zu] is %g%+gi, which is not finite", name, index, z.x, z.y);
}

bool survey_points(const request *req, point_arrays points, size_t *returning, failure *why) {
    const escape_rule rule = request_escape_rule(req);
    size_t found = 0;
    for (size_t i = 0; i < points.count; i++) {
        TRY(check_finite("c", points.c, i, why));
        if (points.z0)
            TRY(check_finite("z0", points.z0, i, why));
        found += !is_escape_final_at(&rule, point_at(points.c, i));
    }
    *returning = found;
    return true;
}

typedef struct {
    const point_job *job;
    renderer *renderer;
    size_t tile_size;
    orbit_start *starts;
    planes results;
} point_worker;

/* A kernel that tests only between batches can miss the escape of an orbit that comes back. Where
 * only a few points could have one, the scalar definition does those again. */
static bool redo_returning_points(const point_worker *w, size_t first, size_t count, failure *why) {
    const renderer_info info = renderer_describe(w->renderer);
    const escape_rule rule = request_escape_rule(w->job->request);
    const region one = region_of_rows(1, 0, 1);
    for (size_t i = 0; i < count; i++)
        if (!is_escape_final_at(&rule, point_at(w->job->points.c, first + i)))
            TRY(scalar_compute(info.params, &one, planes_from(w->results, i), info.watcher, 0,
                               why));
    return true;
}

static bool produce_tile(void *user, size_t tile, buffer *out, tally *notes, failure *why) {
    const point_worker *w = user;
    const point_job *job = w->job;
    const renderer_info info = renderer_describe(w->renderer);
    const arithmetic a =
        *info.params->arithmetic; /* a copy, which the stores below cannot change */
    const size_t first = tile * w->tile_size, count = MIN(w->tile_size, job->points.count - first);
    const region area = region_of_rows((uint32_t)count, 0, 1);
    (void)out;
    (void)notes;
    for (size_t i = 0; i < count; i++) {
        w->starts[i].c = pack_point(&a, point_at(job->points.c, first + i));
        w->starts[i].z = job->points.z0 ? pack_point(&a, point_at(job->points.z0, first + i))
                                        : (packed_point){0};
    }
    TRY(render_region(w->renderer, &area, w->results, 1, why));
    if (job->returning && info.params->allows_unchecked)
        TRY(redo_returning_points(w, first, count, why));
    if (job->verifies)
        TRY(check_planes(info.params, &area, w->results, info.watcher, why));
    job->consume(job->user, first, count, w->results);
    return true;
}

/* The workers have delivered each tile themselves, as the order does not matter. */
static bool pass_tile(void *user, size_t tile, const buffer *bytes, failure *why) {
    (void)user;
    (void)tile;
    (void)bytes;
    (void)why;
    return true;
}

static bool open_worker(point_worker *w, failure *why) {
    const request *req = w->job->request;
    TRY(planes_allocate(&w->results, w->tile_size, req->channels, why));
    if (req->points.keep_z)
        TRY(w->results.last_z = allocate_pages(w->tile_size * sizeof(packed_point), why));
    w->results.starts = w->starts = allocate_pages(w->tile_size * sizeof(orbit_start), why);
    return w->starts;
}

bool iterate_points(const point_job *job, const device_set *devices, reporter *watcher,
                    failure *why) {
    const device *best = devices->opened.devices[0];
    const size_t tile_size = MIN(job->points.count, best && best->is_gpu ? GPU_TILE : CPU_TILE);
    point_worker all[WORKERS_A_DEVICE * MAX_DEVICES];
    worker workers[COUNT_OF(all)];
    tile_job tiles = {divide_up(job->points.count, tile_size), (double)tile_size, workers,
                      .consume = pass_tile, .watcher = watcher};
    bool ok = true;
    for (size_t i = 0; ok && i < MIN(WORKERS_A_DEVICE * devices->opened.count, tiles.tiles); i++) {
        renderer *r = devices->renderers[i % devices->opened.count];
        all[i] = (point_worker){job, r, .tile_size = tile_size};
        workers[tiles.worker_count++] =
            (worker){produce_tile, &all[i], renderer_describe(r).device_name};
        ok = open_worker(&all[i], why);
    }
    ok = ok && run_tiles(&tiles, &(job_outcome){0}, why);
    for (size_t i = 0; i < tiles.worker_count; i++) {
        planes_free(&all[i].results);
        free(all[i].starts);
    }
    return ok;
}

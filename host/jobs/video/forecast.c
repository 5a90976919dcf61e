#include "jobs/video/forecast.h"

#include "base/numbers.h"
#include "base/os/system.h"

#include <math.h>

/* Of all the job's pixels. A job with fewer than the least is over before anyone asks. */
#define TIMED_SHARE 0.01
#define LEAST_TIMED_JOB 4e6
/* Until frames have been encoded, their time is a guess. It counts for as much as this many frames.
 */
#define GUESSED_PIXEL_SECONDS 2e-8
#define GUESSED_FRAMES 8

bool forecast_start(forecast *f, const tile_job *job, const video_work *work, failure *why) {
    size_t first = job->first_tile;
    while (first + 1 < job->tiles && job->checkpoint && checkpoint_has(job->checkpoint, first))
        first++;
    const size_t count = job->tiles - first;
    const bool is_long = work->tile_pixels * (double)count >= LEAST_TIMED_JOB && count > 1;
    *f = (forecast){.timed = is_long ? MIN(count, MOST_TIMED_TILES) : 0,
                    .saved = (double)(first - job->first_tile),
                    .tiles = (double)count,
                    .frames = work->frames,
                    .guessed_frame_seconds = work->frame_pixels * GUESSED_PIXEL_SECONDS};
    double openings[MOST_TIMED_TILES] = {0};
    report_stage(job->watcher, "timing a sample", (double)f->timed);
    for (size_t i = 0; i < f->timed; i++) {
        const size_t tile = first + (2 * i * (count - 1) + f->timed - 1) / (2 * (f->timed - 1));
        tile_time time = {0};
        TRY(work->time_tile(work->user, tile, TIMED_SHARE * f->tiles / (double)f->timed, &time,
                            why));
        f->seconds[i] = time.drawing;
        openings[i] = time.opening;
        TRY(report_progress(job->watcher, 1, why));
    }
    /* The median leaves out those that had to build a kernel. */
    sort_numbers(openings, f->timed);
    for (size_t i = 0; i < f->timed; i++)
        f->seconds[i] =
            f->seconds[i] > 0 ? (f->seconds[i] + openings[f->timed / 2]) / (double)work->makers : 0;
    f->began = now();
    return true;
}

/* What the timed tiles promise for this share of the tiles, with a line from each to the next. */
static double seconds_up_to(const forecast *f, double share) {
    const double steps = (double)f->timed - 1;
    double sum = 0;
    for (size_t i = 0; i + 1 < f->timed; i++) {
        const double part = fmin(fmax(share * steps - (double)i, 0), 1);
        sum += part * (f->seconds[i] + (f->seconds[i + 1] - f->seconds[i]) * part / 2) / steps;
    }
    return sum * f->tiles;
}

void forecast_count_frame(forecast *f, double seconds) {
    f->frame_seconds = f->frame_seconds + seconds;
    f->written++;
}

static double seconds_of_later_frames(const forecast *f) {
    const double written = f->written;
    const double spent = f->frame_seconds + GUESSED_FRAMES * f->guessed_frame_seconds;
    return spent / (written + GUESSED_FRAMES) * (f->frames - written);
}

double forecast_share(void *user, double done) {
    forecast *f = user;
    const double elapsed = now() - f->began;
    const double of_tiles = fmin(fmax(done - f->saved, 0) / f->tiles, 1);
    const double of_frames = (double)f->written / f->frames;
    /* The first frame waits for several tiles, and until then nothing is known of the encoder. */
    const double of_rest = fmax(of_frames, of_tiles / 4);
    if (!(of_rest > 0 && elapsed > 0))
        return 0;
    const double drawn = seconds_up_to(f, of_tiles), to_draw = seconds_up_to(f, 1) - drawn;
    const double by_tiles = drawn > elapsed ? to_draw * elapsed / drawn
                                            : to_draw + (elapsed - drawn) * (1 - of_rest) / of_rest;
    return elapsed / (elapsed + fmax(by_tiles, seconds_of_later_frames(f)));
}

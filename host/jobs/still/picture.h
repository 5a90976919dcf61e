/* A picture as tiles: runs of rows, each of which can be rendered and coloured on its own. */
#pragma once

#include "codecs/picture_file.h"
#include "engine/probe/device_set.h"
#include "jobs/schedule/scheduler.h"
#include "jobs/still/supersample.h"

/* While one thread colours and compresses a tile, the other keeps the device busy. */
enum { THREADS_A_DEVICE = 2 };

typedef struct {
    rectangle window; /* the part of the image to make; all of it if this is empty */
    look *look;       /* NULL if no colours are wanted */
    uint32_t aa;
    /* The arithmetic for anti-aliasing samples, if it is already decided. */
    grid_choice fine_choice;
    bool is_adaptive, jitters;
    uint32_t slope_height; /* This and the next two are as in `sampling`. */
    bool is_radial, is_averaged;
    bool is_in_parts; /* It will be rendered by rectangles that are not whole tiles. */
    picture_packing packing;
    bool wants_field;
    channel_set field_channels;
    bool verifies;
} picture_settings;

static inline bool wants_planes(const picture_settings *s) {
    return s->wants_field || (s->look && s->packing.format == FORMAT_EXR);
}

typedef struct tile_worker tile_worker;

typedef struct {
    const request *request;
    picture_settings settings;
    reporter *watcher;
    device_set coarse, fine; /* `fine` is only for anti-aliasing. */
    uint32_t tile_rows;
    /* The picture is one tile, so its colours are fitted to that tile with no probe. */
    bool normalises_itself;
    mirrored_rows mirror; /* Its pixels are NULL unless mirroring applies. */
    tile_worker *tile_workers;
    worker *workers;
    size_t worker_count;
} picture;

/* Readies the devices, and cuts the picture into tiles for them and for `sharers` other processes.
 * `req` must outlive the picture. Call picture_close() whether or not this succeeds. */
bool picture_open(picture *p, const request *req, const picture_settings *settings,
                  const device_choice *choice, orbit_store *store, size_t sharers,
                  reporter *watcher, failure *why);
void picture_close(picture *p);
/* The pixels of a tile, without any margin. */
rectangle picture_tile(const picture *p, size_t index);

/* Measures the whole image for a look, which need not be the picture's own. */
bool picture_probe(const picture *p, const look *l, normalisation *out, failure *why);
/* Fits the look to the whole image, if the look needs that. Unless the result `is_needed_early`,
 * that may wait until the picture is rendered. */
bool picture_normalise(picture *p, bool is_needed_early, failure *why);

/* Makes `workers`, once `tile_rows` is final. `produce` is one of those in tile_bytes.h. */
bool picture_start_workers(picture *p, tile_producer *produce, size_t threads_a_device,
                           failure *why);

/* The picture as a job for the scheduler. Call picture_start_workers() first. */
tile_job picture_job(const picture *p, tile_consumer *consume, void *user);

/* A tile that has been rendered. It lasts until its worker renders another. */
typedef struct {
    const picture *picture;
    rectangle own, held;   /* `held` adds the margin that the colours depend on. */
    planes planes;         /* of `held` */
    rectangle painted;     /* `own`, and any margin that is painted too */
    const uint8_t *pixels; /* of `painted`; NULL if they are still to be painted */
} tile;

/* `own` is no wider than the window, and with its margin has no more pixels than a tile. */
bool render_rectangle(tile_worker *w, rectangle own, tile *out, tally *notes, failure *why);
bool render_tile(tile_worker *w, size_t index, tile *out, tally *notes, failure *why);
/* For both functions, `row` counts from the top of `own`. paint_tile_row() is a row_painter. */
void paint_tile_row(const void *rendered, uint32_t row, void *out);
planes tile_row_planes(const tile *t, uint32_t row);

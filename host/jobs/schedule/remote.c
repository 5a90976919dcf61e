#include "jobs/schedule/remote.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* A message from the leader starts with its kind. A reply is a tile's bytes, and then a `reply`.
 * All processes are the same program, so structs travel as they are. */
enum { PARAMETERS = 'P', TILE = 'T' };

typedef struct {
    failure why;
    tally notes;
} reply;

struct remote {
    const tile_job *job;
    size_t peer, tiles;
    char name[32];
};

static bool send_to(const esc_cluster *cluster, size_t peer, const buffer *message, failure *why) {
    TRY(buffer_is_whole(message, why));
    if (cluster->send(cluster->user, peer, message->data, message->size))
        return FAIL(why, ESC_ERROR_DEVICE, "a message could not be sent");
    return true;
}

static void *make_room(void *message, size_t size) {
    return buffer_extend(message, size);
}

static bool receive_from(const esc_cluster *cluster, size_t peer, buffer *message, failure *why) {
    buffer_truncate(message, 0);
    if (cluster->receive(cluster->user, peer, make_room, message))
        return FAIL(why, ESC_ERROR_DEVICE, "a message could not be received");
    return true;
}

static bool ask_for_tile(void *user, size_t tile, buffer *out, tally *notes, failure *why) {
    remote *r = user;
    reply end;
    buffer_append(out, &(char){TILE}, 1);
    buffer_append(out, &tile, sizeof tile);
    TRY(report_progress(r->job->watcher, 0, why));
    TRY(send_to(r->job->cluster, r->peer, out, why));
    TRY(receive_from(r->job->cluster, r->peer, out, why));
    if (out->size < sizeof end)
        return FAIL(why, ESC_ERROR_DEVICE, "its reply was cut short");
    memcpy(&end, out->data + out->size - sizeof end, sizeof end);
    buffer_truncate(out, out->size - sizeof end);
    *why = end.why;
    *notes = end.notes;
    TRY(why->status == ESC_OK);
    r->tiles++;
    return report_progress(r->job->watcher, r->job->tile_weight, why);
}

remote *start_remotes(const tile_job *job, size_t peers, worker *workers, failure *why) {
    remote *remotes = allocate(peers, sizeof *remotes, why);
    buffer message = {0};
    if (peers) {
        buffer_append(&message, &(char){PARAMETERS}, 1);
        buffer_append(&message, job->parameters->data, job->parameters->size);
    }
    for (size_t i = 0; remotes && i < peers; i++) {
        remotes[i] = (remote){.job = job, .peer = i + 1};
        format_text(remotes[i].name, sizeof remotes[i].name, "rank %zu", i + 1);
        workers[i] = (worker){ask_for_tile, &remotes[i], remotes[i].name};
        if (!send_to(job->cluster, i + 1, &message, why)) {
            free(remotes);
            remotes = NULL;
        }
    }
    buffer_free(&message);
    return remotes;
}

size_t remote_tiles(const remote *remotes, size_t peers) {
    size_t tiles = 0;
    for (size_t i = 0; i < peers; i++)
        tiles += remotes[i].tiles;
    return tiles;
}

static bool serve(const esc_cluster *cluster, job_starter *start, void *user, buffer *message,
                  failure *why) {
    const worker *w = NULL;
    failure not_started = {ESC_ERROR_DEVICE, "it was given no job"};
    for (;;) {
        TRY(receive_from(cluster, 0, message, why));
        if (!message->size)
            return true;
        if (message->data[0] == PARAMETERS) {
            w = start(user, message->data + 1, message->size - 1, &not_started);
            /* Whatever stops one process from taking part, the others can do without it. */
            not_started.status = ESC_ERROR_DEVICE;
            continue;
        }
        size_t tile = 0;
        memcpy(&tile, message->data + 1, MIN(sizeof tile, message->size - 1));
        buffer_truncate(message, 0);
        reply end = {.why = not_started};
        if (w && w->produce(w->user, tile, message, &end.notes, &end.why))
            end.why = (failure){ESC_OK, ""};
        buffer_append(message, &end, sizeof end);
        TRY(send_to(cluster, 0, message, why));
    }
}

bool serve_leader(const esc_cluster *cluster, job_starter *start, void *user, failure *why) {
    buffer message = {0};
    const bool ok = serve(cluster, start, user, &message, why);
    buffer_free(&message);
    return ok;
}

#include "job/remote.h"

#include "base/text.h"

#include <stdlib.h>

/* A message from the leader starts with its kind. A reply is a piece's bytes, then an `outcome`.
 * All processes are the same program, so structs travel as they are. */
enum { BRIEF = 'B', PIECE = 'P' };

typedef struct {
    failure why;
    count_tally tally;
} outcome;

struct remote {
    count_tally *tally;
    esc_context *context;
    size_t peer, pieces;
    double piece_weight;
    char name[32];
};

static bool send_to(const esc_context *context, size_t peer, const buffer *message, failure *why) {
    const esc_cluster *cluster = &context->cluster;
    return buffer_is_whole(message, why) &&
           (!cluster->send(cluster->user, peer, message->data, message->size) ||
            FAIL(why, ESC_ERROR_DEVICE, "a message could not be sent"));
}

static void *make_room(void *message, size_t size) {
    return buffer_extend(message, size);
}

static bool receive_from(const esc_context *context, size_t peer, buffer *message, failure *why) {
    const esc_cluster *cluster = &context->cluster;
    buffer_truncate(message, 0);
    return !cluster->receive(cluster->user, peer, make_room, message) ||
           FAIL(why, ESC_ERROR_DEVICE, "a message could not be received");
}

static bool ask_for_piece(void *user, size_t piece, buffer *out, failure *why) {
    remote *r = user;
    buffer_append(out, &(char){PIECE}, 1);
    buffer_append(out, &piece, sizeof piece);
    if (!report_progress(&r->context->reporter, 0, why) ||
        !send_to(r->context, r->peer, out, why) || !receive_from(r->context, r->peer, out, why))
        return false;
    outcome reply;
    if (out->size < sizeof reply)
        return FAIL(why, ESC_ERROR_DEVICE, "its reply was cut short");
    memcpy(&reply, out->data + out->size - sizeof reply, sizeof reply);
    buffer_truncate(out, out->size - sizeof reply);
    *why = reply.why;
    tally_add(r->tally, &reply.tally);
    r->pieces += why->status == ESC_OK;
    return why->status == ESC_OK && report_progress(&r->context->reporter, r->piece_weight, why);
}

static void write_brief(const workshop *w, buffer *out) {
    buffer_append(out, &(char){BRIEF}, 1);
    buffer_append(out, &w->terms, sizeof w->terms);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        const char *value = w->scene->options.values[id] ? w->scene->options.values[id] : "";
        buffer_append(out, value, strlen(value) + 1);
    }
    orbit_store_export(&w->context->orbits, out);
}

bool brief_remotes(remote_crew *c, workshop *w, double piece_weight, worker *workers,
                   failure *why) {
    const size_t peers = w->context->cluster.peers;
    buffer brief = {0};
    bool ok = !peers || (c->remotes = allocate(peers, sizeof *c->remotes, why));
    if (peers)
        write_brief(w, &brief);
    for (; ok && c->count < peers; c->count++) {
        remote *r = &c->remotes[c->count];
        *r = (remote){.tally = &w->tally,
                      .context = w->context,
                      .peer = c->count + 1,
                      .piece_weight = piece_weight};
        format_text(r->name, sizeof r->name, "rank %zu", r->peer);
        workers[c->count] = (worker){ask_for_piece, r, r->name};
        ok = send_to(w->context, r->peer, &brief, why);
    }
    buffer_free(&brief);
    return ok;
}

void dismiss_remotes(remote_crew *c, bool notes_shares) {
    size_t pieces = 0;
    for (size_t i = 0; i < c->count; i++)
        pieces += c->remotes[i].pieces;
    if (c->count && notes_shares)
        report(&c->remotes->context->reporter, ESC_LOG_NOTE, "%zu other ranks made %zu pieces",
               c->count, pieces);
    free(c->remotes);
    *c = (remote_crew){0};
}

static workshop *read_brief(esc_context *context, buffer *brief, failure *why) {
    esc_options options = {0};
    char *at = brief->data + 1 + sizeof(terms);
    const char *const end = brief->data + brief->size;
    for (option_id id = 0; id < OPTION_COUNT && at < end; id++, at += strlen(at) + 1)
        options.values[id] = *at ? at : NULL;
    workshop *w = at < end || FAIL(why, ESC_ERROR_DEVICE, "its brief was cut short")
                      ? workshop_create(context, &options, why)
                      : NULL;
    if (!w)
        return NULL;
    memcpy(&w->terms, brief->data + 1, sizeof w->terms);
    const scene deepest = workshop_deepest_scene(w);
    if (orbit_store_import(&context->orbits, &deepest, at, (size_t)(end - at), why) &&
        workshop_follow(w, why))
        return w;
    workshop_destroy(w);
    return NULL;
}

bool serve_leader(esc_context *context, failure *why) {
    workshop *w = NULL;
    failure trouble = {ESC_ERROR_DEVICE, "it was given no brief"};
    buffer message = {0};
    bool ok = true;
    while (ok && (ok = receive_from(context, 0, &message, why)) && message.size) {
        if (message.data[0] == BRIEF) {
            workshop_destroy(w);
            w = read_brief(context, &message, &trouble);
            continue;
        }
        size_t piece = 0;
        memcpy(&piece, message.data + 1, MIN(sizeof piece, message.size - 1));
        buffer_truncate(&message, 0);
        const bool is_made =
            w && w->workers[0].produce(w->workers[0].user, piece, &message, &trouble);
        /* Whatever stops one process from taking part, the others can do without it. */
        if (!w)
            trouble.status = ESC_ERROR_DEVICE;
        outcome reply = {.why = is_made ? (failure){ESC_OK, ""} : trouble};
        if (is_made)
            tally_add(&reply.tally, &w->tally);
        if (w)
            w->tally = (count_tally){0};
        buffer_append(&message, &reply, sizeof reply);
        ok = send_to(context, 0, &message, why);
    }
    workshop_destroy(w);
    buffer_free(&message);
    return ok;
}

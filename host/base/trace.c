#include "base/trace.h"

#include "base/json.h"
#include "base/os/system.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SPANS = 1 << 19, MOST_TRACKS = 1024 };

/* Kinds that share a `track` are drawn on one row, where they do not overlap. */
static const struct {
    const char *category, *track;
} kinds[] = {
    [SPAN_STAGE] = {"stage", "stages"},         [SPAN_RUN] = {"run", "runs"},
    [SPAN_BUILD] = {"build", "builds"},         [SPAN_LAUNCH] = {"launch", NULL},
    [SPAN_TRANSFER] = {"transfer", NULL},       [SPAN_COLORING] = {"colouring", "host"},
    [SPAN_RESAMPLING] = {"resampling", "host"}, [SPAN_ENCODING] = {"encoding", "host"},
};

void trace_open(trace *t) {
    *t = (trace){.origin = now()};
    mutex_init(&t->lock);
}

void trace_close(trace *t) {
    mutex_destroy(&t->lock);
    buffer_free(&t->spans);
}

static void add_span(trace *t, timed_span added) {
    added.end = now();
    t->is_full |= span_count(t) >= MOST_SPANS;
    if (!t->is_full || added.kind == SPAN_STAGE)
        buffer_append(&t->spans, &added, sizeof added);
}

void trace_span(trace *t, span_kind kind, const char *device, double start, const char *format,
                ...) {
    if (!t)
        return;
    timed_span added = {kind, device, .start = start};
    va_list values;
    va_start(values, format);
    vformat_text(added.name, sizeof added.name, format, values);
    va_end(values);
    mutex_lock(&t->lock);
    add_span(t, added);
    mutex_unlock(&t->lock);
}

void trace_stage(trace *t, const char *name) {
    if (!t)
        return;
    mutex_lock(&t->lock);
    if (*t->stage.name)
        add_span(t, t->stage);
    t->stage = (timed_span){SPAN_STAGE, .start = now()};
    format_text(t->stage.name, sizeof t->stage.name, "%s", name);
    mutex_unlock(&t->lock);
}

static int by_start(const void *first, const void *second) {
    const timed_span *a = first, *b = second;
    return (a->start > b->start) - (a->start < b->start);
}

typedef struct {
    struct {
        const char *name;
        double busy_until;
    } all[MOST_TRACKS];
    size_t count;
} track_list;

/* Viewers lose a span that overlaps another on its track, so each takes the first that is free. */
static size_t take_track(track_list *tracks, const timed_span *s) {
    const char *name = kinds[s->kind].track ? kinds[s->kind].track : s->device;
    size_t index = 0;
    while (index < MIN(tracks->count, MOST_TRACKS - 1) &&
           (!same_word(tracks->all[index].name, name) || tracks->all[index].busy_until > s->start))
        index++;
    tracks->count = MAX(tracks->count, index + 1);
    tracks->all[index].name = name;
    tracks->all[index].busy_until = s->end;
    return index;
}

/* In whole microseconds, so that rounding cannot make two neighbours overlap. */
static double timestamp(const trace *t, double time) {
    return round((time - t->origin) * 1e6);
}

static bool write_span(const trace *t, const timed_span *s, size_t track, buffer *out,
                       failure *why) {
    const double start = timestamp(t, s->start);
    buffer_printf(out,
                  ",\n{\"ph\": \"X\", \"pid\": 1, \"tid\": %zu, \"ts\": %.0f, \"dur\": %.0f, "
                  "\"cat\": \"%s\", \"name\": ",
                  track + 2, start, timestamp(t, s->end) - start, kinds[s->kind].category);
    TRY(write_json_string(s->name, out, why));
    buffer_printf(out, "}");
    return true;
}

static bool write_track_name(size_t track, const char *name, buffer *out, failure *why) {
    buffer_printf(out,
                  ",\n{\"ph\": \"M\", \"pid\": 1, \"tid\": %zu, \"ts\": 0, \"name\": "
                  "\"thread_name\", \"args\": {\"name\": ",
                  track + 2);
    TRY(write_json_string(name, out, why));
    buffer_printf(out, "}}");
    return true;
}

bool write_trace(trace *t, buffer *out, failure *why) {
    track_list tracks = {0};
    trace_stage(t, "");
    TRY(buffer_is_whole(&t->spans, why));
    if (span_count(t))
        qsort(t->spans.data, span_count(t), sizeof(timed_span), by_start);
    buffer_printf(out, "{\"displayTimeUnit\": \"ms\", \"traceEvents\": [\n"
                       "{\"ph\": \"M\", \"pid\": 1, \"tid\": 1, \"ts\": 0, \"name\": "
                       "\"process_name\", \"args\": {\"name\": \"escapade\"}}");
    for (size_t i = 0; i < span_count(t); i++)
        TRY(write_span(t, span_at(t, i), take_track(&tracks, span_at(t, i)), out, why));
    for (size_t i = 0; i < tracks.count; i++)
        TRY(write_track_name(i, tracks.all[i].name, out, why));
    buffer_printf(out, "\n]}\n");
    return buffer_is_whole(out, why);
}

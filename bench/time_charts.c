#include "time_charts.h"

#include "losses.h"
#include "markup.h"

#include <math.h>

static const char *const part_colors[TIME_PARTS] = {[TIME_USEFUL] = "#c9d3dc",
                                                    [TIME_IDLE_LANES] = "#b2182b",
                                                    [TIME_IDLE_UNITS] = "#f4a582",
                                                    [TIME_OVERHEAD] = "#5e4fa2"};
#define LAUNCH_COLOR "#56738c"
#define TRANSFER_COLOR "#e7298a"

static bool is_charted(const result *r) {
    return r->timing.is_timed && r->group;
}

/* The textbook kernel can be so slow that it would flatten the rest, and is then cut off. */
static double longest_time(const trial_section *s) {
    double all = 0, strategies_alone = 0;
    for (const result *r = s->rows; r < s->rows + s->count; r++) {
        if (!is_charted(r))
            continue;
        all = fmax(all, r->timing.wall.value);
        if (!r->is_baseline)
            strategies_alone = fmax(strategies_alone, r->timing.wall.value);
    }
    return 1.05 * (strategies_alone > 0 ? fmin(all, 1.5 * strategies_alone) : all);
}

static void write_key(const char *color, const char *name, buffer *out) {
    buffer_printf(out, "<th><i style=\"background:%s\"></i>%s</th>", color, name);
}

static void begin_bar(const trial_section *s, const result *r, buffer *out) {
    buffer_printf(out, "<tr>");
    write_name_cell(s, r, out);
    buffer_printf(out, "<td class=\"bar\"><svg>");
}

/* `start` and `length` are shares of the bar. */
static void write_box(double start, double length, const char *color, buffer *out) {
    if (start < 1)
        buffer_printf(out,
                      "<rect x=\"%.2f%%\" y=\"2\" width=\"%.2f%%\" height=\"14\" fill=\"%s\"/>",
                      100 * start, 100 * fmin(length, 1 - start), color);
}

static void end_bar(bool is_cut, buffer *out) {
    if (is_cut)
        buffer_printf(
            out,
            "<text x=\"99%%\" y=\"13\" text-anchor=\"end\" font-size=\"11\" fill=\"#fff\" "
            "stroke=\"#000\" stroke-width=\"3\" paint-order=\"stroke\">goes on &#8594;</text>");
    buffer_printf(out, "</svg></td>");
}

void write_time_split(const trial_section *s, buffer *out) {
    const double longest = longest_time(s);
    bool has_any = false;
    for (const result *r = s->rows; r < s->rows + s->count; r++)
        has_any |= isfinite(r->time_split[TIME_USEFUL]);
    if (!has_any)
        return;
    buffer_printf(out, "<h3>Where the time goes, in milliseconds</h3>\n<table "
                       "class=\"split\"><tr><th></th><th></th>");
    for (time_part part = 0; part < TIME_PARTS; part++)
        write_key(part_colors[part], time_part_name(part), out);
    buffer_printf(out, "</tr>\n");
    for (const result *r = s->rows; r < s->rows + s->count; r++) {
        if (!isfinite(r->time_split[TIME_USEFUL]))
            continue;
        begin_bar(s, r, out);
        double start = 0;
        for (time_part part = 0; part < TIME_PARTS; part++) {
            write_box(start, r->time_split[part] / longest, part_colors[part], out);
            start += r->time_split[part] / longest;
        }
        end_bar(start > 1, out);
        for (time_part part = 0; part < TIME_PARTS; part++)
            append_element(out, "td", "%.2f%s", 1e3 * r->time_split[part],
                           part && r->use.caveat ? "*" : "");
        buffer_printf(out, "</tr>\n");
    }
    buffer_printf(out, "</table>\n");
}

/* Ends the bar, and adds the numbers of launches and of transfers. */
static void write_spans(const trace *t, double start, double end, double longest, buffer *out) {
    enum { MOST_BOXES = 4000 };
    const double least = 0.002; /* so that a short span and the gap after a long one both show */
    size_t launches = 0, boxes = 0;
    for (size_t i = 0; i < span_count(t); i++) {
        const timed_span *each = span_at(t, i);
        const bool is_launch = each->kind == SPAN_LAUNCH;
        if (each->start < start || each->end > end || (!is_launch && each->kind != SPAN_TRANSFER))
            continue;
        launches += is_launch;
        if (boxes++ < MOST_BOXES)
            write_box((each->start - start) / longest,
                      fmax((each->end - each->start) / longest - least, least),
                      is_launch ? LAUNCH_COLOR : TRANSFER_COLOR, out);
    }
    end_bar(end - start > longest, out);
    append_element(out, "td", "%zu", launches);
    append_element(out, "td", "%zu", boxes - launches);
}

void write_timeline(const trial_section *s, buffer *out) {
    const trace *t = trace_of(s->work->watcher);
    const double longest = longest_time(s);
    if (!t || t->is_full || !(longest > 0))
        return;
    buffer_printf(out,
                  "<h3>A timeline of each one's last run</h3>\n<table class=\"split\"><tr><th></th>"
                  "<th>0 to %.3g ms</th>",
                  1e3 * longest);
    write_key(LAUNCH_COLOR, "launches", out);
    write_key(TRANSFER_COLOR, "transfers", out);
    buffer_printf(out, "</tr>\n");
    for (const result *r = s->rows; r < s->rows + s->count; r++) {
        if (!is_charted(r) || !r->is_default)
            continue;
        const double start = r->timing.last_start, seconds = r->timing.seconds[r->timing.runs - 1];
        begin_bar(s, r, out);
        write_spans(t, start, start + seconds, longest, out);
        buffer_printf(out, "</tr>\n");
    }
    buffer_printf(out, "</table>\n");
}

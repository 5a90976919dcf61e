#include "page.h"

#include "guide.h"
#include "markup.h"
#include "time_charts.h"

#include <inttypes.h>
#include <math.h>

static const char style[] =
    "body{font:16px/1.5 system-ui,sans-serif;color:#1c1c1c;background:#fff;max-width:62rem;"
    "margin:auto;padding:1rem;overflow-wrap:anywhere}\n"
    "h1{line-height:1.2}h2{font-size:1.15rem;margin:2.2rem 0 .4rem;padding-top:1rem;"
    "border-top:1px solid #ddd}\n"
    ".device,.note,figcaption,th{color:#555;font-size:.85rem;font-weight:400}\n"
    ".verdict{background:#eef5fb;border-left:4px solid #0072b2;padding:.7rem 1rem}\n"
    ".wide,pre{overflow-x:auto}.wide svg{width:100%;min-width:44rem;height:auto}\n"
    "pre{font-size:.8rem}h3{font-size:.95rem;margin:1.3rem 0 .2rem}\n"
    ".code{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(24rem,100%),1fr));gap:0 "
    "1.5rem}\n"
    ".code pre{background:#f5f5f5;padding:.6rem;margin:0}.code p{margin:.2rem 0}\n"
    ".split .bar{width:45%}.split td:first-child{width:14%}th "
    "i{display:inline-block;width:.7em;height:.7em;margin-right:.3em}\n"
    ".scale{max-width:24rem;margin-top:.7rem}.scale img{height:.9rem}\n"
    ".scale div{display:flex;justify-content:space-between;font-size:.8rem}\n"
    "table{width:100%;border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}\n"
    "td,th{padding:.1rem "
    ".3rem;text-align:right;overflow-wrap:normal}td+td{white-space:nowrap}td.wrong{white-space:"
    "normal}\n"
    "td:first-child,th:first-child,.wrong{text-align:left}.wrong{color:#b00020}\n"
    ".bar{width:55%}.bar svg{display:block;width:100%;height:18px}.winner{font-weight:700}\n"
    "@media(max-width:34rem){.bar{width:32%}table{font-size:.8rem}}\n"
    ".pictures{display:grid;grid-template-columns:repeat(auto-fit,minmax(9.5rem,1fr));gap:.7rem;"
    "margin-top:1rem}\n"
    "figure{margin:0;max-width:20rem}img{display:block;width:100%;outline:1px solid #ddd}\n";

static const char method[] =
    "Every run was compared with a scalar reference, pixel by pixel. The contenders took turns. A "
    "time is the median of its runs, and a whisker is its 95% confidence interval. A strategy wins "
    "only where the intervals part by 5% or more.";

static void write_bar(const result *r, double highest, const char *color, buffer *out) {
    const estimate share = estimate_ratio(result_rate(r), exactly(highest / 100));
    buffer_printf(
        out, "<td class=\"bar\"><svg><rect y=\"2\" width=\"%.1f%%\" height=\"14\" fill=\"%s\"/>",
        share.value, color);
    static const char line[] =
        "<line x1=\"%.1f%%\" x2=\"%.1f%%\" y1=\"%d\" y2=\"%d\" stroke=\"#000\"/>";
    if (isfinite(share.low)) {
        buffer_printf(out, line, share.low, share.high, 9, 9);
        buffer_printf(out, line, share.low, share.low, 4, 14);
        buffer_printf(out, line, share.high, share.high, 4, 14);
    }
    buffer_printf(out, "</svg></td>");
}

static void write_percent(double share, const char *before, const char *after, buffer *out) {
    if (isfinite(share))
        append_element(out, "td", "%s%.*f%%%s", before, *before ? 1 : 0, 100 * share, after);
    else
        buffer_printf(out, "<td></td>");
}

void write_name_cell(const trial_section *s, const result *r, buffer *out) {
    buffer name = {0};
    describe_contender(r, s->swept, &name);
    if (*r->swept_value && r->is_default)
        buffer_printf(&name, " (default)");
    append_element(out, "td", "%s", buffer_text(&name));
    out->lacked_memory |= name.lacked_memory;
    buffer_free(&name);
}

static void write_row(const trial_section *s, const result *r, double highest, const char *color,
                      buffer *out) {
    buffer_printf(out, r->is_winner ? "<tr class=\"winner\">" : "<tr>");
    write_name_cell(s, r, out);
    if (r->timing.is_timed) {
        write_bar(r, highest, color, out);
        append_element(out, "td", "%.2f", result_rate(r).value / 1e9);
        write_percent(relative_error(r->timing.wall), "\u00b1",
                      is_noisy(r->timing.wall) ? " noisy" : "", out);
        write_percent(lane_share(r), "", r->use.caveat ? "*" : "", out);
        if (r->guesses)
            append_element(out, "td class=\"wrong\"", "guesses: %" PRIu64 " wrong pixels",
                           r->timing.wrong_pixels);
    } else {
        append_element(out, "td class=\"wrong\" colspan=\"4\"", "Wrong: %s", r->timing.fault);
    }
    buffer_printf(out, "</tr>\n");
}

static void write_table(const trial_section *s, buffer *out) {
    double highest = 0;
    for (const result *r = s->rows; r < s->rows + s->count; r++)
        highest = fmax(highest, 1.1 * result_rate(r).value);
    buffer_printf(out, "<table><tr><th>strategy</th><th colspan=\"2\">billions of iterations a "
                       "second</th><th>interval</th><th>lane use</th></tr>\n");
    size_t number = 0;
    for (size_t i = 0; i < s->count; i++) {
        number += i && s->rows[i].strategy != s->rows[i - 1].strategy;
        write_row(s, &s->rows[i], highest, series_color(number), out);
    }
    buffer_printf(out, "</table>\n");
    buffer caveats = {0};
    describe_caveats(s->rows, s->count, " ", &caveats);
    if (caveats.size)
        append_element(out, "p class=\"note\"", "%s", caveats.data);
    out->lacked_memory |= caveats.lacked_memory;
    buffer_free(&caveats);
}

/* The maps' colours go by the square root of the steps, so the middle of the bar is a quarter. */
static bool write_color_bar(double peak, reporter *watcher, buffer *out, failure *why) {
    enum { SHADES = 200 };
    float ramp[SHADES];
    for (size_t i = 0; i < COUNT_OF(ramp); i++)
        ramp[i] = (float)pow((double)i / (SHADES - 1), 2);
    buffer_printf(out, "<figure class=\"scale\"><img alt=\"The maps' colour bar\" src=\"");
    TRY(append_heat_map(&(thumbnail){COUNT_OF(ramp), 1, ramp}, 1, watcher, out, why));
    buffer_printf(out,
                  "\"><div><span>0</span><span>%g</span><span>%g or more</span></div><figcaption>"
                  "Steps that lanes spent idle, for each pixel</figcaption></figure>\n",
                  peak / 4, peak);
    return true;
}

static bool write_pictures(const trial_section *s, buffer *out, failure *why) {
    double peak = 0;
    buffer_printf(out, "<h3>Where the lanes stood idle</h3>\n<div class=\"pictures\"><figure><img "
                       "alt=\"The scene\" src=\"");
    TRY(append_scene_picture(s->work, out, why));
    buffer_printf(out, "\"><figcaption>The scene</figcaption></figure>\n");
    for (size_t i = 0; i < s->count; i++)
        if (s->idle[i].values)
            peak = fmax(peak, thumbnail_peak(&s->idle[i]));
    for (size_t i = 0; i < s->count; i++) {
        if (!s->idle[i].values)
            continue;
        buffer_printf(out, "<figure><img alt=\"Idle lanes\" src=\"");
        TRY(append_heat_map(&s->idle[i], peak, s->work->watcher, out, why));
        buffer_printf(out, "\">");
        append_element(out, "figcaption", "%s: %.0f%%%s idle", s->rows[i].strategy,
                       100 * (1 - lane_share(&s->rows[i])), s->rows[i].use.caveat ? "*" : "");
        buffer_printf(out, "</figure>\n");
    }
    buffer_printf(out, "</div>\n");
    return peak == 0 || write_color_bar(peak, s->work->watcher, out, why);
}

bool write_trial_section(const trial_section *s, buffer *out, failure *why) {
    buffer heading = {0};
    describe_scene(s->rows, &heading);
    if (s->names_device)
        buffer_printf(&heading, ", on %s", s->rows->device->name);
    append_element(out, "h2", "%s", buffer_text(&heading));
    out->lacked_memory |= heading.lacked_memory;
    buffer_free(&heading);
    append_element(out, "p", "%s", s->verdict);
    write_table(s, out);
    write_time_split(s, out);
    TRY(write_pictures(s, out, why));
    write_timeline(s, out);
    return true;
}

void begin_page(const char *title, buffer *out) {
    buffer_printf(out,
                  "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    append_element(out, "title", "escapade: %s", title);
    buffer_printf(out, "<style>\n%s</style></head><body>\n", style);
    append_element(out, "h1", "%s", title);
}

void write_page(const lab *l, buffer *out) {
    begin_page(l->chart.title, out);
    buffer_printf(out, "%s<div class=\"wide\">", buffer_text(&l->summary));
    chart_as_svg(&l->chart, out);
    buffer_printf(out, "</div>\n%s<h2>How to read this</h2>\n", buffer_text(&l->sections));
    append_element(out, "p", "%s", method);
    if (l->explains_strategies)
        write_guide(out);
    buffer_printf(out, "</body></html>\n");
    out->lacked_memory |= l->summary.lacked_memory || l->sections.lacked_memory;
}

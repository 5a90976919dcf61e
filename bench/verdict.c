#include "verdict.h"

#include "baselines.h"
#include "losses.h"

#include <math.h>

/* Below this, a run is mostly the cost of launching and waiting. */
#define SHORT_RUN_SECONDS 0.002

static bool competes(const result *r) {
    return !r->is_baseline && r->timing.is_timed && !r->guesses;
}

/* Of any strategy but that of `other`, which may be NULL. */
static result *find_fastest(result *rows, size_t count, const result *other) {
    result *best = NULL;
    for (result *r = rows; r < rows + count; r++) {
        if (!competes(r) || (other && r->strategy == other->strategy))
            continue;
        if (!best || r->timing.wall.value < best->timing.wall.value)
            best = r;
    }
    return best;
}

/* The fastest of another strategy whose interval does not part from that of `best`; or NULL. */
static const result *find_rival(const result *rows, size_t count, const result *best) {
    const result *rival = NULL;
    for (const result *r = rows; r < rows + count; r++) {
        if (!competes(r) || r->strategy == best->strategy ||
            is_clearly_below(best->timing.wall, r->timing.wall))
            continue;
        if (!rival || r->timing.wall.value < rival->timing.wall.value)
            rival = r;
    }
    return rival;
}

result *find_winner(result *rows, size_t count) {
    result *best = find_fastest(rows, count, NULL);
    return best && find_fastest(rows, count, best) && !find_rival(rows, count, best) ? best : NULL;
}

static void explain_win(const result *winner, const result *second, buffer *out) {
    const estimate lead = estimate_ratio(second->timing.wall, winner->timing.wall);
    buffer_printf(out, "%s wins: it is %.2f times as fast as %s (%.2f to %.2f).", winner->strategy,
                  lead.value, second->strategy, lead.low, lead.high);
    explain_gap(winner, second, out);
}

static void compare_with_static(const result *rows, size_t count, const result *best, buffer *out) {
    for (const result *r = rows; r < rows + count; r++) {
        if (r->strategy != static_strategy.name || !r->timing.is_timed)
            continue;
        const double lead = r->timing.wall.value / best->timing.wall.value;
        if (is_clearly_below(best->timing.wall, r->timing.wall)) {
            buffer_printf(out, " %s is %.2f times as fast as static assignment.", best->strategy,
                          lead);
            explain_gap(best, r, out);
        } else if (is_clearly_below(r->timing.wall, best->timing.wall)) {
            buffer_printf(out, " Static assignment is %.2f times as fast as %s.", 1 / lead,
                          best->strategy);
            explain_gap(r, best, out);
        } else if (best->timing.runs >= FEWEST_FOR_INTERVAL) {
            buffer_printf(out, " %s is not clearly faster than static assignment.", best->strategy);
        }
    }
}

static void explain_sweep(const result *rows, size_t count, const result *best, const char *swept,
                          buffer *out) {
    for (const result *r = rows; r < rows + count; r++) {
        if (!competes(r) || r->strategy != best->strategy || !r->is_default)
            continue;
        if (is_clearly_below(best->timing.wall, r->timing.wall))
            buffer_printf(out, " With %s %s, %s is %.2f times as fast as with its default of %s.",
                          swept, best->swept_value, best->strategy,
                          r->timing.wall.value / best->timing.wall.value, r->swept_value);
        else
            buffer_printf(out, " For %s, no value of %s is clearly faster than its default of %s.",
                          best->strategy, swept, r->swept_value);
    }
}

void write_verdict(result *rows, size_t count, const char *swept, buffer *out) {
    const result *best = find_fastest(rows, count, NULL);
    if (!best) {
        buffer_printf(out, "No strategy gave the right counts.");
        return;
    }
    const result *second = find_fastest(rows, count, best), *rival = find_rival(rows, count, best);
    if (!second)
        buffer_printf(out, "Only %s competed, so there is no winner.", best->strategy);
    else if (!rival)
        explain_win(best, second, out);
    else if (best->timing.runs < FEWEST_FOR_INTERVAL)
        buffer_printf(out, "No winner: an interval needs at least %d runs.", FEWEST_FOR_INTERVAL);
    else
        buffer_printf(out, "No winner: %s and %s are too close to call.", best->strategy,
                      rival->strategy);
    compare_with_static(rows, count, best, out);
    if (*best->swept_value)
        explain_sweep(rows, count, best, swept, out);
    if (best->timing.wall.value < SHORT_RUN_SECONDS)
        buffer_printf(out,
                      " Runs of %.2g ms are largely the cost of launching; try a larger --size.",
                      best->timing.wall.value * 1e3);
}

void add_to_scoreboard(scoreboard *s, result *rows, size_t count) {
    const result *winner = find_winner(rows, count);
    for (const result *r = rows; r < rows + count; r++)
        s->noisy += competes(r) && is_noisy(r->timing.wall);
    s->trials++;
    s->undecided += !winner;
    if (!winner)
        return;
    size_t place = 0;
    while (s->names[place] && s->names[place] != winner->strategy)
        place++;
    assert(place + 1 < COUNT_OF(s->names));
    s->names[place] = winner->strategy;
    s->wins[place]++;
}

void summarise_scoreboard(const scoreboard *s, const device *d, buffer *out) {
    buffer_printf(out, "On %s, ", d->name);
    if (!s->names[0])
        buffer_printf(out, "no strategy is a clear winner");
    else if (s->trials == 1)
        buffer_printf(out, "%s wins", s->names[0]);
    else
        buffer_printf(out, "%s wins %u of %u comparisons", s->names[0], s->wins[0], s->trials);
    for (size_t i = 1; s->names[i]; i++)
        buffer_printf(out, "%s %s wins %u", s->names[i + 1] ? "," : " and", s->names[i],
                      s->wins[i]);
    if (s->names[0] && s->undecided)
        buffer_printf(out, "; %u %s too close to call", s->undecided,
                      s->undecided > 1 ? "are" : "is");
    buffer_printf(out, ".");
    if (s->noisy)
        buffer_printf(out,
                      " %u of the strategies' times %s not known to within 5%%. A quieter machine "
                      "or more --runs would help.",
                      s->noisy, s->noisy > 1 ? "are" : "is");
}

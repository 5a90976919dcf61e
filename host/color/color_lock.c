#include "color/color_lock.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static const uint32_t key_quantiles[KEY_QUANTILES] = {0, QUANTILES / 2, HIGH_QUANTILE,
                                                      QUANTILES - 1};

/* Takes numbers with commas between. Returns how many, or 0 if they do not rise. */
static uint32_t take_numbers(const char **text, double numbers[MAX_ZOOM_KNOTS]) {
    uint32_t count = 0;
    do {
        const size_t length = decimal_length(++*text);
        if (!length || count == MAX_ZOOM_KNOTS)
            return 0;
        numbers[count] = decimal_value(*text);
        if (fabs(numbers[count]) > 0x1p62 || (count && numbers[count] < numbers[count - 1]))
            return 0;
        count++;
        *text += length;
    } while (**text == ',');
    return count;
}

/* A zoom reads the others too, so they are spread evenly between these. */
static void spread_key_quantiles(const double *keys, double *quantiles) {
    for (uint32_t key = 0; key + 1 < KEY_QUANTILES; key++) {
        const uint32_t first = key_quantiles[key], count = key_quantiles[key + 1] - first;
        for (uint32_t i = 0; i < count; i++)
            quantiles[first + i] = keys[key] + (keys[key + 1] - keys[key]) * i / count;
    }
    quantiles[QUANTILES - 1] = keys[KEY_QUANTILES - 1];
}

static bool is_named(const char *name, size_t length, const char *wanted) {
    return strlen(wanted) == length && starts_with(name, wanted);
}

/* The values come first, and then as many places. */
static bool take_knots(const char **text, const double *values, uint32_t count, normalisation *t) {
    static const char places_word[] = " places=";
    double places[MAX_ZOOM_KNOTS];
    TRY(count && starts_with(*text, places_word));
    *text += strlen(places_word) - 1;
    TRY(take_numbers(text, places) == count);
    for (uint32_t i = 0; i < count; i++)
        t->knots[i] = (value_place){values[i], places[i]};
    t->knot_count = count;
    return true;
}

static bool take_word(const char **text, color_lock *lock) {
    const char *name = *text;
    const size_t length = strcspn(name, "= ");
    double numbers[MAX_ZOOM_KNOTS];
    *text += length;
    const uint32_t count = **text == '=' ? take_numbers(text, numbers) : 0;
    if (is_named(name, length, "smooth") && (count == KEY_QUANTILES || count == QUANTILES)) {
        if (count == KEY_QUANTILES)
            spread_key_quantiles(numbers, lock->values.quantiles);
        else
            memcpy(lock->values.quantiles, numbers, sizeof lock->values.quantiles);
        lock->parts.quantiles = count;
        return true;
    }
    if (is_named(name, length, "lower"))
        return take_knots(text, numbers, count, &lock->values);
    for (channel_id c = 0; count == 2 && c < NAMED_CHANNELS; c++) {
        if (channel_specs[c].source != OF_ORBIT || !is_named(name, length, channel_specs[c].name))
            continue;
        lock->values.lows[c] = (float)numbers[0];
        lock->values.highs[c] = (float)numbers[1];
        lock->parts.channels |= 1U << c;
        return true;
    }
    return false;
}

bool parse_color_lock(const char *text, color_lock *lock, failure *why) {
    memset(lock, 0, sizeof *lock);
    if (same_word(text, "none"))
        return true;
    while (*(text += strspn(text, " "))) {
        const char *word = text;
        if (!take_word(&text, lock) || (*text && *text != ' '))
            return REFUSE(why,
                          "--color-mapping takes what --lock-colors has written, such as "
                          "'smooth=12,80,410,998 stripe=0.2,0.8' with rising numbers, not '%.60s'",
                          word);
    }
    return true;
}

static void write_knots(const normalisation *t, buffer *out) {
    char number[NUMBER_TEXT_SIZE];
    for (uint32_t i = 0; i < t->knot_count; i++)
        buffer_printf(out, "%s%s", i ? "," : " lower=", format_number(t->knots[i].value, number));
    for (uint32_t i = 0; i < t->knot_count; i++)
        buffer_printf(out, "%s%s", i ? "," : " places=", format_number(t->knots[i].place, number));
}

void write_color_lock(const color_lock *lock, buffer *out) {
    const normalisation *t = &lock->values;
    const uint32_t count = lock->parts.quantiles;
    char number[NUMBER_TEXT_SIZE];
    for (uint32_t i = 0; i < count; i++) {
        const double value = t->quantiles[count == KEY_QUANTILES ? key_quantiles[i] : i];
        buffer_printf(out, "%s%s", i ? "," : "smooth=", format_number(value, number));
    }
    if (count && !t->has_only_knots)
        write_knots(t, out);
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        if (has_channel(lock->parts.channels, c))
            buffer_printf(out, "%s%s=%.9g,%.9g", out->size ? " " : "", channel_specs[c].name,
                          t->lows[c], t->highs[c]);
    if (!count && !lock->parts.channels)
        buffer_printf(out, "none");
}

void apply_color_lock(const color_lock *lock, lock_parts needed, normalisation *t) {
    const bool has_quantiles = lock->parts.quantiles && lock->parts.quantiles >= needed.quantiles;
    if (has_quantiles)
        memcpy(t->quantiles, lock->values.quantiles, sizeof t->quantiles);
    /* A video that has found knots of its own keeps them. */
    if (has_quantiles && !t->knot_count) {
        t->knot_count = lock->values.knot_count;
        memcpy(t->knots, lock->values.knots, t->knot_count * sizeof *t->knots);
    }
    for (channel_id c = 0; c < NAMED_CHANNELS; c++) {
        if (has_channel(lock->parts.channels, c)) {
            t->lows[c] = lock->values.lows[c];
            t->highs[c] = lock->values.highs[c];
        }
    }
}

/* Locked colours: parts of a normalisation that are stored, and so hold for any image. */
#pragma once

#include "base/buffer.h"
#include "color/normalisation.h"

/* The least value, the median, HIGH_QUANTILE and the greatest. Only a histogram needs more. */
enum { KEY_QUANTILES = 4 };

typedef struct {
    uint32_t quantiles;   /* 0, KEY_QUANTILES or QUANTILES */
    channel_set channels; /* the statistics that have their lows and highs */
} lock_parts;

typedef struct {
    lock_parts parts;
    normalisation values;
} color_lock;

/* As text it is words such as `smooth=12.5,80,410,998 stripe=0.2,0.8`, or `none`. A frame of a
 * video also has its knots, as in `lower=3,12.5 places=-0.4,0`. */
bool parse_color_lock(const char *text, color_lock *lock, failure *why);
void write_color_lock(const color_lock *lock, buffer *out);

/* Overrides `t`, unless the lock has too few quantiles for what is `needed`. */
void apply_color_lock(const color_lock *lock, lock_parts needed, normalisation *t);

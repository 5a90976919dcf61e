/* The one table of options. It drives the flags, the help, the JSON and the library's setter. */
#pragma once

#include "fractal/request.h"

typedef enum {
    OPT_ENTRY,
    OPT_RE,
    OPT_IM,
    OPT_RADIUS,
    OPT_ZOOM,
    OPT_BOUNDS,
    OPT_SIZE,
    OPT_ROTATE,
    OPT_FLIP,
    OPT_TRANSFORM,
    OPT_FIT,
    OPT_FIND_MINIBROT,
    OPT_DEPTH_SHARE,
    OPT_UNSKEW,
    OPT_JULIA,
    OPT_FORMULA,
    OPT_POWER,
    OPT_PARAM,
    OPT_START,
    OPT_CONVERGE,
    OPT_FRACTINT,
    OPT_MAX_ITER,
    OPT_MAX_ITER_CHOSEN,
    OPT_BAILOUT,
    OPT_DEVICE,
    OPT_STRATEGY,
    OPT_PRECISION,
    OPT_FRAC_BITS,
    OPT_NO_FP64,
    OPT_SHAPE,
    OPT_LANES,
    OPT_BATCH,
    OPT_GROUP,
    OPT_WORK_ITEMS,
    OPT_NO_SHORTCUTS,
    OPT_VERIFY,
    OPT_KERNEL,
    OPT_DEFINE,
    OPT_KERNEL_TIMEOUT,
    OPT_PALETTE,
    OPT_PALETTE_ENTRY,
    OPT_COLORING,
    OPT_PALETTE_SCALE,
    OPT_PALETTE_OFFSET,
    OPT_RANGES,
    OPT_MIX,
    OPT_MIX_AMOUNT,
    OPT_MIX_MODE,
    OPT_STRIPE_DENSITY,
    OPT_LOCK_COLORS,
    OPT_COLOR_MAPPING,
    OPT_SLOPE_RADIUS,
    OPT_SLOPES,
    OPT_LIGHT_ANGLE,
    OPT_LIGHT_HEIGHT,
    OPT_AMBIENT,
    OPT_GLOSS,
    OPT_RELIEF,
    OPT_LIGHT,
    OPT_SHADE,
    OPT_INSIDE,
    OPT_AA,
    OPT_ADAPTIVE,
    OPT_JITTER,
    OPT_SECONDS,
    OPT_FPS,
    OPT_START_RADIUS,
    OPT_EASE,
    OPT_HOLD,
    OPT_TURN,
    OPT_MOTION_BLUR,
    OPT_LOOP,
    OPT_LEVELS,
    OPT_HURST,
    OPT_SEED,
    OPT_SCALE,
    OPT_TEMPO,
    OPT_NOTES,
    OPT_SWEEP,
    OPT_VALUES,
    OPT_RUNS,
    OPT_SHORTCUTS,
    OPT_REHEARSE,
    OPT_OUTPUT,
    OPT_CODEC,
    OPT_QUALITY,
    OPT_BIT_DEPTH,
    OPT_DPI,
    OPT_LOCATION,
    OPT_FIELD,
    OPT_CHANNELS,
    OPT_STATS,
    OPT_TRACE,
    OPT_RESUME,
    OPT_JSON,
    OPT_CSV,
    OPT_PLOT,
    OPT_REPORT,
    OPT_QUIET,
    OPTION_COUNT
} option_id;

typedef enum {
    KIND_SWITCH,
    KIND_DECIMAL,  /* a coordinate: any number of digits, kept as text */
    KIND_POSITIVE, /* the same, above zero */
    KIND_NUMBER,   /* a double between `least` and `most` */
    KIND_INTEGER,  /* likewise; also "auto" if that is the default */
    KIND_SIZE,
    KIND_CHOICE,  /* one of the words in `syntax` */
    KIND_CHOICES, /* any of them, with commas between */
    KIND_FORMULA,
    KIND_TEXT, /* checked by whatever uses it */
} option_kind;

typedef enum {
    NOT_IN_LOCATION,
    IN_LOCATION,
    IN_LOCATION_IF_SET,
} option_storage;

/* A value has as many comma-separated parts as its `syntax`, unless it is text. */
typedef struct {
    esc_option_info info;
    option_kind kind;
    option_storage storage;
    double least, most;
} option_spec;

extern const option_spec option_table[OPTION_COUNT];

/* Case is ignored, and `_` may stand for `-`. Returns OPTION_COUNT for an unknown name. */
option_id find_option(const char *name);
size_t option_parts(option_id id);

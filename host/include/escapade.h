/* escapade: exact escape-time fractals through OpenCL.
 *
 * Make a context, set options by name, and call a command. The library never prints and
 * never exits. A context serves one call at a time; contexts are independent, so each
 * thread may have its own. Strings are UTF-8, and are copied when passed in.
 *
 * Each function that returns an esc_status lists its errors, without their ESC_ERROR_ prefix. Any
 * of them may also give MEMORY. Pointers may not be NULL unless their function says so.
 *
 * Later releases only add to this: new functions, options and statuses, and members at the end of
 * esc_option_info.
 */
#ifndef ESCAPADE_H
#define ESCAPADE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(ESC_BUILDING_LIBRARY)
#define ESC_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define ESC_API __attribute__((visibility("default")))
#else
#define ESC_API
#endif

/* On anything but ESC_OK, esc_error() says what went wrong. */
typedef enum {
    ESC_OK = 0,
    ESC_ERROR_INPUT = 1,     /* an option or an input file is not acceptable */
    ESC_ERROR_IO = 2,        /* a file could not be written */
    ESC_ERROR_MEMORY = 3,    /* the host or the device ran out of memory */
    ESC_ERROR_DEVICE = 4,    /* OpenCL failed */
    ESC_ERROR_MISMATCH = 5,  /* a device disagreed with the reference */
    ESC_ERROR_CANCELLED = 6, /* the progress callback asked to stop */
} esc_status;

/* "MAJOR.MINOR.PATCH". */
ESC_API const char *esc_version(void);

/* Optional. Sets environment variables that make PoCL build and run kernels faster, unless they are
 * set already. As it changes the environment, call it before the program starts any thread. */
ESC_API void esc_prepare_environment(void);

/* ---- Contexts ---- */

/* Holds the callbacks, the last error, and open devices with their built kernels. */
typedef struct esc_context esc_context;

/* Returns NULL only when out of memory. No device is opened until one is needed. */
ESC_API esc_context *esc_context_create(void);
/* Accepts an empty handle, and empties the caller's. */
ESC_API void esc_context_destroy(esc_context **context);
/* One line about the last call that failed. Valid until the next call with this context. */
ESC_API const char *esc_error(const esc_context *context);

typedef enum {
    ESC_LOG_RESULT = 0,  /* what a command was asked for, such as a row of a table */
    ESC_LOG_WARNING = 1, /* the result may not be what the user wanted */
    ESC_LOG_NOTE = 2,    /* what was done */
    ESC_LOG_DETAIL = 3,  /* goes with an error, such as a compiler's log; may span lines */
} esc_log_level;

/* Callbacks may run on the library's own threads, but never two at once for one context. They
 * must not call the library with that context. Their strings last only for the call. */
typedef void (*esc_log_callback)(void *user, esc_log_level level, const char *text);
/* `fraction` of the stage is done. For a video that is an estimate of its time, and so may fall.
 * Return non-zero to cancel the call under way. */
typedef int (*esc_progress_callback)(void *user, const char *stage, double fraction);

/* The stage just before a driver compiles a kernel, which takes seconds and cannot be interrupted.
 * A program that must not wait can cancel here, and have another process fill the cache. */
#define ESC_STAGE_COMPILING "compiling a kernel"

/* The stage once a launch of the user's "kernel" has passed "kernel-timeout". Nothing can stop a
 * launch, so the call goes on waiting. A program that must not wait can only exit. */
#define ESC_STAGE_ENDLESS "waiting for a kernel that never ends"

ESC_API void esc_on_log(esc_context *context, esc_log_callback callback, void *user);
ESC_API void esc_on_progress(esc_context *context, esc_progress_callback callback, void *user);

/* Optional. Gives the path of the `escapade` command, with which esc_bench() first tries each
 * "kernel" in another process. One that crashes or never ends then harms only that process. A first
 * picture on a CPU also starts sooner, as its kernels are built side by side in such processes.
 * Errors: MEMORY alone. */
ESC_API esc_status esc_set_program(esc_context *context, const char *program);

/* ---- Options ---- */

/* What to draw, how, and where to. Names and values are those of the command line. */
typedef struct esc_options esc_options;

/* Everything starts at its default. Returns NULL only when out of memory. */
ESC_API esc_options *esc_options_create(void);
ESC_API esc_options *esc_options_copy(const esc_options *options);
ESC_API void esc_options_destroy(esc_options **options);
/* `name` has no dashes in front, and `_` may stand for `-`. A switch takes "true" or "false".
 * A NULL value restores the default. A refused value changes nothing.
 * Errors: INPUT, for an unknown name or a bad value. */
ESC_API esc_status esc_set(esc_context *context, esc_options *options, const char *name,
                           const char *value);
/* The value or its default, or NULL if there is neither. Valid until that option changes. */
ESC_API const char *esc_get(const esc_options *options, const char *name);
/* The "size" option, in pixels. */
ESC_API void esc_get_size(const esc_options *options, uint32_t *width, uint32_t *height);
/* Non-zero if the option has a value from esc_set() or a file. */
ESC_API int esc_is_set(const esc_options *options, const char *name);
/* Reads a location file. What esc_set() has set, before or after, overrides the file.
 * Set "entry" and "size" first: the one chooses within a file, and XaoS fits its view to the other.
 * Errors: INPUT, for a file that cannot be read or holds no location that we can draw. */
ESC_API esc_status esc_load_location(esc_context *context, esc_options *options, const char *path);
/* If a location or palette file has several entries, gives the log callback each one's name, for
 * "entry" or "palette-entry". It lists at most 1000. Errors: INPUT, for a file that is neither. */
ESC_API esc_status esc_list_entries(esc_context *context, const char *path);

/* Sets "palette" to a built-in name, a list of colours, or the colours in a file, if that can be
 * used. Errors: INPUT. */
ESC_API esc_status esc_load_palette(esc_context *context, esc_options *options, const char *name);
/* The name of each built-in palette in turn, then NULL. The result is static. */
ESC_API const char *esc_palette_at(size_t index);
/* Writes three bytes for each of `count` even steps through "palette", both ends included.
 * Errors: INPUT. */
ESC_API esc_status esc_sample_palette(esc_context *context, const esc_options *options,
                                      uint8_t *colors, size_t count);

/* The name of each device in turn, then NULL. Its index is a value for "device". The result lasts
 * as long as the context. */
ESC_API const char *esc_device_at(esc_context *context, size_t index);

typedef struct {
    const char *name;
    const char *group;    /* its heading in the help */
    const char *commands; /* those that take it, each followed by a space */
    const char *syntax;   /* of the value; NULL for a switch */
    const char *fallback; /* the default; NULL if there is none, or if it depends on others */
    const char *help;
} esc_option_info;

/* Describes each option in turn, then returns NULL. The result is static. */
ESC_API const esc_option_info *esc_option_at(size_t index);

/* ---- Commands ----
 * Each does what the subcommand of that name does. Files appear whole or not at all, and text goes
 * to the log callback as ESC_LOG_RESULT. INPUT stands for options that do not go together, and for
 * an output that cannot be created. IO is for one that fails later. */

/* Errors: INPUT, IO, DEVICE, MISMATCH (from "verify" or a kernel's first check), CANCELLED. */
ESC_API esc_status esc_render(esc_context *context, const esc_options *options);
/* Errors: INPUT, IO (also if ffmpeg is missing or fails), DEVICE, MISMATCH, CANCELLED. */
ESC_API esc_status esc_zoom(esc_context *context, const esc_options *options);
/* `locations` are the paths of two or more files, each of which `options` override. Errors: as for
 * esc_zoom(), with INPUT also for two locations that cannot be joined. */
ESC_API esc_status esc_animate(esc_context *context, const esc_options *options,
                               const char *const *locations, size_t count);
/* Errors: INPUT, IO, CANCELLED. */
ESC_API esc_status esc_info(esc_context *context, const esc_options *options);
/* Errors: INPUT (also for a file that is no field), IO, CANCELLED. */
ESC_API esc_status esc_color(esc_context *context, const esc_options *options,
                             const char *field_path);
/* Errors: INPUT, IO, DEVICE, MISMATCH, CANCELLED. */
ESC_API esc_status esc_curve(esc_context *context, const esc_options *options);
/* Errors: INPUT, IO, CANCELLED. */
ESC_API esc_status esc_palettes(esc_context *context, const esc_options *options);
/* Each of `scenes` is a scene's name or a location file. With none, it makes the default run.
 * They may also be "paper", "tutorial" and perhaps a scene, or "compare" and two files of results.
 * Errors: INPUT, IO, DEVICE (also if there is none), MISMATCH, CANCELLED. */
ESC_API esc_status esc_bench(esc_context *context, const esc_options *options,
                             const char *const *scenes, size_t count);
/* Errors: INPUT, IO, DEVICE (also if there is none), MISMATCH, CANCELLED. */
ESC_API esc_status esc_tune(esc_context *context, const esc_options *options);
/* Writes one HTML file about the devices, with checks and a short benchmark. Each step runs
 * `program`, which is the path of the `escapade` command, so a driver that crashes harms only that
 * step. A check that fails is a part of the report, and no error. INPUT, IO, CANCELLED. */
ESC_API esc_status esc_report(esc_context *context, const esc_options *options,
                              const char *program);
/* Errors: that of the first trial to fail, which is usually MISMATCH or DEVICE; INPUT, CANCELLED.
 */
ESC_API esc_status esc_verify(esc_context *context, const esc_options *options);
/* Errors: INPUT, DEVICE (also if there is none), CANCELLED. */
ESC_API esc_status esc_kernel(esc_context *context, const esc_options *options);
/* Errors: INPUT and IO, for the "json" file. Having no device is only a warning. */
ESC_API esc_status esc_devices(esc_context *context, const esc_options *options);

/* ---- Results in memory ---- */

typedef enum {
    ESC_RGB8 = 1,       /* three bytes, for "rgb" */
    ESC_UINT32 = 2,     /* for "count", if the limit fits */
    ESC_UINT64 = 3,     /* for "count" */
    ESC_FLOAT32 = 4,    /* for "offset" and all other channels */
    ESC_COMPLEX128 = 5, /* two doubles, for the "z" of esc_iterate() */
} esc_type;

/* Memory for one channel. The region's pixel (col, row) goes row * row_stride + col * pixel_stride
 * bytes after `data`, and need not be aligned. A stride of 0 means no gaps. */
typedef struct {
    const char *channel;
    esc_type type;
    void *data;
    ptrdiff_t pixel_stride, row_stride;
} esc_plane;

/* A part of the view, in pixels from its top left corner. */
typedef struct {
    uint32_t left, top, width, height;
} esc_region;

/* The name of each channel in turn, then NULL. The result is static. */
ESC_API const char *esc_channel_at(size_t index);
/* Non-zero if a field file made with these options would hold the channel. */
ESC_API int esc_field_has(const esc_options *options, const char *channel);

/* Fills `count` planes with just what esc_render() would write for these pixels, or for the whole
 * view if `area` is NULL. It ignores the Output options, and writes no file. After an error, the
 * planes may be partly filled. Errors: INPUT (also for an unknown channel, a type that it does not
 * come in, or a region outside the view), DEVICE, MISMATCH, CANCELLED. */
ESC_API esc_status esc_render_into(esc_context *context, const esc_options *options,
                                   const esc_region *area, const esc_plane *targets, size_t count);

/* Iterates `points` orbits of the caller's own, on the same kernels as a view's. `c` and `z0` hold
 * a real and an imaginary part for each. If `z0` is NULL, the orbits start at 0. The planes are a
 * single row, and may have any channel but "rgb". They may also have "z", which is the first z
 * beyond the bailout, or else the one at the limit, and which turns the shortcuts off. It ignores
 * the View options and "julia". An automatic "max-iter" is 1000, and an automatic "precision" is
 * f64 if the device has doubles. A distance is in the units of the plane, which is that of z0 if
 * that is given. Errors: INPUT (also for a point that is not finite, in which case no plane is
 * touched), DEVICE, MISMATCH, CANCELLED. */
ESC_API esc_status esc_iterate(esc_context *context, const esc_options *options, const double *c,
                               const double *z0, size_t points, const esc_plane *targets,
                               size_t count);
/* The arithmetic that esc_render_into() or esc_iterate() last used, or NULL. The result is static.
 */
ESC_API const char *esc_last_precision(const esc_context *context);

/* Gives the log callback a line for each z in the orbit of the view's centre, from z_0 until it
 * escapes or reaches the limit, which is 1000 if it is automatic. A line is a real and an imaginary
 * part, which are right to `digits` digits of the larger. A z below 1e-100 times the square of the
 * finest digit in the options is only right in being that small. Errors: INPUT, CANCELLED. */
ESC_API esc_status esc_orbit(esc_context *context, const esc_options *options, uint32_t digits);

/* Writes a view's pixels, of three bytes each, to the PNG or JPEG file that "output" names. The
 * file carries the view's location. Errors: INPUT, IO, CANCELLED. */
ESC_API esc_status esc_write_picture(esc_context *context, const esc_options *options,
                                     const uint8_t *pixels);

/* Replaces an automatic "max-iter" with the number that it comes to, so that later calls need not
 * work it out again. `max_iter`, unless it is NULL, gets the limit. Errors: INPUT, CANCELLED. */
ESC_API esc_status esc_choose_limit(esc_context *context, esc_options *options, uint64_t *max_iter);

/* ---- Moving about ---- */

/* The point at the pixel `from` comes to lie at `to`, with the view magnified by `zoom` and turned
 * anticlockwise in the plane. Pixels count from the image's top left corner, not its first pixel's
 * centre. */
typedef struct {
    double from_x, from_y, to_x, to_y;
    double zoom, degrees;
} esc_move;

/* These two leave the view as a centre and a radius, with as many digits as its depth needs. They
 * also fill in the power, parameters, start and convergence that a general formula's name stands
 * for. Errors: INPUT, for a move that is not finite or leaves the limits. */
ESC_API esc_status esc_navigate(esc_context *context, esc_options *options, const esc_move *move);
/* It follows the options "depth-share" and "unskew". A "max-iter" from esc_set() stays, and any
 * other becomes automatic.
 * Errors: INPUT, if there is none in the view or the fractal has none; CANCELLED. */
ESC_API esc_status esc_find_minibrot(esc_context *context, esc_options *options);
/* Sets "transform" to what undoes the skew at the centre. Errors: INPUT, CANCELLED. */
ESC_API esc_status esc_unskew(esc_context *context, esc_options *options);

/* ---- Canvases ----
 * A view's counts in memory, for showing on a screen. A canvas is used with one context, and must
 * be destroyed before it, or aimed again after ESC_ERROR_DEVICE. */
typedef struct esc_canvas esc_canvas;

ESC_API esc_canvas *esc_canvas_create(void);
ESC_API void esc_canvas_destroy(esc_canvas **canvas);
/* Turns it to another view. It keeps the pixels that the two share, and the reference orbit while
 * that serves, so a chaotic pixel's count may differ from esc_render()'s.
 * Errors: INPUT, DEVICE, MISMATCH, CANCELLED. The canvas is then empty. */
ESC_API esc_status esc_canvas_aim(esc_context *context, esc_canvas *canvas,
                                  const esc_options *options);
/* Computes every `stride`th pixel of every `stride`th row, if it lacks them. The rest are painted
 * as a blend of those. Errors: INPUT (if it is empty, or `stride` is 0), DEVICE, CANCELLED. */
ESC_API esc_status esc_canvas_compute(esc_context *context, esc_canvas *canvas, uint32_t stride);
/* Writes three bytes a pixel, by the Look options. Only "aa" above 1 makes it iterate.
 * Errors: INPUT (also if nothing is computed yet); with "aa", DEVICE, MISMATCH and CANCELLED. */
ESC_API esc_status esc_canvas_paint(esc_context *context, const esc_canvas *canvas,
                                    const esc_options *options, uint8_t *pixels);
/* The value for "color-mapping" that gives any picture the colours of the last esc_canvas_paint(),
 * or "" before the first. Valid until the next. */
ESC_API const char *esc_canvas_mapping(const esc_canvas *canvas);
/* Its iteration limit. The second gives UINT32_MAX for one that is larger. */
ESC_API uint64_t esc_canvas_limit(const esc_canvas *canvas);
ESC_API uint32_t esc_canvas_max_iter(const esc_canvas *canvas);
/* The arithmetic, strategy and device, in words. Valid until it is next aimed. */
ESC_API const char *esc_canvas_engine(const esc_canvas *canvas);

#ifdef __cplusplus
}
#endif

#endif

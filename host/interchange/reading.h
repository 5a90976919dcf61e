/* What the readers share: stepping through decoded text, and saying where it is wrong. */
#pragma once

#include "base/reporter.h"
#include "color/palette.h"
#include "fractal/decimal.h"
#include "options/options.h"

/* A piece of the text. It is empty, with a NULL start, where something is absent. */
typedef struct {
    const char *start;
    size_t length;
} span;

/* For "%.*s" in a message, which shows only the start of a long piece. */
#define SHOWN(s) (int)MIN((s).length, 60), (s).start ? (s).start : ""
#define WHOLE(s) (int)(s).length, (s).start ? (s).start : ""

span span_of(const char *text);
span trimmed(span s);
/* Takes from `rest` what comes before any of `separators`, and that separator too. */
span take_until(span *rest, const char *separators);
/* The same, skipping blanks first. Empty at the end. */
span take_word(span *rest);
/* Takes the next line that is not blank, trimmed. False at the end. */
bool take_line(span *rest, span *line);
/* These ignore case. */
bool span_is(span s, const char *word);
bool span_is_any(span s, const char *const *words); /* which end with NULL */
bool span_starts(span s, const char *start);
bool has_line_starting(const char *text, const char *start);
bool span_number(span s, double *value);

/* An unknown key that may stand for an option. */
typedef struct {
    char key[40];
    const char *at;
} suspect;

typedef struct {
    const char *text;
    buffer joins; /* as decode_text() gives them */
    const char *path;
    const char *entry;       /* the entry that was asked for, or NULL */
    const esc_options *user; /* what is set already */
    esc_options *found;      /* filled by a location's reader */
    palette *colors;         /* filled by a palette's reader */
    buffer *listing; /* If set, a file of several entries puts their names here, and fails. */
    buffer ignored;  /* settings that only change the look */
    uint32_t picture_width, picture_height; /* of the PNG that the text is from, or 0 */
    bool is_given[OPTION_COUNT];            /* set by the file, and not by its format's default */
    suspect suspects[OPTION_COUNT];
    reporter *log;
    failure *why;
} reading;

typedef bool reader(reading *r);

PRINTF_LIKE(3, 4) void record_fault_at(reading *r, const char *at, const char *format, ...);
/* Fails, naming the line that `at` is in. The new message may quote the old one. */
#define MALFORMED(r, at, ...) (record_fault_at(r, at, __VA_ARGS__), false)
void ignore_setting(reading *r, span name);
/* Decodes a file in the same folder. `extension` is for a name that has none. */
bool read_neighbour(const reading *r, span name, const char *extension, buffer *text);

/* An absent value leaves `*number` as it is. `what` names the setting in an error. */
bool read_number(reading *r, span value, const char *what, double *number);
/* Takes `count` numbers between `least` and `most` from `rest`. */
bool take_numbers(reading *r, span *rest, const char *separators, size_t count, double least,
                  double most, double *numbers);
/* Sets an option from the file's text. An absent value gives `fallback`. */
bool set_from(reading *r, option_id id, span value, const char *what, const char *fallback);
/* `at` is where the file gives the value, or NULL if it does not. */
PRINTF_LIKE(4, 5) bool set_found(reading *r, const char *at, option_id id, const char *format, ...);
bool set_number(reading *r, const char *at, option_id id, double value);
bool set_decimal(reading *r, const char *at, option_id id, const mpfr_t value, size_t digits);
/* Sets the formula, as a name and a power if it has one. */
bool set_expression(reading *r, const char *at, const char *expression);
bool set_inside(reading *r, rgb color);
/* Sets the radius to numerator / value. */
bool set_radius_from(reading *r, unsigned long numerator, span value, const char *what);
/* Sets the least radius at which the image holds both of these whole extents. */
bool set_radius_to_fit(reading *r, const char *at, const mpfr_t across, const mpfr_t down);
/* Sets --palette, and frees the colours. */
bool set_palette(reading *r, palette *colors);

reader read_json, read_kfr, read_fraktaler, read_rust_fractal, read_par, read_frm, read_xpf;
reader read_deepdrill, read_fractadyne, read_fractalshark;
reader read_kfp, read_map, read_ggr, read_gpl, read_ugr, read_cpt;

bool is_fractalshark(const char *text);

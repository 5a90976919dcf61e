/* Fractal music: the height of each node is a pitch, and the notes are quavers. */
#include "jobs/curve/writers.h"

#include <math.h>

enum { LOWEST_NOTE = 48, OCTAVES = 3 }; /* from the C below middle C */

typedef struct {
    const curve *curve;
    height_range all;
    const char *scale; /* an x for each semitone that is in it */
    size_t notes;
    double beat_seconds;
} melody;

static melody melody_of(const curve *c, const curve_style *style) {
    /* In the order of music_scale. */
    static const char *const scales[] = {"x.x.x..x.x..", "x.x.xx.x.x.x", "x.xx.x.xx.x.",
                                         "x..x.xxx..x.", "xxxxxxxxxxxx"};
    return (melody){c, curve_range(c, 0, curve_points(c) - 1), scales[style->scale],
                    MIN(curve_points(c) - 2, style->most_notes), 60 / style->tempo};
}

/* A MIDI note number. */
static uint8_t pitch_of(const melody *m, size_t note) {
    uint8_t allowed[12 * OCTAVES + 1];
    size_t count = 0;
    for (size_t semitone = 0; semitone < sizeof allowed; semitone++)
        if (m->scale[semitone % 12] == 'x')
            allowed[count++] = (uint8_t)(LOWEST_NOTE + semitone);
    const double height =
        curve_height(m->curve, (note + 1) * (curve_points(m->curve) - 1) / (m->notes + 1));
    const double share = (height - m->all.low) / fmax(m->all.high - m->all.low, 1e-300);
    return count ? allowed[lround(share * (double)(count - 1))] : LOWEST_NOTE;
}

static void append_big_endian(buffer *out, uint32_t value, size_t size) {
    while (size--)
        buffer_append(out, &(uint8_t){(uint8_t)(value >> 8 * size)}, 1);
}

static void append_little_endian(buffer *out, uint32_t value, size_t size) {
    for (size_t i = 0; i < size; i++)
        buffer_append(out, &(uint8_t){(uint8_t)(value >> 8 * i)}, 1);
}

bool write_curve_midi(const curve *c, const curve_style *style, output_file *file,
                      reporter *watcher, failure *why) {
    enum { TICKS_A_BEAT = 96, NOTE_ON = 0x90, NOTE_OFF = 0x80, VELOCITY = 80 };
    static const uint8_t head[] = {'M', 'T', 'h', 'd',          0,   0,   0,   6,  0, 0,
                                   0,   1,   0,   TICKS_A_BEAT, 'M', 'T', 'r', 'k'};
    static const uint8_t set_tempo[] = {0, 0xff, 0x51, 3}, end_of_track[] = {0, 0xff, 0x2f, 0};
    (void)watcher;
    const melody m = melody_of(c, style);
    buffer track = {0}, midi = {0};
    buffer_append(&track, set_tempo, sizeof set_tempo);
    append_big_endian(&track, (uint32_t)lround(m.beat_seconds * 1e6), 3);
    for (size_t note = 0; note < m.notes; note++) {
        const uint8_t pitch = pitch_of(&m, note);
        const uint8_t events[] = {0,        NOTE_ON, pitch, VELOCITY, TICKS_A_BEAT / 2,
                                  NOTE_OFF, pitch,   0};
        buffer_append(&track, events, sizeof events);
    }
    buffer_append(&track, end_of_track, sizeof end_of_track);
    buffer_append(&midi, head, sizeof head);
    append_big_endian(&midi, (uint32_t)track.size, 4);
    buffer_append(&midi, track.data, track.size);
    bool ok = buffer_is_whole(&track, why);
    ok = ok && output_finish(file, &midi, why);
    buffer_free(&track);
    buffer_free(&midi);
    return ok;
}

enum { SAMPLE_RATE = 44100 };

/* A plucked tone, which starts and ends at silence so that notes do not click. */
static void append_tone(buffer *out, uint8_t pitch, uint32_t samples) {
    const double frequency = 440 * exp2((pitch - 69) / 12.0);
    for (uint32_t i = 0; i < samples; i++) {
        const double time = (double)i / SAMPLE_RATE, phase = 2 * M_PI * frequency * time;
        const double edge = fmin(MIN(i, samples - 1 - i) / (0.005 * SAMPLE_RATE), 1);
        const double wave = sin(phase) + 0.4 * sin(2 * phase) * exp(-8 * time) +
                            0.15 * sin(3 * phase) * exp(-12 * time);
        append_little_endian(out, (uint32_t)lround(16000 * wave * edge * exp(-4 * time)), 2);
    }
}

bool write_curve_wav(const curve *c, const curve_style *style, output_file *file, reporter *watcher,
                     failure *why) {
    const melody m = melody_of(c, style);
    const uint32_t samples = (uint32_t)lround(m.beat_seconds / 2 * SAMPLE_RATE);
    const uint32_t data_size =
        (uint32_t)m.notes * samples * 2; /* The options' limits keep it in range. */
    /* Value and size: 16 bytes of format, PCM, one channel, the two rates, 2 bytes and 16 bits a
     * sample. */
    static const uint32_t format[][2] = {
        {16, 4}, {1, 2}, {1, 2}, {SAMPLE_RATE, 4}, {2 * SAMPLE_RATE, 4}, {2, 2}, {16, 2}};
    buffer bytes = {0};
    buffer_printf(&bytes, "RIFF");
    append_little_endian(&bytes, 36 + data_size, 4);
    buffer_printf(&bytes, "WAVEfmt ");
    for (size_t i = 0; i < COUNT_OF(format); i++)
        append_little_endian(&bytes, format[i][0], format[i][1]);
    buffer_printf(&bytes, "data");
    append_little_endian(&bytes, data_size, 4);
    report_stage(watcher, "playing", (double)m.notes);
    bool ok = true;
    for (size_t note = 0; ok && note < m.notes; note++) {
        append_tone(&bytes, pitch_of(&m, note), samples);
        ok = buffer_is_whole(&bytes, why);
        ok = ok && output_write(file, bytes.data, bytes.size, why);
        ok = ok && report_progress(watcher, 1, why);
        buffer_truncate(&bytes, 0);
    }
    buffer_free(&bytes);
    return ok;
}

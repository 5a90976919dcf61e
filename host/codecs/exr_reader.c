#include "codecs/exr_reader.h"

#include "base/text.h"
#include "codecs/exr_file.h"
#include "codecs/exr_header.h"
#include "codecs/field_file.h"
#include "fractal/request.h"

#include <math.h>
#include <openexr.h>
#include <stdlib.h>

/* The channels that are read: one for each exr_content, and then ours by their own names. */
enum { SOURCES = EXR_OWN + NAMED_CHANNELS };

typedef union {
    uint32_t whole;
    float real;
} exr_value;

typedef struct {
    exr_context_t exr;
    uint8_t compression;
    uint32_t width, height;
    int32_t top, chunk_rows;
    uint64_t bias;
    exr_layout layout;
    exr_value *values[SOURCES]; /* of one chunk; NULL for those that the file lacks */
    exr_decode_pipeline_t decoder;
    planes planes;
    buffer records;
} exr_reader;

bool is_exr_signature(const void *bytes, size_t size) {
    return size >= 4 && !memcmp(bytes, "\x76\x2f\x31\x01", 4);
}

static void on_error(exr_const_context_t exr, exr_result_t code, const char *message) {
    (void)exr; /* The library never prints, and OpenEXR otherwise would. */
    (void)code;
    (void)message;
}

static bool succeeded(exr_result_t code, failure *why) {
    if (code == EXR_ERR_OUT_OF_MEMORY)
        return OUT_OF_MEMORY(why);
    return code == EXR_ERR_SUCCESS || REFUSE(why, "this EXR is damaged or cut short (%s)",
                                             exr_get_default_error_message(code));
}

static bool lacks_compression(const exr_reader *r, failure *why) {
    static const char *const names[] = {[8] = "DWAA", "DWAB", "HTJ2K", "HTJ2K", "LJ2K", "ZSTD"};
    const char *name = r->compression < COUNT_OF(names) ? names[r->compression] : NULL;
    return REFUSE(why,
                  "this build of OpenEXR cannot decode %s compression (number %u); save the file "
                  "with ZIP, or build escapade with an OpenEXR that has it",
                  name ? name : "its", r->compression);
}

static bool open_exr(exr_reader *r, const char *path, failure *why) {
    if (is_standard_stream(path))
        return REFUSE(why, "an EXR cannot come from standard input; give its file");
    FILE *stream = open_input(path, why);
    TRY(stream);
    seek_stream(stream, EXR_SIGNATURE_SIZE, SEEK_SET);
    const bool ok = read_exr_compression(stream, &r->compression, why);
    fclose(stream);
    TRY(ok);
    if (r->compression >= EXR_COMPRESSION_LAST_TYPE)
        return lacks_compression(r, why);
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = on_error;
    return succeeded(exr_start_read(&r->exr, path, &setup), why);
}

/* It is an int, or a decimal string if it is too large for one. */
static uint64_t count_attribute(exr_const_context_t exr, const char *name, uint64_t fallback) {
    const char *text = NULL;
    int32_t number = 0;
    if (exr_attr_get_int(exr, 0, name, &number) == EXR_ERR_SUCCESS)
        return (uint64_t)(int64_t)number;
    if (exr_attr_get_string(exr, 0, name, &number, &text) == EXR_ERR_SUCCESS && text)
        return strtoull(text, NULL, 10);
    return fallback;
}

/* SOURCES for a channel that is not read. */
static size_t source_of(const char *name) {
    static const char *const names[EXR_OWN] = {
        [EXR_LOW_COUNT] = "N0", [EXR_HIGH_COUNT] = "N1", [EXR_FRACTION] = "NF",  [EXR_TURNS] = "T",
        [EXR_ACROSS] = "DEX",   [EXR_DOWN] = "DEY",      [EXR_OFFSET] = "offset"};
    for (size_t i = 0; i < SOURCES; i++) {
        const char *known = i < EXR_OWN ? names[i] : channel_specs[i - EXR_OWN].name;
        if (known && !strcmp(known, name))
            return i;
    }
    return strcmp(name, "N") ? SOURCES : EXR_LOW_COUNT;
}

static bool read_shape(exr_reader *r, failure *why) {
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    exr_attr_box2i_t window;
    TRY(succeeded(exr_get_storage(r->exr, 0, &storage), why));
    if (storage != EXR_STORAGE_SCANLINE)
        return REFUSE(why, "this EXR is tiled or deep; save it as scan lines");
    TRY(succeeded(exr_get_data_window(r->exr, 0, &window), why));
    TRY(succeeded(exr_get_scanlines_per_chunk(r->exr, 0, &r->chunk_rows), why));
    const int64_t width = (int64_t)window.max.x - window.min.x + 1,
                  height = (int64_t)window.max.y - window.min.y + 1;
    if (width < 1 || height < 1 || width > MAX_SIDE || height > MAX_SIDE || r->chunk_rows < 1)
        return REFUSE(why, "each side of an EXR takes 1 to %d pixels", MAX_SIDE);
    r->width = (uint32_t)width;
    r->height = (uint32_t)height;
    r->top = window.min.y;
    return true;
}

static bool make_room(exr_reader *r, channel_set wanted, failure *why) {
    const size_t pixels = (size_t)r->width * (size_t)r->chunk_rows;
    const exr_attr_chlist_t *list = NULL;
    TRY(succeeded(exr_get_channels(r->exr, 0, &list), why));
    for (int i = 0; i < list->num_channels; i++) {
        const exr_attr_chlist_entry_t *channel = &list->entries[i];
        const size_t source = source_of(channel->name.str);
        if (channel->x_sampling != 1 || channel->y_sampling != 1)
            return REFUSE(why, "its channel %.40s is subsampled", channel->name.str);
        if (source < SOURCES && !r->values[source])
            TRY(r->values[source] = allocate(pixels, sizeof(exr_value), why));
    }
    if (!r->values[EXR_LOW_COUNT])
        return REFUSE(why, "this EXR holds no counts: it has no channel N");

    channel_set found = r->values[EXR_TURNS] ? EXR_ANGLE_CHANNELS : 0;
    found |= r->values[EXR_ACROSS] && r->values[EXR_DOWN] ? EXR_VECTOR_CHANNELS : 0;
    for (channel_id c = 0; c < NAMED_CHANNELS; c++)
        found |= r->values[EXR_OWN + c] ? 1U << c : 0;
    const uint64_t most = r->values[EXR_HIGH_COUNT] ? MAX_LIMIT : UINT32_MAX - 2 - EXR_COUNT_BIAS;
    r->bias = count_attribute(r->exr, "IterationsBias", EXR_COUNT_BIAS);
    r->layout = (exr_layout){channels_for_limit(found & wanted, most),
                             MIN(count_attribute(r->exr, "Iterations", most), MAX_LIMIT),
                             .keeps_offsets = r->values[EXR_OFFSET] != NULL};
    if (exr_attr_get_float(r->exr, 0, EXR_LEVEL_ATTRIBUTE, &r->layout.level) != EXR_ERR_SUCCESS)
        r->layout.level = 0;
    return planes_allocate(&r->planes, pixels, r->layout.channels, why);
}

static bool decode_chunk(exr_reader *r, int32_t row, failure *why) {
    exr_chunk_info_t chunk;
    exr_decode_pipeline_t *decoder = &r->decoder;
    TRY(succeeded(exr_read_scanline_chunk_info(r->exr, 0, row, &chunk), why));
    TRY(succeeded(decoder->channels ? exr_decoding_update(r->exr, 0, &chunk, decoder)
                                    : exr_decoding_initialize(r->exr, 0, &chunk, decoder),
                  why));
    for (int i = 0; i < decoder->channel_count; i++) {
        exr_coding_channel_info_t *channel = &decoder->channels[i];
        const size_t source = source_of(channel->channel_name);
        channel->decode_to_ptr = source < SOURCES ? (uint8_t *)r->values[source] : NULL;
        channel->user_data_type = source <= EXR_HIGH_COUNT ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(exr_value);
        channel->user_pixel_stride = sizeof(exr_value);
        channel->user_line_stride = (int32_t)(r->width * sizeof(exr_value));
    }
    TRY(succeeded(exr_decoding_choose_default_routines(r->exr, 0, decoder), why));
    /* A chunk that would not shrink is stored as it is, which OpenEXR 3.1 forgets for B44. */
    if (chunk.packed_size == chunk.unpacked_size)
        decoder->decompress_fn = NULL;
    const exr_result_t code = exr_decoding_run(r->exr, 0, decoder);
    return code == EXR_ERR_FEATURE_NOT_IMPLEMENTED ? lacks_compression(r, why)
                                                   : succeeded(code, why);
}

/* All ones never escaped, and 0 was not computed. */
static uint64_t count_of(const exr_reader *r, size_t i) {
    const uint32_t low = r->values[EXR_LOW_COUNT][i].whole;
    const exr_value *highs = r->values[EXR_HIGH_COUNT];
    const uint64_t stored = highs ? (uint64_t)highs[i].whole << 32 | low : low;
    if (!stored || stored == (highs ? UINT64_MAX : UINT32_MAX))
        return 0;
    const int64_t count = (int64_t)(stored - r->bias);
    return MIN((uint64_t)MAX(count, 1), highs ? MAX_LIMIT : UINT32_MAX);
}

static float channel_of(const exr_reader *r, channel_id c, size_t i) {
    exr_value *const *values = r->values;
    if (values[EXR_OWN + c])
        return values[EXR_OWN + c][i].real;
    if (c == CHANNEL_angle)
        return (float)(remainder(values[EXR_TURNS][i].real, 1) * 2 * M_PI);
    const float across = values[EXR_ACROSS][i].real, down = values[EXR_DOWN][i].real;
    return c == CHANNEL_distance ? hypotf(across, down) : atan2f(-down, across);
}

static void fill_planes(const exr_reader *r, size_t pixels) {
    for (size_t i = 0; i < pixels; i++) {
        const exr_value *fractions = r->values[EXR_FRACTION], *offsets = r->values[EXR_OFFSET];
        set_count(&r->planes, i, count_of(r, i));
        r->planes.samples[i].offset = offsets     ? offsets[i].real
                                      : fractions ? fractions[i].real + r->layout.level
                                                  : 0;
        for (channel_id c = 0; c < NAMED_CHANNELS; c++)
            if (r->planes.channels[c])
                r->planes.channels[c][i] = channel_of(r, c, i);
    }
}

static bool convert(exr_reader *r, channel_set wanted, output_file *field, reporter *watcher,
                    failure *why) {
    TRY(read_shape(r, why));
    TRY(make_room(r, wanted, why));
    TRY(write_field_header(field, r->width, r->height, r->layout.channels, why));
    report_stage(watcher, "reading", r->height);
    for (uint32_t row = 0; row < r->height; row += (uint32_t)r->chunk_rows) {
        const size_t rows = MIN((uint32_t)r->chunk_rows, r->height - row);
        TRY(decode_chunk(r, r->top + (int32_t)row, why));
        fill_planes(r, rows * r->width);
        buffer_truncate(&r->records, 0);
        append_field_records(&r->records, r->planes, rows * r->width);
        TRY(buffer_is_whole(&r->records, why));
        TRY(output_write(field, r->records.data, r->records.size, why));
        TRY(report_progress(watcher, (double)rows, why));
    }
    return true;
}

bool convert_exr_to_field(const char *path, channel_set wanted, output_file *field,
                          exr_layout *layout, reporter *watcher, failure *why) {
    exr_reader r = {0};
    TRY(open_exr(&r, path, why));
    const bool ok = convert(&r, wanted, field, watcher, why);
    *layout = r.layout;
    if (r.decoder.channels)
        exr_decoding_destroy(r.exr, &r.decoder);
    exr_finish(&r.exr);
    for (size_t i = 0; i < SOURCES; i++)
        free(r.values[i]);
    planes_free(&r.planes);
    buffer_free(&r.records);
    return ok;
}

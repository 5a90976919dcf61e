#include "codecs/png_text.h"

#include "base/os/file.h"
#include "base/text.h"
#include "codecs/png_file.h"

#include <png.h>
#include <string.h>
#include <zlib.h>

bool is_png_signature(const char *bytes, size_t size) {
    return size >= PNG_SIGNATURE_SIZE &&
           !png_sig_cmp((png_const_bytep)bytes, 0, PNG_SIGNATURE_SIZE);
}

/* The higher, the surer that a chunk holds a location; 0 if it does not. */
static int keyword_rank(const char *keyword) {
    return same_word(keyword, PNG_LOCATION_KEYWORD) ? 3
           : same_word(keyword, "Metadata") || same_word(keyword, "Fractadyne")
               ? 2
               : same_word(keyword, "Comment");
}

static bool inflate_text(const char *bytes, size_t size, buffer *text, failure *why) {
    z_stream stream = {.next_in = (Bytef *)bytes, .avail_in = (uInt)size};
    int result = inflateInit(&stream);
    while (result == Z_OK && text->size <= MAX_TEXT_SIZE && !text->lacked_memory) {
        Bytef block[16384];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        result = inflate(&stream, Z_NO_FLUSH);
        buffer_append(text, block, sizeof block - stream.avail_out);
    }
    inflateEnd(&stream);
    if (text->size > MAX_TEXT_SIZE)
        return REFUSE(why, "its text is larger than the limit of %d MiB", MAX_TEXT_SIZE >> 20);
    TRY(buffer_is_whole(text, why));
    return result == Z_STREAM_END || REFUSE(why, "its compressed text is damaged");
}

static bool unpack_text(const char *type, const buffer *chunk, buffer *text, failure *why) {
    size_t at = strlen(chunk->data) + 1;
    bool is_compressed = *type == 'z';
    if (*type == 'i' && at < chunk->size) {
        is_compressed = chunk->data[at];
        at += 2;
        for (int skipped = 0; skipped < 2 && at < chunk->size;
             skipped++) /* language, translation */
            at += strlen(chunk->data + at) + 1;
    } else {
        at += is_compressed;
    }
    at = MIN(at, chunk->size);
    buffer_truncate(text, 0);
    if (is_compressed)
        return inflate_text(chunk->data + at, chunk->size - at, text, why);
    buffer_append(text, chunk->data + at, chunk->size - at);
    return buffer_is_whole(text, why);
}

static bool cut_short(failure *why) {
    return REFUSE(why, "this PNG is cut short");
}

static bool read_text_chunk(FILE *stream, const char *type, uint32_t size, int *best_rank,
                            buffer *text, failure *why) {
    if (size > MAX_TEXT_SIZE)
        return REFUSE(why, "its text is larger than the limit of %d MiB", MAX_TEXT_SIZE >> 20);
    buffer chunk = {0};
    uint8_t checksum[4];
    bool ok = buffer_extend(&chunk, size) || OUT_OF_MEMORY(why);
    ok = ok && ((fread(chunk.data, 1, size, stream) == size && fread(checksum, 4, 1, stream)) ||
                cut_short(why));
    if (ok && keyword_rank(chunk.data) > *best_rank) {
        *best_rank = keyword_rank(chunk.data);
        const uLong sum = crc32(crc32(0, (const Bytef *)type, 4), (const Bytef *)chunk.data, size);
        ok = sum == png_get_uint_32(checksum) || REFUSE(why, "its text fails its checksum");
        ok = ok && unpack_text(type, &chunk, text, why);
    }
    buffer_free(&chunk);
    return ok;
}

static void skip(FILE *stream, uint64_t size) {
    if (!seek_stream(stream, (int64_t)size, SEEK_CUR))
        while (size-- && getc(stream) != EOF) /* a pipe */
            ;
}

bool read_png_size(FILE *stream, uint32_t *width, uint32_t *height, failure *why) {
    uint8_t chunk[25]; /* IHDR, which is always the first */
    if (!fread(chunk, sizeof chunk, 1, stream))
        return cut_short(why);
    if (memcmp(chunk, "\0\0\0\15IHDR", 8) != 0)
        return REFUSE(why, "this PNG is damaged: it does not start with its size");
    *width = png_get_uint_32(chunk + 8);
    *height = png_get_uint_32(chunk + 12);
    return true;
}

/* libpng would have to decode the pixels to reach text that follows them, so the chunks are walked.
 */
bool read_png_location(FILE *stream, buffer *text, failure *why) {
    int best_rank = 0;
    while (best_rank < keyword_rank(PNG_LOCATION_KEYWORD)) {
        uint8_t head[8];
        if (!fread(head, sizeof head, 1, stream))
            return best_rank || cut_short(why);
        const uint32_t size = png_get_uint_32(head);
        const char *type = (const char *)head + 4;
        if (!memcmp(type, "IEND", 4))
            break;
        if (memcmp(type + 1, "EXt", 3) != 0 && memcmp(type + 1, "TXt", 3) != 0)
            skip(stream, (uint64_t)size + 4);
        else if (!read_text_chunk(stream, type, size, &best_rank, text, why))
            return false;
    }
    return best_rank || REFUSE(why, "this PNG carries no parameters of a fractal");
}

/* The attributes of an EXR that we read without OpenEXR. A version of that library which does not
 * know a file's compression calls it ZIP, or refuses the whole header. */
#pragma once

#include "base/buffer.h"

#include <stdio.h>

/* The magic number and the version. */
enum { EXR_SIGNATURE_SIZE = 8 };

/* Both read on from just after the signature. */
bool read_exr_location(FILE *stream, buffer *text, failure *why);
bool read_exr_compression(FILE *stream, uint8_t *compression, failure *why);

/* The part of a report that explains the strategies and the losses. */
#pragma once

#include "base/buffer.h"

void write_guide(buffer *out);

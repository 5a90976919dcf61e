/* Reading our own location format. */
#pragma once

#include "base/reporter.h"
#include "scene/options.h"

bool read_json_location(const char *text, esc_options *found, reporter *log, failure *why);

/* The strategies: which pixel a lane works on. A new one is a row here, its kernel in cl/, and a
 * file in host/render/ that launches it. */
#pragma once

// clang-format off
#define STRATEGIES(ROW) \
    /*  name         file            host */ \
    ROW("long",      "long.cl",      long_host)      \
    ROW("short",     "short.cl",     short_host)     \
    ROW("replenish", "replenish.cl", replenish_host) \
    ROW("compact",   "compact.cl",   compact_host)
// clang-format on

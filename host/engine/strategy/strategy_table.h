/* The strategies, which decide which pixel a lane works on. A new strategy needs a row here, a
 * kernel in cl/strategy, and a file in this folder that launches it. */
#pragma once

// clang-format off
#define STRATEGIES(ROW) \
    /*  name         file            host */ \
    ROW("long",      "strategy/long.cl",      long_host)      \
    ROW("short",     "strategy/short.cl",     short_host)     \
    ROW("replenish", "strategy/replenish.cl", replenish_host) \
    ROW("compact",   "strategy/compact.cl",   compact_host)
// clang-format on

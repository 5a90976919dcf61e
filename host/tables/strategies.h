/* The strategies: which pixel a lane works on. A new one is a row here and its file in cl/. It
 * needs a host loop of its own only if none in host/render/host_loops.h fits. */
#pragma once

// clang-format off
#define STRATEGIES(ROW) \
    /*  name         file            host loop */ \
    ROW("long",      "long.cl",      &sweeping_loop)   \
    ROW("short",     "short.cl",     &persistent_loop) \
    ROW("replenish", "replenish.cl", &persistent_loop) \
    ROW("compact",   "compact.cl",   &packing_loop)
// clang-format on

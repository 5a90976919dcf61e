/* The host's side of the strategies: how a band is launched, and what is saved between launches. */
#pragma once

#include "render/strategy.h"

/* The work-items find their own pixels, and carry on where the last launch stopped. */
extern const host_loop persistent_loop;
/* Launches sweep over a table of every pixel's state, in turns. */
extern const host_loop sweeping_loop;
/* The same with two tables, as each pass packs its survivors into the other. */
extern const host_loop packing_loop;

/* Two strips for each work-item, and WORKER_ROWS more. */
saved_table saved_work_items(const engine *e, uint32_t strips);

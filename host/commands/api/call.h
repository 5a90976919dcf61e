/* The bookkeeping at the start and end of each public call. */
#pragma once

#include "commands/commands.h"

/* Returns where the call's failure goes. */
failure *begin_call(esc_context *context);
esc_status end_call(esc_context *context, bool ok);

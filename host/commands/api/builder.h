/* For the command, and not part of the public interface. The library runs the command that
 * esc_set_program() names with BUILD_ARGUMENT, and that must call esc_build_program(). */
#pragma once

#include "engine/opencl/build_argument.h"
#include "escapade.h"

esc_status esc_build_program(esc_context *context, const char *const *arguments);

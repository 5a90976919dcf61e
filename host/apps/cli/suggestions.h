/* Guessing what a mistyped option or command was meant to be. */
#pragma once

#include "subcommands.h"

/* These give text such as "--max-iter", or an empty string if nothing is near enough. */
void suggest_option(const subcommand *command, const char *name, char *out, size_t size);
const char *suggest_subcommand(const char *name);
